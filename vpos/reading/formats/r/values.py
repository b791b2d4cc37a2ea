"""An R object, asked the questions that R would ask of it: names, slots, numbers, text."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rdata.parser import RObject
from rdata.parser import RObjectType as Type

from vpos.data.limits import check_names, check_values
from vpos.reading.formats.r.parser import INTEGER_NA, Unread


class Value:
    """`Value(None)` is NULL. What is absent is NULL too, so that questions can be chained."""

    def __init__(self, node: RObject | None) -> None:
        if node is not None and node.info.type is Type.REF:
            node = node.referenced_object
        self._node = node
        self.type = Type.NILVALUE if node is None else node.info.type
        self._content: Any = None if node is None else node.value
        self._attributes = None if node is None else node.attributes
        if self.type is Type.ALTREP:
            self._expand(*(self._content or ()))

    def _expand(self, about: RObject, state: RObject, attributes: RObject) -> None:
        """R keeps sequences, numbers turned into text and wrapped vectors in a short form."""
        kind, self._attributes = Value(about.value[0]).symbol, attributes
        if kind in ("compact_intseq", "compact_realseq"):
            length, start, step = map(int, Value(state).stored())
            check_values(length)
            self.type = Type.INT if kind == "compact_intseq" else Type.REAL
            self._content = range(start, start + length * step, step)
        elif kind == "deferred_string":
            self.type, self._content = Type.STR, Value(state.value[0])
        elif kind.startswith(("wrap_", "arrow::")):  # the state of arrow's is the plain vector
            wrapped = Value(state.value[0] if kind.startswith("wrap_") else state)
            self.type, self._content = wrapped.type, wrapped._content

    def __len__(self) -> int:
        return len(self._content) if self.is_vector or self.type is Type.VEC else 0

    def __bool__(self) -> bool:
        return self.type is not Type.NILVALUE

    @property
    def symbol(self) -> str:
        return self._content.value or "" if self.type is Type.SYM else ""

    @property
    def is_numeric(self) -> bool:
        return self.type in (Type.REAL, Type.INT, Type.LGL) and not self.inherits("factor")

    @property
    def is_logical(self) -> bool:
        return self.type is Type.LGL

    @property
    def is_vector(self) -> bool:
        return self.type in (Type.REAL, Type.INT, Type.LGL, Type.STR)

    @property
    def is_packed(self) -> bool:
        """A vector in a package's own form, which only that package can expand."""
        return self.type is Type.ALTREP

    @property
    def is_list(self) -> bool:
        return self.type in (Type.VEC, Type.LIST) or bool(self.slot("listData"))

    @cached_property
    def attributes(self) -> dict[str, "Value"]:
        """An S4 object's slots are its attributes."""
        return dict(_pairs(self._attributes))

    def slot(self, *path: str) -> "Value":
        found = self
        for name in path:
            found = found.attributes.get(name, NULL)
        return NULL if found.symbol == "\x01NULL\x01" else found  # as a slot spells NULL

    @property
    def classes(self) -> list[str]:
        return self.slot("class").texts()

    def inherits(self, *classes: str) -> bool:
        return not set(classes).isdisjoint(self.classes)

    @property
    def dim(self) -> tuple[int, ...]:
        return tuple(map(int, (self.slot("Dim") or self.slot("dim")).stored()))

    @cached_property
    def members(self) -> list[tuple[str, "Value"]]:
        """What a list, a workspace, an environment or a list of Bioconductor's holds."""
        if self.type is Type.VEC:
            names = self.slot("names").texts() or [""] * len(self)
            return list(zip(names, map(Value, self._content), strict=True))
        if self.type is Type.LIST:
            return list(_pairs(self._node))
        if self.type is Type.ENV and self._content is not None:
            buckets = Value(self._content.hash_table)
            chains = [self._content.frame, *(buckets._content if len(buckets) else ())]
            return sorted((pair for c in chains for pair in _pairs(c)), key=lambda pair: pair[0])
        inner = self.slot("listData") or self.slot(".xData")
        return inner.members if inner.type in (Type.VEC, Type.ENV) else []

    def member(self, name: str) -> "Value":
        return next((value for title, value in self.members if title == name), NULL)

    def stored(self) -> NDArray[Any]:
        """The numbers as R holds them, where an integer's NA is a number too."""
        if isinstance(self._content, Unread):
            return self._content.read()
        if isinstance(self._content, range):
            return np.arange(self._content.start, self._content.stop, self._content.step)
        return self._content if isinstance(self._content, np.ndarray) else np.empty(0)

    def numbers(self) -> NDArray[Any]:
        """With NaN for NA."""
        values = self.stored()
        if self.inherits("integer64"):  # data.table keeps long integers in the bits of doubles
            values, absent = values.view(np.int64), np.iinfo(np.int64).min
        elif values.dtype.kind == "i":
            absent = INTEGER_NA
        else:
            return values
        if values.size and values.min() == absent:
            return np.where(values == absent, np.nan, values)
        return values

    def texts(self) -> list[str]:
        """As R would print them, with "" for NA."""
        check_names(len(self))
        if self.type is Type.STR and isinstance(self._content, Value):
            return self._content.texts()
        if self.type is Type.STR:
            return [(text or "").strip() for text in self._content]
        if not self.is_vector:
            return self._repeated_texts()
        distinct, places = np.unique(self.numbers(), return_inverse=True)
        return np.array(self._printed(distinct.tolist()), dtype=object)[places].tolist()

    def _printed(self, numbers: list[float]) -> list[str]:
        levels, classes = self.slot("levels").texts(), self.classes

        def printed(number: float) -> str:
            if not np.isfinite(number):
                return ""
            if "factor" in classes:
                return levels[int(number) - 1]
            if "Date" in classes or "POSIXct" in classes:
                return str(np.datetime64(int(number), "D" if "Date" in classes else "s"))
            if self.is_logical:
                return "TRUE" if number else "FALSE"
            return str(number).removesuffix(".0")

        return [printed(number) for number in numbers]

    def _repeated_texts(self) -> list[str]:
        """Bioconductor's Rle is a vector as runs of one value."""
        if self.type is not Type.S4 or not self.inherits("Rle"):
            return []
        lengths = self.slot("lengths").stored()
        check_names(int(lengths.sum()))
        return np.repeat(np.array(self.slot("values").texts(), dtype=object), lengths).tolist()


NULL = Value(None)


def _pairs(node: RObject | None) -> Iterator[tuple[str, Value]]:
    while node is not None and node.info.type is Type.LIST:
        yield Value(node.tag).symbol, Value(node.value[0])
        node = node.value[1]
