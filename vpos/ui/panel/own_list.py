"""A user's own list beside the automatic panel of the same size."""

from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from vpos.data.naming import display_name, listed, plural
from vpos.evaluation.findings import bias_caveat, percent
from vpos.evaluation.scores import accuracy, predicted
from vpos.evaluation.significance import gap
from vpos.panel import separating
from vpos.panel.judging import obstacle
from vpos.panel.panel import Panel, build_panel, own_panel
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
            wishes = replace(workspace.wishes, goal=workspace.goal)
            own = own_panel(workspace.study, matches.columns, wishes, workspace.grouping)
            k, unpinned = len(own.picks), replace(wishes, pins=(), held=None)
            d = round(k * workspace.d / workspace.k)
            automatic = build_panel(workspace.study, unpinned, k, d, workspace.grouping)
            _compare(workspace, own, replace(automatic, tuned=workspace.auto))
            _advice(workspace, own)


def _compare(workspace: Workspace, own: Panel, automatic: Panel) -> None:
    data, study, k = workspace.data, workspace.study, len(own.picks)
    if reason := obstacle(study, automatic):
        st.info(reason, icon=":material/info:")
        return
    kinds = {"Accuracy": accuracy} if workspace.grouping else {}
    scores = {
        title: [kind(study, panel.scored_as) for panel in (own, automatic)]
        for title, kind in (kinds | {"Variation predicted": predicted}).items()
    }
    rows = {
        f"{title}, unseen {plural(data.sample_noun)}": [
            percent(share) for share in (yours.floor, yours.value, ours.value, yours.ceiling)
        ]
        for title, (yours, ours) in scores.items()
    }
    titles = [f"Random {k}", f"Your {k}", f"Automatic {k}", f"All {plural(data.noun)}"]
    st.table(pd.DataFrame.from_dict(rows, orient="index", columns=titles), border="horizontal")
    yours, ours = scores["Accuracy" if own.for_groups else "Variation predicted"]
    scored = ~np.isnan(yours.folds)
    if scored.sum() > 1 and (lead := gap(yours.folds[scored], ours.folds[scored])).clear:
        ahead = "your list" if lead.mean > 0 else "the automatic panel"
        st.markdown(f"For this goal, {ahead} is clearly ahead.")
    else:
        st.markdown("For this goal, the gap is within the scatter between folds.")
    st.caption(
        f"{bias_caveat(data, own.scored_as)} The automatic panel is chosen again in each fold, "
        "with your bans and without your pins, and has no such advantage."
    )


def _advice(workspace: Workspace, own: Panel) -> None:
    data, repeated = workspace.data, own.repetition()
    order = [place for place in np.argsort(-repeated) if repeated[place] >= REDUNDANT]
    names = [f"{display_name(data, own.picks[i])} ({repeated[i]:.0%})" for i in order]
    st.markdown(
        f"**Redundant:** the rest of your list largely rebuilds {plain(listed(names, 12))}. "
        "Drop one at a time, since two may be each other's copy."
        if names
        else f"**No member is redundant:** the others rebuild under {REDUNDANT:.0%} of each."
    )
    if own.for_groups:
        worth, found = "confusion that it would remove", separating.additions(own, 6)
    else:
        worth, found = "variance that it would cover", own.additions(6)
    if best := [f"{display_name(data, c.column)} ({-c.change:.1%})" for c in found]:
        st.markdown(
            f"**The best {data.noun} to add,** with the {worth}, is one of "
            f"{plain(listed(best, 6))}."
        )
