"""The data sets that have a name: six that work offline and three from OpenML."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vpos.data.dataset import Dataset
from vpos.reading.sources.sectors import Sectors

HIGHDIM_SIGNALS = 230  # informative columns, and mixtures of them


@dataclass(frozen=True)
class Builtin:
    title: str
    about: str
    k: int
    make: Callable[[], Dataset] | None = None  # None for a set that OpenML serves
    scale: bool = True
    openml_id: int | None = None
    shape: tuple[int, int] | None = None
    image_shape: tuple[int, ...] | None = None
    genes: bool = False
    sample_noun: str = "sample"


def _numbered(
    name: str, X: NDArray[Any], features: Sequence[str], labels: NDArray[Any] | None, **rest: Any
) -> Dataset:
    samples = [f"sample {i + 1}" for i in range(len(X))]
    return Dataset(X, [str(f) for f in features], samples, labels, name=name, **rest)


def _bundled(name: str, **rest: Any) -> Dataset:
    from sklearn import datasets

    bunch = getattr(datasets, f"load_{name}")()
    labels = bunch.target_names[bunch.target]
    return _numbered(name, bunch.data, bunch.feature_names, labels, **rest)


def highdim(shuffle: bool = True) -> Dataset:
    """Unshuffled, the columns of pure noise are those from HIGHDIM_SIGNALS on."""
    from sklearn import datasets

    sizes = {"n_informative": 30, "n_redundant": HIGHDIM_SIGNALS - 30, "n_classes": 3}
    X, y = datasets.make_classification(150, 500, shuffle=shuffle, random_state=42, **sizes)
    return _numbered("highdim", X, [f"x{j + 1}" for j in range(500)], y)


def _breast_cancer() -> Dataset:
    """A copy of scikit-learn's, so that the first chart need not wait for that library."""
    stored = _stored("breast_cancer")
    return _numbered("breast_cancer", stored["X"], stored["features"], stored["labels"])


def _pbmc() -> Dataset:
    stored = _stored("pbmc")
    X, genes, cells = stored["X"].astype(np.float64), stored["genes"], stored["cells"]
    return Dataset(X, genes.tolist(), cells.tolist(), stored["labels"], name="pbmc", genes=True)


def _stored(name: str) -> dict[str, Any]:
    with resources.files("vpos.reading.sources").joinpath(f"{name}.npz").open("rb") as file:
        return dict(np.load(file))


def title_of(data: Dataset) -> str:
    return BUILTIN[data.name].title if data.name in BUILTIN else data.name


BUILTIN = {
    "breast_cancer": Builtin(
        "Breast Cancer",
        "Size, shape and texture of cell nuclei in biopsies. Many measure the same thing.",
        k=6,
        make=_breast_cancer,
    ),
    "pbmc": Builtin(
        "PBMC blood cells",
        "Log expression of genes in single blood cells of ten types (10x Genomics).",
        k=20,
        make=_pbmc,
        sample_noun="cell",
        genes=True,
    ),
    "wine": Builtin(
        "Wine",
        "Chemical measurements of wines from three cultivars.",
        k=4,
        make=lambda: _bundled("wine"),
        sample_noun="wine",
    ),
    "digits": Builtin(
        "Digits",
        "Handwritten digits, 8 × 8 pixels each. Neighbouring pixels agree.",
        k=16,
        make=lambda: _bundled("digits", image_shape=(8, 8)),
        sample_noun="image",
    ),
    "multi_sector": Builtin(
        "Multi-Sector",
        "Synthetic: three independent sectors, each measured four times.",
        k=3,
        make=lambda: replace(Sectors().draw(42), name="multi_sector"),
    ),
    "highdim": Builtin(
        "HighDim",
        "Synthetic: 30 signals, 200 mixtures of them and 270 columns of pure noise.",
        k=20,
        make=highdim,
    ),
    "colon": Builtin(
        "Colon Cancer",
        "Gene expression in tumour and normal colon tissue.",
        k=20,
        openml_id=1432,
        shape=(62, 2000),
        genes=True,
    ),
    "mnist": Builtin(
        "MNIST",
        "Handwritten digits, 28 × 28 pixels each.",
        k=50,
        scale=False,
        openml_id=554,
        shape=(70_000, 784),
        image_shape=(28, 28),
        sample_noun="image",
    ),
    "cifar10": Builtin(
        "CIFAR-10",
        "Colour photographs, 32 × 32 pixels in three channels.",
        k=100,
        scale=False,
        openml_id=40926,
        shape=(20_000, 3072),
        image_shape=(3, 32, 32),
        sample_noun="image",
    ),
}
