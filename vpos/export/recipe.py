"""The recipe: a small JSON file from which a panel can be restored. docs/recipes.md has its form.

A recipe of any released version must open for good. For a new setting, raise VERSION, declare the
setting `since` that version, and add a fixture beside tests/export/recipe_v1.json.

A field that `Reading` or `Steps` gains needs a default that means "as before".
"""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cached_property, lru_cache, reduce
from operator import or_
from types import UnionType
from typing import Any, Literal, Protocol, TypeVar, Union, get_args, get_origin, get_type_hints

from vpos.data.columns import find_columns
from vpos.data.dataset import Dataset, Reading
from vpos.data.naming import listed
from vpos.data.preparation import Steps
from vpos.errors import DataError
from vpos.methods.table import method_named
from vpos.panel.panel import Panel, usual_settings
from vpos.reading.earlier import Origin, earlier_reading, seems_the_same
from vpos.settings import DECLARED, TIME, Settings

FORMAT = "vpos-recipe"
VERSION = 3

# What every recipe has held from version 1 on.
_FIRST_READING = ("features_in", "sheet", "label", "keep", "drop", "decimal")
_FIRST_STEPS = ("normalise", "log", "top", "scale")


class _Opened(Protocol):
    @property
    def data(self) -> Dataset: ...


T = TypeVar("T", bound=_Opened)


@dataclass(frozen=True)
class Recipe:
    data: Origin
    reading: Reading
    preparation: Steps
    named: dict[str, Any]  # the settings, with features by name. An older recipe lacks some
    version: int = VERSION
    tuned: bool = False  # whether validation chose d, so that each fold does too

    @classmethod
    def of(cls, panel: Panel) -> "Recipe":
        """It holds the picks themselves, and the d that they were made with."""
        data, settings, used = panel.data, panel.settings, panel.selection.d
        d = settings.d or (used and max(used, settings.k))
        tuned = bool(d and (panel.tuned or not settings.d))
        named = vars(replace(settings, d=d, fixed=tuple(panel.picks))).copy()
        for name, columns in named.items():
            if DECLARED[name].kind == "features" and columns is not None:
                named[name] = tuple(data.feature_names[j] for j in columns)
        return cls(Origin.of(data), data.reading, panel.study.steps, named, tuned=tuned)

    @property
    def panel(self) -> list[str]:
        return list(self.named["fixed"])

    def to_json(self) -> str:
        content = {"format": FORMAT, "version": VERSION, **asdict(self)}
        for name, value in content.pop("named").items():
            *outer, key = DECLARED[name].key.split(".")
            (content.setdefault(outer[0], {}) if outer else content)[key] = value
        return json.dumps(content, indent=1, ensure_ascii=False) + "\n"

    @cached_property
    def _reopened(self) -> dict[str, list[str]]:
        """By its digest, the data that `reopen` took for the recipe's own, with notes on that."""
        return {}

    def reopen(self, opener: Callable[[Reading], T]) -> T:
        """Read a source as the recipe's was read, even if that reading has since been corrected.

        The labels may have come from a sample sheet. For other data, `restore` will say so.
        """

        @lru_cache(2)
        def opened(reading: Reading) -> T | None:
            bare = replace(reading, label=None, batch=None, unit=None)
            for each in dict.fromkeys([reading, replace(reading, label=None), bare]):
                with suppress(DataError):
                    return opener(each)
            return None

        def read(reading: Reading) -> Dataset | None:
            return found.data if (found := opened(reading)) else None

        stored = opened(self.reading)
        if stored and not self.data.difference(stored.data):
            return stored
        reading = earlier_reading(self.data, self.reading, read)
        found = reading and opened(reading)
        today = opened(replace(self.reading, features_in=None, label=None)) or stored
        if found:
            said = "For the recipe's panel, the file is read as an earlier release read it."
        elif (
            today and self.version < 3 and seems_the_same(self.data, self.reading, today.data, read)
        ):
            found = today
            said = (
                "Warning: an earlier release misread this file, so its values could not be checked "
                "against the recipe. Its name and its size fit."
            )
        else:
            return stored or opener(Reading())
        notes = [f"{said} Consider building the panel again."]
        features = set(today.data.feature_names if today else self.panel)
        if gone := [name for name in self.panel if name not in features]:
            notes.append(
                f"Picks that are no longer features, as the file is read today: {listed(gone, 30)}."
            )
        if not set(self.panel).isdisjoint(found.data.feature_names):
            self._reopened[found.data.digest] = notes
        return found

    def restore(self, data: Dataset) -> tuple[Settings, list[str]]:
        """Settings that fix the stored panel, for the recipe's data; and what that lacks."""
        if not (notes := list(self._reopened.get(data.digest, ()))):
            self._check(data)
        values, features = dict(self.named), set(data.feature_names)
        for name, names in self.named.items():
            if DECLARED[name].kind == "features" and names is not None:
                names = [each for each in names if each in features] if notes else names
                values[name] = find_columns(
                    names, data.X.shape[1], data.feature_names, "The recipe"
                )
        if values.get("hold_out") not in (None, TIME, *(data.annotations or ())):
            notes.append(
                f"The recipe holds out “{values.pop('hold_out')}”, which is missing. If it came "
                "from a sample sheet, add it."
            )
        try:
            settings = replace(usual_settings(data), **values)
            uses_labels = method_named(settings.method).uses_labels
        except DataError as problem:
            raise _damaged(str(problem).split(". ")[0]) from None
        if uses_labels and (lack := self._lack_of_labels(data, settings)):
            notes.append(f"This is the recipe's panel, as it was stored. {lack}")
            settings = replace(settings, method="vpos", batch=None, groups=None)
        return settings, notes

    def _lack_of_labels(self, data: Dataset, settings: Settings) -> str | None:
        if data.labels is None or data.reading.label != self.reading.label:
            title = f"the labels “{self.reading.label}”, which are"
        elif settings.batch not in (None, *(data.annotations or ())):
            title = f"the batch “{settings.batch}”, which is"
        else:
            return None
        return f"It was chosen with {title} missing. If that came from a sample sheet, add it."

    def _check(self, data: Dataset) -> None:
        if not (difference := self.data.difference(data)):
            return
        made, advice = self.data, "Open that data first, or use"
        if data.name == made.name:
            advice = (
                "Either the file has changed, or an earlier release misread it in a way that has "
                "been corrected. Build the panel again, or use"
            )
        raise DataError(
            f"This recipe was made from different data: {made.name} ({made.n_samples:,} samples × "
            f"{made.n_features:,} features). {data.name} {difference}. {advice} the recipe's "
            f"panel as a list of names: {listed(self.panel, 30)}."
        )


