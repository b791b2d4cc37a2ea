"""Which annotation of the samples serves as their labels."""

import re
from collections.abc import Mapping, Sequence

from vpos.data.naming import listed
from vpos.errors import DataError
from vpos.reading.tables.dates import says_date
from vpos.reading.tables.numbers import is_missing, is_number
from vpos.reading.tables.vocabulary import LABEL_HEADERS, label_rank, spelt

FROM_NAMES = "groups in the sample names"
MOST_CLASSES = 100
_REPLICATE = re.compile(
    r"[\s_.,#-]*((bio\w*[\s_]*)?rep(licate)?[\s_.#-]*(\d+|[a-z])|\d+)\s*$", re.I
)


def without_replicates(names: Sequence[str]) -> list[str]:
    """Both "control rep2" and "bams/control_3.bam" become "control"."""
    bare = (
        re.sub(r".*/(?=[^/]*\.)|(\.sorted)?\.(bam|sam|cel|txt)$", "", n, flags=re.I) for n in names
    )
    return [_REPLICATE.sub("", name) or name for name in bare]


def classes(cells: Sequence[str]) -> list[str]:
    """With "" for a label that is missing. "None" and "unknown" may well be classes."""
    blank = {c for c in set(cells) if is_missing(c) and c.lower() not in ("none", "unknown", "-")}
    return ["" if cell in blank else cell for cell in cells]


def forms_groups(cells: Sequence[str]) -> bool:
    return 2 <= len(set(classes(cells)) - {""}) <= min(MOST_CLASSES, max(2, len(cells) * 2 / 3))


def among(annotations: Mapping[str, list[str]], titles: Sequence[str] = ()) -> str:
    """The labels in a tool's table, where most annotation is about plates and quality."""
    own = set(map(spelt, titles))
    fitting = [name for name in annotations if spelt(name) in own]
    fitting += [name for name in annotations if label_rank(name) in (0, 1)]
    return next((name for name in fitting if forms_groups(annotations[name])), "")


def check_annotation(annotations: Mapping[str, list[str]], asked: str | None) -> None:
    if asked and asked not in annotations:
        known = f"Choose from {listed(list(annotations), 12)}." if annotations else "It has none."
        raise DataError(f"“{asked}” is not among this table's sample annotations. {known}")


def choose_label(
    annotations: Mapping[str, list[str]],
    asked: str | None,
    marked: str | None,
    batch: str | None = None,
    unit: str | None = None,
) -> str:
    """The annotation's name, or "" for none. `marked` is the one that the file itself marks."""
    check_annotation(annotations, asked)
    marked = None if batch and marked == batch else marked
    if asked is not None or marked is not None:
        return marked or "" if asked is None else asked

    def rank(name: str) -> float:
        found = label_rank(name)
        last = len(LABEL_HEADERS) - 1  # a batch or a replicate serves only if nothing else does
        return last - 0.5 if found is None else found

    usable = [
        name
        for name in annotations
        if name not in (FROM_NAMES, batch, unit) and forms_groups(annotations[name])
        if not (says_date(name) and is_number(annotations[name][0]))
    ]
    return min(usable, key=rank, default="")
