"""MaxQuant's proteinGroups.txt, peptides.txt and tables of sites; also as Perseus saves them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from vpos.reading.measurements import Axis, Measurements
from vpos.reading.tables.vocabulary import spelt
from vpos.reading.tools.report import Level, Mark, Measure
from vpos.reading.tools.wide_report import Family, WideReport

_YES = r"\+|true|1"
# A site has columns for peptides with one, two, and more of its modification.
_MULTIPLICITY = re.compile(r"___[123]$")


class MaxQuant(WideReport):
    def families(self, header: Sequence[str]) -> dict[Measure, Family]:
        """Without columns that split a sample, or that add up a TMT channel's experiments."""
        found, header = {}, _with_multiplicities(header)
        for measure, family in super().families(header).items():
            split = {j: s for j, s in family.items() if _MULTIPLICITY.search(header[j])}
            whole = {j: s for j, s in family.items() if j not in split}
            if measure.column.startswith("Reporter"):
                named = [
                    {j: s for j, s in some.items() if not _MULTIPLICITY.sub("", s).isdigit()}
                    for some in (whole, split)
                ]
                whole = named[0] or named[1] or whole or split
            if whole:
                found[measure] = whole
        return found

    def with_samples(self, found: Measurements, names: list[str]) -> Measurements:
        """TMT sites may come only split by multiplicity."""
        if not all(map(_MULTIPLICITY.search, names)):
            return super().with_samples(found, names)
        owners = np.array([_MULTIPLICITY.sub("", name) for name in names])
        names = list(dict.fromkeys(owners.tolist()))
        X = np.array([np.nansum(found.X[owners == name], axis=0) for name in names])
        note = "Each site's intensity is the sum over its multiplicities (___1 to ___3)."
        found = replace(found, X=X, samples=Axis(), assay_limits=None)
        return super().with_samples(found, names).noted([note])


def _with_multiplicities(header: Sequence[str]) -> Sequence[str]:
    """Cleaning names turns “___1” into “_1”. Unlike replicates, the three stand beside a sum."""
    if any(map(_MULTIPLICITY.search, header)) or "sequencewindow" not in map(spelt, header):
        return header
    parts = {title: re.fullmatch(r"(.*[^_])_{1,2}([123])", title) for title in header}
    sizes = Counter(part[1] for part in parts.values() if part)
    split = {stem for stem, size in sizes.items() if size == 3}
    summed = split & set(header)
    # TMT channels may come without sums of their own, beside the sum of all.
    channels = {stem for stem in split if summed and spelt(stem).startswith("reporter")}
    if len(stems := summed | channels) < 2:  # the samples may be called 1, 2 and 3
        return header
    return [
        f"{part[1]}___{part[2]}"
        if (part := parts[t]) and part[1] in stems and t not in split
        else t
        for t in header
    ]


def _intensities(*columns: str) -> tuple[Measure, ...]:
    return tuple(Measure(column, zero_is_missing=True) for column in columns)


TOOL = MaxQuant(
    "MaxQuant",
    signatures=(
        ("Protein IDs",),
        ("Majority protein IDs",),
        ("Gene names",),
        ("Proteins", "Sequence"),
        ("Proteins", "Localization prob"),
    ),
    levels=(
        Level("site", ("Sequence window",)),
        Level("peptide", ("Sequence",)),
        Level("protein", ("Majority protein IDs", "Protein IDs", "Gene names")),
    ),
    measures=(
        *_intensities("LFQ intensity *", "Reporter intensity corrected *", "Reporter intensity *"),
        *_intensities("Intensity *", "iBAQ *", "Top3 *"),
        Measure("MS/MS count *", "counts"),
    ),
    not_data=r"reporter intensity (count|not corrected).*|i baq peptides|ibaq peptides",
    marks=(
        Mark("decoy", {"Reverse": _YES, "Decoy": _YES, "Protein IDs": "REV_.*"}),
        Mark(
            "contaminant",
            {"Potential contaminant": _YES, "Contaminant": _YES, "Protein IDs": "CON_.*"},
        ),
        Mark("doubtful protein", {"Only identified by site": _YES}),
    ),
)
# Elsewhere, "Intensity H 1" is a sample called "H 1".
SILAC = replace(
    TOOL,
    signatures=tuple(product(("Protein IDs", "Proteins"), ("Ratio H/L", "Ratio H/L normalized"))),
    measures=_intensities(
        *(f"Ratio {pair} normalized *" for pair in ("H/L", "M/L", "H/M")),
        "LFQ intensity *",
        *(f"Intensity {label} *" for label in "LMH"),
    ),
)
