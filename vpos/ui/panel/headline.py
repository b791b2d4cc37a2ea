"""Does the panel work? One sentence from unseen samples, and whatever qualifies it."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vpos.data.naming import counted, plural
from vpos.panel.judging import is_judged, judge, obstacle
from vpos.panel.panel import Panel
from vpos.panel.remarks import remarks
from vpos.ui.problems import explained
from vpos.ui.text import plain
from vpos.ui.workspace import Workspace


class Headline:
    """Its places are taken and cleared at once, so that no earlier panel's figure lingers."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.finding = st.empty()
        left, self.beside = st.columns([1, 1], vertical_alignment="center")
        self.bounds = left.empty()
        self.below: DeltaGenerator = st.container(gap="xsmall")
        self.warnings = st.empty()

    def announce(self, panel: Panel) -> None:
        """What can be said before the scores are in."""
        data, study = self.workspace.data, self.workspace.study
        size = f"{len(panel.picks):,} of {counted(len(panel.prepared.kept), data.noun)}"
        if reason := obstacle(study, panel):
            self._write(f"{size}, untested on unseen {plural(data.sample_noun)}.", reason, panel)
        elif is_judged(study, panel):
            self.conclude(panel)
        else:
            self._write(size, f"Trying them on unseen {plural(data.sample_noun)}…", panel)

    def conclude(self, panel: Panel) -> None:
        data, study = self.workspace.data, self.workspace.study
        if obstacle(study, panel):
            return
        try:
            found = judge(data, study, panel)
        except Exception:
            with self.bounds, explained():
                raise
        else:
            self._write(found.finding, found.bounds, panel, *found.warnings)

    def _write(self, finding: str, bounds: str, panel: Panel, *warnings: str) -> None:
        self.finding.header(plain(finding), anchor=False)
        self.bounds.markdown(plain(bounds))
        if text := " ".join([*warnings, *_remarks(self.workspace, panel)]):
            self.warnings.info(plain(text), icon=":material/info:")


def _remarks(workspace: Workspace, panel: Panel) -> list[str]:
    lines, pins = remarks(workspace.data, workspace.study, panel), len(workspace.wishes.pins)
    if pins > workspace.k:
        lines.append(
            f"You have {pins} pins and k is {workspace.k}, so the panel is just the pins. "
            "Raise k to add to them, or clear some."
        )
    return lines
