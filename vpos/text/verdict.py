"""Sentences on how methods fared. They share their folds, so each gap is judged fold by fold."""

from collections.abc import Mapping

from vpos.core.arrays import Floats
from vpos.data.naming import listed
from vpos.evaluation.significance import Outcome, outcome
from vpos.methods.table import METHODS


def verdict(ours: Floats, rivals: Mapping[str, Floats], subject: str = "VPOS") -> str:
    """VPOS's share predicted in each fold, against those of its rivals, by title."""
    found = _by_outcome(ours, rivals)
    clear = [
        f"clearly {word} than {found[kind]}"
        for kind, word in ((Outcome.BETTER, "more"), (Outcome.WORSE, "less"))
        if kind in found
    ]
    sentences = _reservations(found)
    if clear:
        sentences.insert(0, f"It predicts {', but '.join(clear)}.")
    return " ".join(sentences).replace("It", subject, 1)


def standings(errors: Mapping[str, Floats]) -> str:
    """Who has the lowest error. A winner is named only if it is clear of every other method."""
    best, *others = sorted(errors, key=lambda method: round(float(errors[method].mean()), 9))
    title, mean = METHODS[best].title, errors[best].mean()
    rivals = {METHODS[method].title: -errors[method] for method in others}
    if not others:
        return f"{title} has an error of {mean:.4f} on unseen samples."
    if mean >= 1:
        return "No method does better than guessing each feature's mean. Try a smaller k."
    found = _by_outcome(-errors[best], rivals, len(rivals))
    if found.keys() == {Outcome.BETTER}:
        return f"{title} wins: its error of {mean:.4f} is clearly the lowest."
    if found.keys() <= {Outcome.BETTER, Outcome.AHEAD}:
        return f"{title} has the lowest mean error, {mean:.4f}. {_reservations(found)[0]}"
    return f"No clear winner. {title} has the lowest mean error, {mean:.4f}. " + " ".join(
        _reservations(found)
    )


def _by_outcome(ours: Floats, rivals: Mapping[str, Floats], most: int = 3) -> dict[Outcome, str]:
    titles: dict[Outcome, list[str]] = {}
    for title, theirs in rivals.items():
        titles.setdefault(outcome(ours, theirs), []).append(title)
    return {
        kind: listed(own, most if len(own) <= most else most - 1) for kind, own in titles.items()
    }


def _reservations(found: Mapping[Outcome, str]) -> list[str]:
    forms = {
        Outcome.SAME: "It ties with {}.",
        Outcome.UNCLEAR: "It may differ from {} only by chance.",
        Outcome.AHEAD: "It is ahead of {} in every fold, by an amount that varies widely.",
        Outcome.BEHIND: "It is behind {} in every fold, by an amount that varies widely.",
    }
    return [form.format(found[kind]) for kind, form in forms.items() if kind in found]
