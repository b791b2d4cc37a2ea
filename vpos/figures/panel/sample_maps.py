"""A map of the samples, coloured by their groups or by one feature."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from vpos.core.arrays import Floats, Indices
from vpos.core.group_sums import UNLABELLED
from vpos.data.dataset import Dataset
from vpos.figures.panel.expression import RISING, clipped
from vpos.figures.panel.tags import tags
from vpos.figures.style import (
    CATEGORIES,
    GREY,
    figure,
    group_colour,
    group_symbol,
    literal,
    short,
)
from vpos.panel.sample_embedding import SampleMap
from vpos.study.grouping import Grouping

NAME_LETTERS, MOST_NAMED = 22, 16
PIXELS = (400, 290)  # of the points, on the narrowest laptop


def map_by_group(
    data: Dataset, view: SampleMap, grouping: Grouping | None, title: str
) -> go.Figure:
    """The largest groups are named where they lie. Hovering names them all."""
    if grouping is None:
        everyone = np.arange(len(view.rows))
        return _map([_points(data, view, everyone, "", color=CATEGORIES[0])], view, title)
    groups, traces, middles = grouping.design.groups[view.rows], [], {}
    if len(rest := np.flatnonzero(groups == UNLABELLED)):
        traces.append(_points(data, view, rest, "in no group", color=GREY, symbol="circle-open"))
    for group in grouping.present[np.argsort(-grouping.sizes[grouping.present], kind="stable")]:
        if len(own := np.flatnonzero(groups == group)):
            look = {"color": group_colour(group), "symbol": group_symbol(group)}
            traces.append(_points(data, view, own, grouping.names[group], **look))
            middles[group] = _densest(view.points[own])
    named, spots = list(middles), np.array(list(middles.values()))
    extent = np.ptp(view.points, axis=0)
    shares = (spots - view.points.min(axis=0)) / np.where(extent > 0, extent, 1)
    letters = [min(NAME_LETTERS, len(grouping.names[group])) * 0.85 for group in named]
    names = [
        {"x": spots[i, 0], "y": spots[i, 1], "font": {"color": "#222", "size": 10}}
        | {"text": clipped(grouping.names[named[i]], NAME_LETTERS), "arrowcolor": GREY}
        | {"bordercolor": group_colour(named[i]), "bgcolor": "rgba(255, 255, 255, 0.85)"}
        | {"borderwidth": 1.5, "borderpad": 0, **offset}
        for i, offset in tags(shares, letters[:MOST_NAMED], PIXELS)
    ]
    return _map(traces, view, title, annotations=names)


def map_by_value(
    data: Dataset, view: SampleMap, values: Floats, name: str, title: str
) -> go.Figure:
    """`values` follow `view.rows`. The highest are drawn last."""
    order = np.argsort(values, kind="stable")
    bar = {"title": {"text": short(name, 24), "side": "right"}, "thickness": 10, "len": 0.6}
    dots = _points(data, view, order, "", color=values[order], colorscale=RISING, colorbar=bar)
    dots.hovertemplate = "%{hovertext}<br>%{marker.color:.3g}<extra></extra>"
    return _map([dots], view, title)


def _densest(points: Floats) -> Floats:
    """A group in two clumps has its middle in neither."""
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    return points[np.quantile(distances, 0.3, axis=1).argmin()]


def _points(data: Dataset, view: SampleMap, own: Indices, group: str, **look: Any) -> go.Scatter:
    x, y = view.points[own].T.astype(np.float32)
    below = f"<br>{literal(group)}" if group else ""
    return go.Scatter(
        x=x,
        y=y,
        mode="markers",
        marker={"size": float(np.clip(130 / np.sqrt(len(view.rows)), 4.5, 11)), "opacity": 0.85}
        | look,
        hovertext=[literal(data.sample_names[i]) + below for i in view.rows[own]],
        hoverinfo="text",
    )


def _map(traces: list[go.Scatter], view: SampleMap, title: str, **layout: Any) -> go.Figure:
    bare: dict[str, Any] = {"showticklabels": False, "showgrid": False, "zeroline": False}
    method = literal(view.method.removeprefix("the file's "))
    x, y = ({"title": {"text": f"{method} {n}", "standoff": 2}} | bare for n in (1, 2))
    low, extent = view.points.min(axis=0), np.maximum(np.ptp(view.points, axis=0), 1e-9)
    for axis, start, length in zip((x, y), low, extent, strict=True):
        axis["range"] = [start - 0.08 * length, start + 1.1 * length]
    title = f"{title} ({literal(view.method)})"
    return figure(traces, title, 400, showlegend=False, xaxis=x, yaxis=y, **layout)
