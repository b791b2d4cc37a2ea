"""The figures of the lesson's simulated town, where the truth is known."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from vpos.core.arrays import Indices
from vpos.figures.lesson.projector import HEIGHT, legend_below_title, projected
from vpos.figures.style import FAINT, GREY, figure, group_colour, group_symbol
from vpos.methods.table import METHODS
from vpos.teaching.lesson import TALLIED, Example, K
from vpos.teaching.variable_names import sector_name

DAYS = 20
ACROSS = 3  # small charts in a row


def diary(example: Example, picks: Indices) -> go.Figure:
    """A small chart for each variable and, over it, what the picks rebuild of it."""
    true, rebuilt = example.days(picks, DAYS)
    names, colour = example.data.feature_names, METHODS["vpos"].look.colour
    shares = example.rebuilt(picks) if len(picks) else np.zeros(len(names))
    row, column = np.divmod(np.arange(len(names)), ACROSS)
    x = column + np.linspace(0.02, 0.92, DAYS)[:, None]

    def lines(values: Any, name: str, **line: Any) -> go.Scatter:
        y = -row - 0.62 + 0.36 * values / np.abs(true).max()
        ends = np.full((1, len(names)), np.nan)  # lifts the pen
        return go.Scatter(
            x=np.vstack([x, ends]).T.ravel(),
            y=np.vstack([y, ends]).T.ravel(),
            mode="lines",
            line=line,
            hovertext=[f"{own}, day {day + 1}: {name}" for own in names for day in range(DAYS + 1)],
            hoverinfo="text",
        )

    labels = [
        f"<b>★ {name}</b>"
        if j in picks
        else f"{name} <b>{shares[j]:.0%}</b>"
        if len(picks)
        else name
        for j, name in enumerate(names)
    ]
    traces = [
        lines(true, "as noted", color=GREY, width=2),
        go.Scatter(
            x=column + 0.47,
            y=-row - 0.16,
            mode="text",
            text=labels,
            textfont={"size": 18},
            hoverinfo="skip",
            cliponaxis=False,
        ),
    ]
    title = f"{DAYS} days of each variable. Which curves look alike?"
    if len(picks):
        traces.append(lines(rebuilt, "rebuilt from your picks", color=colour, width=3.5))
        title = "The thick line is what your picks (★) rebuild"
    bare = {"showticklabels": False, "showgrid": False, "zeroline": False}
    axes = {
        "xaxis": {"title": "Day", "range": [0, ACROSS], **bare},
        "yaxis": {"title": "Value", "range": [-row.max() - 1, 0], **bare},
    }
    return projected(figure(traces, title, HEIGHT, showlegend=False, **axes))


def trap(example: Example, picks: Mapping[str, Indices]) -> go.Figure:
    """Each variable's spread and, below it, a row of marks for each method."""
    names, sectors = example.data.feature_names, example.sectors
    bars = go.Bar(
        x=names,
        y=np.sqrt(example.study.whole().covariance.variances),
        marker={"color": [group_colour(s) for s in sectors]},
        hovertemplate="%{x}: %{y:.2f}<extra></extra>",
    )
    count = int(sectors.max()) + 1
    marks = [
        go.Scatter(
            x=example.names(own),
            y=[f"{METHODS[method].title}: {example.covered(own)} of {count}"] * len(own),
            mode="markers",
            marker={"color": METHODS[method].look.colour, "symbol": METHODS[method].look.symbol}
            | {"size": 22 if len(names) <= 24 else 12},
            hovertemplate=f"{METHODS[method].title} picks %{{x}}<extra></extra>",
            cliponaxis=False,
            yaxis="y2",
        )
        for method, own in picks.items()
    ]
    edges = np.flatnonzero(np.diff(sectors)) + 0.5
    line = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": GREY, "width": 1}}
    middles = [float(np.flatnonzero(sectors == s).mean()) for s in range(count)]
    titles, ticks = [sector_name(s) for s in range(count)], {}
    above = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False, "font": {"size": 18}}
    if len(names) > 16:
        ticks = {"tickvals": middles, "ticktext": titles}
    result = figure(
        [bars, *marks],
        "Sectors that three picks cover" if picks else "The variables of one sector are twins",
        HEIGHT,
        showlegend=False,
        margin={"l": 10, "r": 10, "t": 70, "b": 10},
        xaxis={"anchor": "y2" if picks else "y", "range": [-0.6, len(names) - 0.4], **ticks}
        | {"autotickangles": [0, -30, -50, -90]},
        yaxis={"title": "SD" if picks else "Loudness (SD)", "domain": [0.56 if picks else 0, 1]},
        yaxis2={"domain": [0, 0.52], "range": [len(picks) - 0.5, -0.5]},
        shapes=[line | {"x0": edge, "x1": edge} for edge in edges],
        annotations=[
            above | {"x": x, "text": f"<b>{title}</b>"}
            for x, title in zip(middles, titles, strict=True)
            if not ticks and count <= 4
        ],
    )
    return projected(result)


