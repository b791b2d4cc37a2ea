"""Samples that lie far from all the others. They hold much of the variance, so picks go to them."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vpos.core.arrays import Floats, Indices
from vpos.core.centred import Centred
from vpos.data.dataset import Dataset
from vpos.data.scanning import scan_rows, with_values
from vpos.panel.samples import some_rows
from vpos.study.study import Study, cached

FEWEST_SAMPLES = 5
LEAST_SHARE = 0.02  # of the variance; with less, a sample attracts no pick
BEYOND_USUAL = 1.5  # its nearest neighbour, over the median distance between two samples
BEYOND_NEAREST = 1.5  # and over the distance within which three in four have their nearest
COMPARED = 300  # samples that the usual distances are taken from


@dataclass(frozen=True)
class Outlier:
    row: int
    times: float  # the distance to its nearest neighbour, over the usual distance between two
    share: float  # of the prepared table's variance


def outliers_of(data: Dataset, study: Study) -> tuple[Outlier, ...]:
    """None in a built-in set, which is as published, nor in a sample of a file's rows."""
    return () if data.preset or data.sampled_from else outliers(study)


@cached
def outliers(study: Study) -> tuple[Outlier, ...]:
    """The farthest first. A streamed study has no rows to judge."""
    Z = study.whole().covariance.rows
    if Z is None or Z.shape[0] < FEWEST_SAMPLES:
        return ()
    norms = _squared_norms(Z)
    heavy = np.flatnonzero((norms > LEAST_SHARE * norms.sum()) & (norms > np.median(norms)))
    if not len(heavy):
        return ()
    among = some_rows(len(norms), COMPARED)
    between = _distances(Z, norms, among, among)
    usual = np.median(between[np.isfinite(between)])
    bar = max(BEYOND_USUAL * usual, BEYOND_NEAREST * np.quantile(between.min(axis=0), 0.75))
    if usual <= 1e-6 * np.sqrt(norms.max()):  # most samples are copies of one
        return ()
    nearest = _distances(Z, norms, np.arange(len(norms)), heavy).min(axis=0)
    found = [
        Outlier(int(row), float(distance / usual), float(norms[row] / norms.sum()))
        for row, distance in zip(heavy, nearest, strict=True)
        if distance > bar
    ]
    return tuple(sorted(found, key=lambda outlier: -outlier.times))


def _squared_norms(Z: Centred) -> Floats:
    if not sparse.issparse(Z.X):
        return np.concatenate([np.einsum("ij,ij->i", block, block) for block in Z.blocks(0)])
    weights = np.ones(Z.shape[1]) if Z.scale is None else Z.scale**-2.0

    def beyond_zeros(block: sparse.csr_array) -> Floats:
        return with_values(block, block.data * (block.data - 2 * Z.mean[block.indices])) @ weights

    return np.concatenate(list(scan_rows(Z.X, Z.rows)(beyond_zeros))) + Z.mean**2 @ weights


def _distances(Z: Centred, norms: Floats, rows: Indices, others: Indices) -> Floats:
    """rows x others, with infinity from a sample to itself."""

    def only(chosen: Indices) -> Centred:
        return Centred(Z.X[chosen if Z.rows is None else Z.rows[chosen]], None, Z.mean, Z.scale)

    left = Z if len(rows) == Z.shape[0] else only(rows)
    products = np.hstack([left.times(block.T) for block in only(others).blocks(0, 50)])
    distances = np.sqrt(np.maximum(norms[rows, None] + norms[others] - 2 * products, 0))
    return np.where(rows[:, None] == others, np.inf, distances)
