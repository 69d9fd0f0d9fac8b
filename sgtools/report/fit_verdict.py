"""The outcome of ``sgtools fit`` in plain words: first what the data settle, then the models."""

from collections.abc import Mapping, Sequence
from typing import Any

from sgtools.inference.local import LocalRepulsion
from sgtools.inference.selection import Candidate, ModelComparison
from sgtools.models.ginibre import Ginibre
from sgtools.models.poisson import Poisson
from sgtools.publish.records import rounded
from sgtools.report.fit_findings import MOST_SITES, Findings

CHOSEN_BY_LOOKING = (
    "They were chosen by looking at these sites, which flatters their stationarity test."
)
_SCALE = "where 0 is random placement and 1 the strongest repulsion of the β-Ginibre model"


def verdict(comparison: ModelComparison, level: float, local: LocalRepulsion | None = None) -> str:
    """The outcome of a comparison. ``local`` gives β if no β-Ginibre fit can be trusted with it."""
    if comparison.stationarity.p_value <= level:
        return _joined(
            _trend(comparison.stationarity.p_value, level),
            _locally(local),
            "Every model here assumes an even density, so none is recommended.",
        )
    return _joined(
        _interaction(comparison, level, local),
        _choice(comparison, level),
        _close_calls(comparison, level),
    )


def full_verdict(findings: Findings) -> str:
    """The outcome for any list of sites, with what to do next."""
    comparison, level, local = findings.comparison, findings.level, findings.local
    if comparison and findings.uneven != "hot spots":
        return _joined(verdict(comparison, level, local), _next_step(findings))
    density = ""
    if findings.uneven == "trend":
        density = _trend(findings.stationarity.p_value, level)
    elif findings.uneven:
        density = (
            "The density is uneven: the sites crowd into hot spots, or into clusters much wider "
            "than their spacing."
        )
    models = (
        "Every model here assumes an even density, and a cluster model may pass by imitating the "
        "hot spots, so none is recommended."
        if comparison
        else f"No model was fitted: there are {len(findings.pattern):,} sites, and the models "
        f"take at most {MOST_SITES:,}."
    )
    return _joined(density, _locally(local), models, _next_step(findings))


def printed(result: Mapping[str, Any]) -> str:
    """What the terminal shows of ``fit.json``: the verdict, and the numbers to act on."""
    lines = [result["verdict"]]
    classes = (result["local_repulsion"] or {}).get("by_density", [])
    if len(classes) > 1:
        lines.append("Local repulsion, by sites per km²:")
        lines += [f"  {density_words(row)}: {repulsion_words(row)}" for row in classes]
    if result["proposed_windows"]:
        lines.append(f"Even windows. {CHOSEN_BY_LOOKING}")
    for row in result["proposed_windows"]:
        density = rounded(row["intensity"], 2)
        lines.append(f"  --window {row['window']}   ({row['sites']} sites, {density} per km²)")
    return "\n".join(lines)


def density_words(row: Mapping[str, Any]) -> str:
    """The range of one class of density."""
    return f"{rounded(row['low'], 2)} to {rounded(row['high'], 2)}"


def repulsion_words(row: Mapping[str, Any]) -> str:
    """One record of local repulsion, whose β of 0 may stand for clustering."""
    return (
        "none, the sites bunch" if row["clustered"] else _beta_words(row["beta"], row["interval"])
    )


def _beta_words(beta: float, interval: Sequence[float]) -> str:
    return f"β = {beta:.2f} (95% interval {interval[0]:.2f} to {interval[1]:.2f})"


def p_words(p_value: float) -> str:
    """A p-value that comes from a formula, whose far tail is not to be taken literally."""
    return "p < 0.001" if p_value < 0.001 else f"p = {rounded(p_value, 2)}"


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _listed(candidates: Sequence[Candidate]) -> str:
    *others, last = (each.name for each in candidates)
    return f"{', '.join(others)} and {last}" if others else last


def _trend(p_value: float, level: float) -> str:
    test = f"the test for a trend gives {p_words(p_value)}"
    if p_value > level / 5:
        return f"The density seems uneven, though it is a close call: {test}."
    return f"The density is uneven: {test}."


def _locally(local: LocalRepulsion | None) -> str:
    if local is None:
        return "The window is too thin to measure local repulsion."
    if local.clustered:
        return (
            "Locally, the sites bunch together more than random ones would, which points to real "
            "clusters or to masts recorded twice."
        )
    size = f"{_beta_words(local.beta, local.interval)}, {_SCALE}"
    how = "keep a little apart" if local.interval[1] < 0.3 else "keep apart"
    how = how if local.interval[0] > 0 else "cannot be told from random ones"
    words = f"Locally, the sites {how}: their local repulsion is {size}."
    classes = sorted((part for *_, part in local.by_density()), key=lambda part: part.beta)
    if classes[0].interval[1] < classes[-1].interval[0]:
        words += (
            f" It changes with the density, from {classes[0].beta:.2f} to {classes[-1].beta:.2f}, "
            "though villages and other small hot spots can cause that."
        )
    return words


