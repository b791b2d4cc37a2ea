"""A Python program that gives the same panel. It uses only the public names."""

from dataclasses import asdict, replace
from typing import Any

from vpos.data.proposal import propose
from vpos.export.recipe import Recipe
from vpos.panel.panel import Panel, usual_settings
from vpos.settings import DECLARED, NONE, Settings


def snippet(panel: Panel, source: str | None, sheet: str | None) -> str:
    """`source` and the sample `sheet` are as the program should name them; None in memory."""
    data, settings = panel.data, panel.settings
    reading = replace(data.reading, unit=None, batch=None)
    options: dict[str, Any] = _differences(panel, panel.as_list if settings.fixed else settings)
    usual = asdict(propose(data).steps)
    options |= {
        n: v or 0 if n == "top" else v
        for n, v in asdict(panel.study.steps).items()
        if v != usual[n]
    }
    options |= {name: value for name, value in asdict(reading).items() if value}
    if reading.label == "" and data.choices.labels:
        options["label"] = ""
    if sheet:
        options["sample_sheet"] = sheet
    arguments = ["data" if source is None else repr(source)]
    arguments += [f"{n}={list(v) if isinstance(v, tuple) else v!r}" for n, v in options.items()]
    call = ", ".join(arguments)
    if len(call) > 60:
        call = "".join(["\n", *(f"    {argument},\n" for argument in arguments)])
    lines = ["import vpos", "", f"panel = vpos.select({call})", "print(panel.features)"]
    if data.sampled_from:
        lines.insert(2, "# The dashboard shows a sample of these rows, so its picks may differ.")
    if source is None:
        lines.insert(2, f"# `data` is the {data.name}, with the labels as a column if it has any.")
    return "\n".join([*lines, "print(panel.evaluate())"]) + "\n"


def _differences(panel: Panel, settings: Settings) -> dict[str, Any]:
    """The options that differ from their defaults, with features by name."""
    usual, named = usual_settings(panel.data), Recipe.of(replace(panel, settings=settings)).named
    options = {
        declared.keyword: named[name]
        for name, declared in DECLARED.items()
        if declared.option and getattr(settings, name) != getattr(usual, name)
    }
    if "hold_out" in options:
        options["hold_out"] = settings.hold_out or NONE
    if panel.tuned and settings == replace(settings.reset(), base=()):
        options.pop("d", None)  # the same search finds it, and each fold then makes its own
    if settings.fixed:
        return {name: value for name, value in options.items() if name != "k"}
    return {"k": settings.k} | options
