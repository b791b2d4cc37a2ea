"""The picks as a table, and what refinement would exchange."""

import pandas as pd
import streamlit as st

from vpos.data.naming import display_name, listed, plural
from vpos.evaluation.coverage import Coverage, stands_for
from vpos.evaluation.selection import select
from vpos.evaluation.significance import Outcome, outcome
from vpos.export.spreadsheets import to_csv
from vpos.export.tables import name_columns, stand_in_column
from vpos.panel.panel import Panel
from vpos.text.goals import WORDINGS
from vpos.ui.explore.animation import cover
from vpos.ui.text import plain
from vpos.ui.widgets import download
from vpos.ui.workspace import Workspace


def why_the_panel_differs(workspace: Workspace) -> None:
    data, reason = workspace.data, WORDINGS[workspace.goal.name].unlike_explore
    st.caption(
        f"Plain VPOS keeps variation, and never sees labels. Your panel may differ: {reason}, "
        f"and the {plural(data.noun)} that you pin come first."
    )


def table(workspace: Workspace, ours: Coverage, trial: Panel | None) -> None:
    data = workspace.data
    residuals = select(workspace.study, workspace.plain()).residuals
    followers = stands_for(workspace.study.whole(), ours.picks)
    picks = pd.DataFrame(
        {
            **name_columns(data, ours.picks),
            "Pivot residual": residuals,
            "Cumulative IOV": residuals.cumsum(),
            "Variance covered": ours.curve[1:],
            "Stands for": stand_in_column(data, followers),
        }
    )
    number = st.column_config.NumberColumn
    st.dataframe(
        picks.loc[:, (picks != "").any()],
        hide_index=True,
        column_config={
            "Pivot residual": number(
                format="%.4g", help="The squared length of its loading when it was picked."
            ),
            "Cumulative IOV": number(
                format="%.4g", help="Incremental orthogonal variance: the pivot residuals so far."
            ),
            "Variance covered": number(
                format="percent",
                help="What the picks so far rebuild of the samples that were fitted.",
            ),
            "Stands for": st.column_config.TextColumn(
                help="Those that follow this pick more closely than any other, with |r| ≥ 0.5.",
            ),
        },
    )
    download("Download the picks (CSV)", lambda: to_csv(picks), "vpos_picks.csv")
    _refinement(workspace, ours, trial)


def _refinement(workspace: Workspace, ours: Coverage, trial: Panel | None) -> None:
    if not st.toggle(
        "Show which picks a panel would swap (refinement)",
        key="show_refinement",
        persist_state="session",
        help="Refinement swaps picks, one at a time, for as long as that lowers the error.",
    ):
        return
    with st.spinner("Refining…", show_time=True):
        refined = cover(workspace, "vpos_refined")
        theirs = workspace.plain_panel("vpos_refined").predicted if trial else None
    out = [display_name(workspace.data, j) for j in ours.picks if j not in refined.picks]
    into = [display_name(workspace.data, j) for j in refined.picks if j not in ours.picks]
    if out:
        st.markdown(
            f"Refinement takes out **{plain(listed(out, 30))}**, and puts in "
            f"**{plain(listed(into, 30))}**. Variance covered goes from "
            f"{ours.variance_covered:.1%} to {refined.variance_covered:.1%}."
        )
    else:
        st.markdown("Refinement finds no swap that improves on these picks.")
    if theirs and trial:
        sizes = {Outcome.BETTER: "a clear gain", Outcome.WORSE: "a clear loss"}
        size = sizes.get(outcome(theirs.folds, trial.predicted.folds), "which could be chance")
        st.markdown(
            f"Redone in each fold, it takes the share predicted in unseen "
            f"{plural(workspace.data.sample_noun)} from {trial.predicted.value:z.1%} to "
            f"{theirs.value:z.1%}, {size}."
        )
