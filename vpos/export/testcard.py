"""A panel's scores on a second data set: as the key `test` of `vpos evaluate`, and as text."""

from dataclasses import dataclass
from typing import Any

from vpos.export.scorecard import by_group, groups_table, table, wrapped
from vpos.panel.second import SecondSet
from vpos.text import second as words
from vpos.text.nouns import percent


@dataclass(frozen=True)
class Testcard:
    second: SecondSet
    notes: list[str]

    def as_json(self) -> dict[str, Any]:
        second, names = self.second, self.second.panel.data.feature_names
        result: dict[str, Any] = {
            "missing": [names[j] for j in second.missing],
            "predicted": second.predicted.value,
        }
        if second.is_labelled and (calls := second.accuracy.calls):
            result |= {
                "accuracy": second.accuracy.value,
                "accuracy_aligned": second.aligned_accuracy,
                "accuracy_random": second.accuracy.floor,
                **by_group(second.grouping, calls),
            }
        return result

    def as_text(self) -> list[str]:
        second, scores = self.second, words.scores(self.second)
        rows = [
            [title, *(percent(own[title]) if title in own else "" for own in scores.values())]
            for title in next(iter(scores.values()))
        ]
        lines = [wrapped(words.finding(second)), "", *table(["", *scores], rows)]
        if second.is_labelled and (calls := second.accuracy.calls):
            lines += ["", *groups_table(second.panel, second.grouping, calls)]
            lines += map(wrapped, filter(None, [words.carried_over(second)]))
        return lines
