"""`vpos.Panel`: the public face of the panel that the commands and the pages use."""

import os
import warnings
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from plotly.graph_objects import Figure

from vpos.errors import DataError
from vpos.export.recipe import Recipe
from vpos.export.report import report
from vpos.export.scorecard import Scorecard, wrapped
from vpos.export.snippet import snippet
from vpos.export.tables import panel_table
from vpos.figures.film import for_notebook
from vpos.notebook.display import Scores, in_python, panel_html, panel_text, warn, working
from vpos.notebook.plots import PLOTS
from vpos.panel import panel as inner
from vpos.text.goals import wording
from vpos.text.remarks import selection_notes
from vpos.workflow import second
from vpos.workflow.building import build
from vpos.workflow.source import Options


class Panel:
    """The features that `select` picked. Their evidence is computed when it is asked for.

    Of a file that is read block by block, the evidence comes from a seeded subsample.

    Attributes
    ----------
    features : list of str
        The names, in the order picked.

    Examples
    --------
    >>> import vpos
    >>> vpos.select("wine", k=2, method="markers").features
    ['flavanoids', 'alcohol']
    """

    def __init__(self, source: Any, options: Options) -> None:
        with working("Picking…") as tell:
            self._panel, self._notes = build(source, options, tell, tell_notes=False)
        self._path = os.fspath(source) if isinstance(source, str | os.PathLike) else None
        self._options, self._headline = options, ""
        warn(self._notes, level=4)
        if len(self.features) < self._panel.settings.k:
            why = selection_notes(self._panel.selection, self._panel.data.feature_names.__getitem__)
            warnings.warn(" ".join(why), stacklevel=3)

    @property
    def features(self) -> list[str]:
        """The names, in the order picked."""
        return self._panel.features

    def to_frame(self) -> pd.DataFrame:
        """The table of the Excel export: each pick, what it marks, and what is lost without it.

        Examples
        --------
        >>> import vpos
        >>> vpos.select("wine", k=2, method="markers").to_frame()["Name"].tolist()
        ['flavanoids', 'alcohol']
        """
        with working("Describing the picks…"):
            return panel_table(self._shown)

    def evaluate(self, test: Any = None) -> Scores:
        """Score the panel on unseen samples, beside random panels. Each fold picks afresh.

        Parameters
        ----------
        test : str, path, DataFrame, AnnData or Dataset, optional
            A second data set to try the panel on. `load(test, label=...)` chooses its labels.

        Returns
        -------
        Scores
            Its attributes are the keys of `vpos evaluate --json`, and `vars` gives them all.

        Examples
        --------
        >>> import vpos
        >>> scores = vpos.select("wine", k=3, method="markers").evaluate()
        >>> scores.accuracy > 0.9 > scores.accuracy_random
        True
        """
        panel, notes = self._scored
        heard: list[str] = []
        with working("Scoring on unseen samples…"):
            tested = None if test is None else second.tested(panel, test, heard.append)
            card = Scorecard(panel)
            keys, caveats = card.as_json(), card.caveats
            own = card.named if panel.targets and card.named else card.share
            self._headline = " ".join([*wording(panel).sentences(panel, own), *caveats])
            on_subsample = [note for note in notes if note not in self._notes]
            lines = [*card.as_text(), "", *map(wrapped, on_subsample + caveats)]
            if tested:
                keys["test"], caveats = tested.as_json(), caveats + tested.notes
                lines += ["", *tested.as_text(), "", *map(wrapped, map(in_python, tested.notes))]
        warn(heard)
        return Scores(lines, **keys, notes=notes + caveats)

    def predict(self, new: Any, align: bool = False) -> pd.DataFrame:
        """Name the group of each new sample, from the panel's features alone.

        Parameters
        ----------
        new : str, path, DataFrame, AnnData or Dataset
            Its features are matched by name.
        align : bool, default False
            Align it with the first data set, as samples from another platform need.

        Returns
        -------
        DataFrame
            Indexed by sample, with `group`, `runner_up`, `margin` and `unlike_any`.

        Examples
        --------
        >>> import vpos
        >>> vpos.select("wine", k=3, method="markers").predict("wine")["group"].iloc[0]
        'class_0'
        """
        panel = self._panel if "k" in self._options else self._shown  # as `vpos predict` does
        heard: list[str] = []
        with working("Naming the new samples…"):
            calls = second.named(panel, new, heard.append, align)
        warn(heard)
        if isinstance(new, pd.DataFrame) and list(calls.index) == list(map(str, new.index)):
            calls.index = new.index.to_flat_index().rename("sample")  # so that the two line up
        return calls

    def plot(self, kind: Literal["dots", "confusion", "sizes", "deflation"] = "dots") -> Figure:
        """One of the dashboard's figures.

        Parameters
        ----------
        kind : {"dots", "confusion", "sizes", "deflation"}, default "dots"
            The picks in each group; what unseen samples are taken for; the score at each size;
            or plain VPOS at work, as an animation. The first two need labels.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> import vpos
        >>> len(vpos.select("wine", k=3).plot("deflation").frames)
        4
        """
        if kind not in PLOTS:
            raise DataError(
                f"There is no plot {kind!r}. Choose from {', '.join(map(repr, PLOTS))}."
            )
        panel = self._shown if kind == "dots" else self._scored[0]
        with working("Drawing…"):
            return for_notebook(PLOTS[kind](panel))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a recipe, which `select`, the commands and the dashboard all open.

        Parameters
        ----------
        path : str or path

        Examples
        --------
        >>> import tempfile, vpos
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     vpos.select("wine", k=2, method="markers").save(f"{folder}/panel.json")
        ...     vpos.select("wine", recipe=f"{folder}/panel.json").features
        ['flavanoids', 'alcohol']
        """
        Path(path).expanduser().write_text(Recipe.of(self._panel).to_json(), "utf-8")

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write the evidence and a methods paragraph, as one HTML file that opens offline.

        Parameters
        ----------
        path : str or path

        Examples
        --------
        >>> import tempfile, vpos
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     vpos.select("wine", k=2, d=2).report(f"{folder}/panel.html")
        """
        panel, sheet = self._shown, self._options.get("sample_sheet")
        program = snippet(
            self._panel, self._path and Path(self._path).name, sheet and Path(sheet).name
        )
        with working("Writing the report…"):
            Path(path).expanduser().write_text(report(panel, program), "utf-8")

    def __repr__(self) -> str:
        return panel_text(self._panel, self._notes, self._headline)

    def _repr_html_(self) -> str:
        return panel_html(self._panel, self._notes, self._headline)

    @cached_property
    def _scored(self) -> tuple[inner.Panel, list[str]]:
        """The panel that `vpos evaluate` scores, and the notes on it."""
        if not self._panel.data.sampled_from or self._path is None:
            return self._panel, self._notes
        with working("Drawing a subsample…") as tell:
            return build(self._path, self._options, tell, to_score=True, tell_notes=False)

    @cached_property
    def _shown(self) -> inner.Panel:
        """These very picks, on rows that are in memory. A subsample may have picked others."""
        panel = self._scored[0]
        if panel.features == self.features:
            return panel
        return replace(panel, settings=panel.settings.as_list(self._panel.picks))
