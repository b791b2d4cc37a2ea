"""The further questions: how many picks, which d, what helps, and who agrees."""

from dataclasses import replace

import numpy as np
import streamlit as st

from vpos.data.naming import display_name, listed
from vpos.evaluation.comparison import (
    ablations,
    error_at,
    shared_picks,
    sizes,
    smallest_k,
    validation_curve,
)
from vpos.evaluation.protocol import pca_floor
from vpos.evaluation.tuning import choose_d
from vpos.figures import comparison as figures
from vpos.methods.table import METHODS
from vpos.ui.chart import chart
from vpos.ui.compare.running import Comparison, run
from vpos.ui.text import plain
from vpos.ui.widgets import bound

_INGREDIENTS = {
    "Deflation": "removing each pick's signal before the next pick",
    "Weighting": "giving strong components more say than weak ones",
    "Truncation": "leaving out the components past d",
}


def how_many(comparison: Comparison) -> None:
    workspace, study = comparison.workspace, comparison.workspace.study
    ks = sizes(study, workspace.plain(), workspace.rank)
    calls = {
        method: {k: (error_at, comparison.settings(method), k) for k in ks}
        for method in comparison.methods
        if not METHODS[method].uses_labels and method not in comparison.refusals
    }
    jobs = [(f"{METHODS[m].title} at k = {k}…", calls[m][k]) for m in calls for k in ks]
    if not run(comparison, jobs, "Try every k"):
        return
    curves = {m: {k: comparison.get(*call) for k, call in calls[m].items()} for m in calls}
    usual = min(1.0, float(np.ceil(curves["vpos"][workspace.k] * 20) / 20))
    left, right = st.columns([3, 1])
    target = right.number_input(
        "Error that you can accept (NRE)",
        0.0,
        1.0,
        step=0.05,
        **bound(
            "target",
            usual if comparison.target is None else comparison.target,
            lambda value: setattr(comparison, "target", value),
        ),
    )
    with left:
        floor = pca_floor(study, ks[-1], workspace.in_force.hold_out).mean(axis=0)
        chart(figures.error_against_k(curves, floor, target, workspace.data.noun), "against_k")
    with right, st.spinner("Narrowing down…"):
        found = {m: smallest_k(study, comparison.settings(m), curves[m], target) for m in curves}
        reached = sorted((k, list(found).index(m), m) for m, k in found.items() if k is not None)
        if reached:
            st.markdown(f"**The smallest k that reaches {target:.2f} is {reached[0][0]}.**")
            st.markdown("  \n".join(f"{METHODS[m].title}: k = {k}" for k, _, m in reached))
        if missed := [METHODS[m].title for m, k in found.items() if k is None]:
            st.markdown(f"Not reached by k = {ks[-1]}: {listed(missed, 10)}.")


def which_d(comparison: Comparison) -> None:
    workspace, settings = comparison.workspace, replace(comparison.settings(), d=None)
    if not run(comparison, [("Trying each d…", (validation_curve, settings))], "Try several d"):
        return
    curve, chosen = (
        comparison.get(validation_curve, settings),
        choose_d(workspace.study.all, settings),
    )
    covariance = workspace.study.whole().covariance
    if len(chosen.candidates) > 1:
        st.markdown(
            f"“Choose d for me” takes **d = {chosen.d}**, the best of "
            f"{listed([str(d) for d in chosen.candidates], 6)} on a quarter of the samples."
        )
    else:
        st.markdown("The data is too small to compare values of d at this k, so d = k.")
    left, right = st.columns(2)
    if len(curve) > 1:
        with left:
            titles = "A good d is where the error is low", "Validation error (NRE)"
            errors = list(curve.values())
            chart(figures.error_against_d(list(curve), errors, chosen.d, *titles), "against_d")
    with right:
        values = covariance.spectrum(min(workspace.rank, max([30, *curve]))).values
        chart(figures.spectrum(values, covariance.variances.sum(), chosen.d), "spectrum")


def what_helps(comparison: Comparison) -> None:
    call = (ablations, comparison.settings())
    if not run(comparison, [("Leaving out each ingredient…", call)], "Run the ablations"):
        return
    gaps = comparison.get(*call)
    chart(figures.ablation_gaps(gaps), "ablations")
    lines = []
    for name, gap in gaps.items():
        effect = f"{'lowers' if gap.mean < 0 else 'raises'} the error by {abs(gap.mean):.4f}"
        effect = effect if gap.clear else "makes no clear difference here"
        lines.append(f"- **{name}**, {_INGREDIENTS[name]}, {effect}.")
    st.markdown("\n".join(lines))


def who_agrees(comparison: Comparison) -> None:
    scores = {method: own.by_fold for method, own in comparison.entries.items()}
    data = comparison.workspace.data
    if len(scores) < 2:
        st.markdown("Run two or more methods to see which picks they share.")
        return
    chart(figures.overlap(list(scores), shared_picks(scores)), "shared")
    runs = [picks for own in scores.values() for picks in own.picks]
    columns, counts = np.unique(np.concatenate(runs), return_counts=True)
    order = np.argsort(-counts, kind="stable")[:10]
    names = [f"{display_name(data, columns[i])} ({counts[i] / len(runs):.0%})" for i in order]
    st.markdown(f"Picked most often, over all methods and folds: {plain(listed(names, 10))}.")
