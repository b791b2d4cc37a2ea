"""From the names or indices that a program gives to column numbers."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from numbers import Integral
from typing import Any

from vpos.data.naming import listed
from vpos.errors import DataError


def find_columns(
    wanted: Any, n_features: int, names: Iterable[str] | None, role: str
) -> tuple[int, ...]:
    """The columns in `wanted`, in its order and once each. `role` names it in messages."""
    if wanted is None:
        return ()
    position = {} if names is None else {name: j for j, name in enumerate(names)}
    items = [wanted] if isinstance(wanted, str | Integral) else list(wanted)
    if absent := [item for item in items if isinstance(item, str) and item not in position]:
        raise DataError(_absence(list(map(str, absent)), position, role))
    columns = []
    for item in items:
        if isinstance(item, str):
            columns.append(position[item])
        elif isinstance(item, Integral) and not isinstance(item, bool):
            if not 0 <= int(item) < n_features:
                raise DataError(
                    f"{role} has column {item}, but the columns run from 0 to {n_features - 1}."
                )
            columns.append(int(item))
        else:
            raise DataError(f"{role} takes column indices or names; got {item!r}.")
    return tuple(dict.fromkeys(columns))


def _absence(absent: list[str], names: Collection[str], role: str) -> str:
    quoted = listed(list(map(repr, absent)), 50)
    if not names:
        return (
            f"{role} has the name {absent[0]!r}, but X has no column names. "
            "Pass a DataFrame, or give column indices."
        )
    if len(absent) > 1:
        return f"{role} has {quoted}, which are not features of this data. Check their spelling."
    folded = {known.casefold(): known for known in names}
    near = [folded[match] for match in get_close_matches(absent[0].casefold(), folded)]
    advice = f"Did you mean {' or '.join(near)}?" if near else "Check its spelling."
    return f"{role} has {quoted}, which is not a feature of this data. {advice}"
