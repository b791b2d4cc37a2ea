"""How the file was read, and the controls that overrule it."""

from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from vpos.data.dataset import Dataset, Reading
from vpos.data.naming import size_of
from vpos.errors import DataError
from vpos.export.tables import value_table
from vpos.reading.sources.builtin import BUILTIN
from vpos.reading.sources.encodings import TITLES
from vpos.reading.sources.file import File
from vpos.reading.sources.named import is_named
from vpos.ui import state
from vpos.ui.text import plain
from vpos.ui.widgets import bound, take_uploads
from vpos.ui.workspace import Workspace

PREVIEW = (100, 40)
ASIDE = ("Left out", "Not data", "Dropped", "Only ")  # how such notes start


def headline(workspace: Workspace) -> None:
    st.header(plain(f"{workspace.title}: {size_of(workspace.data)}"), anchor=False)


def notes(data: Dataset) -> None:
    for note in data.notes:
        if note.startswith("Warning: ") and note not in data.choices.doubts:
            st.warning(plain(note), icon=":material/warning:")
    lines = [note for note in data.notes if not note.startswith("Warning: ")]
    lines = lines or [BUILTIN[data.name].about, "To read a file of your own, use the sidebar."]
    if data.tool:
        st.badge(plain(f"Recognised: {data.tool}"), icon=":material/check:", color="green")
    st.markdown("\n".join(f"- {plain(line)}" for line in lines if not line.startswith(ASIDE)))


def set_aside(data: Dataset) -> None:
    if lines := [f"- {plain(note)}" for note in data.notes if note.startswith(ASIDE)]:
        st.markdown("\n".join(["**Set aside**", *lines]))


def preview(data: Dataset) -> None:
    rows, columns = np.minimum(PREVIEW, data.X.shape)
    table = value_table(data, np.arange(columns), slice(rows))
    height: Any = 250 if rows > 6 else "content"
    table = table.set_index(table.columns[0])
    # Left to itself, a column with many gaps is made too narrow, and loses its first digits.
    gaps = table.loc[:, table.isna().any()].fillna(0)
    widths = {
        name: st.column_config.Column(width=24 + 8 * max(len(name), *map(_digits, values)))
        for name, values in gaps.items()
    }
    longest = max(len(name) for name in (table.index.name, *table.index))
    widths["_index"] = st.column_config.Column(width=min(240, 24 + 7 * longest))
    st.dataframe(table, height=height, row_height=30, column_config=widths, placeholder="")
    st.caption(f"The first {rows} {data.sample_noun}s and {columns} {data.noun}s, as read.")


def _digits(value: float) -> int:
    return len(f"{value:.4f}".rstrip("0").rstrip("."))


def overrule(workspace: Workspace) -> None:
    if is_named(workspace.source):
        return
    data, reading, choices = workspace.data, workspace.data.reading, workspace.data.choices
    other: Any = "columns" if reading.features_in == "rows" else "rows"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if choices.flippable:
            st.button(
                f"Flip: take {other} as the {data.noun}s",
                icon=":material/swap_horiz:",
                on_click=_reread,
                args=(workspace, _afresh(reading, features_in=other), None),
            )
        if len(choices.sheets) > 1:
            changed = lambda sheet: _reread(workspace, Reading(sheet=sheet), None)  # noqa: E731
            st.selectbox(
                "Sheet or matrix",
                choices.sheets,
                width=220,
                **bound("sheet", reading.sheet, changed),
            )
        if len(choices.measures) > 1:
            st.selectbox(
                "Measure",
                choices.measures,
                width=240,
                help="The file holds several kinds of value. One is used at a time.",
                **bound("measure", reading.measure, lambda name: _remeasure(workspace, name)),
            )
        if choices.labels:
            st.selectbox(
                "Labels",
                ("", *choices.labels),
                format_func=lambda name: name or "None",
                width=240,
                help="Labels colour the plots and test the picks. They steer the picks only where "
                "the goal is to tell groups apart.",
                **bound("label", reading.label, lambda name: _change(workspace, label=name)),
            )
        if reading.decimal:
            st.segmented_control(
                "Decimal mark",
                (".", ","),
                format_func={".": "Point", ",": "Comma"}.__getitem__,
                required=True,
                **bound("decimal", reading.decimal, lambda mark: _change(workspace, decimal=mark)),
            )
        if choices.encodings:
            _encoding(workspace)
        if choices.data_columns:
            with st.popover("Which columns are data", key=f"columns_{id(data)}"):
                _columns(workspace)
        with st.popover("Add a sample sheet", key=f"sheet_{id(data)}"):
            take_uploads(
                "A table with a column of sample names and columns of labels, or a .cls file",
                "sample_sheet",
                lambda upload: _reread(
                    workspace, replace(reading, label=None), File(upload.name, upload.getvalue())
                ),
            )
        if reading.plain or data.tool:
            st.button(
                "Recognise the tool again" if reading.plain else "Read as a plain table",
                type="tertiary",
                help="A plain table's layout is guessed. Use that if the tool is mistaken.",
                on_click=_reread,
                args=(workspace, _afresh(reading, plain=not reading.plain, measure=None), None),
            )
        if reading.fix:
            undone = _afresh(reading, fix=False, measure=None)
            st.button(
                "Undo the fix", type="tertiary", on_click=_reread, args=(workspace, undone, None)
            )


