"""`vpos evaluate`: how well a method's panel, or a user's list, does on unseen samples."""

import json
from pathlib import Path

from vpos.commands.output import say, tell, write
from vpos.export.recipe import Recipe
from vpos.export.scorecard import Scorecard, wrapped
from vpos.workflow.building import build
from vpos.workflow.source import Options


def evaluate(source: str, options: Options, as_json: bool, save_recipe: Path | None) -> None:
    panel, notes = build(source, options, tell, to_score=True)
    tell("Scoring on unseen samples…")
    card = Scorecard(panel)
    if as_json:
        say(card.caveats)
        print(json.dumps(card.as_json() | {"notes": notes + card.caveats}))
    else:
        print("\n".join([*card.as_text(), "", *map(wrapped, card.caveats)]).rstrip())
    if save_recipe:
        write(save_recipe, Recipe.of(panel).to_json())
