"""Each limit that a run passed: when, by how much, and what to try."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from loadsched_core.formatting import beside_limit, counted, duration, listed, percent, quantity
from loadsched_core.plant.starts import has_inrush, lack_at_start_kw, starting_power
from loadsched_core.reporting.words import advice
from loadsched_core.reporting.words.two_lines import fitting, short_name
from loadsched_core.result import Result
from loadsched_core.result.clock_doubts import clock_doubts
from loadsched_core.result.failed_starts import FailedStart
from loadsched_core.result.limits import Violation
from loadsched_core.result.missed_needs import MissedNeed
from loadsched_core.result.missed_targets import MissedTarget
from loadsched_core.result.series_notes import LONG_SKY_S
from loadsched_core.result.unit_slips import UnitSlip, unit_slips
from loadsched_core.scenario.run_clock import Clock
from loadsched_core.scenario.sections.grid import OFF_GRID

_LEAD_UP_S = 6 * 3600  # shown before a missed due time
_NEGLIGIBLE_SHARE = 1e-4  # of the demand
_OUTAGE_SHARE = 0.01  # likewise
_OUTAGE_S = 600
_MOST_FAILING_LOADS = 3  # with a finding each; the summary has them all


class Finding(NamedTuple):
    clause: str  # for the verdict; empty if an earlier one speaks for it
    fact: str
    advice: str
    at_s: float  # the worst moment
    span_s: tuple[float, float]  # the stretch around it


def findings_of(result: Result) -> list[Finding]:
    """The gravest first."""
    by_kind = {each.kind: each for each in result.violations if not is_negligible(result, each)}
    passed = {kind: _passed_limit(result, by_kind[kind]) for kind in advice.ON_LIMITS if kind in by_kind}
    is_outage = "shortfall" in passed and _is_outage(result, by_kind["shortfall"])
    outage = [passed.pop("shortfall")] if is_outage else []
    supply, needs = [*outage, *_failed_starts(result), *_never_started(result)], _missed_needs(result)
    found = [
        # With the connection not stated, a grid may yet make up for the supply.
        *([*supply, *needs] if result.scenario.grid else [*needs, *supply]),
        *passed.values(),
        *_missed_target(result),
        *_doubtful_clock(result),
        *_sky_without_seasons(result),
    ]
    if slips := unit_slips(result.scenario):  # other remedies would fit the site to a typing error
        return [_unit_slip(result, slips), *(each._replace(clause="", advice="") for each in found)]
    return found


def is_negligible(result: Result, violation: Violation) -> bool:
    """A trace of shortfall, on a site that has not said that this means a blackout."""
    if violation.kind != "shortfall" or result.scenario.grid:
        return False
    return bool(result.unserved_kw.sum() < _NEGLIGIBLE_SHARE * result.load_kw.sum())


def _is_outage(result: Result, shortfall: Violation) -> bool:
    """As opposed to a flicker, which is less grave than a start that fails or a need that is missed."""
    is_dark_for_long = result.scenario.grid == OFF_GRID and shortfall.duration_s >= _OUTAGE_S
    return is_dark_for_long or bool(result.unserved_kw.sum() >= _OUTAGE_SHARE * result.load_kw.sum())


def _unit_slip(result: Result, slips: list[UnitSlip]) -> Finding:
    clause, sample_s = fitting(*slips[0].clauses), result.scenario.steps.sample_s
    more = f" Check {counted(len(slips) - 1, 'other value')} too." if slips[1:] else ""
    return Finding(clause, slips[0].fact, slips[0].remedy + more, sample_s, (0.0, float(result.time_s[-1])))


def _doubtful_clock(result: Result) -> Iterator[Finding]:
    sample_s, end_s = result.scenario.steps.sample_s, Clock.of(result.scenario).end_s
    for doubt in [each for each in clock_doubts(result.scenario) if each.clause][:1]:
        yield Finding(doubt.clause, doubt.fact, doubt.remedy, sample_s, (0.0, end_s))


def _sky_without_seasons(result: Result) -> Iterator[Finding]:
    """Nobody chose so many days of it: the period repeats it."""
    scenario = result.scenario
    if scenario.sky and scenario.sky.peak_kw and scenario.period and scenario.duration_s > LONG_SKY_S:
        yield Finding(
            "the sun is a synthetic sky with no seasons",
            "The same synthetic sky repeats all through the run, so its yearly energy is no real plant's.",
            "Give a weather file or the example year, or choose no PV.",
            scenario.steps.sample_s,
            (0.0, Clock.of(scenario).end_s),
        )


def _failed_starts(result: Result) -> list[Finding]:
    """One for each load, beginning with the one that lacks most."""
    by_load: dict[int, list[FailedStart]] = {}
    for each in sorted(result.failed_starts, key=lambda each: each.supply_kw - each.demand_kw):
        by_load.setdefault(each.load, []).append(each)
    groups = list(by_load.values())
    clauses = [_failure_clause(result, groups), *[""] * _MOST_FAILING_LOADS] if groups else []
    return [_failed_start(result, *each) for each in zip(clauses, groups[:_MOST_FAILING_LOADS], strict=False)]


def _failure_clause(result: Result, groups: list[list[FailedStart]]) -> str:
    names, count = [short_name(failures[0].name) for failures in groups], len(result.failed_starts)
    times = f" {count:,} times" if count > len(groups) else ""
    subjects = [listed(names)] if len(names) <= _MOST_FAILING_LOADS else []
    subjects += [f"{names[0]} and {counted(len(names) - 1, 'other load')}"] if names[1:] else []
    if not result.scenario.grid:
        return fitting(*(f"without a grid {each} would fail to start{times}" for each in subjects))
    return fitting(*(f"{each} {'fail' if names[1:] else 'fails'} to start{times}" for each in subjects))


def _failed_start(result: Result, clause: str, failures: list[FailedStart]) -> Finding:
    scenario, worst = result.scenario, failures[0]
    demand = beside_limit(worst.demand_kw, worst.supply_kw, "kW")
    supply = beside_limit(worst.supply_kw, worst.demand_kw, "kW")
    starts = int(result.starts[worst.load])
    fact = (
        f"Starting {worst.name} {Clock.of(scenario).at(worst.at_s)} calls for {demand}, and there is {supply}"
        + (f" (it fails on {len(failures):,} of {counted(starts, 'start')})." if starts > 1 else ".")
    )
    at_s = worst.at_s + scenario.steps.sample_s  # its first sample
    return Finding(clause, fact, advice.on_failed_starts(result, failures), at_s, (worst.at_s, at_s))


def _never_started(result: Result) -> Iterator[Finding]:
    """A load that does not have to run is left off if its start would fail, which would pass unnoticed."""
    scenario = result.scenario
    never_on = np.flatnonzero(~result.on.any(axis=0)).tolist() if scenario.grid else []
    if not (idle := [index for index in never_on if has_inrush(scenario.loads[index])]):
        return
    best = int(result.generation_kw.argmax())
    lack_kw = lack_at_start_kw(scenario, result.generation_kw[best])
    index = max(idle, key=lambda index: lack_kw[index])
    if lack_kw[index] > 0:
        name, at_s = scenario.loads[index].name, float(result.time_s[best])
        peak_kw = starting_power(scenario).peak_kw[index]
        fact = (
            f"Starting {name} calls for {quantity(peak_kw, 'kW')}, which is "
            f"{quantity(lack_kw[index], 'kW')} more than there ever is."
        )
        remedy = advice.on_never_starting(scenario, index, peak_kw)
        yield Finding(f"{short_name(name)} can never start", fact, remedy, at_s, (at_s, at_s))


def _missed_needs(result: Result) -> Iterator[Finding]:
    """One for each load, at its worst day, beginning with the load that misses most."""
    needs, missed_s = [each for each in result.missed if isinstance(each, MissedNeed)], dict[int, float]()
    for need in needs:
        missed_s[need.load] = missed_s.get(need.load, 0) + need.missed_s
    for load in sorted(missed_s, key=lambda load: -missed_s[load]):
        days = [need for need in needs if need.load == load]
        worst = max(days, key=lambda need: need.missed_s)
        clause = f"{short_name(worst.name)} misses {duration(missed_s[load])} of the run time it needs"
        yield _at_due_time(clause, worst, len(days), advice.on_missed_need(worst))


def _missed_target(result: Result) -> Iterator[Finding]:
    if days := [each for each in result.missed if isinstance(each, MissedTarget)]:
        worst, clock = min(days, key=lambda day: day.soc), Clock.of(result.scenario)
        clause = f"the battery misses its {percent(worst.soc_target)} evening target"
        clause += f" {clock.on_days(len(days))}" if clock.is_long else ""
        yield _at_due_time(clause, worst, len(days), advice.on_missed_target(result, worst))


def _at_due_time(clause: str, worst: MissedNeed | MissedTarget, days: int, remedy: str) -> Finding:
    fact = f"{worst}{f' It misses on {days:,} days, and this is the worst.' if days > 1 else ''}"
    return Finding(clause, fact, remedy, worst.due_s, (worst.due_s - _LEAD_UP_S, worst.due_s))


def _passed_limit(result: Result, violation: Violation) -> Finding:
    spans = violation.spans_s
    start_s, end_s = spans[min(len(spans) - 1, int(np.searchsorted(spans[:, 1], violation.worst_at_s)))]
    remedy, span_s = advice.ON_LIMITS[violation.kind](result), (float(start_s), float(end_s))
    return Finding(violation.clause, violation.fact, remedy, violation.worst_at_s, span_s)
