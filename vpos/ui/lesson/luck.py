"""Step 4: the same experiment, a few hundred times."""

from time import perf_counter

import numpy as np
import streamlit as st

from vpos.data.naming import listed
from vpos.figures.lesson.simulated import draw_scores, tallies
from vpos.methods.table import METHODS
from vpos.teaching.lesson import BATCH, TALLIED, K, blind_tally, fresh_draw, tally
from vpos.ui.chart import chart
from vpos.ui.lesson import address
from vpos.ui.lesson.address import Dial

DRAWS_SHOWN = 6
DRAWS = Dial("draws", "Draws", 100, 500, 300, 50)
GUESSES = {
    "Rarely": 0.25,
    "About half the time": 0.75,
    "Nearly always": 1.0,
}  # and up to what share


def draw() -> None:
    st.header("Luck or rule? Draw new data, again and again", anchor=False)
    left, right = st.columns([3, 1], gap="large", vertical_alignment="bottom")
    with left:
        question = "Now no sector is louder. How often does PCA ranking cover all three?"
        answer = address.guess(question, list(GUESSES))
    with right, st.container(key="dials"):
        DRAWS.draw()
    left, right = st.columns(2, gap="medium")
    with left:
        first = [fresh_draw(seed) for seed in range(DRAWS_SHOWN)]
        chart(draw_scores(first, ringed=bool(answer)), "draws")
    draws, slot = DRAWS.value, right.empty()
    counts, drawn_at = np.zeros((len(TALLIED), K), dtype=np.intp), perf_counter()
    blind = blind_tally(draws)
    for batch in range(draws // BATCH if answer else 0):
        counts += tally(batch)
        if perf_counter() - drawn_at > 0.2:
            with slot:
                chart(tallies(blind, counts), f"tallies_{batch}")
            drawn_at = perf_counter()
    with slot:
        chart(tallies(blind, counts), "tallies")
    if not answer:
        return
    full = dict(zip(TALLIED, counts[:, -1].tolist(), strict=True))
    truth = next(name for name, most in GUESSES.items() if full["pca"] <= most * draws)
    escape = [METHODS[m].title for m in ("pfa", "pvs") if full[m] >= 0.95 * draws]
    st.markdown(
        f"{address.marked(answer, truth)} It does so in **{full['pca']} of {draws}** draws, "
        f"and VPOS in **{full['vpos']}**."
        + (f" {listed(escape, 2)} escape the trap too." if escape else "")
    )
