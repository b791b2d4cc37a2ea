"""The animation. Its first picture waits neither for PFA nor for the cross-validation."""

from dataclasses import replace

import streamlit as st

from vpos.core.arrays import Floats, Indices
from vpos.data.naming import counted, display_name, listed
from vpos.evaluation.coverage import Coverage, coverage
from vpos.evaluation.selection import select, select_from
from vpos.figures.deflation import coverage_scene, deflation_film
from vpos.figures.film import Film
from vpos.figures.pixels import pixel_film
from vpos.study.study import is_cached
from vpos.teaching.pixels import tell_in_pixels
from vpos.ui.chart import chart
from vpos.ui.player import player, standalone
from vpos.ui.text import plain
from vpos.ui.widgets import download
from vpos.ui.workspace import Workspace

RIVALS = ("vpos", "pca", "pfa")


def picks_of(workspace: Workspace, method: str) -> Indices:
    return select(workspace.study, workspace.plain(method)).picks


def cover(workspace: Workspace, method: str) -> Coverage:
    return coverage(workspace.study.whole(), workspace.modules, picks_of(workspace, method))


def name_the_picks(workspace: Workspace) -> None:
    data, picks = workspace.data, picks_of(workspace, "vpos")
    names = [display_name(data, j) for j in picks[:12]]
    most = max(1, sum(len(", ".join(names[: i + 1])) <= 115 for i in range(len(names))))
    st.markdown(f"VPOS picks **{plain(listed(names, most, len(picks)))}**.")


def show(workspace: Workspace) -> tuple[Film, dict[str, Coverage]]:
    """Returns the film, and the methods' coverage. That has PFA only once it has run."""
    with st.spinner("Finding the groups of correlated features…", show_time=True):
        covers = {method: cover(workspace, method) for method in RIVALS[:2]}
        film = _film(workspace, covers)
    stage = player(film, "film")
    if film.scenes:
        left, right = stage.columns([5, 2], gap="small")
        side = right.container(gap=None)
        with left:
            chart(film.scenes["deflation"], "deflation", alt=film.captions[0])
        with side:
            chart(film.scenes["loadings"], "loadings")
    if has_pfa(workspace):
        covers["pfa"] = cover(workspace, "pfa")
    if film.scenes:
        curves = coverage_scene(_curves(covers), workspace.data.sample_noun)
        film = replace(film, scenes=film.scenes | {"coverage": curves})
        with side:
            chart(curves, "coverage")
    return film, covers


def take_away(workspace: Workspace, film: Film) -> None:
    data, total = workspace.data, len(workspace.study.whole().kept)
    title = f"VPOS picks {len(film.captions) - 1} of {counted(total, data.noun)}"
    remark = f"{workspace.title}, with d = {workspace.d}. Step with the arrow keys."
    download(
        "Download the animation",
        lambda: standalone(film, title, remark),
        "vpos_animation.html",
        help="One HTML file that plays in any browser, offline. For slides.",
    )


def has_pfa(workspace: Workspace) -> bool:
    return is_cached(select_from, workspace.study.all, workspace.plain("pfa"))


def _curves(covers: dict[str, Coverage]) -> dict[str, Floats]:
    return {method: found.curve for method, found in covers.items()}


def _film(workspace: Workspace, covers: dict[str, Coverage]) -> Film:
    study, data = workspace.study, workspace.data
    picks = {method: found.picks for method, found in covers.items()}
    if data.image_shape:
        return pixel_film(data, tell_in_pixels(study, picks, workspace.d), _curves(covers))
    return deflation_film(data, study, picks["vpos"], picks["pca"], workspace.d)
