"""`vpos evaluate`: how well a method's panel, or a user's list, does on unseen samples."""

import json
from pathlib import Path

from vpos.commands.output import say, tell, write
from vpos.export.recipe import Recipe
from vpos.export.scorecard import Scorecard, wrapped
from vpos.workflow.second import build_for, tested
from vpos.workflow.source import Options


def evaluate(
    source: str,
    options: Options,
    as_json: bool,
    save_recipe: Path | None,
    test: str | None,
    test_label: str | None,
) -> None:
    panel, notes = build_for(test, source, options, tell, to_score=True)
    second = None if test is None else tested(panel, test, tell, test_label)
    tell("Scoring on unseen samples…")
    card = Scorecard(panel)
    if as_json:
        say(caveats := card.caveats + (second.notes if second else []))
        result = card.as_json() | ({"test": second.as_json()} if second else {})
        print(json.dumps(result | {"notes": notes + caveats}))
    else:
        print("\n".join([*card.as_text(), "", *map(wrapped, card.caveats)]).rstrip())
        if second:
            print("\n".join(["", *second.as_text(), "", *map(wrapped, second.notes)]))
    if save_recipe:
        write(save_recipe, Recipe.of(panel).to_json())
