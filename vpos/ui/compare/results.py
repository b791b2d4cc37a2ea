"""The first screen: who leads, a chart and a short table, which grow as methods finish."""

from collections.abc import Mapping
from itertools import count
from time import perf_counter

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vpos.data.naming import counted, listed, plural
from vpos.evaluation.score import Score
from vpos.evaluation.significance import Outcome, outcome
from vpos.figures.goals import LABELS_MARK, LEADING, marked_title, share_bars, two_goals
from vpos.methods.table import METHODS
from vpos.panel.panel import Panel
from vpos.settings import Settings
from vpos.text.findings import classifier_words, hold_out_caveats
from vpos.text.nouns import unseen
from vpos.text.verdict import verdict
from vpos.ui.chart import chart
from vpos.ui.compare.running import Comparison, describe, run
from vpos.ui.text import plain

REDRAWN_AFTER = 1.5  # seconds
_MARKS = {Outcome.BETTER: " ▲", Outcome.WORSE: " ▼"}


def headline(comparison: Comparison) -> None:
    picks = counted(comparison.workspace.k, comparison.workspace.data.noun)
    st.header(f"Which method picks the best {picks}?", anchor=False)


def draw(comparison: Comparison) -> bool:
    """Runs what is due, and returns whether there is any result."""
    running, slot, turn, drawn_at = st.container(), st.empty(), count(), perf_counter()

    def meanwhile() -> None:
        nonlocal drawn_at
        if comparison.entries and perf_counter() - drawn_at > REDRAWN_AFTER:
            _draw(comparison, slot, f"goals_{next(turn)}")
            drawn_at = perf_counter()

    jobs = [(f"Running {METHODS[m].title}…", comparison.call(m)) for m in comparison.methods]
    if "vpos" not in comparison.entries:
        with slot.container():
            introduce(comparison)
    with running:
        run(comparison, jobs, "Run the comparison", meanwhile)
    if "vpos" in comparison.entries:
        _draw(comparison, slot, "goals")
    return "vpos" in comparison.entries


def introduce(comparison: Comparison) -> None:
    samples = plural(comparison.workspace.data.sample_noun)
    st.markdown(f"Each of these methods picks from some {samples}, and is scored on the others:")
    describe(comparison.methods)


def _draw(comparison: Comparison, slot: DeltaGenerator, key: str) -> None:
    data, entries = comparison.workspace.data, comparison.entries
    order = sorted(entries, key=lambda method: -round(entries[method].predicted.value, 9))
    order.sort(key=lambda method: method not in LEADING)
    shares = {method: entries[method].predicted for method in order}
    ours, settings = entries["vpos"], entries["vpos"].settings
    named = {} if ours.why_no_accuracy else {method: entries[method].accuracy for method in order}
    features = plural(data.noun)
    with slot.container(gap="xsmall"):
        waiting = len(comparison.methods) - len(entries) - len(comparison.refusals)
        rest = [f"Of all {len(entries)} methods,", _leader(shares, "predicts the most", features)]
        if named:
            rest.append(_leader(named, "names the groups best", features))
        st.markdown(
            f"{_answer(shares, features)}  \n"
            + (f"{counted(waiting, 'method')} still to run." if waiting else " ".join(rest))
        )
        left, right = st.columns([4, 3], gap="medium")
        with left:
            drawn = two_goals(shares, named, data) if named else share_bars(shares, data)
            chart(drawn, key)
        with right, st.container(key=f"standings_{key}"):
            st.table(_table(entries, shares, named, features), border="horizontal")
        folds = len(ours.study.folds(settings.hold_out))
        parts = [
            f"All in {unseen(data, settings.hold_out)}, in {folds} folds.",
            "▲ clearly better than VPOS, ▼ clearly worse (corrected paired t-test, 95%).",
        ]
        if any(METHODS[method].uses_labels for method in order):
            parts.append(f"{LABELS_MARK} Uses the labels.")
        if named:
            parts.append(f"Accuracy is the mean over the groups, by {classifier_words(ours)}.")
            parts += ["A small dot is one random panel.", *hold_out_caveats(ours)]
        parts += [
            f"All {features} predict through {counted(settings.k, 'principal component')}.",
            "NRE is the paper's error: lower is better.",
        ]
        st.caption(plain(" ".join(parts) + _borrowed(settings)))
        for reason in dict.fromkeys(comparison.refusals.values()):
            titles = [METHODS[m].title for m, own in comparison.refusals.items() if own == reason]
            st.info(plain(f"{listed(titles, 9)} cannot run. {reason}"), icon=":material/info:")


def _borrowed(settings: Settings) -> str:
    """What was chosen on another page, and counts here too."""
    choices = []
    if settings.batch:
        choices.append(f"Markers and the classifier correct for “{settings.batch}”")
    if settings.groups:
        choices.append(f"only these groups count: {listed(list(settings.groups), 4)}")
    return f" As on Build a panel, {', and '.join(choices)}." if choices else ""


def _answer(shares: Mapping[str, Score], features: str) -> str:
    """To the paper's own question: is VPOS better than the ranking, and than PFA?"""
    ours, rivals = shares["vpos"], {METHODS[m].title: shares[m] for m in LEADING[1:] if m in shares}
    figures = [f"{own.value:z.1%} for {title}" for title, own in rivals.items()]
    figures.append(f"{ours.floor:z.1%} for random {features}")
    folds = {title: own.folds for title, own in rivals.items()}
    judged = verdict(ours.folds, folds | {f"random {features}": ours.random_folds}, "It")
    ahead = f"**VPOS predicts {ours.value:z.1%} of the variation**"
    return f"{ahead}, against {listed(figures, 3)}. {judged}"


def _leader(scores: Mapping[str, Score], feat: str, features: str) -> str:
    best = max(scores, key=lambda method: round(scores[method].value, 9))
    ours, text = scores[best], f"{METHODS[best].title} {feat} ({scores[best].value:z.1%})"
    if outcome(ours.folds, ours.random_folds) is not Outcome.BETTER:
        return f"{text}, but not clearly better than random {features}."
    close = [
        m
        for m in scores
        if m != best and outcome(ours.folds, scores[m].folds) is not Outcome.BETTER
    ]
    return (
        f"{text}, with {counted(len(close), 'other method')} too close to call."
        if close
        else f"{text}."
    )


def _table(
    entries: Mapping[str, Panel], shares: dict[str, Score], named: dict[str, Score], features: str
) -> pd.DataFrame:
    measures = {"Predicted": shares} | ({"Accuracy": named} if named else {})
    rows = {}
    for method in shares:
        row = {
            name: f"{own[method].value:z.1%}"
            + _MARKS.get(outcome(own[method].folds, own["vpos"].folds), "")
            for name, own in measures.items()
        }
        title = f"**{marked_title(method)}**" if method in LEADING else marked_title(method)
        rows[title] = row | {"NRE": f"{entries[method].by_fold.nre.mean():.4f}"}
    ends = {name: own["vpos"] for name, own in measures.items()}
    rows[f"*Random {features}*"] = {name: f"{own.floor:z.1%}" for name, own in ends.items()}
    rows[f"*All {features}*"] = {name: f"{own.ceiling:z.1%}" for name, own in ends.items()}
    return pd.DataFrame.from_dict(rows, orient="index").loc[list(rows)].fillna("")
