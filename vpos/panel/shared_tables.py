"""Two data sets, cut to the features that they share, and only then prepared."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from vpos.core.arrays import Floats, Indices, Matrix
from vpos.data.changes import with_changes
from vpos.data.dataset import Dataset, ValueKind
from vpos.data.learning import learn
from vpos.data.preparation import LARGEST_LOG, Learnt, Steps, has_missing
from vpos.data.proposal import propose
from vpos.data.same_kind import same_kind
from vpos.data.scanning import dense, scan_rows, stored_values
from vpos.panel.matching import shared_features
from vpos.panel.panel import Panel
from vpos.panel.samples import some_rows
from vpos.study.study import Prepared, Study


@dataclass(frozen=True, eq=False)
class SharedTables:
    """An assay of the panel has no other features to normalise by, so the first set has none."""

    panel: Panel
    data: Dataset  # the second set

    @cached_property
    def wanted(self) -> list[int]:
        """All that the assay measures, as columns of the first set."""
        return list(dict.fromkeys([*self.panel.settings.base, *self.panel.picks.tolist()]))

    @cached_property
    def shared(self) -> dict[int, int]:
        return shared_features(self.panel.data, self.data, self.wanted)

    @property
    def present(self) -> list[int]:
        return [j for j in self.wanted if j in self.shared]

    @property
    def missing(self) -> list[int]:
        return [j for j in self.wanted if j not in self.shared]

    @property
    def has_others(self) -> bool:
        """Whether they share more than the panel."""
        return len(self.shared) > len(self.present)

    @cached_property
    def own_steps(self) -> Steps | None:
        """None where it holds the same kind of values as the first, and so takes its steps."""
        first, second = self._tables
        steps, values = self.panel.study.steps, stored_values(second.X)
        negative = bool(values.size) and np.nanmin(values) < 0
        if same_kind(first, second) and not (negative and steps.takes_logarithm):
            return None
        # A few features do not show by their shape that they are counts, or not yet logged.
        some = np.nan_to_num(dense(second.X[some_rows(second.X.shape[0])][:, :500]))
        own = Steps(scale=steps.scale, changes=steps.changes)
        if negative or (some.max() <= LARGEST_LOG and (some % 1).any() and not self.data.kind):
            return own
        kind: ValueKind | None = "counts" if first.genes and not (some % 1).any() else None
        proposed = propose(replace(self.data, kind=self.data.kind or kind, labels=None)).steps
        own = replace(proposed, top=None, scale=steps.scale, changes=steps.changes)
        is_raw = not (own.takes_logarithm or own.asinh) and some.max() > LARGEST_LOG
        return own.changed(log=True) if is_raw and (steps.takes_logarithm or first.genes) else own

    @cached_property
    def _tables(self) -> tuple[Dataset, Dataset]:
        first, columns = self.panel.data, np.array(list(self.shared.items())).T
        names = [first.feature_names[j] for j in self.shared]
        cut = replace(first, X=_cut(first.X, columns[0]), feature_names=names)
        return cut, Dataset(_cut(self.data.X, columns[1]), names, [])

    @cached_property
    def _first(self) -> Study:
        gaps = any(has_missing(each.X) for each in self._tables)
        return Study.of(self._tables[0], self.panel.study.steps, missing=gaps or None)

    @cached_property
    def _prepared(self) -> Prepared:
        return self._first.whole(self._columns.tolist())

    @cached_property
    def _columns(self) -> Indices:
        """The panel's, in the cut tables."""
        return np.array(self._in_cut(self.present))

    @cached_property
    def n_blank(self) -> int:
        """How many of the second set's samples have 0 for all that they share with the first."""
        blocks = scan_rows(self._tables[1].X)(lambda block: abs(block).sum(axis=1))
        return sum(int(np.count_nonzero(sums == 0)) for sums in blocks)

    def _in_cut(self, columns: Iterable[int]) -> tuple[int, ...]:
        places = {j: place for place, j in enumerate(self.shared)}
        return tuple(places[j] for j in columns if j in places)

    @cached_property
    def _second(self) -> tuple[Matrix, Learnt]:
        """Its table, and how each row is prepared.

        Even its own steps take their constants, such as the library size, from the first set.
        So no sample's values depend on the others in its file.
        """
        X, steps = with_changes(self._tables[1].X, self.own_steps or self._first.steps)
        learnt, width = self._prepared.learnt, X.shape[1]
        if not self.own_steps:
            return X, learnt
        rows = some_rows(self._first.n_samples)
        like = replace(learnt, kept=np.arange(width)).transform(self._first.X, rows).astype(float)
        if steps.takes_logarithm and (values := stored_values(like)).max(initial=0) <= LARGEST_LOG:
            values[:] = 2**values - 1
        if steps.takes_logarithm or steps.normalise:
            np.maximum(stored_values(like), 0, out=stored_values(like))
        own = learn(scan_rows(like), width, replace(steps, top=None), missing=has_missing(X))
        return X, replace(own, kept=learnt.kept)

    def _values(self, X: Matrix, learnt: Learnt, rows: Indices | None = None) -> Floats:
        """The panel's features, prepared, with the centre and scale of the first set."""
        scaling, positions = (
            self._prepared.covariance.scaling,
            self._prepared.positions(self._columns),
        )
        values = dense(replace(learnt, kept=np.sort(self._columns)).transform(X, rows))
        values = values.take(self._columns.argsort().argsort(), axis=1) - scaling.mean[positions]
        return np.divide(values, scaling.scale[positions], out=values)


def _cut(X: Any, columns: Indices) -> Matrix:
    if np.array_equal(columns, np.arange(X.shape[1])):
        return X
    return X[:, columns].sorted_indices() if sparse.issparse(X) else X.take(columns, axis=1)
