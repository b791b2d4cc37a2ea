"""Why not take the top markers? The clustering trap, on the user's own groups."""

import streamlit as st

from vpos.data.naming import listed, symbol_of
from vpos.figures.panel.pairs import RANKING, pairs_film
from vpos.panel.panel import Panel
from vpos.text.findings import against_rankings
from vpos.ui.chart import chart
from vpos.ui.player import player
from vpos.ui.text import plain
from vpos.ui.workspace import Workspace


def draw(workspace: Workspace, panel: Panel) -> None:
    data, film = workspace.data, pairs_film(panel)
    stage = player(film, "pairs_film")
    for side, (key, figure) in zip(stage.columns([5, 3]), film.scenes.items(), strict=True):
        with side:
            chart(figure, key)
    ranked = listed([symbol_of(data, j) for j in panel.by(RANKING).picks], 20)
    st.caption(plain(f"The ranking, by ANOVA F, takes {ranked}."))
    if not panel.obstacle():
        with st.empty():
            with st.spinner("Scoring the rankings…", show_time=True):
                outcome = against_rankings(panel)
            st.markdown(plain(outcome))
