"""A panel on a second data set: its scores, each feature's pattern, and the new samples' groups."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from vpos.core.group_sums import Design
from vpos.data.naming import plural, symbol_of
from vpos.figures.panel.confusion import confusion_plot
from vpos.figures.panel.expression import clipped, group_axis
from vpos.figures.panel.sample_maps import map_by_group
from vpos.figures.style import CATEGORIES, DIVERGING, GREY, figure, group_colour, literal, short
from vpos.panel.second import SecondSet
from vpos.text.nouns import label_noun, percent
from vpos.text.second import scores

MOST_PATTERNS = 60


def scores_plot(second: SecondSet) -> go.Figure:
    """Accuracy if there are labels, or else the variation predicted."""
    measure, values = next(iter(scores(second).items()))
    shares = list(values.values())
    bars = go.Bar(
        x=shares,
        y=list(values),
        orientation="h",
        marker={"color": [GREY if "random" in title else CATEGORIES[0] for title in values]},
        text=list(map(percent, shares)),
        hovertemplate="%{y}: %{text}<extra></extra>",
    )
    across = {"title": measure, "tickformat": ".0%", "range": [min(0, *shares), 1]}
    height = 100 + 36 * len(values)
    return figure([bars], "Does it carry over?", height, xaxis=across, yaxis_autorange="reversed")


def second_confusion(second: SecondSet) -> go.Figure:
    plot = confusion_plot(second.panel, second.accuracy)
    return plot.update_layout(title_text="As measured, in % of each row; red is an error")


def patterns_plot(second: SecondSet) -> go.Figure:
    found, data, names = second.patterns, second.panel.data, second.grouping.names
    features = [short(symbol_of(data, j)) for j in found.columns[:MOST_PATTERNS]]
    hover = [[f"{own} in {literal(names[g])}" for g in found.groups] for own in features]
    look = {"zmin": -2, "zmax": 2, "colorscale": DIVERGING, "xgap": 1, "ygap": 1, "text": hover}
    look["hovertemplate"] = "%{text}: %{z:+.1f} standard deviations<extra></extra>"
    cells = [
        go.Heatmap(z=means[:MOST_PATTERNS].round(2), xaxis=axis, showscale=False, **look)
        for means, axis in ((found.first, "x"), (found.second, "x2"))
    ]
    across = group_axis(names, found.groups) | {"tickangle": -45, "showgrid": False}
    across["ticktext"] = [clipped(names[g], 18) for g in found.groups]
    down = {"tickvals": list(range(len(features))), "ticktext": features, "autorange": "reversed"}
    return figure(
        cells,
        f"Each {data.noun}'s pattern in the two sets, the worst first; red is high",
        170 + 20 * len(features),
        xaxis=across | {"domain": [0, 0.48], "title": "First set"},
        xaxis2=across | {"domain": [0.52, 1], "title": "Second set"},
        yaxis=down | {"showgrid": False, "zeroline": False, "fixedrange": True},
    )


def counts_plot(second: SecondSet, align: bool) -> go.Figure:
    found, grouping, data = second.naming(align), second.grouping, second.panel.data
    shown, samples = grouping.present, plural(data.sample_noun)
    bars = [
        go.Bar(
            x=np.bincount(found.group[own], minlength=len(grouping.names))[shown],
            orientation="h",
            marker={"color": list(map(group_colour, shown)), "pattern": {"shape": hatching}},
            hovertemplate=f"%{{x:,}} {samples}{which}<extra></extra>",
        )
        for own, hatching, which in ((~found.unlike, "", ""), (found.unlike, "/", ", unlike any"))
    ]
    return figure(
        bars,
        f"How many of each {label_noun(data)}; hatched are unlike any",
        max(400, 90 + 16 * len(shown)),
        barmode="stack",
        showlegend=False,
        xaxis={"title": samples.capitalize()},
        yaxis=group_axis(grouping.names, shown) | {"autorange": "reversed"},
    )


def calls_map(second: SecondSet, align: bool) -> go.Figure | None:
    """On the file's own coordinates if it has them. None where all the samples are alike."""
    if (view := second.sample_map) is None:
        return None
    groups = second.naming(align).group
    design = Design(groups, 0 * groups, len(second.grouping.names), 1)
    title = f"{len(view.rows):,} new {plural(second.panel.data.sample_noun)}, as named"
    return map_by_group(second.data, view, replace(second.grouping, design=design), title)
