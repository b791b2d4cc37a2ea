"""The base panel: what is measured anyway, such as a vendor's fixed genes."""

from typing import Any

import streamlit as st

from vpos.data.lists import split_list
from vpos.data.naming import counted, listed, plural
from vpos.panel.lists import with_base
from vpos.reading.name_list import names_in
from vpos.reading.sources.file import File
from vpos.ui import state
from vpos.ui.text import plain
from vpos.ui.widgets import take_uploads
from vpos.ui.workspace import Workspace

WIDTH = 420


def draw(workspace: Workspace) -> None:
    data, settings, features = workspace.data, workspace.settings, plural(workspace.data.noun)

    def use(names: Any) -> None:
        st.session_state["base_open"] = False
        state.later(
            "Reading the base panel…",
            lambda _: workspace.change(with_base(data, workspace.settings, names())),
        )

    def pasted() -> None:
        if (text := st.session_state["base_names"]).strip():
            use(lambda: split_list(text, data)[0])

    def uploaded(upload: Any) -> None:
        file = File(upload.name, upload.getvalue())
        use(lambda: names_in(file, data))

    title = f"Base: {counted(len(settings.base), data.noun)}" if settings.base else "No base panel"
    if not (popover := st.popover(title, key="base_open", on_change="rerun")).open:
        return
    with popover, st.container(width=WIDTH):
        st.caption(
            f"The {features} that are measured anyway, such as a vendor's fixed panel. The k new "
            "ones are then those that add most to it."
        )
        with st.form("base", border=False):
            st.text_area("The base panel's names, symbols or ids", key="base_names", height=90)
            st.form_submit_button("Use as the base", on_click=pasted, type="primary")
        take_uploads("Or a list, a table or Xenium's gene_panel.json", "base_file", uploaded)
        if absent := list(settings.base_missing):
            st.caption(plain(f"Not in this data ({len(absent):,}): {listed(absent, 300)}."))
        if settings.base:
            st.button("Remove the base", on_click=use, args=(list,))
