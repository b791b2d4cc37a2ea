import numpy as np
import pytest
from scipy import stats

from vpos.evaluation.significance import Outcome, outcome
from vpos.text.verdict import standings, verdict

OURS = np.array([0.2, 0.6, 0.4, 0.3, 0.5])  # the folds differ far more than the methods do
WOBBLE = np.array([1, -1, 1, -1, 1]) * 0.02
UNEVEN = np.array([0.01, 0.2, 0.01, 0.1, 0.01])


@pytest.mark.parametrize("folds", [3, 5])
def test_clear_means_the_corrected_resampled_t_test(folds):
    random, seen = np.random.default_rng(folds), set()
    for _ in range(100):
        theirs = random.uniform(size=folds)
        ours = theirs + random.normal(random.normal(0, 0.03), 0.01, folds)
        # Nadeau and Bengio scale the plain statistic by the ratio of test to training rows.
        t = stats.ttest_rel(ours, theirs).statistic / np.sqrt(1 + folds / (folds - 1))
        clear = 2 * stats.t.sf(abs(t), folds - 1) < 0.05
        seen.add(found := outcome(ours, theirs))
        assert (found is Outcome.BETTER, found is Outcome.WORSE) == (
            clear and t > 0,
            clear and t < 0,
        )
    assert seen == set(Outcome) - {Outcome.SAME}


def test_folds_with_no_score_are_left_out():
    assert outcome(np.append(OURS, np.nan), np.append(OURS - 0.01, np.nan)) is Outcome.BETTER
    assert outcome(np.array([0.9, np.nan]), np.array([0.1, np.nan])) is Outcome.UNCLEAR


@pytest.mark.parametrize(
    ("rivals", "said"),
    [
        ({"A": OURS - 0.01}, "VPOS predicts clearly more than A."),
        (
            {"A": OURS - 0.01, "B": OURS + 0.01},
            "VPOS predicts clearly more than A, but clearly less than B.",
        ),
        ({"A": OURS + WOBBLE}, "VPOS may differ from A only by chance."),
        ({"A": OURS, "B": OURS + WOBBLE}, "VPOS ties with A. It may differ from B only by chance."),
        ({"A": OURS + UNEVEN}, "VPOS is behind A in every fold, by an amount that varies widely."),
    ],
)
def test_the_verdict_follows_the_numbers(rivals, said):
    assert verdict(OURS, rivals) == said


def test_a_winner_is_named_only_if_it_is_clear_of_all():
    assert standings({"vpos": OURS, "pfa": OURS - 0.01}).startswith("PFA wins")
    assert standings({"vpos": OURS, "pfa": OURS + WOBBLE}).startswith("No clear winner")


def test_a_large_but_uneven_lead_is_not_called_chance():
    said = standings({"vpos": OURS, "pfa": OURS + UNEVEN})
    assert said == (
        "VPOS has the lowest mean error, 0.4000. "
        "It is ahead of PFA in every fold, by an amount that varies widely."
    )
