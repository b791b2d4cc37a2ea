"""Which genes do I order, will they do my job, and how many do I need?"""

import streamlit as st

from vpos.ui import shell, state
from vpos.ui.panel import card, goal, tabs, tools
from vpos.ui.panel.headline import Headline

shell.enter(__file__)
workspace = state.current()

shell.style("panel.css")
with st.container(gap="xxsmall", key="workbench"):
    goal.draw(workspace)
    headline = Headline(workspace)
    with headline.beside:
        tools.draw(workspace)  # before the panel, so that Undo is there if no panel is possible
    with headline.below:
        tools.offers(workspace)
    with headline.bounds, st.spinner("Completing the panel…", show_time=True):
        panel = workspace.panel()
        panel.picks  # noqa: B018
    headline.announce(panel)
    headline.offer(panel)
    tabs.draw(workspace, panel, before_slow_work=lambda: headline.conclude(panel))
card.draw(workspace, panel)
headline.conclude(panel)
