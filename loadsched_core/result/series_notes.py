"""Notes on how a run's series were lined up with its clock, and on what of them it leaves out."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import timedelta

from loadsched_core.curves import TIME_ROUNDING_S
from loadsched_core.formatting import NBSP, exact_duration, period, short_date
from loadsched_core.result.clock_doubts import clock_doubts
from loadsched_core.scenario import Scenario, YearlyDemand
from loadsched_core.scenario.alignment import Aligned
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.inputs import Role
from loadsched_core.scenario.sections.yearly_demand import PROFILES_ARE_GERMAN
from loadsched_core.scenario.standard_profiles import LONGEST_UNDATED_SUMMER_S

LONG_SKY_S = 31 * DAY_S  # beyond that, seasons matter


def notes_on_series(scenario: Scenario) -> Iterator[str]:
    sky, demand = scenario.sky, scenario.base_demand_kw
    if sky and sky.peak_kw and scenario.duration_s > LONG_SKY_S:
        yield "A synthetic sky has no seasons. For a real year, use a weather file or the example year."
    if isinstance(demand, YearlyDemand) and not demand.monthly_kwh:
        yield f"{PROFILES_ARE_GERMAN} For your own seasons, give the monthly use from your bills."
    if isinstance(demand, YearlyDemand) and not scenario.calendar.is_dated:
        day = "1 June" if scenario.duration_s <= LONGEST_UNDATED_SUMMER_S else "1 January"
        yield f"The run has no start time, so the base demand is that from {day} on."
    if scenario.time_zone and not scenario.calendar.is_dated:
        yield "The run has no start time, so the time zone has no effect."
    yield from (f"{doubt.fact} {doubt.remedy}" for doubt in clock_doubts(scenario))
    for role in scenario.series:
        for notes in (_on_dates, _on_clock_changes, _on_length, _on_averaging):
            yield from (each.replace(NBSP, " ") for each in notes(role, scenario.aligned[role], scenario))
    if (left_s := scenario.duration_s - scenario.decisions * scenario.steps.interval_s) > 1e-3:
        yield f"The last {exact_duration(left_s)} is left out, as it is less than a decision interval."


def _on_dates(role: Role, in_run: Aligned, scenario: Scenario) -> Iterator[str]:
    start = in_run.series.start
    if (start is None) != (in_run.frame.start is None):
        lead = "period" if role == scenario.lead or scenario.lead is None else scenario.lead
        yield f"Only one of the {role} and the {lead} has a start time, so they begin together."
    if in_run.series.is_from_elsewhere:
        yield f"The {role} is from another time zone than the other files. It keeps its own local time."
    if in_run.is_redated and start:
        weekdays = (
            ", moved by a few days so that it keeps its weekdays"
            if in_run.keeps_weekdays
            else ", on other weekdays" * (role != "generation")
        )
        missing_s = sum(Aligned(in_run.series, in_run.frame).gaps_s)
        if missing_s < scenario.duration_s:
            yield f"The {role} misses {period(missing_s)} of the run. That is taken from its other days."
        else:
            first = start + timedelta(days=1)  # which may begin on the eve, in UTC
            yield f"The {role} dates from {first:%B %Y}. It is lined up by date and time of day{weekdays}."


def _on_clock_changes(role: Role, in_run: Aligned, scenario: Scenario) -> Iterator[str]:
    if missed := [] if in_run.repeats else in_run.series.missed_changes:
        days = short_date(missed[0].at, with_year=True) + (
            f" and {len(missed) - 1} more" if missed[1:] else ""
        )
        yield (
            f"The {role} does not change its clock when the site does, on {days}. Its values keep their "
            'times of day. If it stays on standard time, read it with the zone "standard".'
        )


def _on_length(role: Role, in_run: Aligned, scenario: Scenario) -> Iterator[str]:
    series = in_run.series
    if in_run.repeats:
        if sum(in_run.gaps_s) > series.step_s and not (role == "generation" and scenario.sky):
            yield f"The {role} is one day long, and is used for every day of the run."
        return
    for gap_s, end, index in zip(in_run.gaps_s, ("first", "last"), (0, -1), strict=True):
        if gap_s > TIME_ROUNDING_S:
            value = "" if role.endswith("price") else f" of {series.values[index]:.4g} kW"
            missing = f"the run's {end} {exact_duration(gap_s)}"
            yield f"The {role} misses {missing}, where its {end} value{value} is used."
    if role != "forecast" and series.duration_s > scenario.duration_s + max(series.step_s, 1):
        covered, used = period(series.duration_s), period(scenario.duration_s)
        if covered == used:  # as a leap year and another
            covered, used = exact_duration(series.duration_s), exact_duration(scenario.duration_s)
        yield f"The {role} covers {covered}, and the run uses {used} of that."


def _on_averaging(role: Role, in_run: Aligned, scenario: Scenario) -> Iterator[str]:
    """Peaks are lost so, which matters to a demand charge or a limit."""
    step_s, sample_s = in_run.series.step_s, scenario.steps.sample_s
    if role == "base demand" and step_s < sample_s and not scenario.is_replayed:
        yield (
            f"The base demand has a value every {exact_duration(step_s)}, and each sample is the mean of "
            f"{exact_duration(sample_s)}. For its own peaks, shorten the sample time."
        )
