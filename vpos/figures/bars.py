"""The animation's bars: one a feature, in named groups, each as tall as the signal it has left."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from vpos.core.arrays import Floats, Indices
from vpos.data.dataset import Dataset
from vpos.data.naming import counted, display_name, listed, plural
from vpos.evaluation.modules import ALONE
from vpos.figures.film import Series, scene
from vpos.figures.style import FAINT, GREY, figure, group_colour, hover_names, literal, short
from vpos.methods.table import METHODS
from vpos.teaching.portraits import NOWHERE, Homes, Portrait
from vpos.teaching.story import MOST_MEMBERS, MOST_NAMED, Story

HEIGHT = 380
SLOT = 10  # the width of a group, in the units of the axis
BARS, PICK_MARKS = 1, 3  # indices of traces
_GLYPHS = {"circle": "●", "triangle-down": "▼", "square": "■"}


@dataclass(frozen=True, eq=False)
class Cast:
    """How the shown features are named and coloured."""

    data: Dataset
    story: Story
    portraits: Mapping[int, Portrait]  # of the groups that are shown
    homes: Homes

    @property
    def by_home(self) -> bool:
        """Whether a colour stands for a group of samples, as it does on the other pages.

        It does not where that would leave many of the bars grey.
        """
        named = sum(own.home != NOWHERE for own in self.portraits.values())
        return self.story.n_folded > 0 and named > 2 / 3 * len(self.portraits)

    @property
    def colours(self) -> list[str]:
        colours = []
        for place, block in enumerate(self.story.blocks):
            if block.group == ALONE:
                codes = [self.homes.of([j]) if self.by_home else ALONE for j in block.columns]
            else:
                code = self.portraits[block.group].home if self.by_home else place
                codes = [code] * len(block.columns)
            colours += [group_colour(code) for code in codes]
        return colours

    def high_in(self, home: int, most: int = 60) -> str:
        return "" if home == NOWHERE else f"high in {short(self.homes.names[home], most)}"

    def leaders(self, group: int) -> list[str]:
        return [display_name(self.data, j) for j in self.portraits[group].leading]


def bar_scene(cast: Cast, ranked: Indices) -> go.Figure:
    """`ranked` is what no deflation picks. Features without a bar share one, as their tallest."""
    story = cast.story
    heights = story.lengths
    colours, hover = cast.colours, _hover(cast)
    if story.n_folded:
        heights = np.column_stack([heights, story.longest_folded])
        colours.append(GREY)
        hover.append(f"The tallest of the other {counted(story.n_folded, cast.data.noun)}")
    steps = [rounded(row, heights[0].max()) for row in heights]
    x, widths, ticks = _folded_axis(cast) if story.n_folded else _named_axis(cast)
    place = {j: i for i, j in enumerate(story.shown.tolist())}
    ours, theirs = [place[j] for j in story.picks], [place[j] for j in ranked]
    top, k = heights[0].max(), len(ours)

    bars = {"x": x.tolist(), "y": steps[0], "width": widths.tolist()}
    vpos, ranking = METHODS["vpos"].look, METHODS["pca"].look
    traces = [
        go.Bar(**bars, marker={"color": FAINT, "line_width": 0}, hoverinfo="skip"),
        go.Bar(
            **bars,
            marker={"color": colours, "line_width": 0},
            hovertext=hover,
            hovertemplate="%{hovertext}<br>signal left: %{y:.3g}<extra></extra>",
        ),
        go.Scatter(
            x=x[theirs].tolist(),
            y=[1.15 * top] * len(theirs),
            mode="markers",
            marker={"color": ranking.colour, "symbol": ranking.symbol, "size": 10 if k < 31 else 6},
            hovertext=[
                f"{name}<br>picked by the ranking" for name in hover_names(cast.data, ranked)
            ],
            hoverinfo="text",
        ),
        go.Scatter(
            x=x[ours].tolist(),
            y=heights[0, ours].tolist(),
            mode="markers+text" if k <= 30 else "markers",
            text=[" "] * k,
            textfont={"color": "white", "size": 11 if k <= 9 else 9},
            marker={"color": vpos.colour, "size": [0] * k, "opacity": 1, "line_width": 0},
            hovertext=[f"{hover[i]}<br>pick {t + 1}" for t, i in enumerate(ours)],
            hoverinfo="text",
            cliponaxis=False,
        ),
    ]
    marks: dict[str, list[Any]] = {
        "marker.size": [19 if k <= 9 else 15 if k <= 30 else 7] * k,
        "text": [str(t + 1) for t in range(k)],
    }
    drawn = figure(
        traces,
        "One pick drains its whole group",
        HEIGHT,
        margin={"l": 54, "r": 6, "t": 48, "b": 30},
        barmode="overlay",
        xaxis=small_axis(None, range=[-0.2, x[-1] + widths[-1]], **ticks),
        yaxis=small_axis("Signal left (residual loading norm)", range=[0, 1.21 * top]),
        showlegend=False,
        annotations=[key_above({"vpos": "VPOS's picks", "pca": "PCA ranking's (no deflation)"})],
    )
    return scene(
        drawn,
        [[{BARS: {"y": row}}] for row in steps],
        {PICK_MARKS: Series(marks, {"marker.size": 0, "text": " "})},
    )


def rounded(values: Floats, largest: float) -> list[Any]:
    """To about a thousandth of `largest`, which keeps a film small."""
    return (values.round(3 - int(np.floor(np.log10(largest) + 0.5))) + 0.0).tolist()


def small_axis(title: str | None, **rest: Any) -> dict[str, Any]:
    words = {"text": title, "standoff": 9, "font": {"size": 12}}
    return {"title": words, "fixedrange": True, **rest}


def key_above(titles: Mapping[str, str]) -> dict[str, Any]:
    """An annotation that names each method's mark. Plotly's own legend is too wide for a phone."""
    entries = (
        f'<span style="color:{METHODS[method].look.colour}">'
        f"{_GLYPHS[METHODS[method].look.symbol]}</span> {title}"
        for method, title in titles.items()
    )
    place = {"x": 0, "xref": "paper", "xanchor": "left", "y": 1, "yref": "paper"}
    text = {"text": "\u2003".join(entries), "font": {"size": 12}, "showarrow": False}
    return place | text | {"yanchor": "bottom", "xshift": -20}


def _hover(cast: Cast) -> list[str]:
    lines = []
    for block in cast.story.blocks:
        for j, name in zip(block.columns, hover_names(cast.data, block.columns), strict=True):
            if block.group == ALONE:
                parts = [name, cast.high_in(cast.homes.of([j]))]
            else:
                own = cast.portraits[block.group]
                group = literal(listed(cast.leaders(block.group), 3, own.size))
                parts = [name, f"Group: {group}", cast.high_in(own.home)]
            lines.append("<br>".join(filter(None, parts)))
    return lines


def _named_axis(cast: Cast) -> tuple[Floats, Floats, dict[str, Any]]:
    """Every bar has its name. Groups are joined, and gaps part them, so colour is not needed."""
    gaps = [
        0.5 if i == 0 or block.group == ALONE else 0.0
        for block in cast.story.blocks
        for i in range(len(block.columns))
    ]
    x = np.arange(len(gaps)) + np.cumsum(gaps)
    names = [short(display_name(cast.data, j), 23) for j in cast.story.shown]
    return x, np.full(len(x), 0.93), _ticks(x.tolist(), names)


def _folded_axis(cast: Cast) -> tuple[Floats, Floats, dict[str, Any]]:
    """Every block has its name, and so needs the same room, however few its bars."""
    story, noun = cast.story, cast.data.noun
    usual = max(2 * MOST_MEMBERS, MOST_NAMED // len(story.blocks)) if cast.portraits else 1
    widest = max(1.5, 6 / len(story.blocks))
    start, x, widths, centres, labels = 0.0, [], [], [], []
    for block in story.blocks:
        count = len(block.columns)
        slot = SLOT * float(np.clip(count / usual, 1, widest))
        x += (start + slot * (np.arange(count) + 0.5) / count).tolist()
        widths += [slot / count * (0.9 if len(story.shown) <= 120 else 1)] * count
        centres.append(start + slot / 2)
        labels.append(_label(cast, block.group, count))
        start += slot + 0.12 * SLOT
    centres.append(start + SLOT / 2)
    labels.append(
        f"Tallest of {story.n_folded:,}<br>other {noun if story.n_folded == 1 else plural(noun)}"
    )
    ticks = _ticks(centres, labels)
    return np.array([*x, centres[-1]]), np.array([*widths, SLOT / 3]), ticks


def _label(cast: Cast, group: int, count: int) -> str:
    if group == ALONE:
        where = "outside<br>these groups" if cast.portraits else "in no group"
        return f"{counted(count, cast.data.noun)} {where}"
    own, names = cast.portraits[group], cast.leaders(group)[:2]
    names = names[: 1 if len("".join(names)) > 18 else 2]
    more = f" +{own.size - len(names):,}" if own.size > len(names) else ""
    title = f"<b>{', '.join(short(name, 20) for name in names)}</b>{more}"
    return "<br>".join(filter(None, [title, cast.high_in(own.home, 16)]))


def _ticks(places: list[float], labels: list[str]) -> dict[str, Any]:
    return {
        "tickvals": places,
        "ticktext": labels,
        "tickfont": {"size": 11},
        "autotickangles": [0, -35, -90],
        "ticklabeloverflow": "allow",
    }
