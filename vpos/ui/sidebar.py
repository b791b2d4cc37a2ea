"""The data set and the sliders for k and d, which every page shares."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from vpos.data.naming import plural, size_of
from vpos.methods.table import METHODS
from vpos.reading.sources.builtin import BUILTIN
from vpos.reading.sources.file import File
from vpos.settings import TIME
from vpos.text.remarks import rank_reason
from vpos.text.steps import describe
from vpos.ui import state
from vpos.ui.text import plain
from vpos.ui.widgets import bound, take_uploads
from vpos.ui.workspace import Workspace

NOTCHES = (*range(1, 17), 18, 20, 25, 30, 35, 40, 50, 60, 75, 100, 125, 150, 200, 250, 300, 400)


def draw(on_panel_page: bool) -> None:
    with st.sidebar:
        st.markdown("### VPOS Explorer")
        with st.container(gap="xsmall"):
            _chooser()
        with st.container(gap="xsmall"):
            uses_d = METHODS[state.current().in_force.method].uses_d
            _sliders(state.current(), on_panel_page and not uses_d)
        _hold_out(state.current())
        take_uploads(
            "Or use your own table",
            "upload",
            _uploaded,
            accept_multiple_files=True,
            help="Text, Excel, Parquet, ARFF, NumPy, AnnData, GEO, GCT or 10x files. A sample "
            "sheet or a .cls file may come with it. It goes only to the computer that runs this "
            "dashboard, and no other visitor can see it.",
        )


def _uploaded(uploads: list[Any]) -> None:
    files = tuple(File(upload.name, upload.getvalue()) for upload in uploads)
    state.later("Reading your table…", lambda _: state.open_upload(files))


def _chooser() -> None:
    session = state.session()
    titles = {name: b.title + ("" if b.make else " (download)") for name, b in BUILTIN.items()}
    if state.OWN in session.workspaces:
        titles = {state.OWN: session.workspaces[state.OWN].title} | titles
    st.selectbox(
        "Data set",
        titles,
        format_func=titles.__getitem__,
        **bound(
            f"data_{titles.get(state.OWN)}",
            session.offered or session.active,
            lambda name: state.later("Opening the data…", lambda _: state.choose(name)),
        ),
    )
    workspace = state.current()
    data, name = workspace.data, session.offered
    if name:
        st.caption(plain(f"{BUILTIN[name].about} Until it is here, {workspace.title} stays open."))
        st.button(
            "Download from OpenML",
            type="primary",
            icon=":material/download:",
            on_click=state.later,
            args=("Asking OpenML…", lambda progress: state.open_named(name, progress)),
        )
    else:
        about = BUILTIN[data.name].about if data.name in BUILTIN else ""
        steps = ", ".join(describe(workspace.study.steps, data.noun))
        if gone := workspace.study.whole().learnt.n_mostly_missing:
            steps += f"; {gone:,} left out, as mostly missing"
        st.caption(plain(f"{about} {size_of(data)}; {steps}.".strip()))


def _sliders(workspace: Workspace, without_d: bool) -> None:
    def toggled(auto: bool) -> None:
        workspace.auto = auto
        workspace.set_ranks(workspace.size)

    def sized(k: int) -> None:
        """A d that a large panel for groups has pushed up comes down with it."""
        workspace.set_ranks(k, k if without_d and workspace.d == workspace.k else None)

    if workspace.auto:
        with st.spinner("Choosing d…"):
            workspace.choose_d()
    rank, prepared = workspace.rank, workspace.study.whole()
    k, most = (workspace.panel_size, workspace.largest_panel) if without_d else (workspace.k, rank)
    if most > 1:
        label = f"{workspace.data.noun.capitalize()}s to pick (k)"
        _number(label, "k", k, most, sized)
    if rank > 1:
        _number(
            "Principal components (d)",
            "d",
            workspace.d,
            max(rank, workspace.d),
            lambda d: workspace.set_ranks(min(workspace.k, d), d),
            disabled=workspace.auto or without_d,
            about="The data's main patterns, which VPOS sets out to cover. Each pick uses up one, "
            "so d is at least k. A d far above k lets noise in.",
        )
        st.toggle(
            "Choose d for me",
            help="Tries several values on three quarters of the samples, and keeps the one whose "
            "picks best rebuild the other quarter.",
            disabled=without_d,
            **bound("auto", workspace.auto, toggled),
        )
    kept = (
        prepared.covariance.spectrum(workspace.d).values.sum() / prepared.covariance.variances.sum()
    )
    line = f"d = {workspace.d} keeps {kept:.1%} of the variance."
    if without_d:
        line = "Telling groups apart needs no d."
    elif rank < min(workspace.study.depth, len(prepared.kept)) or rank == 1:
        line += f" k stops at {rank}: {rank_reason(prepared, rank)}."
    st.caption(line)


def _hold_out(workspace: Workspace) -> None:
    """A built-in set is scored as in the paper."""
    if workspace.data.name in BUILTIN:
        return
    samples = plural(workspace.data.sample_noun)
    titles = {"": f"Single {samples}", TIME: "Periods of time (rows in order)"}
    choices = [title or "" for title in workspace.hold_outs]
    st.selectbox(
        "Hold out, for every score",
        choices,
        format_func=lambda title: titles.get(title, f"Whole “{title}” at a time"),
        help=f"The {samples} of one patient, donor or animal resemble each other. A score holds "
        "for the next one only if each fold holds out all of them together (grouped "
        "cross-validation).",
        **bound(
            f"hold_out_{hash(tuple(choices))}",
            workspace.in_force.hold_out or "",
            lambda title: workspace.change(replace(workspace.settings, hold_out=title or None)),
        ),
    )


def notches(value: int, most: int) -> list[int]:
    """Where a slider stops: at every small number, at round large ones, and at `value`.

    >>> notches(23, 64)[13:]
    [14, 15, 16, 18, 20, 23, 25, 30, 35, 40, 50, 60, 64]
    """
    usual = range(1, most) if most <= len(NOTCHES) else (n for n in NOTCHES if n < most)
    return sorted({*usual, value, most})


def _number(
    label: str,
    key: str,
    value: int,
    most: int,
    changed: Callable[[int], object],
    disabled: bool = False,
    about: str | None = None,
) -> None:
    """A box to type in and a slider, for one value. `changed` brings it into range."""
    with st.container(key=f"number_{key}", gap=None):
        st.number_input(label, step=1, help=about, disabled=disabled, **bound(key, value, changed))
        st.select_slider(
            label,
            notches(value, most),
            label_visibility="collapsed",
            disabled=disabled,
            **bound(f"{key}_slider", value, changed),
        )
