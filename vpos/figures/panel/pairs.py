"""The film of the groups' pairs coming apart, under Markers and under a ranking."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from vpos.core.arrays import Floats, Indices
from vpos.core.separation import confusion
from vpos.data.dataset import Dataset
from vpos.data.naming import counted, plural, symbol_of
from vpos.figures.film import Change, Film, Series, scene
from vpos.figures.panel.expression import clipped
from vpos.figures.style import figure, literal
from vpos.methods.table import METHODS
from vpos.panel.panel import Panel

RANKING = "anova"
HARDEST, EASIEST = 8, 3
HEIGHT = 370


def pairs_film(panel: Panel) -> Film:
    """The panel beside the top of a ranking that has the same pins, bans and size."""
    data, names, pairs = (
        panel.data,
        panel.study.grouping(panel.settings).names,
        panel.separation.pairs,
    )
    runs = {"markers": panel, RANKING: panel.by(RANKING)}
    steps = min(len(run.picks) for run in runs.values())
    distances = {
        method: np.sqrt(run.separation.history[: steps + 1]) for method, run in runs.items()
    }

    def pair(index: int) -> str:
        return " and ".join(names[group] for group in pairs[index])

    def move(method: str, t: int) -> str:
        before, after = runs[method].separation.history[t : t + 2]
        # Each is credited with what it was picked for: the largest gap, or the most relief.
        gain = after - before if method == RANKING else 1 / (2 + before) - 1 / (2 + after)
        best, name = int(np.argmax(gain)), symbol_of(data, runs[method].picks[t])
        was, now = distances[method][t : t + 2, best]
        return f"{name}, which mostly parts {pair(best)} ({was:.1f} to {now:.1f})"

    opening = (
        f"Each row is a pair of groups. A ranking scores every {data.noun} once, so it returns to "
        "pairs that are apart already. Markers scores again after each pick, and turns to the "
        "pairs that are still close."
    )
    captions = [
        f"Pick {t + 1}. Markers takes {move('markers', t)}. The ranking takes {move(RANKING, t)}."
        for t in range(steps)
    ]
    scenes = {"pairs": _pairs(names, pairs, distances), "confusion_left": _left(data, runs, steps)}
    return Film([opening, *captions], scenes)


def _pairs(names: tuple[str, ...], pairs: Indices, distances: Mapping[str, Floats]) -> go.Figure:
    """Pairs are chosen by both methods alike, so that the choice favours neither."""
    order = np.argsort(np.mean([own[-1] for own in distances.values()], axis=0), kind="stable")
    some = len(order) > HARDEST + EASIEST
    shown = np.append(order[:HARDEST], order[-EASIEST:]) if some else order
    rows = np.arange(len(shown)) + 0.6 * some * (np.arange(len(shown)) >= HARDEST)
    whole = [" | ".join(literal(names[group]) for group in pairs[i]) for i in shown]

    def at(method: str, t: int) -> list[float]:
        return distances[method][t, shown].round(2).tolist()

    def stems(method: str, t: int) -> list[float | None]:
        return [x for far in at(method, t) for x in (0, far, None)]

    def step(t: int) -> Change:
        change: Change = {}
        for i, method in enumerate(distances):  # each has three traces
            change |= {3 * i: {"x": stems(method, t)}, 3 * i + 1: {"x": at(method, t)}}
        return change

    traces = []
    for i, method in enumerate(distances):
        look, lanes = METHODS[method].look, rows + 0.34 * (i - 0.5)
        mark = {"y": lanes.tolist(), "mode": "markers", "hovertext": whole, "cliponaxis": False}
        traces += [
            go.Scatter(
                x=stems(method, 0),
                y=np.repeat(lanes, 3).tolist(),
                mode="lines",
                line={"color": look.colour, "width": 3, "simplify": False},
                hoverinfo="skip",
                showlegend=False,
            ),
            go.Scatter(
                x=at(method, 0),
                name=METHODS[method].title,
                marker={"symbol": look.symbol, "size": 11, "color": look.colour},
                hovertemplate="%{hovertext}<br>%{x:.1f} apart<extra></extra>",
                **mark,
            ),
            go.Scatter(
                x=at(method, -1),
                marker={"symbol": f"{look.symbol}-open", "size": 9, "color": look.colour},
                hovertemplate="%{hovertext}<br>%{x:.1f} apart in the end<extra></extra>",
                showlegend=False,
                **mark,
            ),
        ]
    farthest = max(own[-1, shown].max() for own in distances.values())
    which = f"The {HARDEST} hardest and {EASIEST} easiest of {counted(len(order), 'pair')}"
    drawn = figure(
        traces,
        f"{which if some else 'The groups'} come apart, out to the open marks",
        HEIGHT,
        xaxis={"title": "Distance between the two, in standard deviations", "showgrid": True}
        | {"range": [0, 1.05 * farthest + 0.1], "fixedrange": True},
        yaxis={"range": [rows[-1] + 0.6, -0.6], "tickvals": rows, "tickfont": {"size": 11}}
        | {"ticktext": [" | ".join(clipped(names[g], 19) for g in pairs[i]) for i in shown]}
        | {"showgrid": False, "zeroline": False, "fixedrange": True},
        legend={"orientation": "h", "y": 1, "yanchor": "bottom", "x": 1, "xanchor": "right"}
        | {"itemclick": False, "itemdoubleclick": False},
        margin={"l": 10, "r": 10, "t": 56, "b": 10},
    )
    return scene(drawn, [[step(t)] for t in range(len(distances["markers"]))])


def _left(data: Dataset, runs: Mapping[str, Panel], steps: int) -> go.Figure:
    traces, series = [], {}
    for method, run in runs.items():
        look, title = METHODS[method].look, METHODS[method].title
        left = [
            round(confusion(apart) / len(apart), 4) for apart in run.separation.history[: steps + 1]
        ]
        hover = f"{title}<br>%{{x}} picks leave %{{y:.1%}}<extra></extra>"
        line = {"color": look.colour, "simplify": False}
        traces += [
            go.Scatter(
                y=left, mode="lines", line=line | {"width": 1, "dash": "dot"}, hovertemplate=hover
            ),
            go.Scatter(
                x=[0] * len(left),
                y=[1] * len(left),
                mode="lines+markers",
                line=line,
                marker={"symbol": look.symbol, "size": 7},
                hoverinfo="skip",
                cliponaxis=False,
            ),
        ]
        series[len(traces) - 1] = Series({"x": list(range(len(left))), "y": left})
    drawn = figure(
        traces,
        f"Overlap falls, in the fitted {plural(data.sample_noun)}",
        HEIGHT,
        showlegend=False,
        xaxis={"title": "Picks", "range": [0, steps], "dtick": 1 if steps <= 8 else None},
        yaxis={"title": "Overlap of groups left", "range": [0, 1.02], "tickformat": ".0%"},
        margin={"l": 10, "r": 10, "t": 56, "b": 10},
    )
    return scene(drawn, series=series)
