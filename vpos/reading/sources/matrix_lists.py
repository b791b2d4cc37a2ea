"""The files that may name or describe the rows and columns of a matrix, judged by their names."""

import re
from collections.abc import Sequence

from vpos.reading.sources.file import File

MOST_TRIED = 3  # lists of each kind
# How MERSCOPE and CosMx name their counts, and the description of the same cells.
CELL_TABLES = {"cell_by_gene": "cell_metadata", "exprMat_file": "metadata_file"}
_ROLES = {
    "barcodes": r"barcodes?|cell[-_.]?(names|ids)",
    "features": r"(features?|genes?)([-_.]?(names|ids|list))?|peaks",
    "cells": r"cells|cell[-_.]?metadata",  # these serve only where no barcodes are listed
}
_ENDING = r"(\.(mtx|tsv|txt|csv|bed))?(\.(gz|bz2|xz))?$"
# Words that tell no sample from another.
_COMMON = re.compile(rf"{'|'.join(_ROLES.values())}|matrix|mtx|counts?|sparse|all", re.I)
_ACCESSION = re.compile(r"gs[em]\d+")


def role(file: File) -> str | None:
    """The last such word decides, as in cells_x_genes.barcodes.txt."""
    if not re.search(r"\.(tsv|txt|csv|bed)(\.(gz|bz2|xz))?$", file.name, re.I):
        return None
    found = [
        (match.end(), kind)
        for kind, words in _ROLES.items()
        for match in re.finditer(rf"(?i:{words})(?![a-z])", file.base_name)
    ]
    return max(found)[1] if found else None


def lists_of(matrix: File, matrices: Sequence[File], files: Sequence[File]) -> list[File]:
    """The likeliest first. Samples may share a list of features, but each has its own barcodes."""
    ours = _words(matrix)
    theirs = [words for words in map(_words, matrices) if words != ours]

    def likeness(file: File, words: set[str] = ours) -> tuple[bool, int, int]:
        own = _words(file)
        telling = {word for word in own if not _ACCESSION.fullmatch(word)}
        return telling <= words, len(own & words), -len(own - words)

    def likeliest(kind: str) -> list[File]:
        found = [file for file in files if role(file) == kind]
        if kind != "features":
            found = [f for f in found if all(likeness(f) >= likeness(f, w) for w in theirs)]
        found.sort(key=likeness, reverse=True)
        if found and _words(found[0]) == ours:  # its own, so no other may stand in for it
            return [file for file in found if _words(file) == ours][:MOST_TRIED]
        fitting = [file for file in found if likeness(file)[0]]
        return (fitting or (found if len(found) == 1 else []))[:MOST_TRIED]

    return [*(likeliest("barcodes") or likeliest("cells")), *likeliest("features")]


def _words(file: File) -> set[str]:
    name = _COMMON.sub(" ", re.sub(_ENDING, "", file.name, count=1, flags=re.I))
    return set(re.findall(r"[^\W_]+", name.lower()))
