"""What visitors may come back to: a store in memory, bounded in time and in size."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from threading import Lock, Timer
from typing import Generic, TypeVar

T = TypeVar("T")

MOST_ENTRIES = 2000


@dataclass(frozen=True)
class _Entry(Generic[T]):
    value: T
    parts: Mapping[int, int]
    until: float


class ExpiringStore(Generic[T]):
    """Values by token. When it is full, those that were put longest ago make room."""

    def __init__(
        self, seconds: float, most_bytes: float, clock: Callable[[], float] = time.time
    ) -> None:
        """The clock is the wall's, since a monotonic one stands still while a laptop sleeps."""
        self.seconds, self.most_bytes, self._clock = seconds, most_bytes, clock
        self._entries: dict[str, _Entry[T]] = {}  # oldest first
        self._lock = Lock()
        self._sweeper: Timer | None = None

    def __len__(self) -> int:
        return len(self._entries)

    def put(self, token: str, value: T, parts: Mapping[int, int]) -> bool:
        """Whether it fits. `parts` is bytes by object id, so that what is shared counts once."""
        with self._lock:
            earlier = self._entries.pop(token, None)
            if self.seconds <= 0 or sum(parts.values()) > self.most_bytes:
                return False
            self._entries[token] = _Entry(value, parts, self._clock() + self.seconds)
            if earlier is None or earlier.parts != parts:
                while len(self._entries) > MOST_ENTRIES or self._size() > self.most_bytes:
                    del self._entries[next(iter(self._entries))]
            self._sweep_later()
            return True

    def get(self, token: str) -> T | None:
        entry = self._entries.get(token)
        return entry.value if entry and self._clock() < entry.until else None

    def remove(self, token: str) -> None:
        with self._lock:
            self._entries.pop(token, None)

    def discard(self, unwanted: Callable[[T], bool]) -> None:
        with self._lock:
            self._entries = {t: e for t, e in self._entries.items() if not unwanted(e.value)}

    def _size(self) -> int:
        parts = {key: size for entry in self._entries.values() for key, size in entry.parts.items()}
        return sum(parts.values())

    def _sweep_later(self) -> None:
        """What has run out must leave the memory even if nobody visits again."""
        if self._entries and self._sweeper is None:
            self._sweeper = Timer(min(self.seconds, 60), self._sweep)
            self._sweeper.daemon = True
            self._sweeper.start()

    def _sweep(self) -> None:
        with self._lock:
            now = self._clock()
            self._entries = {t: e for t, e in self._entries.items() if now < e.until}
            self._sweeper = None
            self._sweep_later()
