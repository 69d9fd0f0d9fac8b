"""Verdicts on the papers' results. Each needs evidence from cells that ran."""

from sgtools.publish.check import Evidence
from sgtools.publish.records import emit


def reproduced(result: str, *evidence: Evidence, note: str = "") -> None:
    """The result holds as printed. Needs a check that passed."""
    _record(result, "reproduced", evidence, {"passed"}, note)


def corrected(result: str, *evidence: Evidence, printed: str, correct: str, note: str = "") -> None:
    """The printed form fails and ours holds. Needs a passed check and a rejected one.

    ``printed`` and ``correct`` are Markdown, with ``$...$`` for formulas, for the errata page.
    """
    needed = {"passed", "rejected"}
    _record(result, "corrected", evidence, needed, note, printed=printed, correct=correct)


def approximate(result: str, *evidence: Evidence, note: str = "") -> None:
    """The result is an approximation. Needs its measured error."""
    _record(result, "approximate", evidence, {"measured"}, note)


def illustrated(result: str, *evidence: Evidence, note: str = "") -> None:
    """The item is a diagram or notation. Needs the figure or table that redraws it."""
    _record(result, "illustrated", evidence, {"shown"}, note)


def stand_in(result: str, *evidence: Evidence, note: str) -> None:
    """The result is shown on other data than the authors'. ``note`` says which."""
    _record(result, "stand-in", evidence, {"shown"}, note)


def left_open(result: str, reason: str) -> None:
    """The result is not done, for the given reason."""
    _record(result, "open", (), set(), reason)


def _record(
    result: str,
    verdict: str,
    evidence: tuple[Evidence, ...],
    needed: set[str],
    note: str,
    **forms: str,
) -> None:
    if not all(isinstance(item, Evidence) for item in evidence):
        raise TypeError(f"{result}: evidence must come from a check, a figure or a table")
    if missing := needed - {item.kind for item in evidence}:
        raise ValueError(f"{result}: '{verdict}' needs evidence of kind {sorted(missing)}")
    record = {
        "kind": "verdict",
        "id": result,
        "verdict": verdict,
        "evidence": [item.text for item in evidence],
        "note": note,
        **forms,
    }
    emit(f"Verdict on {result}: {verdict}. {note}".strip(), record)