def _afresh(reading: Reading, **fields: Any) -> Reading:
    """Without what was decided about the rows and columns, which are about to change."""
    anew = replace(
        reading, features_in=None, label=None, batch=None, unit=None, keep=(), drop=(), leave_out=()
    )
    return replace(anew, **fields)


def _remeasure(workspace: Workspace, measure: str) -> None:
    """What was chosen for the samples stays, if the other measure has the same ones."""
    reading, sheet = workspace.data.reading, workspace.sample_sheet

    def again(_: object) -> None:
        try:
            same = replace(reading, measure=measure, keep=(), drop=())
            state.adopt(state.read_again(workspace, same, sheet))
        except DataError:
            state.adopt(state.read_again(workspace, _afresh(reading, measure=measure), sheet))

    state.later("Reading the file again…", again)


def _encoding(workspace: Workspace) -> None:
    reading, offered = workspace.data.reading, workspace.data.choices.encodings

    def changed(name: str) -> None:
        same_way = _afresh(reading, features_in=reading.features_in, encoding=name)
        _reread(workspace, same_way, workspace.sample_sheet)

    st.selectbox(
        "Encoding",
        offered,
        format_func=lambda name: TITLES.get(name, name),
        width=240,
        help="If names look garbled, choose the language of the computer that saved the file.",
        **bound("encoding", offered[0], changed),
    )


def _columns(workspace: Workspace) -> None:
    reading, choices = workspace.data.reading, workspace.data.choices
    aside = [name for name in choices.other_columns if name != reading.label]

    def changed(wanted: list[str]) -> None:
        kept = [name for name in (*reading.keep, *aside) if name not in wanted]
        dropped = [name for name in wanted if name not in aside or name in reading.drop]
        _change(workspace, keep=tuple(dict.fromkeys(kept)), drop=tuple(dropped))

    st.multiselect(
        "Columns of numbers that are not data",
        [*aside, *choices.data_columns],
        placeholder="Type a column's name",
        select_all=False,
        width=420,
        **bound("not_data", aside, changed),
    )


def _change(workspace: Workspace, **fields: Any) -> None:
    _reread(workspace, replace(workspace.data.reading, **fields), workspace.sample_sheet)


def _reread(workspace: Workspace, reading: Reading, sample_sheet: File | None) -> None:
    state.later(
        "Reading the file again…",
        lambda _: state.adopt(state.read_again(workspace, reading, sample_sheet)),
    )


def openml() -> None:
    with st.expander("Fetch any data set from OpenML"), st.form("openml", border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input("OpenML id or name", key="openml_name", placeholder="554, or iris")

            def fetch(progress: Any) -> None:
                state.open_named(st.session_state["openml_name"], progress)

            st.form_submit_button("Fetch", on_click=state.later, args=("Asking OpenML…", fetch))
        st.caption("Nothing is requested until you press Fetch. Downloads are kept on disk.")
