"""How a panel was made and tested, as a paragraph for a paper's methods."""

from collections.abc import Iterator

from vpos.data.naming import counted, display_name, listed, plural, size_of
from vpos.evaluation.scoring import RANDOM_PANELS
from vpos.methods.table import METHODS
from vpos.panel.panel import Panel
from vpos.settings import TIME
from vpos.study.tasks import rescued_for
from vpos.text.findings import classifier_words
from vpos.text.nouns import unit_noun
from vpos.text.steps import methods_sentences

MOST_NAMED = 50
VPOS = "Variance-Preserving Orthogonal Selection (VPOS; Koseoglu and Yanikoglu)"


def methods_paragraph(panel: Panel) -> str:
    parts = (_preparation, _selection, _constraints, _testing)
    return " ".join(sentence for part in parts for sentence in part(panel))


def _preparation(panel: Panel) -> Iterator[str]:
    data, study, steps, noun = panel.data, panel.study, panel.study.steps, panel.data.noun
    held = f"The data held {size_of(data)}"
    if data.sampled_from:
        held += f", drawn at random from {data.sampled_from:,}"
    if data.reading.leave_out:
        held += f", after leaving out {listed(list(data.reading.leave_out), MOST_NAMED)}"
    yield f"{held}."
    if data.assay_limits is not None:
        yield "Values beyond the assay's range were set to its limit at that end."
    yield from filter(None, methods_sentences(steps, noun, study.missing))
    if dropped := panel.prepared.learnt.n_mostly_missing:
        samples = plural(data.sample_noun)
        yield f"Left out as missing in over half of the {samples}: {counted(dropped, noun)}."
    if steps.top and steps.top < study.n_features:
        named = ", with any that were asked for by name" if panel.settings.keep else ""
        yield f"The {counted(steps.top, noun)} of largest variance were kept{named}."
        if rescued := rescued_for(study.all, panel.settings):
            yield f"Kept besides, for marking a group far better: {counted(len(rescued), noun)}."
    yield f"Each {noun} was {'standardised' if steps.scale else 'centred'}."


def _selection(panel: Panel) -> Iterator[str]:
    data, settings, method = panel.data, panel.settings, METHODS[panel.settings.method]
    selected = f"A panel of {counted(len(panel.picks), data.noun)} was selected"
    if grouping := panel.targets:
        sizes = [f"{grouping.names[g]} (n = {grouping.sizes[g]:,})" for g in grouping.present]
        label = f" of “{data.reading.label}”" if data.reading.label else ""
        yield f"{selected} to tell apart {len(sizes):,} groups{label}: {listed(sizes, 15)}."
        if outside := len(grouping.design.groups) - int(grouping.sizes.sum()):
            yield f"That left {counted(outside, data.sample_noun)} in no group."
    else:
        yield f"{selected} without the use of labels."
    if settings.method == "markers":
        yield from _markers(panel)
    elif d := panel.selection.d or settings.d:
        title = VPOS if settings.method in ("vpos", "vpos_refined") else method.title
        tuned = ", a number chosen on validation data" if panel.tuned or not settings.d else ""
        yield f"The method was {title}, on {counted(d, 'principal component')}{tuned}."
    elif not settings.fixed:
        yield f"The method was {method.title}. It {method.about[0].lower()}{method.about[1:]}"
    if settings.method == "vpos_refined":
        yield (
            "The panel was then refined by single swaps, until none lowered the ridge-regularised "
            f"error of reconstructing all {plural(data.noun)}."
        )


def _markers(panel: Panel) -> Iterator[str]:
    noun, weight = panel.data.noun, panel.settings.structure
    yield (
        f"The method was Markers (VPOS Explorer), which adapts the loop of {VPOS} to labelled "
        f"data. Each step took the {noun} that most lowered the overlap of the groups: the sum "
        "over all pairs of groups of 1 / (1 + D / 2), where D is a pair's squared Mahalanobis "
        "distance on the panel under a ridge-regularised within-group covariance."
    )
    if weight:
        yield (
            f"That had a weight of {1 - weight:.3g}, and the share that the {noun} explained of "
            f"the remaining variance of up to 30 principal components had a weight of {weight:.3g}."
        )
    if (batches := panel.study.grouping(panel.settings).design.n_batches) > 1:
        yield (
            f"The effects of {batches:,} batches (“{panel.settings.batch}”) were fitted together "
            "with those of the groups by least squares, and removed from the group means but not "
            "from the spread within groups."
        )


def _constraints(panel: Panel) -> Iterator[str]:
    settings, noun = panel.settings, panel.data.noun
    if settings.base:
        yield f"The picks were added to a base panel of {counted(len(settings.base), noun)}."
    if pins := [display_name(panel.data, j) for j in settings.include]:
        yield f"Fixed in advance: {listed(pins, MOST_NAMED)}."
    if settings.exclude:
        yield f"{counted(len(settings.exclude), noun)} could not be selected."
    if settings.only:
        yield f"Candidates were limited to a list of {len(settings.only):,}."
    ends = {"below": settings.faint, "above": settings.bright}
    if beyond := " or ".join(f"{side} {end:g}" for side, end in ends.items() if end is not None):
        where = ", in its highest group," if panel.grouping else ""
        yield f"A {noun} was no candidate if its mean after preparation{where} was {beyond}."
    if settings.fixed:
        yield "The final panel was set by hand, by substitution or from a saved recipe."


def _testing(panel: Panel) -> Iterator[str]:
    if panel.obstacle():
        return
    data, hold_out, samples = panel.data, panel.settings.hold_out, plural(panel.data.sample_noun)
    again = "preparation, but not selection," if panel.is_a_list else "preparation and selection"
    yield (
        f"The panel was scored by {len(panel.study.folds(hold_out))}-fold cross-validation, with "
        f"{again} repeated on each fold's training {samples}, beside {RANDOM_PANELS} random panels "
        "of its size."
    )
    unit = data.sample_noun if hold_out is None else unit_noun(data, hold_out)
    if hold_out == TIME:
        yield "Each fold was an unbroken period of time."
    elif hold_out:
        yield f"All {samples} of one {unit} (“{hold_out}”) were in the same fold."
    if panel.settings.fixed and not panel.is_a_list:
        yield f"Each fold selected afresh around the {plural(data.noun)} fixed in advance."
    if not panel.why_no_accuracy:
        yield (
            f"Accuracy is the mean of the groups' recall, with each {data.sample_noun} named by "
            f"{classifier_words(panel)}. Its 95% interval is from a bootstrap of the held-out "
            f"{plural(unit)}, widened by √2 because the folds share training {samples}."
        )
    if not panel.targets:
        yield (
            "The variation predicted is the share of the held-out variance of all prepared "
            f"{plural(data.noun)} that a ridge regression on the panel explains."
        )
