"""Which rows train and which are held out: samples, whole units or unbroken stretches of time.

`units` has a number for each row of the table, such as its patient's. Labels only stratify.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vpos.core.arrays import Indices
from vpos.errors import DataError

LARGE = 10_000  # from this many samples on, three folds and not five
VALIDATION_SHARE = 0.25
FEW_UNITS = 5  # up to this many, each is a fold
MANY_UNITS = 500  # above this many, dealing them in turn is as even as a search, and far quicker


def fold_count(n: int) -> int:
    return 3 if n >= LARGE else 5


def outer_folds(
    n: int,
    labels: NDArray[Any] | None,
    seed: int,
    *,
    units: Indices | None = None,
    in_order: bool = False,
) -> list[tuple[Indices, Indices]]:
    """The training and the held-out rows of each fold. With `units` there are two to five."""
    from vpos.core.scikit import KFold, StratifiedKFold

    count, rows = fold_count(n), np.arange(n)
    if units is None and in_order:
        return list(KFold(count).split(rows))
    strata = _strata(labels, rows, count)
    if units is None:
        splitter = (
            StratifiedKFold if labels is not None and _sizes(strata).min() >= count else KFold
        )
        return list(splitter(count, shuffle=True, random_state=seed).split(rows, strata))
    if np.ptp(units) == 0:
        raise DataError("All samples are of one unit, so none can be held out. Hold out none.")
    folds = _folds_by_unit(units, strata, count, seed)
    return [(rows[folds != fold], rows[folds == fold]) for fold in np.unique(folds)]


def inner_split(
    rows: Indices,
    labels: NDArray[Any] | None,
    seed: Any,
    *,
    units: Indices | None = None,
    in_order: bool = False,
) -> tuple[Indices, Indices]:
    """Three quarters of `rows` to fit on, and a quarter to validate on.

    Rows that are all of one unit are split as samples.
    """
    from vpos.core.scikit import train_test_split

    strata, quarter = _strata(labels, rows, 2), VALIDATION_SHARE * len(rows)
    if units is not None and np.ptp(units[rows]) > 0:
        folds = _folds_by_unit(units[rows], strata, round(1 / VALIDATION_SHARE), seed)
        numbers, sizes = np.unique(folds, return_counts=True)
        held = folds == numbers[np.abs(sizes - quarter).argmin()]
        return np.sort(rows[~held]), np.sort(rows[held])
    sizes = _sizes(strata)
    stratified = labels is not None and not in_order and sizes.min() >= 2 and len(sizes) <= quarter
    fit, check = train_test_split(
        rows,
        test_size=VALIDATION_SHARE,
        stratify=strata if stratified else None,
        shuffle=not in_order,
        random_state=seed,
    )
    return np.sort(fit), np.sort(check)


def resample(
    n: int,
    share: float,
    rng: np.random.Generator,
    units: Indices | None = None,
    in_order: bool = False,
) -> Indices:
    """A share of the samples or of the units, or a stretch that may wrap round the end."""
    if units is not None:
        distinct = np.unique(units)
        chosen = rng.choice(distinct, max(1, int(share * len(distinct))), replace=False)
        return np.flatnonzero(np.isin(units, chosen))
    if in_order:
        return np.sort((rng.integers(n) + np.arange(int(share * n))) % n)
    return np.sort(rng.choice(n, int(share * n), replace=False))


def _folds_by_unit(units: Indices, strata: Indices, count: int, seed: Any) -> Indices:
    """Each row's fold."""
    from vpos.core.scikit import StratifiedGroupKFold, check_random_state

    _, first, units, sizes = np.unique(
        units, return_index=True, return_inverse=True, return_counts=True
    )
    if len(sizes) <= FEW_UNITS:
        return units
    if len(sizes) > MANY_UNITS:
        order = np.lexsort([check_random_state(seed).permutation(len(sizes)), sizes, strata[first]])
        return (np.argsort(order) % count)[units]
    # The splitter warns of a class that is too small for every fold to have some.
    in_stratum = np.bincount(strata)
    strata = np.where(in_stratum[strata] < count, in_stratum.argmax(), strata)
    splitter = StratifiedGroupKFold(count, shuffle=True, random_state=seed)
    folds = np.empty(len(units), np.intp)
    for fold, (_, held) in enumerate(splitter.split(units, strata, units)):
        folds[held] = fold
    return folds


def _strata(labels: NDArray[Any] | None, rows: Indices, fewest: int) -> Indices:
    """Numbers in their order, and names by first appearance, so that renaming moves no split.

    The unlabelled rows are a stratum, or join the largest if they are under `fewest`.
    """
    if labels is None:
        return np.zeros(len(rows), np.intp)
    codes, names = pd.factorize(labels, use_na_sentinel=False)
    numbers = pd.to_numeric(names, errors="coerce")
    strata = codes if pd.isna(numbers).any() else np.unique(numbers, return_inverse=True)[1][codes]
    blank = np.array([pd.isna(name) or not str(name).strip() for name in names])
    strata, unlabelled = strata[rows], blank[codes[rows]]
    if unlabelled.sum() >= fewest or unlabelled.all():
        strata[unlabelled] = blank.argmax()
    else:
        strata[unlabelled] = np.bincount(strata[~unlabelled]).argmax()
    return strata


def _sizes(strata: Indices) -> Indices:
    return np.unique(strata, return_counts=True)[1]
