from vpos.cache import Cache


def test_only_the_missing_results_are_computed_and_the_oldest_are_dropped():
    cache, asked = Cache(3), []

    def squares(keys):
        asked.append(keys)
        return [key**2 for key in keys]

    assert cache.get_many([1, 2, 2], squares) == [1, 4, 4]
    assert cache.get_many([3, 4, 5, 1], squares) == [9, 16, 25, 1]
    assert cache.get(4, lambda: None) == 16
    assert asked == [[1, 2], [3, 4, 5]]
    assert [key for key in range(6) if key in cache] == [1, 4, 5]
