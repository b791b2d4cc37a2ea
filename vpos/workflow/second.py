"""A second source: read with the help of the first, and then scored or named."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd
from scipy import sparse

from vpos.data.dataset import Dataset, Reading
from vpos.data.naming import counted, listed, plural
from vpos.errors import DataError
from vpos.export.testcard import Testcard
from vpos.panel.matching import shared_features
from vpos.panel.panel import Panel
from vpos.panel.second import SecondSet
from vpos.reading.load import read
from vpos.text import second as words
from vpos.workflow.building import build
from vpos.workflow.source import Options, Tell

WARNING = "Warning: "
MOST_NAMES = 50_000  # of samples, that are held against the first set's features


def build_for(
    new: str | None, source: Any, options: Options, tell: Tell, to_score: bool
) -> tuple[Panel, list[str]]:
    """As `build`. Given as `only`, the second source stands for the features that both have."""
    if options.get("only") != [new] or options.keys() & {"panel", "recipe"}:
        return build(source, options, tell, to_score)
    free = {name: value for name, value in options.items() if name != "only"}
    panel, notes = build(source, free, tell, to_score=True)
    second = SecondSet(panel, read_second(panel.data, new))
    if not second.shared:  # which is explained when it is tested or named
        return panel, notes
    panel = replace(panel, settings=second.among_shared())
    picks = counted(len(panel.picks), panel.data.noun)
    tell(note := f"Picked {picks} among the {len(second.shared):,} that both sets have.")
    return panel, [*notes, note]


def tested(panel: Panel, source: Any, tell: Tell, label: str | None = None) -> Testcard:  # noqa: PT028
    """`label` is the second set's column of labels, or "" for none."""
    second = _opened(panel, source, tell, label)
    if problem := words.no_shared_group(second):
        others = [own for own in second.data.annotations or () if own != second.data.reading.label]
        problem += (
            " Rename them, pair them in the dashboard, or choose other labels with --test-label: "
            f"""{listed(others, 8) + ", or " if others else ""}"" for none."""
        )
        if panel.targets or label:
            raise DataError(problem)
    return Testcard(
        second,
        list(
            filter(
                None, [_with_offer(second, words.lacking(second)), problem, *words.caveats(second)]
            )
        ),
    )


def named(panel: Panel, source: Any, tell: Tell, align: bool = False) -> pd.DataFrame:
    """Each new sample's group, in the order of the file."""
    panel.study.grouping(panel.settings)
    # Labels play no part, and taking them off a Dataset would check all of its rows again.
    second = _opened(panel, source, tell, None if isinstance(source, Dataset) else "")
    calls = second.calls(align)
    if (learnt := panel.data.X.shape[0]) < panel.study.n_samples:
        tell(f"The groups are learnt from a random {learnt:,} of the first file's samples.")
    tell(words.preparation(second))
    how = "try --align (in Python, align=True)"
    lacking = _with_offer(second, words.lacking(second))
    for warning in filter(None, [lacking, *words.naming_warnings(second, align, how)]):
        tell(WARNING + warning)
    tell(words.naming_summary(second, align))
    return calls


def read_second(first: Dataset, source: Any, label: str | None = None) -> Dataset:
    """The way round in which it has the first set's features, and with the like labels."""
    data = _facing(first, source, Reading(label=label))
    if isinstance(source, Dataset) or data.X.shape[0] == 1:
        return data
    # The reader may take a feature for a code, or labels that are numbers for a feature.
    aside = tuple(name for name in data.choices.other_columns if name in first.feature_names)
    wanted, title = replace(data.reading, keep=aside), first.reading.label
    if label is None and title in (*data.choices.labels, *data.feature_names):
        wanted = replace(wanted, label=title)
    if aside:
        return read(source, wanted)
    if wanted.label != data.reading.label:
        return read(data, Reading(label=wanted.label))
    return data


def _facing(first: Dataset, source: Any, reading: Reading) -> Dataset:
    """The reader refuses a single sample, but takes the same table as a single feature."""
    problems, crossed = [], None
    for side in (None, "rows", "columns"):
        try:
            data = read(source, replace(reading, features_in=side))
        except DataError as problem:
            problems.append(problem)
            continue
        if shared_features(first, data):
            return data
        if shared_features(first, Dataset(data.X, data.sample_names[:MOST_NAMES], [])):
            crossed = data
        elif side is None:
            return data
    if crossed is None:
        raise problems[0]
    X = sparse.csr_array(crossed.X.T) if sparse.issparse(crossed.X) else crossed.X.T.copy()
    note = f"Read the way round in which it has the first set's {plural(first.noun)}."
    samples = [re.sub(r"^feature (?=\d+$)", "sample ", name) for name in crossed.feature_names]
    return Dataset(X, crossed.sample_names, samples, None, [note], crossed.name)


def _opened(panel: Panel, source: Any, tell: Tell, label: str | None) -> SecondSet:
    second = SecondSet(panel, read_second(panel.data, source, label))
    if problem := words.mismatch(second):
        raise DataError(_with_offer(second, problem))
    for note in second.data.notes:
        start = WARNING if note.startswith(WARNING) else ""
        tell(f"{start}{second.data.name}: {note.removeprefix(WARNING)}")
    return second


def _with_offer(second: SecondSet, problem: str | None) -> str | None:
    if not second.can_pick_again:
        return problem
    return (
        f"{problem} To choose among the {len(second.shared):,} that both sets have, give the "
        "second file as --only too."
    )
