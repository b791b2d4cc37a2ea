"""Markers of rare groups that the variance filter drops, found among some training rows."""

from dataclasses import replace
from functools import partial

import numpy as np

from vpos.core.arrays import Indices, Matrix
from vpos.core.group_sums import UNLABELLED, Design
from vpos.core.rescue import group_sums, rescued
from vpos.data.preparation import Learnt
from vpos.data.scanning import small_pieces
from vpos.data.summaries import Spread
from vpos.study.passes import InProcess, Partitions, Question, Sums

BLOCK_VALUES = 2**22
FEWEST_SAMPLES = 5  # a smaller group does not overrule the filter


def rare_markers(
    table: Matrix | Partitions,
    rows: Indices | None,
    learnt: Learnt,
    design: Design,
    found: Sums | None = None,
) -> tuple[int, ...]:
    """Columns outside `learnt.kept`. `design` is of the table.

    It takes a pass over these rows, unless an earlier one has `found` the answer to `by_group`.
    """
    if len(learnt.kept) + learnt.n_mostly_missing == learnt.n_features:
        return ()
    if found is None:
        parts = table if isinstance(table, Partitions) else _in_blocks(table)
        found = parts.ask({"all": by_group(rows, learnt, design)})["all"]
    columns = rescued(found["groups"], learnt.kept)
    if learnt.n_mostly_missing:
        columns = columns[2 * found["spread"].missing[columns] <= found["spread"].n]
    return tuple(columns.tolist())


def by_group(rows: Indices | None, learnt: Learnt, design: Design) -> Question:
    """Every feature's sums in each group that is large enough."""
    design = design.take(rows)
    is_small = design.counts.sum(axis=1)[design.groups] < FEWEST_SAMPLES
    design = replace(design, groups=np.where(is_small, UNLABELLED, design.groups))
    every = replace(learnt, kept=np.arange(learnt.n_features))
    return Question(partial(_sums, every), rows, design)


def _sums(learnt: Learnt, block: Matrix, design: Design) -> Sums:
    total, stop = Sums(), 0
    for piece in small_pieces(block) if learnt.makes_dense else [block]:
        start, stop = stop, stop + piece.shape[0]
        total += Sums(groups=group_sums(learnt.apply(piece), design.take(slice(start, stop))))
        if learnt.n_mostly_missing:
            total += Sums(spread=Spread.of(learnt.unfilled(piece), lowest=False))
    return total


def _in_blocks(X: Matrix) -> Partitions:
    n, width = X.shape
    step = max(1, BLOCK_VALUES * n // max(1, X.size))
    blocks = (X[start : start + step] for start in range(0, n, step))
    return Partitions([lambda: blocks], [0, n], width, InProcess())
