"""The animation: bars that collapse, arrows that lose a direction, and coverage that rises."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from vpos.core.arrays import Floats, Indices
from vpos.data.dataset import Dataset
from vpos.data.naming import display_name, listed
from vpos.evaluation.modules import ALONE, find_modules
from vpos.figures.bars import Cast, bar_scene, key_above, rounded, small_axis
from vpos.figures.film import Change, Film, Series, scene
from vpos.figures.style import figure, hover_names, short
from vpos.methods.table import METHODS
from vpos.study.study import Study
from vpos.teaching.portraits import NOWHERE, homes, portrait
from vpos.teaching.story import tell

MOST_ARROWS = 48
PICK_ARROW, PICK_NAME, SHEAVES = 0, 1, 2  # indices of traces; a sheaf for each colour of arrows


def deflation_film(data: Dataset, study: Study, picks: Indices, ranked: Indices, d: int) -> Film:
    """`ranked` is what no deflation picks. `coverage_scene` is the film's third scene."""
    groups = find_modules(study, None if data.groups is None else tuple(data.groups.tolist()))
    prepared, where, noun = study.whole(), homes(study), data.noun
    story = tell(prepared, groups, picks, d, ranked)
    shown = [block.group for block in story.blocks if block.group != ALONE]
    cast = Cast(data, story, {g: portrait(prepared, groups, g, where) for g in shown}, where)
    opening = (
        f"Each bar is a {noun}, and correlated {noun}s stand together. VPOS takes the tallest, "
        "removes its signal from all the others, and repeats."
    )
    captions = [opening, *(_caption(cast, t) for t in range(len(cast.story.picks)))]
    return Film(captions, {"deflation": bar_scene(cast, ranked), "loadings": _arrow_scene(cast)})


def coverage_scene(curves: Mapping[str, Floats], noun: str, height: int = 200) -> go.Figure:
    """`curves` is the variance covered, by method. `noun` names a sample."""
    traces, series = [], {}
    for method, curve in curves.items():
        traces += _curve_traces(method, curve)
        points = {"x": list(range(len(curve))), "y": curve.round(4).tolist()}
        series[len(traces) - 1] = Series(points)
    k = max(len(curve) for curve in curves.values()) - 1
    top = max(curve[-1] for curve in curves.values())
    drawn = figure(
        traces,
        f"Coverage grows, in the fitted {noun}s",
        height,
        margin={"l": 58, "r": 10, "t": 50, "b": 34},
        xaxis=small_axis("Picks", range=[0, k], dtick=1 if k <= 8 else None),
        yaxis=small_axis("Variance covered", range=[0, 1.1 * top], tickformat=".0%", nticks=4),
        showlegend=False,
        annotations=[key_above({method: METHODS[method].title for method in curves})],
    )
    return scene(drawn, series=series)


def _caption(cast: Cast, t: int) -> str:
    data, story = cast.data, cast.story
    text = f"Pick {t + 1}: {display_name(data, story.picks[t])}"
    if story.n_folded and (home := cast.homes.of(story.picks[[t]])) != NOWHERE:
        text += f", highest in {cast.homes.names[home]}"
    if t == 0 and story.first_is_tie:
        text += ", the first in the table of several that tie"
    followers = story.accounted[t]
    if not len(followers):
        return f"{text}. It mostly stands alone, and adds little about any other {data.noun}."
    names = [display_name(data, j) for j in followers[:4]]
    return f"{text}. It also accounts for a quarter or more of {listed(names, 4, len(followers))}."


