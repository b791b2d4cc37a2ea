"""The evidence for a panel, question by question, as the panel page gives it."""

from collections.abc import Iterator
from dataclasses import dataclass

import plotly.graph_objects as go

from vpos.data.naming import counted, plural
from vpos.evaluation.protocol import pca_floor
from vpos.figures.panel.confusion import confusion_plot
from vpos.figures.panel.expression import expression_plot
from vpos.figures.panel.gene_map import gene_map
from vpos.figures.panel.sample_maps import map_by_group
from vpos.figures.panel.second import patterns_plot, scores_plot, second_confusion
from vpos.figures.panel.sizes import size_plot
from vpos.panel.expression import profile
from vpos.panel.feature_embedding import feature_embedding
from vpos.panel.panel import Panel
from vpos.panel.sample_embedding import panel_map, whole_map
from vpos.panel.second import SecondSet
from vpos.text import findings
from vpos.text import second as words
from vpos.text.nouns import unseen
from vpos.text.remarks import chance_note, maps_caveat


@dataclass(frozen=True, eq=False)
class Section:
    question: str
    answer: str
    figures: list[go.Figure]  # side by side
    caveat: str = ""


def sections(panel: Panel, largest: int | None) -> Iterator[Section]:
    """`largest` bounds the panel sizes that are tried."""
    if not panel.why_no_accuracy:
        plot = confusion_plot(panel, panel.accuracy)
        answer, caveat = findings.failure_sentences(panel)
        yield Section("Where does it fail?", answer, [plot], caveat)
    if panel.grouping:
        plot = expression_plot(panel.data, profile(panel.study, panel.grouping, panel.picks))
        yield Section(f"What do the {plural(panel.data.noun)} look like?", "", [plot])
    yield _maps(panel)
    if not panel.obstacle():
        yield _sizes(panel, largest)
        if panel.targets:
            yield Section(
                "Why not just take the top markers?", findings.against_rankings(panel), []
            )
    yield _coverage(panel)


def second_sections(second: SecondSet, steering: str) -> Iterator[Section]:
    question = "Does it work on a second data set?"
    if problem := words.mismatch(second):
        yield Section(question, problem, [])
        return
    said = [words.finding(second), steering, words.lacking(second), words.no_shared_group(second)]
    answer, caveat = " ".join(filter(None, said)), " ".join(words.caveats(second))
    yield Section(question, answer, [scores_plot(second)], caveat)
    if second.is_labelled:
        yield Section("Where does it fail in the second set?", "", [second_confusion(second)])
        if carried := words.carried_over(second):
            question = f"Which {plural(second.panel.data.noun)} carry over?"
            yield Section(question, carried, [patterns_plot(second)], words.AGREEMENT)


def _maps(panel: Panel) -> Section:
    data, whole = panel.data, whole_map(panel.data, panel.study)
    own = panel_map(panel.study, panel.picks, whole)
    return Section(
        f"Do the {plural(data.sample_noun)} keep their shape?",
        "",
        [
            map_by_group(data, whole, panel.grouping, f"From all {plural(data.noun)}"),
            map_by_group(data, own, panel.grouping, "From the panel"),
        ],
        maps_caveat(panel, whole),
    )


def _sizes(panel: Panel, largest: int | None) -> Section:
    score = panel.size_curve(largest)
    return Section(
        f"How many {plural(panel.data.noun)} does it take?",
        findings.enough_sentence(panel.data, score),
        [size_plot(panel, score)],
        findings.curve_caveat(panel),
    )


def _coverage(panel: Panel) -> Section:
    data, study, k, sentences = panel.data, panel.study, len(panel.picks), []
    if not panel.targets:
        sentences = [
            f"In the {plural(data.sample_noun)} that it was chosen from, the panel covers "
            f"{panel.variance_covered:.1%} of the variance of "
            f"{counted(len(panel.prepared.kept), data.noun)}.",
            chance_note(study.n_samples, k, data.noun),
        ]
        if not panel.obstacle():
            hold_out, errors = panel.settings.hold_out, panel.errors
            floor = pca_floor(study, len(panel.settings.base) + k, hold_out)[:, -1].mean()
            sentences.append(
                f"In {unseen(data, hold_out)}, the error of plain least squares (NRE) is "
                f"{errors.mean():.4f} ± {errors.std(ddof=1):.4f}, against {floor:.4f} for as many "
                "principal components."
            )
    return Section(
        f"What of the other {plural(data.noun)}?",
        "",
        [gene_map(panel, feature_embedding(study, panel.prepared)).figure],
        " ".join(filter(None, sentences)),
    )
