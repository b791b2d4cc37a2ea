"""Which method, k and d suit this data, on samples that none of them saw?"""

import streamlit as st

from vpos.evaluation.protocol import obstacle
from vpos.ui import shell, state
from vpos.ui.compare import paper, questions, results, running
from vpos.ui.widgets import lazy_tabs

shell.enter(__file__)
workspace = state.current()
comparison = running.of(workspace)

with st.container(gap="xsmall"):
    reason = obstacle(workspace.study, workspace.plain())
    with st.container(key="heading", horizontal=True, vertical_alignment="center", gap="xsmall"):
        results.headline(comparison)
        if not reason:
            running.controls(comparison)
    if reason:
        st.info(reason, icon=":material/info:")
        shell.link("explore", "See the picks, and what they cover, on Explore")
        results.introduce(comparison)
    any_result = not reason and results.draw(comparison)

if any_result:
    lazy_tabs(
        "question",
        {
            "The paper's measures": lambda: paper.table(comparison),
            "Fold by fold": lambda: paper.folds(comparison),
            "How many picks (k)": lambda: questions.how_many(comparison),
            "How many components (d)": lambda: questions.which_d(comparison),
            "What helps": lambda: questions.what_helps(comparison),
            "Shared picks": lambda: questions.who_agrees(comparison),
        },
    )
