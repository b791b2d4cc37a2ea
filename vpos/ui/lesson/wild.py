"""Step 5: the trap in two real data sets."""

import re

import streamlit as st

from vpos.figures.coverage import correlation_map
from vpos.figures.lesson.projector import projected
from vpos.figures.lesson.real import candidates, markers
from vpos.methods.table import METHODS
from vpos.reading.sources.builtin import BUILTIN
from vpos.teaching.lesson import built_in
from vpos.ui.chart import chart
from vpos.ui.lesson import address

# For each set: the names of one family of twins, what its members do, and the guesses on offer.
CASES = {
    "breast_cancer": ("radius|perimeter|area", "measure size", ("1", "3", "5")),
    "pbmc": ("^HLA-D", "are HLA-D genes", ("0", "2", "6")),
}


def draw() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header("Real data falls into it too", anchor=False)
        name = address.case({name: BUILTIN[name].title for name in CASES})
        k, (family, trait, guesses) = BUILTIN[name].k, CASES[name]
        address.explore_link(name, k, k)
    answer = address.guess(f"How many of PCA ranking's {k} picks {trait}?", guesses)
    example = built_in(name)
    if not answer:
        in_family = [bool(re.search(family, feature)) for feature in example.data.feature_names]
        chart(candidates(example, k, in_family, trait), "candidates")
        st.markdown(BUILTIN[name].about)
        return
    counts, peaks = {}, {}
    for column, method in zip(st.columns(2, gap="large"), ("pca", "vpos"), strict=True):
        picks = example.picks(method, k, k)
        names = example.names(picks)
        flagged = [bool(re.search(family, feature)) for feature in names]
        counts[method] = sum(flagged)
        peaks[method] = len(set(example.class_means(picks)[1].argmax(axis=0)))
        title = f"{METHODS[method].title}: {counts[method]} of {k} {trait} (●)"
        if example.data.genes:
            drawn = markers(example, picks, flagged, title)
        else:
            names = [f"{n} ●" if f else n for n, f in zip(names, flagged, strict=True)]
            drawn = projected(correlation_map(names, example.correlations(picks), title), ticks=15)
            drawn.update_traces(textfont_size=19, showscale=False)
        with column:
            chart(drawn, f"wild_{method}")
    if example.data.genes:
        moral = (
            f"A plus is high. Its picks peak in {peaks['pca']} cell types, and those of VPOS in "
            f"{peaks['vpos']}."
        )
    else:
        moral = f"Near 1, two picks say the same. VPOS spends {counts['vpos']} on size."
    st.markdown(f"{address.marked(answer, str(counts['pca']))} It is {counts['pca']}. {moral}")
