"""Which preparation suits a data set, judged from what its values look like.

The proposal only switches steps on or off. What the steps learn comes from training rows.
"""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from vpos.data.changes import levels_drift
from vpos.data.dataset import Dataset, ValueKind
from vpos.data.preparation import Steps
from vpos.data.scanning import stored_values
from vpos.data.units import in_time_order
from vpos.data.value_statistics import ValueStatistics

TOP = 2000
FEW_SAMPLES = 20
LARGE_SIDE = 5000
UNEVEN = 2  # times, from the lowest of the samples' medians to the highest

_METAL = r"(Y|Pd|Cd|In|La|Ce|Pr|Nd|Sm|Eu|Gd|Tb|Dy|Ho|Er|Tm|Yb|Lu|Ir|Pt|Bi)"
_MASS = r"(89|1\d\d|209)"
_CHANNEL = re.compile(
    rf"(?<![A-Za-z\d])({_METAL}{_MASS}\)?D[id]|{_MASS}{_METAL}(?![a-z]))|\({_METAL}{_MASS}\)"
    r"|^(Comp.)?([FS]SC|FL\d+|FITC|PE|APC|PerCP|BU?V\d+)\b|.-A( |$)"
)
_ANTIBODY = re.compile(r"(?<![A-Za-z])CD\d")
_RATIO = re.compile(r"(?<![a-z])ratios?(?![a-z])|\b[HM]/[LM]\b", re.IGNORECASE)
_ONLY_STANDARDISED = "The values do not look like raw counts, so each feature is only standardised."

_Kind: TypeAlias = ValueKind | Literal["ratios", "expected counts"]


@dataclass(frozen=True)
class Proposal:
    steps: Steps
    reason: str
    worth_saying: bool = True  # whether the reason tells more than the steps do


def propose(data: Dataset) -> Proposal:
    if data.preset:
        scale = data.preset.scale
        reason = "The values are ready to use" + (
            "; each feature is standardised." if scale else "; pixels share one scale."
        )
        return Proposal(Steps(scale=scale), reason, not scale)

    values = ValueStatistics.of(data.X)
    if data.image_shape or (not data.genes and not data.kind and values.like_pixels):
        return Proposal(
            Steps(scale=False), "The values look like pixels, which share one scale: only centred."
        )
    top = TOP if data.X.shape[1] > TOP else None
    kind, are = _kind(data, values), "are" if data.kind else "look like"
    if not data.kind and _is_cytometry(data, values):
        return Proposal(
            Steps(asinh=True, scale=False),
            "The values look like cytometry, where a few bright events would dominate. They get "
            "asinh(x / 5), which is like a logarithm but also takes values at and below 0.",
        )
    if _is_series(data, kind):
        return _for_series(data)
    if kind == "ratios":
        return Proposal(
            Steps(log2=True, top=top, scale=False),
            f"The values {are} ratios that are not logged yet, so a doubling would count for more "
            "than a halving. They are logged.",
        )
    if kind == "expected counts":
        return Proposal(
            Steps(log=True, top=top, scale=False),
            "The values look like expected counts, in which tiny values stand for 0. They get "
            "log2(1 + x), which keeps those near 0.",
        )
    if kind == "counts":
        return Proposal(
            Steps(normalise=True, log=True, top=top, scale=False),
            f"The values {are} raw counts, so deeply sequenced samples and abundant "
            f"{data.noun}s would dominate. They are normalised for library size and logged.",
        )
    if kind == "abundances":
        return Proposal(
            Steps(log=True, top=top, scale=False),
            f"The values {are} normalised expression (such as TPM) that is not logged "
            f"yet, so a few abundant {data.noun}s would dominate. They are logged.",
        )
    if kind == "proportions":
        return Proposal(
            Steps(clr=True, top=top, scale=False),
            f"The values {are} shares of a total, so one {data.noun} cannot rise unless the "
            "others fall. The centred log ratio undoes that.",
        )
    if kind == "intensities":
        return _for_intensities(data, values, are, top)
    return _without_logarithm(data, values, top)


def _kind(data: Dataset, values: ValueStatistics) -> _Kind | None:
    """What the tool says, unless the values contradict it; else what they look like."""
    if values.negative or not values.positive.size:
        return None
    if data.kind in ("intensities", None) and _are_ratios(data, values):
        return "ratios"
    if data.kind == "intensities" and values.could_be_logarithms and not values.skewed:
        return None  # many tools export either scale under the same title
    if data.kind:
        return data.kind
    if values.like_proportions:
        return "proportions"
    if values.like_abundances(data.genes) and not values.far_above_zero:
        if values.share_whole > (0.5 if data.genes else 0.999):
            return "counts"
        if data.genes and values.like_tpm:
            return "abundances"
    if values.like_expected_counts(data.genes):
        return "expected counts"
    return "intensities" if values.like_intensities(data.genes) else None


