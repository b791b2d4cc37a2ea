"""Which groups a panel names rightly, and what it takes the rest for."""

import numpy as np
import plotly.graph_objects as go

from vpos.data.naming import plural
from vpos.evaluation.score import Score
from vpos.figures.panel.expression import clipped, group_axis
from vpos.figures.style import figure, group_colour, literal, uncrowded
from vpos.panel.expression import by_likeness
from vpos.panel.panel import Panel
from vpos.text.nouns import percent

# Errors are negative and right answers positive. An error of a fifth is already strong.
_SCALE = [
    [0, "#D6453D"],
    [0.4, "rgba(214, 69, 61, 0.55)"],
    [0.5, "rgba(140, 144, 150, 0.08)"],
    [1, "rgba(61, 131, 208, 0.65)"],
]
MOST_NUMBERED, MOST_NAMED = 16, 46  # groups
HEIGHT = 430  # which fits the first screen


def confusion_plot(panel: Panel, score: Score) -> go.Figure:
    """The matrix, with recall as a bar beside each row. A group that was not tested has no row."""
    assert score.calls
    grouping = panel.study.grouping(panel.settings)
    present, samples = by_likeness(panel.study, grouping), plural(panel.data.sample_noun)
    is_tested = np.isin(present, score.calls.tested)
    tested, present = present[is_tested], np.append(present[is_tested], present[~is_tested])
    counts, count = score.calls.confusion[np.ix_(tested, present)], len(tested)
    sizes, names = counts.sum(axis=1), [literal(grouping.names[g]) for g in present]
    shares, places = counts / sizes[:, None], np.arange(count)
    numbered = len(present) <= MOST_NUMBERED
    cells = go.Heatmap(
        z=(shares * (2 * np.eye(*shares.shape) - 1)).round(3),
        zmin=-1,
        zmax=1,
        colorscale=_SCALE,
        showscale=False,
        xgap=2 * numbered,
        ygap=2 * numbered,
        hovertext=[
            [
                f"{counts[a, b]:,} of {sizes[a]:,} {names[a]}<br>are named {names[b]}"
                if counts[a, b]
                else ""
                for b in range(len(present))
            ]
            for a in places
        ],
        hoverinfo="text",
    )
    true, named = np.nonzero((shares >= 0.005) & numbered)
    numbers = go.Scatter(
        x=named,
        y=true,
        text=[str(round(100 * share)) for share in shares[true, named]],
        mode="text",
        textfont={"size": 12 if len(present) <= 10 else 10},
        hoverinfo="skip",
    )
    recall = go.Bar(
        x=shares.diagonal(),
        y=places,
        orientation="h",
        marker={"color": [group_colour(g) for g in tested]},
        text=[percent(share) if count <= 30 else "" for share in shares.diagonal()],
        textposition="outside",
        textfont={"size": 11},
        constraintext="none",
        cliponaxis=False,
        hovertext=[
            f"{name}: {n:,} unseen {samples}" for name, n in zip(names[:count], sizes, strict=True)
        ],
        hoverinfo="text",
        xaxis="x2",
    )
    down = group_axis(grouping.names, tested)
    ticks = down["ticktext"]
    down |= {"range": [count - 0.5, -0.5], "showgrid": False}
    across = group_axis(grouping.names, present) | {
        "range": [-0.5, len(present) - 0.5],
        "showgrid": False,
        "domain": [0, 0.78],
        "title": "Named as, in % of each row",
    }
    if numbered:
        across["ticktext"] = [clipped(grouping.names[g], 18) for g in present]
        across["tickangle"] = 0 if len(present) <= 3 else -40
    else:
        across |= {
            "showticklabels": False,
            "title": {"text": "Named as, in the same order", "standoff": 4},
        }
        down["tickfont"] = {"size": 10 if count <= 30 else 8}
    if count > MOST_NAMED:  # only the worst have their names, as far as those fit
        worst = np.argsort(shares.diagonal(), kind="stable")
        rows = np.column_stack([np.zeros(count), worst])
        kept = worst[uncrowded(rows, 1, count / MOST_NAMED)]
        down |= {"tickvals": kept, "ticktext": [ticks[row] for row in kept]}
    return figure(
        [cells, numbers, recall],
        f"What unseen {samples} are taken for (the confusion matrix); red is an error",
        min(HEIGHT, int(150 + count * np.clip(260 / count, 14, 60))),
        showlegend=False,
        xaxis=across,
        xaxis2={
            "domain": [0.8, 1],
            "range": [0, 1.6 if count <= 30 else 1],
            "showticklabels": False,
            "fixedrange": True,
        }
        | {"title": {"text": "Recall", "standoff": 4}},
        yaxis=down,
    )
