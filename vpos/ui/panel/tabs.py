"""The tabs under the headline, in the order in which their questions come up."""

from collections.abc import Callable

import streamlit as st

from vpos.data.naming import plural
from vpos.panel.panel import Panel
from vpos.ui.panel import (
    downloads,
    embeddings,
    failures,
    limits,
    lists,
    new_data,
    overview,
    ranking,
    sizes,
)
from vpos.ui.widgets import lazy_tabs
from vpos.ui.workspace import Workspace

View = Callable[[Workspace, Panel], None]


def draw(workspace: Workspace, panel: Panel, before_slow_work: Callable[[], None]) -> None:
    views: list[tuple[str, View, bool]] = [
        ("The panel", overview.draw, True),
        ("Where it fails", failures.draw, panel.grouping is not None),
        ("Maps", _maps, True),
        ("How many", sizes.draw, True),
        ("Why not top markers", ranking.draw, panel.targets is not None),
        ("Lists and limits", _lists_and_limits, True),
        ("New data", new_data.draw, True),
        ("Take it away", downloads.draw, True),
    ]

    def shown(view: View) -> Callable[[], None]:
        def show() -> None:
            if view in (_maps, sizes.draw, new_data.draw):
                before_slow_work()
            view(workspace, panel)

        return show

    lazy_tabs("more", {title: shown(view) for title, view, applies in views if applies})


def _maps(workspace: Workspace, panel: Panel) -> None:
    """For the other goal, the first tab has the map of the features."""
    data = workspace.data
    nouns = [plural(noun).capitalize() for noun in (data.sample_noun, data.noun)]
    of_features = panel.targets and st.segmented_control(
        "A map of",
        (False, True),
        default=False,
        required=True,
        format_func=nouns.__getitem__,
        label_visibility="collapsed",
        key="map_of",
        persist_state="session",
    )
    (overview.map_of_features if of_features else embeddings.draw)(workspace, panel)


def _lists_and_limits(workspace: Workspace, panel: Panel) -> None:
    limits.draw(workspace)
    st.markdown("**Pin, ban or choose from a list**")
    lists.draw(workspace)
