"""A bounded store of results, each computed once however many threads ask."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from threading import Lock, RLock
from typing import Any, TypeVar

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")
_ABSENT = object()


@dataclass
class _Slot:
    lock: RLock = field(default_factory=RLock)
    value: Any = _ABSENT


class Cache:
    """Beyond `size` results, the one that was asked for longest ago is dropped."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._slots: OrderedDict[Hashable, _Slot] = OrderedDict()
        self._lock = Lock()

    def __contains__(self, key: Hashable) -> bool:
        slot = self._slots.get(key)
        return slot is not None and slot.value is not _ABSENT

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        with self._lock:
            slot = self._slots.setdefault(key, _Slot())
            self._slots.move_to_end(key)
            if len(self._slots) > self._size:
                self._slots.popitem(last=False)
        with slot.lock:
            if slot.value is _ABSENT:
                slot.value = compute()
            return slot.value

    def get_many(self, keys: Sequence[K], compute: Callable[[list[K]], Iterable[T]]) -> list[T]:
        """As `get`, for results that are cheaper together. `compute` is given the missing keys."""
        with self._lock:
            found = {key: self._slots[key].value for key in keys if key in self}
        if missing := [key for key in dict.fromkeys(keys) if key not in found]:
            found.update(zip(missing, compute(missing), strict=True))
        return [self.get(key, partial(found.__getitem__, key)) for key in keys]
