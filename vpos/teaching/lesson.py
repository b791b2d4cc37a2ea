"""What the lesson shows. It has its own data, and uses the same calls as the other pages."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from vpos.core.arrays import Floats, Indices, Mask
from vpos.core.deflation import deflate
from vpos.core.reconstruction import coefficients
from vpos.data.dataset import Dataset
from vpos.data.preparation import Steps
from vpos.evaluation.coverage import share_explained
from vpos.evaluation.protocol import held_out_errors
from vpos.evaluation.selection import select
from vpos.reading.load import load
from vpos.reading.sources.builtin import BUILTIN, HIGHDIM_SIGNALS, highdim
from vpos.reading.sources.sectors import Sectors
from vpos.settings import Settings
from vpos.study.study import Study
from vpos.teaching.variable_names import variable_names

K = 3
BATCH = 25  # draws that are counted, and remembered, at a time
TALLIED = ("variance", "pca", "vpos", "pfa", "pvs")
DEEPEST = 80
FOUR_TYPES = {  # PBMC's label, and a name for the lesson
    "CD14+ Monocyte": "Monocytes",
    "CD19+ B": "B cells",
    "CD4+/CD25 T Reg": "T cells",
    "CD56+ NK": "NK cells",
}


@dataclass(frozen=True, eq=False)
class Example:
    data: Dataset
    study: Study
    codes: tuple[str, ...] = ()  # what addresses call the variables

    def picks(self, method: str, k: int = K, d: int = K, include: Sequence[int] = ()) -> Indices:
        return select(self.study, Settings(k, d, method, tuple(include))).picks

    def names(self, columns: Sequence[int] | Indices) -> list[str]:
        return [self.data.feature_names[j] for j in columns]

    @property
    def sectors(self) -> Indices:
        assert self.data.groups is not None
        return self.data.groups

    def covered(self, picks: Indices) -> int:
        return len(np.unique(self.sectors[picks]))

    def rebuilt(self, picks: Indices) -> Floats:
        """The share of each variable that least squares on the picks rebuilds."""
        return share_explained(self.study.whole(), picks)

    def days(self, picks: Indices, count: int) -> tuple[Floats, Floats]:
        """The first rows, standardised; and what least squares on the picks makes of them."""
        prepared = self.study.whole()
        values = self.study.rows(prepared, np.arange(count)).take(prepared.kept)
        if not len(picks):
            return values, np.zeros_like(values)
        return values, values[:, picks] @ coefficients(prepared.covariance, picks)

    def ranking_scores(self, d: int = K) -> Floats:
        """What PCA ranking sorts by."""
        return np.square(self.study.whole().covariance.spectrum(d).loadings).sum(axis=1)

    def correlations(self, columns: Indices | None = None) -> Floats:
        columns = np.arange(self.study.n_features) if columns is None else columns
        return self.study.whole().covariance.correlations_among(columns)

    def class_means(self, picks: Indices) -> tuple[list[str], Floats]:
        """The classes, and each pick's (columns) standardised mean in each (rows)."""
        classes, of = np.unique(np.asarray(self.data.labels), return_inverse=True)
        prepared = self.study.whole()
        values = self.study.rows(prepared).take(prepared.positions(picks))
        return classes.tolist(), np.array(
            [values[of == c].mean(axis=0) for c in range(len(classes))]
        )


@lru_cache(maxsize=64)
def sectors(design: Sectors) -> Example:
    """Only centred, so that a loud sector is loud."""
    data = design.draw(42)
    return _in_town(data, Steps(scale=False))


@cache
def puzzle() -> Example:
    """The paper's sectors, shuffled."""
    data, order = Sectors().draw(42), np.random.RandomState(3).permutation(12)
    names = [f"V{j + 1}" for j in range(len(order))]
    data = replace(
        data, X=data.X[:, order], feature_names=names, groups=np.asarray(data.groups)[order]
    )
    return _in_town(data, Steps())


def fresh_draw(seed: int) -> Example:
    """The paper's sectors, none of them louder than another."""
    return _in_town(Sectors().draw(seed), Steps())


def _in_town(data: Dataset, steps: Steps) -> Example:
    named = replace(data, feature_names=variable_names(np.asarray(data.groups)))
    return Example(named, Study(data.X, steps), tuple(data.feature_names))


@cache
def four_cell_types() -> Example:
    """PBMC's cells of FOUR_TYPES, with its labels."""
    data = built_in("pbmc").data
    labels = np.asarray(data.labels)
    rows = np.flatnonzero(np.isin(labels, list(FOUR_TYPES)))
    names = [data.sample_names[row] for row in rows]
    data = replace(data, X=data.X[rows], labels=labels[rows], sample_names=names, annotations=None)
    return Example(data, Study(data.X, Steps(), data.labels))


@cache
def built_in(name: str) -> Example:
    data = load(name)
    return Example(data, Study(data.X, Steps(), data.labels, depth=DEEPEST))


@lru_cache(maxsize=400)
def tally(batch: int) -> Indices:
    """For each method in TALLIED (rows), the draws of this batch that cover 1, 2 and 3 sectors."""
    counts = np.zeros((len(TALLIED), K), dtype=np.intp)
    for seed in range(batch * BATCH, (batch + 1) * BATCH):
        example = fresh_draw(seed)
        for row, method in enumerate(TALLIED):
            counts[row, example.covered(example.picks(method)) - 1] += 1
    return counts


def blind_tally(draws: int) -> Indices:
    """As a row of `tally`, for picks that are made at random."""
    example, random = fresh_draw(0), np.random.default_rng(0)
    picks = (random.choice(example.study.n_features, K, replace=False) for _ in range(draws))
    return np.bincount([example.covered(own) - 1 for own in picks], minlength=K)


@cache
def noise_in_highdim() -> Mask:
    """Which columns are pure noise. Shuffling moves a column, but leaves it its largest value."""
    noise = highdim(shuffle=False).X[:, HIGHDIM_SIGNALS:].max(axis=0)
    return np.isin(built_in("highdim").data.X.max(axis=0), noise)


def reaching(d: int) -> tuple[float, int]:
    """On HighDim at this d: VPOS's error on unseen samples, and how many picks are pure noise."""
    example, k = built_in("highdim"), BUILTIN["highdim"].k
    error = float(held_out_errors(example.study, Settings(k, d)).mean())
    return error, int(noise_in_highdim()[example.picks("vpos", k, d)].sum())


def twins_keep(example: Example, pick: int) -> float:
    """The share of their length that a pick's twins have left once its direction is gone."""
    B = example.study.whole().covariance.spectrum(3).loadings
    before, after = np.sqrt(deflate(B, 1, [pick]).norms(B))
    twins = (example.sectors == example.sectors[pick]) & (np.arange(len(B)) != pick)
    return float((after / before)[twins].mean())
