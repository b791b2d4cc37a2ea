"""A panel's scores on unseen samples: as the keys of `vpos evaluate`, and as plain text."""

from textwrap import fill
from typing import Any

from vpos.data.naming import counted, display_name, plural
from vpos.evaluation.protocol import folds_for
from vpos.evaluation.score import Calls, Score
from vpos.evaluation.scoring import LADDER, accuracy, of_base, predicted, size_curve
from vpos.panel.panel import Panel
from vpos.study.grouping import Grouping
from vpos.text import findings
from vpos.text.goals import wording
from vpos.text.nouns import label_noun, percent, unseen


class Scorecard:
    """Both scores at every size. Raises a DataError where the panel's own goal has none."""

    def __init__(self, panel: Panel) -> None:
        self.panel, study, settings = panel, panel.study, panel.scored_as
        folds_for(study, settings)
        panel.goal.folds(study, settings)
        sizes = range(1, len(panel.picks) + 1)
        self.share = size_curve(predicted, study, settings, sizes)
        self.named = None if panel.why_no_accuracy else size_curve(accuracy, study, settings, sizes)

    @property
    def _share_of_base(self) -> Score | None:
        return of_base(predicted, self.panel.study, self.panel.as_list)

    @property
    def caveats(self) -> list[str]:
        panel, data = self.panel, self.panel.data
        scores, on_base = filter(None, (self.named, self.share)), bool(panel.settings.base)
        notes = [findings.against_random(data, own, on_base) for own in scores]
        among_some = panel.settings.only is not None and findings.fixed_caveat(panel)
        notes.append(among_some or findings.bias_caveat(panel))
        if self.named:
            notes += findings.hold_out_caveats(panel) + findings.classifier_caveats(panel)
        elif data.labels is not None:
            notes.append(f"There is no accuracy to give. {panel.why_no_accuracy}")
        return [note for note in notes if note]

    def as_json(self) -> dict[str, Any]:
        panel, share, named = self.panel, self.share, self.named
        by_size = {
            "k": list(share.sizes),
            "predicted": share.curve.tolist(),
            "predicted_random": share.random_curves.mean(axis=0).tolist(),
            "predicted_ceiling": share.ceiling_curve.tolist(),
        }
        result: dict[str, Any] = {
            "features": panel.features,
            **base_keys(panel),
            "held_out": panel.settings.hold_out,
            "classifier": panel.settings.classifier,
            "predicted": share.value,
            "predicted_random": share.floor,
            "predicted_ceiling": share.ceiling,
            "nre": float(panel.errors.mean()),
        }
        if named and named.calls:
            by_size["accuracy"] = named.curve.tolist()
            by_size["accuracy_random"] = named.random_curves.mean(axis=0).tolist()
            result |= {
                "accuracy": named.value,
                "accuracy_interval": list(named.calls.interval),
                "accuracy_random": named.floor,
                "accuracy_all": named.ceiling,
                "share_correct": named.calls.share_correct,
                **by_group(panel.study.grouping(panel.settings), named.calls),
            }
        if alone := self._share_of_base:
            result["predicted_base"] = alone.value
        if named and (alone := panel.base_accuracy):
            result["accuracy_base"] = alone.value
        return result | {"by_size": by_size}

    def as_text(self) -> list[str]:
        panel, data, share, named = self.panel, self.panel.data, self.share, self.named
        features, k = plural(data.noun), len(panel.picks)
        scores = {"Accuracy": _from(panel.base_accuracy, named)} if named else {}
        scores["Variation predicted"] = _from(self._share_of_base, share)
        own = scores[wording(panel).measure]
        lines = [wrapped(", ".join(display_name(data, j) for j in panel.picks)), ""]
        lines += [wrapped(wording(panel).sentences(panel, own)[0]), ""]
        titles = [f"random {features}", "this panel", f"all {features}"]
        if panel.settings.base:
            titles[:2] = "base alone", f"with random {features}", "with these"
        rows = [
            [title, *map(percent, (s.curve[0], s.floor, s.value, s.ceiling)[-len(titles) :])]
            for title, s in scores.items()
        ]
        lines += table([f"In {unseen(data, panel.settings.hold_out)}", *titles], rows)
        components = counted(len(panel.settings.base) + k, "principal component")
        lines.append(wrapped(f"{self._accuracy_is()}All {features} predict through {components}."))
        if named and named.calls:
            grouping = panel.study.grouping(panel.settings)
            lines += ["", *groups_table(panel, grouping, named.calls)]
            lines.append(wrapped(findings.worst_pair_sentence(data, grouping, named.calls)))
        if gains := findings.gain_sentence(panel):
            lines.append(wrapped(gains))
        if len(own.sizes) > 1:
            lines += ["", *_sizes_table(features, scores, own)]
            lines.append(wrapped(findings.enough_sentence(data, own)))
        return lines

    def _accuracy_is(self) -> str:
        if not (self.named and (calls := self.named.calls)):
            return ""
        low, high = map(percent, calls.interval)
        return (
            f"Accuracy is the mean of the groups' recall, with a 95% interval of {low} to {high}; "
            f"{percent(calls.share_correct)} of the {plural(self.panel.data.sample_noun)} "
            f"are named correctly, by {findings.classifier_words(self.panel)}. "
        )


def base_keys(panel: Panel) -> dict[str, list[str]]:
    if not (base := panel.settings.base):
        return {}
    names = panel.data.feature_names
    return {"base": [names[j] for j in base], "base_missing": list(panel.settings.base_missing)}


def _from(base: Score | None, score: Score) -> Score:
    return Score.joined([base, score]) if base else score


def by_group(grouping: Grouping, calls: Calls) -> dict[str, Any]:
    """The keys `recall` and `confusion`, by the groups' names."""
    names, answers = grouping.names, grouping.present
    return {
        "recall": {names[group]: float(calls.recall[group]) for group in calls.tested},
        "confusion": {
            names[group]: {names[other]: int(calls.confusion[group, other]) for other in answers}
            for group in calls.tested
        },
    }


def groups_table(panel: Panel, grouping: Grouping, calls: Calls) -> list[str]:
    rows = []
    for group in sorted(calls.tested, key=lambda group: calls.recall[group]):
        wrong, size = calls.confusion[group].copy(), calls.confusion[group].sum()
        wrong[group], other = 0, ""
        if wrong.any():
            other = f"{grouping.names[wrong.argmax()]} ({percent(wrong.max() / size)})"
        rows.append([grouping.names[group], f"{size:,}", percent(calls.recall[group]), other])
    title, samples = label_noun(panel.data).capitalize(), plural(panel.data.sample_noun)
    return table([title, samples, "recall", "most often taken for"], rows, 3)


def _sizes_table(features: str, scores: dict[str, Score], own: Score) -> list[str]:
    first, k = own.sizes[0], own.sizes[-1]
    shown = sorted({first, *(m for m in LADDER[1::2] if m < k), own.enough, k})
    rows = [[title, *(percent(s.curve[m - first]) for m in shown)] for title, s in scores.items()]
    return table([features.capitalize(), *map(str, shown)], rows)


def table(header: list[str], rows: list[list[str]], text_from: int = 99) -> list[str]:
    """The first column is text, as are those from `text_from` on. The rest are numbers."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    return [
        "  ".join(
            cell.rjust(width) if 0 < i < text_from else cell.ljust(width)
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in (header, *rows)
    ]


def wrapped(text: str) -> str:
    return fill(text, 100, break_on_hyphens=False, break_long_words=False)
