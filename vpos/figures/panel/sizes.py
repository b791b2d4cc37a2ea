"""A panel's score against its size, between random panels and the ceiling."""

import numpy as np
import plotly.graph_objects as go

from vpos.data.naming import counted, plural
from vpos.evaluation.score import Score
from vpos.figures.style import FAINT, GREY, figure
from vpos.methods.table import METHODS
from vpos.panel.panel import Panel
from vpos.text.nouns import unseen


def size_plot(panel: Panel, score: Score) -> go.Figure:
    data, method, k = panel.data, panel.settings.method, len(panel.picks)
    features, sizes, look = plural(data.noun), list(score.sizes), METHODS[method].look
    is_accuracy, random = score.calls is not None, score.random_curves
    quiet = {"x": sizes, "mode": "lines", "hoverinfo": "skip"}
    edge = quiet | {"line": {"width": 0}, "showlegend": False}
    ceiling = f"All {features}" if is_accuracy else "As many principal components"
    ours = go.Scatter(
        x=sizes,
        y=score.curve,
        name=METHODS[method].title,
        mode="lines+markers",
        line={"color": look.colour, "width": 2.5},
        marker={"symbol": look.symbol, "size": 9},
        unselected={"marker": {"opacity": 1}},
        customdata=np.column_stack([random.mean(axis=0), score.ceiling_curve]),
        hovertemplate=f"%{{x}} {features}: %{{y:.1%}}<br>Random: %{{customdata[0]:.1%}}<br>"
        f"{ceiling}: %{{customdata[1]:.1%}}<extra></extra>",
        cliponaxis=False,
        legendrank=1,
    )
    traces = [
        go.Scatter(y=random.min(axis=0), **edge),
        go.Scatter(y=random.max(axis=0), fill="tonexty", fillcolor=FAINT, **edge),
        go.Scatter(
            y=random.mean(axis=0),
            name=f"Random {features} (the mean and range of {len(random)} panels)",
            line={"color": GREY, "dash": "dot"},
            **quiet,
        ),
        go.Scatter(
            y=score.ceiling_curve, name=ceiling, line={"color": GREY, "dash": "dash"}, **quiet
        ),
        ours,
    ]
    where = "added to the base" if panel.settings.base else "in the panel"
    what = "Accuracy" if is_accuracy else "Variation predicted"
    lowest = min(0, float(score.curve.min())) - 0.02  # one wild random panel must not set the scale
    drawn = figure(
        traces,
        f"What more {features} buy, in {unseen(data, panel.settings.hold_out)}",
        400,
        xaxis={"title": f"{features.capitalize()} {where}", "fixedrange": True}
        | {"range": [0, 1.02 * max(sizes[-1], k)], "dtick": 1 if sizes[-1] <= 15 else None},
        yaxis={"title": what, "tickformat": ".0%", "fixedrange": True}
        | {"rangemode": "normal" if panel.settings.base else "tozero"}
        | {"autorangeoptions": {"clipmin": lowest}},
        legend={"orientation": "h", "y": 0, "yref": "container", "yanchor": "bottom"}
        | {"itemclick": False, "itemdoubleclick": False},
        hovermode="x",
        hoverdistance=-1,
    )
    drawn.add_vline(k, line={"color": GREY, "width": 1}, layer="below")
    drawn.add_annotation(
        x=k, y=0, yref="paper", yanchor="bottom", text=f"now {k}", showarrow=False, xshift=24
    )
    if score.levels_off and score.enough:
        height = score.curve[sizes.index(score.enough)]
        text = f"{counted(score.enough, data.noun)}: enough"
        drawn.add_annotation(x=score.enough, y=height, text=text, ax=45, ay=38, arrowcolor=GREY)
    return drawn
