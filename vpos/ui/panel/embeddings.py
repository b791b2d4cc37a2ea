"""What the samples look like: from all the features, and from the panel alone."""

import numpy as np
import streamlit as st

from vpos.data.lists import match_list
from vpos.data.naming import display_name, plural, symbol_of
from vpos.figures.panel.expression import expression_plot
from vpos.figures.panel.sample_maps import map_by_group, map_by_value
from vpos.panel.expression import profile, values_of
from vpos.panel.panel import Panel
from vpos.panel.sample_embedding import SampleMap, panel_map, whole_map
from vpos.text.nouns import label_noun
from vpos.text.remarks import maps_caveat
from vpos.ui.chart import chart
from vpos.ui.text import plain
from vpos.ui.workspace import Workspace


def draw(workspace: Workspace, panel: Panel) -> None:
    data, study, grouping = workspace.data, workspace.study, panel.grouping
    column, samples = _colouring(workspace, panel), plural(data.sample_noun)
    left, right = (side.empty() for side in st.columns(2))

    def show(view: SampleMap, title: str, key: str) -> None:
        if column is None:
            chart(map_by_group(data, view, grouping, title), key)
        else:
            values = values_of(study, np.array([column]), view.rows)[:, 0]
            chart(map_by_value(data, view, values, symbol_of(data, column), title), key)

    with left:
        with st.spinner(f"Mapping the {samples}, 1 of 2…", show_time=True):
            whole = whole_map(data, study)
        show(whole, f"From all {plural(data.noun)}", "map_all")
    with right:
        with st.spinner(f"Mapping the {samples}, 2 of 2…", show_time=True):
            own = panel_map(study, panel.picks, whole)
        show(own, "From the panel alone: is the shape kept?", "map_panel")
    st.caption(maps_caveat(panel, whole))
    if grouping and not panel.targets:
        chart(expression_plot(data, profile(study, grouping, panel.picks)), "expression")


def _colouring(workspace: Workspace, panel: Panel) -> int | None:
    """The column to colour by, or None for the groups."""
    data = workspace.data
    picks = {display_name(data, j): j for j in panel.picks.tolist()}
    default = f"Coloured by {label_noun(data)}" if panel.grouping else "No colours"
    name = st.selectbox(
        "Colour by",
        picks,
        index=None,
        placeholder=f"{default}. Choose a pick, or type any {data.noun}",
        accept_new_options=True,
        label_visibility="collapsed",
        key=f"colour_{id(data.X)}",
        width=440,
    )
    if name is None or name in picks:
        return picks.get(name or "")
    if columns := match_list(data, name).columns:
        return columns[0]
    st.warning(f"No {data.noun} is called “{plain(name)}”. Try the search above.")
    return None
