"""The words of each goal."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from vpos.data.naming import counted, listed, plural, symbol_of
from vpos.evaluation.score import Score
from vpos.panel.expression import profile
from vpos.panel.goals import GROUPS, VARIATION
from vpos.panel.panel import Panel
from vpos.text import findings
from vpos.text.remarks import marks


class Wording(ABC):
    title: str  # on the switch between goals
    measure: str  # the score's name
    price: str  # what a substitute's price is a change in
    price_is: str
    loss: str  # the title of a column of `Prices.losses`
    gain: str  # what `Prices.gains` are
    lacking: str  # what `Prices.lacking` is
    most_lacking: str  # completes "orange ones …"
    role: str  # completes "what each feature …"
    unlike_explore: str  # why its picks are not plain VPOS's

    @abstractmethod
    def sentences(self, panel: Panel, score: Score) -> tuple[str, str]:
        """The finding, and the figures that it stands between."""

    @abstractmethod
    def roles(self, panel: Panel) -> list[str]:
        """A few words on each pick."""

    @abstractmethod
    def without(self, panel: Panel, place: int) -> str:
        """What is lost without one member."""

    @abstractmethod
    def method(self, panel: Panel) -> str:
        """How the panel is picked, and what its headline is."""

    def caveats(self, panel: Panel) -> list[str]:
        return []


class _Groups(Wording):
    title, measure, role = "Tell the groups apart", "Accuracy", "marks"
    price, loss = "Overlap of groups", "Overlap of groups added without it"
    price_is = "Overlap adds up, over all pairs of groups, how close the two still are."
    gain = "overlap of groups that it would remove"
    lacking, most_lacking = "Overlap of groups that it would remove", "would add most"
    unlike_explore = "it uses the labels to tell the groups apart"

    def sentences(self, panel: Panel, score: Score) -> tuple[str, str]:
        return findings.accuracy_sentences(panel, score)

    def roles(self, panel: Panel) -> list[str]:
        return marks(profile(panel.study, panel.study.grouping(panel.settings), panel.picks))

    def without(self, panel: Panel, place: int) -> str:
        loss, grouping = panel.separation.loss(place), panel.study.grouping(panel.settings)
        pair = " and ".join(grouping.names[group] for group in loss.pair)
        if len(grouping.present) > 2:
            pair += " lose most: they"
        return (
            f"Without it, the groups overlap {loss.share:.1%} more. {pair} are then "
            f"{loss.without:.2f} standard deviations apart, not {loss.with_it:.2f}."
        )

    def method(self, panel: Panel) -> str:
        return (
            "Picked by Markers, which uses the labels and has no d. Explore shows plain VPOS, "
            "which ignores them, so its picks differ. The headline is the mean of the groups' "
            f"recall (balanced accuracy), with each {panel.data.sample_noun} named by "
            f"{findings.classifier_words(panel)}."
        )

    def caveats(self, panel: Panel) -> list[str]:
        return findings.hold_out_caveats(panel)


class _Variation(Wording):
    title, measure, role = "Keep the overall variation", "Variation predicted", "stands for"
    price, loss = "Variance missed", "Variance lost without it"
    price_is = "The change is a share of all variance."
    gain = "variance that it would cover"
    lacking, most_lacking = "Its variance that the panel misses", "are least covered"
    unlike_explore = "it swaps picks for as long as that lowers the error"

    def sentences(self, panel: Panel, score: Score) -> tuple[str, str]:
        return findings.predicted_sentences(panel, score)

    def roles(self, panel: Panel) -> list[str]:
        return [
            listed([symbol_of(panel.data, j) for j in found.columns[:2]], 2, len(found.columns))
            or "Itself alone"
            for found in panel.followers
        ]

    def without(self, panel: Panel, place: int) -> str:
        return f"Without it, the panel loses {panel.prices.losses[place]:.2%} of all variance."

    def method(self, panel: Panel) -> str:
        how = "Picked by VPOS."
        if panel.settings.method == "vpos_refined":
            how = "Picked by VPOS and refined by swaps, so the picks can differ from Explore's."
        return (
            f"{how} The headline is the share of all variance that the panel predicts. Principal "
            f"components are the ceiling, and need every {panel.data.noun} measured."
        )


WORDINGS = {GROUPS.name: _Groups(), VARIATION.name: _Variation()}


def wording(panel: Panel) -> Wording:
    return WORDINGS[panel.goal.name]


@dataclass(frozen=True)
class Headline:
    finding: str
    bounds: str
    warnings: list[str]  # what changes the meaning of the figure


def headline(panel: Panel) -> Headline:
    """Does the panel work? By the score of its goal."""
    data, words = panel.data, wording(panel)
    if reason := panel.obstacle():
        size = f"{len(panel.picks):,} of {counted(len(panel.prepared.kept), data.noun)}"
        return Headline(f"{size}, untested on unseen {plural(data.sample_noun)}.", reason, [])
    bias = findings.fixed_caveat(panel) or findings.bias_caveat(panel)
    luck = findings.against_random(data, panel.score, bool(panel.settings.base))
    warnings = [*words.caveats(panel), luck, bias]
    return Headline(*words.sentences(panel, panel.score), [text for text in warnings if text])
