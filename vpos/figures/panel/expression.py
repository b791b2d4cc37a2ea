"""What a panel's features look like in each group."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from vpos.core.arrays import Floats, Indices
from vpos.data.dataset import Dataset
from vpos.data.naming import display_name, plural, symbol_of
from vpos.figures.style import GREY, figure, group_colour, group_symbol, literal, short
from vpos.panel.expression import Profile

RISING = [[0, "rgba(150, 155, 165, 0.35)"], [0.45, "#EE9A3D"], [1, "#D1273B"]]
MOST_ACROSS, MOST_DOWN = 32, 20  # features and groups; beyond either, features run down the side
PLOT_WIDTH = 470  # in pixels, on the narrowest laptop
FEW_SAMPLES, FEW_GROUPS = 120, 5
MOST_DRAWN = 3000
LONGEST = 18  # letters of a group's name along the top
LETTER, KEY, COLUMN = 6, 80, 11  # in pixels: the widths of a letter, the key and a group


def expression_plot(data: Dataset, profile: Profile) -> go.Figure:
    """A dot plot; or strips, where samples are few or there are no zeros for a dot to count."""
    suits_strips = len(profile.rows) <= FEW_SAMPLES or not profile.counts_zeros
    few_groups = len(profile.shown) <= FEW_GROUPS
    return (_strips if suits_strips and few_groups else _dots)(data, profile)


def values_by_group(data: Dataset, profile: Profile, units: str) -> go.Figure:
    """For a profile of one column."""
    present, values, groups = profile.shown, profile.values[:, 0], profile.groups
    few, traces = len(values) <= FEW_SAMPLES, []
    for place, group in enumerate(present):
        own = np.flatnonzero(groups == group)
        own = own[:: 1 + len(own) * len(present) // MOST_DRAWN]
        names = [literal(data.sample_names[i]) for i in profile.rows[own]]
        marker = {"color": group_colour(group), "size": 7 if few else 3.5, "opacity": 0.7}
        traces.append(_swarm(values[own], place + _jitter(len(own), 0.3), names, marker))
    means = go.Scatter(
        x=profile.means[:, 0],
        y=np.arange(len(present)),
        mode="markers",
        marker={"symbol": "line-ns-open", "size": 19, "color": GREY, "line_width": 3},
        hovertemplate="Mean: %{x:.3g}<extra></extra>",
    )
    return figure(
        [*traces, means],
        f"Its value in each {data.sample_noun}; a bar is the group's mean",
        int(95 + np.clip(280 / len(present), 15, 70) * len(present)),
        showlegend=False,
        xaxis={"title": units},
        yaxis=group_axis(profile.grouping.names, present) | {"range": [len(present) - 0.5, -0.5]},
    )


def group_axis(names: tuple[str, ...], groups: Indices) -> dict[str, Any]:
    return _axis([clipped(names[g], 30) for g in groups])


def clipped(name: str, most: int) -> str:
    """Cut in the middle, because the names of like groups tend to differ at the end."""
    end = most // 2
    return literal(name if len(name) <= most else f"{name[: most - end - 1]}…{name[-end:]}")


def _axis(labels: list[str]) -> dict[str, Any]:
    return {"tickvals": list(range(len(labels))), "ticktext": labels, "zeroline": False} | {
        "tickfont": {"size": 11 if len(labels) <= 24 else 10},
        "fixedrange": True,
        "ticklabeloverflow": "allow",  # or Plotly lays the page out again for each label
    }


def _feature_axis(data: Dataset, columns: Indices) -> dict[str, Any]:
    return _axis([short(symbol_of(data, j), 24) for j in columns])


def _dots(data: Dataset, profile: Profile) -> go.Figure:
    order, present, names = profile.order, profile.shown, profile.grouping.names
    columns, means, shares = (
        profile.columns[order],
        profile.means[:, order],
        profile.shares[:, order],
    )
    spans = np.ptp(means, axis=0)
    scaled = (means - means.min(axis=0)) / np.where(spans > 0, spans, 1)
    group, feature = np.nonzero(shares >= 0.01)  # any other dot would be too small to see
    axes = [_feature_axis(data, columns), group_axis(names, present)]
    turned = len(columns) > MOST_ACROSS or len(present) > MOST_DOWN
    (x, y), (across, down) = ((group, feature), axes[::-1]) if turned else ((feature, group), axes)
    wide, tall = len(across["tickvals"]), len(down["tickvals"])
    row = float(np.clip(270 / tall, 15, 44))
    largest = float(np.clip(min(row, PLOT_WIDTH / wide) - 1, COLUMN - 1, 26))
    on = "express it" if data.genes else "have it"
    on = on if profile.counts_zeros else "are above its mean"
    samples, features = plural(data.sample_noun), [literal(display_name(data, j)) for j in columns]
    dots = go.Scatter(
        x=x,
        y=y,
        mode="markers",
        marker={
            "size": (largest * np.sqrt(shares[group, feature])).round(1),
            "color": scaled[group, feature].round(3),
            "colorscale": RISING,
            "opacity": 1,
            "line_width": 0,
            "colorbar": {"thickness": 10}
            | {"len": 120, "lenmode": "pixels", "y": 1, "yanchor": "top", "outlinewidth": 0}
            | {"tickvals": [0, 1], "ticktext": ["lowest<br>mean", "highest<br>mean"]}
            | {"tickfont": {"size": 10}},
            "cmin": 0,
            "cmax": 1,
        },
        hovertext=[
            f"{features[j]} in {literal(names[present[g]])}<br>"
            f"{shares[g, j]:.0%} of {samples} {on}; mean {means[g, j]:.3g}"
            for g, j in zip(group, feature, strict=True)
        ],
        hoverinfo="text",
        showlegend=False,
    )
    across |= {"range": [-0.7, wide - 0.3], "tickangle": -60, "automargin": "height+right"}
    down |= {"range": [tall - 0.4, -0.6]}
    margin = {"l": 10, "r": KEY, "t": 40, "b": 10}
    if turned:  # with margins of a known size, so that `pinned_names` can match them
        across |= {"side": "top", "tickangle": -90 if wide > 24 else -60, "automargin": False}
        across["ticktext"] = [clipped(names[g], LONGEST) for g in present]
        down |= {"automargin": False, "ticktext": [short(symbol_of(data, j), 13) for j in columns]}
        letters = min(LONGEST, max(len(names[g]) for g in present))
        margin |= {"l": KEY, "t": 50 + LETTER * letters}
    return figure(
        [dots],
        f"Where each {data.noun} is high. Dot size: the share of {samples} that {on}",
        max(int(165 + row * tall), 380),
        xaxis=across,
        yaxis=down,
        margin=margin,
        **_size_key(largest),
    )


def pinned_names(plot: go.Figure) -> tuple[go.Figure, go.Figure, int] | None:
    """A long dot plot's top and left margins, which stay in view; and its least width."""
    layout = plot.layout
    if layout.xaxis.side != "top":
        return None
    top = {"height": layout.margin.t + 12, "margin": layout.margin.to_plotly_json() | {"b": 0}}
    top |= {"xaxis": layout.xaxis, "yaxis": {"visible": False}, "title": layout.title}
    left = {"height": layout.height, "margin": layout.margin.to_plotly_json() | {"r": 0}}
    left |= {"yaxis": layout.yaxis, "xaxis": {"visible": False}}
    strips = [go.Figure(go.Scatter(), own) for own in (top, left)]
    return strips[0], strips[1], 2 * KEY + COLUMN * len(layout.xaxis.tickvals)


