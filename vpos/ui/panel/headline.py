"""Does the panel work? One sentence from unseen samples, and whatever qualifies it."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vpos.data.naming import counted
from vpos.panel.panel import Panel
from vpos.text.findings import column_to_offer, gain_sentence
from vpos.text.goals import headline
from vpos.text.nouns import unseen
from vpos.text.remarks import remarks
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
        self.gains, self.warnings, self.remedy = st.empty(), st.empty(), st.empty()

    def announce(self, panel: Panel) -> None:
        """What can be said before the scores are in."""
        if panel.is_scored or panel.obstacle():
            return self.conclude(panel)
        size = f"{len(panel.picks):,} of {counted(len(panel.prepared.kept), panel.data.noun)}"
        self._write(size, f"Trying them on {unseen(panel.data, panel.settings.hold_out)}…", panel)

    def conclude(self, panel: Panel) -> None:
        try:
            found, gains = headline(panel), gain_sentence(panel)
        except Exception:
            with self.bounds, explained():
                raise
        else:
            self._write(found.finding, found.bounds, panel, *found.warnings)
            if gains:
                self.gains.markdown(plain(gains))

    def _write(self, finding: str, bounds: str, panel: Panel, *warnings: str) -> None:
        self.finding.header(plain(finding), anchor=False)
        self.bounds.markdown(plain(bounds))
        if text := " ".join([*warnings, *_remarks(self.workspace, panel)]):
            self.warnings.info(plain(text), icon=":material/info:")

    def offer(self, panel: Panel) -> None:
        """The one click that the warning about a flattering score asks for."""
        if panel.targets and (title := column_to_offer(panel)):
            fair = replace(self.workspace.settings, hold_out=title)
            self.remedy.button(
                plain(f"Hold out “{title}”"), on_click=self.workspace.change, args=(fair,)
            )


def _remarks(workspace: Workspace, panel: Panel) -> list[str]:
    lines, pins = remarks(panel), len(workspace.settings.include)
    if pins > workspace.panel_size:
        lines.append(
            f"You have {pins} pins and k is {workspace.panel_size}, so the panel is just the pins. "
            "Raise k to add to them, or clear some."
        )
    return lines
