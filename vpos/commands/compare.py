"""`vpos compare`: cross-validate methods by the paper's protocol."""

import json

import pandas as pd

from vpos.commands.output import say, tell
from vpos.data.proposal import usual_k
from vpos.errors import DataError
from vpos.evaluation.comparison import cross_validate, usual_methods
from vpos.evaluation.protocol import NEIGHBOURS
from vpos.methods.table import METHODS
from vpos.study.study import Study
from vpos.text.nouns import unseen
from vpos.text.verdict import standings
from vpos.workflow.options import numbers, settings_for
from vpos.workflow.source import Input, Options, chosen_steps

OF_MARKERS = {"batch", "structure"}


def compare(
    source: str, options: Options, methods: str | None, ranks: str | None, as_json: bool
) -> None:
    data = Input.of(source, options, tell).read()
    steps, notes = chosen_steps(data, options)
    study = Study.of(data, steps)
    options = {"k": usual_k(data, study.whole().covariance.most_components), **options}
    names = [name.strip() for name in methods.split(",")] if methods else usual_methods(study)
    slow = [name for name, method in METHODS.items() if method.slow and name not in names]
    if slow and not methods:
        notes.append(f"Left out, as slow at this size: {', '.join(slow)}. Ask with --methods.")
    if "markers" not in names and options.keys() & OF_MARKERS:
        raise DataError("Only Markers takes --batch and --structure. Add markers to --methods.")
    plain = {key: value for key, value in options.items() if key not in OF_MARKERS}
    wanted = {
        name: settings_for(data, {**(options if name == "markers" else plain), "method": name})
        for name in names
    }
    first = wanted[names[0]]
    if aware := [name for name in wanted if METHODS[name].uses_labels]:
        notes += dict.fromkeys(
            note for name in aware for note in study.grouping(wanted[name]).notes
        )
        notes.append(f"Picking with the labels of each fold's training rows: {', '.join(aware)}.")
    if first.hold_out:
        notes.append(f"Each fold is scored on {unseen(data, first.hold_out)}.")
    by_fold = tuple(numbers(ranks, "--ranks")) if ranks else None
    say(notes)
    tables = {}
    for name, settings in wanted.items():
        tables[name] = cross_validate(study, settings, by_fold)
        tell(f"{name}: done")
    if as_json:
        lists = {name: _lists(table) for name, table in tables.items()}
        print(json.dumps({"k": first.k, "methods": lists, "notes": notes}))
    else:
        print("\n".join(_lines(tables, first.k)))


def _lists(table: pd.DataFrame) -> dict[str, list[float | None]]:
    own = table[["nre", "accuracy", "d", "seconds"]].astype(object)
    return own.where(own.notna(), None).to_dict("list")


def _lines(tables: dict[str, pd.DataFrame], k: int) -> list[str]:
    lines = [f"{'method':14}{f'NRE at k = {k}':20}{'accuracy':10}seconds"]
    for name, own in tables.items():
        accuracy = f"{own.accuracy.mean():.4f}" if own.accuracy.notna().any() else "-"
        error = f"{own.nre.mean():.4f} +- {own.nre.std():.4f}"
        lines.append(f"{name:14}{error:20}{accuracy:10}{own.seconds.mean():.3f}")
    lines.append(standings({name: own.nre.to_numpy() for name, own in tables.items()}))
    if own.accuracy.notna().any():
        lines.append(f"Accuracy is the paper's: the plain accuracy of {NEIGHBOURS} neighbours.")
    return lines
