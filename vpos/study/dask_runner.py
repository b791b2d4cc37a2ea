"""Reading the parts of a table on Dask's workers. Dask schedules, retries and reduces."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from operator import add
from typing import Any
from uuid import uuid4

import numpy as np

from vpos.core.arrays import Matrix
from vpos.errors import DataError
from vpos.study.passes import Blocks, Job, Partitions
from vpos.threads import muted

RETRIES = 3


class OnDask:
    """A `Runner`. `compute` gets the sum and its terms, as Dask's promises, and gives the sum."""

    def __init__(self, compute: Callable[[Any, list[Any]], Any]) -> None:
        self._compute = compute

    def total(self, jobs: Sequence[Job]) -> Any:
        from dask import delayed

        sums = terms = [delayed(task, name=f"part-{uuid4().hex}")(blocks) for task, blocks in jobs]
        # The order of the sums is fixed by the tree, not by which worker finishes first.
        while len(sums) > 1:
            pairs = [delayed(add)(*pair) for pair in zip(sums[::2], sums[1::2], strict=False)]
            sums = pairs + sums[2 * len(pairs) :]
        # Dask warns of a large graph, but each row's group has to reach the workers somehow.
        with muted(UserWarning):
            return self._compute(sums[0], terms)


@contextmanager
def connected(address: str, progress: Callable[[int, float], None]) -> Iterator[OnDask]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise DataError(
            'A scheduler needs Dask. In the project\'s folder, run: pip install ".[dask]"'
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise DataError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from None
    passes = 0

    def compute(total: Any, terms: list[Any]) -> Any:
        nonlocal passes
        passes += 1
        try:
            client.wait_for_workers(1, timeout=30)
        except TimeoutError:
            raise DataError(f"The scheduler has no workers. Run `dask worker {address}`.") from None
        progress(passes, 0)
        try:
            return _followed(client, total, terms, partial(progress, passes))
        except KilledWorker:
            raise DataError(
                "Several workers ended on the same part of the file, most likely for lack of "
                "memory. Give each worker more, or keep fewer features with --top."
            ) from None

    with client:
        yield OnDask(compute)


def _followed(client: Any, total: Any, terms: list[Any], progress: Callable[[float], None]) -> Any:
    """A future of a term would keep it in a worker's memory, so each gets an empty follower."""
    from dask import delayed
    from distributed import as_completed

    result, *followers = client.compute([total, *map(delayed(_nothing), terms)], retries=RETRIES)
    for done, follower in enumerate(as_completed(followers, loop=client.loop), start=1):
        if follower.status == "error":
            break
        follower.release()  # or its part is read again when its worker ends
        progress(done / len(terms))
    return result.result()


def _nothing(_: object) -> None:
    pass


def is_dask_array(X: Any) -> bool:
    return type(X).__module__.startswith("dask") and hasattr(X, "chunks")


def partitions_of_array(X: Any, checked: Callable[[Any], Matrix]) -> Partitions:
    """On the caller's Dask client or scheduler; without one, on threads as arrays are."""
    from dask import base, delayed

    runner = OnDask(lambda total, _: total.compute(scheduler=base.get_scheduler() or "threads"))
    X = X.rechunk({1: -1})
    sources = [delayed(_as_blocks)(block, checked) for block in X.to_delayed().ravel()]
    return Partitions(sources, np.cumsum([0, *X.chunks[0]]).tolist(), X.shape[1], runner)


def with_known_shape(X: Any) -> Any:
    """Dask does not know how many rows a filter or a DataFrame leaves."""
    return X.copy().compute_chunk_sizes() if np.isnan(X.shape).any() else X


def numbers_in(block: Any, checked: Callable[[Any], Matrix]) -> Matrix:
    """Of a computed array, or of one of its chunks."""
    try:
        return checked(block)
    except TypeError as problem:
        raise DataError(
            f"X holds objects that are not numbers ({problem}). Convert it first."
        ) from None


def _as_blocks(block: Any, checked: Callable[[Any], Matrix]) -> Blocks:
    return partial(list, [numbers_in(block, checked)])
