import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest
from scipy import sparse
from sklearn.cluster import _kmeans
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import Lasso
from threadpoolctl import threadpool_info, threadpool_limits

import vpos
from vpos.core import sparse_products
from vpos.core.covariance import covariance_of
from vpos.data import scanning
from vpos.methods import mcfs, pfa
from vpos.study.dask_runner import OnDask
from vpos.threads import blas_alone, muted, on_all_cores

POINTS = np.random.default_rng(0).normal(size=(40, 6))


def blas_limits():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


@pytest.fixture
def started(monkeypatch):
    """The threads that are started."""
    threads, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda own: (threads.append(own), start(own)))
    return threads


class Pause:
    """Stops work on another thread at a chosen place, for as long as a `with` block lasts."""

    def __init__(self):
        self.reached, self.released = threading.Event(), threading.Event()

    def before(self, function):
        def paused(*args, **kwargs):
            self.reached.set()
            assert self.released.wait(30)
            return function(*args, **kwargs)

        return paused

    @contextmanager
    def during(self, work):
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(work)
            try:
                assert self.reached.wait(30)
                yield
            finally:
                self.released.set()
            running.result()


def test_a_sparse_fit_starts_no_thread_where_blas_may_use_one(started, monkeypatch):
    monkeypatch.setattr(sparse_products, "BAND_VALUES", 100)
    monkeypatch.setattr(scanning, "BLOCK_VALUES", 100)
    X = sparse.random_array((60, 200), density=0.2, format="csr", rng=0)

    def fit():
        return vpos.Markers(3).fit(vpos.Preparation(log=True).fit_transform(X), np.arange(60) % 3)

    with threadpool_limits(1):
        alone = fit()
    assert not started
    with threadpool_limits(2):
        assert fit().get_support().tolist() == alone.get_support().tolist()
    assert started


def test_workers_keep_to_the_limit_and_start_none_of_their_own(started):
    with threadpool_limits(3, "blas"), blas_alone():
        sums = list(on_all_cores(lambda n: sum(on_all_cores(abs, range(n))), range(20)))
    assert sums == [n * (n - 1) // 2 for n in range(20)]
    assert 1 <= len(started) <= 3


def test_blas_gets_its_threads_back_after_a_limit_that_overlaps_k_means(monkeypatch):
    pause = Pause()
    monkeypatch.setattr(_kmeans, "_inertia_dense", pause.before(_kmeans._inertia_dense))
    # Inside `with threadpool_limits`, newer versions would let no other thread set a limit.
    usual = threadpool_limits(2, "blas")
    try:
        limit = blas_alone()
        assert limit.__enter__() == 2
        with pause.during(lambda: pfa._k_means(POINTS, 3)):
            limit.__exit__(None, None, None)
        assert blas_limits() == {2}
    finally:
        usual.__enter__().__exit__(None, None, None)


def test_a_warning_is_muted_on_its_own_thread_and_for_the_time_being():
    with warnings.catch_warnings(action="error"):
        with muted(UserWarning):
            warnings.warn("unheard", ConvergenceWarning, stacklevel=1)
            with pytest.raises(RuntimeWarning):
                warnings.warn("of another kind", RuntimeWarning, stacklevel=1)
        with pytest.raises(UserWarning):
            warnings.warn("later", stacklevel=1)


def test_mcfs_silences_no_other_thread(monkeypatch):
    pause = Pause()
    monkeypatch.setattr(Lasso, "fit", pause.before(Lasso.fit))
    task = type("Task", (), {"tuning": 0.1, "ranked": np.argsort})
    with (
        warnings.catch_warnings(action="error"),
        pause.during(lambda: mcfs.mcfs(covariance_of(POINTS, scale=True), task)),
        pytest.raises(ConvergenceWarning),
    ):
        warnings.warn("someone else's fit", ConvergenceWarning, stacklevel=1)


def test_a_pass_on_dask_silences_no_other_thread():
    pytest.importorskip("dask")
    pause = Pause()
    runner = OnDask(pause.before(lambda *_: warnings.warn("Sending large graph", stacklevel=1)))
    with (
        warnings.catch_warnings(action="error"),
        pause.during(lambda: runner.total([(len, [])])),
        pytest.raises(UserWarning),
    ):
        warnings.warn("Sending large graph of someone else", stacklevel=1)
