"""The lesson's figures of the built-in data sets."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from vpos.core.arrays import Floats, Indices
from vpos.figures.folds import ERROR
from vpos.figures.lesson.projector import HEIGHT, legend_below_title, projected
from vpos.figures.style import DIVERGING, FAINT, GREY, figure, group_colour, group_symbol
from vpos.methods.table import METHODS
from vpos.teaching.lesson import FOUR_TYPES, Example, built_in

CANDIDATES = 30
HIGH = 0.75  # standard deviations


def candidates(example: Example, d: int, flagged: Sequence[bool], trait: str) -> go.Figure:
    """The features that PCA ranking scores highest, in the order of their names."""
    scores, names = example.ranking_scores(d), example.data.feature_names
    shown = sorted(np.argsort(-scores, kind="stable")[:CANDIDATES], key=names.__getitem__)
    bars = go.Bar(
        x=[f"<b>{names[j]} ●</b>" if flagged[j] else names[j] for j in shown],
        y=scores[shown],
        marker={"color": [METHODS["pca"].look.colour if flagged[j] else GREY for j in shown]},
        hovertemplate="%{x}: %{y:.3f}<extra></extra>",
    )
    among = f"the {len(shown)}" + (" best-scoring" if len(shown) < len(names) else "")
    result = figure(
        [bars],
        f"{sum(flagged[j] for j in shown)} of {among} {example.data.noun}s {trait} (●)",
        HEIGHT,
        xaxis={"autotickangles": [-45, -90], "dtick": 1},
        yaxis={"title": "Ranking's score"},
    )
    return projected(result, ticks=15)


def markers(example: Example, picks: Indices, flagged: Sequence[bool], title: str) -> go.Figure:
    """Where each pick is high, with the picks sorted by the class in which they peak."""
    classes, means = example.class_means(picks)
    order = np.lexsort((flagged, means.argmax(axis=0)))
    names = [
        f"<b>{n} ●</b>" if f else n for n, f in zip(example.names(picks), flagged, strict=True)
    ]
    cells = go.Heatmap(
        z=means[:, order],
        x=[names[i] for i in order],
        y=[
            name.replace("CD45RA+/", "").replace("/CD45RA+", "").replace("/CD25-", "")
            for name in classes
        ],
        zmin=-1.5,
        zmax=1.5,
        colorscale=DIVERGING,
        showscale=False,
        text=np.where(means[:, order] >= HIGH, "+", "").tolist(),
        texttemplate="%{text}",
        textfont={"size": 16},
        hovertemplate="%{x} in %{y}: %{z:+.1f} SD<extra></extra>",
    )
    axes = {
        "xaxis": {"tickangle": -60, "dtick": 1},
        "yaxis": {"autorange": "reversed", "showgrid": False},
    }
    return projected(figure([cells], title, HEIGHT, **axes), ticks=14)


def reach(ranks: Sequence[int], errors: Floats, noise: Sequence[int], d: int) -> go.Figure:
    """Ranks for which there is no error yet are covered by a question mark."""
    bars = go.Bar(
        x=list(ranks),
        y=list(noise),
        marker={"color": [GREY if rank == d else FAINT for rank in ranks]},
        text=list(noise),
        textposition="outside",
        textfont={"size": 16},
        hovertemplate="d = %{x}: %{y} picks are noise<extra></extra>",
        yaxis="y2",
    )
    line = go.Scatter(
        x=list(ranks),
        y=errors,
        mode="lines+markers",
        line={"color": METHODS["vpos"].look.colour, "width": 3},
        marker={"size": [22 if rank == d else 8 for rank in ranks], "opacity": 1},
        hovertemplate="d = %{x}: %{y:.4f}<extra></extra>",
    )
    result = figure(
        [line, bars],
        "What happens to 20 picks as d grows",
        HEIGHT,
        showlegend=False,
        xaxis={"title": "Principal components (d)", "anchor": "y2"}
        | {"range": [ranks[0] - 3, ranks[-1] + 3]},
        yaxis={"title": "Error (NRE)", "domain": [0.45, 1]},
        yaxis2={"title": "Noise picks", "domain": [0, 0.38], "range": [0, 1.35 * max(*noise, 5)]},
    )
    if len(errors) < len(ranks):
        result.update_layout(yaxis_range=[errors[-1] - 0.1, errors[-1] + 0.1])
        result.add_shape(
            type="rect",
            x0=ranks[len(errors) - 1] + 2.5,
            x1=ranks[-1] + 3,
            yref="paper",
            y0=0,
            y1=1,
            fillcolor=FAINT,
            line_width=0,
            label={"text": "?", "font": {"size": 90}},
        )
    return projected(result)


def trade_off(scores: Mapping[str, pd.DataFrame]) -> go.Figure:
    errors = [own.nre.mean() for own in scores.values()]
    spread = np.ptp(errors)
    points = [
        go.Scatter(
            x=[own.nre.mean()],
            y=[own.accuracy.mean()],
            mode="markers+text",
            text=[METHODS[method].title],
            textposition="top center",
            textfont={"size": 18},
            marker={
                "color": METHODS[method].look.colour,
                "symbol": METHODS[method].look.symbol,
                "size": 22,
            },
            hovertemplate="%{text}: error %{x:.4f}, accuracy %{y:.1%}<extra></extra>",
            cliponaxis=False,
        )
        for method, own in scores.items()
    ]
    result = figure(
        points,
        "Left rebuilds better; higher classifies better",
        HEIGHT,
        showlegend=False,
        xaxis={"title": ERROR, "range": [min(errors) - 0.2 * spread, max(errors) + 0.2 * spread]},
        yaxis={"title": "Digits classified rightly", "tickformat": ".0%"},
    )
    return projected(result)


def where_they_look(example: Example, picks: Mapping[str, Indices]) -> go.Figure:
    """Each method's picks on the average image, two by two."""
    height, width = example.data.image_shape or (1, 1)
    mean = np.asarray(example.data.X).mean(axis=0).reshape(height, width)
    traces, titles = [], []
    for place, (method, own) in enumerate(picks.items()):
        look, left, top = METHODS[method].look, place % 2 * (width + 2), place // 2 * (height + 2)
        image = {"z": mean, "x0": left, "y0": top, "showscale": False, "hoverinfo": "skip"}
        marks = go.Scatter(
            x=left + own % width,
            y=top + own // width,
            mode="markers",
            marker={"color": look.colour, "symbol": look.symbol, "size": 13, "opacity": 1}
            | {"line": {"color": "white", "width": 1}},
            hovertext=example.names(own),
            hoverinfo="text",
        )
        traces += [go.Heatmap(**image, colorscale=[[0, "#151515"], [1, "#D8D8D8"]]), marks]
        titles.append(
            {"text": METHODS[method].title, "x": left + (width - 1) / 2, "y": top - 1.2}
            | {"showarrow": False, "font": {"size": 18}}
        )
    axis = {"visible": False, "constrain": "domain"}
    result = figure(
        traces,
        "The pixels that each method keeps",
        HEIGHT,
        showlegend=False,
        annotations=titles,
        xaxis={"range": [-0.5, 2 * width + 1.5], **axis},
        yaxis={"range": [2 * height + 1.5, -2], "scaleanchor": "x", **axis},
    )
    return projected(result)


