"""The tabs under the headline, in the order in which their questions come up."""

from collections.abc import Callable

import streamlit as st

from vpos.panel.panel import Panel
from vpos.ui.panel import downloads, embeddings, failures, limits, lists, overview, ranking, sizes
from vpos.ui.widgets import lazy_tabs
from vpos.ui.workspace import Workspace

View = Callable[[Workspace, Panel], None]


def draw(workspace: Workspace, panel: Panel, before_slow_work: Callable[[], None]) -> None:
    data = workspace.data
    views: list[tuple[str, View, bool]] = [
        ("The panel", overview.draw, True),
        ("Where it fails", failures.draw, panel.grouping is not None),
        (f"{data.sample_noun.capitalize()} maps", embeddings.draw, True),
        ("How many", sizes.draw, True),
        (f"{data.noun.capitalize()} map", overview.map_of_features, panel.targets is not None),
        ("Why not top markers", ranking.draw, panel.targets is not None),
        ("Lists and limits", _lists_and_limits, True),
        ("Take it away", downloads.draw, True),
    ]

    def shown(view: View) -> Callable[[], None]:
        def show() -> None:
            if view in (embeddings.draw, sizes.draw):
                before_slow_work()
            view(workspace, panel)

        return show

    lazy_tabs("more", {title: shown(view) for title, view, applies in views if applies})


def _lists_and_limits(workspace: Workspace, panel: Panel) -> None:
    limits.draw(workspace)
    st.markdown("**Pin, ban or choose from a list**")
    lists.draw(workspace)
