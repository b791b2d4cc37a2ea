"""Sharing work among the cores, on no more threads than the linear algebra library may use."""

import os
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import cache
from importlib import import_module
from threading import Lock, local
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

LARGE_SIDE = 1200  # of a square matrix, from which on it pays to share it among the cores

S = TypeVar("S")
T = TypeVar("T")


class _ThisThread(local):
    is_worker = False
    muted: tuple[type[Warning], ...] = ()


_this_thread = _ThisThread()
_lock = Lock()
_limiting = Lock()  # held by the caller that has BLAS's threads
_holders = 0  # callers inside `blas_alone`, on any thread
_limits_before: Any = None  # from before the first of them
_threads_before = 1


def on_all_cores(function: Callable[[S], T], items: Iterable[S], most: int = 16) -> Iterator[T]:
    """`map`, in order, for a function that spends its time in NumPy or SciPy.

    Only a few items are begun ahead of the results taken. A worker starts no workers of its own.
    """
    items = list(items)
    workers = 1 if _this_thread.is_worker else min(len(items), most)
    if workers > 1:
        with _lock:
            workers = min(workers, _threads_before if _holders else _blas_threads())
    if workers < 2:
        yield from map(function, items)
        return
    waiting: deque[Future[T]] = deque()
    pool = ThreadPoolExecutor(workers, initializer=lambda: setattr(_this_thread, "is_worker", True))
    try:
        for item in items:
            waiting.append(pool.submit(function, item))
            if len(waiting) >= workers + workers // 2:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def blas_alone() -> Iterator[int]:
    """Keep BLAS to one thread, and yield how many it had. Only one caller at a time gets them.

    On matrices of modest size, its threads spend more on waiting for each other than they save.
    Enter this around scikit-learn's k-means and neighbour searches too. They put back the limit
    that they found, which may be another thread's, so the last caller to leave puts that right.
    """
    global _holders, _limits_before, _threads_before
    with _lock:
        if not _holders:
            _threads_before, _limits_before = _blas_threads(), _blas().limit()
        _holders += 1
    has_threads = _limiting.acquire(blocking=False)
    try:
        with _blas().limit(limits=1) if has_threads else nullcontext():
            yield _threads_before if has_threads else 1
    finally:
        if has_threads:
            _limiting.release()
        with _lock:
            _holders -= 1
            if not _holders:
                with _limits_before:  # leaving restores them
                    pass


@contextmanager
def single_threaded() -> Iterator[None]:
    """`blas_alone`, with scikit-learn's loops on this thread too. Import scikit-learn first."""
    with blas_alone(), _openmp().limit(limits=1):
        yield


@contextmanager
def muted(category: type[Warning]) -> Iterator[None]:
    """Ignore such warnings on this thread. `warnings.catch_warnings` would act on all threads."""
    warnings.simplefilter("ignore", _MutedWarning)
    before = _this_thread.muted
    _this_thread.muted = (*before, category)
    try:
        yield
    finally:
        _this_thread.muted = before


class _MatchesMuted(type):
    def __subclasscheck__(cls, category: type) -> bool:
        return issubclass(category, _this_thread.muted)


class _MutedWarning(Warning, metaclass=_MatchesMuted):
    """Stands in a filter for whatever the thread that warns has muted: usually nothing."""


def _blas_threads() -> int:
    if limits := [library["num_threads"] for library in _blas().info()]:
        return min(limits)
    asked = os.environ.get("OMP_NUM_THREADS", "")  # Apple's BLAS cannot be asked
    return int(asked) if asked.isdecimal() else os.cpu_count() or 1


@cache
def _openmp() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="openmp")


@cache
def _blas() -> ThreadpoolController:
    import_module("scipy.linalg")  # which brings a BLAS of its own
    return ThreadpoolController().select(user_api="blas")
