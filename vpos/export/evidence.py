"""The evidence for a panel, question by question, as the panel page gives it."""

from collections.abc import Iterator
from dataclasses import dataclass

import plotly.graph_objects as go

from vpos.data.dataset import Dataset
from vpos.data.naming import counted, plural
from vpos.evaluation import findings
from vpos.evaluation.coverage import chance_note
from vpos.evaluation.protocol import held_out_errors, pca_floor
from vpos.evaluation.scores import accuracy
from vpos.figures.panel.confusion import confusion_plot
from vpos.figures.panel.expression import expression_plot
from vpos.figures.panel.gene_map import gene_map
from vpos.figures.panel.sample_maps import map_by_group
from vpos.figures.panel.sizes import size_plot
from vpos.panel.expression import profile
from vpos.panel.feature_embedding import feature_embedding
from vpos.panel.judging import against_rankings, judge, obstacle, size_curve
from vpos.panel.panel import Panel
from vpos.panel.remarks import remarks
from vpos.panel.sample_embedding import caveat, panel_map, whole_map
from vpos.study.study import Study


@dataclass(frozen=True)
class Outcome:
    finding: str
    bounds: str
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class Section:
    question: str
    answer: str
    figures: list[go.Figure]  # side by side
    caveat: str = ""


def outcome(data: Dataset, study: Study, panel: Panel) -> Outcome:
    notes = remarks(data, study, panel)
    if reason := obstacle(study, panel):
        untested = f"This panel is untested on unseen {plural(data.sample_noun)}."
        return Outcome(untested, reason, notes)
    found = judge(data, study, panel)
    return Outcome(found.finding, found.bounds, found.warnings + notes)


def sections(data: Dataset, study: Study, panel: Panel, largest: int) -> Iterator[Section]:
    """`largest` bounds the panel sizes that are tried."""
    grouping, features = panel.settings.grouping, plural(data.noun)
    can_be_tested = not obstacle(study, panel)
    if grouping and can_be_tested:
        yield _failures(data, study, panel)
    if grouping:
        plot = expression_plot(data, profile(study, grouping, panel.picks))
        yield Section(f"What do the {features} look like?", "", [plot])
    yield _maps(data, study, panel)
    if can_be_tested:
        yield _sizes(data, study, panel, largest)
    if can_be_tested and panel.for_groups:
        yield Section(
            "Why not just take the top markers?", against_rankings(data, study, panel), []
        )
    yield _coverage(data, study, panel)


def _failures(data: Dataset, study: Study, panel: Panel) -> Section:
    grouping, score = panel.settings.grouping, accuracy(study, panel.scored_as)
    assert grouping
    assert score.confusion is not None
    said = () if panel.for_groups else findings.accuracy_sentences(data, len(panel.picks), score)
    return Section(
        "Where does it fail?",
        " ".join([*said, findings.worst_pair_sentence(data, grouping, score.confusion)]),
        [confusion_plot(data, grouping, score.confusion)],
        " ".join(findings.accuracy_caveats(data, study, grouping)),
    )


def _maps(data: Dataset, study: Study, panel: Panel) -> Section:
    whole, grouping = whole_map(data, study), panel.settings.grouping
    return Section(
        f"Do the {plural(data.sample_noun)} keep their shape?",
        "",
        [
            map_by_group(data, whole, grouping, f"From all {plural(data.noun)}"),
            map_by_group(data, panel_map(study, panel.picks, whole), grouping, "From the panel"),
        ],
        caveat(data, study),
    )


def _sizes(data: Dataset, study: Study, panel: Panel, largest: int) -> Section:
    score = size_curve(study, panel, largest)
    return Section(
        f"How many {plural(data.noun)} does it take?",
        findings.enough_sentence(data, score),
        [size_plot(data, score, panel.settings.method, len(panel.picks))],
        "The curve has scatter of its own, so its best point flatters a little."
        + " It is of panels picked afresh around the pins, not of this very list." * panel.held,
    )


def _coverage(data: Dataset, study: Study, panel: Panel) -> Section:
    k, samples, sentences = len(panel.picks), plural(data.sample_noun), []
    if not panel.for_groups:
        sentences = [
            f"In the {samples} that it was chosen from, the panel covers "
            f"{panel.variance_covered:.1%} of the variance of "
            f"{counted(len(panel.prepared.kept), data.noun)}.",
            chance_note(study.n_samples, k, data.noun),
        ]
    if not panel.for_groups and not obstacle(study, panel):
        errors = held_out_errors(study, panel.scored_as)
        sentences.append(
            f"On unseen {samples}, the error of plain least squares (NRE) is {errors.mean():.4f} "
            f"± {errors.std(ddof=1):.4f}, against {pca_floor(study, k)[:, -1].mean():.4f} for as "
            "many principal components."
        )
    return Section(
        f"What of the other {plural(data.noun)}?",
        "",
        [gene_map(data, panel, feature_embedding(study, panel.prepared)).figure],
        " ".join(filter(None, sentences)),
    )
