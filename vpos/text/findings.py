"""A score in words, with whatever changes its meaning."""

import numpy as np

from vpos.data.dataset import Dataset
from vpos.data.naming import counted, listed, plural
from vpos.data.units import nested_column
from vpos.evaluation.classifiers import MOST_TESTED, MOST_TRAINING, Neighbours, classifier_on
from vpos.evaluation.score import POINT, Calls, Score
from vpos.evaluation.scoring import groups_never_learnt, of_base, predicted
from vpos.panel.panel import Panel
from vpos.study.grouping import Grouping
from vpos.study.study import Study, cached
from vpos.text.nouns import label_noun, percent, unit_noun, unseen, variation

RANKINGS = {"anova": "the ANOVA ranking", "wilcoxon": "each group's top Wilcoxon markers"}


def accuracy_sentences(panel: Panel, score: Score) -> tuple[str, str]:
    """The finding; and its interval, floor, ceiling and the plain share correct."""
    data, calls, noun = panel.data, score.calls, label_noun(panel.data)
    assert calls
    features, (low, high) = plural(data.noun), calls.interval
    groups = counted(len(calls.tested), "type" if noun == "cell type" else noun)
    figure = (
        f"a {noun} {percent(score.value)} of the time, on average over {groups}, in "
        f"{unseen(data, panel.settings.hold_out)}"
    )
    finding = f"{_these(panel, 'recognises', 'recognise')} {figure}."
    if low <= calls.chance:
        they = "it recognises" if len(panel.picks) == 1 else "they recognise"
        finding = (
            f"{_these(panel, 'has', 'have')} not been shown to work: {they} {figure}, and "
            f"chance is {percent(calls.chance)}."
        )
    return finding, (
        f"95% interval: {percent(low)} to {percent(high)}. "
        f"{_floors(panel, score, panel.base_accuracy)} All {features}: {percent(score.ceiling)}. "
        f"{plural(data.sample_noun).capitalize()} named correctly: {percent(calls.share_correct)}."
    )


def predicted_sentences(panel: Panel, score: Score) -> tuple[str, str]:
    data, what = panel.data, variation(panel.study.steps)
    components = counted(len(panel.settings.base) + len(panel.picks), "principal component")
    return (
        f"{_these(panel, 'predicts', 'predict')} {percent(score.value)} of the {what} in "
        f"{unseen(data, panel.settings.hold_out)}.",
        f"{_floors(panel, score, of_base(predicted, panel.study, panel.as_list))} "
        f"The ceiling, with {components}: {percent(score.ceiling)}.",
    )


def gain_sentence(panel: Panel) -> str:
    """Which groups gain most over the base. Empty without a base, or without an accuracy."""
    if not panel.settings.base or panel.why_no_accuracy:
        return ""
    names = panel.study.grouping(panel.settings).names
    gains = [
        f"{names[group]} ({percent(before)} to {percent(after)})"
        for group, before, after in panel.gains_over_base
        if after - before >= POINT
    ]
    if not gains:
        return f"No {label_noun(panel.data)} gains a point of recall over the base alone."
    return f"Recall rises most over the base alone for {listed(gains[:3], 3)}."


def against_random(data: Dataset, score: Score, on_base: bool = False) -> str | None:
    """A sentence if the panel is not clearly better than random ones."""
    rival, lead = f"random {plural(data.noun)}", score.lead
    if on_base:
        rival = f"the base with {rival}"
    task = "telling the groups apart" if score.calls else "predicting the variation"
    if score.value - score.floor < POINT / 2:
        return f"At {task}, this panel is no better than {rival}."
    if not (lead.clear and lead.mean > 0):
        return (
            f"At {task}, this panel may be no better than {rival}: its lead is within "
            "the scatter between folds."
        )
    return None


def against_rankings(panel: Panel) -> str:
    """Each method picks afresh in every fold, so that a fixed panel has no advantage."""
    ours = panel.by("markers").accuracy.value
    theirs = {title: panel.by(method).accuracy.value for method, title in RANKINGS.items()}
    figures = ", ".join(f"{title} {percent(value)}" for title, value in theirs.items())
    tested = unseen(panel.data, panel.settings.hold_out)
    text = f"Accuracy in {tested}: Markers {percent(ours)}, {figures}."
    return f"{text} Here a ranking does better." if max(theirs.values()) > ours + POINT else text


def bias_caveat(panel: Panel) -> str | None:
    """A sentence if the user fixed some of the panel, or all of it."""
    samples, settings = plural(panel.data.sample_noun), panel.scored_as
    if settings.fixed or len(settings.include) == settings.k:
        return (
            f"This list is the same in every fold. If it was chosen from these {samples}, here or "
            "elsewhere, its scores are optimistic."
        )
    if settings.include:
        return (
            f"Pinned {plural(panel.data.noun)} are the same in every fold. If they were chosen "
            f"from these {samples}, the scores are optimistic."
        )
    return None


def fixed_caveat(panel: Panel) -> str | None:
    """A fixed panel has a fair figure and a flattering one. This gives the one not shown."""
    if not panel.settings.fixed or len(panel.settings.include) >= len(panel.picks):
        return None
    samples, fresh = plural(panel.data.sample_noun), panel.by(panel.settings.method)
    if not panel.is_a_list:
        figure = percent(panel.goal.score(panel.study, panel.as_list).value)
        return (
            "The figure is for panels picked afresh around your pins, in each fold. This very list "
            f"scores {figure}, but on {samples} that helped to choose it."
        )
    if fresh.obstacle():
        return None
    return (
        f"This list is the same in every fold, which is optimistic if it was chosen from these "
        f"{samples}. A panel picked afresh in each fold reaches {percent(fresh.score.value)}."
    )


