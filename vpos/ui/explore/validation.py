"""Testing VPOS and its two rivals on unseen samples: at once where that is quick."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from threading import Lock

import streamlit as st

from vpos.core.arrays import Floats
from vpos.data.naming import plural
from vpos.evaluation.comparison import k_means_work
from vpos.evaluation.coverage import Coverage
from vpos.evaluation.protocol import evaluate_fold, fold_numbers, held_out_errors, obstacle
from vpos.evaluation.scores import Score, predicted
from vpos.study.study import is_cached
from vpos.ui.explore.animation import RIVALS, cover
from vpos.ui.workspace import Workspace

# In multiplications. A wide table has the lower limit, as each new k costs it a pass over all.
QUICK_GRAM, QUICK_COVARIANCE = 3e9, 2e10
TRIFLING_K_MEANS, BRIEF_K_MEANS = 3e4, 1e7  # the second takes a few seconds over all folds

_one_at_a_time = Lock()


@dataclass(frozen=True, eq=False)
class Trial:
    share: Score
    errors: Floats  # the paper's NRE, by fold


def finished(workspace: Workspace) -> dict[str, Trial]:
    """By method, if all three have been tested at the present settings."""
    study, wanted = workspace.study, {method: workspace.settings(method) for method in RIVALS}
    if not all(is_cached(predicted, study, settings) for settings in wanted.values()):
        return {}
    return {m: Trial(predicted(study, s), held_out_errors(study, s)) for m, s in wanted.items()}


def run(workspace: Workspace, covers: dict[str, Coverage]) -> dict[str, Trial]:
    """By method. Slow work waits for a click; empty until then, and if no test is possible."""
    slot = st.empty()  # always there, so that what follows keeps its place and is not drawn anew
    to_test = obstacle(workspace.study, workspace.k) is None and not finished(workspace)
    if not to_test and len(covers) == len(RIVALS):
        return finished(workspace)
    asked = st.session_state.get("compare_rivals", False)
    if not (asked or is_quick(workspace)):
        label = "Test on unseen samples, against PCA ranking and PFA" if to_test else "Run PFA"
        slot.button(label, "compare_rivals", "At this size it takes a while.")
        return finished(workspace)
    if to_test:
        message = f"Testing each method on unseen {plural(workspace.data.sample_noun)}…"
        trifling = k_means_work(workspace.study, workspace.k, workspace.d) < TRIFLING_K_MEANS
        if not trifling:
            slot.progress(0, message)
        # Visitors take turns, lest a class swamp the server; but not behind a long job.
        with nullcontext() if asked or trifling else _one_at_a_time:
            for done in _test(workspace):
                if done or not trifling:
                    slot.progress(done, message)  # also ends a run that the visitor has overtaken
    if len(covers) < len(RIVALS):
        with slot, st.spinner("Running PFA…"):
            cover(workspace, "pfa")
        st.rerun()
    slot.empty()
    return finished(workspace)


def is_quick(workspace: Workspace) -> bool:
    study = workspace.study
    n, width = study.n_samples, len(study.whole().kept)
    small = n * n * width <= QUICK_GRAM or n * width * width <= QUICK_COVARIANCE
    return small and k_means_work(study, workspace.k, workspace.d) <= BRIEF_K_MEANS


def _test(workspace: Workspace) -> Iterator[float]:
    """Yields the share that is done, before each part of the work."""
    study, folds = workspace.study, fold_numbers(workspace.study)
    for fold in folds:
        yield (fold - 1) / (len(folds) + 1)
        for method in RIVALS:
            evaluate_fold(study, workspace.settings(method), fold)
    yield len(folds) / (len(folds) + 1)
    for method in RIVALS:
        predicted(study, workspace.settings(method))
