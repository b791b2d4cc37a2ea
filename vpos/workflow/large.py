"""A study of a file that stays on disk, in this process or on Dask."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from vpos.data.dataset import Dataset
from vpos.data.naming import plural
from vpos.data.preparation import Steps
from vpos.errors import DataError
from vpos.reading.blocks import Stored
from vpos.reading.streaming import Opened, memory_limit
from vpos.settings import Settings
from vpos.study.dask_runner import connected
from vpos.study.grouping import Grouping, thinned
from vpos.study.passes import InProcess, Partitions
from vpos.study.streamed import StreamedStudy, check_streamable, most_kept, parts_of
from vpos.study.study import Study
from vpos.workflow.source import Tell

FEWEST_ROWS, MOST_ROWS = 2000, 15_000
MOST_VALUES = 2**25
PART_BYTES, PART_SQUARES = 500e6, 12  # reading a part holds blocks, and features x features
MOST_AT_ONCE = 16


def study_for(
    opened: Opened,
    steps: Steps,
    settings: Settings,
    scheduler: str | None,
    tell: Tell,
    to_score: bool,
) -> tuple[Study, list[str]]:
    """With any notes on which rows it has."""
    if (stored := opened.stored) is None:
        return Study.of(opened.data, steps), []
    data = opened.labelled(settings.batch, settings.hold_out)
    if to_score and not steps.changes:  # which a subsample would distort, and streaming refuses
        with _parts(stored.for_passes(), scheduler, tell) as table:
            data, notes = _subsample(data, table)
        return Study.of(data, steps), notes
    check_streamable(stored.shape[1], steps, settings)
    kept = most_kept(stored.shape[1], steps, settings)
    with _parts(stored.for_passes(), scheduler, tell, kept) as table:
        return StreamedStudy(table, steps, settings, opened.data.X, data=data), []


def _subsample(data: Dataset, table: Partitions) -> tuple[Dataset, list[str]]:
    """As many of the rows as scoring needs, and the same ones each time."""
    n, groups = table.shape[0], None
    with suppress(DataError):
        groups = Grouping.of(data.labels).design.groups
    strata = np.zeros(n, np.intp) if groups is None else groups
    fitting = MOST_VALUES * data.X.shape[0] // max(1, data.X.size)
    most = int(np.clip(fitting, FEWEST_ROWS, MOST_ROWS))
    fewest = int(np.clip(most // len(np.unique(strata)) // 3, 50, 100))
    rows = thinned(strata, most, fewest=fewest)

    samples, notes = plural(data.sample_noun), []
    if (seen := data.X.shape[0]) < n:
        notes.append(f"The notes on reading the file count only a random {seen:,} {samples}.")
    if len(rows) < n:
        rare = f" It keeps the rare groups: {fewest} {samples} of each, or all that it has."
        notes.append(
            f"These scores come from a seeded subsample of {len(rows):,} of the {n:,} {samples}."
            f"{'' if groups is None else rare} vpos select reads all of them, and may pick a "
            "somewhat different panel."
        )
    return replace(
        data,
        X=table.rows(rows),
        sample_names=[f"sample {row + 1}" for row in rows],
        labels=None if data.labels is None else data.labels[rows].astype(str),
        annotations={
            title: [cells[row] for row in rows] if len(cells) == n else cells
            for title, cells in (data.annotations or {}).items()
        },
        embedding=None,
    ), notes


@contextmanager
def _parts(
    stored: Stored, scheduler: str | None, tell: Tell, kept: int = 0
) -> Iterator[Partitions]:
    """`kept` is the number of features whose moments will be taken."""
    shown = (0, 0)

    def progress(number: int, share: float) -> None:
        nonlocal shown
        if shown != (shown := (number, int(share * 4))):
            tell(f"Pass {number} over the file: {share:.0%}")

    if scheduler is None:
        yield parts_of(stored, InProcess(progress, _at_once(kept)))
    else:
        with connected(scheduler, progress) as runner:
            yield parts_of(stored, runner)


def _at_once(kept: int) -> int:
    """How many parts fit into half of the memory."""
    fitting = memory_limit() / 2 / (PART_BYTES + PART_SQUARES * 8 * kept**2)
    return int(np.clip(fitting, 1, MOST_AT_ONCE))
