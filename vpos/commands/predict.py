"""`vpos predict`: name the group of each sample in a second file."""

import sys
from pathlib import Path

from vpos.commands.output import tell, write
from vpos.export.recipe import Recipe
from vpos.export.spreadsheets import to_csv
from vpos.workflow.second import build_for, named
from vpos.workflow.source import Options


def predict(
    source: str, new: str, options: Options, align: bool, output: Path | None, recipe: Path | None
) -> None:
    # Of a file that stays on disk, a method picks from all the rows, as it does in `vpos select`.
    panel, _ = build_for(new, source, options, tell, to_score="k" not in options)
    table = to_csv(named(panel, new, tell, align).round({"margin": 4}).reset_index())
    if output:
        write(output, table)
    else:
        sys.stdout.buffer.write(table.removeprefix(b"\xef\xbb\xbf"))
    if recipe:
        write(recipe, Recipe.of(panel).to_json())
