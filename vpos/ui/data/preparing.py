"""The preparation steps, and what they do to the values and the samples."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from vpos.data.naming import counted, listed
from vpos.data.preparation import Steps
from vpos.data.proposal import TOP, propose
from vpos.data.units import in_time_order
from vpos.figures.samples import histogram, sample_map
from vpos.figures.style import CATEGORIES, GREY, short
from vpos.panel.outliers import outliers_of
from vpos.panel.samples import before_and_after, projection
from vpos.reading.sources.named import is_named
from vpos.text.remarks import MOST_NAMED, outlier_note
from vpos.text.steps import filled_with
from vpos.ui import state
from vpos.ui.chart import chart
from vpos.ui.text import plain
from vpos.ui.widgets import bound
from vpos.ui.workspace import Workspace

LOGARITHMS = {"log": "log2(1 + x)", "log2": "log2(x)", "clr": "Centred log ratio", "asinh": "asinh"}
ABOUT_LOGARITHMS = (
    "log2(1 + x) suits counts, log2(x) intensities, ratios and prices, the centred log ratio "
    "relative abundances, and asinh(x / 5) cytometry. Never for values that are logged already, "
    "such as NPX or Ct."
)


def steps(workspace: Workspace) -> None:
    data, now, proposal = workspace.data, workspace.study.steps, propose(workspace.data)
    st.caption(
        plain(proposal.reason) if now == proposal.steps else "You have changed the proposed steps."
    )
    with _row():
        _toggle(
            workspace,
            "normalise",
            "Normalise library size",
            f"For counts. Scales each {data.sample_noun} to the median total.",
        )
        _toggle(
            workspace,
            "median",
            "Normalise medians",
            f"For proteins and metabolites. Gives each {data.sample_noun} the same median, which "
            "evens out how much was loaded. It assumes that most of them do not change.",
        )
        _logarithm(workspace, proposal.steps)
    with _row():
        _toggle(
            workspace,
            "scale",
            "Standardise",
            f"Gives each {data.noun} equal weight. Off, only centres.",
        )
        if now.changes or (not (data.genes or data.sampled_from) and in_time_order(data)):
            _toggle(
                workspace,
                "changes",
                "Use changes from row to row",
                "For levels that drift over time, which correlate by accident. After a logarithm, "
                "the changes of prices are their log returns.",
            )
        if workspace.study.missing and not now.changes:
            _toggle(
                workspace,
                "low_fill",
                "Fill gaps with a low value",
                "For values that are missing because they were too faint to detect, as most "
                "missing proteins are. Not for Ct, where faint is high.",
            )
        _filter(workspace)
        if now != proposal.steps:
            st.button(
                "Back to the proposal",
                on_click=_change,
                args=(workspace,),
                kwargs=vars(proposal.steps),
            )
    if workspace.study.missing:
        gaps = f"Missing values become {filled_with(now, data.noun)}."
        if dropped := workspace.study.whole().learnt.n_mostly_missing:
            gaps += f" Left out, as mostly missing: {counted(dropped, data.noun)}."
        st.caption(gaps)
    _far_samples(workspace)


def _far_samples(workspace: Workspace) -> None:
    data, gone = workspace.data, workspace.data.reading.leave_out
    if found := outliers_of(data, workspace.study):
        advice = f"Check what happened to {'it' if len(found) == 1 else 'them'}."
        st.info(plain(f"{outlier_note(data, found)} {advice}"), icon=":material/scatter_plot:")
    if is_named(workspace.source) or not (found or gone):
        return

    def offer(label: str, key: str, names: tuple[str, ...]) -> None:
        work = partial(_leave_out, workspace, names)
        st.button(plain(label), key, on_click=state.later, args=("Reading the file again…", work))

    with st.container(horizontal=True):
        for each in found[:MOST_NAMED]:
            name = data.sample_names[each.row]
            offer(f"Leave out {short(name, 40)}", f"leave_out_{each.row}", (*gone, name))
        if gone:
            offer(f"Take back {listed([short(name, 40) for name in gone], 3)}", "take_back", ())


def _leave_out(old: Workspace, names: tuple[str, ...], _progress: object) -> None:
    """The preparation, k, d, pins and bans stay as they were."""
    reading = replace(old.data.reading, leave_out=names)
    new = state.read_again(old, reading, old.sample_sheet)
    new.set_steps(old.study.steps)
    new.auto = old.auto
    new.set_ranks(old.size, old.d)
    if new.data.feature_names == old.data.feature_names:
        new.settings = old.settings.released()
    state.adopt(new)


def _row() -> Any:
    return st.container(horizontal=True, vertical_alignment="center", gap="medium")


def _change(workspace: Workspace, **fields: Any) -> None:
    state.later(
        "Preparing the data…",
        lambda _: workspace.set_steps(workspace.study.steps.changed(**fields)),
    )


def _toggle(workspace: Workspace, step: str, label: str, about: str) -> None:
    now = getattr(workspace.study.steps, step)
    st.toggle(label, help=about, **bound(step, now, lambda on: _change(workspace, **{step: on})))


def _logarithm(workspace: Workspace, proposed: Steps) -> None:
    def form_of(steps: Steps) -> str | None:
        return next((form for form in LOGARITHMS if getattr(steps, form)), None)

    def take(form: str | None) -> None:
        _change(workspace, **{other: other == form for other in LOGARITHMS})

    form, usual = form_of(workspace.study.steps), form_of(proposed) or "log"
    options = bound("log", form is not None, lambda on: take(usual if on else None))
    st.toggle("Log-transform", help=ABOUT_LOGARITHMS, **options)
    st.segmented_control(
        "Which logarithm",
        list(LOGARITHMS),
        format_func=LOGARITHMS.__getitem__,
        label_visibility="collapsed",
        **bound("logarithm", form, take),
    )


def _filter(workspace: Workspace) -> None:
    top, width = workspace.study.steps.top, workspace.data.X.shape[1]
    usual = TOP if width > TOP else max(1, width // 2)
    st.toggle(
        f"Keep the most variable {workspace.data.noun}s",
        **bound("filter", bool(top), lambda on: _change(workspace, top=usual if on else None)),
    )
    if top:
        st.number_input(
            "How many to keep",
            1,
            max(width, top),
            step=100,
            width=130,
            label_visibility="collapsed",
            **bound("top", top, lambda count: _change(workspace, top=count)),
        )


def figures(workspace: Workspace) -> None:
    left, right = st.columns([2, 3])
    with st.spinner("Drawing…"):
        before, after = before_and_after(workspace.study)
        view = projection(workspace.study)
    with left, st.container(gap="xsmall"):
        chart(histogram(before, "The values as read", GREY), "before")
        chart(histogram(after, "The values as the methods see them", CATEGORIES[0]), "after")
    with right:
        chart(sample_map(workspace.data, view, "Samples that are alike lie together (PCA)"), "pca")
    st.caption(
        "When error is estimated, these steps are learnt again from each fold's training rows."
    )