def column_to_offer(panel: Panel) -> str | None:
    """One that should perhaps be held out, where single samples are."""
    return None if panel.settings.hold_out or not panel.grouping else _nested(panel.study)


def hold_out_caveats(panel: Panel) -> list[str]:
    """Where what is held out makes an accuracy too high, or too low."""
    data, hold_out, grouping = panel.data, panel.settings.hold_out, panel.grouping
    if title := column_to_offer(panel):
        return [
            f"The score may flatter: {plural(data.sample_noun)} with the same “{title}” share a "
            f"{label_noun(data)}, and lie on both sides of each fold. Hold out “{title}” for a "
            "fair figure."
        ]
    if not (
        grouping and hold_out and len(alone := groups_never_learnt(panel.study, panel.settings))
    ):
        return []
    return [
        f"Found in one {unit_noun(data, hold_out)} only, so never recognised once that is held "
        f"out, and counted as 0%: {listed([grouping.names[g] for g in alone], 5)}."
    ]


def classifier_words(panel: Panel) -> str:
    """As the end of "a sample is named by …"."""
    if voters := _voters(panel):
        return f"a vote of the {voters[0].count} nearest training {plural(panel.data.sample_noun)}"
    return "the nearest group mean (a linear discriminant)"


def classifier_caveats(panel: Panel) -> list[str]:
    if not (voters := _voters(panel)):
        return []
    samples, grouping, count = plural(panel.data.sample_noun), voters[0].grouping, voters[0].count
    learnt, notes = grouping.sizes * (1 - 1 / len(voters)), []
    if rare := [grouping.names[g] for g in grouping.present if learnt[g] <= count / 2]:
        notes.append(
            f"Too few {samples} to win a vote of {count} neighbours, so recall is low with "
            f"any panel: {listed(rare, 5)}."
        )
    if any(each.is_thinned for each in voters):
        notes.append(
            f"In each fold, accuracy uses a seeded subsample of at most about {MOST_TRAINING:,} "
            f"training and {MOST_TESTED:,} unseen {samples}, which keeps the rare groups."
        )
    return notes


def failure_sentences(panel: Panel) -> tuple[str, str]:
    """Where the panel fails, and the small print. They lead with what the headline has not said."""
    score, grouping = panel.accuracy, panel.study.grouping(panel.settings)
    assert score.calls
    said = [] if panel.targets else [*accuracy_sentences(panel, score), *hold_out_caveats(panel)]
    worst = worst_pair_sentence(panel.data, grouping, score.calls)
    return " ".join([*said, worst]), " ".join(classifier_caveats(panel))


def curve_caveat(panel: Panel) -> str:
    text = "The curve has scatter of its own, so its best point flatters a little."
    if panel.settings.fixed:
        text += " It is of panels picked afresh around the pins, not of this very list."
    return text


def worst_pair_sentence(data: Dataset, grouping: Grouping, calls: Calls) -> str:
    if not (pairs := calls.confused_pairs):
        return f"No unseen {data.sample_noun} is taken for another {label_noun(data)}."
    (first, second, share), confusion = pairs[0], calls.confusion
    return (
        f"The worst pair is {grouping.names[first]} and {grouping.names[second]}: "
        f"{percent(share)} of the first ({confusion[first, second]:,} of "
        f"{counted(int(confusion[first].sum()), data.sample_noun)}) are taken for the second."
    )


def enough_sentence(data: Dataset, score: Score) -> str:
    enough, most = score.enough, score.sizes[-1]
    if not score.levels_off and len(score.sizes) > 1:
        return f"The score still rises at {counted(most, data.noun)}, the largest panel tried."
    size = counted(enough, data.noun) if enough else "The base alone"
    return (
        f"{size} {'come' if enough > 1 else 'comes'} within a point of the "
        f"best score of any size up to {most} ({percent(float(score.curve.max()))})."
    ) + _within_scatter(data, score)


def _within_scatter(data: Dataset, score: Score) -> str:
    """Where the samples are too few to tell the best size from a much smaller one."""
    if score.calls is None:
        return ""
    margin = np.ptp(score.calls.interval) / 2
    fewest = score.sizes[int(np.argmax(score.curve >= score.curve.max() - margin))]
    if fewest > 0.75 * score.enough:
        return ""
    return (
        f" The score is uncertain by about {counted(max(1, round(100 * margin)), 'point')}, so "
        f"{counted(fewest, data.noun) if fewest else 'the base alone'} may do as well."
    )


def _floors(panel: Panel, score: Score, alone: Score | None) -> str:
    if alone is None:
        return f"Random {plural(panel.data.noun)}: {percent(score.floor)}."
    return f"Base alone: {percent(alone.value)}. With as many at random: {percent(score.floor)}."


def _these(panel: Panel, singular: str, several: str) -> str:
    k, noun = len(panel.picks), panel.data.noun
    these = f"This {noun}" if k == 1 else f"These {counted(k, noun)}"
    if base := panel.settings.base:
        these += f", with the base of {len(base):,},"
    return f"{these} {singular if k == 1 else several}"


def _voters(panel: Panel) -> list[Neighbours]:
    settings, grouping = panel.settings, panel.study.grouping(panel.settings)
    splits = panel.study.folds(settings.hold_out)
    each = (classifier_on(split, grouping, settings.classifier) for split in splits)
    return [own for own in each if isinstance(own, Neighbours)]


@cached
def _nested(study: Study) -> str | None:
    return nested_column(study.data)
