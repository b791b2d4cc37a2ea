"""Error against k and against d, the spectrum, the ablations and shared picks."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from vpos.core.arrays import Floats
from vpos.evaluation.comparison import ABLATIONS
from vpos.evaluation.significance import Gap
from vpos.figures.folds import ERROR
from vpos.figures.style import GREY, figure
from vpos.methods.table import METHODS

_VPOS = METHODS["vpos"].look.colour


def error_against_k(
    curves: Mapping[str, Mapping[int, float]], floor: Floats, target: float, noun: str
) -> go.Figure:
    hover = "%{fullData.name}, k = %{x}: %{y:.4f}<extra></extra>"
    traces = [
        go.Scatter(
            x=list(curve),
            y=list(curve.values()),
            name=METHODS[method].title,
            mode="lines+markers",
            line={"color": METHODS[method].look.colour},
            marker={"symbol": METHODS[method].look.symbol, "size": 8},
            hovertemplate=hover,
        )
        for method, curve in curves.items()
    ]
    reference = go.Scatter(
        x=np.arange(1, len(floor) + 1),
        y=floor,
        name="PCA floor",
        mode="lines",
        line={"color": GREY, "dash": "dash"},
        hovertemplate=hover,
    )
    highest = max(max(curve.values()) for curve in curves.values())
    lowest = min(floor.min(), target)
    return figure(
        [*traces, reference],
        "Where a curve flattens, more picks buy little",
        480,
        legend={"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"},
        xaxis={
            "title": f"{noun.capitalize()}s to pick (k)",
            "dtick": 1 if len(floor) < 16 else None,
        },
        yaxis={
            "title": ERROR,
            "range": [lowest - 0.03, min(max(highest, target), lowest + 1.2) + 0.03],
        },
    ).add_hline(
        target,
        line={"color": GREY, "dash": "dot"},
        annotation_text="Target",
        annotation_position="bottom left",
    )


def error_against_d(
    ranks: Sequence[int], errors: Sequence[float], marked: int, title: str, axis: str
) -> go.Figure:
    line = go.Scatter(
        x=list(ranks),
        y=list(errors),
        mode="lines+markers",
        line={"color": _VPOS},
        marker={"size": [15 if d == marked else 7 for d in ranks], "opacity": 1},
        hovertemplate="d = %{x}: %{y:.4f}<extra></extra>",
    )
    layout = {"xaxis": {"title": "Principal components (d)"}, "yaxis": {"title": axis}}
    return _marked(figure([line], title, 360, **layout), marked)


def spectrum(values: Floats, total: float, marked: int) -> go.Figure:
    bars = go.Bar(
        x=np.arange(1, len(values) + 1),
        y=values / total,
        marker={"color": [_VPOS if i < marked else GREY for i in range(len(values))]},
        customdata=np.cumsum(values) / total,
        hovertemplate="Component %{x}: %{y:.2%}<br>with those before it: %{customdata:.1%}"
        "<extra></extra>",
    )
    layout = {
        "xaxis": {"title": "Principal component"},
        "yaxis": {"title": "Share of the variance (eigenvalue)", "tickformat": ".0%"},
    }
    return _marked(
        figure([bars], "Past the bend, components are mostly noise", 360, **layout), marked
    )


def ablation_gaps(gaps: Mapping[str, Gap]) -> go.Figure:
    rivals = [ABLATIONS[ingredient] for ingredient in gaps]
    bars = go.Bar(
        x=[-gap.mean for gap in gaps.values()],
        y=[f"<b>{name}</b><br>against {METHODS[ABLATIONS[name]].title}" for name in gaps],
        orientation="h",
        error_x={"array": [gap.margin for gap in gaps.values()], "color": GREY},
        marker={"color": [METHODS[rival].look.colour for rival in rivals]},
        hovertemplate="%{y}: %{x:+.4f}<extra></extra>",
    )
    return figure(
        [bars],
        "What each ingredient of VPOS saves: right of zero, it helps",
        260,
        xaxis={"title": "Fall in NRE (95% interval)", "zeroline": True},
        yaxis={"autorange": "reversed"},
    )


def overlap(methods: Sequence[str], common: Floats) -> go.Figure:
    titles = [METHODS[method].title for method in methods]
    cells = go.Heatmap(
        x=titles,
        y=titles,
        z=common.round(1 if common.max() < 10 else 0),
        zmin=0,
        colorscale=[[0, "rgba(140, 144, 150, 0.08)"], [1, "rgba(123, 111, 208, 0.6)"]],
        showscale=False,
        texttemplate="%{z}",
        hovertemplate="%{x} and %{y} share %{z} picks<extra></extra>",
    )
    return figure(
        [cells],
        "Picks that each two methods share, on average over the folds",
        160 + 28 * len(titles),
        xaxis={"autotickangles": [0, -35, -90], "dtick": 1},
        yaxis={"autorange": "reversed", "showgrid": False},
    )


def _marked(result: go.Figure, d: int) -> go.Figure:
    return result.add_vline(d, line={"color": GREY, "dash": "dot"}, annotation_text=f" d = {d}")
