"""The panel on a second data set: tested if that has labels, and else used to name its samples."""

from dataclasses import replace
from typing import Any

import streamlit as st

from vpos.data.dataset import Reading
from vpos.data.naming import display_name, plural, size_of
from vpos.export.spreadsheets import MOST_EXCEL_ROWS, to_csv, to_excel
from vpos.figures.panel import second as figures
from vpos.panel.panel import Panel
from vpos.panel.second import SecondSet
from vpos.reading.load import read
from vpos.reading.sources.file import File
from vpos.text import second as words
from vpos.text.nouns import label_noun
from vpos.ui import state
from vpos.ui.chart import chart
from vpos.ui.panel.actions import act
from vpos.ui.text import plain
from vpos.ui.widgets import bound, download, table_row, take_uploads
from vpos.ui.workspace import SecondFile, Workspace
from vpos.workflow.second import read_second

WIDTHS = [3, 2.4, 4.6]


def draw(workspace: Workspace, panel: Panel) -> None:
    if (second := workspace.second_set(panel)) is None:
        _uploader(workspace)
        return
    _file(workspace, second)
    if problem := words.mismatch(second):
        st.error(plain(problem), icon=":material/error:")
    elif lacking := words.lacking(second):
        st.warning(plain(lacking), icon=":material/warning:")
    if second.can_pick_again:
        label = f"Choose only among the {len(second.shared):,} that both have"
        st.button(label, on_click=state.later, args=("Picking…", lambda _: _restrict(second)))
    if problem:
        return
    if panel.grouping:
        _pairing(workspace, second)
    is_to_name = panel.grouping and not second.is_labelled
    if is_to_name:
        _naming(workspace, second)
    if second.has_others or not is_to_name:
        _test(workspace, second)
    with st.expander("How the second file was read"):
        st.markdown("\n".join(f"- {plain(note)}" for note in second.data.notes))


def _uploader(workspace: Workspace) -> None:
    def use(files: tuple[File, ...]) -> None:
        workspace.second = SecondFile(read_second(workspace.data, files))

    def uploaded(uploads: list[Any]) -> None:
        files = tuple(File(upload.name, upload.getvalue()) for upload in uploads)
        state.later("Reading the second file…", lambda _: use(files))

    data = workspace.data
    st.markdown(
        "Will the panel work in another experiment? A file **with labels** tests it. In one "
        f"**without**, each {data.sample_noun} is given its {label_noun(data)}. The file may hold "
        f"the panel's {plural(data.noun)} alone."
    )
    take_uploads("A second data set", "second", uploaded, accept_multiple_files=True, width=600)


def _update(workspace: Workspace, **values: Any) -> None:
    workspace.second = workspace.second and replace(workspace.second, **values)


def _file(workspace: Workspace, second: SecondSet) -> None:
    def relabel(title: str) -> None:
        assert workspace.second
        _update(workspace, data=read(workspace.second.data, Reading(label=title)), paired={})

    data = second.data
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(data.name)}**: {size_of(data)}", width="content")
        if data.annotations:
            st.selectbox(
                "Its labels",
                ["", *data.annotations],
                format_func=lambda title: f"Labels: {title}" if title else "No labels: name them",
                label_visibility="collapsed",
                width=260,
                **bound(
                    f"second_label_{id(data.X)}",
                    data.reading.label or "",
                    lambda title: state.later("Reading the labels…", lambda _: relabel(title)),
                ),
            )
        st.button("Remove it", on_click=setattr, args=(workspace, "second", None))
    for note in data.notes:
        if note.startswith("Warning: "):
            st.warning(plain(note), icon=":material/warning:")


def _restrict(second: SecondSet) -> None:
    """Only its names guide this, so it is still a test."""
    workspace, settings = state.current(), second.among_shared()
    own = replace(workspace.settings, include=settings.include).restrict(settings.only)
    workspace.change(own.fix(settings.fixed or ()), k=settings.k)
    _update(workspace, first_seen=None)


