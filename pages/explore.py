"""Which features does VPOS pick, why, and is that better than ranking or PFA?"""

import streamlit as st

from vpos.ui import shell, state
from vpos.ui.explore import animation, modules, picks, rivals, validation
from vpos.ui.widgets import lazy_tabs

shell.enter(__file__)
workspace = state.current()

with st.container(gap="xsmall"):
    with (headline := st.empty()):
        rivals.headline(workspace, validation.finished(workspace))
    animation.name_the_picks(workspace)
    film, covers = animation.show(workspace)
    trials = validation.run(workspace)
    with headline:
        rivals.headline(workspace, trials)
    rivals.scores(workspace, covers, trials, validation.is_coming(workspace))
    with st.container(key="onward", horizontal=True, vertical_alignment="center"):
        picks.why_the_panel_differs(workspace)
        shell.link("panel", "Build a panel")
        animation.take_away(workspace, film)

lazy_tabs(
    "detail",
    {
        "The picks": lambda: picks.table(workspace, covers["vpos"], trials.get("vpos")),
        "The groups": lambda: modules.table(workspace, covers),
        "Side by side": lambda: rivals.details(workspace, covers, trials),
    },
)
validation.follow_with_pfa(workspace)
