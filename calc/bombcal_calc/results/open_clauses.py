"""What stands against a mean: the clauses of all its runs that are unmet, or were not checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bombcal_calc.result import Result
from bombcal_calc.standards.requirements import NOT_CHECKED, NOT_MET, Requirement


@dataclass(frozen=True, kw_only=True)
class Unmet:
    clause: str
    text: str
    found: str  # says in which runs, if there are several


def open_clauses(
    labelled: Sequence[tuple[str, Result]], agreement: Sequence[Requirement]
) -> tuple[tuple[Unmet, ...], tuple[Requirement, ...]]:
    """Each clause once: those that any run fails, and the others that any run left unchecked.

    The runs' requirements include the `agreement`, whose failures come first.
    """
    failures: dict[tuple[str, str], list[tuple[str, str]]] = {}
    unchecked: dict[tuple[str, str], Requirement] = {}
    for label, result in labelled:
        for each in result.requirements:
            if each.status == NOT_MET:
                failures.setdefault((each.clause, each.text), []).append((label, each.found))
            elif each.status == NOT_CHECKED:
                unchecked[each.clause, each.text] = each
    found = {(each.clause, each.text): each.found for each in agreement if each.status == NOT_MET}
    for key, runs in failures.items():
        found.setdefault(key, _where(runs, len(labelled)))
    unmet = (Unmet(clause=clause, text=text, found=found[clause, text]) for clause, text in found)
    return tuple(unmet), tuple(each for key, each in unchecked.items() if key not in found)


def _where(runs: Sequence[tuple[str, str]], count: int) -> str:
    if len(runs) == count and len({found for _, found in runs}) == 1:
        return runs[0][1]
    return "; ".join(f"run {label}: {found}" if found else f"run {label}" for label, found in runs)


def by_run(messages: Mapping[str, Sequence[str]]) -> tuple[str, ...]:
    """Each message once. One that is not true of every run says of which.

    >>> by_run({"1": ["Short.", "Noisy."], "2": ["Short."]})
    ('Short.', 'Run 1: Noisy.')
    """
    runs: dict[str, list[str]] = {}
    for label, own in messages.items():
        for message in dict.fromkeys(own):
            runs.setdefault(message, []).append(label)
    return tuple(
        message if len(labels) == len(messages) else f"Run {', '.join(labels)}: {message}"
        for message, labels in runs.items()
    )


def tally(unmet: int, not_checked: int) -> str:
    """
    >>> tally(1, 4), tally(0, 1)
    ('1 clause not met; 4 not checked.', 'Standard: no rule failed; 1 not checked.')
    """
    if not unmet and not not_checked:
        return "Every clause is met."
    failed = f"{unmet} clause{'s' * (unmet > 1)} not met" if unmet else "Standard: no rule failed"
    return f"{failed}; {not_checked} not checked." if not_checked else f"{failed}."
