"""How to show a feature to a person."""

from collections.abc import Sequence

from vpos.data.dataset import Dataset


def display_name(data: Dataset, column: int) -> str:
    """The feature's name, led by its gene symbol where the name is only an id."""
    name = data.feature_names[column]
    symbol = data.symbols[column] if data.symbols else ""
    return f"{symbol} ({name})" if symbol and symbol != name else name


def symbol_of(data: Dataset, column: int) -> str:
    """The shortest name, for where there is no room for the id as well."""
    return (data.symbols[column] if data.symbols else "") or data.feature_names[column]


def description(data: Dataset, column: int) -> str:
    text = data.descriptions[column] if data.descriptions else ""
    return "" if text == data.feature_names[column] else text


def listed(names: list[str], most: int, total: int | None = None) -> str:
    """Such as "a, b and c", or "a, b and 7 more" when `names` is, or is cut from, a longer list."""
    rest = (len(names) if total is None else total) - min(most, len(names))
    items = [*names[:most], f"{rest:,} more"] if rest > 0 else names[:most]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def size_of(data: Dataset) -> str:
    return f"{counted(data.X.shape[0], data.sample_noun)} × {counted(data.X.shape[1], data.noun)}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun if number == 1 else plural(noun)}"


def plural(noun: str) -> str:
    odd = {"taxon": "taxa", "batch": "batches", "mouse": "mice", "person": "people"}
    odd |= {"diagnosis": "diagnoses", "class": "classes"}
    return odd.get(noun, noun + "s")


def unique(names: Sequence[str]) -> tuple[list[str], list[tuple[str, str]]]:
    """The names with repeats numbered, clear of every name in use; and each (old, new) pair."""
    taken, seen, result, renamed = set(names), {}, [], []  # type: ignore[var-annotated]
    if len(taken) == len(names):
        return list(names), []
    for name in names:
        new = name
        while name in seen and new in taken:
            seen[name] += 1
            new = f"{name}_{seen[name]}"
        seen.setdefault(name, 1)
        taken.add(new)
        result.append(new)
        if new != name:
            renamed.append((name, new))
    return result, renamed
