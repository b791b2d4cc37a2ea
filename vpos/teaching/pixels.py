"""The deflation where the features are pixels: as an image, and through images rebuilt."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.deflation import deflate
from vpos.core.elimination import Elimination
from vpos.study.grouping import numbered
from vpos.study.study import Prepared, Study

EXAMPLES = 5


@dataclass(frozen=True, eq=False)
class Rebuild:
    """After t picks, least squares gives the mean image plus `weights[:, :t] @ layers[:t]`."""

    picks: Indices
    layers: Floats  # picks x pixels
    weights: Floats  # examples x picks


@dataclass(frozen=True, eq=False)
class PixelStory:
    """Images are flat and unscaled, with one column for each of the table's."""

    rows: Indices  # the examples
    originals: Floats
    mean: Floats
    lengths: Floats  # residual loading norms after 0, 1, ... of VPOS's picks
    rebuilds: dict[str, Rebuild]  # by method


def tell_in_pixels(study: Study, picks: Mapping[str, Indices], d: int) -> PixelStory:
    """`picks` are by method, with "vpos" among them."""
    prepared, rows = study.whole(), _examples(study)
    scaling, B = prepared.covariance.scaling, prepared.covariance.spectrum(d).loadings
    Z = study.rows(prepared, rows).take(np.arange(len(prepared.kept)))
    originals = Z * scaling.scale + scaling.mean
    ours = prepared.positions(picks["vpos"]).tolist()

    def placed(values: Floats, fill: float) -> Floats:
        """Pixels that preparation dropped are filled in."""
        whole = np.full((*values.shape[:-1], study.n_features), fill)
        whole[..., prepared.kept] = values
        return whole

    rebuilds = {}
    for method, own in picks.items():
        layers, weights = _factors(prepared, prepared.positions(own), Z)
        rebuilds[method] = Rebuild(own, placed(layers * scaling.scale, 0.0), weights)
    blank = float(originals.min())
    lengths = np.sqrt(deflate(B, len(ours), ours).norms(B))
    return PixelStory(
        rows, placed(originals, blank), placed(scaling.mean, blank), placed(lengths, 0.0), rebuilds
    )


def _examples(study: Study) -> Indices:
    """The first rows, of different labels as far as there are some."""
    rows = np.arange(study.n_samples)
    if study.labels is None:
        return rows[:EXAMPLES]
    firsts = np.sort(np.unique(numbered(study.labels[rows])[0], return_index=True)[1])
    return np.concatenate([rows[firsts], np.delete(rows, firsts)])[:EXAMPLES]


def _factors(prepared: Prepared, positions: Indices, Z: Floats) -> tuple[Floats, Floats]:
    elimination = Elimination(prepared.covariance)
    for j, column in zip(positions, prepared.covariance.columns(positions).T, strict=True):
        elimination.add(j, column)
    layers, left = elimination.factor, Z.copy()
    weights = np.zeros((len(Z), len(positions)))
    for t, j in enumerate(positions):
        if layers[t, j]:  # 0 for a pick that adds nothing
            weights[:, t] = left[:, j] / layers[t, j]
            left -= np.outer(weights[:, t], layers[t])
    return layers, weights
