"""What a user should know about a run: how it was computed, and what it missed."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from loadsched_core.arrays import Flags
from loadsched_core.formatting import NBSP, counted, exact_duration, given_duration, listed
from loadsched_core.plant.transients import goes_unseen
from loadsched_core.result.failed_starts import FailedStart
from loadsched_core.result.grid_notes import notes_on_grid
from loadsched_core.result.missed_needs import MissedNeed
from loadsched_core.result.missed_targets import MissedTarget
from loadsched_core.result.series_notes import notes_on_series
from loadsched_core.result.unit_slips import unit_slips
from loadsched_core.scenario import Load, Scenario
from loadsched_core.scenario.declaration import AUTO
from loadsched_core.scenario.timetable import open_intervals, timetable_of

NAMES_SHOWN = 3


def notes_on(scenario: Scenario, proven: Flags, largest_gap: float) -> tuple[str, ...]:
    return (
        *_chosen_steps(scenario),
        *(f"{slip.fact} {slip.remedy}".replace(NBSP, " ") for slip in unit_slips(scenario)[:NAMES_SHOWN]),
        *_rounded_minimum_times(scenario),
        *_unseen_transients(scenario),
        *_site_settings(scenario),
        *notes_on_grid(scenario),
        *_unproven_decisions(scenario, proven, largest_gap),
    )


def notes_on_method(scenario: Scenario, proven: Flags, largest_gap: float) -> list[str]:
    """Those of `notes_on` that are about the computing, and not about the site."""
    return [*_chosen_steps(scenario), *_unproven_decisions(scenario, proven, largest_gap)]


def notes_on_misses(missed: Sequence[MissedNeed | MissedTarget]) -> Iterator[str]:
    """The first miss of each load and of the target, with a count of the rest."""
    for _, (first, *rest) in groupby(missed, lambda miss: getattr(miss, "load", None)):
        yield str(first) + (f" It also missed on {counted(len(rest), 'later day')}." if rest else "")


def notes_on_starts(failed: Sequence[FailedStart]) -> Iterator[str]:
    """The worst failure of each load, with a count of the rest."""
    for load in dict.fromkeys(each.load for each in failed):
        own = [each for each in failed if each.load == load]
        worst = max(own, key=lambda each: each.demand_kw - each.supply_kw)
        yield str(worst) + (f" It fails to start {len(own):,} times in all." if own[1:] else "")


def _chosen_steps(scenario: Scenario) -> Iterator[str]:
    if AUTO in (scenario.controller.sample_s, scenario.controller.interval_s):
        sample, interval = map(exact_duration, scenario.steps)
        yield f"Automatic steps: a decision every {interval}, and a sample every {sample}."


def _rounded_minimum_times(scenario: Scenario) -> Iterator[str]:
    names = defaultdict(list)
    for load in scenario.loads:
        for state, given_s in (("on", load.min_on_s), ("off", load.min_off_s)):
            used_s = scenario.steps.rounded_up_s(given_s)
            if given_s and not math.isclose(given_s, used_s):  # 0 asks for no minimum
                names[state, given_s, used_s].append(load.name)
    for (state, given_s, used_s), loads in names.items():
        yield (
            f"{_named_loads(loads)}: the minimum {state} time of {given_duration(given_s)} was rounded up to "
            f"{given_duration(used_s)}, a whole number of decision intervals."
        )


def _unseen_transients(scenario: Scenario) -> Iterator[str]:
    sample_s = scenario.steps.sample_s
    for state in ("on", "off") if scenario.controller.sample_s != AUTO else ():
        if loads := [load.name for load in scenario.loads if goes_unseen(getattr(load, state), sample_s)]:
            yield (
                f"{_named_loads(loads)}: the {state} transient is over within one sample of {sample_s:g} s, "
                "so it is not seen. Shorten the sample time to include it."
            )


def _site_settings(scenario: Scenario) -> Iterator[str]:
    names = defaultdict(list)
    for load in scenario.loads:
        for note in _notes_on_load(scenario, load):
            names[note].append(load.name)
    yield from (f"{_named_loads(loads)}: {note}" for note, loads in names.items())
    yield from _notes_on_site(scenario)


def _unproven_decisions(scenario: Scenario, proven: Flags, largest_gap: float) -> Iterator[str]:
    unproven = int((~proven).sum())
    if unproven and scenario.controller.kind == "mpc":
        yield (
            f"{unproven:,} of {len(proven):,} decisions are the best found within the work budget, "
            f"not proven optimal. None costs more than {largest_gap:.2g} PU²·min above its optimum."
        )


def _named_loads(names: list[str]) -> str:
    """Loads by name, or the first few of many.

    >>> _named_loads(["Pump"]), _named_loads(list("abcde"))
    ('Load "Pump"', 'Loads "a", "b", "c" and 2 more')
    """
    shown = [f'"{name}"' for name in names[:NAMES_SHOWN]]
    more = [f"{len(names) - NAMES_SHOWN} more"] if len(names) > NAMES_SHOWN else []
    return f"Load{'s' if len(names) > 1 else ''} {listed(shown + more)}"


def _notes_on_load(scenario: Scenario, load: Load) -> Iterator[str]:
    """Each is the rest of a sentence that begins with the load's name."""
    if not load.has_limits and not load.deadline:
        return
    if (load.hours or load.deadline) and not scenario.calendar.is_dated:
        yield "the run has no start time, so the clock for hours and deadlines begins at 00:00."
    if (load.days or load.months) and not scenario.calendar.is_dated:
        yield "the run has no start time, so the run is taken to begin on a Monday, 1 January."
    if (load.hours or load.days or load.months) and not open_intervals(
        scenario, load, scenario.decisions
    ).any():
        yield (
            "the run lies wholly outside the allowed hours."
            if load.hours
            else "the run has none of its days."
        )
    if load.deadline and not load.daily_min_s:
        yield "the deadline has no effect without a daily run time needed."
    table = timetable_of(scenario, load)
    counted_to = f"each day is counted up to the deadline, {load.deadline}"
    if load.daily_min_s and not table.need[table.applies].all():
        waived = "the daily need does not apply on a first or last day of which the run covers half or less."
        yield f"{counted_to}, and {waived}" if load.day_start_s else waived
    elif load.day_start_s:
        yield f"the hours cross midnight, so {counted_to}."
    yield from _rounded_run_times(scenario, load)


def _rounded_run_times(scenario: Scenario, load: Load) -> Iterator[str]:
    for name, given_s, count in (
        ("needed", load.daily_min_s, scenario.steps.intervals_in),
        ("allowed", load.daily_max_s, scenario.steps.intervals_within),
    ):
        if given_s and not math.isclose(given_s, used_s := count(given_s) * scenario.steps.interval_s):
            yield (
                f"the daily run time {name} was rounded from {given_duration(given_s)} to "
                f"{given_duration(used_s)}, a whole number of decision intervals."
            )


def _notes_on_site(scenario: Scenario) -> Iterator[str]:
    battery, controller = scenario.battery, scenario.controller
    yield from notes_on_series(scenario)
    if battery.soc_target is not None and battery.is_absent:
        yield "There is no battery, so the evening target has no effect."
    if controller.kind == "rule" and controller.margin_kw > (0 if battery.is_absent else battery.power_kw):
        yield "The surplus rule's margin was limited to the power that the battery can give."
