"""What a second data set shows, in words; and why it may show nothing."""

import re

import numpy as np

from vpos.data.dataset import Dataset
from vpos.data.naming import counted, display_name, listed, plural
from vpos.panel.naming import FAR, NEARLY_ALL
from vpos.panel.second import SecondSet
from vpos.reading.tables.labels import FROM_NAMES
from vpos.text.nouns import label_noun, percent
from vpos.text.steps import describe

STEERED = (
    "This set has steered the panel, so it is no longer a test, and its score flatters. "
    "Confirm the panel on a third set."
)
CHANGED = "The panel has changed since this score was first seen. If that guided you, it flatters."
AGREEMENT = "Agreement is 1 for the same pattern across the groups, and 0 for no trace of it."
WEAK = 0.5  # agreement
_SPECIES = {"": "human", "MUS": "mouse", "RNO": "rat", "DAR": "zebrafish"}


def mismatch(second: SecondSet) -> str | None:
    """Why the panel cannot be used on it at all."""
    first, data, noun = second.panel.data, second.data, second.panel.data.noun
    if second.present:
        if first.X.shape[1] == data.X.shape[1] or not all(map(_is_nameless, (first, data))):
            return None
        return (
            f"Neither table names its {plural(noun)}, and one has {first.X.shape[1]:,} where the "
            f"other has {data.X.shape[1]:,}, so they cannot be matched. Give both a header."
        )
    if second.shared:
        return f"{data.name} has no {noun} of this panel, but {len(second.shared):,} of the others."
    ours, theirs = _species(first), _species(data)
    if ours and theirs and ours != theirs:
        return (
            f"{data.name} has {theirs} Ensembl ids, and the first set has {ours} ones. Rename its "
            f"genes as their {ours} orthologues, or give both sets gene symbols."
        )
    advice = "Check that it is the right file, and name them alike."
    if bool(ours) != bool(theirs):
        advice = "Only one has Ensembl ids: add their symbols, in a column or with a gene sheet."
    return (
        f"{data.name} shares no {noun} with the first set: it has {listed(data.feature_names, 3)}, "
        f"and the first has {listed(first.feature_names, 3)}. {advice}"
    )


def no_shared_group(second: SecondSet) -> str | None:
    is_guess = second.data.reading.label == FROM_NAMES
    if not second.panel.grouping or second.is_labelled or not second.pairs or is_guess:
        return None
    return (
        f"No group in “{second.data.reading.label or 'label'}” has a name from the first set: it "
        f"has {listed(list(second.pairs), 4)}, and the first has "
        f"{listed([second.grouping.names[g] for g in second.grouping.present], 4)}."
    )


def lacking(second: SecondSet) -> str | None:
    data = second.panel.data
    if not (names := [display_name(data, j) for j in second.missing]):
        return None
    return (
        f"{second.data.name} lacks {len(names):,} of the panel's "
        f"{counted(len(second.wanted), data.noun)}, so the rest must do without: "
        f"{listed(names, 20)}."
    )


def preparation(second: SecondSet) -> str:
    noun = second.panel.data.noun
    cut = f"Both sets were cut to the {counted(len(second.shared), noun)} that they share"
    if second.own_steps is None:
        return f"{cut}, and prepared alike."
    steps = ", ".join(describe(second.own_steps, noun)[:-1])
    own = f"has its own preparation: {steps}" if steps else "is taken as it is"
    return f"{cut}. The second holds another kind of values, and {own}."


def assumption(data: Dataset) -> str:
    return (
        f"Aligning assumes a similar mix of {plural(label_noun(data))} in both sets, and can be "
        "badly wrong without one."
    )


def finding(second: SecondSet) -> str:
    """The score of the panel's goal, beside the first set's."""
    data, name = second.panel.data, second.data.name
    if second.is_labelled and second.panel.targets and (calls := second.accuracy.calls):
        first, noun = second.first_accuracy, label_noun(data)
        text = (
            f"In {name} the panel recognises a {noun} {percent(second.accuracy.value)} of the time "
            f"as measured, and {percent(second.aligned_accuracy)} once aligned, on average over "
            f"{counted(len(calls.tested), noun)}."
        )
    else:
        first = second.first_predicted
        text = (
            f"In {name} the panel predicts {percent(second.predicted.value)} of the variation in "
            f"the {counted(len(second.shared), data.noun)} that both sets have."
        )
    if first is None:
        return text
    same = f"the same {counted(len(second.present), data.noun)}" if second.missing else "it"
    verb = "score" if second.missing and len(second.present) > 1 else "scores"
    return f"{text} In the first set {same} {verb} {percent(first)}."


