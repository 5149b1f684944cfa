"""Each limit that a run passed: when, by how much, and what to try."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from loadsched_core.formatting import duration, percent, quantity
from loadsched_core.result import Result
from loadsched_core.result.limits import Violation
from loadsched_core.result.missed_needs import MissedNeed
from loadsched_core.result.missed_targets import MissedTarget

_LEAD_UP_S = 6 * 3600  # shown before a missed due time


class Finding(NamedTuple):
    clause: str  # completes "…, but" in the verdict
    fact: str
    advice: str
    at_s: float  # the worst moment
    span_s: tuple[float, float]  # the stretch around it


def findings_of(result: Result) -> list[Finding]:
    """The gravest first."""
    by_kind = {violation.kind: violation for violation in result.violations}
    passed = [_finding(result, by_kind[kind]) for kind in _ADVICE if kind in by_kind]
    return [*_missed_needs(result), *passed, *_missed_target(result)]


def _missed_needs(result: Result) -> Iterator[Finding]:
    """One for each load, at its worst day."""
    needs = [each for each in result.missed if isinstance(each, MissedNeed)]
    for load in dict.fromkeys(need.load for need in needs):
        days = [need for need in needs if need.load == load]
        worst = max(days, key=lambda need: need.missed_s)
        clause = (
            f"{worst.name} misses {duration(sum(need.missed_s for need in days))} of the run time it needs"
        )
        yield _at_due_time(clause, worst, len(days), "Try wider hours, more starts or shorter minimum times.")


def _missed_target(result: Result) -> Iterator[Finding]:
    if days := [each for each in result.missed if isinstance(each, MissedTarget)]:
        worst = min(days, key=lambda day: day.soc)
        clause = f"the battery misses its {percent(worst.soc_target)} evening target"
        yield _at_due_time(clause, worst, len(days), "Try more sun, a lower target or less needed run time.")


def _at_due_time(clause: str, worst: MissedNeed | MissedTarget, days: int, advice: str) -> Finding:
    fact = f"{worst}{f' It misses on {days} days, and this is the worst.' if days > 1 else ''}"
    return Finding(clause, fact, advice, worst.due_s, (worst.due_s - _LEAD_UP_S, worst.due_s))


def _finding(result: Result, violation: Violation) -> Finding:
    spans = violation.spans_s
    start_s, end_s = spans[min(len(spans) - 1, int(np.searchsorted(spans[:, 1], violation.worst_at_s)))]
    advice, span_s = _ADVICE[violation.kind](result), (float(start_s), float(end_s))
    return Finding(violation.clause, violation.fact, advice, violation.worst_at_s, span_s)


def _shortfall_advice(result: Result) -> str:
    """The cause at the worst moment, which the finding names, need not be the cause of most of it."""
    battery, shortfall_kw = result.scenario.battery, result.shortfall_kw
    if battery.is_absent:
        return "Try a battery, or smaller loads."
    at_limit = np.isclose(-result.battery_kw, battery.power_kw)
    limit = f"{quantity(battery.power_kw, 'kW')} is the limit"
    more_energy = "try more capacity or more sun, or less demand."
    if shortfall_kw[at_limit].sum() > shortfall_kw.sum() / 2:
        if at_limit[shortfall_kw.argmax()]:
            return f"The battery's {limit}: try more power."
        return f"The battery is empty by then, but more often its {limit}: try more power."
    if at_limit[shortfall_kw.argmax()]:
        return f"The battery's {limit} then, but more often it is empty: {more_energy}"
    return f"The battery is empty by then: {more_energy}"


def _overcharge_advice(result: Result) -> str:
    if result.scenario.battery.soc_start > result.scenario.battery.soc_max:
        return "It starts above the limit: try a lower starting charge."
    return "Try more capacity, or a higher overcharge penalty (C3)."


def _reserve_advice(result: Result) -> str:
    if result.scenario.battery.soc_start < result.scenario.battery.soc_min:
        return "It starts below the reserve: try a higher starting charge."
    return "Try more capacity, or a higher reserve penalty (C4)."


_ADVICE: dict[str, Callable[[Result], str]] = {  # the gravest first
    "shortfall": _shortfall_advice,
    "soc_empty": lambda _: "Try more capacity, or a higher empty penalty (C2).",
    "soc_high": _overcharge_advice,
    "soc_low": _reserve_advice,
    "power": lambda _: "Try a higher power limit, or split the largest load.",
}
