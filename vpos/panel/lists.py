"""A base panel, or a list of candidates, from names of which the data may lack some."""

from collections.abc import Sequence

from vpos.data.dataset import Dataset
from vpos.data.lists import match_names
from vpos.data.naming import counted, listed, plural
from vpos.errors import DataError
from vpos.settings import LARGEST_BASE, Settings


def with_base(data: Dataset, settings: Settings, names: Sequence[str]) -> Settings:
    """Without names, there is no base."""
    columns, absent = _found(data, names, "the base")
    if len(columns) > LARGEST_BASE:
        raise DataError(
            f"The base has {counted(len(columns), data.noun)} of this data, and the limit is "
            f"{LARGEST_BASE:,}. If it is a list to choose from, give it as “only these” (--only)."
        )
    return settings.changed(base=columns, base_missing=absent)


def with_only(data: Dataset, settings: Settings, names: Sequence[str]) -> Settings:
    """Without names, every feature is a candidate."""
    columns, absent = _found(data, names, "the list to choose from")
    return settings.restrict(columns or None).changed(only_missing=absent)


def _found(
    data: Dataset, names: Sequence[str], what: str
) -> tuple[tuple[int, ...], tuple[str, ...]]:
    columns, absent = match_names(data, names)
    if absent and not columns:
        raise DataError(
            f"No name in {what} is among this data's {plural(data.noun)}: {listed(absent, 3)}. "
            f"The data has names such as {data.feature_names[0]}. Check the list, and its species."
        )
    return columns, tuple(absent)
