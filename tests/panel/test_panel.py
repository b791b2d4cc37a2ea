import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import oracles
from tests.panel.conftest import REFINED, panel_of
from vpos.data.preparation import Steps
from vpos.evaluation.modules import find_modules
from vpos.panel.stability import resampled_picks, stability, stability_index
from vpos.reading.sources.sectors import Sectors
from vpos.settings import Settings
from vpos.study.study import Study
from vpos.text.remarks import remarks

tables = st.builds(
    lambda seed, shape: oracles.correlated(seed, *shape),
    st.integers(0, 10**6),
    st.sampled_from([(60, 20), (20, 60)]),
)


@given(tables, st.integers(0, 4))
def test_prices_match_refitting_from_scratch(X, place):
    panel = panel_of(X, REFINED.ban([3]), 5, 6)
    Z, picks = oracles.prepared(X), panel.picks.tolist()
    now, rest = oracles.error(Z, Z, picks), picks[:place] + picks[place + 1 :]
    others = set(range(X.shape[1])) - {3, *picks}
    changes = {j: oracles.error(Z, Z, [*rest, j]) - now for j in others}

    found = panel.prices.substitutes(place, 4)
    assert [c.column for c in found] == sorted(changes, key=changes.get)[:4]
    for candidate in found:
        assert candidate.change == pytest.approx(changes[candidate.column], abs=1e-9)
        assert candidate.correlation == pytest.approx(
            np.corrcoef(X.T)[picks[place], candidate.column]
        )
    assert panel.prices.losses[place] == pytest.approx(oracles.error(Z, Z, rest) - now)
    assert panel.variance_covered == pytest.approx(1 - now)
    best = min(oracles.error(Z, Z, [*picks, j]) for j in others)
    assert panel.prices.additions(1)[0].change == pytest.approx(best - now)


def test_a_swap_leaves_the_rest_alone_and_outlasts_the_next_change():
    X = oracles.correlated(0, 60, 20)
    panel = panel_of(X, REFINED, 5, 6)
    picks, into = panel.picks.tolist(), panel.prices.substitutes(2, 5)[-1].column
    wishes = REFINED.swap(picks, picks[2], into)
    assert panel_of(X, wishes, 5, 6).picks.tolist() == [*picks[:2], into, *picks[3:]]
    assert into in panel_of(X, wishes.ban([picks[0]]), 5, 6).picks


def test_a_pin_survives_the_filter_of_variable_genes():
    X = oracles.correlated(0, 40, 30)
    X[:, 7] *= 1e-3
    study = Study(X, Steps(top=10))
    assert 7 not in study.whole().kept
    assert panel_of(X, REFINED.pin([7]), 4, 4, study.steps).picks[0] == 7


def test_conflicting_wishes():
    X = oracles.correlated(0, 40, 30)
    assert Settings(2).pin([1, 2]).ban([2]) == Settings(2, include=(1,), exclude=(2,))
    assert panel_of(X, REFINED.pin([4, 5, 6]), 2, 2).picks.tolist() == [4, 5, 6]
    few = panel_of(X, REFINED.restrict([1, 2, 3]).ban([2]), 5, 5)
    assert sorted(few.picks) == [1, 3]
    assert "Stopped at 2 of the 5" in remarks(few)[0]


def test_a_list_with_a_copy_has_two_redundant_members():
    X = np.random.default_rng(0).normal(size=(200, 6))
    X[:, 1] = X[:, 0]
    own = panel_of(X, REFINED.as_list([0, 1, 2]), 3)
    assert (own.repetition > 0.99).tolist() == [True, True, False]
    assert own.prices.losses[:2] == pytest.approx([0, 0], abs=1e-9)


def test_the_stability_index_is_nogueiras():
    chosen = np.array([np.random.default_rng(seed).permutation(10) < 3 for seed in range(8)])
    p = chosen.mean(axis=0)
    assert stability_index(chosen) == pytest.approx(1 - 8 / 7 * np.mean(p * (1 - p)) / (0.3 * 0.7))
    assert stability_index(chosen[[0, 0, 0]]) == 1


def test_twins_take_turns_while_their_group_always_comes_back():
    study, settings = Study(Sectors().draw(0).X, Steps()), Settings(3, 3)
    resamples = list(resampled_picks(study, settings))
    found = stability(resamples[0], resamples, find_modules(study))
    assert found.group.tolist() == [1, 1, 1]
    assert found.index < 0.9
