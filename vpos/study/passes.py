"""One pass over a table that is read in parts. It answers many questions, each by a sum."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial, reduce
from operator import add
from typing import Any, Protocol, TypeAlias

import numpy as np
from scipy import sparse

from vpos.core.arrays import Indices, Matrix
from vpos.core.group_sums import Design
from vpos.threads import blas_alone, on_all_cores

Blocks: TypeAlias = Callable[[], Iterable[Matrix]]  # reads one part of the table
Job: TypeAlias = tuple[Callable[[Blocks], Any], Any]  # what to do with a part, and its `Blocks`


class Sums(dict[Any, Any]):
    """Summaries by name, which add up name by name."""

    def __add__(self, other: "Sums") -> "Sums":
        return Sums(self | other | {key: self[key] + other[key] for key in self if key in other})


class Runner(Protocol):
    """Where the parts are read."""

    def total(self, jobs: Sequence[Job]) -> Any:
        """The sum of the jobs' results, taken in their order."""


class InProcess:
    """In this process, on as many threads as BLAS would use, and at most `at_once`."""

    def __init__(
        self, progress: Callable[[int, float], None] = lambda *_: None, at_once: int = 1
    ) -> None:
        """`progress` gets the number of the pass over the file, and the share of it done."""
        self._progress, self._at_once, self._passes = progress, at_once, 0

    def total(self, jobs: Sequence[Job]) -> Any:
        self._passes += 1
        self._progress(self._passes, 0)
        with blas_alone() if min(self._at_once, len(jobs)) > 1 else nullcontext(1) as threads:
            return reduce(add, self._results(jobs, min(threads, self._at_once)))

    def _results(self, jobs: Sequence[Job], threads: int) -> Iterator[Any]:
        results = on_all_cores(lambda job: job[0](job[1]), jobs, threads)
        for done in range(1, len(jobs) + 1):
            yield next(results)
            self._progress(self._passes, done / len(jobs))


@dataclass(frozen=True, eq=False)
class Question:
    """`of` summarises a block of these rows. With a `design`, it also gets the block's."""

    of: Callable[..., Any]
    rows: Indices | None = None  # ascending; None for all
    design: Design | None = None  # of `rows` alone

    def between(self, start: int, stop: int) -> "Question":
        """For those rows of the table alone, counted from `start`."""
        if self.rows is None:
            own, rows = slice(start, stop), None
        else:
            own = slice(*np.searchsorted(self.rows, [start, stop]))
            rows = self.rows[own] - start
        return Question(self.of, rows, self.design and self.design.take(own))

    @property
    def is_empty(self) -> bool:
        return self.rows is not None and not len(self.rows)

    def answer(self, block: Matrix) -> Any:
        block = block if self.rows is None else block[self.rows]
        return self.of(block) if self.design is None else self.of(block, self.design)


@dataclass(frozen=True, eq=False)
class Partitions:
    """Part i is a `Blocks`, or a Dask promise of one, for rows bounds[i] to bounds[i + 1]."""

    sources: Sequence[Any]
    bounds: Sequence[int]
    n_features: int
    runner: Runner

    @property
    def shape(self) -> tuple[int, int]:
        return self.bounds[-1], self.n_features

    def ask(self, questions: Mapping[Any, Question]) -> Sums:
        """One pass, or none if there is no question. A part with no row in question is not read."""
        jobs = [
            (partial(_answers, own), source)
            for source, start, stop in zip(self.sources, self.bounds, self.bounds[1:], strict=False)
            if (own := _between(questions, start, stop))
        ]
        return self.runner.total(jobs) if jobs else Sums()

    def rows(self, rows: Indices) -> Matrix:
        """These rows, in one pass."""
        blocks = self.ask({"rows": Question(_alone, rows)})["rows"]
        return sparse.vstack(blocks, "csr") if sparse.issparse(blocks[0]) else np.vstack(blocks)


def _alone(block: Matrix) -> tuple[Matrix]:
    return (block,)


def _between(questions: Mapping[Any, Question], start: int, stop: int) -> dict[Hashable, Question]:
    own = {name: question.between(start, stop) for name, question in questions.items()}
    return {name: each for name, each in own.items() if start < stop and not each.is_empty}


def _answers(questions: Mapping[Any, Question], blocks: Blocks) -> Sums:
    total, stop = Sums(), 0
    for block in blocks():
        start, stop = stop, stop + block.shape[0]
        for name, question in _between(questions, start, stop).items():
            total += Sums({name: question.answer(block)})
    return total
