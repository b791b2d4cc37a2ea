"""The options that describe a panel, turned into settings for some data."""

from dataclasses import replace
from typing import Any

from vpos.data.dataset import Dataset
from vpos.data.lists import require_all
from vpos.data.naming import listed
from vpos.data.units import units_of
from vpos.errors import DataError
from vpos.methods.table import method_named
from vpos.panel.panel import usual_settings
from vpos.settings import DECLARED, NONE, TIME, Settings
from vpos.workflow.source import Options

SELECTING = {"d", "include", "exclude", "only", "faint", "bright"}


def check(options: Options) -> Settings:
    """Whatever can be judged before the data is read."""
    settings = Settings(**_given(options, "whole", "number", "text"))
    # With a list, the two usual methods only say what it is for.
    selects = options.keys() & SELECTING or settings.method not in ("vpos", "markers")
    if "panel" in options and selects:
        raise DataError("--panel is scored as it stands. Leave out the options that select.")
    method_named(settings.method)
    if settings.method != "markers" and options.keys() & {"batch", "structure"}:
        raise DataError(
            "Only Markers takes --batch and --structure. Add --method markers, or leave them out."
        )
    return settings


def settings_for(data: Dataset, options: Options) -> Settings:
    check(options)
    given = _given(options, "whole", "number", "text")
    for name, value in _given(options, "features").items():
        given[name] = require_all(data, _texts(value), copies=name == "exclude")
    given |= {name: _groups(data, _texts(v)) for name, v in _given(options, "names").items()}
    if both := set(given.get("include", ())) & set(given.get("exclude", ())):
        names = [data.feature_names[j] for j in sorted(both)]
        raise DataError(f"{listed(names, 5)}: both included and excluded. Choose one.")
    if "hold_out" in given:
        given["hold_out"] = _hold_out(data, given["hold_out"])
    fixed = given.pop("fixed", None)
    if fixed == ():
        raise DataError("--panel names nothing. Give names, as in --panel CD3D,MS4A1.")
    settings = replace(usual_settings(data), **given)
    return settings.fix(fixed) if fixed else settings


def numbers(text: object, option: str) -> list[int]:
    try:
        return [int(part) for part in str(text).split(",")]
    except ValueError:
        raise DataError(f"{option} takes whole numbers; got {text!r}.") from None


def _given(options: Options, *kinds: str) -> dict[str, Any]:
    """By the names of the fields."""
    given = {}
    for name, declared in DECLARED.items():
        if declared.kind in kinds and declared.keyword in options:
            value = options[declared.keyword]
            given[name] = _whole(value, declared.option) if declared.kind == "whole" else value
    return given


def _whole(value: object, option: str) -> int | None:
    if option == "-d" and value == "auto":
        return None
    first, *more = numbers(value, option)
    if more:
        raise DataError(f"{option} takes one whole number; got {value!r}.")
    return first


def _texts(value: Any) -> list[str]:
    return [value] if isinstance(value, str) else list(map(str, value))


def _groups(data: Dataset, texts: list[str]) -> tuple[str, ...] | None:
    """A group's name may itself hold a comma."""
    known = set() if data.labels is None else set(map(str, data.labels))
    names = [name for text in texts for name in ([text] if text in known else text.split(","))]
    return tuple(name.strip() for name in names) or None


def _hold_out(data: Dataset, title: str) -> str | None:
    if title == NONE:
        return None
    if title == data.reading.label:
        raise DataError(
            f"“{title}” is the label, and a group that is held out whole cannot be learnt. "
            "Hold out another column, or none."
        )
    if title != TIME:
        units_of(data, title)
    return title
