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
from vpos.panel.expression import profile, values_of
from vpos.panel.panel import Panel
from vpos.panel.samples import some_rows
from vpos.text.goals import wording
from vpos.text.nouns import value_title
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
        if grouping := panel.grouping:
            seen = profile(study, grouping, [column])
            mark, names = seen.marks[0], grouping.names
            where = listed([names[group] for group in mark.groups], 8)
            level = "High" if mark.high else "Low"
            st.markdown(
                f"{level} in **{plain(where)}**." if where else "It marks no group clearly."
            )
            chart(values_by_group(data, seen, value_title(data, study.steps)), "by_group")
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
    settings, one = workspace.settings, [column]
    with st.container(horizontal=True):
        for action, done, about in (
            ("Pin", column in settings.include, "Always in the panel. The rest form around it."),
            ("Ban", column in settings.exclude, "Never in the panel."),
        ):
            label, effect = (f"Un{action.lower()}", "Clear") if done else (action, action)
            pressed = _then_close(workspace, act, workspace, effect, one)
            st.button(label, help=None if done else about, **pressed)
        if column not in panel.picks:
            pressed = _then_close(workspace, add, workspace, panel, column)
            st.button("Add to the panel", help="The rest stay as they are.", **pressed)


def _worth(workspace: Workspace, panel: Panel, place: int) -> str:
    data, found, lost = workspace.data, panel.followers[place], wording(panel).without(panel, place)
    close = zip(found.columns[:6], found.correlations, strict=False)
    names = [f"{display_name(data, j)} ({r:+.2f})" for j, r in close]
    if not names:
        return f"{lost} No other {data.noun} follows it with a correlation of {CUT} or more."
    return (
        f"{lost} It stands for {counted(len(found.columns), f'correlated {data.noun}')}: "
        f"{listed(names, 6, len(found.columns))}."
    )


def _outsider(workspace: Workspace, panel: Panel, column: int) -> str:
    if not panel.prepared.holds([column]):
        return "It is not in the panel: the preparation filters it out. A pin overrules that."
    place = panel.prepared.positions([column])[0]
    return (
        f"It is not in the panel. {wording(panel).lacking}, in the fitted "
        f"{plural(workspace.data.sample_noun)}: {panel.prices.lacking[place]:.1%}."
    )


def _substitutes(workspace: Workspace, panel: Panel, place: int) -> None:
    data, picks = workspace.data, panel.picks.tolist()
    words, candidates = wording(panel), panel.prices.substitutes(place, SUBSTITUTES)
    if not candidates:
        st.markdown("No candidate is left to take its place.")
        return
    with st.container(gap="xsmall", key="rows_of_substitutes"):
        table_row("Substitute", "Correlation", words.price, faint=True)
        for found in candidates:
            swapped = workspace.settings.swap(picks, picks[place], found.column)
            name, change = plain(display_name(data, found.column)), round(found.change, 4) + 0.0
            table_row(name, f"{found.correlation:+.2f}", f"{change:+.2%}").button(
                "Swap in",
                f"swap_{found.column}",
                **_then_close(workspace, workspace.change, swapped),
            )
    st.caption(
        f"Measured on the fitted {plural(data.sample_noun)}, with the rest of the panel as it is. "
        f"{words.price_is} Below zero is a gain. A substitute gets pinned."
    )
