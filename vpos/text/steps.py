"""The steps of a preparation, in words."""

from vpos.data.preparation import Steps


def describe(steps: Steps, noun: str = "feature") -> list[str]:
    """The steps as phrases, in the order taken."""
    phrases = [
        (steps.normalise, "normalised for library size"),
        (steps.median, "median-normalised"),
        (steps.log, "log2(1 + x)"),
        (steps.log2, "log2"),
        (steps.clr, "centred log ratio"),
        (steps.asinh, "asinh(x / 5)"),
        (steps.changes, "changes from row to row"),
        (steps.low_fill and not steps.changes, "missing values filled low"),
        (steps.top, f"{steps.top or 0:,} most variable {noun}s"),
        (True, "standardised" if steps.scale else "centred"),
    ]
    return [phrase for taken, phrase in phrases if taken]


def methods_sentences(steps: Steps, noun: str, missing: bool) -> list[str]:
    """The steps before the filters, as a paper's methods would give them."""
    zeros = f"with half of the {noun}'s smallest positive value in place of any zero"
    if steps.changes:
        zeros = "with any zero taken as missing"
    level = "the first sample's" if steps.changes else "the median"
    sentences = [
        (steps.normalise, f"Each sample was scaled to {level} library size."),
        (steps.median, "Each sample was normalised to the same median of its detected values."),
        (steps.log, "Values were transformed as log2(1 + x)."),
        (steps.log2, f"Values were transformed as log2(x), {zeros}."),
        (
            steps.clr,
            "Values were transformed to centred log ratios, with half of the smallest positive "
            "proportion in place of any zero.",
        ),
        (steps.asinh, "Values were transformed as asinh(x / 5)."),
        (
            steps.changes,
            f"Each value was replaced by its change since the {noun}'s last known value, and the "
            "first by 0.",
        ),
        (missing, f"Missing values were replaced by {filled_with(steps, noun)}."),
    ]
    return [sentence for taken, sentence in sentences if taken]


def filled_with(steps: Steps, noun: str) -> str:
    if steps.changes:
        return "a change of 0"
    if not steps.low_fill:
        return f"the {noun}'s median"
    return f"half of the {noun}'s smallest value" if steps.log2 else f"the {noun}'s lowest value"
