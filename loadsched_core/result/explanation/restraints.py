"""Why a load had no choice: the rule that held it, in words."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from loadsched_core.formatting import beside_limit, counted, duration, percent, price, quantity
from loadsched_core.result.explanation.grid_reasons import why_runs_now, why_waits
from loadsched_core.result.explanation.options import Weighing
from loadsched_core.scenario import Load, Scenario
from loadsched_core.scenario.run_clock import Clock

if TYPE_CHECKING:
    from loadsched_core.result.explanation.binding import Binding


class _Held(NamedTuple):
    binding: Binding
    load: Load
    scenario: Scenario
    now_s: float
    on: bool  # after the decision
    weighing: Weighing
    place: int  # in the table of loads

    @property
    def until(self) -> str:
        if self.outlasts_run:
            return "a time after this run ends"
        return Clock.of(self.scenario).label(self.binding.until_s or 0)

    @property
    def outlasts_run(self) -> bool:
        return (self.binding.until_s or 0) > self.scenario.duration_s

    @property
    def wait(self) -> str:
        return duration((self.binding.until_s or 0) - self.now_s)

    @property
    def need(self) -> str:
        return duration(self.binding.need_left_s)

    @property
    def running(self) -> str:
        return "keeping it on" if self.binding.switches else "starting now"


def restraint_of(weighing: Weighing, load: int) -> str | None:
    """None if the search was free to choose."""
    binding, scenario = weighing.decision.bindings[load], weighing.scenario
    if binding is None:
        return None
    on = weighing.is_on(weighing.chosen, load)
    return _WORDINGS[binding.kind](
        _Held(binding, scenario.loads[load], scenario, weighing.time_s, on, weighing, load)
    )


def _hours(held: _Held) -> str:
    if held.binding.switches:
        return "its allowed hours end now"
    stays_closed = held.binding.until_s is None or held.outlasts_run
    times = "hours and days" if held.load.days or held.load.months else "hours"
    return f"outside its allowed {times} " + (
        "for the rest of this run" if stays_closed else f"until {held.until}"
    )


def _need(held: _Held) -> str:
    if not held.binding.need_left_s:
        return "otherwise it could not meet the next day's need"
    when = f"{'within its hours ' if held.load.hours else ''}by {held.until}"
    if held.on:
        return f"it must run now to get the {held.need} that it still needs {when}"
    return f"running now would spoil its chance of the {held.need} that it needs {when}"


def _daily_max(held: _Held) -> str:
    run_s = held.binding.run_today_s
    return f"it has had its {duration(run_s)} for the day" if run_s else "it is allowed no run time"


def _starts_used(held: _Held) -> str:
    starts = held.binding.starts_today
    return f"it has used its {counted(starts, 'start')} for the day" if starts else "it is allowed no starts"


def _starts_rationed(held: _Held) -> str:
    kept = held.binding.starts_kept
    return f"saving its last {'start' if kept == 1 else f'{kept} starts'} for later in the day"


def _day_plan(held: _Held) -> str:
    opening, ahead, grid = (
        f"it still needs {held.need} today, and",
        held.weighing.decision.ahead,
        held.scenario.connection,
    )
    if ahead and grid and held.scenario.has_prices:
        if not held.binding.need_left_s:
            opening = f"its energy is worth {price(held.load.worth_per_kwh or 0, grid.currency)}, and"
        why = why_runs_now(held.weighing, ahead) if held.on else why_waits(held.weighing, ahead, held.place)
        return f"{opening} {'it ' * why.startswith('waits')}{why}"
    if held.on:
        return f"{opening} the day's plan finds this the best time"
    if held.binding.switches or held.binding.until_s is None:
        return f"{opening} the day's plan expects more power to spare later"
    return f"{opening} the day's plan expects more power to spare from {held.until}"


def _shortfall(held: _Held) -> str:
    spare, rating = (
        quantity(max(0, held.binding.available_kw or 0), "kW", 2),
        quantity(held.load.power_kw, "kW"),
    )
    no_need = "it has no need left for today, and " * bool(held.load.daily_min_s and held.scenario.connection)
    harm = "take power from the grid" if held.scenario.connection else "cause shortfall"
    return f"{no_need}{held.running} would soon {harm}, with {spare} to spare now for its {rating}"


def _later_demand(held: _Held) -> str:
    kept = percent(held.binding.soc_floor or 0)
    return f"{held.running} would eat into the {kept} charge that is kept for later demand"


def _soc_target(held: _Held) -> str:
    target = percent(held.scenario.battery.soc_target or 0)
    return f"{held.running} would keep the battery from its {target} evening target"


def _surplus(held: _Held) -> str:
    spare = beside_limit(max(0, held.binding.available_kw or 0), held.load.power_kw, "kW")
    covers = "covers" if held.on else "does not cover"
    return f"the {spare} left for it {covers} its {quantity(held.load.power_kw, 'kW')}"


def _timer(held: _Held) -> str:
    if not held.binding.need_left_s:
        return "it has no need left for today" if held.load.daily_min_s else "it has no need, so no timer"
    return (
        f"its timer runs it for {held.need} more" if held.on else f"its timer is set for {held.load.timer_at}"
    )


_WORDINGS: dict[str, Callable[[_Held], str]] = {
    "minimum_time": lambda held: f"must {'run' if held.on else 'rest'} {held.wait} more",
    "hours": _hours,
    "would_not_finish": lambda held: f"it would have to stop at {held.until}, within its minimum on time",
    "daily_max": _daily_max,
    "starts_used": _starts_used,
    "need": _need,
    "day_plan": _day_plan,
    "starts_rationed": _starts_rationed,
    "shortfall": _shortfall,
    "later_demand": _later_demand,
    "soc_target": _soc_target,
    "surplus": _surplus,
    "timer": _timer,
    "start_would_fail": lambda _: "the supply could not carry its start now",
    "makes_way": lambda _: "it makes way for another load's start",
}
