"""The settings in the page's address. It can name a built-in set, and never a file."""

import re
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import streamlit as st

from vpos.data.naming import listed
from vpos.data.preparation import Steps
from vpos.data.proposal import propose
from vpos.errors import DataError
from vpos.panel.goals import GOALS, GROUPS, VARIATION, Goal, goal_of
from vpos.panel.panel import usual_settings
from vpos.reading.sources.builtin import BUILTIN
from vpos.settings import DECLARED, NONE
from vpos.ui import state
from vpos.ui.workspace import Workspace

_FIELDS = {own.parameter: name for name, own in DECLARED.items() if own.parameter}
# A link with one of these and no goal was made when there was only one goal.
_OF_THE_PANEL = {"refine", *(each for each, name in _FIELDS.items() if DECLARED[name].since < 3)}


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
        session.notices.messages.append(
            "This address is for an uploaded file. Only the browser that sent it can open that, "
            "and only for a while. Upload it again."
        )
    else:
        session.notices.messages.append(
            f"The address names no built-in data set. It can name {', '.join(BUILTIN)}."
        )
    if session.active == name:
        _apply(state.current(), asked, on_panel_page)


def publish(on_panel_page: bool = False) -> None:
    workspace = state.current()
    wanted = {
        "data": state.session().active,
        "k": str(workspace.panel_size if on_panel_page else workspace.k),
        "d": "auto" if workspace.auto else str(workspace.d),
    }
    if workspace.data.name in BUILTIN:
        wanted |= _panel_parameters(workspace)
    if on_panel_page or goal_of(workspace.settings) is not GROUPS or _OF_THE_PANEL & {*wanted}:
        wanted["goal"] = workspace.goal.name
    st.session_state["published"] = wanted
    if wanted != st.query_params.to_dict():
        st.query_params.from_dict(wanted)


def whole_number(text: str | None, otherwise: int) -> int:
    return int(text) if text and re.fullmatch(r"-?[0-9]{1,18}", text) else otherwise


def _panel_parameters(workspace: Workspace) -> dict[str, str]:
    """Only what differs from the defaults. No built-in feature or group has a comma in its name."""
    data, settings, steps = workspace.data, workspace.settings, workspace.study.steps
    parameters, defaults = {}, usual_settings(data)
    for parameter, name in _FIELDS.items():
        if (value := getattr(settings, name)) != getattr(defaults, name):
            if DECLARED[name].kind == "features":
                value = tuple(data.feature_names[j] for j in value)
            parameters[parameter] = ",".join(value) if isinstance(value, tuple) else str(value)
    if settings.method == "vpos":
        parameters["refine"] = "0"
    usual = asdict(propose(data).steps)
    return parameters | {
        step: str(int(value or 0)) for step, value in asdict(steps).items() if value != usual[step]
    }


def _apply(workspace: Workspace, asked: Mapping[str, str], on_panel_page: bool) -> None:
    built_in = workspace.data.name in BUILTIN
    if built_in:
        _apply_steps(workspace, asked)
    k = whole_number(asked.get("k"), workspace.size)
    workspace.auto = asked.get("d") == "auto"
    workspace.set_ranks(k, whole_number(asked.get("d"), k))
    goal = _goal(asked, on_panel_page)
    if built_in:
        _apply_settings(workspace, asked, goal)
    elif goal not in (workspace.goal, goal_of(workspace.settings)):
        workspace.change(workspace.settings.changed(method=goal.method))


def _goal(asked: Mapping[str, str], on_panel_page: bool) -> Goal:
    if (name := asked.get("goal")) in GOALS:
        return GOALS[name]
    if name is not None:
        state.session().notices.messages.append(f"The address's goal is {' or '.join(GOALS)}.")
    return VARIATION if on_panel_page or _OF_THE_PANEL & {*asked} else GROUPS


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
        state.session().notices.messages.append(
            f"The address's preparation was not applied. {problem}"
        )


def _apply_settings(workspace: Workspace, asked: Mapping[str, str], goal: Goal) -> None:
    """What the data cannot take is named, and passed over."""
    data, tell = workspace.data, state.session().notices.messages.append
    known: dict[str, dict[str, Any]] = {
        "features": {name: j for j, name in enumerate(data.feature_names)},
        "names": {} if data.labels is None else {str(name): str(name) for name in set(data.labels)},
    }
    values: dict[str, Any] = {}
    unknown = []
    for parameter in _FIELDS.keys() & asked.keys():
        name, text = _FIELDS[parameter], asked[parameter]
        if (kind := DECLARED[name].kind) in known:
            names = [each for each in dict.fromkeys(text.split(",")) if each]
            unknown += [each for each in names if each not in known[kind]]
            values[name] = tuple(known[kind][each] for each in names if each in known[kind]) or None
        else:
            values[name] = _number(text) if kind == "number" else None if text == NONE else text
    if unknown:
        tell(f"The address names {listed(sorted(unknown), 8)}, which this data set does not have.")
    pins, bans, fixed = (values.pop(name, None) or () for name in ("include", "exclude", "fixed"))
    method = "vpos" if goal is VARIATION and asked.get("refine") == "0" else goal.method
    settings = replace(usual_settings(data), method=method).ban(bans).pin(pins)
    if values.get("structure") is not None:
        values["structure"] = min(max(values["structure"], 0.0), 1.0)
    for name, value in values.items():
        try:
            settings = settings if value is None else replace(settings, **{name: value})
        except DataError as problem:
            tell(f"Part of the address was not applied. {problem}")
    workspace.change(settings.fix(fixed) if settings.admits(fixed) else settings)
