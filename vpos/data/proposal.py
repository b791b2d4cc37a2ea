"""Which preparation suits a data set, judged from what its values look like.

The proposal only switches steps on or off. What the steps learn comes from training rows.
"""

from dataclasses import dataclass
from math import isqrt
from typing import Any

from vpos.data.dataset import Dataset, ValueKind
from vpos.data.preparation import Steps
from vpos.data.value_statistics import ValueStatistics

TOP = 2000
FEW_SAMPLES = 20
LARGE_SIDE = 5000
UNEVEN = 2  # times, from the lowest of the samples' medians to the highest

_ONLY_STANDARDISED = "The values do not look like raw counts, so each feature is only standardised."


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


def _kind(data: Dataset, values: ValueStatistics) -> ValueKind | None:
    """What the tool says, unless the values contradict it; else what they look like."""
    if values.negative or not values.positive.size:
        return None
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
    return "intensities" if values.like_intensities(data.genes) else None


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


def describe(steps: Steps, noun: str = "feature") -> list[str]:
    """The steps as phrases, in the order taken."""
    phrases = [
        (steps.normalise, "normalised for library size"),
        (steps.median, "median-normalised"),
        (steps.log, "log2(1 + x)"),
        (steps.log2, "log2"),
        (steps.clr, "centred log ratio"),
        (steps.low_fill, "missing values filled low"),
        (steps.top, f"{steps.top or 0:,} most variable {noun}s"),
        (True, "standardised" if steps.scale else "centred"),
    ]
    return [phrase for taken, phrase in phrases if taken]


def methods_sentences(steps: Steps, noun: str, missing: bool) -> list[str]:
    """The steps before the filters, as a paper's methods would give them."""
    sentences = [
        (steps.normalise, "Each sample was scaled to the median library size."),
        (steps.median, "Each sample was normalised to the same median of its detected values."),
        (steps.log, "Values were transformed as log2(1 + x)."),
        (
            steps.log2,
            f"Values were transformed as log2(x), with half of the {noun}'s smallest positive "
            "value in place of any zero.",
        ),
        (
            steps.clr,
            "Values were transformed to centred log ratios, with half of the smallest positive "
            "proportion in place of any zero.",
        ),
        (missing, f"Missing values were replaced by {filled_with(steps, noun)}."),
    ]
    return [sentence for taken, sentence in sentences if taken]


def filled_with(steps: Steps, noun: str) -> str:
    if not steps.low_fill:
        return f"the {noun}'s median"
    return f"half of the {noun}'s smallest value" if steps.log2 else f"the {noun}'s lowest value"


def square_image(X: Any) -> tuple[int, int] | None:
    """The height and width, if each row looks like a square grey image."""
    side = isqrt(X.shape[1])
    return (side, side) if side**2 == X.shape[1] and ValueStatistics.of(X).like_pixels else None
