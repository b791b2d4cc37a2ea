"""The covariance C of a prepared table, held in whichever form is smallest.

Every selector and every score is a function of C. A tall table holds C itself. A wide one holds
its rows and decomposes their Gram matrix. One that is large both ways only multiplies by C.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cached_property
from threading import Lock
from weakref import ref

import numpy as np
from scipy import sparse

from vpos.cache import Cache
from vpos.core.arrays import Floats, Indices, Matrix
from vpos.core.centred import BLOCK_VALUES, Centred
from vpos.core.estimate import estimated
from vpos.core.gram import sample_gram
from vpos.core.krylov import Times, extended
from vpos.core.moments import Moments
from vpos.core.scaling import Scaling
from vpos.core.spectrum import Spectrum, eigenpairs, eigenpairs_by_products, eigenpairs_by_svd
from vpos.threads import blas_alone

LARGEST_GRAM = 5000  # 200 MB
WORTH_ESTIMATING = 1_500_000  # values that a product reads
LARGEST_COPY = 2**26  # values of a dense table, in single precision
CACHED_FEATURES, CACHED_VALUES = 200, 2**22  # of `powers`: after a pin, most features recur
DEPTHS = (48, 96, 192)
# All three are shares of the largest eigenvalue.
GRAM_TRUSTED = 1e-8  # below this, a Gram matrix has lost half of its digits
GRAM_NOISE = 1e-13
SVD_NOISE = 1e-18


class Covariance(ABC):
    """C = Z'Z / (n - 1). For held-out rows, Z is centred on the training mean."""

    def __init__(self, n: int, variances: Floats, scaling: Scaling, rows: Centred | None) -> None:
        self.n = n
        self.variances = variances
        self.scaling = scaling
        self.rows = rows  # None when the table was streamed
        self.depth = 0  # components to find at the first request, however few it asks for
        self.looks_ahead = False  # whether to find half as many again as are asked for
        # Eigenvectors of a nearly equal matrix, and the directions in which it differs.
        self.head_start: Callable[[], tuple[Floats, Floats]] | None = None
        self.shared = Cache(8)  # what selectors derive from these rows, such as their graph
        self._divisor = max(n - 1, 1)
        self._spectrum = Spectrum(np.empty(0), np.empty((len(variances), 0)))
        self._asked = 0
        self._estimate: Spectrum | None = None
        self._estimated = 0
        self._recent = Cache(min(CACHED_FEATURES, CACHED_VALUES // len(variances)))
        self._lock = Lock()

    @abstractmethod
    def columns(self, features: Indices) -> Floats:
        """C[:, features]."""

    @abstractmethod
    def block(self, features: Indices) -> Floats:
        """C[features][:, features]."""

    @abstractmethod
    def times(self, V: Floats) -> Floats:
        """C V."""

    @contextmanager
    def multiplying(self) -> Iterator[Times]:
        """`times`, set up for many products in a row."""
        yield self.times

    @property
    def is_worth_estimating(self) -> bool:
        """Whether `multiplying` is slow, and twice as fast on single-precision vectors."""
        return False

    def _decompose(self, count: int) -> Spectrum:
        with self.multiplying() as times:
            values, vectors = eigenpairs_by_products(times, len(self.variances), count)
        real = values > GRAM_NOISE * values[0]
        return Spectrum(values[real], vectors[:, real] * np.sqrt(values[real]))

    def powers(self, features: Indices) -> Floats:
        """The same rows of C and of C squared, one above the other."""

        def pairs(missing: list[int]) -> list[Floats]:
            first, second = self._powers(np.array(missing))
            return [np.array(pair) for pair in zip(first.T, second.T, strict=True)]

        both = np.empty((2, len(features), len(self.variances)))
        for place, pair in enumerate(self._recent.get_many(features.tolist(), pairs)):
            both[:, place] = pair
        return both

    def _powers(self, features: Indices) -> tuple[Floats, Floats]:
        columns = self.columns(features)
        return columns, self.times(columns)

    @cached_property
    def squared_norms(self) -> Floats:
        """The squared norm of each column of C."""
        features = np.arange(len(self.variances))
        parts = np.split(features, features[256::256])
        return np.concatenate([np.square(self.columns(part)).sum(axis=0) for part in parts])

    @property
    def most_components(self) -> int:
        return min(self.n - 1, int(self.scaling.varying.sum()))

    def spectrum(self, d: int) -> Spectrum:
        """The leading d components, or all if the rank is lower. A smaller d is only a slice."""
        with self._lock:
            if min(d, self.most_components) > self._asked:
                count = self._count(d)
                self._spectrum, self._asked = self._tidied(self._decompose(count)), count
            return self._spectrum.leading(d)

    def estimate(self, d: int) -> Spectrum:
        """`spectrum`, or sooner one with small `errors`. Picks made from that must be checked."""
        needed = min(d, self.most_components)
        with self._lock:
            if needed > self._asked and self.is_worth_estimating:
                if needed > self._estimated:
                    count = self._count(d)
                    with self.multiplying() as times:
                        found = estimated(times, len(self.variances), count)
                    self._estimate, self._estimated = found and self._tidied(found), count
                if self._estimate:
                    return self._estimate.leading(d)
        return self.spectrum(d)

    def _count(self, d: int) -> int:
        ahead = next((depth for depth in DEPTHS if depth >= 1.5 * d), 3 * d // 2)
        return min(max(d, self.depth, self.looks_ahead * ahead), self.most_components)

    def _tidied(self, found: Spectrum) -> Spectrum:
        found.loadings[~self.scaling.varying] = 0
        # The solver's choice of sign would flip figures from one machine to the next.
        largest = np.abs(found.loadings).argmax(axis=0)
        signs = np.sign(found.loadings[largest, np.arange(len(found))])
        return Spectrum(found.values, found.loadings * signs, found.errors)

    @cached_property
    def spread(self) -> Floats:
        """Standard deviations to divide by: infinite for a constant, which then counts as 0."""
        return np.sqrt(np.where(self.scaling.varying, self.variances, np.inf))

    def correlations_with(self, features: Indices) -> Floats:
        """The correlation of every feature (rows) with each of these (columns)."""
        return np.clip(self.columns(features) / self.spread[features] / self.spread[:, None], -1, 1)

    def correlations_among(self, features: Indices) -> Floats:
        spread = self.spread[features]
        return np.clip(self.block(features) / spread / spread[:, None], -1, 1)

    def _eigenpairs(self, gram: Floats, count: int, axis: int) -> tuple[Floats, Floats]:
        """The eigenpairs of C (axis 0) or of the samples' Gram matrix that are not rounding."""
        found = self.head_start and extended(gram, count, *self.head_start())
        values, vectors = (found.values, found.vectors) if found else eigenpairs(gram, count)
        noise = GRAM_NOISE * values[0]
        if values[-1] < GRAM_TRUSTED * values[0] and self.rows is not None:
            blocks = self.rows.blocks(axis, max(2 * len(gram), 1024))
            values, vectors = eigenpairs_by_svd((b.T if axis else b for b in blocks), count)
            values /= self._divisor
            noise = np.clip(self._rounding(self.rows), SVD_NOISE * values[0], 100 * noise)
        real = values > noise
        return values[real], vectors[:, real]

    def _rounding(self, rows: Centred) -> float:
        """The variance that storing the values in floating point may have added."""
        dtype = rows.X.dtype if rows.X.dtype.kind == "f" else np.float64
        level = (self.scaling.mean / self.scaling.scale) ** 2 + self.variances
        aspect = 1 + rows.shape[1] / rows.shape[0]
        return float(np.finfo(dtype).eps) ** 2 * level[self.scaling.varying].max() * 4 * aspect


class Tall(Covariance):
    def __init__(
        self,
        n: int,
        scatter: Floats,
        scaling: Scaling,
        rows: Centred | None,
        *,
        is_ready: bool = False,
    ) -> None:
        """Takes over `scatter`: the unscaled sum of products about `scaling.mean`, or C itself."""
        if not is_ready:
            scatter /= max(n - 1, 1)
            if scaling.standardise:
                scatter /= scaling.scale
                scatter /= scaling.scale[:, None]
        self.matrix = scatter
        super().__init__(n, scatter.diagonal().copy(), scaling, rows)

    def columns(self, features: Indices) -> Floats:
        return self.matrix[features].T

    def block(self, features: Indices) -> Floats:
        return self.matrix[np.ix_(features, features)]

    def times(self, V: Floats) -> Floats:
        return self.matrix @ V

    @cached_property
    def squared_norms(self) -> Floats:
        return np.einsum("ij,ij->i", self.matrix, self.matrix)

    @property
    def eigenvectors(self) -> Floats:
        """Those of `matrix` that have been found so far."""
        return self._spectrum.vectors

    def _decompose(self, count: int) -> Spectrum:
        values, vectors = self._eigenpairs(self.matrix, count, axis=0)
        return Spectrum(values, vectors * np.sqrt(values))


class Implicit(Covariance):
    rows: Centred

    def __init__(self, rows: Centred, scaling: Scaling) -> None:
        n = rows.shape[0]
        super().__init__(n, rows.sums_of_squares / max(n - 1, 1), scaling, rows)

    def columns(self, features: Indices) -> Floats:
        return self.rows.transposed_times(self.rows.take(features) / self._divisor)

    def block(self, features: Indices) -> Floats:
        taken = self.rows.take(features)
        return taken.T @ taken / self._divisor

    def times(self, V: Floats) -> Floats:
        return self.rows.transposed_times(self.rows.times(V) / self._divisor)

    @contextmanager
    def multiplying(self) -> Iterator[Times]:
        scatter_times = self.rows.scatter_times()
        # Sparse products have threads of their own, and idle BLAS threads would be in their way.
        with blas_alone() if sparse.issparse(self.rows.X) else nullcontext():
            yield lambda V: scatter_times(V) / self._divisor

    @property
    def is_worth_estimating(self) -> bool:
        X, (n, width) = self.rows.X, self.rows.shape
        if sparse.issparse(X):
            return 5 * X.nnz >= WORTH_ESTIMATING  # a stored value costs as much as five dense
        return WORTH_ESTIMATING <= n * width <= LARGEST_COPY


class Wide(Implicit):
    is_worth_estimating = False

    def __init__(self, rows: Centred, scaling: Scaling) -> None:
        super().__init__(rows, scaling)
        self.eigenvectors = np.empty((self.n, 0))  # those of `gram` that have been found so far

    @cached_property
    def gram(self) -> Floats:
        """ZZ' / (n - 1), which has the same eigenvalues as C."""
        return sample_gram(self.rows) / self._divisor

    def gram_with(self, others: Centred) -> Floats:
        """Z times the transpose of other rows, over n - 1."""
        size = max(1, BLOCK_VALUES // max(self.n, others.shape[0]))

        def product() -> Floats:
            blocks = zip(self.rows.blocks(1, size), others.blocks(1, size), strict=True)
            zeros = np.zeros((self.n, others.shape[0]))
            return sum((own @ far.T for own, far in blocks), zeros) / self._divisor

        return self.shared.get(("gram", ref(others)), product)

    def columns(self, features: Indices) -> Floats:
        if all(j in self._recent for j in features.tolist()):
            return self.powers(features)[0].T
        return super().columns(features)

    def _powers(self, features: Indices) -> tuple[Floats, Floats]:
        taken = self.rows.take(features) / self._divisor
        both = self.rows.transposed_times(np.hstack([taken, self.gram @ taken]))
        return both[:, : len(features)], both[:, len(features) :]

    @cached_property
    def squared_norms(self) -> Floats:
        parts = [np.einsum("ij,ij->j", self.gram @ block, block) for block in self.rows.blocks(1)]
        return np.concatenate(parts) / self._divisor

    def _decompose(self, count: int) -> Spectrum:
        values, vectors = self._eigenpairs(self.gram, count, axis=1)
        self.eigenvectors = vectors.copy()
        return Spectrum(values, self.rows.transposed_times(vectors / np.sqrt(self._divisor)))


def covariance_of(X: Matrix, rows: Indices | None = None, *, scale: bool) -> Covariance:
    """The covariance of some training rows, centred and perhaps standardised on their own."""
    n, width = X.shape[0] if rows is None else len(rows), X.shape[1]
    if width <= min(n, LARGEST_GRAM):
        moments = Moments.of(X, rows)
        scaling = Scaling(moments.mean, moments.scatter.diagonal() / n, scale)
        return Tall(n, moments.scatter, scaling, scaling.apply(X, rows))
    centred = Centred.of(X, rows)
    scaling = Scaling(centred.mean, centred.sums_of_squares / n, scale)
    form = Wide if n <= LARGEST_GRAM else Implicit
    return form(centred.scaled(scaling.scale) if scale else centred, scaling)


def held_out(scaling: Scaling, X: Matrix, rows: Indices | None = None) -> Covariance:
    """The second moments of other rows, on the training rows' centre and scale."""
    scaled = scaling.apply(X, rows)
    n, width = scaled.shape
    if width <= min(n, LARGEST_GRAM):
        return from_moments(Moments.of(X, rows), scale=scaling.standardise, training=scaling)
    return Implicit(scaled, scaling)


def from_moments(moments: Moments, *, scale: bool, training: Scaling | None = None) -> Tall:
    """`covariance_of` rows that are gone or, given their `training` scaling, `held_out`."""
    scaling = training or Scaling(moments.mean, moments.scatter.diagonal() / moments.n, scale)
    shift = moments.mean - scaling.mean
    return Tall(moments.n, moments.scatter + moments.n * np.outer(shift, shift), scaling, None)
