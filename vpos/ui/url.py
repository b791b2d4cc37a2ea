"""The settings in the page's address. It can name a built-in set, and never a file."""

import re
from collections.abc import Mapping
from dataclasses import asdict, replace

import streamlit as st

from vpos.core.separation import STRUCTURE
from vpos.data.naming import listed
from vpos.data.preparation import Steps
from vpos.data.proposal import propose
from vpos.errors import DataError
from vpos.panel.wishes import GROUPS, VARIATION, Wishes
from vpos.reading.sources.builtin import BUILTIN
from vpos.study.expression_limits import Limits
from vpos.ui import state
from vpos.ui.workspace import Workspace

_LISTS = {"pin": "pins", "ban": "bans", "only": "only", "panel": "held"}  # parameter: field
_OF_THE_PANEL = {*_LISTS, "refine", "groups", "structure", "faint", "bright"}


def read(on_panel_page: bool = False) -> None:
    """Follow the address if the visitor changed it: a link, a reload or the back button."""
    session, asked = state.session(), st.query_params.to_dict()
    if not session.active:
        state.open_start()
    if not asked or asked == st.session_state.get("published"):
        return
    name = asked.get("data", session.active)
    if name in BUILTIN or name in session.workspaces:
        state.choose(name)
    elif name == state.OWN:
        session.messages.append(
            "This address is for an uploaded file. Only the browser that sent it can open that, "
            "and only for a while. Upload it again."
        )
    else:
        session.messages.append(
            f"The address names no built-in data set. It can name {', '.join(BUILTIN)}."
        )
    if session.active == name:
        _apply(state.current(), asked, on_panel_page)


def publish(on_panel_page: bool = False) -> None:
    workspace = state.current()
    wanted = {
        "data": state.session().active,
        "k": str(workspace.k),
        "d": "auto" if workspace.auto else str(workspace.d),
    }
    if workspace.data.name in BUILTIN:
        wanted |= _panel_parameters(workspace)
    if on_panel_page or workspace.wishes.goal != GROUPS or not _OF_THE_PANEL.isdisjoint(wanted):
        wanted["goal"] = workspace.goal
    st.session_state["published"] = wanted
    if wanted != st.query_params.to_dict():
        st.query_params.from_dict(wanted)


def whole_number(text: str | None, otherwise: int) -> int:
    return int(text) if text and re.fullmatch(r"-?[0-9]{1,18}", text) else otherwise


def _panel_parameters(workspace: Workspace) -> dict[str, str]:
    """Only what differs from the defaults. No built-in feature or group has a comma in its name."""
    data, wishes, steps = workspace.data, workspace.wishes, workspace.study.steps
    parameters = {
        parameter: ",".join(data.feature_names[j] for j in columns)
        for parameter, field in _LISTS.items()
        if (columns := getattr(wishes, field))
    }
    if not wishes.refine:
        parameters["refine"] = "0"
    if wishes.groups:
        parameters["groups"] = ",".join(wishes.groups)
    if wishes.structure != STRUCTURE:
        parameters["structure"] = f"{wishes.structure:g}"
    parameters |= {kind: str(at) for kind, at in asdict(wishes.limits).items() if at is not None}
    usual = asdict(propose(data).steps)
    return parameters | {
        step: str(int(value or 0)) for step, value in asdict(steps).items() if value != usual[step]
    }


def _apply(workspace: Workspace, asked: Mapping[str, str], on_panel_page: bool) -> None:
    built_in = workspace.data.name in BUILTIN
    if built_in:
        _apply_steps(workspace, asked)
    k = whole_number(asked.get("k"), workspace.k)
    workspace.auto = asked.get("d") == "auto"
    workspace.set_ranks(k, whole_number(asked.get("d"), k))
    goal = _goal(asked, on_panel_page)
    if built_in:
        _apply_wishes(workspace, asked, goal)
    elif goal not in (workspace.goal, workspace.wishes.goal):
        workspace.wish(replace(workspace.wishes, goal=goal, held=None))


def _goal(asked: Mapping[str, str], on_panel_page: bool) -> str:
    """A link to a panel that names no goal was made when there was only one."""
    if (goal := asked.get("goal")) in (GROUPS, VARIATION):
        return str(goal)
    if goal is not None:
        state.session().messages.append(f"The address's goal is {GROUPS} or {VARIATION}.")
    return VARIATION if on_panel_page or not _OF_THE_PANEL.isdisjoint(asked) else GROUPS


def _number(text: str | None) -> float | None:
    fits = text and re.fullmatch(r"-?[0-9]{1,18}(\.[0-9]{1,24})?(e[-+][0-9]{2})?", text)
    return float(str(text)) if fits else None


def _apply_steps(workspace: Workspace, asked: Mapping[str, str]) -> None:
    usual = propose(workspace.data).steps
    number = {
        step: whole_number(asked.get(step), int(value or 0))
        for step, value in asdict(usual).items()
    }
    top = max(number.pop("top"), 0) or None
    try:
        workspace.set_steps(Steps(top=top, **{step: bool(on) for step, on in number.items()}))
    except DataError as problem:
        state.session().messages.append(f"The address's preparation was not applied. {problem}")


def _apply_wishes(workspace: Workspace, asked: Mapping[str, str], goal: str) -> None:
    column = {name: j for j, name in enumerate(workspace.data.feature_names)}
    lists, unknown = {}, []
    for parameter, field in _LISTS.items():
        names = [name for name in asked.get(parameter, "").split(",") if name]
        unknown += [name for name in names if name not in column]
        lists[field] = tuple(dict.fromkeys(column[name] for name in names if name in column))
    groups = tuple(name for name in asked.get("groups", "").split(",") if name)
    known = set() if workspace.data.labels is None else set(map(str, workspace.data.labels))
    unknown += [name for name in groups if name not in known]
    if unknown:
        state.session().messages.append(
            f"The address names {listed(unknown, 8)}, which this data set does not have."
        )
    structure = _number(asked.get("structure"))
    wishes = Wishes(
        only=lists["only"] or None,
        refine=asked.get("refine") != "0",
        goal=goal,
        groups=tuple(name for name in groups if name in known) or None,
        structure=STRUCTURE if structure is None else min(max(structure, 0.0), 1.0),
        limits=Limits(_number(asked.get("faint")), _number(asked.get("bright"))),
    )
    wishes = wishes.ban(lists["bans"]).pin(lists["pins"])
    workspace.wish(wishes.hold(lists["held"]) if wishes.admits(lists["held"]) else wishes)
