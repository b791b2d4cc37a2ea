"""Restoring the page from a recipe. If that fails, nothing has changed."""

from contextlib import suppress
from dataclasses import replace

from vpos.data.dataset import Dataset
from vpos.errors import DataError
from vpos.evaluation.tuning import choose_d
from vpos.export.recipe import Recipe, parse
from vpos.panel.goals import goal_of
from vpos.reading.load import read
from vpos.reading.sources.builtin import BUILTIN
from vpos.reading.sources.named import Source, is_named
from vpos.settings import Settings
from vpos.ui import state
from vpos.ui.workspace import Workspace


def restore(content: bytes) -> None:
    recipe, old, tell = parse(content), state.current(), state.session().notices.messages.append
    source, data = _data_for(recipe, old)
    settings, notes = recipe.restore(data)
    sheet = old.sample_sheet if source is old.source else None
    new = Workspace.open(data, source, sheet, recipe.preparation)
    new.set_ranks(settings.k, settings.d or settings.k)
    earlier = state.session().workspaces.get(data.name if data.name in BUILTIN else state.OWN)
    if earlier:
        new.second, new.steered_by = earlier.second, earlier.steered_by
    if earlier and earlier.gene_sheet:
        new.data = earlier.gene_sheet.bare if data is earlier.data else data
        new.use_gene_sheet(earlier.gene_sheet)
    if earlier and earlier.data.feature_names == data.feature_names:
        new.settings, new.earlier = earlier.settings, earlier.earlier
    if settings.method not in ("vpos", goal_of(settings).method):  # the page offers no other
        settings = replace(settings, method=goal_of(settings).method)
    if recipe.tuned:  # as long as the page's own search, which knows no pins, finds the same d
        new.auto = choose_d(new.study.all, Settings(new.k, hold_out=settings.hold_out)).d == new.d
    stored = replace(new, settings=settings).panel()
    new.change(settings if notes or stored.released_if_same() is stored else settings.released())
    for note in notes:
        tell(note)
    state.adopt(new)
    if data.name != old.data.name:
        tell(f"The recipe was made from different data, {new.title}, so that was opened.")


def _data_for(recipe: Recipe, old: Workspace) -> tuple[Source, Dataset]:
    """The open data, read as the recipe's was; or the recipe's own, if that is built in."""
    name = recipe.data.name
    if name != old.data.name and name in BUILTIN and BUILTIN[name].make:
        return name, read(name)
    if is_named(old.source) and name != old.data.name:
        return old.source, old.data
    with suppress(DataError):
        if not recipe.restore(old.data)[1]:
            return old.source, old.data
    again = recipe.reopen(lambda reading: state.read_again(old, reading, old.sample_sheet))
    return old.source, again.gene_sheet.bare if again.gene_sheet else again.data
