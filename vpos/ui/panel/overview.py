"""The first screen: the list of picks, beside the picture that suits the goal."""

import streamlit as st

from vpos.data.naming import counted, display_name, listed, plural
from vpos.export.order_list import order_list
from vpos.figures.panel.expression import expression_plot, pinned_names
from vpos.figures.panel.gene_map import gene_map
from vpos.panel.expression import Profile, profile
from vpos.panel.feature_embedding import feature_embedding
from vpos.panel.panel import Panel
from vpos.text.goals import wording
from vpos.ui.chart import chart, clicks
from vpos.ui.panel import own_list, stability, tools
from vpos.ui.panel.actions import open_card
from vpos.ui.text import plain
from vpos.ui.widgets import lazy_fold
from vpos.ui.workspace import Workspace

MOST_UNSCROLLED, MOST_LISTED = 24, 120
HEIGHT = 400  # of what scrolls, so that it fits the first screen


def draw(workspace: Workspace, panel: Panel) -> None:
    left, right = st.columns([1, 2])
    with left, st.container(gap="xsmall"):
        _members(workspace, panel)
    with right:
        if panel.targets:
            _expression(panel, profile(workspace.study, panel.targets, panel.picks))
        else:
            map_of_features(workspace, panel)
    st.caption(_method(workspace, panel))
    lazy_fold("How sure is this panel?", "sure", lambda: stability.draw(workspace, panel))
    lazy_fold("Score a list of my own", "own_list", lambda: own_list.draw(workspace))


def _expression(panel: Panel, seen: Profile) -> None:
    data, plot = panel.data, expression_plot(panel.data, seen)
    if names := pinned_names(plot):
        top, left, width = names
        st.html(f"<style>.st-key-scrolling {{ --width: {width}px }}</style>")
        with st.container(key="scrolling", height=HEIGHT + 40, border=False):
            chart(plot, "expression")
            for key, strip in (("names_left", left), ("names_top", top)):
                st.plotly_chart(strip, key=key, config={"staticPlot": True}, alt="The plot's names")
    else:
        chart(plot, "expression")
    if len(seen.shown) > 2 and seen.unmarked and not panel.settings.base:
        groups = [seen.grouping.names[group] for group in seen.unmarked]
        st.caption(
            f"No marker of their own, so told apart only by several {plural(data.noun)} together: "
            f"{plain(listed(groups, 60))}."
        )


def map_of_features(workspace: Workspace, panel: Panel) -> None:
    with st.spinner("Drawing the map…", show_time=True):
        places = feature_embedding(workspace.study, panel.prepared)
    lasso = st.session_state.get("lasso", False)
    drawn = gene_map(panel, places, lasso)

    def selected(points: list[tuple[int, int]]) -> None:
        tools.choose(workspace, [int(drawn.columns[trace][i]) for trace, i in points], sweep=True)

    options = clicks(drawn.figure, "map", selected, "lasso" if lasso else "points")
    chart(drawn.figure, "map", picking=True, **options)
    st.toggle("Lasso a region, to pin or ban it", key="lasso", persist_state="session")


def _members(workspace: Workspace, panel: Panel) -> None:
    """Buttons and not a table: they wrap where a cell would be cut off, and take the keyboard."""
    data, settings = workspace.data, workspace.settings
    roles, role = wording(panel).roles(panel), wording(panel).role
    members = {
        j: (display_name(data, j), text)
        for j, text in zip(panel.picks.tolist(), roles, strict=True)
    }
    about, many = (
        f"Each {data.noun}, and what it {role}. Click for more.",
        len(members) > MOST_UNSCROLLED,
    )
    if many:
        hint = f"Search these {len(members)}, and what each {role}"
        text = st.text_input(
            hint, key="among_members", placeholder=hint, label_visibility="collapsed"
        )
        members = {
            j: own
            for j, own in members.items()
            if text.strip().casefold() in " ".join(own).casefold()
        }
    else:
        st.caption(about)
    longest = max(len(display_name(data, j)) for j in panel.picks)
    st.html(f"<style>.st-key-members {{ --names: {min(1.6 + 0.43 * longest, 11):.1f}rem }}</style>")
    with st.container(key="members", gap=None, height=HEIGHT - 15 if many else "content"):
        for j, (name, text) in list(members.items())[:MOST_LISTED]:
            name = plain(name) + (" ★" if j in settings.include else "")
            st.button(
                f"**{name}** {plain(text)}",
                key=f"member_{j}",
                type="tertiary",
                width="stretch",
                wrap=True,
                on_click=open_card,
                args=(workspace, j),
            )
        if not members:
            st.caption(f"No {data.noun} of the panel matches.")
        elif len(members) > MOST_LISTED:
            st.caption(
                f"And {len(members) - MOST_LISTED} more: search for them, or download the panel."
            )
    counts = [f"{len(settings.include):,} pinned (★)", f"{len(settings.exclude):,} banned"]
    counts += [counted(len(settings.only), "candidate")] if settings.only is not None else []
    held = " The panel is held as it is until your next change." if settings.fixed else ""
    st.caption(f"{', '.join(counts)}.{held}")
    if data.genes and not workspace.gene_sheet and order_list(data, panel.picks).lacks_symbols:
        st.caption("For symbols beside these ids, add a gene sheet under Take it away.")
    if settings.fixed:
        st.button(
            "Pick afresh around the pins", on_click=workspace.change, args=(settings.released(),)
        )


def _method(workspace: Workspace, panel: Panel) -> str:
    text, samples = wording(panel).method(panel), plural(workspace.data.sample_noun)
    if panel.is_a_list:
        return text
    return f"{text} The panel is picked again in each fold, without the {samples} that test it."