def _are_ratios(data: Dataset, values: ValueStatistics) -> bool:
    if data.kind and _RATIO.search(data.reading.measure or ""):
        return True
    named = all(map(_RATIO.search, data.sample_names))
    return values.could_be_logarithms and (named or data.genes) and values.like_ratios


def _is_cytometry(data: Dataset, values: ValueStatistics) -> bool:
    """CD4 is a gene too, so among whole numbers such names prove nothing."""
    if not values.like_channels:
        return False
    channels, antibodies = (
        np.mean([bool(pattern.search(name)) for name in data.feature_names])
        for pattern in (_CHANNEL, _ANTIBODY)
    )
    stained = antibodies >= 0.3 and values.share_whole < 0.5 and values.positive[-1] > 100
    return bool(channels >= 0.3 or stained or values.has_jittered_zeros)


def _is_series(data: Dataset, kind: _Kind | None) -> bool:
    """In an assay's time course the trend is the finding, and is left in."""
    is_assay = data.genes or data.kind or kind == "proportions"
    return not (is_assay or data.sampled_from) and levels_drift(data) and in_time_order(data)


def _for_series(data: Dataset) -> Proposal:
    positive = (data.X > 0).sum() + np.isnan(stored_values(data.X)).sum() == np.prod(data.X.shape)
    reason = (
        "The rows are in time order and their levels drift, so unrelated series would look alike. "
        "Their changes from row to row are used"
    )
    reason += ", after a logarithm: for prices, the log returns." if positive else "."
    return Proposal(Steps(log2=bool(positive), changes=True), reason)


def _for_intensities(data: Dataset, values: ValueStatistics, are: str, top: int | None) -> Proposal:
    n = data.sampled_from or data.X.shape[0]
    few, large = n < FEW_SAMPLES, min(n, data.X.shape[1]) > LARGE_SIDE
    low_fill = values.missing_where_low
    sentences = [
        f"The values {are} intensities that are not logged yet, so their few highest would "
        "dominate. They are logged."
    ]
    if few:
        sentences.append(
            f"With {n} samples they are not standardised, which would make a {data.noun} that "
            "barely moves look as important as any."
        )
    if low_fill:
        sentences.append(
            f"Values are missing mostly from faint {data.noun}s, so a low value fills them in."
        )
    if values.unevenness >= UNEVEN:
        sentences.append(
            f"The samples' medians differ up to {values.unevenness:,.1f}-fold: if that is loading "
            "and not biology, add median normalisation."
        )
    steps = Steps(log2=True, low_fill=low_fill, top=top if few or large else None, scale=not few)
    return Proposal(steps, " ".join(sentences))


def _without_logarithm(data: Dataset, values: ValueStatistics, top: int | None) -> Proposal:
    n, remark = data.sampled_from or data.X.shape[0], ""
    if data.kind == "logged":
        remark = "The values are on a logarithmic scale already, so they are not logged again."
    elif data.genes and values.in_doubt:
        remark = (
            "The values are skewed, but small enough to be logarithms, so they are not logged. "
            "If they are ratios or intensities, add log2."
        )
    if data.genes and top and n < FEW_SAMPLES:
        reason = (
            f"With {n} samples, standardising would make a {data.noun} that barely moves look as "
            f"important as any. The most variable {data.noun}s are kept, on their own scale."
        )
        return Proposal(Steps(top=top, scale=False), f"{remark} {reason}".strip())
    if data.genes and min(n, data.X.shape[1]) > LARGE_SIDE:
        reason = f"The table is large, so the most variable {data.noun}s are kept."
        return Proposal(Steps(top=top), f"{remark} {reason}".strip())
    return Proposal(Steps(), remark or _ONLY_STANDARDISED, bool(remark))


def usual_k(data: Dataset, rank: int) -> int:
    """Where to start. It stays well below the rank, at which any picks explain everything."""
    if data.preset:
        return data.preset.k
    most = 20 if data.genes or data.image_shape else 10
    return min(rank, max(2, min(most, (rank + 1) // (2 if rank < 20 else 3))))
