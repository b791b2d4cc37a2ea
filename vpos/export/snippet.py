"""A Python program that gives the same panel. It uses only the public names."""

from collections.abc import Iterable
from dataclasses import asdict

from vpos.data.dataset import Dataset
from vpos.data.preparation import Steps
from vpos.panel.panel import Panel
from vpos.study.expression_limits import Limits


def snippet(data: Dataset, steps: Steps, panel: Panel, source: str, sheet: str | None) -> str:
    """`source` and the sample `sheet` are as the program should name them."""
    settings, learnt = panel.settings, panel.prepared.learnt

    def names(columns: Iterable[int]) -> list[str]:
        return [data.feature_names[j] for j in columns]

    reading = {name: value for name, value in asdict(data.reading).items() if value}
    reading |= {"sample_sheet": sheet} if sheet else {}
    lines = ["import vpos", "", f"data = {_call('vpos.load', reading, repr(source))}"]
    if data.sampled_from:
        lines.insert(2, "# The page used a sample of the rows. With all, the picks may differ.")
    grouping, limits = settings.grouping, Limits() if panel.held else settings.limits
    if grouping and (panel.for_groups or limits):
        lines.append("labels = data.labels")
        if grouping.only:
            lines.append(f"groups = {list(grouping.only)!r}")
            lines.append("labels = [label if str(label) in groups else None for label in labels]")
        if grouping.batch and panel.for_groups:
            by_batch = _call("vpos.load", reading | {"label": grouping.batch}, repr(source))
            lines.append(f"batch = {by_batch}.labels")

    # A swap is the user's own choice, so the program pins that panel whole.
    pins = names(panel.picks if panel.held else settings.include)
    lists = {"pins": pins} if pins else {}
    ruled_out = []
    if settings.exclude and not panel.held:
        lists["bans"] = names(settings.exclude)
        ruled_out.append("name in bans")
    if settings.only is not None and not panel.held:
        lists["only"] = names(settings.keep)
        ruled_out.append("name not in only")
    lines += [f"{title} = {members!r}" for title, members in lists.items()]

    if learnt.changes_nothing and not steps.top:
        lines.append("X, names = data.X, data.feature_names")
    else:
        options = {name: repr(v) for name, v in asdict(steps).items() if v and name != "scale"}
        if kept := " + ".join(title for title in ("pins", "only") if title in lists):
            options["keep"] = f"[data.feature_names.index(name) for name in {kept}]"
        lines += [
            f"preparation = {_call('vpos.Preparation', options, literal=False)}",
            "X = preparation.fit_transform(data.X)",
            "names = list(preparation.get_feature_names_out(data.feature_names))",
        ]

    if limits:
        lines.insert(0, "import numpy as np")
        lines += _peaks(bool(grouping))
        ruled_out += [f"peaks[j] < {limits.faint}"] * (limits.faint is not None)
        ruled_out += [f"peaks[j] > {limits.bright}"] * (limits.bright is not None)
        ruled_out = [f"name not in pins and ({' or '.join(ruled_out)})"] if pins else ruled_out

    k = len(pins) if panel.held else settings.k
    if panel.for_groups:
        selector, fitted = (
            "vpos.Markers",
            "X, labels" + ", batch" * bool(grouping and grouping.batch),
        )
        options = {"k": str(k), "structure": str(settings.structure), "scale": str(steps.scale)}
    else:
        selector, fitted = "vpos.VPOS", "X"
        options = {"k": str(k), "d": str(max(k, settings.d or k)), "scale": str(steps.scale)}
        options["refine"] = str(settings.method == "vpos_refined")
    if pins:
        options["include"] = "[names.index(name) for name in pins]"
    if ruled_out:
        options["exclude"] = f"[j for j, name in enumerate(names) if {' or '.join(ruled_out)}]"
    lines += [
        f"selector = {_call(selector, options, literal=False)}.fit({fitted})",
        "panel = [names[j] for j in selector.selected_]",
        "print(panel)",
    ]
    return "\n".join(lines) + "\n"


def _peaks(by_group: bool) -> list[str]:
    if not by_group:
        return ["peaks = X.mean(axis=0)"]
    return [
        "members = [np.equal(labels, group) for group in set(labels) - {None, ''}]",
        "peaks = np.max([X[rows].mean(axis=0) for rows in members], axis=0)",
    ]


def _call(function: str, options: dict[str, str], *first: str, literal: bool = True) -> str:
    arguments = [*first, *(f"{k}={v!r}" if literal else f"{k}={v}" for k, v in options.items())]
    if len(line := ", ".join(arguments)) < 60:
        return f"{function}({line})"
    return "".join([f"{function}(\n", *(f"    {argument},\n" for argument in arguments), ")"])
