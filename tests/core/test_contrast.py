import numpy as np
import pytest
from scipy import sparse

from tests.methods.marker_oracle import grouped, matrices
from vpos.core import products
from vpos.core.contrast import Contrast
from vpos.core.covariance import covariance_of, from_moments
from vpos.core.group_moments import GroupMoments
from vpos.core.group_sums import Design, group_weights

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
        assert contrast.within_columns(some) == pytest.approx(W[:, some])
        assert contrast.within_block(some) == pytest.approx(W[np.ix_(some, some)])
