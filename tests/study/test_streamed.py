"""A streamed study against the one in memory, and how often it reads the table."""

import itertools
import pickle
from dataclasses import replace
from functools import partial
from threading import Barrier

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st
from scipy import sparse
from threadpoolctl import threadpool_limits

import vpos
from tests.study.atlas import ANNOTATED, COUNTS, TYPES, with_gaps
from vpos.core import group_moments
from vpos.data.preparation import Steps
from vpos.evaluation.selection import select
from vpos.methods.table import METHODS
from vpos.settings import Settings
from vpos.study import summarising
from vpos.study.grouping import Grouping
from vpos.study.passes import InProcess, Partitions
from vpos.study.streamed import StreamedStudy
from vpos.study.study import Study

RAW = Steps(normalise=True, log=True, top=25, scale=False)
WANTED = {
    "d = 8": Settings(6, 8),
    "d = auto": Settings(6),
    "pins": Settings(6, None, "vpos_refined", (3, 139), (5,)),
    "markers": Settings(6, None, "markers", (139,), batch="run"),
}


class AsFromWorkers(InProcess):
    def total(self, jobs):
        return pickle.loads(pickle.dumps(super().total(jobs)))


class Table:
    """Uneven parts of two blocks each, one of them empty, with a count of the rows read."""

    def __init__(self, X, bounds=(0, 3, 3, 250, 410, 700)):
        self.X, self.read = X, 0
        sources = [partial(self._blocks, *ends) for ends in itertools.pairwise(bounds)]
        self.parts = Partitions(sources, bounds, X.shape[1], AsFromWorkers())

    def _blocks(self, start, stop):
        self.read += stop - start
        return self.X[start : (start + stop) // 2], self.X[(start + stop) // 2 : stop]

    @property
    def passes(self):
        return self.read / self.X.shape[0]


def passes_to_agree(X, steps, settings, sample=slice(None, None, 3)):
    table, memory = Table(X), Study(X, steps, data=ANNOTATED)
    study = StreamedStudy(
        table.parts, steps, settings, None if sample is None else X[sample], data=ANNOTATED
    )
    found, expected = select(study, settings), select(memory, settings)
    assert (found.picks.tolist(), found.d) == (expected.picks.tolist(), expected.d)
    pairs = [(study.whole(settings.keep), memory.whole(settings.keep))]
    if settings.d is None and METHODS[settings.method].uses_d:
        ours, theirs = (each.validation(each.all) for each in (study, memory))
        np.testing.assert_allclose(
            *(own.held_out(settings.keep).variances for own in (ours, theirs)), atol=1e-9
        )
        pairs.append([own.train.prepared(settings.keep) for own in (ours, theirs)])
    for ours, theirs in pairs:
        assert ours.kept.tolist() == theirs.kept.tolist()
        np.testing.assert_allclose(ours.covariance.matrix, theirs.covariance.matrix, atol=1e-9)
    return table.passes


@pytest.mark.parametrize("wanted", WANTED)
@pytest.mark.parametrize(
    ("steps", "X", "whole", "with_missing"),
    [
        (Steps(), COUNTS, 1, 4),
        (Steps(log=True, top=25), COUNTS, 2, 4),
        (Steps(normalise=True, log=True), sparse.csr_array(COUNTS), 2, 4),
        (RAW, sparse.csr_array(COUNTS), 2, 4),
        (Steps(log2=True, low_fill=True), COUNTS, 2, 2),
        (Steps(median=True, log2=True, top=25, low_fill=True), COUNTS + 0.5, 2, 3),
        (Steps(median=True, log2=True), COUNTS, 3, 4),
        (Steps(median=True, top=25), np.log1p(COUNTS), 3, 4),
        (Steps(asinh=True), COUNTS - 0.5, 1, 4),
        (Steps(normalise=True, asinh=True, top=25), sparse.csr_array(COUNTS), 2, 4),
        (Steps(clr=True), COUNTS, 2, 4),
        (Steps(clr=True, top=25), sparse.csr_array(COUNTS), 3, 4),
    ],
)
def test_how_many_passes_give_what_memory_gives(monkeypatch, steps, X, whole, with_missing, wanted):
    monkeypatch.setattr(summarising, "GATHERED_VALUES", 1000)
    rescue = 1 if wanted == "markers" and steps.top else 0
    assert passes_to_agree(X, steps, WANTED[wanted]) == (3 if rescue else whole)
    assert passes_to_agree(with_gaps(X), steps, WANTED[wanted]) == with_missing + rescue


def test_a_few_missing_values_are_gathered_without_being_counted_first():
    assert passes_to_agree(with_gaps(COUNTS), RAW, WANTED["d = auto"]) == 3


@pytest.mark.parametrize("wanted", ["d = auto", "markers"])
@pytest.mark.parametrize("steps", [Steps(), Steps(top=25), RAW])
@pytest.mark.parametrize("gap", [False, True])
@pytest.mark.parametrize("sample", [None, slice(0, 3)])
def test_a_sample_that_misleads_changes_nothing(monkeypatch, wanted, steps, gap, sample):
    monkeypatch.setattr(summarising, "GATHERED_VALUES", 0)
    X = COUNTS * np.where(np.arange(len(COUNTS)) < 3, 40.0, 1)[:, None]
    X[-1, :60] = np.nan if gap else 0
    assert passes_to_agree(X, steps, WANTED[wanted], sample) <= (5 if wanted == "markers" else 4)


@examples(max_examples=15)
@given(st.integers(0, 699), st.integers(1, 60))
def test_the_filter_is_exact_whichever_library_size_is_guessed(row, top):
    passes_to_agree(COUNTS, replace(RAW, top=top), Settings(1, 1), slice(row, row + 1))


@pytest.mark.parametrize("offset", [0, 1e7])
@pytest.mark.parametrize("many", [1, 55, 1000])
def test_the_spread_within_groups_is_that_of_the_definition(monkeypatch, offset, many):
    monkeypatch.setattr(group_moments, "MANY_ROWS", many)
    monkeypatch.setattr(group_moments, "BLOCK_VALUES", 6000)
    X, grouping = COUNTS.astype(np.float64), Grouping.of(TYPES)
    settings = Settings(3, method="markers")
    study = StreamedStudy(Table(X + offset).parts, Steps(scale=False), settings, data=ANNOTATED)
    sizes = {name: (name == TYPES).sum() for name in set(TYPES) - {""}}
    weights = {name: 1 / max(size, 30) for name, size in sizes.items()}
    within = sum(
        weights[name] * size * np.cov(X[name == TYPES].T, bias=True) for name, size in sizes.items()
    ) / sum(weights[name] * sizes[name] for name in sizes)
    within += within.diagonal().mean() * np.eye(len(within))
    columns = study.whole().contrast(grouping).rows(np.array([7]))
    np.testing.assert_allclose(np.vstack(columns), [within[7], np.cov(X.T)[7]], atol=1e-6)


def test_parts_are_read_side_by_side_and_summed_in_order():
    both, shares = Barrier(2, timeout=30), []

    def task(part):
        both.wait()
        return (part,)

    with threadpool_limits(2, "blas"):
        runner = InProcess(lambda _, share: shares.append(share), at_once=2)
        assert runner.total([(task, part) for part in range(4)]) == (0, 1, 2, 3)
    assert shares == [0, 0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize("method", METHODS)
def test_each_method_agrees_or_is_refused_before_anything_is_read(method):
    settings = Settings(4, 5, method, batch="run")
    if method in ("laplacian", "mcfs", "wilcoxon"):
        with pytest.raises(vpos.DataError, match="whole table in memory"):
            StreamedStudy((table := Table(COUNTS)).parts, RAW, settings)
        assert table.passes == 0
    else:
        assert passes_to_agree(COUNTS, RAW, settings) == (3 if METHODS[method].uses_labels else 2)


@pytest.mark.parametrize("steps", [Steps(log=True), RAW])
def test_limits_on_expression_are_judged_by_group(steps):
    settings = Settings(4, batch="run", bright=3)
    assert passes_to_agree(COUNTS, steps, settings) == 2
    free = select(Study.of(ANNOTATED, steps), replace(settings, bright=None)).picks
    assert set(free) != set(select(Study.of(ANNOTATED, steps), settings).picks)


def test_a_negative_value_past_the_sample_is_reported():
    X = COUNTS.copy()
    X[-1, 0] = -3
    for steps in (Steps(log=True), Steps(log2=True), RAW):
        with pytest.raises(vpos.DataError, match="down to -3"):
            StreamedStudy(Table(X).parts, steps, Settings(3), X[:50])
