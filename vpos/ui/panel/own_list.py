"""A user's own list beside the automatic panel of the same size."""

from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from vpos.data.naming import display_name, listed, plural
from vpos.evaluation.significance import gap
from vpos.panel.panel import Panel
from vpos.text.findings import bias_caveat
from vpos.text.goals import wording
from vpos.text.nouns import percent, unseen
from vpos.ui.panel.actions import MOST_PINS
from vpos.ui.panel.lists import name_box, report
from vpos.ui.text import plain
from vpos.ui.workspace import Workspace

REDUNDANT = 0.7  # the share of a member's variance that the others rebuild


def draw(workspace: Workspace) -> None:
    left, right = st.columns([2, 3], gap="large")
    with left:
        matches = name_box(workspace, "own", "The panel that you already have")()
        st.button("Score my list", type="primary")  # leaving the box is what sends its text
        report(matches)
    if len(matches.columns) > MOST_PINS:
        right.warning(f"That is {len(matches.columns):,} names. At most {MOST_PINS} can be scored.")
    elif matches.columns:
        with right, st.spinner("Scoring both panels…", show_time=True):
            panel, k = workspace.panel(), len(matches.columns)
            own = replace(panel, settings=panel.settings.as_list(matches.columns))
            d = panel.settings.d and round(k * workspace.d / workspace.k)
            unpinned = panel.settings.changed(include=()).sized(k, d)
            _compare(workspace, own, replace(panel, settings=unpinned))
            _advice(workspace, own)


def _compare(workspace: Workspace, own: Panel, automatic: Panel) -> None:
    data, k = workspace.data, len(own.picks)
    if reason := automatic.obstacle():
        st.info(plain(reason), icon=":material/info:")
        return
    scores = {} if own.why_no_accuracy else {"Accuracy": (own.accuracy, automatic.accuracy)}
    scores["Variation predicted"] = own.predicted, automatic.predicted
    rows = {
        plain(f"{title}, in {unseen(data, own.settings.hold_out)}"): [
            percent(share) for share in (yours.floor, yours.value, ours.value, yours.ceiling)
        ]
        for title, (yours, ours) in scores.items()
    }
    titles = [f"Random {k}", f"Your {k}", f"Automatic {k}", f"All {plural(data.noun)}"]
    st.table(pd.DataFrame.from_dict(rows, orient="index", columns=titles), border="horizontal")
    yours, ours = own.score, automatic.score
    scored = ~np.isnan(yours.folds)
    if scored.sum() > 1 and (lead := gap(yours.folds[scored], ours.folds[scored])).clear:
        ahead = "your list" if lead.mean > 0 else "the automatic panel"
        st.markdown(f"For this goal, {ahead} is clearly ahead.")
    else:
        st.markdown("For this goal, the gap is within the scatter between folds.")
    st.caption(
        f"{bias_caveat(own)} The automatic panel is chosen again in each fold, "
        "with your bans and without your pins, and has no such advantage."
    )


def _advice(workspace: Workspace, own: Panel) -> None:
    data, repeated = workspace.data, own.repetition
    order = [place for place in np.argsort(-repeated) if repeated[place] >= REDUNDANT]
    names = [f"{display_name(data, own.picks[i])} ({repeated[i]:.0%})" for i in order]
    st.markdown(
        f"**Redundant:** the rest of your list largely rebuilds {plain(listed(names, 12))}. "
        "Drop one at a time, since two may be each other's copy."
        if names
        else f"**No member is redundant:** the others rebuild under {REDUNDANT:.0%} of each."
    )
    worth, found = wording(own).gain, own.prices.additions(6)
    if best := [f"{display_name(data, c.column)} ({-c.change:.1%})" for c in found]:
        st.markdown(
            f"**The best {data.noun} to add,** with the {worth}, is one of "
            f"{plain(listed(best, 6))}."
        )
