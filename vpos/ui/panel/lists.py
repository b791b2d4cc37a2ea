"""Pins, bans and candidates from a list, a family or a prefix."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from vpos.data.lists import FAMILIES, Matches, match_list, match_pattern, match_prefix
from vpos.data.naming import counted, display_name, listed
from vpos.reading.name_list import text_of
from vpos.reading.sources.file import File
from vpos.ui import state
from vpos.ui.panel.actions import act
from vpos.ui.text import plain
from vpos.ui.widgets import take_uploads
from vpos.ui.workspace import Workspace


def draw(workspace: Workspace) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        _from_list(workspace)
    with right:
        _sweeps(workspace)
        _so_far(workspace)


def name_box(workspace: Workspace, key: str, label: str) -> Callable[..., Matches]:
    """A box to paste or upload names into. The result matches whatever it holds when called."""
    box = f"{key}_{id(workspace.data.X)}"

    def uploaded(upload: Any) -> None:
        file = File(upload.name, upload.getvalue())
        state.later("Reading the list…", lambda _: st.session_state.update({box: text_of(file)}))

    examples = ", ".join(workspace.data.feature_names[:3])
    st.text_area(label, key=box, placeholder=f"{examples}, …", persist_state="session")
    take_uploads("Or upload the list", f"{key}_file", uploaded, label_visibility="collapsed")
    return lambda copies=False: match_list(workspace.data, st.session_state[box], copies=copies)


def report(matches: Matches) -> None:
    for note in matches.notes:
        st.caption(plain(note))
    if matches.unknown:
        names = [
            f"{name} (did you mean {' or '.join(near)}?)" if near else name
            for name, near in matches.unknown.items()
        ]
        text = f"{counted(len(names), 'name')} not in this data: {listed(names, 300)}."
        st.warning(plain(text), icon=":material/help:")


def _from_list(workspace: Workspace) -> None:
    matched = name_box(workspace, "list", "Names, symbols or ids, separated in any way")

    def use(action: str) -> None:
        columns = matched(copies=action == "Ban").columns
        if columns and action == "Only":
            workspace.change(workspace.settings.restrict(columns))
        elif columns:
            act(workspace, action, columns)
        workspace.page_state["list_used"] = action

    with st.container(horizontal=True):
        st.button("Pin these", on_click=use, args=("Pin",))
        st.button("Ban these", on_click=use, args=("Ban",))
        st.button("Choose only from these", on_click=use, args=("Only",))
    matches = matched()
    if workspace.page_state.pop("list_used", None):
        st.markdown(f"The list named {counted(len(matches.columns), workspace.data.noun)}.")
    report(matches)


def _sweeps(workspace: Workspace) -> None:
    data = workspace.data

    def ban_prefix() -> None:
        prefix = st.session_state["prefix"].strip()
        if columns := match_prefix(data, prefix) if prefix else ():
            act(workspace, "Ban", columns, bulk=True)
        else:
            state.session().notices.messages.append(
                f"No name starts with “{prefix}”. Nothing was banned."
            )

    if data.genes:
        with st.container(horizontal=True):
            for family, pattern in FAMILIES.items():
                columns = match_pattern(data, pattern)
                st.button(
                    f"Ban {family} genes ({len(columns):,})",
                    disabled=not columns,
                    on_click=act,
                    args=(workspace, "Ban", columns, True),
                )
    with (
        st.form("ban_prefix", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            "Names that start with", key="prefix", placeholder="HLA-" if data.genes else ""
        )
        st.form_submit_button("Ban this prefix", on_click=ban_prefix)


def _so_far(workspace: Workspace) -> None:
    settings = workspace.settings
    lists: list[tuple[str, Sequence[int], Any]] = [
        ("Pinned", settings.include, settings.clear(settings.include)),
        ("Banned", settings.exclude, settings.clear(settings.exclude)),
        ("The only candidates", settings.only or (), settings.restrict(None)),
    ]
    for title, columns, without in lists:
        if columns:
            names = [display_name(workspace.data, j) for j in columns[:40]]
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(
                    f"**{title}:** {plain(listed(names, 40, len(columns)))}", width="stretch"
                )
                st.button("Clear", key=f"clear_{title}", on_click=workspace.change, args=(without,))
