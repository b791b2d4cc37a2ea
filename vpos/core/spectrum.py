"""The leading eigenpairs of a symmetric matrix, always converged and never seed-dependent."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, eigsh

from vpos.core.arrays import Floats
from vpos.core.krylov import Times, block_lanczos, room_for
from vpos.threads import LARGE_SIDE, blas_alone, on_all_cores


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Principal components with positive variance, largest first."""

    values: Floats
    loadings: Floats  # B = V sqrt(values), features x components
    errors: Floats | None = None  # how far each loading may be off; None when converged

    def __len__(self) -> int:
        return len(self.values)

    @property
    def vectors(self) -> Floats:
        return self.loadings / np.sqrt(self.values)

    def leading(self, d: int) -> "Spectrum":
        errors = None if self.errors is None else self.errors[:, :d]
        return Spectrum(self.values[:d], self.loadings[:, :d], errors)


def eigenpairs(matrix: NDArray[Any], count: int) -> tuple[Floats, Floats]:
    """The largest eigenvalues, in descending order, and their vectors."""
    size = len(matrix)
    if size > 600 and count < size / 8:
        with blas_alone() as threads:
            found = block_lanczos(partial(_times, matrix, threads), size, count)
        if found:
            return found.values[:count], found.vectors[:, :count]
    with blas_alone() if size < LARGE_SIDE else nullcontext():
        return _by_lapack(matrix, count)


def _times(matrix: NDArray[Any], threads: int, V: Floats) -> Floats:
    """Each core takes some columns. For so few vectors, BLAS's own threads gain little."""
    by_rows = matrix.T if matrix.flags.f_contiguous else matrix
    shares = np.array_split(by_rows, threads if len(matrix) >= LARGE_SIDE else 1, axis=1)
    return np.hstack(list(on_all_cores(lambda share: V.T @ share, shares))).T


def _by_lapack(matrix: NDArray[Any], count: int) -> tuple[Floats, Floats]:
    size = len(matrix)
    if count > size / 12:  # divide and conquer finds all sooner than bisection finds many
        values, vectors = linalg.eigh(matrix, driver="evd", check_finite=False)
    else:
        wanted = (size - count, size - 1)
        values, vectors = linalg.eigh(matrix, subset_by_index=wanted, check_finite=False)
    return values[::-1][:count], vectors[:, ::-1][:, :count]


def eigenpairs_by_products(times: Times, size: int, count: int) -> tuple[Floats, Floats]:
    """`eigenpairs` of a matrix that is known only by its product with some columns."""
    if size <= room_for(count):
        return eigenpairs(times(np.eye(size)), count)
    if found := block_lanczos(times, size, count):
        return found.values[:count], found.vectors[:, :count]
    return lanczos(lambda v: times(v[:, None])[:, 0], size, count)


def lanczos(times: Callable[[Floats], Floats], size: int, count: int) -> tuple[Floats, Floats]:
    """`eigenpairs` of a matrix that is known only by its product with a vector."""
    starts = np.random.default_rng(0)
    precision = float(np.finfo(np.float64).eps)

    def solve(product: Callable[[Floats], Floats], k: int, tol: float) -> tuple[Floats, Floats]:
        operator = LinearOperator((size, size), product, dtype=np.float64)
        start = starts.standard_normal(size)
        return eigsh(operator, k, which="LA", v0=start, tol=tol)

    def remainder(v: Floats) -> Floats:
        return times(v) - np.einsum("ij,j", vectors, values * np.einsum("ij,i", vectors, v))

    values, vectors = solve(times, count, 0)
    # One Krylov space holds a single copy of a repeated eigenvalue, so look for any left out.
    while True:
        bar = np.sort(values)[-count] + 100 * precision * values.max()
        if np.sort(values)[-count] < bar / 2 or solve(remainder, 1, 1e-2)[0][0] <= bar:
            break
        value, vector = solve(remainder, 1, 0)
        values, vectors = np.append(values, value), np.hstack([vectors, vector])
    order = np.argsort(-values)[:count]
    return values[order], vectors[:, order]


def eigenpairs_by_svd(blocks: Iterable[Floats], count: int) -> tuple[Floats, Floats]:
    """`eigenpairs` of Z'Z from blocks of Z's rows, without squaring the condition number."""
    triangle = None
    for block in blocks:
        stacked = block if triangle is None else np.vstack([triangle, block])
        triangle = np.linalg.qr(stacked, mode="r")
    _, singular, transposed = linalg.svd(triangle, full_matrices=False, check_finite=False)
    return singular[:count] ** 2, transposed[:count].T
