"""Colours and layout that every figure shares.

Each colour is of middle lightness, so that it stands out in both themes. Text and grid colours
are left to the theme.
"""

import html
from collections.abc import Iterable
from typing import Any

import plotly.graph_objects as go

from vpos.data.dataset import Dataset
from vpos.data.naming import description, display_name
from vpos.evaluation.modules import ALONE

# From the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol.
CATEGORIES = (
    "#7B6FD0",
    "#DDAA33",
    "#44AA99",
    "#CC6677",
    "#66BBDD",
    "#999933",
    "#B266AA",
    "#B98B62",
    "#2F7D32",
    "#EE5F1B",
    "#2458C5",
    "#F2A0C8",
)
# Eleven against twelve colours, so that no two of 132 groups have the same pair.
SYMBOLS = (
    "circle",
    "square",
    "triangle-up",
    "diamond",
    "cross",
    "triangle-down",
    "x",
    "star",
    "pentagon",
    "hourglass",
    "bowtie",
)
GREY = "#8C9096"
FAINT = "rgba(140, 144, 150, 0.25)"
# Both scales pass through see-through grey, which reads as "nothing" on any background.
DIVERGING = [[0, "#3D6FD0"], [0.5, "rgba(140, 144, 150, 0.12)"], [1, "#D6453D"]]


def group_colour(group: int) -> str:
    return GREY if group == ALONE else CATEGORIES[group % len(CATEGORIES)]


def group_symbol(group: int) -> str:
    """Plotly's name for the marker that goes with `group_colour`, so that colour is not alone."""
    return "circle-open" if group == ALONE else SYMBOLS[group % len(SYMBOLS)]


def literal(text: str) -> str:
    """Users' text, such that Plotly shows it as typed and does not read it as markup."""
    return html.escape(text, quote=False)


def short(text: str, most: int = 24) -> str:
    """`literal`, cut to fit beside an axis. Hover text should give the whole."""
    return literal(text if len(text) <= most else text[: most - 1] + "…")


def hover_names(data: Dataset, columns: Iterable[int], most: int = 80) -> list[str]:
    """Each feature's name, with up to `most` letters of its description below."""
    pairs = ((literal(display_name(data, j)), description(data, j)) for j in columns)
    most = min(80, max(most, 10))
    return [f"{name}<br>{short(about, most)}" if about else name for name, about in pairs]


def uncrowded(points: Any, width: float, height: float) -> list[int]:
    """Which points can have a label of this size, in the points' units, without an overlap."""
    kept: list[int] = []
    for i, (x, y) in enumerate(points):
        if all(abs(x - points[j][0]) > width or abs(y - points[j][1]) > height for j in kept):
            kept.append(i)
    return kept


def figure(traces: Iterable[Any], title: str, height: int, **layout: Any) -> go.Figure:
    """A figure with the shared layout. `title` says what to see; escape users' text in it."""
    shared = {
        "title": {"text": title, "x": 0, "xref": "container", "y": 1, "yref": "container"}
        | {"yanchor": "top", "pad": {"t": 10, "l": 2}, "font": {"size": 15}},
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 40, "b": 10},
        "hoverlabel": {"namelength": 0},
    }
    return go.Figure(list(traces), shared | layout)
