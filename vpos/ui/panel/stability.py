"""How often the panel comes back from other samples."""

import pandas as pd
import streamlit as st

from vpos.data.naming import display_name, plural
from vpos.panel.panel import Panel
from vpos.panel.stability import RESAMPLES, SHARE, resampled_picks, stability
from vpos.text.nouns import unit_noun
from vpos.ui.text import plain
from vpos.ui.workspace import Workspace


def draw(workspace: Workspace, panel: Panel) -> None:
    data, key = workspace.data, (workspace.study.steps, panel.settings)
    samples, pins = plural(data.sample_noun), panel.settings.include
    hold_out = panel.settings.hold_out
    drawn = plural(unit_noun(data, hold_out)) if hold_out else samples
    st.markdown(
        f"Would other {samples} give the same panel? This picks it {RESAMPLES} times more, "
        f"each time from a random {SHARE:.0%} of the {plain(drawn)}."
    )
    done_for, resamples = workspace.page_state.get("stability", (None, []))
    if done_for != key:
        slot, resamples = st.empty(), []
        if not slot.button("Resample", type="primary"):
            return
        slot.progress(0, "Resampling…")
        for picks in resampled_picks(workspace.study, panel.settings):
            resamples.append(picks)
            slot.progress(len(resamples) / RESAMPLES, f"Resample {len(resamples)} of {RESAMPLES}")
        workspace.page_state["stability"] = key, resamples
        slot.empty()

    found = stability(panel.picks, resamples, workspace.modules, pins)
    left, right = st.columns([1, 2], gap="large")
    for title, index in ((plural(data.noun), found.index), ("their families", found.group_index)):
        left.metric(f"Stability index, for {title}", "–" if index is None else f"{index:.2f}")
    left.caption(
        "1 means the same picks every time, and 0 no better than chance (Nogueira et al.). A swap "
        "between near-twins lowers the first figure and not the second. Pins (★) are left out."
    )
    table = pd.DataFrame(
        {
            data.noun.capitalize(): [
                display_name(data, j) + (" ★" if j in pins else "") for j in panel.picks
            ],
            "Came back": found.itself,
            "It or a near-twin came back": found.group,
        }
    )
    share = st.column_config.ProgressColumn(format="percent", min_value=0, max_value=1)
    right.dataframe(
        table.round(2), hide_index=True, column_config=dict.fromkeys(table.columns[1:], share)
    )
