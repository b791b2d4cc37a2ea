"""The description of a panel: all that decides its picks and its scores, given prepared data.

Each field declares its command-line option, its parameter in a page's address and its key in a
recipe. The commands, `vpos.select`, the address and the recipe are all made from that.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, Self

from vpos.errors import DataError

STRUCTURE = 0.3
LARGEST_BASE = 6000
CLASSIFIERS = ("linear", "neighbours")
TIME, NONE = "time", "none"  # what can be held out, besides a column


@dataclass(frozen=True)
class Declaration:
    """Features are columns of the table in a `Settings`, and names everywhere outside it."""

    kind: Literal["whole", "number", "text", "names", "features"]
    help: str = ""
    option: str = ""
    metavar: str | None = None
    parameter: str | None = None
    key: str = ""  # "limits.faint" is `faint` inside `limits`
    since: int = 1  # the first version of the recipe that has the key

    @property
    def keyword(self) -> str:
        """The option's name in Python."""
        return self.option.lstrip("-").replace("-", "_")


def _setting(default: Any, *args: Any, **declared: Any) -> Any:
    return field(default=default, metadata={Declaration: Declaration(*args, **declared)})


@dataclass(frozen=True)
class Settings:
    """The method decides the goal. No column is both included and excluded.

    The base is measured anyway: a pin in it is dropped, and a ban leaves it as it is.
    """

    k: int = _setting(1, "whole", "Features to pick.", "-k", key="k")
    d: int | None = _setting(  # None chooses it on validation rows
        None, "whole", "Principal components. [default: auto]", "-d", "D|auto", key="d"
    )
    method: str = _setting(
        "vpos", "text", "Such as markers or vpos_refined. [default: vpos]", "--method", key="method"
    )
    include: tuple[int, ...] = _setting(  # the pins, in the order given
        (), "features", "Always in the panel: names, symbols or ids.", "--include",
        parameter="pin", key="pins",
    )  # fmt: skip
    exclude: tuple[int, ...] = _setting(
        (), "features", "Never in the panel.", "--exclude", parameter="ban", key="bans"
    )
    only: tuple[int, ...] | None = _setting(  # if given, the only candidates besides the pins
        None, "features", "Choose only among these.", "--only", "FILE|A,B,C",
        parameter="only", key="only",
    )  # fmt: skip
    fixed: tuple[int, ...] | None = _setting(  # a whole panel, which stands in place of a selection
        None, "features", "Take this list as it stands, in place of -k.", "--panel",
        parameter="panel", key="panel",
    )  # fmt: skip
    base: tuple[int, ...] = _setting(
        (), "features", "Measured anyway. The k picks are added to these.", "--base", "FILE|A,B,C",
        parameter="base", key="base", since=3,
    )  # fmt: skip
    # The names in those two lists that the data lacks.
    base_missing: tuple[str, ...] = _setting((), "names", key="base_missing", since=3)
    only_missing: tuple[str, ...] = _setting((), "names", key="only_missing", since=3)
    batch: str | None = _setting(
        None, "text", "For markers: the column that holds each batch.", "--batch",
        key="batch", since=2,
    )  # fmt: skip
    groups: tuple[str, ...] | None = _setting(
        None, "names", "Only these groups matter.", "--groups",
        parameter="groups", key="groups", since=2,
    )  # fmt: skip
    structure: float = _setting(
        STRUCTURE, "number", "For markers: the weight of overall variation. [default: 0.3]",
        "--structure", parameter="structure", key="structure", since=2,
    )  # fmt: skip
    faint: float | None = _setting(
        None, "number", "No pick's prepared mean, in its highest group, is below this.", "--faint",
        parameter="faint", key="limits.faint", since=2,
    )  # fmt: skip
    bright: float | None = _setting(
        None, "number", "No pick's prepared mean, in its highest group, is above this.", "--bright",
        parameter="bright", key="limits.bright", since=2,
    )  # fmt: skip
    hold_out: str | None = _setting(  # an annotation's title, TIME, or None for single samples
        None, "text", "What each fold keeps together, such as the donor. Detected if left out.",
        "--hold-out", "COLUMN|time|none", parameter="hold_out", key="hold_out", since=3,
    )  # fmt: skip
    classifier: str = _setting(
        "linear", "text", "What names a sample's group. [default: linear; neighbours for images]",
        "--classifier", "linear|neighbours", parameter="classifier", key="classifier", since=3,
    )  # fmt: skip

    def __post_init__(self) -> None:
        if self.base:
            object.__setattr__(self, "include", _without(self.include, self.base))
        if self.k < 1:
            raise DataError(f"k is {self.k}, but at least one feature must be picked.")
        if not 0 <= self.structure <= 1:
            raise DataError(f"structure is a weight from 0 to 1; got {self.structure}.")
        if self.classifier not in CLASSIFIERS:
            raise DataError(f"The classifier is linear or neighbours; got {self.classifier!r}.")
        if self.d is not None and self.k > self.d:
            raise DataError(
                f"k = {self.k} is above d = {self.d}. Each pick uses up one of the d principal "
                f"components, so raise d to at least {self.k}, or lower k."
            )
        if len(self.include) > self.k:
            raise DataError(
                f"{len(self.include)} features are included, but k is {self.k}. "
                f"Raise k to at least {len(self.include)}, or include fewer."
            )
        if both := sorted(set(self.include) & set(self.exclude)):
            raise DataError(
                f"Column {both[0]} (counting from 0) is both included and excluded. "
                "Take it off one of the two lists."
            )

    @property
    def keep(self) -> tuple[int, ...]:
        """The columns that no preparation filter may drop."""
        listed = () if self.only is None or self.has_long_list else self.only
        return self.base + self.include + listed + (self.fixed or ())

    @property
    def has_long_list(self) -> bool:
        """Whether `only` is longer than any panel: it then says what can be measured at all."""
        return len(self.only or ()) > LARGEST_BASE

    @property
    def has_limits(self) -> bool:
        return self.faint is not None or self.bright is not None

    def sized(self, k: int, d: int | None) -> Self:
        """Pins beyond k enlarge the panel, and d follows k."""
        k = max(k, len(self.include if self.fixed is None else self.fixed))
        return replace(self, k=k, d=d and max(k, d))

    def as_list(self, columns: Iterable[int]) -> Self:
        """These columns as they stand. Bans and candidates then limit only what is suggested."""
        return replace(self, include=()).fix(columns)

    # What a user does on the page. The later wish wins, and any change releases a fixed panel.

    def changed(self, **values: Any) -> Self:
        k = max(self.k, len(_without(values.get("include", ()), self.base)))
        return replace(self.sized(k, self.d).released(), **values)

    def pin(self, columns: Iterable[int]) -> Self:
        pins = tuple(dict.fromkeys([*self.include, *columns]))
        return self.changed(include=pins, exclude=_without(self.exclude, pins))

    def ban(self, columns: Iterable[int]) -> Self:
        bans = tuple(sorted({*self.exclude, *columns}))
        return self.changed(include=_without(self.include, bans), exclude=bans)

    def clear(self, columns: Sequence[int]) -> Self:
        pins, bans = _without(self.include, columns), _without(self.exclude, columns)
        return self.changed(include=pins, exclude=bans)

    def restrict(self, columns: Iterable[int] | None) -> Self:
        only = None if columns is None else tuple(sorted(columns))
        return self.changed(only=only, only_missing=())

    def swap(self, panel: Sequence[int], out: int, into: int) -> Self:
        """Exchange one member and fix the rest. The newcomer is pinned, so it outlasts that."""
        return self.clear([out]).pin([into]).fix(into if j == out else j for j in panel)

    def fix(self, panel: Iterable[int]) -> Self:
        fixed = _without(tuple(int(j) for j in panel), self.base)
        if self.base and not fixed:
            raise DataError("All of this list is in the base. Name some others, or clear the base.")
        return replace(self.sized(len(fixed), self.d), k=len(fixed), fixed=fixed)

    def released(self) -> Self:
        return replace(self, fixed=None)

    def reset(self) -> Self:
        """With the same goal and base, and nothing else asked of any feature."""
        return self.restrict(None).changed(include=(), exclude=(), faint=None, bright=None)

    def base_alone(self) -> "Settings":
        """All that bears on the score at size 0."""
        return replace(self.reset(), k=1, d=None)

    def admits(self, panel: Sequence[int]) -> bool:
        """Whether `panel` has every pin and nothing that is ruled out."""
        free = set(panel) - set(self.include)
        candidates = (free if self.only is None else set(self.only)) - {*self.exclude, *self.base}
        return bool(panel) and set(self.include) <= set(panel) and free <= candidates


DECLARED: dict[str, Declaration] = {f.name: f.metadata[Declaration] for f in fields(Settings)}


def _without(columns: tuple[int, ...], others: Iterable[int]) -> tuple[int, ...]:
    unwanted = set(others)
    return tuple(j for j in columns if j not in unwanted)
