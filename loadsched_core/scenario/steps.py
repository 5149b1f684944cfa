"""The sample time and the decision interval, with "auto" worked out."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from loadsched_core.scenario.clock import DAY_S, HOUR_S, edges_s, seconds_of_day
from loadsched_core.scenario.sections.controller import MAX_HORIZON, RATIO_ROUNDING, Controller
from loadsched_core.scenario.sections.load import Load
from loadsched_core.scenario.sections.transient import Transient

ROUND_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 180, 300, 600, 900, 1800, 3600)
USUAL_INTERVALS_S = {600: 10, 6 * HOUR_S: 60, 2 * DAY_S: 120, 14 * DAY_S: 300, math.inf: 900}  # by duration
USUAL_HORIZON = 24  # work grows with its square
FINER_TO_BE_EXACT = 3  # times the usual number of decisions is worth it, if no time is then rounded
TOLERATED_ROUNDING = 0.1
USUAL_SAMPLES = 50_000
# To keep a meter's own peaks: a year by the minute, or by five minutes if loads are to be planned too.
MOST_SAMPLES, MOST_SAMPLES_WITH_LOADS = 600_000, 220_000
SAMPLES_PER_TRANSIENT = 4


class Steps(NamedTuple):
    sample_s: float
    interval_s: float

    @property
    def samples_per_interval(self) -> int:
        return round(self.interval_s / self.sample_s)

    def intervals_in(self, minimum_s: float) -> int:
        """A minimum time, rounded up to whole intervals and at least one."""
        return max(1, math.ceil(minimum_s / self.interval_s - RATIO_ROUNDING))

    def rounded_up_s(self, minimum_s: float) -> float:
        """How long those intervals last."""
        return self.intervals_in(minimum_s) * self.interval_s

    def intervals_within(self, maximum_s: float) -> int:
        """A maximum time, rounded down to whole intervals."""
        return math.floor(maximum_s / self.interval_s + RATIO_ROUNDING)


class Timing(NamedTuple):
    """All that bears on the choice."""

    loads: Sequence[Load]
    duration_s: float
    begins_s: float  # the time of day
    series_step_s: float  # of the finest series of power
    price_edges_s: set[int]  # the times of day at which a price may change
    # What a step must divide so as not to straddle two values. They are empty unless the series is held.
    sun_edges_s: set[float]
    demand_edges_s: set[float]


def steps_for(controller: Controller, timing: Timing) -> Steps:
    sample_s, interval_s = controller.sample_s, controller.interval_s
    if isinstance(interval_s, str):
        interval_s = _auto_interval_s(controller, timing)
    return Steps(_auto_sample_s(interval_s, timing) if isinstance(sample_s, str) else sample_s, interval_s)


def _auto_interval_s(controller: Controller, timing: Timing) -> float:
    """Near the usual one if it rounds no time, or else the nearest that rounds little."""
    longest_s = max((max(load.min_on_s, load.min_off_s) for load in timing.loads), default=0)
    by_duration_s = next(
        step_s for limit_s, step_s in USUAL_INTERVALS_S.items() if timing.duration_s <= limit_s
    )
    for_horizon_s = next((each for each in ROUND_STEPS_S if each * USUAL_HORIZON >= longest_s), HOUR_S)
    usual_s = max(by_duration_s, for_horizon_s)
    horizon = MAX_HORIZON if isinstance(controller.horizon, str) else controller.horizon
    possible = [
        each
        for each in _round_intervals_s(controller)
        if longest_s <= (horizon - 1) * each and each <= timing.duration_s
    ]
    by_nearness = sorted(possible, key=lambda each: (each > usual_s, abs(each - usual_s)))
    near = [each for each in by_nearness if usual_s / FINER_TO_BE_EXACT <= each <= usual_s]
    exact = [each for each in near if _rounds_nothing(each, timing)]
    close = (each for each in by_nearness if _suits_all(each, timing))
    # A run ends with its last whole interval, and a file's last rows are to be billed too.
    tried = [*exact, *near, *_odd_intervals_s(controller, timing, usual_s, longest_s / (horizon - 1 or 1))]
    whole = (each for each in tried if _divides(each, [timing.duration_s]) and _suits_all(each, timing))
    if (timing.demand_edges_s or timing.sun_edges_s) and (interval_s := next(whole, None)):
        return interval_s
    fallbacks = [*by_nearness, *_round_intervals_s(controller)]  # the checks then name what does not fit
    return exact[0] if exact else next(close, fallbacks[0])


def _round_intervals_s(controller: Controller) -> list[float]:
    sample_s = controller.sample_s
    if isinstance(sample_s, str):
        return [float(each) for each in ROUND_STEPS_S]
    return sorted({sample_s * max(1, round(each / sample_s)) for each in ROUND_STEPS_S})


def _odd_intervals_s(controller: Controller, timing: Timing, usual_s: float, least_s: float) -> list[float]:
    """Even parts of a held step that is no round number, such as 7 minutes. The longest comes first."""
    step_s = _common_step_s(timing.demand_edges_s or timing.sun_edges_s or {0})
    parts_s = (step_s / count for count in range(1, 61))
    sample_s = 1 if isinstance(controller.sample_s, str) else controller.sample_s
    least_s = max(least_s, usual_s / FINER_TO_BE_EXACT)
    return [each for each in parts_s if least_s <= each <= usual_s and _divides(sample_s, [each])]


def _suits_all(interval_s: float, timing: Timing) -> bool:
    return all(_suits(load, interval_s, timing) for load in timing.loads)


def _rounds_nothing(interval_s: float, timing: Timing) -> bool:
    clock_s, spans_s = set(timing.price_edges_s), []
    for load in timing.loads:
        clock_s |= edges_s(load.hours) | ({seconds_of_day(load.deadline)} if load.deadline else set())
        spans_s += [load.min_on_s, load.min_off_s, load.daily_min_s, load.daily_max_s or 0]
    return _divides(interval_s, [*spans_s, *(each - timing.begins_s for each in clock_s)])


def _suits(load: Load, interval_s: float, timing: Timing) -> bool:
    """Whether its times are rounded only a little, and its need and a run still fit its limits."""
    steps = Steps(interval_s, interval_s)
    times_s = [each for each in (load.min_on_s, load.daily_min_s) if each >= 60]
    if any(steps.rounded_up_s(each) > max(each * (1 + TOLERATED_ROUNDING), each + 60) for each in times_s):
        return False
    most = _open_intervals_a_day(load, interval_s, timing.begins_s)
    if load.daily_max_s:
        most = min(most, steps.intervals_within(load.daily_max_s))
    fits_window = steps.rounded_up_s(load.min_on_s) <= load.longest_window_s
    return fits_window and steps.intervals_in(load.daily_min_s) <= most


def _open_intervals_a_day(load: Load, interval_s: float, begins_s: float) -> int:
    """Those that lie wholly within its hours, and before its deadline."""
    open_s = 60.0 * np.append(0, np.cumsum(np.roll(load.open_minutes, -load.day_start_s // 60)))
    times_s = np.arange((begins_s - load.day_start_s) % interval_s, load.due_after_s + 1, interval_s)
    return int((np.diff(np.interp(times_s / 60, np.arange(len(open_s)), open_s)) > interval_s - 1e-6).sum())


def _auto_sample_s(interval_s: float, timing: Timing) -> float:
    """The longest that shows the series and the transients, as far as the run's length allows."""
    transients_s = (
        _lasts_s(each) for load in timing.loads for each in (load.on, load.off) if not each.is_instant
    )
    shortest_s = min(transients_s, default=math.inf) / SAMPLES_PER_TRANSIENT
    finest_s = timing.duration_s / USUAL_SAMPLES
    # One that cannot be shown anyway is no reason for more samples: starts are checked on their own curves.
    wanted_s = min(
        timing.series_step_s, 60, shortest_s if SAMPLES_PER_TRANSIENT * shortest_s > finest_s else 60
    )
    whole = [float(each) for each in ROUND_STEPS_S if each >= finest_s and _divides(each, [interval_s])] or [
        interval_s
    ]
    whole = _within_held_steps(whole, interval_s, timing)
    return float(max((each for each in whole if each <= wanted_s), default=whole[0]))


def _within_held_steps(samples_s: list[float], interval_s: float, timing: Timing) -> list[float]:
    """Those that average no two values of a file. The demand's peaks are worth more samples than usual."""
    for held_s in (timing.demand_edges_s | timing.sun_edges_s, timing.demand_edges_s):
        if fitting := [each for each in samples_s if _divides(each, held_s)]:
            return fitting
    common_s = _common_step_s({interval_s, *timing.demand_edges_s})
    most = MOST_SAMPLES_WITH_LOADS if timing.loads else MOST_SAMPLES
    return [common_s] if common_s * most >= timing.duration_s else samples_s


def _common_step_s(times_s: Iterable[float]) -> float:
    return math.gcd(*(round(each * 1000) for each in times_s)) / 1000


def _lasts_s(transient: Transient) -> float:
    if transient.profile is not None:
        return transient.profile[-1][0] or math.inf
    return 3 * (transient.time_constant_s or 1 / min(abs(pole) for pole in transient.poles or ()))


def _divides(step_s: float, times_s: Iterable[float]) -> bool:
    return all(abs(each / step_s - round(each / step_s)) < RATIO_ROUNDING for each in times_s)
