"""`vpos select`: pick k features, anew or from a recipe."""

import json
from pathlib import Path

from vpos.commands.output import tell, write
from vpos.export.recipe import Recipe
from vpos.export.scorecard import base_keys
from vpos.workflow.building import build
from vpos.workflow.source import Options


def select(source: str, options: Options, as_json: bool, save_recipe: Path | None) -> None:
    panel, notes = build(source, options, tell)
    if (d := panel.selection.d or (panel.settings.fixed and panel.settings.d)) is not None:
        tell(f"d = {d}.")
    result = {"features": panel.features, "d": d, **base_keys(panel), "notes": notes}
    print(json.dumps(result) if as_json else "\n".join(panel.features))
    if save_recipe:
        write(save_recipe, Recipe.of(panel).to_json())
