"""What the panel is for, and the labels, batch and groups that go with it."""

from dataclasses import replace

import streamlit as st

from vpos.data.naming import plural
from vpos.methods.table import METHODS
from vpos.panel.goals import GOALS, VARIATION
from vpos.text.goals import WORDINGS
from vpos.ui import state
from vpos.ui.panel import base
from vpos.ui.text import plain
from vpos.ui.widgets import bound
from vpos.ui.workspace import Workspace

CLASSIFIERS = {"linear": "The nearest group mean", "neighbours": "Its nearest neighbours"}
WIDTH = 175


def draw(workspace: Workspace) -> None:
    def use(method: str) -> None:
        workspace.change(workspace.settings.changed(method=method))

    reason = workspace.why_no_groups
    with st.container(horizontal=True, vertical_alignment="center"):
        st.segmented_control(
            "What is the panel for?",
            GOALS,
            format_func=lambda name: WORDINGS[name].title,
            required=True,
            disabled=bool(reason),
            label_visibility="collapsed",
            **bound("goal", workspace.goal.name, lambda name: use(GOALS[name].method)),
        )
        uses_labels = METHODS[workspace.goal.method].uses_labels
        if reason or uses_labels:
            _label(workspace)
        if uses_labels:
            _batch(workspace)
            _groups(workspace)
        else:
            st.toggle(
                "Refined by swaps",
                help="After VPOS, swaps one pick at a time for as long as that lowers the error. "
                "Off, the panel is plain VPOS, as on Explore.",
                **bound(
                    "refine",
                    workspace.in_force.method == VARIATION.method,
                    lambda on: use(VARIATION.method if on else "vpos"),
                ),
            )
        base.draw(workspace)
    if reason:
        no_labels = "To tell groups apart, add their labels with a sample sheet on the Data page."
        st.caption(no_labels if workspace.data.labels is None else plain(reason))


def _label(workspace: Workspace) -> None:
    data = workspace.data

    def relabel(title: str) -> None:
        reading = replace(data.reading, label=title)
        state.later(
            "Reading the labels…",
            lambda _: state.adopt(state.read_again(workspace, reading, workspace.sample_sheet)),
        )

    if titles := data.choices.labels:
        present = data.reading.label if data.reading.label in titles else None
        st.selectbox(
            "Label",
            titles,
            index=None,
            format_func="Label: {}".format,
            placeholder="Choose the label",
            required=True,
            label_visibility="collapsed",
            width=WIDTH,
            **bound(f"label_{hash(titles)}", present, relabel),
        )


def _batch(workspace: Workspace) -> None:
    def changed(title: str) -> None:
        workspace.change(workspace.settings.changed(batch=title or None))

    if titles := workspace.batches:
        st.selectbox(
            "Batch",
            ("", *titles),
            format_func=lambda title: f"Batch: {title}" if title else "No batch",
            label_visibility="collapsed",
            width=WIDTH,
            **bound(f"batch_{hash(titles)}", workspace.settings.batch or "", changed),
        )


def _groups(workspace: Workspace) -> None:
    grouping = workspace.grouping
    assert grouping

    def changed(names: list[str]) -> None:
        workspace.page_state["first_group"] = names if len(names) == 1 else []
        some = tuple(name for name in grouping.names if name in names)
        groups = some if 1 < len(some) < len(grouping.names) else None
        workspace.change(workspace.settings.changed(groups=groups))

    chosen, total = (
        grouping.only or workspace.page_state.get("first_group", []),
        len(grouping.names),
    )
    some = f"{len(grouping.present)} of" if grouping.only else "All"
    with st.popover(f"{some} {total} groups" if total > 2 else "Both groups", key="which_groups"):
        if total > 2:
            st.multiselect(
                "The groups that matter (two or more)",
                grouping.names,
                placeholder="All of them",
                width=380,
                **bound(f"groups_{hash(grouping.names)}", list(chosen), changed),
            )
            others = plural(workspace.data.sample_noun)
            st.caption(f"The other {others} are neither told apart nor scored.", width=380)
        st.slider(
            "Weight on the overall variation",
            0.0,
            1.0,
            step=0.05,
            width=380,
            help="At 0, only the groups count. Some weight keeps states and subtypes that the "
            "labels do not name, at little cost in accuracy.",
            **bound(
                "structure",
                workspace.settings.structure,
                lambda weight: workspace.change(workspace.settings.changed(structure=weight)),
            ),
        )
        st.segmented_control(
            f"In the scores, name a {workspace.data.sample_noun} by",
            CLASSIFIERS,
            format_func=CLASSIFIERS.__getitem__,
            required=True,
            help="The nearest group mean (a linear discriminant) treats rare and common groups "
            "alike. Nearest neighbours do better where a group is not one cloud.",
            **bound(
                "classifier",
                workspace.settings.classifier,
                lambda name: workspace.change(replace(workspace.settings, classifier=name)),
            ),
        )
