import numpy as np
import pytest
from scipy import sparse

from tests.methods.marker_oracle import grouped, markers, matrices
from vpos.core import elimination, products, separation
from vpos.core.contrast import Contrast
from vpos.core.covariance import covariance_of, from_moments
from vpos.core.group_moments import GroupMoments
from vpos.core.group_sums import Design, group_weights
from vpos.core.separation import Separation, separate

FORMS = ["dense", "sparse", "thin", "streamed"]


def contrast_of(X, y, batch=None, form="dense", scale=True):
    batch = np.zeros(len(y), dtype=int) if batch is None else batch
    design = Design(y, batch, y.max() + 1, batch.max() + 1)
    if form == "streamed":
        moments = GroupMoments.of(X, design, group_weights(design.counts[:-1].sum(axis=1)))
        return moments.contrast(np.arange(X.shape[1]), from_moments(moments.plain, scale=scale))
    padded = np.vstack([X, 9 + X[:5]])  # rows that are held out
    padded = padded if form == "dense" else sparse.csr_array(padded)
    return Contrast.of(covariance_of(padded, np.arange(len(X)), scale=scale), design)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("shape", [(90, 20), (30, 70)])
@pytest.mark.parametrize("batches", [1, 3])
def test_parts_of_the_spread_within_groups(form, shape, batches, monkeypatch):
    monkeypatch.setattr(products, "SPARSE_COST", 0 if form == "thin" else 1e9)
    monkeypatch.setattr(products, "MANY_ROWS", 16)
    monkeypatch.setattr(products, "BLOCK_VALUES", 64)
    X, y, batch = grouped(0, *shape, 4, batches)
    X, y[-3:] = np.maximum(X, 0), -1
    W = matrices(X, y, batches > 1, batch)[1]
    contrast = contrast_of(X, y, batch, form, batches > 1)
    for some in (np.array([11, 2, 7, 2]), np.array([], dtype=int)):
        assert contrast.within_between(np.arange(len(W)), some) == pytest.approx(W[:, some])
        assert contrast.within_block(some) == pytest.approx(W[np.ix_(some, some)])


def everything(X):
    return np.ones(X.shape[1], dtype=bool)


@pytest.mark.parametrize("form", ["dense", "sparse", "streamed"])
@pytest.mark.parametrize(("shape", "batches"), [((200, 60), 1), ((70, 120), 3)])
@pytest.mark.parametrize("structure", [0, 0.3])
def test_a_base_or_many_pins_give_the_picks_of_the_formulas(
    form, shape, batches, structure, monkeypatch
):
    for module in (elimination, separation):
        monkeypatch.setattr(module, "AT_ONCE", 17)
    X, y, batch = grouped(1, *shape, 5, batches)
    given = np.random.default_rng(0).permutation(shape[1])[:42].tolist()
    picks, history = markers(X, y, 48, structure, batch=batch, include=given)
    for size in (0, 40):
        contrast = contrast_of(X, y, batch, form)
        found = separate(contrast, 48 - size, given[size:], everything(X), structure, given[:size])
        assert found.picks == picks[size:]
        assert np.array(found.history) == pytest.approx(history[size:])


@pytest.mark.parametrize("shape", [(200, 60), (20, 60)])
def test_copies_and_constants_in_a_base_count_as_they_do_among_pins(shape):
    X, y, _ = grouped(2, *shape, 4)
    X[:, 3], X[:, 5], X[:, 30] = X[:, 1] - X[:, 2], 7, 7
    singly = Separation(contrast_of(X, y), 0.3)
    for j in range(40):
        singly.extend([j])
    together = Separation(contrast_of(X, y), 0.3).extend(range(40))
    assert singly.idle == together.idle == [3, 5, 30]
    pinned = separate(contrast_of(X, y), 50, range(40), everything(X), 0.3)
    based = separate(contrast_of(X, y), 11, [0], everything(X), 0.3, [*range(40), 39])
    assert (based.picks, based.idle) == ([0, *pinned.picks[40:]], [0])
    assert based.apart == pytest.approx(pinned.apart)


def test_a_base_of_every_feature_leaves_nothing_to_pick():
    X, y, _ = grouped(3, 50, 8, 3)
    found = separate(contrast_of(X, y), 2, [], everything(X), 0.3, range(8))
    assert found.picks == []
    assert found.apart == pytest.approx(markers(X, y, 8)[1][-1])


def test_a_short_table_with_repeated_samples_gives_more_markers_than_its_rank():
    X, y, _ = grouped(4, 10, 60, 3)
    contrast = contrast_of(np.tile(X, (2, 1)), np.tile(y, 2))
    assert len(set(separate(contrast, 40, [], everything(X), 0.3).picks)) == 40
