"""What a user should know of a selection and of its data, whatever the scores."""

from collections.abc import Callable, Sequence

import numpy as np

from vpos.data.dataset import Dataset
from vpos.data.naming import counted, display_name, listed
from vpos.evaluation.selection import Selection
from vpos.evaluation.tuning import choose_d
from vpos.panel.expression import Profile
from vpos.panel.outliers import Outlier, outliers_of
from vpos.panel.panel import Panel
from vpos.panel.sample_embedding import SampleMap
from vpos.settings import LARGEST_BASE
from vpos.study.expression_limits import peaks, within_limits
from vpos.study.study import Prepared, Study
from vpos.study.tasks import rescued_for

NEAR = 0.25  # a quarter more or less
MOST_NAMED, MOST_ABSENT = 5, 20


def remarks(panel: Panel) -> list[str]:
    notes = selection_notes(panel.selection, lambda j: display_name(panel.data, j))
    return [*notes, *(panel.targets.notes if panel.targets else ()), *limit_notes(panel)]


def selection_notes(found: Selection, name: Callable[[int], str]) -> list[str]:
    """On whatever did not go as asked."""
    return [*_list_notes(found), *_rescue_notes(found, name), *_pick_notes(found, name)]


def _rescue_notes(found: Selection, name: Callable[[int], str]) -> list[str]:
    if found.settings.fixed or not (rescued := rescued_for(found.samples, found.settings)):
        return []
    picked = set(found.picks.tolist())
    names = [name(j) for j in sorted(rescued, key=lambda j: j not in picked)]
    return [
        "Kept as candidates because each marks a group, though they are not among the "
        f"{found.samples.study.steps.top:,} most variable: {listed(names, 9)}."
    ]


def _list_notes(found: Selection) -> list[str]:
    settings, notes = found.settings, []
    for what, absent in (("base", settings.base_missing), ("list", settings.only_missing)):
        if absent:
            notes.append(
                f"The data lacks {counted(len(absent), 'name')} of the {what}: "
                f"{listed(list(absent), MOST_ABSENT)}."
            )
    if settings.only and settings.has_long_list:
        passed = int(np.isin(found.prepared.kept, settings.only).sum())
        if passed < len(settings.only):
            notes.append(
                f"A list of over {LARGEST_BASE:,} does not overrule the filters: {passed:,} of "
                f"its {len(settings.only):,} pass them, and are candidates."
            )
    return notes


def _pick_notes(found: Selection, name: Callable[[int], str]) -> list[str]:
    idle = [
        f"{name(j)} is included, but adds nothing: it is constant, or earlier picks account for it."
        for j in found.idle
    ]
    settings, count = found.settings, len(found.picks)
    if count < settings.k and not settings.fixed:
        rank = len(found.covariance.spectrum(settings.k))
        reason = "the remaining candidates add nothing, or there are none"
        if rank < settings.k and count >= rank:
            reason = _rank_left(found, rank)
        return [f"Stopped at {count} of the {settings.k} features asked for: {reason}.", *idle]
    if found.d is None:
        return idle
    notes, d = [], settings.d
    if d is None:
        search = choose_d(found.samples, settings)
        d = search.d
        if not search.candidates:
            notes.append("The data is too small to compare values of d at this k, so d = k.")
    if found.d < d:
        notes.append(f"d is {found.d} and not {d}: {_rank_left(found, found.d)}.")
    return notes + idle


def _rank_left(found: Selection, rank: int) -> str:
    if found.covariance is found.prepared.covariance:
        return rank_reason(found.prepared, rank)
    return f"the base leaves only {counted(rank, 'independent direction')}"


def rank_reason(prepared: Prepared, rank: int) -> str:
    """Why the data has no more than `rank` independent directions, as a clause."""
    n, varying = prepared.covariance.n, int(prepared.covariance.scaling.varying.sum())
    if rank == n - 1 < varying:
        return f"{n:,} samples hold at most {counted(rank, 'independent direction')}"
    if rank == varying:
        return f"only {varying:,} feature{' varies' if varying == 1 else 's vary'}"
    return f"the data's rank is {rank:,}, as the other features are combinations of these"


def limit_notes(panel: Panel) -> list[str]:
    """On the picks that are close to a limit, or pinned beyond one."""
    settings, steps = panel.settings, panel.study.steps
    if not settings.has_limits:
        return []
    levels = peaks(panel.prepared, panel.grouping)[panel.prepared.positions(panel.picks)]
    beyond, sentences = ~within_limits(settings, levels), []
    found = {"Beyond a limit, but kept": beyond}
    for kind, limit in (("faint", settings.faint), ("bright", settings.bright)):
        if limit is not None:
            on_log_scale = steps.log2 or steps.clr or (steps.log and limit > 1)
            margin = np.log2(1 + NEAR) if on_log_scale else NEAR * abs(limit)
            found[f"Near the {kind} limit"] = ~beyond & (np.abs(levels - limit) <= margin)
    for title, which in found.items():
        if names := [display_name(panel.data, j) for j in panel.picks[which]]:
            sentences.append(f"{title}: {listed(names, 6)}.")
    return sentences


def marks(seen: Profile, most: int = 3) -> list[str]:
    """For each feature, the groups in which it stands out."""
    texts = []
    for mark in seen.marks:
        where = listed([seen.grouping.names[group] for group in mark.groups], most)
        texts.append("No group clearly" if not where else where if mark.high else f"Low in {where}")
    return texts


def chance_note(n: int, k: int, noun: str) -> str:
    """A warning where few samples flatter the picks: k unrelated columns fit k / (n - 1)."""
    if k < (n - 1) / 5:
        return ""
    return (
        f"With {n} samples, any {counted(k, f'unrelated {noun}')} would seem to cover about "
        f"{min(1, k / (n - 1)):.0%}, so treat that figure with care."
    )


def maps_caveat(panel: Panel, view: SampleMap) -> str:
    """What the two maps of the samples show, and what they do not."""
    shown = counted(len(view.rows), panel.data.sample_noun)
    if len(view.rows) < panel.study.n_samples:
        shown = f"a seeded subsample of {shown}, which keeps rare groups"
    return f"Both show {shown}. The panel was chosen on them, so this is no test."


def study_notes(data: Dataset, study: Study) -> list[str]:
    """On the table once it is prepared."""
    notes = []
    if dropped := study.whole().learnt.n_mostly_missing:
        notes.append(
            f"Left out, unless included by name: {counted(dropped, data.noun)} missing in over "
            f"half of the {data.sample_noun}s."
        )
    if found := outliers_of(data, study):
        notes.append(outlier_note(data, found))
    return notes


def outlier_note(data: Dataset, found: Sequence[Outlier]) -> str:
    """For one outlier or more."""
    who = listed([data.sample_names[each.row] for each in found], MOST_NAMED)
    noun, share = data.sample_noun, sum(each.share for each in found)
    if len(found) == 1:
        return (
            f"{who} lies far from all the others: its nearest neighbour is "
            f"{found[0].times:,.1f} times as far as two {noun}s usually are. It holds {share:.0%} "
            "of the variance, so it attracts picks."
        )
    return (
        f"{who} each lie far from all the others: their nearest neighbours are at "
        f"least {found[-1].times:,.1f} times as far as two {noun}s usually are. They hold "
        f"{share:.0%} of the variance, so they attract picks."
    )
