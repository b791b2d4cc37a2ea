"""Step 7: the same trap where the samples have labels."""

import streamlit as st

from vpos.data.naming import counted
from vpos.evaluation.scoring import accuracy
from vpos.figures.lesson.real import cell_map, marker_strips
from vpos.methods.table import METHODS
from vpos.settings import Settings
from vpos.teaching.lesson import FOUR_TYPES, four_cell_types
from vpos.ui.chart import chart
from vpos.ui.lesson import address

PICKS = len(FOUR_TYPES)
RIVALS = ("anova", "markers")


def draw() -> None:
    example = four_cell_types()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header("Labels do not save you from it", anchor=False)
        address.link("Build a panel", f"./panel?data=pbmc&goal=groups&k={4 * PICKS}")
    question = (
        f"Take the {PICKS} genes that differ most between types. How many types do they mark?"
    )
    answer = address.guess(question, [str(n + 1) for n in range(PICKS)])
    if not answer:
        title = f"{example.study.n_samples} blood cells of {PICKS} types, by all their genes"
        chart(cell_map(example, title), "cell_map")
        st.markdown("A gene *marks* the type in which it is highest. ANOVA's F ranks the genes.")
        return
    marked = {}
    for column, method in zip(st.columns(2, gap="medium"), RIVALS, strict=True):
        picks = example.picks(method, PICKS, PICKS)
        marked[method] = len(set(example.class_means(picks)[1].argmax(axis=0)))
        title = f"{METHODS[method].title}: {marked[method]} of {PICKS} types marked"
        with column:
            chart(marker_strips(example, picks, title), f"labels_{method}")
    with st.spinner("Testing on unseen cells…"):
        ranking, ours = (accuracy(example.study, Settings(PICKS, None, m)) for m in RIVALS)
    st.markdown(
        f"{address.marked(answer, str(marked['anova']))} They mark "
        f"{counted(marked['anova'], 'type')}, and recognise a type **{ranking.value:.0%}** of the "
        f"time in unseen cells. Markers deflates after each pick: **{ours.value:.0%}**. "
        f"Random genes: {ours.floor:.0%}."
    )
