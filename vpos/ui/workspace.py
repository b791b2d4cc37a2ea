"""One visitor's settings for one data set. Nothing here passes from one data set to another."""

from dataclasses import dataclass, field, replace
from typing import Any

from vpos.data.dataset import Dataset
from vpos.data.preparation import Steps
from vpos.data.proposal import propose, usual_k
from vpos.data.units import hold_out_choices
from vpos.errors import DataError
from vpos.evaluation.modules import Modules, find_modules
from vpos.evaluation.tuning import choose_d
from vpos.methods.table import METHODS
from vpos.panel.goals import GROUPS, VARIATION, Goal, goal_of
from vpos.panel.panel import Panel, usual_settings
from vpos.panel.second import SecondSet
from vpos.reading.gene_sheet import GeneSheet
from vpos.reading.sources.builtin import title_of
from vpos.reading.sources.file import File
from vpos.reading.sources.named import Source
from vpos.settings import TIME, Settings
from vpos.study.grouping import MOST_BATCHES, Grouping
from vpos.study.study import Study
from vpos.text.second import CHANGED, STEERED
from vpos.ui.studies import study_of

MOST_UNDONE = 100


@dataclass(frozen=True, eq=False)
class SecondFile:
    """A second data set, with what the visitor has said about it."""

    data: Dataset
    paired: dict[str, str | None] = field(default_factory=dict)  # its groups, with the first's
    align: bool = False
    first_seen: frozenset[int] | None = None  # the panel whose score was shown first


