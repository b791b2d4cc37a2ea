"""One feature's card: what it marks, what it is worth, and what could take its place."""

from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from vpos.data.naming import counted, description, display_name, listed, plural
from vpos.evaluation.modules import CUT
from vpos.figures.panel.expression import values_by_group
from vpos.figures.samples import histogram
from vpos.figures.style import CATEGORIES
from vpos.panel import separating
from vpos.panel.expression import profile, values_of
from vpos.panel.panel import Panel
from vpos.panel.samples import some_rows
from vpos.ui.chart import chart
from vpos.ui.panel.actions import act, add, open_card
from vpos.ui.problems import explained
from vpos.ui.text import plain
from vpos.ui.widgets import table_row
from vpos.ui.workspace import Workspace

SUBSTITUTES = 5


def draw(workspace: Workspace, panel: Panel) -> None:
    if (column := workspace.page_state.get("card")) is None:
        return
    title = plain(display_name(workspace.data, column))

    @st.dialog(title, width="large", on_dismiss=lambda: open_card(workspace, None))
    def card() -> None:
        if workspace.page_state.get("card") is None:  # a button was pressed, so redraw the page
            st.rerun()
        with explained():
            _content(workspace, panel, column)

    card()


def _content(workspace: Workspace, panel: Panel, column: int) -> None:
    data, study, picks = workspace.data, workspace.study, panel.picks.tolist()
    if about := description(data, column):
        st.caption(plain(about))
    left, right = st.columns(2, gap="large")
    with left:
        if grouping := panel.settings.grouping:
            seen = profile(study, grouping, [column])
            mark, names = seen.marks[0], grouping.names
            where = listed([names[group] for group in mark.groups], 8)
            level = "High" if mark.high else "Low"
            st.markdown(
                f"{level} in **{plain(where)}**." if where else "It marks no group clearly."
            )
            chart(values_by_group(data, seen), "by_group")
        else:
            values = values_of(study, np.array([column]), some_rows(study.n_samples))[:, 0]
            title = f"Its values in the {plural(data.sample_noun)}, as prepared"
            chart(histogram(values, title, CATEGORIES[0]), "by_group")
    with right:
        _buttons(workspace, panel, column)
        if column in picks:
            st.markdown(plain(_worth(workspace, panel, picks.index(column))))
            _substitutes(workspace, panel, picks.index(column))
        else:
            st.markdown(_outsider(workspace, panel, column))


def _then_close(workspace: Workspace, action: Callable[..., None], *args: Any) -> dict[str, Any]:
    def clicked() -> None:
        action(*args)
        open_card(workspace, None)

    return {"on_click": clicked}


def _buttons(workspace: Workspace, panel: Panel, column: int) -> None:
    wishes, one = workspace.wishes, [column]
    with st.container(horizontal=True):
        for action, done, about in (
            ("Pin", column in wishes.pins, "Always in the panel. The rest form around it."),
            ("Ban", column in wishes.bans, "Never in the panel."),
        ):
            label, effect = (f"Un{action.lower()}", "Clear") if done else (action, action)
            pressed = _then_close(workspace, act, workspace, effect, one)
            st.button(label, help=None if done else about, **pressed)
        if column not in panel.picks:
            pressed = _then_close(workspace, add, workspace, panel, column)
            st.button("Add to the panel", help="The rest stay as they are.", **pressed)


def _worth(workspace: Workspace, panel: Panel, place: int) -> str:
    data, found, grouping = workspace.data, panel.followers[place], panel.settings.grouping
    if panel.for_groups and grouping:
        loss = separating.loss(panel, place)
        pair = " and ".join(grouping.names[group] for group in loss.pair)
        pair += " lose most: they" * (len(grouping.present) > 2)
        lost = (
            f"Without it, the confusion between groups rises by {loss.share:.1%}. {pair} are then "
            f"{loss.without:.2f} standard deviations apart, not {loss.with_it:.2f}."
        )
    else:
        lost = f"Without it, the panel loses {panel.losses[place]:.2%} of all variance."
    close = zip(found.columns[:6], found.correlations, strict=False)
    names = [f"{display_name(data, j)} ({r:+.2f})" for j, r in close]
    if not names:
        return f"{lost} No other {data.noun} follows it with a correlation of {CUT} or more."
    return (
        f"{lost} It stands for {counted(len(found.columns), data.noun)} that correlate with it: "
        f"{listed(names, 6, len(found.columns))}."
    )


def _outsider(workspace: Workspace, panel: Panel, column: int) -> str:
    if not panel.prepared.holds([column]):
        return "It is not in the panel: the preparation filters it out. A pin overrules that."
    place = panel.prepared.positions([column])[0]
    worth = (
        f"It would lower the groups' confusion by {separating.gains(panel)[place]:.1%}"
        if panel.for_groups
        else f"The panel accounts for {panel.explained[place]:.0%} of its variance"
    )
    return f"It is not in the panel. {worth}, in the fitted {plural(workspace.data.sample_noun)}."


def _substitutes(workspace: Workspace, panel: Panel, place: int) -> None:
    data, picks = workspace.data, panel.picks.tolist()
    if panel.for_groups:
        price, candidates = "Confusion", separating.substitutes(panel, place, SUBSTITUTES)
    else:
        price, candidates = "Variance missed", panel.substitutes(place, SUBSTITUTES)
    if not candidates:
        st.markdown("No candidate is left to take its place.")
        return
    with st.container(gap="xsmall", key="rows_of_substitutes"):
        table_row("Substitute", "Correlation", price, faint=True)
        for found in candidates:
            swapped = workspace.wishes.swap(picks, picks[place], found.column)
            name, change = plain(display_name(data, found.column)), round(found.change, 4) + 0.0
            shown = f"{change:+.1%}" if panel.for_groups else f"{change:+.2%}"
            table_row(name, f"{found.correlation:+.2f}", shown).button(
                "Swap in", f"swap_{found.column}", **_then_close(workspace, workspace.wish, swapped)
            )
    st.caption(
        f"Measured on the fitted {plural(data.sample_noun)}, with the rest of the panel as it is. "
        "Below zero is a gain. A substitute gets pinned."
    )
