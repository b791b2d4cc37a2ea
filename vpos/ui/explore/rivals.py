"""VPOS beside the ranking without deflation and PFA, between random picks and a ceiling."""

import pandas as pd
import streamlit as st

from vpos.data.naming import counted, display_name, plural
from vpos.evaluation.coverage import Coverage
from vpos.evaluation.protocol import obstacle
from vpos.evaluation.scoring import RANDOM_PANELS
from vpos.figures.coverage import correlation_map, group_hits
from vpos.figures.folds import ERROR
from vpos.methods.table import METHODS
from vpos.panel.panel import Panel
from vpos.text.nouns import percent, unseen, variation
from vpos.text.remarks import chance_note
from vpos.text.verdict import verdict
from vpos.ui.chart import chart
from vpos.ui.explore.animation import RIVALS, picks_of
from vpos.ui.text import plain
from vpos.ui.workspace import Workspace


def headline(workspace: Workspace, trials: dict[str, Panel]) -> None:
    """It has a figure only once there is one from unseen samples."""
    data, k = workspace.data, len(picks_of(workspace, "vpos"))
    text = f"{k:,} of {counted(len(workspace.study.whole().kept), data.noun)}"
    if trials:
        share = trials["vpos"].predicted.value
        what = variation(workspace.study.steps)
        text += (
            f" {'predicts' if k == 1 else 'predict'} {percent(share) if share >= 0.005 else 'none'}"
            f" of the {what} in {unseen(data, workspace.in_force.hold_out)}"
        )
    else:
        text += ", picked one at a time"
    st.header(plain(text), anchor=False)


def scores(
    workspace: Workspace, covers: dict[str, Coverage], trials: dict[str, Panel], pfa_follows: bool
) -> None:
    data, study, k = workspace.data, workspace.study, workspace.k
    features, samples = plural(data.noun), plural(data.sample_noun)
    with st.container(key="cards", horizontal=True, gap="xsmall"):
        for method in RIVALS:
            if method == "pfa" and pfa_follows:
                _card(METHODS[method].title, "…", "Being tested", METHODS[method].about)
                continue
            if (found := covers.get(method)) is None:
                continue
            facts = [_groups(found)] if len(found.hits) else []
            if method in trials:
                facts.insert(0, f"NRE {trials[method].errors.mean():.4f}")
                value = f"{_share(trials[method].predicted.value)} predicted"
            else:
                facts.insert(0, f"In the fitted {samples}")
                value = f"{found.variance_covered:.1%} covered"
            _card(METHODS[method].title, value, " · ".join(facts), METHODS[method].about)
        if trials:
            ours = trials["vpos"].predicted
            floor = f"As many {features}, picked at random and scored in the same way."
            ceiling = f"Principal components, which need every {data.noun} to be measured."
            _card(
                f"Random {features}", _share(ours.floor), f"Mean of {RANDOM_PANELS} panels", floor
            )
            _card("Ceiling", _share(ours.ceiling), counted(k, "principal component"), ceiling)
    if trials:
        rivals = {METHODS[m].title: own.predicted.folds for m, own in trials.items() if m != "vpos"}
        st.markdown(verdict(ours.folds, rivals | {f"random {features}": ours.random_folds}))
        return
    chance = chance_note(study.n_samples, k, data.noun)
    if remark := f"{obstacle(study, workspace.plain()) or ''} {chance}".strip():
        st.info(remark, icon=":material/info:")


def details(workspace: Workspace, covers: dict[str, Coverage], trials: dict[str, Panel]) -> None:
    data, samples = workspace.data, plural(workspace.data.sample_noun)
    table = {
        METHODS[method].title: _column(found, trials.get(method), samples)
        for method, found in covers.items()
    }
    st.table(pd.DataFrame(table).fillna(""), border="horizontal")
    if trials:
        st.caption(
            f"Both figures from unseen {samples} repeat the picking in each fold, and ± is the "
            f"spread between folds. The share predicted rebuilds every {data.noun} by ridge "
            "regression. The paper's error (NRE) does so by least squares: 0 is perfect, and 1 is "
            "no better than the mean."
        )
    st.caption("Redundancy is each pick's strongest correlation with another pick, averaged.")
    if len(workspace.modules.leaders):
        chart(group_hits(data, workspace.modules, covers), "group_hits")
    st.markdown("**Do the picks repeat each other?** Strong cells off the diagonal say yes.")
    for column, (method, found) in zip(st.columns(3), covers.items(), strict=False):
        names = [display_name(data, j) for j in found.picks]
        title = f"{METHODS[method].title}: redundancy {found.redundancy:.2f}"
        with column:
            chart(correlation_map(names, found.correlations, title), f"correlations_{method}")


def _card(title: str, value: str, below: str, about: str) -> None:
    st.metric(f"**{title}**", value, delta_description=below, help=about, border=True)


def _column(found: Coverage, trial: Panel | None, samples: str) -> dict[str, str]:
    column = {}
    if trial:
        spread = 100 * trial.predicted.folds.std(ddof=1)
        column[f"Predicted in unseen {samples}"] = f"{_share(trial.predicted.value)} ± {spread:.1f}"
        column[ERROR] = f"{trial.errors.mean():.4f} ± {trial.errors.std(ddof=1):.4f}"
    column[f"Covered in the fitted {samples}"] = f"{found.variance_covered:.1%}"
    if len(found.hits):
        column["Groups covered"] = _groups(found)
    return column | {"Redundancy": f"{found.redundancy:.2f}"}


def _share(share: float) -> str:
    return f"{share:z.1%}"


def _groups(found: Coverage) -> str:
    return f"{found.groups_covered} of {counted(len(found.hits), 'group')}"
