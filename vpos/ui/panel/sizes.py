"""How many features the job takes."""

import streamlit as st

from vpos.data.naming import counted
from vpos.figures.panel.sizes import size_plot
from vpos.panel.panel import Panel
from vpos.text.findings import curve_caveat, enough_sentence
from vpos.ui.chart import chart, clicks
from vpos.ui.text import plain
from vpos.ui.workspace import Workspace


def draw(workspace: Workspace, panel: Panel) -> None:
    data, k = workspace.data, len(panel.picks)
    if reason := panel.obstacle():
        st.info(plain(reason), icon=":material/info:")
        return
    slot = st.empty()

    def progress(share: float) -> None:
        slot.progress(share, "Trying each size…")

    progress(0)
    score = panel.size_curve(progress=progress)

    def clicked(points: list[tuple[int, int]]) -> None:
        workspace.set_ranks(score.sizes[points[0][1]])

    with slot.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"{plain(enough_sentence(data, score))} Click the curve to set the size.")
            if score.levels_off and score.enough not in (0, k):
                label = f"Use {counted(score.enough, data.noun)}"
                st.button(label, on_click=workspace.set_ranks, args=(score.enough,))
        figure = size_plot(panel, score)
        chart(figure, "sizes", **clicks(figure, "sizes", clicked))
        st.caption(curve_caveat(panel))
