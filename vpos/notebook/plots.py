"""The figures that `Panel.plot` offers."""

from plotly.graph_objects import Figure

from vpos.errors import DataError
from vpos.evaluation.selection import select
from vpos.figures.deflation import deflation_film
from vpos.figures.film import with_frames
from vpos.figures.panel.confusion import confusion_plot
from vpos.figures.panel.expression import expression_plot
from vpos.figures.panel.sizes import size_plot
from vpos.panel.expression import profile
from vpos.panel.goals import VARIATION
from vpos.panel.panel import Panel
from vpos.settings import Settings


def _dots(panel: Panel) -> Figure:
    grouping = panel.study.grouping(panel.settings)
    return expression_plot(panel.data, profile(panel.study, grouping, panel.picks))


def _confusion(panel: Panel) -> Figure:
    return confusion_plot(panel, panel.accuracy)


def _sizes(panel: Panel) -> Figure:
    if reason := panel.obstacle():
        raise DataError(reason)
    return size_plot(panel, panel.size_curve())


def _deflation(panel: Panel) -> Figure:
    """As on Explore: plain VPOS at the panel's k and d."""
    study, rank = panel.study, VARIATION.largest_k(panel.study)
    k = min(len(panel.picks), rank)
    d = min(max(panel.selection.d or panel.settings.d or k, k), rank)
    picks, ranked = (select(study, Settings(k, d, method)).picks for method in ("vpos", "pca"))
    film = deflation_film(panel.data, study, picks, ranked, d)
    figure = with_frames(film.scenes["deflation"], film.captions)
    if picks.tolist() != panel.picks.tolist():
        figure.layout.title.text += " (plain VPOS, whose picks differ from this panel's)"
    return figure


PLOTS = {"dots": _dots, "confusion": _confusion, "sizes": _sizes, "deflation": _deflation}