@dataclass(eq=False)
class Workspace:
    data: Dataset
    study: Study
    source: Source  # what the server read, or an upload; kept to be read again
    sample_sheet: File | None = None
    size: int = 1  # the k that was asked for, which for groups may be above the rank
    d: int = 1
    auto: bool = False  # whether validation chooses d
    settings: Settings = Settings()  # all but k and d, which the sidebar holds for every page
    # For undo: the settings before each change, and by how much that change raised k.
    earlier: list[tuple[Settings, int]] = field(default_factory=list)
    page_state: dict[Any, Any] = field(default_factory=dict)  # by page; dropped with the data
    gene_sheet: GeneSheet | None = None
    second: SecondFile | None = None
    steered_by: set[str] = field(default_factory=set)  # the digests of second data sets

    @classmethod
    def open(
        cls,
        data: Dataset,
        source: Source,
        sample_sheet: File | None = None,
        steps: Steps | None = None,
    ) -> "Workspace":
        """Decomposes the data, so whatever makes it unusable is raised here as a DataError."""
        workspace = cls(data, study_of(data, steps or propose(data).steps), source, sample_sheet)
        workspace.set_ranks(usual_k(data, workspace.rank))
        batch = data.reading.batch if data.reading.batch in workspace.batches else None
        workspace.settings = replace(usual_settings(data), method=GROUPS.method, batch=batch)
        return workspace

    @property
    def title(self) -> str:
        return title_of(self.data)

    @property
    def has_uploads(self) -> bool:
        sent_sheet = self.sample_sheet and isinstance(self.sample_sheet.content, bytes)
        return isinstance(self.source, tuple) or bool(sent_sheet or self.gene_sheet or self.second)

    def use_gene_sheet(self, sheet: GeneSheet | None) -> None:
        """Only names change, so the study, pins and bans stand."""
        bare = self.gene_sheet.bare if self.gene_sheet else self.data
        self.gene_sheet = sheet.on(bare) if sheet else None
        self.data = self.gene_sheet.data if self.gene_sheet else bare

    @property
    def rank(self) -> int:
        """The largest d on offer, and the largest k for a method that uses d."""
        return VARIATION.largest_k(self.study)

    @property
    def k(self) -> int:
        return min(self.size, self.rank)

    @property
    def largest_panel(self) -> int:
        return self.goal.largest_k(self.study)

    @property
    def panel_size(self) -> int:
        return min(self.size, self.largest_panel)

    @property
    def modules(self) -> Modules:
        known = self.data.groups
        return find_modules(self.study, None if known is None else tuple(known.tolist()))

    @property
    def why_no_groups(self) -> str | None:
        try:
            self.study.grouping()
        except DataError as problem:
            return str(problem)
        return None

    @property
    def in_force(self) -> Settings:
        """The goal of groups waits for labels. What those no longer allow is passed over."""
        settings = self.settings
        if settings.hold_out not in self.hold_outs:
            settings = replace(settings, hold_out=None)
        if goal_of(settings) is GROUPS and self.why_no_groups:
            settings = replace(settings, method=VARIATION.method)
        plain = replace(settings, batch=None, groups=None)
        if goal_of(settings) is VARIATION:
            return plain
        tries = (settings, replace(settings, groups=None), replace(settings, batch=None))
        return next(filter(self.study.grouping_or_none, tries), plain)

    @property
    def goal(self) -> Goal:
        return goal_of(self.in_force)

    @property
    def grouping(self) -> Grouping | None:
        return self.study.grouping_or_none(self.in_force)

    @property
    def hold_outs(self) -> tuple[str | None, ...]:
        """What could be held out."""
        if "hold_outs" not in self.page_state:
            self.page_state["hold_outs"] = (None, *hold_out_choices(self.data), TIME)
        return self.page_state["hold_outs"]

    @property
    def batches(self) -> tuple[str, ...]:
        """The annotations that could be the batch."""
        if "batches" not in self.page_state:
            most = min(MOST_BATCHES, self.study.n_samples / 2)
            self.page_state["batches"] = tuple(
                title
                for title, values in (self.data.annotations or {}).items()
                if title != self.data.reading.label and 1 < len(set(values)) <= most
            )
        return self.page_state["batches"]

    def panel(self) -> Panel:
        settings = self.in_force
        d = self.d if METHODS[settings.method].uses_d else None
        return Panel(self.data, self.study, settings.sized(self.panel_size, d), self.auto)

    def second_set(self, panel: Panel) -> SecondSet | None:
        """The last one is kept, with all that it has computed."""
        known_as, found = self.page_state.pop("second", (None, None))
        if (own := self.second) is None:
            return None
        if known_as != (key := (own.data, own.paired, panel.data, panel.study, panel.settings)):
            data = self.gene_sheet.on(own.data).data if self.gene_sheet else own.data
            found = SecondSet(panel, data, own.paired)
        self.page_state["second"] = key, found
        return found

    def steering(self, second: SecondSet) -> str:
        """A warning, if the second set is no longer a fair test of the panel."""
        if self.steered_by and second.data.digest in self.steered_by:
            return STEERED
        seen = self.second and self.second.first_seen
        return CHANGED if seen and seen != set(second.wanted) else ""

    def plain(self, method: str = "vpos") -> Settings:
        """With no pins or bans. An automatic d stays open, so that each fold chooses its own."""
        own, d = self.in_force, None if self.auto else self.d
        return Settings(self.k, d, method, hold_out=own.hold_out, classifier=own.classifier)

    def plain_panel(self, method: str = "vpos") -> Panel:
        return Panel(self.data, self.study, self.plain(method))

    def set_ranks(self, k: int, d: int | None = None) -> None:
        """Keeps 1 <= k <= d <= rank, whatever is asked. Only a panel for groups can be larger."""
        before, most = (self.size, self.d), VARIATION if self.why_no_groups else GROUPS
        self.size = min(max(k, 1), most.largest_k(self.study))
        self.d = min(max(self.d if d is None else d, self.k), self.rank)
        if (self.size, self.d) != before:
            self.settings = self.settings.released()

    def change(self, settings: Settings, k: int | None = None) -> None:
        """Change the settings, and with them k, in a way that can be undone."""
        before, size, settings = self.settings, self.size, settings.sized(1, None)
        if settings != before.sized(1, None):
            self.set_ranks(k or size)
            self.earlier = [*self.earlier[-MOST_UNDONE:], (before, self.size - size)]
            self.settings = settings

    def undo(self) -> None:
        earlier, growth = self.earlier.pop()
        self.set_ranks(self.size - growth)
        fits = len(earlier.fixed or ()) == max(self.size, len(earlier.include))
        self.settings = earlier if fits else earlier.released()

    def choose_d(self) -> None:
        found = choose_d(self.study.all, Settings(self.k, hold_out=self.in_force.hold_out)).d
        self.d = len(self.study.whole().covariance.spectrum(found))

    def set_steps(self, steps: Steps) -> None:
        """Prepare the data another way. If that raises a DataError, nothing has changed."""
        if steps != self.study.steps:
            self.study = study_of(self.data, steps)
            self.settings = self.settings.released()
            self.set_ranks(self.size)