def scores(second: SecondSet) -> dict[str, dict[str, float]]:
    """By measure, and then by what is measured."""
    random = f"Second set, random {plural(second.panel.data.noun)}"
    found: dict[str, dict[str, float | None]] = {}
    if second.is_labelled:
        found["Accuracy"] = {
            "First set": second.first_accuracy,
            "Second set, as measured": second.accuracy.value,
            "Second set, aligned": second.aligned_accuracy,
            random: second.accuracy.floor if second.has_others else None,
        }
    found["Variation predicted"] = {
        "First set": second.first_predicted,
        "Second set, as measured": second.predicted.value,
        random: second.predicted.floor if second.has_others else None,
    }
    return {
        measure: {title: value for title, value in own.items() if value is not None}
        for measure, own in found.items()
    }


def caveats(second: SecondSet) -> list[str]:
    """All that changes the meaning of its scores, besides `lacking`."""
    data, notes = second.panel.data, [preparation(second)]
    samples = plural(data.sample_noun)
    notes.append(
        "The first set's score here can differ from its headline: it is cross-validated after "
        "that cut, over the groups that both sets have. It flatters a list that was chosen there."
    )
    if not second.has_others:
        notes.append(
            f"They share the panel's {plural(data.noun)} alone, so there are no others to predict "
            "or to draw at random."
        )
    if len(second.scored) < (n := second.data.X.shape[0]):
        notes.append(f"The scores are of a seeded {len(second.scored):,} of its {n:,} {samples}.")
    if second.is_labelled:
        if left := int((second.truth < 0).sum()):
            unpaired = [name for name, own in second.pairs.items() if own is None]
            notes.append(
                f"Not scored: {counted(left, data.sample_noun)} with no label of the first set"
                + (f" ({listed(unpaired, 20)})." if unpaired else ".")
            )
        notes.append(assumption(data))
    return notes


def carried_over(second: SecondSet) -> str | None:
    """None with a single group, which makes no pattern."""
    found, data = second.patterns, second.panel.data
    if len(found.groups) < 2:
        return None
    weak = [display_name(data, j) for j in found.columns[found.agreement < WEAK]]
    if not weak:
        return f"Each {data.noun} keeps its pattern, with an agreement of {WEAK} or more."
    return f"These did not carry over, with an agreement below {WEAK}: {listed(weak, 10)}."


def naming_warnings(second: SecondSet, align: bool, how: str) -> list[str]:
    """`how` tells the user how to ask for aligning."""
    data, found = second.panel.data, second.naming(align)
    if align:
        return [assumption(data)]
    if found.remoteness <= FAR or not second.can_align:
        return []
    return [
        f"The new {plural(data.sample_noun)} lie far from every {label_noun(data)}: "
        f"{found.remoteness:,.1f} times as far as the first set's own, in squared distance. If "
        f"they come from another platform, {how}. {assumption(data)}"
    ]


def naming_summary(second: SecondSet, align: bool) -> str:
    data, found = second.panel.data, second.naming(align)
    text = (
        f"Named {counted(len(found.group), data.sample_noun)}, "
        f"{'after aligning' if align else 'as measured'}. Unlike any {label_noun(data)} (further "
        f"out than {percent(NEARLY_ALL)} of the first set): {np.count_nonzero(found.unlike):,}."
    )
    if second.n_blank:
        text += f" With nothing but zeros, and so only guessed at: {second.n_blank:,}."
    return text


def _is_nameless(data: Dataset) -> bool:
    return data.feature_names[0] == "feature 1"


def _species(data: Dataset) -> str | None:
    """By its Ensembl ids, if it has them."""
    names = " ".join([*data.feature_names[:50], *(data.ids or ())[:50]])
    found = re.search(r"\bENS([A-Z]*)G\d{6}", names)
    return _SPECIES.get(found[1], f"ENS{found[1]}G") if found else None
