"""One visitor's settings for one data set. Nothing here passes from one data set to another."""

from dataclasses import dataclass, field, replace
from typing import Any

from vpos.data.dataset import Dataset
from vpos.data.preparation import Steps
from vpos.data.proposal import propose, usual_k
from vpos.errors import DataError
from vpos.evaluation.modules import Modules, find_modules
from vpos.evaluation.tuning import choose_d
from vpos.panel.panel import Panel, build_panel
from vpos.panel.wishes import GROUPS, VARIATION, Wishes
from vpos.reading.gene_sheet import GeneSheet
from vpos.reading.sources.builtin import title_of
from vpos.reading.sources.file import File
from vpos.reading.sources.named import Source
from vpos.study.grouping import MOST_BATCHES, Grouping, grouping_of
from vpos.study.settings import Settings
from vpos.study.study import Study
from vpos.ui.studies import study_of

MOST_UNDONE = 100


@dataclass(eq=False)
class Workspace:
    data: Dataset
    study: Study
    source: Source  # what the server read, or an upload; kept to be read again
    sample_sheet: File | None = None
    k: int = 1
    d: int = 1
    auto: bool = False  # whether validation chooses d
    wishes: Wishes = field(default_factory=Wishes)
    # For undo: the wishes before each change, and by how much that change raised k.
    earlier: list[tuple[Wishes, int]] = field(default_factory=list)
    page_state: dict[Any, Any] = field(default_factory=dict)  # by page; dropped with the data
    gene_sheet: GeneSheet | None = None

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
        workspace.wishes = workspace.usual_wishes
        return workspace

    @property
    def title(self) -> str:
        return title_of(self.data)

    @property
    def has_uploads(self) -> bool:
        sent_sheet = self.sample_sheet and isinstance(self.sample_sheet.content, bytes)
        return isinstance(self.source, tuple) or bool(sent_sheet or self.gene_sheet)

    def use_gene_sheet(self, sheet: GeneSheet | None) -> None:
        """Only names change, so the study, pins and bans stand."""
        bare = self.gene_sheet.bare if self.gene_sheet else self.data
        self.gene_sheet = sheet.on(bare) if sheet else None
        self.data = self.gene_sheet.data if self.gene_sheet else bare

    @property
    def rank(self) -> int:
        """The largest k and d on offer."""
        return len(self.study.whole().covariance.spectrum(self.study.depth))

    @property
    def modules(self) -> Modules:
        known = self.data.groups
        return find_modules(self.study, None if known is None else tuple(known.tolist()))

    @property
    def usual_wishes(self) -> Wishes:
        batch = self.data.reading.batch
        return Wishes(goal=GROUPS, batch=batch if batch in self.batches else None)

    @property
    def why_no_groups(self) -> str | None:
        found = self._grouping(None, None)
        return found if isinstance(found, str) else None

    @property
    def goal(self) -> str:
        """The goal in force. A wish for groups waits until there are labels."""
        return VARIATION if self.why_no_groups else self.wishes.goal

    @property
    def grouping(self) -> Grouping | None:
        """A batch or a choice of groups that the labels no longer allow is passed over."""
        batch, only = (
            (self.wishes.batch, self.wishes.groups) if self.goal == GROUPS else (None, None)
        )
        tries = ((batch, only), (batch, None), (None, only), (None, None))
        return next((g for ask in tries if isinstance(g := self._grouping(*ask), Grouping)), None)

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

    def _grouping(self, batch: str | None, only: tuple[str, ...] | None) -> Grouping | str:
        """The groups, or why there are none."""
        if (key := ("grouping", batch, only)) not in self.page_state:
            try:
                self.page_state[key] = grouping_of(self.data, batch, only)
            except DataError as problem:
                self.page_state[key] = str(problem)
        return self.page_state[key]

    def settings(self, method: str = "vpos") -> Settings:
        """The sidebar's k and d. An automatic d stays open, so that each fold chooses its own."""
        return Settings(self.k, None if self.auto else self.d, method)

    def set_ranks(self, k: int, d: int | None = None) -> None:
        """Keeps 1 <= k <= d <= rank, whatever is asked."""
        before = self.k, self.d
        self.k = min(max(k, 1), self.rank)
        self.d = min(max(self.d if d is None else d, self.k), self.rank)
        if (self.k, self.d) != before:
            self.wishes = self.wishes.reopened()

    def wish(self, wishes: Wishes, k: int | None = None) -> None:
        """Change the pins and bans, and with them k, in a way that can be undone."""
        before, size = self.wishes, self.k
        if wishes != before:
            self.set_ranks(k or size)
            self.earlier = [*self.earlier[-MOST_UNDONE:], (before, self.k - size)]
            self.wishes = wishes

    def undo(self) -> None:
        earlier, growth = self.earlier.pop()
        self.set_ranks(self.k - growth)
        fits = earlier.held is None or len(earlier.held) == max(self.k, len(earlier.pins))
        self.wishes = earlier if fits else earlier.reopened()

    def panel(self) -> Panel:
        wishes = replace(self.wishes, goal=self.goal)
        panel = build_panel(self.study, wishes, self.k, self.d, self.grouping)
        return replace(panel, tuned=self.auto)

    def choose_d(self) -> None:
        found = choose_d(self.study, Settings(self.k)).d
        self.d = len(self.study.whole().covariance.spectrum(found))

    def set_steps(self, steps: Steps) -> None:
        """Prepare the data another way. If that raises a DataError, nothing has changed."""
        if steps != self.study.steps:
            self.study = study_of(self.data, steps)
            self.wishes = self.wishes.reopened()
            self.set_ranks(self.k)
