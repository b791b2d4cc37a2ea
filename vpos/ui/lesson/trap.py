"""Step 2: three rankings take the top three."""

import streamlit as st

from vpos.data.naming import counted, listed
from vpos.figures.lesson.simulated import trap
from vpos.methods.table import METHODS
from vpos.reading.sources.sectors import Sectors
from vpos.teaching.lesson import K, sectors
from vpos.ui.chart import chart
from vpos.ui.lesson import address
from vpos.ui.lesson.address import Dial
from vpos.ui.widgets import bound

RANKINGS = ("variance", "laplacian", "pca")
DIALS = (  # in the order of the fields of Sectors
    Dial("sectors", "Sectors", 3, 10, 3),
    Dial("size", "Variables for heat", 1, 6, 4),
    Dial("others", "Variables for each other sector", 1, 6, 4),
    Dial("loud", "How loud heat is", 1.0, 5.0, 3.0, 0.25),
    Dial("noise", "Noise", 0.05, 2.0, 0.3, 0.05),
    Dial("between", "Correlation of sectors", 0.0, 0.9, 0.0, 0.1),
)
PRESETS = {
    "Strong trap": tuple(dial.usual for dial in DIALS),
    "Mild trap": (3, 2, 4, 2.0, 0.3, 0.0),
    "No trap": (8, 1, 1, 2.0, 0.3, 0.0),
}


def draw() -> None:
    values = tuple(dial.value for dial in DIALS)
    example = sectors(Sectors(*values))
    st.header("Score each variable, then take the top three", anchor=False)
    left, right = st.columns([2, 1], gap="large")
    with right, st.container(key="dials", gap="xsmall"):
        _controls(values)
    with left, st.container(gap="xsmall"):
        answer = address.guess(
            "How many sectors will PCA ranking's top three cover?", ("1", "2", "3")
        )
        picks = {m: example.picks(m, d=values[0]) for m in (*RANKINGS, "vpos") if answer}
        chart(trap(example, picks), "trap")
    if not answer:
        return
    trapped = [METHODS[m].title for m in RANKINGS if example.covered(picks[m]) < K]
    verb = "picks" if len(trapped) == 1 else "pick"
    moral = (
        f"{listed(trapped, 3)} {verb} twins, since twins score alike."
        if trapped
        else "No ranking picks twins here."
    )
    covered = example.covered(picks["pca"])
    left.markdown(
        f"{address.marked(answer, str(covered))} It covers {counted(covered, 'sector')}. {moral}"
    )


def _controls(values: tuple[float, ...]) -> None:
    def preset(name: str | None) -> None:
        address.put(
            **{d.name: v for d, v in zip(DIALS, PRESETS.get(name or "", values), strict=True)}
        )

    now = next((name for name, own in PRESETS.items() if own == values), None)
    st.pills(
        "Presets", PRESETS, label_visibility="collapsed", **bound("lesson_preset", now, preset)
    )
    for dial in DIALS:
        dial.draw()
