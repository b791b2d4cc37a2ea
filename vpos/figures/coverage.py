"""What each method's picks cover: groups, correlations among picks, and pixels."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from vpos.core.arrays import Floats
from vpos.data.dataset import Dataset
from vpos.data.naming import display_name
from vpos.evaluation.coverage import Coverage
from vpos.evaluation.modules import CUT, Modules
from vpos.figures.style import DIVERGING, GREY, figure, literal, short
from vpos.methods.table import METHODS

MOST_GROUPS = 12
MOST_NAMED = 24
MOST_SIGNED = 40
MOST_CELLS = 150


def group_hits(data: Dataset, groups: Modules, covers: Mapping[str, Coverage]) -> go.Figure:
    """One row a method, one column a group: the number of picks in it, or a cross for none."""
    count = min(len(groups.leaders), MOST_GROUPS)
    leaders = [display_name(data, j) for j in groups.leaders[:count]]
    sizes = groups.sizes[:count]
    traces = []
    for method, cover in covers.items():
        hits, title = cover.hits[:count], METHODS[method].title
        traces.append(
            go.Scatter(
                x=list(range(count)),
                y=[title] * count,
                mode="markers+text",
                text=[str(n) if n else "" for n in hits],
                textfont={"color": "white", "size": 12},
                marker={
                    "color": [METHODS[method].look.colour if n else GREY for n in hits],
                    "symbol": ["circle" if n else "x-thin-open" for n in hits],
                    "size": [24 if n else 9 for n in hits],
                    "opacity": 1,
                    "line_width": [0 if n else 1.5 for n in hits],
                },
                hovertext=[
                    f"{title}: {n or 'none'} of the {size:,} in the group of {literal(leader)}"
                    for n, size, leader in zip(hits, sizes, leaders, strict=True)
                ],
                hoverinfo="text",
                cliponaxis=False,
            )
        )
    which = "each group" if count == len(groups.leaders) else f"the {count} largest groups"
    return figure(
        traces,
        f"Picks in {which}: more than one is repetition, × is a miss",
        210 if count <= 7 else 280,
        showlegend=False,
        xaxis={
            "title": "Group, by its most typical member (size)",
            "tickvals": list(range(count)),
            "ticktext": [f"{short(a, 22)} ({n:,})" for a, n in zip(leaders, sizes, strict=True)],
            "range": [-0.5, count - 0.5],
            "autotickangles": [0, -35, -90],
            "zeroline": False,
            "fixedrange": True,
        },
        yaxis={"range": [len(covers) - 0.5, -0.5], "fixedrange": True},
    )


def _cell_text(cells: Floats) -> dict[str, Any]:
    """Numbers where they fit, and else the sign of strong cells, which colour alone would hide."""
    if len(cells) <= 8:
        return {"texttemplate": "%{z:.1f}", "textfont": {"size": 13 if len(cells) <= 6 else 10}}
    if len(cells) > MOST_SIGNED:
        return {}
    signs = np.where(np.abs(cells) < CUT, "", np.where(cells > 0, "+", "−"))
    size = 16 if len(cells) <= 12 else 10 if len(cells) <= MOST_NAMED else 7
    return {"text": signs.tolist(), "texttemplate": "%{text}", "textfont": {"size": size}}


def correlation_map(
    names: list[str], correlations: Floats, title: str, height: int = 330, scale: bool = True
) -> go.Figure:
    names, cells = names[:MOST_CELLS], correlations[:MOST_CELLS, :MOST_CELLS]
    labels = [literal(name) for name in names]
    axis = {
        "type": "category",
        "tickvals": labels,
        "ticktext": [short(name, 18) for name in names],
        "showticklabels": len(names) <= MOST_NAMED,
        "title": None if len(names) <= MOST_NAMED else f"Picks 1 to {len(names)}",
        "tickfont": {"size": 11 if len(names) <= 12 else 9},
        "showgrid": False,
        "fixedrange": True,
    }
    heat = go.Heatmap(
        x=labels,
        y=labels,
        z=cells.astype(np.float32),
        zmin=-1,
        zmax=1,
        colorscale=DIVERGING,
        showscale=scale,
        **_cell_text(cells),
        colorbar={"title": "r", "thickness": 10, "tickvals": [-1, 0, 1]},
        hovertemplate="%{x}<br>%{y}<br>r = %{z:.2f}<extra></extra>",
    )
    return figure(
        [heat],
        title,
        height,
        xaxis=axis | {"tickangle": -55},
        yaxis=axis | {"autorange": "reversed"},
    )
