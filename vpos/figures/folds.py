"""The error of each method in each fold, beside the PCA floor and paired against VPOS."""

from collections.abc import Mapping

import plotly.graph_objects as go

from vpos.core.arrays import Floats
from vpos.evaluation.significance import gap
from vpos.figures.goals import marked_title
from vpos.figures.style import GREY, figure
from vpos.methods.table import METHODS

ERROR = "Error on unseen samples (NRE)"


def fold_errors(errors: Mapping[str, Floats], floor: float, k: int) -> go.Figure:
    traces = [trace for method, own in errors.items() for trace in _row(method, own, None)]
    title = "Each fold's error and their mean: left is better"
    return _rows(traces, title, ERROR, floor, f"PCA floor, k = {k}: {floor:.4f}")


def fold_gaps(errors: Mapping[str, Floats]) -> go.Figure:
    """Some folds are hard for every method, so this takes VPOS's error off each."""
    ours = errors["vpos"]
    traces = [
        trace
        for method, own in errors.items()
        for trace in _row(method, own - ours, gap(own, ours).margin)
    ]
    title = "A gap is clear if its 95% interval misses the line"
    return _rows(traces, title, "Gap to VPOS in the same fold (NRE)", 0, "VPOS")


def _rows(traces: list[go.Scatter], title: str, axis: str, line: float, note: str) -> go.Figure:
    count = len(traces) // 2
    words = {"yref": "paper", "y": 1, "showarrow": False, "xanchor": "left", "xshift": 4}
    return figure(
        traces,
        title,
        140 + 30 * count,
        showlegend=False,
        xaxis={"title": axis, "showgrid": True, "zeroline": False},
        yaxis={"range": [count - 0.5, -1.2], "showgrid": False},
        shapes=[
            {"type": "line", "x0": line, "x1": line, "yref": "paper", "y0": 0, "y1": 1}
            | {"line": {"color": GREY, "dash": "dash"}}
        ],
        annotations=[words | {"x": line, "text": note}],
    )


def _row(method: str, values: Floats, margin: float | None) -> list[go.Scatter]:
    look, title = METHODS[method].look, marked_title(method)
    folds = go.Scatter(
        x=values,
        y=[title] * len(values),
        marker={"color": look.colour, "symbol": look.symbol, "size": 9, "opacity": 0.8},
        text=[f"{title}, fold {fold + 1}" for fold in range(len(values))],
        hovertemplate="%{text}: %{x:.4f}<extra></extra>",
        mode="markers",
    )
    mean = go.Scatter(
        x=[values.mean()],
        y=[title],
        marker={"color": look.colour, "symbol": "line-ns-open", "size": 18, "line_width": 3},
        error_x=None if margin is None else {"array": [margin], "color": GREY, "thickness": 1},
        hovertemplate=f"{title}, mean: %{{x:.4f}}<extra></extra>",
        mode="markers",
    )
    return [folds, mean]
