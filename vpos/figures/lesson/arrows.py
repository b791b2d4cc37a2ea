"""The loadings as arrows in three dimensions, losing one direction a step."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
from scipy.linalg import null_space

from vpos.core.arrays import Floats, Indices
from vpos.core.deflation import deflate
from vpos.data.naming import listed
from vpos.figures.film import Change, Film, scene
from vpos.figures.style import GREY, figure, group_colour
from vpos.methods.table import METHODS
from vpos.teaching.lesson import Example
from vpos.teaching.variable_names import sector_name

PLANE, PIVOT, SECTORS = 0, 1, 2  # indices of traces; each sector has one from SECTORS on
HEIGHT = 500  # ui/assets/shell.css has it too
EYE = {"x": 0.82, "y": 0.7, "z": 0.52}
GONE = 0.3  # of its first length


def arrow_film(example: Example, picks: Indices) -> Film:
    B, names = example.study.whole().covariance.spectrum(3).loadings, example.data.feature_names
    # Turned so that the first pick points up, and the first plane is a floor.
    B = B @ deflate(B, 3, picks.tolist()).directions[[1, 2, 0]].T
    deflation = deflate(B, len(picks), picks.tolist())
    lengths, reach = np.sqrt(deflation.norms(B)), 1.1 * float(np.abs(B).max())
    members = [np.flatnonzero(example.sectors == s) for s in np.unique(example.sectors)]

    def arrows(tips: Floats, pivot: int | None = None) -> Change:
        change: Change = {
            SECTORS + s: _spokes(tips[own]) | {"text": _tag(s, tips[own], reach)}
            for s, own in enumerate(members)
        }
        tip, name = (np.zeros((1, 3)), "") if pivot is None else (tips[[pivot]], names[pivot])
        return change | {PIVOT: _spokes(tip) | {"text": ["", name, ""]}}

    opening = arrows(B) | {PLANE: _plane(deflation.directions[0], 0)}
    text = "Each arrow is a variable's loading, and twins point the same way."
    captions, moves, tips = [text], [[opening]], B
    for t, (pick, direction) in enumerate(zip(picks, deflation.directions, strict=True)):
        plane = {PLANE: _plane(direction, 0.65 * reach)}
        captions += _captions(example, picks, lengths, t)
        moves.append([arrows(tips, pick) | plane])
        tips = tips - np.outer(tips @ direction, direction)
        moves.append([arrows(tips) | plane])

    quad = {"i": [0, 0], "j": [1, 2], "k": [2, 3], "hoverinfo": "skip"}
    traces = [
        go.Mesh3d(**opening[PLANE], **quad, color=GREY, opacity=0.3),
        _sheaf(opening[PIVOT], ["pivot"], METHODS["vpos"].look.colour, 16, "top center"),
    ]
    for s, own in enumerate(members):
        names_here, colour = example.names(own), group_colour(s)
        x, y, z = B[own].mean(axis=0)
        side = "right" if EYE["x"] * y > EYE["y"] * x else "left"
        where = "top center" if z > reach / 2 else f"middle {side}"
        traces.append(_sheaf(opening[SECTORS + s], names_here, colour, 6, where))
    axis = {"range": [-reach, reach], "visible": False, "showspikes": False}
    camera = {"eye": EYE, "center": {"x": 0, "y": 0, "z": 0.14}}
    space = {"xaxis": axis, "yaxis": axis, "zaxis": axis, "aspectmode": "cube", "camera": camera}
    margin = {"l": 0, "r": 0, "t": 30, "b": 0}
    title = "Three principal components. Drag to turn."
    drawn = figure(traces, title, HEIGHT, scene=space, showlegend=False, margin=margin)
    drawn.update_layout(title_font_size=20)
    return Film(captions, {"arrows": scene(drawn, moves)})


def _captions(example: Example, picks: Indices, lengths: Floats, t: int) -> tuple[str, str]:
    """For pick t: as it is chosen, and once its direction is gone."""
    pick, names = picks[t], example.data.feature_names
    longest = lengths[t, pick] >= lengths[t].max() * (1 - 1e-9)
    why = "is the longest, so it is picked" if longest else "is your choice of pivot"
    before = f"{names[pick].capitalize()} {why}. The plane is at right angles to it."
    if t == len(picks) - 1:
        covered = f"{example.covered(picks)} of {example.sectors.max() + 1} sectors"
        return (
            before,
            f"Nothing is left. {listed(example.names(picks), 3).capitalize()} cover {covered}.",
        )
    gone = (lengths[t + 1] < GONE * lengths[0]) & (lengths[t] >= GONE * lengths[0])
    lost = listed([names[j] for j in np.flatnonzero(gone) if j != pick], 6)
    outcome = f"Almost nothing is left of {lost}." if lost else "No other arrow vanishes."
    return before, f"All fall onto the plane. {outcome}"


def _spokes(tips: Floats) -> dict[str, Any]:
    """One line that returns to the origin after each tip."""
    path = np.zeros((2 * len(tips) + 1, 3))
    path[1::2] = tips
    return dict(zip("xyz", path.T.round(4).tolist(), strict=True))


def _tag(sector: int, tips: Floats, reach: float) -> list[str]:
    """The sector's name, at the tip of its longest arrow, unless that has all but gone."""
    lengths, texts = np.linalg.norm(tips, axis=1), [""] * (2 * len(tips) + 1)
    if lengths.max() > 0.2 * reach:
        texts[2 * int(lengths.argmax()) + 1] = f" {sector_name(sector)} "
    return texts


def _plane(normal: Floats, size: float) -> dict[str, Any]:
    basis = null_space(normal[None]).T if normal.any() else np.zeros((2, 3))
    corners = size * np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) @ basis
    return dict(zip("xyz", corners.T.round(4).tolist(), strict=True))


def _sheaf(
    start: dict[str, Any], names: list[str], colour: str, width: int, where: str
) -> go.Scatter3d:
    return go.Scatter3d(
        **start,
        mode="lines+markers+text",
        line={"color": colour, "width": width},
        marker={
            "size": [0, width + 5] * len(names) + [0],
            "color": colour,
            "opacity": 1,
            "line_width": 0,
        },
        textposition=where,
        textfont={"size": 26, "color": colour},
        hovertext=[text for name in names for text in ("", name)] + [""],
        hoverinfo="text",
    )