def _arrow_scene(cast: Cast) -> go.Figure:
    story = cast.story
    place = {j: x for x, j in enumerate(story.shown.tolist())}
    picked = np.array([place[j] for j in story.picks])
    colours, names = np.array(cast.colours), np.array(hover_names(cast.data, story.shown))
    arrows = _sample(len(story.shown), picked)
    sheaves = [arrows[colours[arrows] == colour] for colour in dict.fromkeys(colours[arrows])]
    longest = float(story.lengths[0].max())

    def spokes(tips: Floats) -> list[Any]:
        return [value for tip in rounded(tips, longest) for value in (0, tip)] + [0]

    def aim(t: int) -> Change:
        """The arrows just before pick t goes, turned so that it lies along the x axis."""
        along, across = story.along[t], story.side * story.lengths[t + 1]
        name = short(display_name(cast.data, story.picks[t]), 18)
        tip = rounded(along[picked[[t]]], longest)
        change: Change = {PICK_ARROW: {"x": [0, *tip]}, PICK_NAME: {"text": [f"{name} ▶"]}}
        for i, sheaf in enumerate(sheaves, SHEAVES):
            change[i] = {"x": spokes(along[sheaf]), "y": spokes(across[sheaf])}
        return change

    collapse: Change = {PICK_ARROW: {"x": [0, 0]}}
    for i, sheaf in enumerate(sheaves, SHEAVES):
        collapse[i] = {"x": [0] * (2 * len(sheaf) + 1)}

    opening = aim(0)
    corner = {"x": [1.08 * longest], "y": [longest], "textposition": "top left"}
    traces = [
        _pick_arrow(opening[PICK_ARROW]),
        go.Scatter(
            **opening[PICK_NAME], **corner, mode="text", hoverinfo="skip", cliponaxis=False
        ).update(textfont={"color": METHODS["vpos"].look.colour, "weight": 600}),
    ]
    for i, sheaf in enumerate(sheaves, SHEAVES):
        traces.append(_sheaf(opening[i], names[sheaf], colours[sheaf[0]]))
    bare = {"showticklabels": False, "showgrid": False, "range": [-1.08 * longest, 1.08 * longest]}
    drawn = figure(
        traces,
        "Loadings lose the picked direction",
        180,
        margin={"l": 24, "r": 10, "t": 42, "b": 22},
        xaxis=small_axis("along the pick", **bare),
        yaxis=small_axis("at right angles", **bare),
        showlegend=False,
    )
    return scene(drawn, [[opening]] + [[aim(t), collapse] for t in range(len(picked))])


def _sample(shown: int, picked: Indices) -> Indices:
    """An even sample of the shown features, with the first few picks."""
    count = min(shown, MOST_ARROWS if len(picked) <= 100 else MOST_ARROWS // 3)
    return np.union1d(np.linspace(0, shown - 1, count).round().astype(int), picked[:8])


def _pick_arrow(start: dict[str, Any]) -> go.Scatter:
    colour = METHODS["vpos"].look.colour
    return go.Scatter(
        **start,
        y=[0, 0],
        mode="lines+markers",
        line={"color": colour, "width": 4, "simplify": False},
        marker={"symbol": "triangle-right", "size": [0, 14], "color": colour, "opacity": 1},
        hoverinfo="skip",
        cliponaxis=False,
        zorder=1,
    )


def _sheaf(start: dict[str, Any], names: Any, colour: str) -> go.Scatter:
    """Arrows of one colour, as a line that returns to the origin after each tip."""
    return go.Scatter(
        **start,
        mode="lines+markers",
        line={"color": colour, "width": 1.2, "simplify": False},
        marker={"size": [0, 6] * len(names) + [0], "color": colour, "line_width": 0, "opacity": 1},
        hovertext=[text for name in names for text in ("", name)] + [""],
        hoverinfo="text",
    )


def _curve_traces(method: str, curve: Floats) -> list[go.Scatter]:
    """The whole curve, dotted and with a mark at its end; and the part that has been played."""
    look, title = METHODS[method].look, METHODS[method].title
    whole = go.Scatter(
        y=curve.round(4).tolist(),
        mode="lines+markers",
        line={"color": look.colour, "width": 1, "dash": "dot"},
        marker={"symbol": look.symbol, "size": [0] * (len(curve) - 1) + [8], "opacity": 1},
        hovertemplate=f"{title}<br>%{{x}} picks cover %{{y:.1%}}<extra></extra>",
        cliponaxis=False,
    )
    so_far = go.Scatter(
        x=[0] * len(curve),
        y=[0] * len(curve),
        mode="lines+markers",
        line={"color": look.colour, "width": 2.5, "simplify": False},
        marker={"symbol": look.symbol, "size": 7, "maxdisplayed": 11},
        hoverinfo="skip",
        cliponaxis=False,
    )
    return [whole, so_far]
