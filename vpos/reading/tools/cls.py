"""The .cls file of GenePattern and GSEA: a class or a number for each sample, in their order."""

import re

from vpos.errors import DataError
from vpos.reading.sources.decoding import decoded
from vpos.reading.sources.file import File


def read_cls(file: File, count: int) -> tuple[dict[str, list[str]], list[str]]:
    """The annotations of `count` samples, and notes."""
    first, rest = decoded(file).content.decode().strip().split("\n", 1)
    found, notes = _profiles(rest) if "numeric" in first.lower() else _classes(rest, file.name)
    for labels in found.values() or [[]]:
        if len(labels) != count:
            raise DataError(
                f"{file.name} has {len(labels):,} labels, but the table has {count:,} samples. "
                "Use the .cls file that belongs to this table."
            )
    return found, [f"{file.name} has no names, so its labels were taken in order.", *notes]


def _profiles(text: str) -> tuple[dict[str, list[str]], list[str]]:
    found = {name.strip(): values.split() for name, values in re.findall(r"#(.*)([^#]*)", text)}
    return found, ["Its labels are numbers, and each different number counts as a group."]


def _classes(text: str, name: str) -> tuple[dict[str, list[str]], list[str]]:
    """Numbers from 0 index the names; other codes take them in order of first appearance."""
    named, _, rest = text.strip().partition("\n")
    names, labels = named.removeprefix("#").split(), rest.split()
    seen, notes = list(dict.fromkeys(labels)), list[str]()
    if set(seen) <= set(names) or len(seen) > len(names):
        return {"class": labels}, notes
    numbered = set(seen) <= {str(i) for i in range(len(names))}
    meaning = {code: names[int(code) if numbered else i] for i, code in enumerate(seen)}
    if list(meaning.values()) != names[: len(seen)]:
        notes.append(
            f"The labels of {name} do not come in the order 0, 1, 2. They were read as "
            f"GenePattern does, so that {seen[0]} is “{meaning[seen[0]]}”. GSEA gives names in "
            f"order of first appearance, and would call the first sample “{names[0]}”. Check "
            "which is meant."
        )
    return {"class": [meaning[code] for code in labels]}, notes
