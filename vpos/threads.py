"""Sharing work among the cores, and taking over the linear algebra library's threads for it."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from threading import Lock
from typing import TypeVar

from threadpoolctl import ThreadpoolController

LARGE_SIDE = 1200  # of a square matrix, from which on it pays to share it among the cores

S = TypeVar("S")
T = TypeVar("T")

_lock = Lock()


def on_all_cores(function: Callable[[S], T], items: Iterable[S], most: int = 16) -> Iterator[T]:
    """`map`, in order, for a function that spends its time in NumPy or SciPy."""
    items = list(items)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers = min(len(items), cores or 1, most)
    if workers < 2:
        yield from map(function, items)
        return
    with ThreadPoolExecutor(workers) as pool:
        yield from pool.map(function, items)


@contextmanager
def blas_alone() -> Iterator[int]:
    """Keep BLAS to one thread, and yield how many it had. Only one caller at a time gets them.

    On matrices of modest size, its threads spend more on waiting for each other than they save.
    """
    if not _lock.acquire(blocking=False):
        yield 1
        return
    try:
        had = min((library["num_threads"] for library in _blas().info()), default=1)
        with _blas().limit(limits=1):
            yield had
    finally:
        _lock.release()


def openmp_alone() -> AbstractContextManager[object]:
    """Keep scikit-learn's loops on this thread. Import it first, or there are none to find."""
    return _openmp().limit(limits=1)


@cache
def _openmp() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="openmp")


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
