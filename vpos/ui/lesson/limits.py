"""Step 6: where VPOS fails."""

import numpy as np
import streamlit as st

from vpos.evaluation.comparison import cross_validate
from vpos.figures.lesson.real import digit_sheet, reach, trade_off, where_they_look
from vpos.methods.table import METHODS
from vpos.reading.sources.builtin import BUILTIN
from vpos.settings import Settings
from vpos.teaching.lesson import DEEPEST, built_in, reaching
from vpos.ui.chart import chart
from vpos.ui.lesson import address
from vpos.ui.lesson.address import Dial

SIGNALS = 30
RANK = Dial("d", "Principal components (d)", 20, DEEPEST, 60, 5)
CONTESTANTS = ("vpos", "pca", "variance", "pvs")


def draw() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header("Where VPOS fails", anchor=False)
        name = address.case({"highdim": "Too large a d", "digits": "Error is not accuracy"})
        k = BUILTIN[name].k
        address.explore_link(name, k, RANK.value if name == "highdim" else k)
    if name == "highdim":
        _too_deep(k)
    else:
        _not_accuracy(k)


def _too_deep(k: int) -> None:
    left, right = st.columns([3, 1], gap="large", vertical_alignment="bottom")
    with left:
        question = f"HighDim has {SIGNALS} signals. As d grows past {SIGNALS}, the error…"
        answer = address.guess(question, ("Falls", "Stays", "Rises"))
    with right, st.container(key="dials"):
        RANK.draw(disabled=not answer)
    ranks, d = range(k, DEEPEST + 1, int(RANK.step)), RANK.value
    with st.spinner("Trying each d…"):
        known = [reaching(rank) for rank in ranks if answer or rank <= SIGNALS]
    errors, noise = zip(*known, strict=True)
    chart(reach(ranks, np.array(errors), noise, d), "reach")
    if not answer:
        st.markdown(BUILTIN["highdim"].about)
        return
    change, at = errors[-1] - errors[ranks.index(SIGNALS)], ranks.index(d)
    truth = "Stays" if abs(change) < 0.01 else "Rises" if change > 0 else "Falls"
    st.markdown(
        f"{address.marked(answer, truth)} It {truth.lower()}. At d = {d} the error is "
        f"**{errors[at]:.2f}**, and **{noise[at]} of the {k}** picks are pure noise."
    )


def _not_accuracy(k: int) -> None:
    titles = [METHODS[method].title for method in CONTESTANTS]
    answer = address.guess(f"Whose {k} pixels tell handwritten digits apart best?", titles)
    example, (left, right) = built_in("digits"), st.columns([2, 3], gap="medium")
    with left:
        picks = {method: example.picks(method, k, k) for method in CONTESTANTS}
        chart(where_they_look(example, picks), "where_they_look")
    if not answer:
        with right:
            chart(digit_sheet(example), "digits")
        st.markdown("No method sees which digit is which while it picks.")
        return
    with right:
        with st.spinner("Testing each method…"):
            scores = {m: cross_validate(example.study, Settings(k, None, m)) for m in CONTESTANTS}
        chart(trade_off(scores), "trade_off")
    best = max(scores, key=lambda method: scores[method].accuracy.mean())
    lowest = min(scores, key=lambda method: scores[method].nre.mean())
    moral = ""
    if best != lowest:
        moral = f"Yet {METHODS[lowest].title} has the lowest error. Choose by what you need."
    st.markdown(
        f"{address.marked(answer, METHODS[best].title)} {METHODS[best].title} gets "
        f"**{scores[best].accuracy.mean():.0%}** right, and VPOS "
        f"{scores['vpos'].accuracy.mean():.0%} (the plain accuracy of 5 neighbours). {moral}"
    )
