"""The data's own words for its groups, and for what a score holds out."""

import re
from dataclasses import replace

from vpos.data.dataset import Dataset
from vpos.data.naming import plural
from vpos.data.preparation import Steps
from vpos.settings import TIME
from vpos.text.steps import describe

_UNITS = (
    "patient", "donor", "subject", "animal", "mouse", "individual", "participant", "person",
    "volunteer", "rat", "embryo", "plant", "specimen", "batch", "plate", "sample",
)  # fmt: skip


def percent(share: float) -> str:
    return f"{round(100 * share)}%"  # never "-0%"


def label_noun(data: Dataset) -> str:
    """What a sample's group is called, such as "cell type"."""
    title = (data.reading.label or "").lower().replace("_", " ").replace(".", " ")
    if data.sample_noun == "cell" and (not title or ("type" in title and "geno" not in title)):
        return "cell type"
    known = ("diagnosis", "tissue", "condition", "treatment", "subtype", "cluster", "class")
    return title if title in known else "group"


def value_title(data: Dataset, steps: Steps) -> str:
    """What a prepared value is, before it is centred or standardised."""
    *done, _centring = describe(replace(steps, top=None), data.noun)
    return f"{'Expression' if data.genes else 'Value'} ({', '.join(done) or 'as in the file'})"


def variation(steps: Steps) -> str:
    return "row-to-row variation" if steps.changes else "variation"


def unit_noun(data: Dataset, hold_out: str) -> str:
    """What one held-out unit is called, such as "donor"."""
    if hold_out == TIME:
        return "period"
    words = re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])|(?i:ids?$)", " ", hold_out).lower())
    known = (
        unit for unit in _UNITS if unit != data.sample_noun and {unit, plural(unit)} & {*words}
    )
    return next(known, f"“{hold_out}” value")


def unseen(data: Dataset, hold_out: str | None) -> str:
    """Such as "unseen cells" or "cells of unseen donors"."""
    samples = plural(data.sample_noun)
    if hold_out is None:
        return f"unseen {samples}"
    if hold_out == TIME:
        return "unseen periods"
    return f"{samples} of unseen {plural(unit_noun(data, hold_out))}"
