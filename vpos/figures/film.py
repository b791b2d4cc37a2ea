"""Figures that change step by step. `vpos.ui.player` plays them in the browser."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from textwrap import wrap
from typing import Any, TypeAlias

import plotly.graph_objects as go

from vpos.figures.style import literal

Change: TypeAlias = dict[int, dict[str, Any]]  # new attributes, by the index of the trace


@dataclass(frozen=True)
class Series:
    """Points of a trace that appear one a step. Sent once, where moves would repeat them."""

    values: dict[str, list[Any]]  # by attribute
    # What a mark has until its step. A line has none: it repeats its newest point, and so grows.
    hidden: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Film:
    captions: list[str]  # one a step
    scenes: dict[str, go.Figure] = field(default_factory=dict)  # each from `scene`
    pixels: dict[str, Any] | None = None  # images for the player to draw; see figures/pixels.py


def scene(
    figure: go.Figure,
    moves: Sequence[Sequence[Change]] = (),
    series: Mapping[int, Series] | None = None,
) -> go.Figure:
    """The figure as at the first step, carrying its own script.

    Each step has moves that play in turn. Together they set all that any step changes, so steps
    can be shown in any order.
    """
    script = {"moves": moves, "series": {trace: vars(own) for trace, own in (series or {}).items()}}
    figure.layout.meta = {"script": json.dumps(script, separators=(",", ":"))}
    return figure


def with_frames(figure: go.Figure, captions: Sequence[str]) -> go.Figure:
    """A scene as Plotly's own animation, which plays wherever a figure can be shown."""
    script, frames = json.loads(figure.layout.meta["script"]), []
    for step, caption in enumerate(captions):
        change = {int(t): own for move in script["moves"][step] for t, own in move.items()}
        for trace, own in script["series"].items():
            change[int(trace)] = {
                name: values[:step] + [own["hidden"][name]] * (len(values) - step)
                for name, values in own["values"].items()
            }
        traces = [type(figure.data[trace])().update(own) for trace, own in change.items()]
        words = {"title": {"subtitle": {"text": "<br>".join(map(literal, wrap(caption, 95)))}}}
        frames.append(go.Frame(name=str(step), data=traces, traces=list(change), layout=words))

    def animate(label: str, names: Any, beat: int = 0) -> dict[str, Any]:
        pace = {"frame": {"duration": 3 * beat}, "transition": {"duration": beat}}
        options = pace | {"mode": "immediate", "fromcurrent": True}
        return {"label": label, "method": "animate", "args": [names, options]}

    below = {"y": 0, "yanchor": "top", "pad": {"t": 120}}
    buttons = [animate("Play", None, min(600, 9000 // len(frames))), animate("Pause", [None])]
    steps = [animate(frame.name, [frame.name]) for frame in frames]
    return go.Figure(figure.data, figure.layout, frames).update_layout(
        frames[0].layout,
        meta=None,
        height=figure.layout.height + 190,
        margin={"t": 100},
        updatemenus=[
            below
            | {
                "type": "buttons",
                "direction": "left",
                "x": 0,
                "xanchor": "left",
                "buttons": buttons,
                "showactive": False,
            }
        ],
        sliders=[
            below | {"x": 0.2, "len": 0.8, "steps": steps, "currentvalue": {"visible": False}}
        ],
    )


def for_notebook(figure: go.Figure) -> go.Figure:
    """On white, since a figure cannot tell whether the notebook is light or dark."""
    figure.layout.template = outside_streamlit(go.Figure())["layout"]["template"]
    return figure.update_layout(paper_bgcolor="white")


def outside_streamlit(figure: go.Figure) -> dict[str, Any]:
    """The figure as JSON, with a look of its own in place of the dashboard's theme."""
    grid, clear = "rgba(140, 144, 150, 0.25)", "rgba(0, 0, 0, 0)"
    axis = {"gridcolor": grid, "zerolinecolor": grid, "automargin": True}
    look = {
        "paper_bgcolor": clear,
        "plot_bgcolor": clear,
        "font": {"family": "system-ui, sans-serif"},
        "title": {"font": {"weight": 600}},
        "xaxis": axis | {"showgrid": False, "zeroline": False},
        "yaxis": axis,
    }
    described = json.loads(figure.to_json())
    described["layout"]["template"] = {"layout": look}
    return described


def plotly_source() -> str:
    from plotly.offline import get_plotlyjs

    return get_plotlyjs()
