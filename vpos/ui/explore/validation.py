"""Testing VPOS and its two rivals on unseen samples, at once where that is quick."""

from contextlib import AbstractContextManager, nullcontext

import streamlit as st

from vpos.evaluation.comparison import k_means_work
from vpos.evaluation.protocol import held_out_error, obstacle
from vpos.panel.panel import Panel
from vpos.text.nouns import unseen
from vpos.ui import state
from vpos.ui.explore.animation import RIVALS, has_pfa
from vpos.ui.text import plain
from vpos.ui.turns import turn
from vpos.ui.workspace import Workspace

# In multiplications. A wide table has the lower limit, as each new k costs it a pass over all.
QUICK_GRAM, QUICK_COVARIANCE = 3e9, 2e10
BRIEF_K_MEANS = 1e7  # a few seconds over all folds


def finished(workspace: Workspace) -> dict[str, Panel]:
    """By method, those that have been tested at the present settings, once the first two have."""
    panels = {method: workspace.plain_panel(method) for method in RIVALS}
    done = {method: panel for method, panel in panels.items() if panel.is_scored}
    return done if done.keys() >= {*RIVALS[:2]} else {}


def run(workspace: Workspace) -> dict[str, Panel]:
    """VPOS and the ranking. Slow work waits for a click."""
    slot = st.empty()  # always there, so that what follows keeps its place and is not drawn anew
    if not _asked() and not _is_quick(workspace) and _is_due(workspace):
        label = "Test on unseen samples, against PCA ranking and PFA"
        if _is_untestable(workspace):
            label = "Run PFA"
        slot.button(label, "compare_rivals", "At this size it takes a while.")
    elif not (finished(workspace) or _is_untestable(workspace)):
        settings = workspace.plain()
        message = plain(f"Testing on {unseen(workspace.data, settings.hold_out)}…")
        slot.progress(0, message)
        with _turn():
            for done, method in enumerate(RIVALS[:2], 1):
                workspace.plain_panel(method).predicted  # noqa: B018
                slot.progress(done / 2, message)
        slot.empty()
    return finished(workspace)


def follow_with_pfa(workspace: Workspace) -> None:
    """Its k-means costs more than all the rest, so it waits for other visitors' scores."""
    if not is_coming(workspace):
        return
    panel = workspace.plain_panel("pfa")
    with _turn(can_wait=True):
        panel.picks  # noqa: B018
    if not _is_untestable(workspace):
        for split in workspace.study.folds(panel.settings.hold_out):
            with _turn(can_wait=True):
                held_out_error(split, panel.settings)
        with _turn(can_wait=True):
            panel.predicted  # noqa: B018
    state.redraw()


def is_coming(workspace: Workspace) -> bool:
    """Whether PFA's figures follow with no click."""
    return _is_due(workspace) and (_asked() or _is_quick(workspace))


def _is_due(workspace: Workspace) -> bool:
    return not (has_pfa(workspace) and (_is_untestable(workspace) or "pfa" in finished(workspace)))


def _is_untestable(workspace: Workspace) -> bool:
    return obstacle(workspace.study, workspace.plain()) is not None


def _asked() -> bool:
    return st.session_state.get("compare_rivals", False)


def _turn(can_wait: bool = False) -> AbstractContextManager[None]:
    """Nobody waits behind a job that is long enough to need a click."""
    return nullcontext() if _asked() else turn(can_wait)


def _is_quick(workspace: Workspace) -> bool:
    study = workspace.study
    n, width = study.n_samples, len(study.whole().kept)
    small = n * n * width <= QUICK_GRAM or n * width * width <= QUICK_COVARIANCE
    return small and k_means_work(study, workspace.k, workspace.d) <= BRIEF_K_MEANS
