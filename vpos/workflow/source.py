"""A source with the options that say how to read it, and how to prepare it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from vpos.data.dataset import Dataset, Reading
from vpos.data.preparation import Steps
from vpos.data.proposal import propose
from vpos.reading.load import read
from vpos.reading.relabel import with_values
from vpos.reading.sources.file import File
from vpos.reading.sources.paths import on_disk
from vpos.reading.streaming import Opened, open_any_size
from vpos.settings import NONE, TIME
from vpos.text.steps import describe

Options = Mapping[str, Any]  # those that were given, by their names in Python
Tell = Callable[[str], None]
FIX_IT = "Add --fix to read the table that way."
# The options that name a column or give a value for each sample, and their fields in a Reading.
BY_SAMPLE = {"label": "label", "batch": "batch", "hold_out": "unit"}


@dataclass(frozen=True)
class Input:
    source: Any
    reading: Reading
    sample_sheet: File | None
    tell: Tell
    values: Options  # those of BY_SAMPLE that name no column

    @classmethod
    def of(cls, source: Any, options: Options, tell: Tell) -> Self:
        values = {n: v for n, v in options.items() if n in BY_SAMPLE and not isinstance(v, str)}
        options = {name: value for name, value in options.items() if name not in values}
        given = given_for(Reading, options)
        for name in given.keys() & {"keep", "drop", "leave_out"}:
            names = [given[name]] if isinstance(given[name], str) else given[name]
            given[name] = tuple(map(str, names))
        if options.get("hold_out", NONE) not in (NONE, TIME):
            given["unit"] = options["hold_out"]
        sheet = options.get("sample_sheet")
        return cls(source, Reading(**given), on_disk(sheet) if sheet else None, tell, values)

    def read(self) -> Dataset:
        return read(self.source, self.reading, self.sample_sheet, self.tell)

    def open(self, reading: Reading | None = None, stream: bool = False) -> Opened:
        reading, values = reading or self.reading, {BY_SAMPLE[n]: v for n, v in self.values.items()}
        unset: dict[str, Any] = dict.fromkeys(values)
        first = replace(reading, leave_out=(), **unset) if values else reading
        opened = open_any_size(
            self.source, first, self.sample_sheet, stream=stream, progress=self.tell
        )
        return Opened(with_values(opened.data, reading, values)) if values else opened

    def titled(self, options: Options, data: Dataset) -> Options:
        """With the values replaced by the titles that they have in the data."""
        return {**options, **{n: getattr(data.reading, BY_SAMPLE[n]) for n in self.values}}


def given_for(kind: Any, options: Options) -> dict[str, Any]:
    """The options that are fields of a dataclass."""
    return {field.name: options[field.name] for field in fields(kind) if field.name in options}


def reading_notes(data: Dataset) -> list[str]:
    """Doubts about the layout come last, where they are seen."""
    doubts = data.choices.doubts
    notes = [note for note in data.notes if note not in doubts]
    return [*notes, *doubts, FIX_IT] if doubts else notes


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
