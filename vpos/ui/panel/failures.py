"""Where the panel fails: the groups that it confuses, and what would part them."""

from itertools import combinations

import streamlit as st

from vpos.data.naming import display_name, listed, plural
from vpos.evaluation.score import Calls
from vpos.figures.panel.confusion import MOST_NUMBERED, confusion_plot
from vpos.panel.panel import Panel
from vpos.study.grouping import Grouping
from vpos.text.findings import failure_sentences
from vpos.text.nouns import percent
from vpos.ui.chart import chart
from vpos.ui.panel.actions import add, open_card
from vpos.ui.text import plain
from vpos.ui.widgets import bound, table_row
from vpos.ui.workspace import Workspace

OFFERED = 5
MOST_PAIRS = 2000
WIDTHS = [3.2, 3.4, 1.5, 1.9]


def draw(workspace: Workspace, panel: Panel) -> None:
    data, grouping = workspace.data, panel.grouping
    assert grouping
    if reason := panel.why_no_accuracy:
        st.info(plain(reason), icon=":material/info:")
        return
    slot = st.empty()
    with slot, st.spinner(f"Naming the unseen {plural(data.sample_noun)}…", show_time=True):
        score = panel.accuracy
    assert score.calls
    answer, caveat = failure_sentences(panel)
    with slot.container(gap="xsmall"):
        st.markdown(plain(answer))
        matrix, beside = st.columns([5, 3])
        with matrix:
            chart(confusion_plot(panel, score), "confusion")
        with beside, st.container(gap="xsmall", key="rows_for_pair"):
            if len(grouping.present) > MOST_NUMBERED:
                _worst(grouping, score.calls)
            _remedies(workspace, panel, _pair(workspace, grouping, score.calls))
        if caveat:
            st.caption(plain(caveat))


def _worst(grouping: Grouping, calls: Calls) -> None:
    """Where there are too many groups to read them off the matrix."""
    order = sorted(calls.tested, key=lambda group: calls.recall[group])[:OFFERED]
    worst = [
        f"{grouping.names[g]} ({percent(calls.recall[g])})" for g in order if calls.recall[g] < 1
    ]
    if worst:
        st.markdown(f"**Recognised least often (recall):** {plain(listed(worst, OFFERED))}.")


def _pair(workspace: Workspace, grouping: Grouping, calls: Calls) -> tuple[int, int]:
    """The worst come first. The one that the user chose stays chosen as the panel changes."""
    confused = [(min(a, b), max(a, b)) for a, b, _ in calls.confused_pairs]
    pairs = list(dict.fromkeys([*confused, *combinations(grouping.present.tolist(), 2)]))
    asked, pairs = workspace.page_state.get("pair"), pairs[:MOST_PAIRS]
    return st.selectbox(
        "A pair to tell apart",
        pairs,
        format_func=lambda pair: " | ".join(grouping.names[group] for group in pair),
        **bound(
            f"pair_{hash((grouping.names, *pairs))}",
            asked if asked in pairs else pairs[0],
            lambda pair: workspace.page_state.update(pair=pair),
        ),
    )


def _remedies(workspace: Workspace, panel: Panel, pair: tuple[int, int]) -> None:
    data, grouping = workspace.data, panel.grouping
    assert grouping
    distance, found = panel.separation.wedges(pair, OFFERED)

    def added(column: int) -> None:
        workspace.page_state["pair"] = pair
        add(workspace, panel, column)

    st.caption(
        f"In the {plural(data.sample_noun)} that it was chosen from, the panel sets them "
        f"{distance:.2f} standard deviations apart. "
        f"{'These would add most:' if found else 'No candidate adds to that.'}"
    )
    if found:
        table_row(data.noun.capitalize(), "Higher in", "Apart", faint=True, widths=WIDTHS)
    for wedge in found:
        name, j = plain(display_name(data, wedge.column)), wedge.column
        first, higher, apart, last = st.columns(
            WIDTHS, vertical_alignment="center", gap="xxsmall", wrap=False
        )
        first.button(
            name, f"see_{j}", type="tertiary", wrap=True, on_click=open_card, args=(workspace, j)
        )
        higher.caption(plain(grouping.names[wedge.higher_in]))
        apart.markdown(f"{wedge.distance:.2f}")
        last.button("Add", f"add_{j}", on_click=added, args=(j,))
