import numpy as np
import pytest

from tests.core.test_contrast import contrast_of
from tests.core.test_residual import left_over
from tests.methods.marker_oracle import grouped, many_types, markers
from vpos.core.covariance import covariance_of
from vpos.core.exchange import Exchange
from vpos.core.prices import Prices
from vpos.core.residual import Residual
from vpos.core.separation import Separation, confusion


@pytest.mark.parametrize("n", [90, 14, 11, 10, 9])  # from 10 down, the members span the samples
@pytest.mark.parametrize("base", [[], [20, 21, 22]])
@pytest.mark.parametrize("picks", [[7, 1, 9, 4, 12, 30, 8], [1, 2, 3, 5, 20, 6, 8]])
def test_leaving_a_member_out_is_as_starting_again_without_it(n, base, picks):
    X, y, _ = grouped(0, n, 40, 3)
    X[:, 3], X[:, 5] = X[:, 1] - X[:, 2], 7
    contrast = contrast_of(X, y)
    prices = Prices(contrast, np.array(picks), base)
    for place, apart in enumerate(prices.separations()):
        slow = Separation(contrast, 0, base).extend(np.delete(picks, place))
        less, useful = prices.without(place), np.flatnonzero(slow.useful)
        assert apart == pytest.approx(slow.apart)
        assert np.flatnonzero(less.useful).tolist() == useful.tolist()
        assert less.relief(useful) == pytest.approx(slow.relief(useful))


def test_backups_for_groups_go_to_the_dearest_members_first_until_none_is_left():
    X, y, _ = grouped(1, 120, 12, 4)
    picks, base, banned = [4, 0, 7, 2, 9], [10, 11], [1]
    others = [[*base, *np.delete(picks, place)] for place in range(5)]
    losses = [confusion(markers(X, y, 6, 0, include=some)[1][-1]) for some in others]
    expected = np.full(5, -1)
    for place in np.argsort(losses)[::-1][:4]:
        taken = [*banned, *picks, *expected]
        expected[place] = markers(X, y, 7, 0, include=others[place], exclude=taken)[0][-1]
    found = Prices(contrast_of(X, y), np.array(picks), base).backups(np.arange(12) != 1)
    assert found.tolist() == expected.tolist()


def test_the_backup_of_a_marker_is_the_other_marker_of_its_type():
    X, y = many_types(0, 60, 6, 80)
    picks = np.arange(0, 120, 2)
    backups = Prices(contrast_of(X, y, scale=False), picks).backups(np.ones(200, dtype=bool))
    assert backups.tolist() == (picks + 1).tolist()


def test_backups_for_variation_leave_the_least_unexplained():
    X = grouped(2, 60, 12, 3)[0]
    picks, base, free = [4, 0, 7, 2, 9], [10, 11], [3, 5, 6, 8]

    def error(place, *added):
        return np.square(left_over(X, [*base, *np.delete(picks, place), *added])).sum()

    expected = np.full(5, -1)
    for place in np.argsort([-error(place) for place in range(5)])[:4]:
        expected[place] = free.pop(np.argmin([error(place, j) for j in free]))
    exchange = Exchange(Residual(covariance_of(X, scale=True), base), np.array(picks))
    assert exchange.backups(np.arange(12) != 1).tolist() == expected.tolist()


def test_an_empty_panel_has_no_prices():
    prices = Prices(contrast_of(*grouped(0, 30, 6, 3)[:2]), np.array([], dtype=int), [1, 2])
    assert prices.separations().shape == (0, 3)
    assert prices.backups(np.ones(6, dtype=bool)).tolist() == []
