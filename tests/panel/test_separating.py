from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import oracles
from tests.panel.conftest import MARKERS, panel_of, planted

PAIRS = list(combinations(range(4), 2))


def apart(data, columns):
    """Each pair's squared Mahalanobis distance, by the whole matrix. The groups are equal."""
    Z = oracles.prepared(data.X).reshape(4, -1, data.X.shape[1])
    means = Z.mean(axis=1)
    W = np.mean([np.cov(own.T, bias=True) for own in Z], axis=0)
    W = (W + W.diagonal().mean() * np.eye(len(W)))[np.ix_(columns, columns)]
    gaps = np.array([(means[a] - means[b])[columns] for a, b in PAIRS])
    return (gaps * np.linalg.solve(W, gaps.T).T).sum(axis=1)


def confusion(data, columns):
    return (1 / (1 + apart(data, columns) / 2)).sum()


@given(st.integers(0, 10**6), st.integers(0, 3))
def test_prices_match_solving_from_scratch(seed, place):
    panel = panel_of(data := planted(seed), MARKERS.ban([7]), 4)
    picks = panel.picks.tolist()
    now, rest = confusion(data, picks), picks[:place] + picks[place + 1 :]
    loss = panel.prices.loss(place)
    assert loss.share == panel.prices.losses[place]
    assert loss.share == pytest.approx(confusion(data, rest) / now - 1)
    assert loss.without**2 == pytest.approx(apart(data, rest)[PAIRS.index(loss.pair)])

    others = set(range(24)) - {7, *picks}
    changes = {j: confusion(data, [*rest, j]) / now - 1 for j in others}
    found = panel.prices.substitutes(place, 3)
    assert [c.column for c in found] == sorted(changes, key=changes.get)[:3]
    assert [c.change for c in found] == pytest.approx(sorted(changes.values())[:3])
    best = min(confusion(data, [*picks, j]) for j in others)
    assert panel.prices.additions(1)[0].change == pytest.approx(best / now - 1)


def test_the_features_for_a_pair_are_judged_given_the_panel(data):
    panel = panel_of(data, MARKERS.pin([0, 1, 2]), 3)
    distance, found = panel.prices.wedges((2, 1), 3)
    after = {j: apart(data, [0, 1, 2, j])[PAIRS.index((1, 2))] ** 0.5 for j in range(3, 24)}
    assert distance**2 == pytest.approx(apart(data, [0, 1, 2])[PAIRS.index((1, 2))])
    assert [w.distance for w in found] == pytest.approx(sorted(after.values())[::-1][:3])
    assert (found[0].column, found[0].higher_in) == (3, 2)


def test_the_race_follows_each_method_pick_by_pick(data):
    panel = panel_of(data, MARKERS.ban([0]), 4)
    for run in (panel, panel.by("anova")):
        assert 0 not in run.picks
        assert not run.separation.history[0].any()
        assert run.separation.history[2] == pytest.approx(apart(data, run.picks[:2]))
