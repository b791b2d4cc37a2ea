"""Figures of the samples, coloured by their labels."""

from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from vpos.core.arrays import Floats, Indices, Mask
from vpos.data.dataset import Dataset
from vpos.figures.style import (
    CATEGORIES,
    GREY,
    figure,
    group_colour,
    group_symbol,
    literal,
    short,
    uncrowded,
)
from vpos.panel.samples import Projection
from vpos.study.grouping import numbered

MOST_CLASSES = len(CATEGORIES)  # more would crowd the legend


@dataclass(frozen=True, eq=False)
class _Class:
    name: str
    members: Mask
    colour: str
    shape: str


def sample_map(data: Dataset, view: Projection, title: str, legend: bool = True) -> go.Figure:
    names = np.array([literal(data.sample_names[i]) for i in view.rows])
    classes, few = _classes(data, view.rows), len(view.rows) <= 12
    tags = np.full(len(view.rows), "", dtype=object)
    for i in uncrowded(view.scores, *np.ptp(view.scores, axis=0) * (0.2, 0.07)) if few else []:
        tags[i] = _tag(data, view.rows[i])
    traces = [
        go.Scatter(
            x=view.scores[kind.members, 0].astype(np.float32),
            y=view.scores[kind.members, 1].astype(np.float32),
            mode="markers+text" if few else "markers",
            marker={"color": kind.colour, "symbol": kind.shape, "opacity": 0.8}
            | {"size": 11 if len(view.rows) <= 100 else 5},
            name=short(kind.name, 32),
            text=tags[kind.members].tolist() if few else None,
            textposition="top center",
            cliponaxis=False,
            hovertext=[f"{name}<br>{literal(kind.name)}" for name in names[kind.members]],
            hoverinfo="text",
        )
        for kind in classes
    ]
    sampled = f" ({len(view.rows):,} of them)" if len(view.rows) < data.X.shape[0] else ""
    return figure(
        traces,
        title + sampled,
        380 + 20 * min(len(classes) // 2, 4),
        showlegend=legend and len(classes) > 1,
        legend={"itemsizing": "constant", "font": {"size": 11}}
        | {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"},
        xaxis={"title": f"Component 1 ({view.shares[0]:.0%} of the variance)", "zeroline": False},
        yaxis={"title": f"Component 2 ({view.shares[1]:.0%})", "zeroline": False},
    )


def histogram(values: Floats, title: str, colour: str) -> go.Figure:
    counts, edges = np.histogram(values, bins=50)
    peaked = counts.max() > 0.5 * counts.sum()
    bars = go.Bar(
        x=(edges[:-1] + edges[1:]) / 2,
        y=counts,
        marker={"color": colour, "line_width": 0},
        hovertemplate="%{y:,} values near %{x:.3g}<extra></extra>",
    )
    return figure(
        [bars],
        title,
        185,
        bargap=0.05,
        xaxis={"title": {"text": "Value", "standoff": 2}},
        yaxis={"title": "Count (log)", "type": "log", "dtick": 2} if peaked else {"title": "Count"},
    )


def _tag(data: Dataset, row: int) -> str:
    """featureCounts names its samples by their whole paths."""
    name = data.sample_names[row]
    return short(name.rpartition("/")[2] if len(name) > 16 else name, 16)


def _classes(data: Dataset, rows: Indices) -> list[_Class]:
    """The largest classes, each with the same look in every figure, and then the rest."""
    if data.labels is None:
        return [_Class("All samples", np.ones(len(rows), dtype=bool), CATEGORIES[0], "circle")]
    groups, names = numbered(data.labels)
    sizes = np.bincount(groups[groups >= 0], minlength=len(names))
    shown = np.sort(np.argsort(-sizes, kind="stable")[:MOST_CLASSES])
    classes = [_Class(names[g], groups[rows] == g, group_colour(g), group_symbol(g)) for g in shown]
    rest = "Unlabelled" if len(shown) == len(names) else "Others"
    classes.append(_Class(rest, ~np.isin(groups[rows], shown), GREY, "circle-open"))
    return [kind for kind in classes if kind.members.any()]
