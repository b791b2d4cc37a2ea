"""The warning that a table may be misread. It stays above every result until it is answered."""

from dataclasses import replace

import streamlit as st

from vpos.ui import state
from vpos.ui.text import plain
from vpos.ui.workspace import Workspace


def banner(workspace: Workspace, dismissible: bool = True) -> None:
    data = workspace.data
    doubts, accepted = data.choices.doubts, st.session_state.setdefault("accepted_doubts", set())
    if not doubts or (dismissible and (data.name, doubts) in accepted):
        return
    lines = "\n".join(f"- {plain(_sentence(doubt))}" for doubt in doubts)
    title = "**This table may be misread, and then so is every result.**"
    st.warning(f"{title}\n{lines}", icon=":material/warning:")
    with st.container(horizontal=True):
        st.button("Fix it", type="primary", on_click=_fix, args=(workspace,))
        if dismissible:
            st.button("It is right as it is", on_click=accepted.add, args=((data.name, doubts),))


def _sentence(warning: str) -> str:
    text = warning.removeprefix("Warning: ")
    return text[0].upper() + text[1:]


def _fix(workspace: Workspace) -> None:
    """The samples will be others, so whatever was chosen for the old ones goes."""
    anew = {"features_in": None, "label": None, "batch": None, "unit": None, "leave_out": ()}
    reading = replace(workspace.data.reading, fix=True, **anew)  # type: ignore[arg-type]

    def fix(_: object) -> None:
        state.adopt(state.read_again(workspace, reading, workspace.sample_sheet))
        state.session().notices.just_read = True

    state.later("Reading the file again…", fix)
