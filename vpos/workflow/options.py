"""The options that describe a panel, turned into settings for some data."""

import os
import re
from dataclasses import replace
from typing import Any

from vpos.data.dataset import Dataset
from vpos.data.lists import match_names, require_all, split_list
from vpos.data.naming import counted, listed
from vpos.data.units import units_of
from vpos.errors import DataError
from vpos.methods.table import method_named
from vpos.panel.goals import MOST_PICKS
from vpos.panel.lists import with_base, with_only
from vpos.panel.panel import usual_settings
from vpos.reading.name_list import names_in
from vpos.reading.sources.paths import on_disk
from vpos.settings import DECLARED, NONE, TIME, Settings
from vpos.workflow.source import Options

SELECTING = {"d", "include", "exclude", "only", "faint", "bright"}
LONG_LISTS = ("base", "only")  # which may be files, and name what the data lacks
_FILE_NAME = re.compile(r"[^,]*\.(txt|[ct]sv|json|xlsx?|ods|gz|zip)", re.IGNORECASE)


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
    lists = _given(options, "features")
    base, only = (_names(data, lists.pop(own), own) if own in lists else [] for own in LONG_LISTS)
    for name, value in lists.items():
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
    pins = given.pop("include", ())
    settings = with_only(data, with_base(data, replace(usual_settings(data), **given), base), only)
    settings = replace(settings, include=pins)
    if not fixed:
        _check_size(data, settings)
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


def _check_size(data: Dataset, settings: Settings) -> None:
    """Up to MOST_PICKS, a panel just stops where the features run out."""
    width = data.X.shape[1]
    if settings.method == "markers" and settings.k > max(MOST_PICKS, width):
        raise DataError(
            f"k is {settings.k:,}, but this data has only {counted(width, data.noun)}. Lower k: "
            f"a panel for groups is meant to have up to {MOST_PICKS}."
        )


def _texts(value: Any) -> list[str]:
    return [str(value)] if isinstance(value, str | os.PathLike) else list(map(str, value))


def _names(data: Dataset, value: Any, option: str) -> list[str]:
    """Each text is a name, a file of names, or several names."""
    texts, names = _texts(value), []
    unknown = set(match_names(data, texts)[1])
    for text in texts:
        if text not in unknown:
            names.append(text)
        elif os.path.isfile(os.path.expanduser(text)):
            names += names_in(on_disk(text), data)
        elif _FILE_NAME.fullmatch(text):
            raise DataError(f"There is no file {text}. Give --{option} a file, or names as A,B,C.")
        else:
            names += [text] if re.fullmatch(r"[\w.-]+", text) else split_list(text, data)[0]
    if texts and not names:
        raise DataError(f"--{option} names nothing. Give it a file, or names as A,B,C.")
    return names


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
