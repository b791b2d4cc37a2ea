"""Which features, and which groups, of a second data set are those of the first."""

import re
from collections.abc import Callable, Iterator, Sequence

from vpos.data.dataset import Dataset
from vpos.data.gene_ids import loosely, parts_of

_NEGATIVE = re.compile(r"\w[-−](?![^\W_])")  # as in CD16-


def shared_features(first: Dataset, second: Dataset, wanted: Sequence[int] = ()) -> dict[int, int]:
    """The second's column for each of the first's, in the first's order. None serves twice.

    Exact names match first, then ids, then any spelling. Of a gene's probes, a `wanted` one wins.
    """
    pairs: dict[int, int] = {}
    order = dict.fromkeys([*wanted, *range(len(first.feature_names))])
    for spellings in (_name, _id, _any_spelling):
        taken, free = set(pairs.values()), dict[str, list[int]]()
        for j in range(len(second.feature_names)):
            for key in () if j in taken else spellings(second, j):
                free.setdefault(key, []).append(j)
        for i in order:
            if free and i not in pairs:
                found = (j for key in spellings(first, i) for j in free.get(key, ()))
                if (match := next((j for j in found if j not in taken), None)) is not None:
                    pairs[i] = match
                    taken.add(match)
    return dict(sorted(pairs.items()))


def namesake(name: str, groups: Sequence[str]) -> str | None:
    """The one group with this name, whatever the case and punctuation.

    >>> namesake("cd4_t", ["CD4+ T", "B"]), namesake("CD4- T", ["CD4+ T", "B"])
    ('CD4+ T', None)
    """
    keys: tuple[Callable[[str], object], ...] = (str, _with_signs, _letters)
    for key in keys:
        if len(found := [group for group in groups if key(group) == key(name)]) == 1:
            return None if {_sign(name), _sign(found[0])} == {"+", "-"} else found[0]
    return None


def _name(data: Dataset, j: int) -> Iterator[str]:
    yield data.feature_names[j]


def _id(data: Dataset, j: int) -> Iterator[str]:
    yield loosely((data.ids and data.ids[j]) or data.feature_names[j])


def _any_spelling(data: Dataset, j: int) -> Iterator[str]:
    for cells in filter(None, (data.feature_names, data.ids, data.symbols)):
        yield from map(loosely, parts_of(cells[j]))


def _letters(name: str) -> str:
    if re.fullmatch(r"-?\d+(\.\d+)?", name):  # 1.0 is 1, and not 10
        return str(float(name))
    return re.sub(r"[\W_]", "", name.casefold()) or name


def _sign(name: str) -> str:
    return "+" if "+" in name else "-" if _NEGATIVE.search(name) else ""


def _with_signs(name: str) -> tuple[str, str]:
    return _letters(name), _sign(name)
