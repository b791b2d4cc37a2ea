"""Pinning, banning, adding and clearing, with a word on whatever did not go simply."""

from collections.abc import Sequence

import streamlit as st

from vpos.data.naming import counted, display_name, listed
from vpos.panel.panel import Panel
from vpos.ui import state
from vpos.ui.text import plain
from vpos.ui.workspace import Workspace

MOST_PINS = 500


def open_card(workspace: Workspace, column: int | None) -> None:
    workspace.page_state["card"] = column


def add(workspace: Workspace, panel: Panel, column: int) -> None:
    """One more, and the rest as they are. The newcomer is pinned, so it outlasts that."""
    picks = [*panel.picks.tolist(), column]
    workspace.change(workspace.settings.pin([column]).fix(picks), k=len(picks))
    name = plain(display_name(workspace.data, column))
    st.toast(
        f"Added and pinned {name}. The panel now has {counted(len(picks), workspace.data.noun)}."
    )


def act(workspace: Workspace, action: str, columns: Sequence[int], bulk: bool = False) -> None:
    """A `bulk` ban, by lasso or by prefix, is a sweep and spares the pins."""
    settings, data, tell = (
        workspace.settings,
        workspace.data,
        state.session().notices.messages.append,
    )

    def among(others: Sequence[int]) -> str:
        both = set(columns) & set(others)
        return listed([display_name(data, j) for j in columns if j in both], 8)

    if action == "Clear":
        workspace.change(settings.clear(columns))
    elif action == "Pin":
        if (count := len({*settings.include, *columns})) > MOST_PINS:
            return tell(
                f"That would pin {counted(count, data.noun)}, and a panel holds at most "
                f"{MOST_PINS}. To choose among them, make them the only candidates under "
                "Lists and limits."
            )
        if names := among(settings.exclude):
            tell(f"Banned before, and now pinned instead: {names}. Undo takes that back.")
        workspace.change(settings.pin(columns))
    elif bulk:
        if names := among(settings.include):
            tell(f"Not banned, because pinned: {names}. Ban one by itself to overrule its pin.")
        workspace.change(settings.ban(set(columns) - set(settings.include)))
    else:
        if names := among(settings.include):
            tell(f"Pinned before, and now banned instead: {names}. Undo takes that back.")
        workspace.change(settings.ban(columns))
