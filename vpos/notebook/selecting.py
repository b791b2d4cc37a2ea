"""`vpos.select`, whose keywords are the options of the commands."""

from dataclasses import fields
from difflib import get_close_matches
from inspect import Parameter, signature
from numbers import Integral, Real
from pathlib import PurePath
from typing import Any

import numpy as np

from vpos.data.dataset import Reading
from vpos.data.preparation import Steps
from vpos.errors import DataError
from vpos.notebook.panel import Panel
from vpos.settings import DECLARED
from vpos.workflow.source import BY_SAMPLE, Options

KEYWORDS = dict.fromkeys(
    [
        *(declared.keyword for declared in DECLARED.values() if declared.option),
        *(field.name for field in (*fields(Steps), *fields(Reading)) if field.name != "unit"),
        *("sample_sheet", "recipe", "stream", "scheduler"),
    ]
)
_SWITCHES = {field.name for field in (*fields(Steps), *fields(Reading)) if field.type is bool}
_NUMBERS = {declared.keyword for declared in DECLARED.values() if declared.kind == "number"}
_NAMING = {own.keyword for own in DECLARED.values() if own.kind in ("names", "features")}
_NAMING |= {*BY_SAMPLE, "sheet", "keep", "drop", "leave_out"}  # a name may be a number


def select(source: Any, k: int | None = None, **options: Any) -> Panel:
    """Pick k features, with the preparation that the dashboard proposes for the data.

    The keywords are the options of `vpos select` and `vpos evaluate`. One that is None is
    detected, or has the default given here. What the reader doubts arrives as a warning.

    Parameters
    ----------
    source : str, path, DataFrame, AnnData or Dataset
        As for `load`. It is never changed.
    k : int
        The number of features to pick.
    d : int or "auto", default "auto"
        The number of principal components, for the methods that use them.
    method : str, default "vpos"
        "markers" tells the labelled groups apart. "vpos" and "vpos_refined" see no labels.
    label, batch, hold_out : str or array-like
        A column's name, or a value for each sample; a Series is matched by its index. `label=""`
        means no labels. `batch` is for "markers". `hold_out` is what each fold keeps together,
        such as the donor; it may also be "time" or "none".
    include, exclude, only, base : sequence of str
        Features, by name, symbol or id: always picked, never picked, the only candidates, and
        measured anyway. `only` and `base` also take the path of a list.
    panel : sequence of str
        Your own list, as it stands, in place of `k`.
    groups : sequence of str
        The only groups that matter.
    structure : float, default 0.3
        For "markers": from 0 to 1, the weight of keeping the overall variation as well.
    faint, bright : float
        The limits on a pick's prepared mean, in its highest group.
    classifier : {"linear", "neighbours"}
        What names a sample's group. "linear", except for the built-in images.
    scale, normalise, median, log, log2, clr, asinh, changes, low_fill : bool
        Switch one step of the proposed preparation on or off. See `Preparation`.
    top : int
        How many of the most variable features to keep; 0 for all.
    features_in, sheet, sample_sheet, decimal, keep, drop, leave_out, measure, encoding, fix, plain
        As for `load`. `sheet` names an AnnData's layer, or "raw".
    recipe : str or path
        Open this saved panel, in place of `k` and the options that select, prepare and read.
    stream : bool, default False
        Read a file block by block, as is done anyway if it is too large for memory.
    scheduler : str
        The address of a Dask scheduler on which to read it so.

    Returns
    -------
    Panel

    Examples
    --------
    >>> select("pbmc", k=3, method="markers").features
    ['CD3D', 'TYROBP', 'NKG7']
    """
    given = _checked({"k": k, **options})
    if "recipe" not in given and ("k" in given) == ("panel" in given):
        raise DataError(
            'Give either a size, as in k=10, or your own list, as in panel=["A", "B"], or a recipe.'
        )
    return Panel(source, given)


def _spell_out(function: Any) -> None:
    """So that help and completion show every keyword."""
    own = signature(function)
    added = [Parameter(n, Parameter.KEYWORD_ONLY, default=None) for n in KEYWORDS if n != "k"]
    function.__signature__ = own.replace(parameters=[*list(own.parameters.values())[:2], *added])


_spell_out(select)


def _checked(options: Options) -> Options:
    """Those that were given. A command's parser would have checked their types."""
    for name in options.keys() - KEYWORDS:
        near = get_close_matches(name, KEYWORDS, 1)
        advice = f"Did you mean {near[0]!r}?" if near else "See help(vpos.select)."
        raise TypeError(f"select() got an unexpected keyword argument {name!r}. {advice}")
    given = {name: value for name, value in options.items() if value is not None}
    for name, value in given.items():
        if name in _SWITCHES and not isinstance(value, bool | np.bool_):
            raise DataError(f"{name} is True or False; got {value!r}.")
        if name in _NUMBERS and not isinstance(value, Real):
            raise DataError(f"{name} takes a number; got {value!r}.")
        if name == "top" and not (isinstance(value, Integral) and int(value) >= 0):
            raise DataError(f"top takes a whole number, or 0 for all; got {value!r}.")
        if name in _NAMING and (np.isscalar(value) or isinstance(value, PurePath)):
            given[name] = str(value)
        elif isinstance(value, np.generic):  # which a recipe could not hold
            given[name] = value.item()
    return given
