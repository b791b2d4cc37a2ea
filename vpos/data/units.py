"""Which samples are not independent: those of one patient (a *unit*), or neighbours in time."""

import re
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vpos.data.dataset import Dataset
from vpos.data.naming import listed
from vpos.errors import DataError
from vpos.settings import NONE, TIME

FEWEST_TIMES = 10
MANY_TIMES = 50  # fewer that mostly repeat are the time points of an experiment, not a series

# Patterns for a title's words, in lower case with one space between them.
_ID = r"(ids?|identifier|no|nr|num|number|name|code|label|barcode|key|uuid|tag|index|idx)"
_UNIT = re.compile(
    r"((host|external|bcr|study|unique|orig|original|source|(sample )?characteristics?"
    rf"|factor value|{_ID}( of)?) )*"
    r"((patient|donor|subject|animal|mouse|individual|participant|person|volunteer|proband|rat"
    r"|monkey|macaque|pig|cow|dog|fish|embryo|u?subj|indiv|ind)s?|mice"
    rf"|(case|pat|pt|host|child|infant|plant)(?=( submitter)? ?{_ID}))"
    rf"( ?({_ID}|submitter|ch 1))*"
)
_SAMPLE = re.compile(r"sample|specimen|biopsy|batch|librar|plate|\b(run|lane|orig|rep|replicate)\b")
_CELL_TYPE = re.compile(
    r"type|cluster|class|leiden|louvain|annot|ontology|lineage|subset|population|\b(res|state)\b"
)
_TIME = re.compile(
    r"(elapsed )?(date|time|date ?time|time ?stamp|year|month|week|day|hour|minute|second)s?"
    r"( (in )?(ms|s|sec|seconds|min|minutes|h|hours|d|days|utc))?"
)
_NOT_IDS = {"yes", "no", "y", "n", "true", "false", "case", "control", "patient", "healthy"}

_SORTS_AS_TEXT = re.compile(
    r"(1[6-9]|2[01])\d\d(\W?Q[1-4]|-W[0-5]\d|[-/M](0[1-9]|1[0-2])"
    r"|[-/.]?(0[1-9]|1[0-2])[-/.]?(0[1-9]|[12]\d|3[01])([T ]\d\d.*)?)"
)
_DAYS = (
    "%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%Y/%m/%d", "%m/%Y", "%d.%m.%Y", "%d.%m.%y",
    "%d-%m-%Y", "%m-%d-%Y", "%d-%b-%Y", "%d-%b-%y", "%d %b %Y", "%b %d, %Y", "%b %Y", "%B %Y", "",
)  # fmt: skip
_CLOCKS = ("", "%H:%M", "%H:%M:%S", "%H:%M:%S.%f", "%I:%M %p", "%I:%M:%S %p")


def names_units(title: str) -> bool:
    """Whether a column with this title names patients, donors or the like."""
    return bool(_UNIT.fullmatch(_words(title)))


def usual_hold_out(data: Dataset) -> str | None:
    """The annotation that names a patient or the like and repeats, or else "time", or None."""
    named = [
        title
        for title, values in (data.annotations or {}).items()
        if names_units(title)
        and _can_be_held_out(data, title, values)
        and not {value.casefold() for value in set(values) if value} <= _NOT_IDS
    ]
    if named:
        return min(named, key=lambda title: units_of(data, title).max())
    return TIME if in_time_order(data) else None


def hold_out_choices(data: Dataset) -> list[str]:
    """The annotations, other than the label, that have several values and repeat some."""
    annotations = (data.annotations or {}).items()
    return [title for title, values in annotations if _can_be_held_out(data, title, values)]


def units_of(data: Dataset, title: str) -> NDArray[np.intp]:
    """Each sample's unit, numbered from 0. A sample whose unit is unknown is one of its own."""
    values = (data.annotations or {}).get(title)
    units = _numbered(values or [])
    if units.max(initial=0) < 1:
        choices = hold_out_choices(data)
        cause = f"There is no annotation “{title}” to hold out."
        if values is not None:
            cause = f"“{title}” has fewer than two different values, so it cannot be held out."
        if choices:
            raise DataError(f"{cause} Choose from {listed(choices, 12)}.")
        raise DataError(f"{cause} Add a sample sheet that names each sample's patient or donor.")
    unknown = units < 0
    units[unknown] = units.max() + 1 + np.arange(unknown.sum())
    return units


