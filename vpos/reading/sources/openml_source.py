"""Data sets from OpenML. Its client downloads and caches them; our own readers read them."""

import json
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path
from typing import Any

from scipy import sparse

from vpos.data.dataset import Dataset, Reading
from vpos.data.limits import TooLarge
from vpos.data.naming import listed
from vpos.errors import DataError
from vpos.reading.sources.builtin import BUILTIN
from vpos.reading.sources.file import File, reading_as
from vpos.reading.sources.named import OPENML

PATIENCE = 15.0  # seconds of silence from the server
DEADLINE = 900.0  # seconds for the whole download

_ATTRIBUTE = re.compile(r"""^\s*@attribute\s+(?:'(.*?)'|"(.*?)"|([^\s{]+))""", re.I | re.M)
_PROBLEMS = {
    "offline": "OpenML cannot be reached, so {} was not fetched. Check the internet connection.",
    "silent": "OpenML did not answer in time, so {} was not fetched. Try again later.",
    "unknown": "OpenML has no data set {}. Check its id or name on the OpenML site.",
    "private": "The OpenML data set {} is private. Choose a public one, or ask its owner.",
    "corrupt": "The OpenML data set {} arrived corrupt or incomplete. Try again.",
    "incomplete": "The download of {} from OpenML broke off, so it is incomplete. Try again.",
    "busy": "OpenML is busy or down, so {} was not fetched. Try again in a few minutes.",
    "other": "OpenML gave an answer for {} that makes no sense. Try again later.",
}


@dataclass(frozen=True)
class Download:
    path: Path
    id: int
    title: str
    asked: str  # a built-in name, or "openml:..."
    reading: Reading  # with the label and the ignored columns that OpenML names
    notes: list[str]

    def described(self, data: Dataset) -> Dataset:
        """The table that was read from `path`, with what is known of it."""
        about = f"This is {self.title}, data set {self.id} on OpenML."
        notes = [about, *data.notes[1:], *self.notes]
        data = replace(data, name=f"{OPENML}{self.id}", notes=notes, reading=Reading())
        for name, known in BUILTIN.items():
            if known.openml_id == self.id and data.X.shape == known.shape:
                X = data.X.toarray() if isinstance(data.X, sparse.csr_array) else data.X
                return replace(
                    data, X=X, name=name, genes=known.genes, image_shape=known.image_shape
                )
            if known.openml_id == self.id and name == self.asked:
                raise DataError(
                    f"OpenML sent a table of {data.X.shape} for {known.title}, not {known.shape}. "
                    f"To use it all the same, open openml:{self.id}."
                )
        return data


def fetch(name: str, progress: Callable[[str], None]) -> Download:
    """`name` is a built-in name, or "openml:" with an id or a name."""
    wanted = _wanted(name)
    if not re.fullmatch(r"\w[\w.,()+-]{0,127}", wanted):
        raise DataError(
            f"“{wanted}” is no OpenML id or name. Give a number such as 554, or a name."
        )
    answer = _download(wanted, progress)
    progress(f"Reading {answer['title']}…")
    path = Path(answer["file"])
    with deleted_if_corrupt(path, name):
        columns = _column_names(File(path.name, path))
    targets, absent = _named([answer["targets"]], columns)
    ignored, also_absent = _named(answer["ignored"], columns)
    label = targets[0] if targets else ""
    drop = tuple(column for column in targets + ignored if column != label)
    absent += also_absent
    notes = [f"OpenML names columns that the table does not have: {listed(absent, 4)}."]
    reading = Reading("columns", label=label, drop=drop)
    return Download(path, answer["id"], answer["title"], name, reading, notes if absent else [])


@contextmanager
def deleted_if_corrupt(path: Path, name: str) -> Iterator[None]:
    try:
        yield
    except TooLarge:
        raise
    except DataError as problem:
        path.unlink(missing_ok=True)  # or the cache would serve it again
        raise DataError(
            f"The OpenML data set “{_wanted(name)}” is corrupt or cannot be used. {problem}"
        ) from None


def _wanted(name: str) -> str:
    return str(BUILTIN[name].openml_id) if name in BUILTIN else name[len(OPENML) :].strip()


def _download(wanted: str, progress: Callable[[str], None]) -> dict[str, Any]:
    script = Path(__file__).with_name("openml_client.py")
    command = [sys.executable, "-P", str(script), wanted, str(PATIENCE)]
    start, output = time.monotonic(), None
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as client:
        try:
            while output is None and (waited := time.monotonic() - start) < DEADLINE:
                progress(f"Fetching {wanted} from OpenML… {waited:.0f} s")
                with suppress(subprocess.TimeoutExpired):
                    output = client.communicate(timeout=2)[0]
        finally:
            client.kill()
    last = (output or b"").strip().rpartition(b"\n")[2]
    failed = {"problem": "silent" if output is None else "other"}
    answer: dict[str, Any] = json.loads(last) if last.startswith(b"{") else failed
    if "problem" in answer:
        raise DataError(_PROBLEMS[answer["problem"]].format(f"“{wanted}”"))
    return answer


def _column_names(file: File) -> list[str]:
    from pyarrow.parquet import read_schema

    with reading_as(file, "a table"), file.open() as stream:
        if file.name.endswith(".pq"):
            return list(read_schema(stream).names)
        header = takewhile(lambda line: not line.lstrip().lower().startswith(b"@data"), stream)
        declared = _ATTRIBUTE.findall(b"".join(header).decode(errors="replace"))
    return ["".join(spellings) for spellings in declared]


def _named(fields: list[str], columns: list[str]) -> tuple[list[str], list[str]]:
    """The columns that a description names, and the names that are no column.

    Uploaders type these fields, so one may hold several names, quoted or in another case.
    """
    spellings = {name.casefold(): name for name in columns} | {name: name for name in columns}
    found, absent = [], []
    for field in fields:
        for typed in [field] if field in spellings else field.split(","):
            name = typed if typed in spellings else typed.strip(" []'\"")
            if column := spellings.get(name) or spellings.get(name.casefold()):
                found.append(column)
            elif name:
                absent.append(name)
    return found, absent