def draw_scores(draws: Sequence[Example], ringed: bool) -> go.Figure:
    """PCA ranking's score for every variable, in a row for each draw."""
    scores = np.array([draw.ranking_scores() for draw in draws])
    sectors, names = draws[0].sectors, np.array(draws[0].data.feature_names)
    rows = np.arange(1, len(draws) + 1)[:, None] + 0.2 * (sectors - 1)
    traces = [
        go.Scatter(
            x=scores[:, sectors == s].ravel(),
            y=rows[:, sectors == s].ravel(),
            mode="markers",
            marker={"color": group_colour(s), "symbol": group_symbol(s), "size": 12},
            name=sector_name(s),
            hovertext=np.tile(names[sectors == s], len(draws)),
            hovertemplate="%{hovertext}: %{x:.5f}<extra></extra>",
        )
        for s in range(K)
    ]
    if ringed:
        top = np.arange(len(draws))[:, None], np.array([draw.picks("pca") for draw in draws])
        ring = {"symbol": "circle-open", "size": 23, "color": METHODS["pca"].look.colour}
        traces.append(
            go.Scatter(
                x=scores[top].ravel(),
                y=rows[top].ravel(),
                mode="markers",
                marker=ring | {"line_width": 2},
                name="picked",
                hoverinfo="skip",
            )
        )
    result = figure(
        traces,
        "The ranking takes the three furthest right",
        HEIGHT,
        xaxis={"title": "PCA ranking's score", "nticks": 4},
        yaxis={"title": "Draw", "range": [len(draws) + 0.6, 0.4], "dtick": 1},
        **legend_below_title(),
    )
    return projected(result)


def tallies(blind: Indices, by_method: Indices) -> go.Figure:
    """A method with no counts yet gets a question mark."""
    titles = ["At random", *(METHODS[method].title for method in TALLIED)]
    counts, draws = np.vstack([blind, by_method]), int(blind.sum())
    looks: list[dict[str, Any]] = [
        {"color": "#CC6677", "pattern": {"shape": "x", "fillmode": "overlay", "solidity": 0.06}},
        {"color": "#DDAA33", "pattern": {"shape": "/", "fillmode": "overlay", "solidity": 0.06}},
        {"color": "#44AA99"},
    ]
    bars = [
        go.Bar(
            x=counts[:, n],
            y=titles,
            orientation="h",
            name=("one", "two", "all three")[n],
            marker=looks[n],
            text=[f"<b>{count}</b>" if count else "" for count in counts[:, n]],
            textposition="inside",
            textangle=0,
            insidetextanchor="middle",
            textfont={"size": 20, "color": "#111111"},
            hovertemplate="%{y} covers %{fullData.name} in %{x} draws<extra></extra>",
        )
        for n in (2, 1, 0)
    ]
    waiting = counts.sum(axis=1) == 0
    unknown = go.Bar(
        x=draws * waiting,
        y=titles,
        orientation="h",
        marker={"color": FAINT},
        text=["?" if blank else "" for blank in waiting],
        textposition="inside",
        insidetextanchor="middle",
        textfont={"size": 22, "color": GREY},
        hoverinfo="skip",
        showlegend=False,
    )
    result = figure(
        [*bars, unknown],
        "Sectors covered, draw after draw",
        HEIGHT,
        barmode="stack",
        xaxis={"title": "Draws", "range": [0, draws]},
        yaxis={"autorange": "reversed"},
        **legend_below_title(),
    )
    return projected(result, ticks=18)
