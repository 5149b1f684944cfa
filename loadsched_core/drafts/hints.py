"""What the form can say only once its draft is a scenario: the values of what was left to the product."""

from __future__ import annotations

import numpy as np

from loadsched_core.formatting import number
from loadsched_core.plant.sampling import interval_means_kw
from loadsched_core.plant.starts import has_inrush
from loadsched_core.scenario import Load, Scenario
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.timetable import open_intervals, timetable_of


def period_hints(scenario: Scenario) -> dict[str, str]:
    """By key, what an empty field comes to. A run with no dates has none."""
    if not scenario.calendar.is_dated:
        return {}
    zone, known_by = scenario.timeframe.site
    return {
        "period.start": scenario.calendar.origin.date().isoformat(),
        "period.days": number(
            round(scenario.duration_s / DAY_S, 0 if scenario.duration_s > 0.9 * DAY_S else 2), 4
        ),
        "time_zone": "not set" if known_by == "nothing" else str(zone),
    }


def why_weights_are_idle(scenario: Scenario) -> str:
    """Empty if they may steer a decision."""
    if scenario.controller.kind != "mpc":
        return "only MPC uses them"
    if scenario.battery.is_absent:
        return "there is no battery to protect"
    if not scenario.loads:
        return "there are no loads to switch"
    if all(_has_no_choice(load, scenario) for load in scenario.loads):
        return "each load runs its need and no more"
    return ""


def _has_no_choice(load: Load, scenario: Scenario) -> bool:
    """The search may still put off a start with an inrush, and use spare sun on a part day with no need."""
    if not load.daily_min_s or load.daily_max_s is None or has_inrush(load):
        return False
    table = timetable_of(scenario, load)
    is_free = np.repeat(table.need < table.allowance, np.diff(table.edges))[: scenario.decisions]
    is_free &= open_intervals(scenario, load, scenario.decisions)
    if not is_free.any():
        return True
    has_surplus = interval_means_kw(scenario, "generation") > interval_means_kw(scenario, "base demand")
    return table.need.max() >= table.allowance and not (is_free & has_surplus).any()
