"""The X of an estimator: whatever scikit-learn takes, or an AnnData."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.utils.validation import check_array, validate_data

from vpos.data.naming import unique
from vpos.errors import DataError


def names_and_values(X: Any) -> tuple[Any, Any]:
    """Something with X's column names, and its values. NumPy takes minutes to refuse an AnnData."""
    if hasattr(type(X), "var_names"):  # an AnnData, or its raw
        if (values := X.X) is None:
            raise DataError("The AnnData has no X. Pass one of its layers.")
        for load in ("to_memory", "compute"):  # backed and sparse, or Dask
            values = getattr(values, load)() if hasattr(values, load) else values
        names = pd.DataFrame(np.empty((0, X.shape[1])), columns=unique(list(X.var_names))[0])
        return names, values.copy() if getattr(X, "is_view", False) else values
    is_list = isinstance(X, Sequence) and not isinstance(X, str | bytes)
    if is_list and not any(hasattr(type(row), "var_names") for row in X[:1]):
        return X, X
    if sparse.issparse(X) or hasattr(X, "__array__") or hasattr(X, "__array_interface__"):
        return X, X
    raise DataError(
        f"X has the type {type(X).__name__}, and is no table. Pass an array, a sparse matrix, a "
        "DataFrame or an AnnData; for a file, pass vpos.load(path).X."
    )


def validated(X: Any, estimator: Any = None, reset: bool = True, **options: Any) -> Any:
    """As `validate_data`, or without an estimator `check_array`. Sparse values become CSR."""
    named, values = names_and_values(X)
    if estimator is not None and named is values:
        values = validate_data(estimator, X, reset=reset, accept_sparse="csr", **options)
    else:
        values = check_array(values, accept_sparse="csr", **options)
        if estimator is not None:
            validate_data(estimator, named, reset=reset, skip_check_array=True)
    if sparse.issparse(values):
        return sparse.csr_array(values if values.has_canonical_format else values.tocoo())
    return values
