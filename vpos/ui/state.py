"""Which data a visitor has open, and the ways of opening other data.

Each way either succeeds or raises a DataError and leaves what was open as it was.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import streamlit as st

from vpos.data.dataset import Dataset, Reading
from vpos.data.proposal import propose
from vpos.data.units import usual_hold_out
from vpos.errors import DataError
from vpos.reading.load import read
from vpos.reading.sources.builtin import BUILTIN
from vpos.reading.sources.file import File
from vpos.reading.sources.named import OPENML
from vpos.reading.streaming import open_any_size
from vpos.ui import start
from vpos.ui.studies import built_in, study_of
from vpos.ui.workspace import Workspace

DEFAULT = "breast_cancer"
OWN = "own"  # the one data set of a visitor's that is not built in

Action: TypeAlias = Callable[[Callable[[str], None]], object]  # is given a way to report progress


@dataclass
class Notices:
    """What stands at the top of a page, once."""

    problems: list[Exception] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)
    just_read: bool = False  # whether an upload is to be acknowledged


@dataclass
class Session:
    workspaces: dict[str, Workspace] = field(default_factory=dict)  # by built-in name, or OWN
    active: str = ""
    offered: str | None = None  # an OpenML set that was chosen, but is not downloaded yet
    pending: list[tuple[str, Action]] = field(default_factory=list)  # see `later`
    notices: Notices = field(default_factory=Notices)  # yet to be shown
    shown: Notices = field(default_factory=Notices)  # by this run


def session() -> Session:
    return st.session_state.setdefault("session", Session())


def current() -> Workspace:
    return session().workspaces[session().active]


def later(message: str, action: Action) -> None:
    """For a widget's callback: do slow work at the top of the page, with progress and errors."""
    session().pending.append((message, action))


def redraw() -> None:
    """Run the page again unasked. What stands at its top may not have been read yet, and stays."""
    session().notices = session().shown
    st.rerun()


def open_start() -> None:
    """Open what the server was started on."""
    if given := start.given:
        if given.data.name in BUILTIN:
            built_in().setdefault(given.data.name, given.data)
        try:
            return adopt(Workspace.open(given.data, given.source, given.sample_sheet))
        except DataError as problem:
            session().notices.messages.append(f"{given.data.name} cannot be used. {problem}")
    open_named(DEFAULT)


def choose(name: str) -> None:
    """Turn to a built-in set or to OWN. One from OpenML is only offered until the user asks."""
    state = session()
    state.offered = None
    if name in state.workspaces:
        state.active = name
    elif BUILTIN[name].make is None and name not in built_in():
        state.offered = name
    else:
        open_named(name)


def open_named(name: str, progress: Callable[[str], None] = lambda message: None) -> None:
    """A built-in set, or else an OpenML id or name. What a visitor types is never a path."""
    source = name if name in BUILTIN else OPENML + name.strip().removeprefix(OPENML)
    data = built_in().get(name) or read(source, progress=progress)
    if data.name in BUILTIN:
        data, source = built_in().setdefault(data.name, data), data.name
    adopt(Workspace.open(data, source))


def open_upload(files: tuple[File, ...]) -> None:
    adopt(Workspace.open(read(files), files))
    session().notices.just_read = True


def read_again(old: Workspace, reading: Reading, sample_sheet: File | None) -> Workspace:
    """Settings carry over as long as the features are the same, and other uploads always."""
    if isinstance(old.source, tuple):
        data = read(old.source, reading, sample_sheet)
    else:
        data = open_any_size(str(old.source), reading, sample_sheet).data
    if data.feature_names == old.data.feature_names:
        new = _carried_over(old, data, sample_sheet)
    else:
        new = Workspace.open(data, old.source, sample_sheet)
    new.use_gene_sheet(old.gene_sheet)
    new.second, new.steered_by = old.second, old.steered_by
    return new


def _carried_over(old: Workspace, data: Dataset, sample_sheet: File | None) -> Workspace:
    """Other values keep the preparation only if they call for the same one as the old did."""
    before = old.gene_sheet.bare if old.gene_sheet else old.data
    same, proposed = data.digest == before.digest, propose(data).steps
    alike = same or proposed == propose(before).steps
    study = study_of(data, old.study.steps if alike else proposed)
    new = replace(
        old, data=data, study=study, sample_sheet=sample_sheet, page_state={}, gene_sheet=None
    )
    if old.settings.hold_out == usual_hold_out(before):  # a sample sheet may bring the donors
        new.settings = replace(new.settings, hold_out=usual_hold_out(data))
    if not same:
        new.settings = new.settings.released()
        new.set_ranks(new.size)
    return new


def adopt(workspace: Workspace) -> None:
    state = session()
    state.active = workspace.data.name if workspace.data.name in BUILTIN else OWN
    state.workspaces[state.active] = workspace
    state.offered = None
