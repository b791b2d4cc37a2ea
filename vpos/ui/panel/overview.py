"""The first screen: the list of picks, beside the picture that suits the goal."""

import streamlit as st

from vpos.data.naming import counted, display_name, listed, plural, symbol_of
from vpos.export.order_list import order_list
from vpos.figures.panel.expression import expression_plot
from vpos.figures.panel.gene_map import gene_map
from vpos.panel.expression import Profile, profile
from vpos.panel.feature_embedding import feature_embedding
from vpos.panel.panel import Panel
from vpos.ui.chart import chart, clicks
from vpos.ui.panel import own_list, stability, tools
from vpos.ui.panel.actions import open_card
from vpos.ui.text import plain
from vpos.ui.widgets import lazy_fold
from vpos.ui.workspace import Workspace

MOST_UNSCROLLED = 24


def draw(workspace: Workspace, panel: Panel) -> None:
    grouping = panel.settings.grouping if panel.for_groups else None
    seen = profile(workspace.study, grouping, panel.picks) if grouping else None
    left, right = st.columns([1, 2])
    with left, st.container(gap="xsmall"):
        _members(workspace, panel, seen)
    with right:
        if seen:
            chart(expression_plot(workspace.data, seen), "expression")
        else:
            map_of_features(workspace, panel)
    st.caption(_method(workspace, panel))
    lazy_fold("How sure is this panel?", "sure", lambda: stability.draw(workspace, panel))
    lazy_fold("Score a list of my own", "own_list", lambda: own_list.draw(workspace))


def map_of_features(workspace: Workspace, panel: Panel) -> None:
    with st.spinner("Drawing the map…", show_time=True):
        places = feature_embedding(workspace.study, panel.prepared)
    lasso = st.session_state.get("lasso", False)
    drawn = gene_map(workspace.data, panel, places, lasso)

    def selected(points: list[tuple[int, int]]) -> None:
        tools.choose(workspace, [int(drawn.columns[trace][i]) for trace, i in points], sweep=True)

    options = clicks(drawn.figure, "map", selected, "lasso" if lasso else "points")
    chart(drawn.figure, "map", picking=True, **options)
    st.toggle("Lasso a region, to pin or ban it", key="lasso", persist_state="session")


def _members(workspace: Workspace, panel: Panel, seen: Profile | None) -> None:
    """Buttons and not a table: they wrap where a cell would be cut off, and take the keyboard."""
    data, wishes = workspace.data, workspace.wishes
    roles = (
        seen.words()
        if seen
        else [
            listed([symbol_of(data, j) for j in found.columns[:2]], 2, len(found.columns))
            for found in panel.followers
        ]
    )
    role = "marks" if seen else "stands for"
    st.caption(f"Each {data.noun}, and what it {role}. Click for more.")
    longest = max(len(display_name(data, j)) for j in panel.picks)
    st.html(f"<style>.st-key-members {{ --names: {min(1.6 + 0.43 * longest, 11):.1f}rem }}</style>")
    many = len(panel.picks) > MOST_UNSCROLLED
    with st.container(key="members", gap=None, height=385 if many else "content"):
        for j, text in zip(panel.picks.tolist(), roles, strict=True):
            name = plain(display_name(data, j)) + " ★" * (j in wishes.pins)
            st.button(
                f"**{name}** {plain(text)}",
                key=f"member_{j}",
                type="tertiary",
                width="stretch",
                wrap=True,
                on_click=open_card,
                args=(workspace, j),
            )
    counts = [f"{len(wishes.pins):,} pinned (★)", f"{len(wishes.bans):,} banned"]
    counts += [counted(len(wishes.only), "candidate")] if wishes.only is not None else []
    held = " The panel is held as it is until your next change." * panel.held
    st.caption(f"{', '.join(counts)}.{held}")
    if data.genes and not workspace.gene_sheet and order_list(data, panel.picks).lacks_symbols:
        st.caption("For symbols beside these ids, add a gene sheet under Take it away.")
    if panel.held:
        st.button("Pick afresh around the pins", on_click=workspace.wish, args=(wishes.reopened(),))


def _method(workspace: Workspace, panel: Panel) -> str:
    samples = plural(workspace.data.sample_noun)
    if panel.for_groups:
        how = (
            "Picked by Markers, which uses the labels and has no d. Explore shows plain VPOS, "
            "which ignores them, so its picks differ. The headline is the mean of the groups' "
            f"recall, by a vote of the nearest {samples}"
        )
    else:
        refined = ", refined by swaps, so the picks can differ from Explore's"
        how = (
            f"Picked by VPOS{refined * workspace.wishes.refine}. The headline is the share of all "
            f"variance that the panel predicts; the best blends are principal components, which "
            f"need every {workspace.data.noun} measured"
        )
    again = (
        ""
        if panel.is_fixed
        else f" The panel is picked again in each fold, without the {samples} that test it."
    )
    return f"{how}.{again}"
