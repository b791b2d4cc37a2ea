"""A panel on a second data set: its scores there, and a group for each of the new samples."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from vpos.core.arrays import Floats, Indices
from vpos.core.discriminant import Discriminant
from vpos.core.group_sums import UNLABELLED, Design
from vpos.data.dataset import Dataset
from vpos.data.preparation import Steps
from vpos.errors import DataError
from vpos.evaluation.classifiers import Neighbours
from vpos.evaluation.protocol import obstacle
from vpos.evaluation.score import Calls, Score
from vpos.evaluation.scoring import accuracy, accuracy_on, fair_folds, predicted, predicted_on
from vpos.evaluation.selection import select
from vpos.panel.matching import namesake
from vpos.panel.naming import Naming, aligned, as_measured
from vpos.panel.patterns import Patterns
from vpos.panel.sample_embedding import MOST_POINTS, SampleMap, whole_map
from vpos.panel.samples import some_rows
from vpos.panel.shared_tables import SharedTables
from vpos.settings import Settings
from vpos.study.grouping import Grouping, numbered, thinned
from vpos.study.study import Samples, Split, Study
from vpos.study.tasks import candidates

MOST_SCORED = 50_000  # of the second set's rows


@dataclass(frozen=True, eq=False)
class SecondSet(SharedTables):
    """All that is learnt comes from the first set. The second's labels reach only `truth`."""

    paired: Mapping[str, str | None] = field(default_factory=dict)  # by hand, as in `pairs`

    @cached_property
    def grouping(self) -> Grouping:
        """Of the first set. Raises a DataError where it has no groups."""
        return Study.of(self.panel.data, Steps()).grouping(self.panel.settings)

    @cached_property
    def pairs(self) -> dict[str, str | None]:
        """Each of the second set's groups, with the one in the first that it is."""
        known = [self.grouping.names[g] for g in self.grouping.present]
        by_hand = {name: own for name, own in self.paired.items() if own in (None, *known)}
        return {name: by_hand.get(name, namesake(name, known)) for name in self._labels[1]}

    @cached_property
    def truth(self) -> Indices:
        """Each new sample's group, numbered as in the first set."""
        if not self.panel.grouping:
            return np.full(self.data.X.shape[0], UNLABELLED)
        number = {name: g for g, name in enumerate(self.grouping.names)}
        numbers = [number.get(own or "", UNLABELLED) for own in self.pairs.values()]
        return np.array([*numbers, UNLABELLED])[self._labels[0]]

    @property
    def is_labelled(self) -> bool:
        return bool((self.truth != UNLABELLED).any())

    @cached_property
    def _labels(self) -> tuple[Indices, list[str]]:
        if self.data.labels is None:
            return np.full(self.data.X.shape[0], UNLABELLED), []
        return numbered(self.data.labels)

    @cached_property
    def _known(self) -> tuple[Floats, Indices]:
        """The first set's labelled samples, and their groups."""
        rows = np.flatnonzero((groups := self.grouping.design.groups) != UNLABELLED)
        return self._values(self._first.X, self._prepared.learnt, rows), groups[rows]

    @property
    def can_pick_again(self) -> bool:
        """Whether `among_shared` would mend the panel. A base stays as it is."""
        return self.has_others and any(j not in self.shared for j in self.panel.picks.tolist())

    def among_shared(self) -> Settings:
        """The panel picked again in the cut table, as an assay of those features would see it."""
        columns, own = np.array(list(self.shared)), self.panel.afresh(len(self.panel.picks))
        own = own.changed(include=tuple(j for j in own.include if j in self.shared))
        only, own = own.only, own.restrict(set(self.shared).intersection(own.only or self.shared))
        if own.has_limits:  # which are on the scale of the whole table
            rows = self.panel.study.all
            only = tuple(rows.prepared(own.keep).kept[candidates(rows, own)].tolist())
        pins, bans, base = map(self._in_cut, (own.include, own.exclude, own.base))
        cut = replace(own, include=pins, exclude=bans, base=base, faint=None, bright=None)
        cut = replace(cut, only=only and self._in_cut(only))
        return own.fix(columns[select(self._first, cut).picks])

    def substitute(self, column: int) -> int | None:
        """The best to take a pick's place, by the first set, of those that both have."""
        place = self.panel.picks.tolist().index(column)
        found = self.panel.prices.substitutes(place, len(self.panel.prepared.kept))
        return next((each.column for each in found if each.column in self.shared), None)

    # Scores.

    @cached_property
    def _as_list(self) -> Settings:
        """In the cut tables. Where only the base is left, its last feature stands for the picks."""
        own, columns = self.panel.settings, self._columns.tolist()
        in_base = min(len(self._in_cut(set(own.base))), len(columns) - 1)
        settings = Settings(base=tuple(columns[:in_base]), batch=own.batch, groups=own.groups)
        settings = replace(settings, hold_out=own.hold_out, classifier=own.classifier)
        return settings.fix(columns[in_base:])

    @property
    def first_predicted(self) -> float | None:
        """Of the same list, in folds of the first set as it was cut."""
        known = self._first, self._as_list
        return None if obstacle(*known) else predicted(*known).value

    @property
    def first_accuracy(self) -> float | None:
        """Likewise, and over the groups that the second set has."""
        known = self._first, self._as_list
        if obstacle(*known, fair_folds) or not (calls := accuracy(*known).calls):
            return None
        return float(calls.recall[np.setdiff1d(self.truth, UNLABELLED)].mean())

    @cached_property
    def scored(self) -> Indices:
        return thinned(self.truth, MOST_SCORED)

    @cached_property
    def _split(self) -> tuple[list[Split], Settings, tuple[int]]:
        """As the scorers take it: the two prepared tables as one, and the panel as a list."""
        (X, learnt), n = self._second, self._first.n_samples
        parts = [self._prepared.learnt.transform(self._first.X), learnt.transform(X, self.scored)]
        if any(map(sparse.issparse, parts)):
            stacked = sparse.vstack([sparse.csr_array(part) for part in parts], "csr")
        else:
            stacked = np.vstack(parts)
        study = _Stacked(stacked, Steps(scale=self._first.steps.scale))
        if self.is_labelled:
            study.label(self.grouping, self.truth[self.scored])
        rows, own = np.arange(study.n_samples), self._as_list
        base, picks = (self._prepared.positions(each or ()) for each in (own.base, own.fixed))
        split = Split(Samples(study, rows[:n]), Samples(study, rows[n:]))
        return [split], replace(own, base=tuple(base.tolist())).fix(picks), (own.k,)

    @cached_property
    def predicted(self) -> Score:
        return predicted_on(*self._split)

    @cached_property
    def accuracy(self) -> Score:
        """As measured."""
        return accuracy_on(*self._split)

    @cached_property
    def aligned_accuracy(self) -> float:
        rows = self.scored[self.truth[self.scored] != UNLABELLED]
        calls = Calls(self.truth[rows], self._aligned.group[rows], len(self.grouping.names))
        return float(np.nanmean(calls.recall))

    @cached_property
    def patterns(self) -> Patterns:
        values, truth = self._values(*self._second, self.scored), self.truth[self.scored]
        return Patterns.of(np.array(self.present), *self._known, values, truth)

    # Calls.

    @property
    def can_align(self) -> bool:
        """With fewer samples than groups, the two sets cannot have a similar mix."""
        return self.data.X.shape[0] >= len(self.grouping.present)

    def naming(self, align: bool = False) -> Naming:
        if align and not self.can_align:
            raise DataError(
                "Aligning needs a similar mix of groups in both sets, and there are fewer new "
                "samples than groups. Name them as measured."
            )
        return self._aligned if align else self._as_measured

    def calls(self, align: bool = False) -> pd.DataFrame:
        found, names = self.naming(align), np.array(self.grouping.names, object)
        columns = {"group": names[found.group], "runner_up": names[found.runner_up]}
        columns |= {"margin": found.margin, "unlike_any": found.unlike}
        return pd.DataFrame(columns, pd.Index(self.data.sample_names, name="sample"))

    @cached_property
    def sample_map(self) -> SampleMap | None:
        """Of some of the new samples; None where they are all alike."""
        own, rows = self.data.embedding, some_rows(self.data.X.shape[0], MOST_POINTS)
        if not np.ptp(values := self._values(*self._second, rows), axis=0).any():
            return None
        shown = Dataset(values, [], [], embedding=own and replace(own, points=own.points[rows]))
        return replace(whole_map(shown, Study.of(shown, Steps(scale=False))), rows=rows)

    @cached_property
    def _as_measured(self) -> Naming:
        (X, learnt), (known, groups) = self._second, self._known
        contrast = self._prepared.contrast(self.grouping)
        linear = Discriminant.of(contrast, self._prepared.positions(self._columns))
        vote = None
        if self.panel.settings.classifier == "neighbours":
            from vpos.core.scikit import KNeighborsClassifier

            voters = Neighbours(Split(self._first.all, self._first.all), self.grouping)
            rows = np.isin(np.flatnonzero(self.grouping.design.groups >= 0), voters.known.indices)
            vote = KNeighborsClassifier(voters.count, algorithm="brute").fit(
                known[rows], groups[rows]
            )
        return as_measured(X, lambda block: self._values(block, learnt), linear, vote, known)

    @cached_property
    def _aligned(self) -> Naming:
        return aligned(*self._known, self._values(*self._second))


class _Stacked(Study):
    """The first set's rows and then the second's, which leave its groups and batches alone."""

    def label(self, first: Grouping, truth: Indices) -> None:
        own = first.design
        groups, batches = np.append(own.groups, truth), np.append(own.batches, 0 * truth)
        self._grouping = replace(first, design=Design(groups, batches, own.n_groups, own.n_batches))

    def grouping(self, settings: Settings = Settings()) -> Grouping:
        return self._grouping
