"""Warnings about a table that was read correctly, but holds something suspect."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from scipy import sparse

from vpos.data.naming import counted, listed
from vpos.data.preparation import scan_rows

_MONTH = "(Mar|Sep|Sept|Oct|Dec|Nov|Apr|Feb)"
_DATE = re.compile(
    rf"\d\d?[-/. ]{_MONTH}([-/. ]\d+)?|{_MONTH}[-/. ]\d\d?|\d{{4}}-\d\d-\d\d"
    r"|\d\d?[/.]\d\d?[/.]\d{2,4}|\d\.\d+E\+\d\d",
    re.I,
)


def names_turned_into_dates(names: Sequence[str]) -> list[str]:
    dates = [name for name in names if _DATE.fullmatch(name)]
    numbers = [name for name in names if name.isdigit()]
    if len(numbers) < len(names) / 10:  # a date's serial number among symbols
        dates += [name for name in numbers if 36_000 < int(name) < 50_000]
    if not dates:
        return []
    return [
        f"Warning: Excel seems to have turned {counted(len(dates), 'gene name')} into dates or "
        f"numbers: {listed(dates, 5)}. SEPT2 and MARCH1 suffer this. They are kept as they are; "
        "check them against the original before you order."
    ]


def labels_spelt_twice(kinds: Sequence[str]) -> list[str]:
    """Case tells genotypes apart, as in Aa and aa, so only longer words are compared."""
    first: dict[str, str] = {}
    for kind in kinds:
        plain = unicodedata.normalize("NFKC", kind).casefold().removesuffix(".")
        if len(plain) > 2 and first.setdefault(plain, kind) != kind:
            return [
                f"Warning: the labels “{first[plain]}” and “{kind}” count as two groups. If they "
                "are one, spell them alike."
            ]
    return []


def identical_samples(X: Any, names: Sequence[str]) -> list[str]:
    alike: dict[int, list[str]] = defaultdict(list)
    remaining, is_sparse = iter(names), sparse.issparse(X)
    for block in scan_rows(X)(lambda block: block):
        for i in range(block.shape[0]):
            if is_sparse:
                held = slice(*block.indptr[i : i + 2])
                content = block.indices[held].tobytes() + block.data[held].tobytes()
            else:
                content = block[i].tobytes()
            alike[hash(content)].append(next(remaining))
    sets = [listed(group, 3) for group in alike.values() if len(group) > 1]
    if not sets:
        return []
    more = f"; and {len(sets) - 3:,} more sets" if len(sets) > 3 else ""
    return [
        f"Warning: some samples are identical ({'; '.join(sets[:3])}{more}). "
        "Copies make the error on unseen samples look smaller than it is."
    ]
