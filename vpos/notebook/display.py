"""What a terminal and Jupyter are shown: results, warnings and progress."""

import re
import sys
import threading
import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from types import SimpleNamespace
from typing import Any

from vpos.data.naming import counted, display_name
from vpos.errors import DataError
from vpos.export.scorecard import table, wrapped
from vpos.methods.table import METHODS
from vpos.panel.panel import Panel
from vpos.text.goals import wording
from vpos.workflow.source import FIX_IT, Tell

PATIENCE = 2.0  # seconds of work before progress is shown, and between two showings of it
MOST_ROWS = 60
_BOX = '<div class="mathjax_ignore tex2jax_ignore" style="max-width: 60rem">{}</div>'  # $ is no TeX
_LEFT = 'style="text-align: left"'


class Scores(SimpleNamespace):
    """The attributes are the keys of `vpos evaluate --json`. It prints as that command does."""

    __slots__ = ("_lines",)

    def __init__(self, lines: Sequence[str] = (), /, **keys: Any) -> None:
        super().__init__(**keys)
        self._lines = lines

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._lines,), vars(self)

    def __repr__(self) -> str:
        return _printable(self._lines)

    def _repr_html_(self) -> str:
        return _BOX.format(f"<pre>{escape(repr(self))}</pre>")


def panel_text(panel: Panel, notes: Sequence[str], headline: str) -> str:
    rows = _rows(panel)
    lines = [wrapped(_title(panel)), *([wrapped(headline)] if headline else []), ""]
    return _printable(
        [*lines, *table(rows[0], rows[1:], 1), "", *(wrapped(in_python(note)) for note in notes)]
    )


def panel_html(panel: Panel, notes: Sequence[str], headline: str) -> str:
    def tags(tag: str, texts: Iterable[str]) -> str:
        return "".join(f"<{tag} {_LEFT}>{escape(text)}</{tag}>" for text in texts)

    header, *rows = _rows(panel)
    body = "".join(f"<tr>{tags('td', row)}</tr>" for row in rows)
    return _BOX.format(
        f"<p>{tags('strong', [_title(panel)])}</p>{tags('p', filter(None, [headline]))}"
        f'<table style="margin-left: 0"><thead><tr>{tags("th", header)}</tr></thead>'
        f"<tbody>{body}</tbody></table><ul>{tags('li', map(in_python, notes))}</ul>"
    )


def _title(panel: Panel) -> str:
    how = "a fixed list" if panel.settings.fixed else f"by {METHODS[panel.settings.method].title}"
    data = panel.data
    samples = counted(data.sampled_from or data.X.shape[0], data.sample_noun)
    size = f"{len(panel.picks):,} of {counted(data.X.shape[1], data.noun)}"
    return f"A panel of {size}, {how}, from {data.name} ({samples})."


def _rows(panel: Panel) -> list[list[str]]:
    """Under a header. What the picks stand for is not known of rows that stay on disk."""
    data, words = panel.data, wording(panel)
    rows = [[data.noun.capitalize()], *([display_name(data, j)] for j in panel.picks)]
    if not data.sampled_from:
        for row, role in zip(rows, [words.role.capitalize(), *words.roles(panel)], strict=True):
            row.append(role)
    if (more := len(panel.picks) - MOST_ROWS) > 1:
        rows[-more:] = [[f"and {more:,} more", ""][: len(rows[0])]]
    return rows


def _printable(lines: Iterable[str]) -> str:
    """A control character in a name would otherwise act on the terminal."""
    text = re.sub(r"\n{3,}", "\n\n", "\n".join(lines).rstrip())
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def in_python(text: str) -> str:
    """With the options that a message names spelt as keywords."""
    text = text.replace("--test-label", "vpos.load(test, label=…)")
    text = text.replace("the second file as --only", "the second set's names as --only")
    text = re.sub(r"--method (\w+)", r'method="\1"', text)
    text = re.sub(r"--(fix|plain|stream)\b", r"\1=True", text)
    return re.sub(r"(?<!\S)-(?:([kd])|-(batch|structure|panel|only|base|top))\b", r"`\1\2`", text)


def warn(notes: Iterable[str], level: int = 3) -> None:
    """Of the notes that are warnings, at the line that called the public function."""
    for note in notes:
        if note.startswith("Warning: ") or note == FIX_IT:
            warnings.warn(in_python(note.removeprefix("Warning: ")), stacklevel=level)


@contextmanager
def working(message: str) -> Iterator[Tell]:
    """Long work keeps one line on standard error up to date. Call the result to reword it."""
    messages, done, start = [message], threading.Event(), time.monotonic()

    def show() -> None:
        line = ""
        while not done.wait(PATIENCE):
            line = f"{messages[-1]} ({time.monotonic() - start:.0f} s)".ljust(len(line))
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        if line:
            print(file=sys.stderr, flush=True)

    (thread := threading.Thread(target=show, daemon=True)).start()
    try:
        yield messages.append
    except DataError as problem:
        problem.args = (in_python(str(problem)),)
        raise
    finally:
        done.set()
        thread.join()