def digit_sheet(example: Example, across: int = 10, down: int = 5) -> go.Figure:
    """The first images of the table, side by side."""
    height, width = example.data.image_shape or (1, 1)
    images = np.asarray(example.data.X[: across * down]).reshape(down, across, height, width)
    spaced = np.pad(images, [(0, 0), (0, 0), (1, 1), (1, 1)])
    sheet = go.Heatmap(
        z=spaced.transpose(0, 2, 1, 3).reshape(down * (height + 2), -1),
        colorscale=[[0, "#151515"], [1, "#F2F2F2"]],
        showscale=False,
        hovertemplate="Ink: %{z}<extra></extra>",
    )
    axis = {"visible": False, "constrain": "domain"}
    layout = {"xaxis": axis, "yaxis": {"autorange": "reversed", "scaleanchor": "x", **axis}}
    return projected(figure([sheet], f"Each digit has {height * width} pixels", HEIGHT, **layout))


def cell_map(example: Example, title: str) -> go.Figure:
    """The cells on the two principal components of all genes."""
    prepared, labels = example.study.whole(), np.asarray(example.data.labels)
    points = example.study.rows(prepared).times(prepared.covariance.spectrum(2).vectors)
    traces = [
        go.Scatter(
            x=points[labels == label, 0],
            y=points[labels == label, 1],
            mode="markers",
            marker=_look_of(label) | {"size": 9, "opacity": 0.8},
            name=name,
            hovertemplate=f"{name}<extra></extra>",
        )
        for label, name in FOUR_TYPES.items()
    ]
    bare = {"showticklabels": False, "showgrid": False, "zeroline": False}
    axes = {"xaxis": {"title": "Component 1", **bare}, "yaxis": {"title": "Component 2", **bare}}
    return projected(figure(traces, title, HEIGHT, **axes, **legend_below_title()))


def marker_strips(example: Example, picks: Indices, title: str) -> go.Figure:
    """Each pick's values (across) in every cell, with the cell types one above another."""
    labels, values = np.asarray(example.data.labels), np.asarray(example.data.X)[:, picks]
    x = np.arange(len(picks)) + 0.08 + 0.8 * values / values.max(axis=0)
    jitter = np.random.default_rng(0).uniform(-0.32, 0.32, x.shape)
    traces = [
        go.Scatter(
            x=x[labels == label].ravel(),
            y=row + jitter[labels == label].ravel(),
            mode="markers",
            marker=_look_of(label) | {"size": 6, "opacity": 0.7},
            customdata=values[labels == label].ravel(),
            hovertemplate=f"{name}: %{{customdata:.1f}}<extra></extra>",
        )
        for row, (label, name) in enumerate(FOUR_TYPES.items())
    ]
    line = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": GREY, "width": 1}}
    result = figure(
        traces,
        title,
        HEIGHT,
        showlegend=False,
        shapes=[line | {"x0": edge, "x1": edge} for edge in range(len(picks))],
        xaxis={"tickvals": np.arange(len(picks)) + 0.5, "ticktext": example.names(picks)}
        | {"title": "Expression in each cell, from none to most", "zeroline": False},
        yaxis={"tickvals": list(range(len(traces))), "ticktext": list(FOUR_TYPES.values())}
        | {"autorange": "reversed", "showgrid": False, "zeroline": False},
    )
    return projected(result, ticks=18)


def _look_of(label: str) -> dict[str, object]:
    """As the cell type has on the other pages."""
    group = built_in("pbmc").study.grouping().names.index(label)
    return {"color": group_colour(group), "symbol": group_symbol(group)}
