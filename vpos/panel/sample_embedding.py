"""The samples on a plane: from all the features, and from a panel alone."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import orthogonal_procrustes

from vpos.core.arrays import Floats, Indices
from vpos.core.separation import COMPONENTS
from vpos.data.dataset import Dataset
from vpos.panel.expression import values_of
from vpos.study.grouping import numbered, thinned
from vpos.study.study import Study, cached

MOST_POINTS = 1200
FEWEST_FOR_TSNE = 100  # with fewer samples, t-SNE draws clusters that are not there


@dataclass(frozen=True, eq=False)
class SampleMap:
    rows: Indices
    points: Floats  # rows x 2
    method: str


def whole_map(data: Dataset, study: Study) -> SampleMap:
    """The file's own map, where it has one."""
    rows = _rows(study)
    if data.embedding and np.isfinite(points := data.embedding.points[rows]).all():
        return SampleMap(rows, np.asarray(points, np.float64), f"the file's {data.embedding.name}")
    return _from_all(study)


def panel_map(study: Study, picks: Indices, beside: SampleMap) -> SampleMap:
    """Made without a look at `beside`, and then only turned or mirrored to face as that does."""
    own = _from_panel(study, tuple(sorted(picks.tolist())))
    points = own.points - own.points.mean(axis=0)
    turn = orthogonal_procrustes(points, beside.points - beside.points.mean(axis=0))[0]
    return SampleMap(own.rows, points @ turn, own.method)


@cached
def _rows(study: Study) -> Indices:
    groups = np.zeros(study.n_samples, np.intp)
    if study.labels is not None and len((found := numbered(study.labels))[1]) <= MOST_POINTS / 10:
        groups = found[0]
    return thinned(groups, MOST_POINTS, fewest=15)


@cached
def _from_all(study: Study) -> SampleMap:
    prepared, rows = study.whole(), _rows(study)
    vectors = prepared.covariance.spectrum(COMPONENTS).vectors
    return _embedded(rows, study.rows(prepared, rows).times(vectors))


@cached
def _from_panel(study: Study, picks: tuple[int, ...]) -> SampleMap:
    values = values_of(study, np.array(picks), _rows(study))
    spread = values.std(axis=0) if study.steps.scale else np.ones(len(picks))
    return _embedded(_rows(study), values / np.where(spread > 0, spread, 1))


def _embedded(rows: Indices, values: Floats) -> SampleMap:
    left, lengths, _ = np.linalg.svd(values - values.mean(axis=0), full_matrices=False)
    flat = np.zeros((len(rows), 2))
    flat[:, : len(lengths[:2])] = (left * lengths)[:, :2]
    if len(rows) < FEWEST_FOR_TSNE or values.shape[1] <= 2 or not flat.any():
        return SampleMap(rows, flat, "PCA")
    from sklearn.manifold import TSNE

    # Samples with no count in any pick are identical, and t-SNE needs them to differ.
    jitter = np.random.default_rng(0).normal(0, 1e-3 * values.std(), values.shape)
    start = 1e-4 * (flat + jitter[:, :2]) / flat[:, 0].std()
    tsne = TSNE(init=start, max_iter=450, angle=0.7, random_state=0)
    return SampleMap(rows, tsne.fit_transform(values + jitter).astype(np.float64), "t-SNE")