def _size_key(largest: float) -> dict[str, Any]:
    """Below the colour bar. Plotly's own legend would shrink the larger dots."""
    shapes, notes, corner = [], [], {"xref": "paper", "yref": "paper"}
    for place, share in enumerate((0.1, 0.5, 1)):
        x, y, radius = 24, -150 - 26 * place, largest * share**0.5 / 2
        shapes.append(
            {"type": "circle", "xsizemode": "pixel", "ysizemode": "pixel", "fillcolor": GREY}
            | {"x0": x - radius, "x1": x + radius, "y0": y - radius, "y1": y + radius}
            | {"xanchor": 1, "yanchor": 1, "line": {"width": 0}, **corner}
        )
        notes.append(
            {"text": f"{share:.0%}", "x": 1, "y": 1, "xshift": x + 15, "yshift": y, **corner}
            | {"xanchor": "left", "yanchor": "middle", "showarrow": False, "font": {"size": 10}}
        )
    return {"shapes": shapes, "annotations": notes}


def _strips(data: Dataset, profile: Profile) -> go.Figure:
    order, present = profile.order, profile.shown
    values, spread = profile.values[:, order], profile.values[:, order].std(axis=0)
    scores = (values - values.mean(axis=0)) / np.where(spread > 0, spread, 1)
    features, traces = [literal(display_name(data, j)) for j in profile.columns[order]], []
    most = max(FEW_SAMPLES, 2 * MOST_DRAWN // (len(order) * len(present)))
    for place, group in enumerate(present):
        own, name = np.flatnonzero(profile.groups == group), profile.grouping.names[group]
        size, own = len(own), own[:: -(-len(own) // most)]
        lane = 0.7 * ((place + 0.5) / len(present) - 0.5)
        heights = np.arange(len(order)) + lane + _jitter(len(own), 0.1 / len(present))[:, None]
        hover = [
            f"{feature}<br>{literal(data.sample_names[i])}, {literal(name)}"
            for i in profile.rows[own]
            for feature in features
        ]
        marker = {
            "color": group_colour(group),
            "symbol": group_symbol(group),
            "size": 6 if size <= 60 else 4,
        }
        trace = _swarm(scores[own].ravel(), heights.ravel(), hover, marker | {"opacity": 0.8})
        traces.append(trace.update(name=f"{clipped(name, 22)} ({size:,})"))
    return figure(
        traces,
        f"Where each {data.noun} is high. A mark is one {data.sample_noun}",
        max(380, 100 + max(18, 6 * len(present)) * len(order)),
        xaxis={"title": f"Standard deviations from the {data.noun}'s mean"},
        yaxis=_feature_axis(data, profile.columns[order]) | {"range": [len(order) - 0.4, -0.6]},
        legend={"font": {"size": 11}, "itemsizing": "constant"},
    )


def _swarm(x: Floats, y: Floats, hover: list[str], marker: dict[str, Any]) -> go.Scatter:
    return go.Scatter(
        x=x.astype(np.float32),
        y=y.astype(np.float32),
        mode="markers",
        marker=marker,
        hovertext=hover,
        hovertemplate="%{hovertext}<br>%{x:.3g}<extra></extra>",
    )


def _jitter(count: int, reach: float) -> Floats:
    return np.random.default_rng(0).uniform(-reach, reach, count)
