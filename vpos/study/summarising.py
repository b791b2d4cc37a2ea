"""Preparing a streamed table and taking its moments, in a few passes.

| pass | asks | unless |
|---|---|---|
| first | signs, gaps and the samples' levels; and whichever of the next can be guessed at | |
| second | each feature's spread, and counts about its median | the first one told enough |
| third | the values next to each median | nothing is missing, or the second gathered them |
| fourth | the groups' sums, to keep rare markers | not wanted, or the second took them |
| last | the moments | the first one took them |

Several sets of training rows go through the same passes, and each learns on its own. A sample of
the rows decides how much work is done, and never what comes of it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from operator import add
from typing import Any

import numpy as np
from scipy import sparse

from vpos.core.arrays import Floats, Indices, Matrix
from vpos.core.group_moments import GroupMoments
from vpos.core.group_sums import Design, group_weights
from vpos.core.moments import Moments
from vpos.data import learning
from vpos.data.medians import Bins
from vpos.data.preparation import Learnt, Steps, has_missing
from vpos.data.scanning import dense, small_pieces, stored_values
from vpos.data.summaries import Spread
from vpos.study.passes import Partitions, Question, Sums
from vpos.study.rare_markers import by_group, rare_markers

GATHERED_VALUES = 2**22  # so few are gathered for their medians without being counted first
MOST_SPARE = 0.25  # the candidates beyond the most variable features, as a share of those


@dataclass(frozen=True, eq=False)
class Plan:
    """What is wanted of all the rows, and of a split of them."""

    steps: Steps
    keep: Sequence[int] = ()
    design: Design | None = None
    split: tuple[Indices, Indices] | None = None  # training rows, and all the others
    rescues: bool = False  # whether the markers of rare groups pass the filter


@dataclass(eq=False)
class Summary:
    """Of one set of training rows. The passes fill it in."""

    rows: Indices | None
    learnt: Learnt
    spread: Spread | None = None
    undecided: bool = False  # whether `learnt.kept` holds only candidates for the filter
    rescued: tuple[int, ...] = ()
    columns: Indices = field(default_factory=lambda: np.empty(0, np.intp))  # of the moments
    moments: Any = None  # Moments, or GroupMoments with a design
    held_out: Any = None  # the other rows' Moments

    @property
    def plain(self) -> Moments:
        return self.moments.plain if isinstance(self.moments, GroupMoments) else self.moments


def summarise(parts: Partitions, plan: Plan, sample: Matrix | None) -> list[Summary]:
    """Of all the rows and, with a split, of its training rows."""
    steps, width = plan.steps, parts.n_features
    guess, first = _first_pass(parts, plan, sample)
    gaps = np.flatnonzero(first[0]["gaps"])
    missing, zeros = len(gaps) > 0, first[0].get("zeros", 0) > 0
    summaries = []
    for rows, found in zip([None, *(plan.split or ())[:1]], first, strict=False):
        summary = Summary(rows, learning.for_samples(found["survey"], width, steps))
        if not steps.levels_samples:
            summary.spread = found.get("spread")
        elif "spread" in found and not missing and not zeros:
            _narrow_down(summary, steps, guess, found["spread"])
        summaries.append(summary)

    whole, design, answers = summaries[0], plan.design if plan.rescues else None, Sums()
    if missing or zeros or _filters(steps, width):
        unsettled = [summary for summary in summaries if not summary.undecided]
        # The groups' sums need any gaps and zeros filled in, which these passes have yet to learn.
        also = {}
        if design and not (missing or zeros):
            also["rare"] = by_group(None, whole.learnt, design)
        answers = _feature_passes(parts, steps, unsettled, gaps, sample, also)
    if design:
        whole.rescued = rare_markers(parts, None, whole.learnt, design, answers.get("rare"))
    for summary in summaries:
        keep = (*plan.keep, *summary.rescued)
        summary.columns = np.union1d(summary.learnt.kept, keep).astype(np.intp)
    if missing or "moments" not in first[0]:
        _last_pass(parts, plan, summaries)
    else:
        for summary, found in zip(summaries, first, strict=False):
            summary.moments, summary.held_out = found["moments"], first[-1]["moments"]
    for summary in summaries:
        if summary.undecided and steps.top:
            best = learning.most_variable(summary.plain.scatter.diagonal(), steps.top)
            summary.learnt = replace(summary.learnt, kept=np.sort(summary.columns[best]))
    return summaries


def _moments_question(learnt: Learnt, rows: Indices | None, design: Design | None) -> Question:
    if design is None:
        return Question(partial(_moments, learnt), rows)
    weights = group_weights(design.counts[:-1].sum(axis=1))
    return Question(partial(_group_moments, learnt, weights), rows, design)


def _first_pass(parts: Partitions, plan: Plan, sample: Matrix | None) -> tuple[Learnt, list[Sums]]:
    """The sample's levelling; and the sums of all the rows, then of each side of the split."""
    steps, width = plan.steps, parts.n_features
    guess = learning.unlevelled(width, steps)
    missing = sample is not None and has_missing(sample)
    scales = steps.normalise or (steps.median and steps.takes_logarithm)
    asked: dict[str, Callable[..., Any]] = {
        "survey": partial(learning.survey, steps),
        "gaps": _gaps,
    }
    if steps.log2:
        asked["zeros"] = _zeros
    if not steps.levels_samples and learning.needs_spread(steps, width, missing):
        asked["spread"] = partial(learning.spread, steps, guess)
    elif scales and _filters(steps, width) and sample is not None and not (missing or plan.rescues):
        guess = learning.for_samples(learning.survey(steps, sample), width, steps)
        asked["spread"] = partial(learning.spread, steps, guess)

    sides: Sequence[Indices | None] = plan.split or [None]
    questions = {side: Question(partial(_each, asked), rows) for side, rows in enumerate(sides)}
    if not steps.levels_samples and "spread" not in asked and not (plan.split and plan.design):
        for side, rows in enumerate(sides):
            moments = _moments_question(guess, rows, plan.design)
            questions[side] = replace(moments, of=partial(_with_moments, asked, moments.of))
    answers = parts.ask(questions)
    found = [answers[side] for side in range(len(sides))]
    return guess, [reduce(add, found), *found] if plan.split else found


