"""The paper's own measures: as a table beside its published figures, and fold by fold."""

import numpy as np
import pandas as pd
import streamlit as st

from vpos.core.arrays import Floats
from vpos.data.naming import plural
from vpos.data.proposal import propose
from vpos.evaluation.protocol import NEIGHBOURS, pca_floor
from vpos.evaluation.published import published
from vpos.evaluation.significance import outcome
from vpos.export.spreadsheets import to_csv
from vpos.export.tables import fold_table
from vpos.figures.folds import fold_errors, fold_gaps
from vpos.figures.goals import marked_title
from vpos.reading.sources.builtin import BUILTIN
from vpos.text.verdict import standings
from vpos.ui.chart import chart
from vpos.ui.compare.running import Comparison
from vpos.ui.widgets import download
from vpos.ui.workspace import Workspace


def table(comparison: Comparison) -> None:
    workspace, scores = comparison.workspace, _by_error(comparison)
    paper = _published(workspace)
    rows = pd.DataFrame(_row(workspace, method, scores, paper) for method in scores).fillna("")
    shown = rows.loc[:, (rows != "").any()]
    st.markdown(standings({method: own.nre.to_numpy() for method, own in scores.items()}))
    st.dataframe(shown, hide_index=True, height="content", row_height=30)
    d = "d was tuned inside each fold" if workspace.auto else f"d = {workspace.d}"
    parts = [
        f"Mean ± spread between folds; {d}. NRE is the error of least squares on unseen "
        f"{plural(workspace.data.sample_noun)}: 0 is perfect, 1 is no better than the mean.",
        "Coverage is on those that were fitted.",
    ]
    if "5-NN" in shown:
        parts.append(
            f"5-NN is the paper's measure, the plain accuracy of {NEIGHBOURS} neighbours, in "
            "which large groups count for more."
        )
    if "Paper's NRE" in shown:
        parts.append("The paper is by Koseoglu and Yanikoglu, who tuned d.")
    st.caption(" ".join(parts))
    results = _by_fold(comparison)
    download("Download the results (CSV)", lambda: to_csv(results), "vpos_comparison.csv")


def folds(comparison: Comparison) -> None:
    workspace = comparison.workspace
    errors = {method: own.nre.to_numpy() for method, own in _by_error(comparison).items()}
    floor = float(
        pca_floor(workspace.study, workspace.k, workspace.in_force.hold_out)[:, -1].mean()
    )
    left, right = st.columns(2, gap="medium")
    with left:
        chart(fold_errors(errors, floor, workspace.k), "fold_errors")
    if len(errors) > 1:
        with right:
            chart(fold_gaps(errors), "fold_gaps")


def _by_error(comparison: Comparison) -> dict[str, pd.DataFrame]:
    scores = {method: own.by_fold for method, own in comparison.entries.items()}
    return dict(sorted(scores.items(), key=lambda pair: pair[1].nre.mean()))


def _by_fold(comparison: Comparison) -> pd.DataFrame:
    workspace, entries = comparison.workspace, comparison.entries
    rows = fold_table(workspace.data, workspace.k, {m: own.by_fold for m, own in entries.items()})
    rows["predicted"] = np.concatenate([own.predicted.folds for own in entries.values()])
    if not entries["vpos"].why_no_accuracy:
        rows["balanced_accuracy"] = np.concatenate([own.accuracy.folds for own in entries.values()])
    return rows


def _row(
    workspace: Workspace, method: str, scores: dict[str, pd.DataFrame], paper: pd.DataFrame
) -> dict[str, str]:
    own, vpos, groups = scores[method], scores["vpos"], workspace.modules
    against = f"{own.nre.mean() - vpos.nre.mean():+z.4f}, "
    against += outcome(-own.nre.to_numpy(), -vpos.nre.to_numpy()).value
    hit = np.mean([np.count_nonzero(groups.hits(picks)) for picks in own.picks])
    accuracies = own.accuracy.dropna()
    theirs = paper.reindex([method], columns=["nre", "accuracy"]).iloc[0].dropna()
    return {
        "Method": marked_title(method),
        "NRE": _spread(own.nre, "{:.4f}"),
        "Paper's NRE": f"{theirs['nre']:.4f}" if "nre" in theirs else "",
        "Against VPOS": "" if method == "vpos" else against,
        "5-NN": _spread(100 * accuracies, "{:.1f}") + "%" if len(accuracies) else "",
        "Paper's 5-NN": f"{theirs['accuracy']:.1%}" if "accuracy" in theirs else "",
        "Coverage": f"{own.variance_covered.mean():.1%}",
        "Groups": f"{hit:.1f} of {len(groups.leaders)}" if len(groups.leaders) else "",
        "Time (ms)": f"{1000 * own.seconds.mean():,.{0 if own.seconds.mean() > 0.01 else 1}f}",
    }


def _spread(values: Floats, form: str) -> str:
    return f"{form.format(values.mean())} ± {form.format(values.std(ddof=len(values) > 1))}"


def _published(workspace: Workspace) -> pd.DataFrame:
    """Empty unless the data, its preparation and k are the paper's."""
    known = BUILTIN.get(workspace.data.name)
    same = (
        known and workspace.k == known.k and workspace.study.steps == propose(workspace.data).steps
    )
    return published(workspace.data.name if same else "")
