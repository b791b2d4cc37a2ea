"""Limits on how faint or bright a pick may be."""

import numpy as np
import streamlit as st

from vpos.core.arrays import Floats
from vpos.data.naming import counted, plural
from vpos.figures.samples import histogram
from vpos.figures.style import CATEGORIES, GREY
from vpos.study.expression_limits import peaks, too_bright, too_faint
from vpos.text.nouns import value_title
from vpos.ui.chart import chart
from vpos.ui.widgets import bound
from vpos.ui.workspace import Workspace

# Each limit's switch, and the share of features that lie below where it starts.
LIMITS = {
    "faint": ("Too faint to detect: below", 0.25),
    "bright": ("So bright that it crowds the assay: above", 0.99),
}


def draw(workspace: Workspace) -> None:
    data, prepared, limits = workspace.data, workspace.study.whole(), workspace.settings
    levels = peaks(prepared, workspace.grouping)[prepared.covariance.scaling.varying]
    where = "in its highest group" if workspace.grouping else "over all"
    left, right = st.columns(2, gap="large")
    with left, st.container(gap="xsmall"):
        st.markdown(f"**Leave out {plural(data.noun)} that the assay cannot measure**")
        _limit(workspace, "faint", levels, int(too_faint(limits, levels).sum()))
        _limit(workspace, "bright", levels, int(too_bright(limits, levels).sum()))
        st.caption(
            f"Limits apply to a {data.noun}'s mean {where}. "
            "The right ones depend on your assay. Pins overrule them."
        )
    with right:
        figure = histogram(levels, f"Each {data.noun}'s mean {where}, as prepared", CATEGORIES[0])
        figure.update_xaxes(title=value_title(data, workspace.study.steps))
        for limit in (limits.faint, limits.bright):
            if limit is not None:
                figure.add_vline(limit, line={"color": GREY, "dash": "dash"})
        chart(figure, "levels")


def _limit(workspace: Workspace, kind: str, levels: Floats, removed: int) -> None:
    (label, share), settings = LIMITS[kind], workspace.settings
    value, start = getattr(settings, kind), float(f"{np.quantile(levels, share):.2g}")

    def change(to: float | None) -> None:
        workspace.change(workspace.settings.changed(**{kind: to}))

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.toggle(
            label,
            **bound(f"{kind}_on", value is not None, lambda on: change(start if on else None)),
        )
        st.number_input(
            f"The {kind} limit",
            step=0.1,
            format="%g",
            disabled=value is None,
            label_visibility="collapsed",
            width=90,
            **bound(kind, start if value is None else value, change),
        )
    if value is not None:
        st.caption(f"That removes {removed:,} of {counted(len(levels), workspace.data.noun)}.")