def _narrow_down(summary: Summary, steps: Steps, guess: Learnt, spread: Spread) -> None:
    """Keep the features that can be among the most variable, given the spread at a guessed level.

    If the level is c times the guess, a difference between two values of log(1 + x), or of asinh,
    grows by a factor between 1 and c. So no variance gains more than c squared on another.
    """
    levels = [each.library_size or each.sample_median or 1 for each in (guess, summary.learnt)]
    gain = (max(levels) / min(levels)) ** 2 if steps.log or steps.asinh else 1
    top = steps.top or 0
    bar = np.sort(spread.squares)[-top] / gain / (1 + 1e-5)
    candidates = np.flatnonzero(spread.squares >= bar)
    if len(candidates) <= top + max(100, MOST_SPARE * top):
        summary.learnt, summary.undecided = replace(summary.learnt, kept=candidates), True


def _feature_passes(
    parts: Partitions,
    steps: Steps,
    summaries: list[Summary],
    gaps: Indices,
    sample: Matrix | None,
    also: dict[Any, Question],
) -> Sums:
    """Learn the fills and the filters, and answer `also`. Only the `gaps` need a median."""
    bins: dict[Summary, Bins] = {}
    # A question's name goes to a worker and comes back as a copy, so it holds only plain values.
    questions = also | {
        (id(each), "spread"): Question(partial(learning.spread, steps, each.learnt), each.rows)
        for each in summaries
        if each.spread is None
    }

    def of_gaps(each: Summary, function: Callable[[Matrix], Any]) -> Question:
        return Question(partial(_unfilled, replace(each.learnt, kept=gaps), function), each.rows)

    if len(gaps) and not steps.low_fill:
        for each in summaries:
            few = np.zeros((1, parts.n_features)) if sample is None else sample
            few = few[: max(200, 2**23 // len(gaps))]
            bins[each] = Bins.about(dense(replace(each.learnt, kept=gaps).unfilled(few)))
    answers = Sums()
    if bins and parts.bounds[-1] * len(gaps) > GATHERED_VALUES:
        counting = {(id(each), "counts"): of_gaps(each, own.counts) for each, own in bins.items()}
        answers, questions = parts.ask(questions | counting), {}
        bins = {each: own.narrowed(answers[id(each), "counts"]) for each, own in bins.items()}
    gathering = {(id(each), "tally"): of_gaps(each, own.tally) for each, own in bins.items()}
    answers += parts.ask(questions | gathering)

    for each in summaries:
        middles = None
        if bins:
            middles = np.zeros((2, parts.n_features))
            middles[:, gaps] = answers[id(each), "tally"].middles()
        spread = each.spread or answers[id(each), "spread"]
        each.learnt = learning.for_features(each.learnt, steps, spread, len(gaps) > 0, middles)
    return answers


def _last_pass(parts: Partitions, plan: Plan, summaries: list[Summary]) -> None:
    whole, *others = (replace(each.learnt, kept=each.columns) for each in summaries)
    questions = {"whole": _moments_question(whole, None, plan.design)}
    if plan.split:
        train, test = plan.split
        questions["train"] = _moments_question(
            others[0], train, plan.design and plan.design.take(train)
        )
        questions["test"] = _moments_question(others[0], test, None)
    answers = parts.ask(questions)
    summaries[0].moments = answers["whole"]
    if plan.split:
        summaries[1].moments, summaries[1].held_out = answers["train"], answers["test"]


def _filters(steps: Steps, n_features: int) -> bool:
    return (steps.top or n_features) < n_features


def _each(asked: dict[str, Callable[..., Any]], block: Matrix) -> Sums:
    with np.errstate(invalid="ignore", divide="ignore"):  # the survey reports negative values
        return Sums({name: function(block) for name, function in asked.items()})


def _with_moments(
    asked: dict[str, Callable[..., Any]],
    moments: Callable[..., Any],
    block: Matrix,
    *design: Design,
) -> Sums:
    """A block with a gap spoils the moments, which are then taken again."""
    if has_missing(block):
        return _each(asked, block)
    return _each(asked | {"moments": lambda rows: moments(rows, *design)}, block)


def _gaps(block: Any) -> Any:
    """How many values each column lacks."""
    if not has_missing(block):
        return np.zeros(block.shape[1], np.intp)
    if sparse.issparse(block):
        return np.bincount(block.indices[np.isnan(block.data)], minlength=block.shape[1])
    return np.isnan(block).sum(axis=0)


def _zeros(block: Matrix) -> int:
    return int(block.shape[0] * block.shape[1] - np.count_nonzero(stored_values(block)))


def _unfilled(learnt: Learnt, function: Callable[[Matrix], Any], block: Matrix) -> Any:
    pieces = small_pieces(block) if learnt.makes_dense else [block]
    return reduce(add, (function(learnt.unfilled(piece)) for piece in pieces))


def _moments(learnt: Learnt, block: Matrix) -> Moments:
    return Moments.of(learnt.apply(block))


def _group_moments(learnt: Learnt, weights: Floats, block: Matrix, design: Design) -> GroupMoments:
    return GroupMoments.of(learnt.apply(block), design, weights)
