"""A panel from a source, by options or by a recipe."""

from vpos.errors import DataError
from vpos.export import recipe as recipes
from vpos.panel.panel import Panel
from vpos.reading.sources.paths import on_disk
from vpos.settings import DECLARED
from vpos.text.remarks import limit_notes, selection_notes, study_notes
from vpos.workflow.large import study_for
from vpos.workflow.options import check, settings_for
from vpos.workflow.source import Input, Options, Tell, chosen_steps, preparation_note

# A recipe's d is stored, so neither of the last two can change its picks.
BESIDE_A_RECIPE = {"recipe", "sample_sheet", "stream", "scheduler", "hold_out", "classifier"}


def build(
    source: object, options: Options, tell: Tell, to_score: bool = False, tell_notes: bool = True
) -> tuple[Panel, list[str]]:
    """The panel and the notes on it. `tell` hears any progress, and each note as it is made.

    Of a file that stays on disk, a panel `to_score` is made from a subsample.
    """
    given, scheduler = Input.of(source, options, tell), options.get("scheduler")
    stream, notes = bool(options.get("stream") or scheduler), []

    def note(lines: list[str]) -> None:
        notes.extend(lines)
        for line in lines if tell_notes else ():
            tell(line)

    if "recipe" in options:
        if options.keys() - BESIDE_A_RECIPE - given.values.keys():
            raise DataError("A recipe holds all of its settings. Leave out the other options.")
        stored = recipes.parse(on_disk(options["recipe"]).read())
        opened = stored.reopen(lambda reading: given.open(reading, stream))
        steps, (settings, remarks) = stored.preparation, stored.restore(opened.data)
        tuned, titled = stored.tuned, given.titled(options, opened.data)
        asked = {name: titled[name] for name in options.keys() & DECLARED & BESIDE_A_RECIPE}
        scored = settings_for(opened.data, asked)
        settings = settings.changed(fixed=settings.fixed, **{n: getattr(scored, n) for n in asked})
        first = [*opened.data.notes, preparation_note(opened.data, steps), *remarks]
    else:
        check({**options, **dict.fromkeys(given.values, "")})
        opened, remarks, tuned = given.open(stream=stream), [], False
        steps, first = chosen_steps(opened.data, options)
        settings = settings_for(opened.data, given.titled(options, opened.data))
    note(first[1:] if to_score and opened.stored else first)  # the first is for the dashboard
    study, more = study_for(opened, steps, settings, scheduler, tell, to_score)
    panel = Panel(study.data if to_score else opened.data, study, settings, tuned)
    grouping = study.grouping(settings) if settings.groups else panel.targets
    note([*more, *(grouping.notes if grouping else ())])
    if "recipe" in options and not remarks and (panel := panel.released_if_same()).settings.fixed:
        note(["This is the recipe's panel. It was edited by hand, or chosen from other rows."])
    note(selection_notes(panel.selection, panel.data.feature_names.__getitem__))
    note([*limit_notes(panel), *study_notes(panel.data, study)])
    return panel, notes
