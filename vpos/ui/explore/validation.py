"""Testing VPOS and its two rivals on unseen samples: at once where that is quick."""

from collections.abc import Iterator
from contextlib import nullcontext
from threading import Lock

import streamlit as st

from vpos.data.naming import plural
from vpos.evaluation.comparison import k_means_work
from vpos.evaluation.coverage import Coverage
from vpos.evaluation.protocol import held_out_error, obstacle
from vpos.panel.panel import Panel
from vpos.ui.explore.animation import RIVALS, cover
from vpos.ui.workspace import Workspace

# In multiplications. A wide table has the lower limit, as each new k costs it a pass over all.
QUICK_GRAM, QUICK_COVARIANCE = 3e9, 2e10
TRIFLING_K_MEANS, BRIEF_K_MEANS = 3e4, 1e7  # the second takes a few seconds over all folds

_one_at_a_time = Lock()


def finished(workspace: Workspace) -> dict[str, Panel]:
    """By method, if all three have been tested at the present settings."""
    panels = {method: workspace.plain_panel(method) for method in RIVALS}
    return panels if all(panel.is_scored for panel in panels.values()) else {}


def run(workspace: Workspace, covers: dict[str, Coverage]) -> dict[str, Panel]:
    """By method. Slow work waits for a click; empty until then, and if no test is possible."""
    slot = st.empty()  # always there, so that what follows keeps its place and is not drawn anew
    to_test = obstacle(workspace.study, workspace.plain()) is None and not finished(workspace)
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
    splits = workspace.study.folds(workspace.in_force.hold_out)
    for done, split in enumerate(splits):
        yield done / (len(splits) + 1)
        for method in RIVALS:
            held_out_error(split, workspace.plain(method))
    yield len(splits) / (len(splits) + 1)
    for method in RIVALS:
        workspace.plain_panel(method).predicted  # noqa: B018
