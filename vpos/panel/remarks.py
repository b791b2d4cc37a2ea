"""What a user should know of a panel, whatever its scores."""

import numpy as np

from vpos.data.dataset import Dataset
from vpos.data.naming import display_name, listed
from vpos.panel.panel import Panel
from vpos.panel.selection import idle_note
from vpos.study.expression_limits import peaks
from vpos.study.study import Study

NEAR = 0.25  # a quarter more or less


def remarks(data: Dataset, study: Study, panel: Panel) -> list[str]:
    grouping = panel.settings.grouping if panel.for_groups else None
    idle = [idle_note(display_name(data, j)) for j in panel.idle]
    of_groups = grouping.notes if grouping else ()
    return [*panel.notes, *idle, *of_groups, *_near_limits(data, study, panel)]


def _near_limits(data: Dataset, study: Study, panel: Panel) -> list[str]:
    """On the picks that are close to a limit, or pinned beyond one."""
    if not (limits := panel.settings.limits):
        return []
    levels = peaks(panel.prepared, panel.settings.grouping)[panel.prepared.positions(panel.picks)]
    beyond, steps, sentences = ~limits.allow(levels), study.steps, []
    found = {"Beyond a limit, but kept": beyond}
    for kind, limit in vars(limits).items():
        if limit is not None:
            on_log_scale = steps.log2 or steps.clr or (steps.log and limit > 1)
            margin = np.log2(1 + NEAR) if on_log_scale else NEAR * abs(limit)
            found[f"Near the {kind} limit"] = ~beyond & (np.abs(levels - limit) <= margin)
    for title, which in found.items():
        if names := [display_name(data, j) for j in panel.picks[which]]:
            sentences.append(f"{title}: {listed(names, 6)}.")
    return sentences
