"""The search, undo and reset, and the offer that a search or a lasso leads to."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from vpos.data.lists import match_list, search
from vpos.data.naming import counted, description, display_name, listed
from vpos.ui.panel.actions import act, open_card
from vpos.ui.text import plain
from vpos.ui.workspace import Workspace

MOST_OFFERED = 10


def draw(workspace: Workspace) -> None:
    settings, fresh = workspace.settings, workspace.settings.reset()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        _search_box(workspace)
        st.button("Undo", on_click=workspace.undo, disabled=not workspace.earlier)
        st.button(
            "Reset",
            help="Clears the pins, bans and limits.",
            on_click=workspace.change,
            args=(fresh,),
            disabled=settings.sized(1, None) == fresh.sized(1, None),
        )


def choose(workspace: Workspace, columns: Sequence[int], sweep: bool = False) -> None:
    """One feature opens its card. Several are offered for a pin or a ban together."""
    workspace.page_state.update(searched="", chosen=None)
    if len(columns) == 1:
        open_card(workspace, columns[0])
    elif columns:
        workspace.page_state["chosen"] = columns, sweep


def offers(workspace: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if chosen := workspace.page_state.get("chosen"):
            _together(workspace, *chosen)
        elif text := workspace.page_state.get("searched"):
            _nearest(workspace, text)


def _search_box(workspace: Workspace) -> None:
    data = workspace.data

    def submitted() -> None:
        text = st.session_state["search"].strip()
        matches = match_list(data, text)
        choose(workspace, () if matches.unknown else matches.columns)
        if matches.unknown or not matches.columns:
            workspace.page_state["searched"] = text

    row: dict[str, Any] = {"horizontal": True, "wrap": False, "gap": "xxsmall"}
    with st.form("find", clear_on_submit=True, border=False), st.container(**row):
        st.text_input(
            f"Search for a {data.noun}",
            key="search",
            placeholder=f"Any {data.noun}",
            label_visibility="collapsed",
            autocomplete="off",
        )
        st.form_submit_button("Find", on_click=submitted)


def _together(workspace: Workspace, columns: Sequence[int], sweep: bool) -> None:
    def taken(action: str) -> None:
        choose(workspace, ())
        act(workspace, action, columns, bulk=sweep)

    names = listed([display_name(workspace.data, j) for j in columns[:4]], 4, len(columns))
    st.markdown(f"**{counted(len(columns), workspace.data.noun)}:** {plain(names)}")
    for action in ("Pin", "Ban", "Clear"):
        st.button(f"{action} them", on_click=taken, args=(action,))
    st.button("Cancel", type="tertiary", on_click=choose, args=(workspace, ()))


def _nearest(workspace: Workspace, text: str) -> None:
    data, columns = workspace.data, search(workspace.data, text)
    if columns:
        st.markdown(f"Which ({len(columns):,} match)?" if len(columns) > MOST_OFFERED else "Which?")
    else:
        st.markdown(f"No {data.noun} is called or described like “{plain(text)}”.")
    for j in columns[:MOST_OFFERED]:
        name, about = plain(display_name(data, j)), plain(description(data, j))
        st.button(
            name, key=f"offer_{j}", help=about or None, on_click=choose, args=(workspace, [j])
        )
    st.button("Cancel", type="tertiary", on_click=choose, args=(workspace, ()))
