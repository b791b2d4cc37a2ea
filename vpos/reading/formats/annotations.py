"""What files of matrices keep beside them: labels, classes and maps of the samples."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vpos.data.dataset import Embedding
from vpos.data.units import names_units
from vpos.reading.tables.table import MOST_CLASSES, MOST_NAMED_CLASSES, as_text, is_whole
from vpos.reading.tables.vocabulary import label_rank

# What people call a vector of labels, in a file of named variables.
LABEL_NAMES = re.compile(
    r"(train|test)?_?(y|labels?|class(es)?|targets?|gnd|groups?|grp|species)_?(train|test)?", re.I
)
# What Seurat, scanpy and scater count for each cell. In a small file these repeat by chance.
_TALLY = re.compile(
    r"(log1p_)?(n[_.]?(count|feature|gene|umi)|total_(counts|features)|pct_|percent[_.])", re.I
)
_MAPS = {"UMAP": "umap", "t-SNE": "t[-_.]?sne", "spatial map": "^(x_)?spatial(_?[23]d)?$"}
_NOUNS = {"adt|prot|cite|antibod": "protein", "hto": "hashtag", "peak|atac": "peak"}


def may_be_classes(title: str, numbers: NDArray[Any]) -> bool:
    """Few distinct values make a column of numbers an annotation, and not a measurement."""
    if _TALLY.match(title):
        return False
    distinct = np.unique(numbers[numbers == numbers])
    are_codes = is_whole(distinct)
    if are_codes and names_units(title):  # however many, or they could not be held out
        return True
    most = MOST_NAMED_CLASSES if are_codes and label_rank(title) in (0, 1, 2) else MOST_CLASSES
    return len(distinct) <= min(most, len(numbers) / 2)


def as_texts(values: NDArray[Any]) -> list[str]:
    return [as_text(value) for value in values.tolist()]


def as_labels(values: Any, spell: Callable[[str], str] = str) -> list[str]:
    """As `as_texts`, for values that repeat: each is spelt once, and a missing one as ""."""
    codes, distinct = pd.factorize(values)
    return np.array([*map(spell, as_texts(distinct)), ""], dtype=object)[codes].tolist()


def assay_noun(assay: str) -> str:
    """What an assay or a modality of this name measures; "" for genes."""
    return next((noun for words, noun in _NOUNS.items() if re.search(words, assay, re.I)), "")


def best_map(names: Iterable[str]) -> str | None:
    """A UMAP, a t-SNE, or else the places on a slide. Of several, that with the plainest name."""
    names = sorted(names, key=len)
    return next((n for kind in _MAPS.values() for n in names if re.search(kind, n, re.I)), None)


def embedding(name: str, points: Any) -> Embedding | None:
    """`name` is the one that `best_map` gave. A map that lacks some samples is of no use."""
    if not isinstance(points, np.ndarray) or points.dtype.kind not in "fiu" or points.ndim != 2:
        return None
    if points.shape[1] < 2 or not np.isfinite(points[:, :2]).all():
        return None
    title = next(title for title, kind in _MAPS.items() if re.search(kind, name, re.I))
    return Embedding(title, np.array(points[:, :2], dtype=np.float64))