def _pairing(workspace: Workspace, second: SecondSet) -> None:
    def pair(name: str) -> Any:
        return lambda own: _update(workspace, paired={**second.paired, name: own})

    asked = [name for name, own in second.pairs.items() if own is None or name in second.paired]
    if problem := words.no_shared_group(second):
        st.warning(f"{plain(problem)} Pair them below, or choose other labels.")
    if not asked:
        return
    grouping, left = second.grouping, list(second.pairs.values()).count(None)
    title = f"Pair the groups whose names differ: {left:,} not paired, and so not scored"
    with st.expander(title, expanded=True), st.container(horizontal=True):
        for name in asked[: figures.MOST_PATTERNS]:
            st.selectbox(
                plain(name),
                [grouping.names[g] for g in grouping.present],
                index=None,
                placeholder="Not in the first set",
                width=220,
                **bound(f"paired_{name}", second.pairs[name], pair(name)),
            )


def _test(workspace: Workspace, second: SecondSet) -> None:
    assert workspace.second
    with st.spinner("Trying the panel on the second set…", show_time=True):
        finding, bars = words.finding(second), figures.scores_plot(second)
    if workspace.second.first_seen is None and (second.is_labelled or not second.panel.targets):
        _update(workspace, first_seen=frozenset(second.wanted))
    left, right = st.columns(2, gap="large")
    with left:
        st.markdown(f"**{plain(finding)}**")
        if steering := workspace.steering(second):
            st.warning(steering, icon=":material/warning:")
        st.caption(plain(" ".join(words.caveats(second))))
    with right:
        chart(bars, "second_scores")
    if not second.is_labelled:
        return
    chart(figures.second_confusion(second), "second_confusion")
    if carried := words.carried_over(second):
        st.markdown(f"{plain(carried)} {words.AGREEMENT}")
        left, right = st.columns([5, 3])
        with left:
            chart(figures.patterns_plot(second), "second_patterns")
        with right, st.container(gap="xsmall", key="rows_of_patterns", height=480, border=False):
            _members(workspace, second)


def _members(workspace: Workspace, second: SecondSet) -> None:
    data, found, picks = workspace.data, second.patterns, second.panel.picks.tolist()

    def steer(column: int, swap: bool) -> None:
        if not swap:
            act(workspace, "Ban", [column])
        elif (other := second.substitute(column)) is None:
            return state.session().notices.messages.append(
                "No candidate that both sets have is left."
            )
        else:
            workspace.change(workspace.settings.swap(picks, column, other))
            st.toast(f"Swapped in and pinned {plain(display_name(data, other))}.")
        workspace.steered_by.add(second.data.digest)

    table_row(data.noun.capitalize(), "Agreement", faint=True, widths=WIDTHS)
    for j, agreement in zip(
        found.columns[: figures.MOST_PATTERNS].tolist(), found.agreement, strict=False
    ):
        last = table_row(plain(display_name(data, j)), f"{agreement:.2f}", widths=WIDTHS)
        if j in picks:  # and not in the base
            with last, st.container(horizontal=True, gap="xsmall"):
                st.button("Ban", f"second_ban_{j}", on_click=steer, args=(j, False))
                st.button("Swap", f"second_swap_{j}", on_click=steer, args=(j, True))


def _naming(workspace: Workspace, second: SecondSet) -> None:
    assert workspace.second
    align = workspace.second.align and second.can_align
    with st.spinner("Naming…", show_time=True):
        st.markdown(f"**{words.naming_summary(second, align)}**")
    for warning in words.naming_warnings(second, align, "switch on Align"):
        st.warning(warning, icon=":material/warning:")
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(second.data.sample_names) < MOST_EXCEL_ROWS:
            download(
                "Calls (Excel)",
                lambda: to_excel({"Calls": second.calls(align).reset_index()}),
                "vpos_calls.xlsx",
            )
        download("Calls (CSV)", lambda: to_csv(second.calls(align).reset_index()), "vpos_calls.csv")
        st.toggle(
            "Align, for another platform",
            help=words.assumption(workspace.data),
            disabled=not second.can_align,
            **bound("align", align, lambda on: _update(workspace, align=on)),
        )
    left, right = st.columns(2)
    with left:
        chart(figures.counts_plot(second, align), "second_counts")
    with right, st.spinner("Drawing the map…", show_time=True):
        if drawn := figures.calls_map(second, align):
            chart(drawn, "second_map")