def nested_column(data: Dataset) -> str | None:
    """A column with several levels for each label that never mixes labels, as a sample id does.

    A finer cell type looks the same, and only the titles tell it apart.
    """
    if data.labels is None:
        return None
    groups, found = _numbered(data.labels), {}
    of_cell_types = _CELL_TYPE.search(_words(data.reading.label or ""))
    for title in hold_out_choices(data):
        words = _words(title)
        if _CELL_TYPE.search(words):
            continue
        if of_cell_types and not (_SAMPLE.search(words) or names_units(title)):
            continue
        levels = _numbered((data.annotations or {})[title])
        known = (levels >= 0) & (groups >= 0)
        pairs = len(np.unique(groups[known] * len(levels) + levels[known]))
        is_nested = 0 < pairs == len(np.unique(levels[known])) <= known.sum() / 2
        if is_nested and not len(groups_in_one_unit(groups[known], levels[known])):
            found[title] = pairs
    return min(found, key=found.__getitem__, default=None)


def groups_in_one_unit(groups: NDArray[np.intp], units: NDArray[np.intp]) -> NDArray[np.intp]:
    """The groups that cannot be learnt while their only unit is held out. Below 0 is no group."""
    counts = pd.Series(units).groupby(groups).nunique()
    return np.array([group for group in counts.index[counts == 1] if group >= 0], np.intp)


def in_time_order(data: Dataset) -> bool:
    """Whether the sample names or an annotation are dates or times that rise, or that fall."""
    others = {t: v for t, v in (data.annotations or {}).items() if t != data.reading.label}
    for title, values in [("", data.sample_names), *others.items()]:
        distinct = [value for value in dict.fromkeys(values) if value]
        if len(distinct) < max(FEWEST_TIMES, min(len(values) / 2, MANY_TIMES)):
            continue
        if not _are_in_order(distinct, may_be_numbers=bool(_TIME.fullmatch(_words(title)))):
            continue
        codes = _numbered(values)
        if (np.diff(codes[codes >= 0]) >= 0).all():  # no time comes back later
            return True
    return False


def _are_in_order(texts: list[str], may_be_numbers: bool) -> bool:
    readings: list[Any] = []
    if all(map(_SORTS_AS_TEXT.fullmatch, texts)):
        readings.append(texts)
    elif re.search(r"\d[-/.]\d+[-/.]\d|\d[:/]\d|^(\d+.)?[A-Za-z]{3,9}[- ]\d\d", texts[0]):
        forms = (f"{day} {clock}".strip() for day, clock in product(_DAYS, _CLOCKS))
        fitting = [form for form in forms if form and _times(texts[:1], form).notna().all()]
        readings += [_times(texts, form) for form in fitting]
    if may_be_numbers:
        readings.append(pd.to_numeric(texts, errors="coerce"))
    times = map(pd.Index, readings)
    return any(each.is_monotonic_increasing or each.is_monotonic_decreasing for each in times)


def _times(texts: list[str], form: str) -> pd.DatetimeIndex:
    return pd.to_datetime(texts, format=form, errors="coerce")


def _can_be_held_out(data: Dataset, title: str, values: list[str]) -> bool:
    repeats = 2 <= len(set(values) - {""}) < len(values) - values.count("")
    if not repeats or title in (TIME, NONE, data.reading.label):
        return False
    if data.labels is None:
        return True
    if names_units(data.reading.label or ""):  # other names for the same donors
        return not np.array_equal(_numbered(values), _numbered(data.labels))
    return any(value != str(label) for value, label in zip(values, data.labels, strict=True))


def _numbered(values: Sequence[Any] | NDArray[Any]) -> NDArray[np.intp]:
    """By first appearance, and -1 where unknown."""
    known = np.array(values, dtype=object)
    known[known == ""] = None
    return pd.factorize(known)[0]


def _words(title: str) -> str:
    return " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", title)).lower()
