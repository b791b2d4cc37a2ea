"""Samples that are named after their instrument runs, with the folders and endings taken off."""

import re
from collections.abc import Iterable, Sequence
from os.path import commonprefix

from vpos.reading.measurements import Axis

AS_IN_FILE = "name in the file"  # the annotation that keeps them whole, for a sample sheet
LONG_PREFIX = 24  # characters
_ENDING = re.compile(r"(\.(raw|d|wiff2?|mzml|mzxml|dia|htrms|mgf|cdf))+[/\\]?$", re.I)
_NUMBER = re.compile(r"^(\[\d+\] |X\.\d+\.\.)")  # Spectronaut's, and what R makes of it
_FOLDERS = re.compile(r"^([A-Za-z]:|\.{0,2})[/\\].*[/\\](?=.)")


def common_suffix(names: Iterable[str]) -> str:
    return commonprefix([name[::-1] for name in names])[::-1]


def is_run(name: str) -> bool:
    return bool(_ENDING.search(name))


def shortened(samples: Axis) -> Axis:
    whole = names = samples.names or []
    for step in (_bare, _without_folders, _without_suffix, _without_prefix):
        shorter = step(names)
        if all(shorter) and len(set(shorter)) == len(set(whole)):
            names = shorter
    return Axis(names, samples.annotations | ({AS_IN_FILE: whole} if names != whole else {}))


def _bare(names: Sequence[str]) -> list[str]:
    return [_NUMBER.sub("", _ENDING.sub("", name)) for name in names]


def _without_folders(names: Sequence[str]) -> list[str]:
    return [re.split(r"[/\\]", name)[-1] if _FOLDERS.match(name) else name for name in names]


def _without_suffix(names: Sequence[str]) -> list[str]:
    """Whole words only, and never so that just a number is left."""
    shared = common_suffix(names) if len(names) > 1 else ""
    suffix = re.search(r"[ _.-][A-Za-z].*", shared)
    rest = [name.removesuffix(suffix[0]) if suffix else name for name in names]
    return list(names) if all(name.isdigit() for name in rest) else rest


def _without_prefix(names: Sequence[str]) -> list[str]:
    """Runs often carry the date, the instrument and its settings."""
    shared = re.sub(r"[^ _/\\]*$", "", commonprefix(list(names))) if len(names) > 1 else ""
    return [name.removeprefix(shared if len(shared) > LONG_PREFIX else "") for name in names]
