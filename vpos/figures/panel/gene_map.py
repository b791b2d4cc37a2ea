"""Every feature on one map, coloured by what the panel still lacks of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from vpos.core.arrays import Floats, Indices
from vpos.data.dataset import Dataset
from vpos.data.naming import display_name, plural, symbol_of
from vpos.figures.panel.tags import tags
from vpos.figures.style import GREY, figure, hover_names, literal, short
from vpos.panel.panel import Panel
from vpos.text.goals import wording

MOST_POINTS = 60_000
HOVER_BYTES = 1_200_000  # with the points themselves, under 2 MB
PICKED, PINNED = "#4A4FC4", "#AA4499"
MOST_NAMED = 40
PIXELS = (500, 320)  # of the plot, on the narrowest laptop
GRID = 30_000  # coordinates travel as 16-bit integers
_LACKING = [[0, "#3E7CB1"], [0.5, "#B5ACA4"], [1, "#EE7F1D"]]


@dataclass(frozen=True, eq=False)
class GeneMap:
    figure: go.Figure
    columns: list[Indices]  # for each trace, the column of the table that each point is


def gene_map(panel: Panel, places: Floats, lasso: bool = False) -> GeneMap:
    data, prepared, settings, words = panel.data, panel.prepared, panel.settings, wording(panel)
    varying = np.flatnonzero(prepared.covariance.scaling.varying)  # a constant has nothing to cover
    largest = np.argsort(-prepared.covariance.variances[varying], kind="stable")[:MOST_POINTS]
    shown = varying[np.sort(largest)]
    columns = prepared.kept[shown]
    marks = {
        "Banned": np.intersect1d(settings.exclude, columns).astype(np.intp),
        "Picked": np.setdiff1d(panel.picks, settings.include),
        "Pinned": np.array(settings.include, dtype=np.intp),
    }
    free = ~np.isin(columns, np.concatenate(list(marks.values())))
    budget = HOVER_BYTES // len(columns) - 3

    def trace(members: Indices, **options: Any) -> go.Scattergl:
        x, y = (places[prepared.positions(members)].T * GRID).astype(np.int16)
        still = {"marker": {"opacity": options["marker"].get("opacity", 1)}}
        hover = _hover(data, members, budget if len(members) > 500 else 500)
        return go.Scattergl(x=x, y=y, hovertext=hover, unselected=still, **options)

    values, measure = panel.prices.lacking[shown[free]], words.lacking
    shades, ticks = _shades(values)
    cloud = trace(
        columns[free],
        mode="markers",
        marker={
            "color": shades,
            "colorscale": _LACKING,
            "cmin": 0,
            "cmax": 255,
            "size": float(np.clip(190 / np.sqrt(len(columns)), 3, 14)),
            "opacity": 0.75,
            "colorbar": {"title": {"text": measure, "side": "right"}, "thickness": 10, "len": 0.8}
            | ticks,
        },
        customdata=values.astype(np.float32),
        hovertemplate=f"%{{hovertext}}<br>{measure}: %{{customdata:.1%}}<extra></extra>",
        showlegend=False,
    )
    edge = {"line": {"color": "white", "width": 1}}
    looks = {
        "Banned": {"symbol": "x", "color": GREY, "size": 9 if len(marks["Banned"]) < 500 else 5},
        "Picked": {"symbol": "diamond", "color": PICKED, "size": 13, **edge},
        "Pinned": {
            "symbol": "star",
            "color": PINNED,
            "size": 17,
            **edge,
        },
    }
    traces = [cloud]
    for name, members in marks.items():
        hover = f"%{{hovertext}}<br>{name.lower()}<extra></extra>"
        traces.append(
            trace(members, name=name, mode="markers", marker=looks[name], hovertemplate=hover)
        )
    axis = {"range": [-0.06 * GRID, 1.06 * GRID], "showticklabels": False}
    axis |= {"showgrid": False, "zeroline": False}
    some = f" ({len(columns):,} of {data.X.shape[1]:,})" if len(columns) < data.X.shape[1] else ""
    result = figure(
        traces,
        f"Related {plural(data.noun)}{some} lie together; orange ones {words.most_lacking}",
        450,
        xaxis=axis
        | {"title": {"text": "Only nearness counts (t-SNE of the loadings)", "standoff": 0}},
        yaxis=axis,
        legend={"orientation": "h", "y": 1, "yanchor": "bottom", "x": 1, "xanchor": "right"}
        | {"itemclick": False, "itemdoubleclick": False, "itemsizing": "constant"},
        margin={"l": 4, "r": 4, "t": 56, "b": 24},
        annotations=_names(data, panel, places[prepared.positions(panel.picks)]),
        dragmode="lasso" if lasso else "zoom",
    )
    return GeneMap(result, [columns[free], *marks.values()])


def _shades(values: Floats) -> tuple[Any, dict[str, Any]]:
    """By rank, since most values are close together. The colour bar gives the values."""
    if not len(values):
        return [], {}
    ranks = np.searchsorted(np.sort(values), values) / max(len(values) - 1, 1)
    steps = np.linspace(0, 1, 5)
    texts = [
        f"{100 * value:.2g}%" if value < 0.995 else "100%"
        for value in np.quantile(values, steps).round(4)
    ]
    return (255 * ranks).astype(np.uint8), {"tickvals": 255 * steps, "ticktext": texts}


def _names(data: Dataset, panel: Panel, places: Floats) -> list[dict[str, Any]]:
    symbols, names = [symbol_of(data, j) for j in panel.picks[:MOST_NAMED]], []
    for i, offset in tags(places, [min(len(symbol), 24) for symbol in symbols], PIXELS):
        colour = PINNED if panel.picks[i] in panel.settings.include else PICKED
        names.append(
            {"x": places[i, 0] * GRID, "y": places[i, 1] * GRID, "text": short(symbols[i])}
            | {"font": {"color": "white", "size": 11}, "bgcolor": colour, "arrowcolor": colour}
            | {"borderpad": 0, **offset}
        )
    return names


def _hover(data: Dataset, columns: Indices, budget: int) -> list[str]:
    """As much as fits into `budget` bytes a point: descriptions are cut first, and then ids."""
    for names in (
        lambda: hover_names(data, columns, budget - 45),
        lambda: [literal(display_name(data, j)) for j in columns],
    ):
        texts = names()
        if sum(len(text) + 10 * text.count("<") for text in texts) <= budget * len(texts):
            return texts
    return [short(symbol_of(data, j), budget) for j in columns]