def _interaction(comparison: ModelComparison, level: float, local: LocalRepulsion | None) -> str:
    if comparison.interaction is None:
        return ""
    kind, share, p_value = comparison.interaction
    amount = f"{share:.0%} of" if share < 2 else f"{share:.1f} times"
    pairs = f"{amount} the close pairs that random placement gives"
    poisson = next((each.test for each in comparison.candidates if _is_poisson(each)), None)
    if kind != "random" and (p_value > level or (share > 1) != (kind == "clustered")):
        opening = f"The sites are {kind} at longer distances only: they have {pairs}."
    elif kind != "random":
        opening = f"The sites are {kind}: they have {pairs} ({p_words(p_value)})."
    elif poisson and poisson.rejected:
        opening = f"At short distances the sites cannot be told from random: they have {pairs}."
    else:
        test = p_words(poisson.p_value if poisson else p_value)
        opening = (
            f"The sites cannot be told from random: they have {pairs}. There is no clear evidence "
            f"against independent sites ({test}), which does not prove them independent."
        )
    if kind == "clustered":
        return f"{opening} Hot spots in the density would look the same."
    return _joined(opening, _strength(comparison, kind, local))


def _strength(comparison: ModelComparison, kind: str, local: LocalRepulsion | None) -> str:
    fits = [
        fit
        for _, fit, test in comparison.candidates
        # The bootstrap of a collapsed fit shows only what Poisson points give.
        if isinstance(fit.model, Ginibre)
        and not (test.rejected or (fit.collapsed and fit.resamples))
    ]
    if fits:
        name, beta, interval = "repulsion", fits[0].parameters["beta"], fits[0].intervals["beta"]
    elif local:
        name, beta, interval = "local repulsion", local.beta, local.interval
    else:
        return ""
    if kind == "regular":
        return f"Their {name} is {_beta_words(beta, interval)}, {_SCALE}."
    if interval[1] >= 0.995:
        return "They are too few to rule out even strong repulsion."
    return f"A {name} above β = {interval[1]:.2f} is ruled out with 95% confidence, {_SCALE}."


def _choice(comparison: ModelComparison, level: float) -> str:
    best, ties = comparison.best, comparison.ties
    if best is None:
        return f"No candidate fits: every model is rejected at the {100 * level:g}% level."
    if best.fit.collapsed:
        words = f"The best fit is Poisson, to which the {best.name} model has collapsed."
    elif _is_poisson(best):
        words = "The Poisson model is enough."
    else:
        words = f"The {best.name} model fits best."
    if _is_poisson(best):
        return f"{words} The data do not exclude {_listed(ties)} either." if ties else words
    shown = {each.name for each in (best, *ties)}
    behind = [
        each
        for each in comparison.candidates
        if not (each.name in shown or each.test.rejected or each.fit.collapsed)
    ]
    return _joined(
        words,
        f"The data cannot tell it from {_listed(ties)}." if ties else "",
        f"Less likely, though not rejected: {_listed(behind)}." if behind else "",
    )


def _close_calls(comparison: ModelComparison, level: float) -> str:
    """Tests that could have gone the other way, and would then have changed the answer."""
    best = comparison.best
    close = [
        each
        for each in comparison.candidates
        if not each.fit.collapsed
        and (
            (each.test.close or level / 2 < each.test.p_value < 2 * level)
            if _is_poisson(each)
            else each.test.close and (each is best or _would_lead(each, best))
        )
    ]
    if not close:
        return ""
    tests = ", ".join(f"{each.name} has p = {rounded(each.test.p_value, 2)}" for each in close)
    return f"It is a close call: {tests}, against a level of {level:g}."


def _would_lead(candidate: Candidate, best: Candidate | None) -> bool:
    if best is None or _is_poisson(best):
        return best is None
    mine, theirs = candidate.fit.log_likelihood, best.fit.log_likelihood
    better = mine > theirs if mine and theirs else candidate.fit.contrast < best.fit.contrast
    return candidate.test.rejected and better


def _is_poisson(candidate: Candidate) -> bool:
    return isinstance(candidate.fit.model, Poisson)


def _next_step(findings: Findings) -> str:
    if findings.twins:
        return (
            "Masts recorded twice may distort all this, so first try "
            f"--merge-within {findings.twins.distance:g}."
        )
    if findings.proposals:
        which = "the even window" if len(findings.proposals) == 1 else "one of the even windows"
        advice = f"For a model, run again in {which} below."
        if findings.comparison and not findings.uneven:
            advice += " With fewer sites, though, a wrong model passes more easily."
        return advice
    if findings.unmodelled:
        return f"No even window can be proposed: {findings.no_proposal}."
    return ""
