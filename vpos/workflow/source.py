"""A source with the options that say how to read it, and how to prepare it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from vpos.data.dataset import Dataset, Reading
from vpos.data.preparation import Steps
from vpos.data.proposal import describe, propose
from vpos.reading.load import read
from vpos.reading.sources.file import File
from vpos.reading.sources.paths import on_disk
from vpos.reading.streaming import Opened, open_any_size
from vpos.settings import NONE, TIME

Options = Mapping[str, Any]  # those that were given, by their names in Python
Tell = Callable[[str], None]


@dataclass(frozen=True)
class Input:
    source: Any
    reading: Reading
    sample_sheet: File | None
    tell: Tell

    @classmethod
    def of(cls, source: Any, options: Options, tell: Tell) -> Self:
        given: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in given_for(Reading, options).items()
        }
        if options.get("hold_out", NONE) not in (NONE, TIME):
            given["unit"] = options["hold_out"]
        sheet = options.get("sample_sheet")
        return cls(source, Reading(**given), on_disk(sheet) if sheet else None, tell)

    def read(self) -> Dataset:
        return read(self.source, self.reading, self.sample_sheet, self.tell)

    def open(self, reading: Reading | None = None, stream: bool = False) -> Opened:
        return open_any_size(
            self.source,
            reading or self.reading,
            self.sample_sheet,
            stream=stream,
            progress=self.tell,
        )


def given_for(kind: Any, options: Options) -> dict[str, Any]:
    """The options that are fields of a dataclass."""
    return {field.name: options[field.name] for field in fields(kind) if field.name in options}


def reading_notes(data: Dataset) -> list[str]:
    """Doubts about the layout come last, where they are seen."""
    doubts = data.choices.doubts
    notes = [note for note in data.notes if note not in doubts]
    return [*notes, *doubts, "Add --fix to read the table that way."] if doubts else notes


def chosen_steps(data: Dataset, options: Options) -> tuple[Steps, list[str]]:
    """The proposal with the options laid over it, and the notes so far."""
    proposal, given = propose(data), given_for(Steps, options)
    if given.get("log") is False:
        given = {"log2": False, "clr": False, "asinh": False} | given
    steps = proposal.steps.changed(**given)
    steps = replace(steps, top=steps.top or None)
    reason = [proposal.reason] if steps == proposal.steps and proposal.worth_saying else []
    return steps, [*reading_notes(data), *reason, preparation_note(data, steps)]


def preparation_note(data: Dataset, steps: Steps) -> str:
    return f"Preparation: {', '.join(describe(steps, data.noun))}."
