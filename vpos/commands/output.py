"""Results go to standard output, and all else to standard error."""

import sys
from collections.abc import Iterable
from pathlib import Path

from vpos.errors import DataError


def write(path: Path, content: str | bytes) -> None:
    try:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    except OSError as problem:
        raise DataError(f"{path} cannot be written ({problem.strerror}). Choose another.") from None


def tell(message: str) -> None:
    say([message])


def say(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)
