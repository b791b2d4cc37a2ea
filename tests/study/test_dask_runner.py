"""Dask arrays, and a scheduler of our own with two workers."""

import os
import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import sparse

import vpos
from tests import oracles
from tests.study.atlas import ANNOTATED, BATCHES, COUNTS, TYPES, written
from vpos.data.dataset import Reading
from vpos.data.preparation import Steps
from vpos.evaluation.selection import select
from vpos.reading.streaming import open_any_size
from vpos.settings import Settings
from vpos.study.dask_runner import connected
from vpos.study.streamed import StreamedStudy, parts_of
from vpos.study.study import Study

array = pytest.importorskip("dask.array")


@pytest.mark.parametrize("options", [{}, {"d": 8, "refine": True, "scale": False}])
def test_fit_takes_a_dask_array(options):
    X = oracles.correlated(0, 500, 30) + 1e6
    lazy = array.from_array(X, chunks=(70, 12))
    found, expected = vpos.VPOS(6, **options).fit(lazy), vpos.VPOS(6, **options).fit(X)
    assert (found.selected_.tolist(), found.d_) == (expected.selected_.tolist(), expected.d_)
    np.testing.assert_array_equal(found.transform(lazy).compute(), expected.transform(X))
    for spoilt in (np.nan, np.inf):
        with pytest.raises(vpos.DataError, match="NaN or infinite"):
            vpos.VPOS(2).fit(lazy * spoilt)


@pytest.mark.filterwarnings("ignore:Left out")
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix])
@pytest.mark.parametrize("batch", [None, BATCHES])
def test_markers_read_a_dask_array_once(form, batch):
    X, read = np.log1p(COUNTS), []

    def block(rows):
        read.append(len(rows))
        return form(rows)

    lazy = array.from_array(X, chunks=(90, -1)).map_blocks(block, meta=form(X[:0]))
    found = vpos.Markers(8, include=[4]).fit(lazy, array.from_array(TYPES, chunks=100), batch)
    expected = vpos.Markers(8, include=[4]).fit(X, TYPES, batch)
    assert found.selected_.tolist() == expected.selected_.tolist()
    assert (found.pairs_, found.n_features_in_) == (expected.pairs_, 140)
    np.testing.assert_allclose(found.separations_, expected.separations_, rtol=1e-8)
    assert sum(read) == len(X)


@pytest.mark.parametrize("rows", [200, 10])
@pytest.mark.parametrize("kind", [object, bool, np.uint8, np.float16])
def test_any_kind_of_number_is_converted_and_the_rows_need_not_be_known(rows, kind):
    X = np.random.default_rng(0).poisson(1, (rows + 5, 20)).astype(kind)
    lazy = array.from_array(X, chunks=(5, 20))[array.arange(len(X), chunks=5) >= 5]
    expected = vpos.VPOS(3, 4).fit(X[5:].astype(np.float64)).selected_
    assert vpos.VPOS(3, 4).fit(lazy).selected_.tolist() == expected.tolist()


@pytest.mark.parametrize("rows", [200, 10])
@pytest.mark.parametrize("value", ["text", None, {}, 1j, [1, 2]])
def test_objects_that_are_no_numbers_give_a_data_error(rows, value):
    X = COUNTS[:rows, :20].astype(object)
    X[-1, 3] = value
    for selector in (vpos.VPOS(2), vpos.Markers(2)):
        with pytest.raises(vpos.DataError):
            selector.fit(array.from_array(X, chunks=(50, 20)), np.arange(rows) % 2)


@pytest.mark.usefixtures("small_blocks")
def test_two_workers_give_the_same_picks_also_when_one_ends_midway(tmp_path, run):
    distributed = pytest.importorskip("distributed")
    path, log = written(tmp_path, "h5ad csr"), tmp_path / "readers"
    opened = open_any_size(str(path), Reading(), stream=True)
    steps, table = Steps(normalise=True, log=True, top=40, scale=False), opened.stored
    markers = Settings(6, method="markers", batch="run")

    def read(part):
        with log.open("a") as file:
            print(os.getpid(), part, file=file)
        if part == 2 and log.read_text().count(" 2\n") == 2:
            os._exit(1)  # this worker ends in the middle of the moments, with sums of other parts
        return table.blocks(part)

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": "5s"}),
        distributed.LocalCluster(n_workers=2, silence_logs=50, **options) as cluster,
        connected(cluster.scheduler_address, lambda *_: None) as runner,
    ):
        for line in ("select {} -k 6", "evaluate {} -k 2 --method markers --batch run"):
            line = f"{line.format(path)} --normalise --log --top 40 --json"
            found, said = run(f"{line} --scheduler {cluster.scheduler_address}")
            assert re.search(r"Pass 1 over the file: [1-9]\d%", said)
            assert found | {"notes": None} == run(line)[0] | {"notes": None}
        with pytest.raises(vpos.DataError, match=r"elsewhere\.h5ad"):
            parts_of(replace(table, path=tmp_path / "elsewhere.h5ad"), runner).rows(np.arange(700))
        parts = parts_of(table, runner)
        parts = replace(parts, sources=[partial(read, i) for i in range(len(parts.sources))])
        found = select(StreamedStudy(parts, steps, markers, opened.data.X, data=ANNOTATED), markers)
    assert found.picks.tolist() == select(Study.of(ANNOTATED, steps), markers).picks.tolist()
    readers = [line.split()[0] for line in log.read_text().splitlines() if line.endswith(" 2")]
    assert len(readers) >= 3
    assert readers[1] != readers[2]
    assert str(os.getpid()) not in readers
