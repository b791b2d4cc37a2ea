import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import oracles
from vpos.data.preparation import Steps
from vpos.evaluation.modules import find_modules
from vpos.panel.panel import build_panel, own_panel
from vpos.panel.stability import resampled_picks, stability, stability_index
from vpos.panel.wishes import Wishes
from vpos.reading.sources.sectors import Sectors
from vpos.study.settings import Settings
from vpos.study.study import Study

tables = st.builds(
    lambda seed, shape: oracles.correlated(seed, *shape),
    st.integers(0, 10**6),
    st.sampled_from([(60, 20), (20, 60)]),
)


@given(tables, st.integers(0, 4))
def test_prices_match_refitting_from_scratch(X, place):
    panel = build_panel(Study(X, Steps()), Wishes(bans=(3,)), 5, 6)
    Z, picks = oracles.prepared(X), panel.picks.tolist()
    now, rest = oracles.error(Z, Z, picks), picks[:place] + picks[place + 1 :]
    others = set(range(X.shape[1])) - {3, *picks}
    changes = {j: oracles.error(Z, Z, [*rest, j]) - now for j in others}

    found = panel.substitutes(place, 4)
    assert [c.column for c in found] == sorted(changes, key=changes.get)[:4]
    for candidate in found:
        assert candidate.change == pytest.approx(changes[candidate.column], abs=1e-9)
        assert candidate.correlation == pytest.approx(
            np.corrcoef(X.T)[picks[place], candidate.column]
        )
    assert panel.losses[place] == pytest.approx(oracles.error(Z, Z, rest) - now)
    assert panel.variance_covered == pytest.approx(1 - now)
    best = min(oracles.error(Z, Z, [*picks, j]) for j in others)
    assert panel.additions(1)[0].change == pytest.approx(best - now)


def test_a_swap_leaves_the_rest_alone_and_outlasts_the_next_change():
    study = Study(oracles.correlated(0, 60, 20), Steps())
    panel = build_panel(study, Wishes(), 5, 6)
    picks, into = panel.picks.tolist(), panel.substitutes(2, 5)[-1].column
    wishes = Wishes().swap(picks, picks[2], into)
    assert build_panel(study, wishes, 5, 6).picks.tolist() == [*picks[:2], into, *picks[3:]]
    assert into in build_panel(study, wishes.ban([picks[0]]), 5, 6).picks


def test_a_pin_survives_the_filter_of_variable_genes():
    X = oracles.correlated(0, 40, 30)
    X[:, 7] *= 1e-3
    study = Study(X, Steps(top=10))
    assert 7 not in study.whole().kept
    assert build_panel(study, Wishes(pins=(7,)), 4, 4).picks[0] == 7


def test_conflicting_wishes():
    study = Study(oracles.correlated(0, 40, 30), Steps())
    assert Wishes().pin([1, 2]).ban([2]) == Wishes((1,), (2,))
    assert build_panel(study, Wishes(pins=(4, 5, 6)), 2, 2).picks.tolist() == [4, 5, 6]
    few = build_panel(study, Wishes(only=(1, 2, 3), bans=(2,)), 5, 5)
    assert sorted(few.picks) == [1, 3]
    assert "Stopped at 2 of the 5" in few.notes[0]


def test_a_list_with_a_copy_has_two_redundant_members():
    X = np.random.default_rng(0).normal(size=(200, 6))
    X[:, 1] = X[:, 0]
    own = own_panel(Study(X, Steps()), (0, 1, 2), Wishes())
    assert (own.repetition() > 0.99).tolist() == [True, True, False]
    assert own.losses[:2] == pytest.approx([0, 0], abs=1e-9)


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
