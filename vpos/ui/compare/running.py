"""Choosing methods and running them. Results are kept under the settings that gave them."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from vpos.cache import Cache
from vpos.errors import DataError
from vpos.evaluation.comparison import pfa_is_quick
from vpos.evaluation.tuning import MULTIPLES
from vpos.figures.goals import LEADING
from vpos.methods.table import METHODS
from vpos.panel.panel import Panel
from vpos.settings import Settings
from vpos.study.study import Study
from vpos.ui.widgets import bound
from vpos.ui.workspace import Workspace

QUICK_WORK = 6e7  # samples x features x picks; several seconds for the usual methods
SLOW_FROM = 2e5  # samples x features


@dataclass
class Comparison:
    """The page's state for one data set."""

    workspace: Workspace
    asked: list[str] | None = None  # None for the methods that are quick at the present k and d
    target: float | None = None
    results: Cache = field(default_factory=lambda: Cache(2000))

    @property
    def possible(self) -> list[str]:
        return [
            name for name, own in METHODS.items() if self.workspace.grouping or not own.uses_labels
        ]

    @property
    def methods(self) -> list[str]:
        if self.asked is None:  # the two rivals of the paper's own question come first
            quick = [method for method in self.possible if not self.is_slow(method)]
            return sorted(quick, key=lambda method: method not in LEADING)
        return [method for method in self.possible if method in self.asked or method == "vpos"]

    def settings(self, method: str = "vpos") -> Settings:
        """The sidebar's k and d, and the groups and the batch of the panel page."""
        settings, own = self.workspace.plain(method), self.workspace.in_force
        d = settings.d if METHODS[method].uses_d else None
        return replace(settings, d=d, batch=own.batch, groups=own.groups)

    def call(self, method: str) -> tuple[Any, ...]:
        return _attempt, self.settings(method)

    def has(self, function: Callable[..., Any], *args: Hashable) -> bool:
        return (self.workspace.study.steps, function, args) in self.results

    def get(self, function: Callable[..., Any], *args: Hashable) -> Any:
        study = self.workspace.study
        return self.results.get((study.steps, function, args), lambda: function(study, *args))

    @property
    def entries(self) -> dict[str, Panel]:
        """Of the chosen methods that have finished at the present settings."""
        return {method: own for method, own in self._attempts.items() if isinstance(own, Panel)}

    @property
    def refusals(self) -> dict[str, str]:
        """Why some methods cannot run on this data."""
        return {method: own for method, own in self._attempts.items() if isinstance(own, str)}

    @property
    def _attempts(self) -> dict[str, Panel | str]:
        calls = {method: self.call(method) for method in self.methods}
        return {method: self.get(*call) for method, call in calls.items() if self.has(*call)}

    def is_slow(self, method: str) -> bool:
        workspace = self.workspace
        if method == "pfa":
            d = min(workspace.rank, round(max(MULTIPLES) * workspace.k))
            return not pfa_is_quick(
                workspace.study, workspace.k, d if workspace.auto else workspace.d
            )
        return METHODS[method].slow and self._size > SLOW_FROM

    @property
    def is_quick(self) -> bool:
        work = self._size * min(self.workspace.k, 100)
        return work <= QUICK_WORK and not any(map(self.is_slow, self.methods))

    @property
    def _size(self) -> int:
        return self.workspace.study.n_samples * len(self.workspace.study.whole().kept)


def _attempt(study: Study, settings: Settings) -> Panel | str:
    """With every measure. A method that cannot run gives its reason, and the others carry on."""
    panel = Panel(study.data, study, settings)
    try:
        panel.by_fold, panel.predicted, panel.why_no_accuracy or panel.accuracy  # noqa: B018
        return panel
    except DataError as problem:
        if settings.method == "vpos":
            raise
        return str(problem)


def of(workspace: Workspace) -> Comparison:
    return workspace.page_state.setdefault("compare", Comparison(workspace))


def controls(comparison: Comparison) -> None:
    workspace = comparison.workspace
    titles = {
        method: METHODS[method].title
        + (" (uses labels)" if METHODS[method].uses_labels else "")
        + (" (slow)" if comparison.is_slow(method) else "")
        for method in comparison.possible
    }
    ways = {"fixed": f"d = {workspace.d}, the sidebar's", "tuned": "d tuned in each fold"}

    def tune(way: str) -> None:
        workspace.auto = way == "tuned"
        workspace.set_ranks(workspace.size)

    with st.container(horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        st.segmented_control(
            "Principal components (d)",
            ways,
            format_func=ways.__getitem__,
            required=True,
            label_visibility="collapsed",
            **bound(f"way_{workspace.d}", "tuned" if workspace.auto else "fixed", tune),
        )
        with st.popover("Methods"):
            st.pills(
                "Methods to compare with VPOS",
                [method for method in titles if method != "vpos"],
                selection_mode="multi",
                format_func=titles.__getitem__,
                wrap=True,
                **bound(
                    f"methods_{hash(tuple(titles.values()))}",
                    [method for method in comparison.methods if method != "vpos"],
                    lambda methods: setattr(comparison, "asked", methods),
                ),
            )
            describe(comparison.possible)


def describe(methods: Sequence[str]) -> None:
    st.markdown("\n".join(f"- **{METHODS[m].title}.** {METHODS[m].about}" for m in methods))


def run(
    comparison: Comparison,
    jobs: Sequence[tuple[str, tuple[Any, ...]]],
    button: str,
    each: Callable[[], None] = lambda: None,
) -> bool:
    """Do the (message, call) jobs that are not done, after a click if they are slow.

    `each` is called before every job. Returns whether all are done.
    """
    waiting = [(message, call) for message, call in jobs if not comparison.has(*call)]
    slot = st.empty()
    if waiting and not comparison.is_quick and not slot.button(button, type="primary"):
        return False
    for done, (message, call) in enumerate(waiting):
        slot.progress(done / len(waiting), message)
        each()
        comparison.get(*call)
    slot.empty()
    return True