def parse(content: bytes) -> Recipe:
    try:
        stored = json.loads(content)
    except (ValueError, RecursionError):
        raise _damaged("it is not complete JSON") from None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise DataError("This file is not a VPOS recipe. Choose the .json file that VPOS saved.")
    version = _fields(stored, version=int)["version"]
    if version > VERSION:
        raise DataError(
            f"This recipe has format version {version}, and this VPOS Explorer reads up to "
            f"version {VERSION}. Update VPOS Explorer to open it."
        )
    parts = _fields(stored, data=dict, reading=dict, preparation=dict)
    origin = _fields(
        parts["data"],
        name=str,
        n_samples=int,
        n_features=int,
        features_digest=str,
        digest=str | None,
    )
    reading = _fields_of(Reading, parts["reading"], _FIRST_READING)
    steps = _fields_of(Steps, parts["preparation"], _FIRST_STEPS)
    named = _settings_in(stored, version)
    if reading["features_in"] not in ("rows", "columns", None):
        raise _damaged("its “features_in” is neither rows nor columns")
    if reading["decimal"] not in (".", ",", None):
        raise _damaged("its “decimal” is neither a point nor a comma")
    panel = set(named["fixed"] or ())
    if not 0 < len(panel) == len(named["fixed"]) <= named["k"]:
        raise _damaged("its panel is empty, repeats a name or is larger than k")
    if not panel >= set(named["include"]) or panel & set(named["exclude"]):
        raise _damaged("its panel does not agree with its pins and bans")
    tuned = version >= 3 and _fields(stored, tuned=bool)["tuned"]
    try:
        return Recipe(Origin(**origin), Reading(**reading), Steps(**steps), named, version, tuned)
    except DataError as problem:
        raise _damaged(str(problem).split(". ")[0]) from None


def _settings_in(stored: dict[str, Any], version: int) -> dict[str, Any]:
    named = {}
    for name, hint in get_type_hints(Settings).items():
        if DECLARED[name].since <= version:
            *outer, key = DECLARED[name].key.split(".")
            place = _fields(stored, **{outer[0]: dict})[outer[0]] if outer else stored
            value = _fields(place, **{key: _as_json(hint)})[key]
            named[name] = tuple(value) if isinstance(value, list) else value
    return named


def _fields_of(kind: Any, stored: dict[str, Any], required: Sequence[str]) -> dict[str, Any]:
    """A dataclass's fields, checked against its annotations. Newer ones may be absent."""
    wanted = {
        name: _as_json(hint)
        for name, hint in get_type_hints(kind).items()
        if name in stored or name in required
    }
    found = _fields(stored, **wanted)
    return {name: tuple(v) if isinstance(v, list) else v for name, v in found.items()}


def _as_json(hint: Any) -> Any:
    origin = get_origin(hint)
    if origin in (Union, UnionType):
        return reduce(or_, map(_as_json, get_args(hint)))
    return {Literal: str, tuple: list}.get(origin, hint)


def _fields(stored: dict[str, Any], **kinds: Any) -> dict[str, Any]:
    """These keys, each checked. Every list holds names and every count is positive."""
    for key, kind in kinds.items():
        value = stored.get(key, ...)
        if type(value) is int and isinstance(0.0, kind) and abs(value) < 2**53:
            value = stored[key] = float(value)
        fits = isinstance(value, kind) and isinstance(value, bool) == (kind is bool)
        if isinstance(value, list):
            fits = fits and all(isinstance(item, str) for item in value)
        if not fits or (type(value) is int and value < 1):
            raise _damaged(f"its “{key}” is missing or not valid")
    return {key: stored[key] for key in kinds}


def _damaged(reason: str) -> DataError:
    return DataError(f"This recipe is damaged: {reason}. Save it again, or use another copy.")
