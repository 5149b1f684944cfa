"""How a run is cut into slots, and when its plan is renewed."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.plant.sampling import instant_kw
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S, HOUR_S
from loadsched_core.scenario.sections.controller import RATIO_ROUNDING

SLOT_S, FINE_SLOT_S = 900, 300
PRICE_STEP_S = 1800  # a slot that divides this seldom straddles a change of price
SHORT_RUN_S = 3 * DAY_S  # longer ones plan less often, and search less
# For a short run and a long one. A forecast that learns nothing new needs a new plan only to see further.
PLAN_LASTS_S = {
    "perfect": (3 * HOUR_S, DAY_S),
    "series": (1800, 3 * HOUR_S),
    "noisy": (900, 2 * HOUR_S),
    "persistence": (900, 2 * HOUR_S),
}


def is_short(scenario: Scenario) -> bool:
    return scenario.duration_s <= SHORT_RUN_S


def plan_lasts_s(scenario: Scenario) -> float:
    return PLAN_LASTS_S[scenario.forecast.kind][not is_short(scenario)]


@dataclass(frozen=True, eq=False)
class Slots:
    """They keep to the clock, so the first may begin before the run and the last may end after it."""

    intervals: int  # in each
    length_s: float
    edges: Integers  # the decision at which each begins within the run, and the run's end
    first: int  # the decision at which the first would begin: 0 or less
    renewals: Integers  # the decisions at which a plan is made, and the run's end
    ahead: int  # how many a plan covers

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        width, interval_s, calendar = _slot_intervals(scenario), scenario.steps.interval_s, scenario.calendar
        first = -(round(calendar.begins_s / interval_s) % width)
        edges = np.append(np.arange(first, scenario.decisions, width).clip(0), scenario.decisions)
        renewals = edges[edges.searchsorted(_renewals_s(scenario) / interval_s - RATIO_ROUNDING)]
        # Every day that begins while a plan holds must end within it, and the battery must see past that.
        ahead_s = DAY_S + max(DAY_S / 2, plan_lasts_s(scenario))
        if is_short(scenario) and scenario.forecast.is_perfect and scenario.has_prices:
            ahead_s = SHORT_RUN_S  # to the end, at which the battery must be as full as it began
        length_s = width * interval_s
        ahead = min(len(edges) - 1, math.ceil(ahead_s / length_s) + 1)
        return cls(width, length_s, edges, first, np.union1d(renewals, edges[[0, -1]]), ahead)

    def __len__(self) -> int:
        return len(self.edges) - 1

    def at(self, decision: int) -> int:
        return (decision - self.first) // self.intervals

    def means(self, values: Floats, per_interval: int) -> Floats:
        """Of values that begin with the run, and may go on past its end."""
        edges = self.edges * per_interval
        return np.add.reduceat(values[: edges[-1]], edges[:-1]) / np.diff(edges)


def _renewals_s(scenario: Scenario) -> Floats:
    """In the dark nothing is learnt, so then every forecast is renewed as seldom as a perfect one."""
    calendar, end_s = scenario.calendar, scenario.decisions * scenario.steps.interval_s
    walls_s = np.arange(0.0, calendar.wall_s(end_s), plan_lasts_s(scenario))
    time_s = calendar.time_s(walls_s).clip(0, end_s)
    is_light = instant_kw(scenario, "generation", time_s) > 0
    is_due = walls_s % PLAN_LASTS_S["perfect"][not is_short(scenario)] == 0
    return time_s[is_due | is_light | np.append(False, is_light[:-1])]


def _slot_intervals(scenario: Scenario) -> int:
    """Finer slots take longer to plan, and pay only if the battery cannot carry all the loads for an hour."""
    battery, interval_s = scenario.battery, scenario.steps.interval_s
    is_ample = not battery.is_absent and battery.capacity_kwh >= sum(load.power_kw for load in scenario.loads)
    longest_s = FINE_SLOT_S if is_short(scenario) and not is_ample else SLOT_S
    widths = range(max(1, int(longest_s / interval_s + 0.5)), 0, -1)
    fitting = (each for each in widths[: len(widths) // 2 + 1] if PRICE_STEP_S % (each * interval_s) == 0)
    return next(fitting, widths[0])
