"""The recipe: a small JSON file from which a panel can be restored. docs/recipes.md has its form.

A recipe of any released version must open for good. To change the form, raise VERSION, convert
older recipes in `parse`, and add a fixture beside tests/export/recipe_v1.json.

A field that `Reading` or `Steps` gains needs a default that means "as before".
"""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import reduce
from operator import or_
from types import UnionType
from typing import Any, Literal, Protocol, TypeVar, Union, get_args, get_origin, get_type_hints

from vpos.core.separation import STRUCTURE
from vpos.data.columns import find_columns
from vpos.data.dataset import Choices, Dataset, Reading
from vpos.data.naming import listed
from vpos.data.preparation import Steps
from vpos.errors import DataError
from vpos.methods.table import METHODS
from vpos.reading.earlier import earlier_readings
from vpos.study.expression_limits import Limits
from vpos.study.grouping import Grouping, grouping_of, grouping_or_none
from vpos.study.settings import Settings

FORMAT = "vpos-recipe"
VERSION = 2

# What every recipe has held from version 1 on.
_FIRST_READING = ("features_in", "sheet", "label", "keep", "drop", "decimal")
_FIRST_STEPS = ("normalise", "log", "top", "scale")


class _Opened(Protocol):
    @property
    def data(self) -> Dataset: ...


T = TypeVar("T", bound=_Opened)


@dataclass(frozen=True)
class Origin:
    """The data that a recipe was made from."""

    name: str
    n_samples: int
    n_features: int
    features_digest: str
    digest: str | None  # None for a streamed table, whose recipe suits any sample of its rows

    @classmethod
    def of(cls, data: Dataset) -> "Origin":
        (n, width), names = data.X.shape, _digest(data.feature_names)
        digest = None if data.sampled_from else data.digest
        return cls(data.name, data.sampled_from or n, width, names, digest)


@dataclass(frozen=True)
class Recipe:
    data: Origin
    reading: Reading
    preparation: Steps
    method: str
    k: int
    d: int | None
    pins: list[str]
    bans: list[str]
    only: list[str] | None
    panel: list[str]
    # Since version 2:
    batch: str | None = None
    groups: list[str] | None = None
    structure: float = STRUCTURE
    limits: Limits = Limits()

    @classmethod
    def of(cls, data: Dataset, steps: Steps, settings: Settings, picks: Sequence[int]) -> "Recipe":
        def names(columns: Sequence[int]) -> list[str]:
            return [data.feature_names[j] for j in columns]

        only = None if settings.only is None else names(settings.only)
        pins, bans = names(settings.include), names(settings.exclude)
        chosen = settings.method, settings.k, settings.d
        recipe = cls(Origin.of(data), data.reading, steps, *chosen, pins, bans, only, names(picks))
        if grouping := settings.grouping:
            groups = None if grouping.only is None else list(grouping.only)
            recipe = replace(recipe, batch=grouping.batch, groups=groups)
        return replace(recipe, structure=settings.structure, limits=settings.limits)

    def to_json(self) -> str:
        content = {"format": FORMAT, "version": VERSION, **asdict(self)}
        return json.dumps(content, indent=1, ensure_ascii=False) + "\n"

    def reopen(self, opener: Callable[[Reading], T]) -> T:
        """Read a source as the recipe's was read, even if that reading has since been corrected.

        The labels may have come from a sample sheet. For other data, `restore` will say so.
        """

        def opened(reading: Reading) -> T | None:
            for each in dict.fromkeys([reading, replace(reading, label=None)]):
                with suppress(DataError):
                    return opener(each)
            return None

        today = opened(self.reading)
        if today and not self._difference(today.data):
            return today
        for reading in earlier_readings(self.reading, today.data.choices if today else Choices()):
            if (earlier := opened(reading)) and not self._difference(earlier.data):
                return earlier
        return today or opener(Reading())

    def restore(self, data: Dataset) -> tuple[Settings, tuple[int, ...]]:
        """The settings and the panel as columns of `data`, which must be the recipe's own."""
        self._check(data)

        def columns(names: list[str]) -> tuple[int, ...]:
            return find_columns(names, data.X.shape[1], data.feature_names, "The recipe")

        only = None if self.only is None else columns(self.only)
        try:
            settings = Settings(
                self.k, self.d, self.method, columns(self.pins), columns(self.bans), only
            )
            settings = replace(settings, structure=self.structure, limits=self.limits)
        except DataError as problem:
            raise _damaged(str(problem).split(". ")[0]) from None
        return settings, columns(self.panel)

    def grouping(self, data: Dataset) -> Grouping | None:
        """The groups that the selection used, if it used any. A DataError if `data` lacks them."""
        if not METHODS[self.method].uses_labels:
            return grouping_or_none(data.labels) if self.limits else None
        if data.labels is None or data.reading.label != self.reading.label:
            raise DataError(
                f"The recipe's panel was chosen with the labels “{self.reading.label}”, which "
                "are missing. If they came from a sample sheet, add it."
            )
        return grouping_of(data, self.batch, self.groups)

    def _difference(self, data: Dataset) -> str:
        made = self.data
        if _digest(data.feature_names) != made.features_digest:
            return "has other features"
        if made.digest not in (None, data.digest) and data.sampled_from != made.n_samples:
            return "has the same features but other values"
        return ""

    def _check(self, data: Dataset) -> None:
        if not (difference := self._difference(data)):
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
    rest = _fields(
        stored, method=str, k=int, d=int | None, pins=list, bans=list, only=list | None, panel=list
    )
    if reading["features_in"] not in ("rows", "columns", None):
        raise _damaged("its “features_in” is neither rows nor columns")
    if reading["decimal"] not in (".", ",", None):
        raise _damaged("its “decimal” is neither a point nor a comma")
    panel = set(rest["panel"])
    if not 0 < len(panel) == len(rest["panel"]) <= rest["k"]:
        raise _damaged("its panel is empty, repeats a name or is larger than k")
    if not panel >= set(rest["pins"]) or panel & set(rest["bans"]):
        raise _damaged("its panel does not agree with its pins and bans")
    if version > 1:
        rest |= _fields(stored, batch=str | None, groups=list | None, structure=float, limits=dict)
        rest["limits"] = Limits(**_fields(rest["limits"], faint=float | None, bright=float | None))
    try:
        return Recipe(Origin(**origin), Reading(**reading), Steps(**steps), **rest)
    except DataError as problem:
        raise _damaged(str(problem).split(". ")[0]) from None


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


def _digest(names: Sequence[str]) -> str:
    return hashlib.sha256(json.dumps(list(names)).encode()).hexdigest()
