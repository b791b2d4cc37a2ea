"""Step 1: pick three of twelve, and see what they rebuild."""

import numpy as np
import streamlit as st

from vpos.data.naming import listed
from vpos.figures.coverage import correlation_map
from vpos.figures.lesson.projector import projected
from vpos.figures.lesson.simulated import diary
from vpos.teaching.lesson import K, puzzle
from vpos.teaching.variable_names import sector_name
from vpos.ui.chart import chart
from vpos.ui.lesson import address


def draw() -> None:
    example = puzzle()
    st.header("A simulated town notes twelve things a day. Keep three.", anchor=False)
    picks = address.pick_some("Which three would rebuild all the others?", "picks", example, K)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        names, title = example.data.feature_names, "Filled cells: these two move together"
        heat = correlation_map(names, example.correlations(), title, scale=False)
        chart(projected(heat, ticks=16), "puzzle")
    with right:
        chart(diary(example, picks), "rebuilt")
    if len(picks) < K:
        st.markdown(
            f"Three hidden causes, or **sectors**, drive them all. Pick {K - len(picks)}"
            f"{' more' if len(picks) else ''}."
        )
        return
    missed = [sector_name(s) for s in np.setdiff1d(example.sectors, example.sectors[picks])]
    advice = (
        f"Nothing in them knows about {listed(missed, 2)}." if missed else "Now try three twins."
    )
    st.markdown(
        f"You covered **{example.covered(picks)} of 3 sectors**, and rebuild "
        f"**{example.rebuilt(picks).mean():.0%}** of the data. {advice}"
    )
