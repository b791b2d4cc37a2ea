"""Every method on the two goals, predicting the variation and naming the groups."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from vpos.core.arrays import Floats
from vpos.data.dataset import Dataset
from vpos.data.naming import plural
from vpos.evaluation.score import Score
from vpos.figures.style import FAINT, GREY, figure
from vpos.methods.interface import Look
from vpos.methods.table import METHODS
from vpos.text.nouns import label_noun

HEIGHT = 440
LEADING = ("vpos", "pca", "pfa")  # the paper's own question, which the others stand behind
LABELS_MARK = "†"
LABEL_ROWS = 19  # that fit beside the chart
_RANDOM, _ALL = Look(GREY, "circle-open"), Look(GREY, "square-open")


@dataclass(frozen=True)
class _Point:
    title: str
    look: Look
    x: float
    y: float


def marked_title(method: str) -> str:
    return METHODS[method].title + (f" {LABELS_MARK}" if METHODS[method].uses_labels else "")


def two_goals(shares: Mapping[str, Score], named: Mapping[str, Score], data: Dataset) -> go.Figure:
    """Methods crowd together, so their names stand in a column, each on a line from its point."""
    features, share, accuracy = plural(data.noun), shares["vpos"], named["vpos"]
    points = [
        _Point(marked_title(m), METHODS[m].look, shares[m].value, named[m].value) for m in shares
    ]
    points.append(_Point(f"Random {features}", _RANDOM, share.floor, accuracy.floor))
    points.append(_Point(f"All {features}", _ALL, share.ceiling, accuracy.ceiling))
    cloud = go.Scatter(
        x=share.random_curves[:, -1],
        y=accuracy.random_curves[:, -1],
        mode="markers",
        marker={"color": GREY, "size": 4},
        hovertemplate="One random panel: %{x:.1%} predicted, %{y:.1%} accuracy<extra></extra>",
    )
    across = _padded(np.array([*cloud.x, *(point.x for point in points)]))
    across[1] += 0.06 * (across[1] - across[0])  # keeps the points clear of the names
    up = _padded(np.array([*cloud.y, *(point.y for point in points)]))
    rows = spread_out(np.array([point.y for point in points]), (up[1] - up[0]) / LABEL_ROWS, *up)
    leaders = go.Scatter(
        x=[value for point in points for value in (point.x, across[1], None)],
        y=[value for point, y in zip(points, rows, strict=True) for value in (point.y, y, None)],
        mode="lines",
        line={"color": FAINT, "width": 1},
        hoverinfo="skip",
    )
    marks = [_mark(point, across[1], y) for point, y in zip(points, rows, strict=True)]
    samples = plural(data.sample_noun)
    axis = {"tickformat": ".3~%", "zeroline": False, "showgrid": False, "showline": True}
    axis |= {"fixedrange": True, "ticks": "outside", "linecolor": GREY}
    return figure(
        [leaders, cloud, *marks],
        f"Right predicts more; higher names the {label_noun(data)} better",
        HEIGHT,
        showlegend=False,
        margin={"l": 10, "r": 128, "t": 44, "b": 10},
        xaxis={"title": f"Variation predicted in unseen {samples}", "range": across, **axis},
        yaxis={"title": f"Accuracy on unseen {samples}", "range": up, **axis},
    )


def share_bars(shares: Mapping[str, Score], data: Dataset) -> go.Figure:
    """For data without labels, which has only the one goal."""
    features, ours = plural(data.noun), shares["vpos"]
    rows = {METHODS[m].title: (own.value, METHODS[m].look.colour) for m, own in shares.items()}
    rows[f"<i>Random {features}</i>"] = (ours.floor, GREY)
    rows[f"<i>All {features}</i>"] = (ours.ceiling, FAINT)
    titles = sorted(rows, key=lambda title: -round(rows[title][0], 9))
    bars = go.Bar(
        x=[rows[title][0] for title in titles],
        y=titles,
        orientation="h",
        marker={"color": [rows[title][1] for title in titles]},
        hovertemplate="%{y}: %{x:.1%}<extra></extra>",
    )
    title = f"Variation predicted in unseen {plural(data.sample_noun)}"
    return figure(
        [bars],
        f"The line is what random {features} predict",
        min(HEIGHT, 140 + 30 * len(rows)),
        xaxis={"title": title, "tickformat": ".3~%", "fixedrange": True},
        yaxis={"autorange": "reversed", "fixedrange": True},
    ).add_vline(ours.floor, line={"color": GREY, "dash": "dash"})


def spread_out(wanted: Floats, step: float, lowest: float, highest: float) -> Floats:
    """The nearest places that keep their order, are `step` apart, and lie within the limits."""
    from scipy.optimize import isotonic_regression

    order, offsets = np.argsort(wanted, kind="stable"), step * np.arange(len(wanted))
    fitted = isotonic_regression(wanted[order] - offsets).x
    places = np.empty(len(wanted))
    places[order] = np.clip(fitted, lowest, highest - offsets[-1]) + offsets
    return places


def _padded(values: Floats) -> list[float]:
    room = max(0.05 * np.ptp(values), 0.005)
    return [float(values.min() - room), float(values.max() + room)]


def _mark(point: _Point, edge: float, row: float) -> go.Scatter:
    """At its place, and again beside its name."""
    leads = point.title in [METHODS[method].title for method in LEADING]
    is_faint = not leads and point.look not in (_RANDOM, _ALL)
    marker: dict[str, Any] = {"color": point.look.colour, "symbol": point.look.symbol}
    outline = {"width": 2 * point.look.symbol.endswith("-open"), "color": point.look.colour}
    return go.Scatter(
        x=[point.x, edge],
        y=[point.y, row],
        mode="markers+text",
        text=["", f"<b>{point.title}</b>" if leads else point.title],
        textposition="middle right",
        textfont={"size": 13},
        marker=marker
        | {"size": [9 if is_faint else 16, 9], "opacity": 0.55 if is_faint else 1, "line": outline},
        hovertemplate=f"{point.title}: {point.x:z.1%} predicted, {point.y:.1%} accuracy"
        "<extra></extra>",
        cliponaxis=False,
    )
