"""How a panel was made and tested, as a paragraph for a paper's methods."""

from typing import Any

from vpos.data.dataset import Dataset
from vpos.data.naming import counted, display_name, listed, plural, size_of
from vpos.data.proposal import methods_sentences
from vpos.evaluation.neighbours import exam
from vpos.evaluation.scores import RANDOM_PANELS
from vpos.panel.judging import obstacle
from vpos.panel.panel import Panel
from vpos.study.study import Study

MOST_NAMED = 50
VPOS = "Variance-Preserving Orthogonal Selection (VPOS; Koseoglu and Yanikoglu)"


def methods_paragraph(data: Dataset, study: Study, panel: Panel) -> str:
    selection = _markers if panel.for_groups else _vpos
    parts = (_preparation(data, study, panel), selection(data, panel), _wishes(data, panel))
    return " ".join(filter(None, [*parts, _testing(data, study, panel)]))


def _preparation(data: Dataset, study: Study, panel: Panel) -> str:
    steps, noun, left_out = study.steps, data.noun, list(data.reading.leave_out)
    dropped = panel.prepared.learnt.n_mostly_missing
    return _joined(
        f"The data held {size_of(data)}"
        + f", drawn at random from {data.sampled_from or 0:,}" * bool(data.sampled_from)
        + f", after leaving out {listed(left_out, MOST_NAMED)}" * bool(left_out)
        + ".",
        *methods_sentences(steps, noun, study.missing),
        dropped
        and f"Left out as missing in over half of the {plural(data.sample_noun)}: "
        f"{counted(dropped, noun)}.",
        steps.top
        and steps.top < study.n_features
        and f"The {counted(steps.top, noun)} of largest variance were kept"
        + (", with any that were asked for by name." if panel.settings.keep else "."),
        f"Each {noun} was {'standardised' if steps.scale else 'centred'}.",
    )


def _vpos(data: Dataset, panel: Panel) -> str:
    settings = panel.settings
    d = len(panel.prepared.covariance.spectrum(settings.d or settings.k))
    return _joined(
        f"A panel of {counted(len(panel.picks), data.noun)} was selected, without the use of "
        f"labels, by {VPOS} on {counted(d, 'principal component')}"
        + (", a number chosen on validation data." if panel.tuned else "."),
        settings.method == "vpos_refined"
        and "It was then refined by single swaps, until none lowered the ridge-regularised error "
        f"of reconstructing all {plural(data.noun)}.",
    )


def _markers(data: Dataset, panel: Panel) -> str:
    grouping, noun, weight = panel.settings.grouping, data.noun, panel.settings.structure
    assert grouping
    sizes = [f"{grouping.names[g]} (n = {grouping.sizes[g]:,})" for g in grouping.present]
    outside = len(grouping.design.groups) - int(grouping.sizes.sum())
    batches = grouping.design.n_batches
    return _joined(
        f"A panel of {counted(len(panel.picks), noun)} was selected to tell apart "
        f"{counted(len(sizes), 'group')}"
        + f" of “{data.reading.label}”" * bool(data.reading.label)
        + f": {listed(sizes, 15)}.",
        outside and f"That left {counted(outside, data.sample_noun)} in no group.",
        f"The method was Markers (VPOS Explorer), which adapts the loop of {VPOS} to labelled "
        f"data. Each step took the {noun} that most lowered the confusion, summed over all pairs "
        "of groups, of 1 / (1 + D / 2), where D is a pair's squared Mahalanobis distance on the "
        "panel under a ridge-regularised within-group covariance.",
        weight
        and f"That had a weight of {1 - weight:.3g}, and the share that the {noun} explained of "
        f"the remaining variance of up to 30 principal components had a weight of {weight:.3g}.",
        batches > 1
        and f"The effects of {batches:,} batches (“{grouping.batch}”) were fitted together with "
        "those of the groups by least squares, and removed from the group means but not from "
        "the spread within groups.",
    )


def _wishes(data: Dataset, panel: Panel) -> str:
    settings, noun, limits = panel.settings, data.noun, panel.settings.limits
    pins = [display_name(data, j) for j in settings.include]
    ends = {"below": limits.faint, "above": limits.bright}
    beyond = " or ".join(f"{side} {end:g}" for side, end in ends.items() if end is not None)
    return _joined(
        pins and f"Fixed in advance: {listed(pins, MOST_NAMED)}.",
        settings.exclude and f"{counted(len(settings.exclude), noun)} could not be selected.",
        settings.only and f"Candidates were limited to a list of {len(settings.only):,}.",
        beyond
        and f"A {noun} was no candidate if its mean prepared value"
        + " in its highest group" * bool(settings.grouping)
        + f", before centring, was {beyond}.",
        panel.held and "The final panel was set by hand, by substitution or from a saved recipe.",
    )


def _testing(data: Dataset, study: Study, panel: Panel) -> str:
    if obstacle(study, panel):
        return ""
    grouping, samples = panel.settings.grouping, plural(data.sample_noun)
    again = "preparation, but not selection," if panel.is_fixed else "preparation and selection"
    return _joined(
        f"The panel was scored by {len(study.folds)}-fold cross-validation, with {again} repeated "
        f"on each fold's training {samples}, beside {RANDOM_PANELS} random panels of its size.",
        panel.held
        and not panel.is_fixed
        and f"Each fold selected afresh around the {plural(data.noun)} fixed in advance.",
        grouping
        and f"Accuracy is the mean of the groups' recall, by a vote of the "
        f"{exam(study, grouping, 1).neighbours} nearest training {samples}.",
        not panel.for_groups
        and f"The variation predicted is the share of the held-out variance of all prepared "
        f"{plural(data.noun)} that a ridge regression on the panel explains.",
    )


def _joined(*sentences: Any) -> str:
    """Each is a sentence, or something false where it does not apply."""
    return " ".join(filter(None, sentences))
