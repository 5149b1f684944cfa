"""Makes the day plan: afresh at fixed times and from the state alone, so any decision can be rebuilt."""

from __future__ import annotations

import math

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.control.constraints.rules import Rules, Tally
from loadsched_core.control.day_plan import prices
from loadsched_core.control.day_plan.outlook import DayOutlook
from loadsched_core.control.day_plan.placement import Span, empty_paths, empty_slot_rules
from loadsched_core.control.day_plan.plan import DayPlan, empty_plan
from loadsched_core.control.day_plan.search import (
    NO_LOAD,
    WITHOUT,
    Draft,
    PlanWorkspace,
    SearchEffort,
    moves_for,
    search,
)
from loadsched_core.control.day_plan.slot_cost import PlanWindow
from loadsched_core.control.day_plan.slots import Slots, is_short
from loadsched_core.control.day_plan.storage_value import empty_values
from loadsched_core.control.forecasts import Actual, Outlook
from loadsched_core.plant.inverter import Setting
from loadsched_core.plant.loads import Fleet, FleetState
from loadsched_core.plant.meter import peak_demand_kw
from loadsched_core.scenario import Scenario

MOST_PAIRS, MOST_ROUNDS = 15, 3
TIGHTER_CAP = 0.8  # of the rise in the peak that a first search plans
FORECAST_HEDGE = 1.25  # in spreads


def has_day_plan(scenario: Scenario) -> bool:
    if scenario.controller.kind == "timer":  # the battery alone is planned
        return scenario.connection is not None and not scenario.battery.is_absent
    capped = any(load.max_starts_per_day for load in scenario.loads)
    has_choices = bool(scenario.loads) or scenario.connection is not None
    return scenario.controller.kind == "mpc" and has_choices and (capped or saves_energy(scenario))


def saves_energy(scenario: Scenario) -> bool:
    """Whether optional running gives way to what is needed later."""
    return _has_demand(scenario) or scenario.battery.has_target or scenario.grid is not None


def _has_demand(scenario: Scenario) -> bool:
    return bool(scenario.base_demand_kw) or any(load.daily_min_s for load in scenario.loads)


class Planner:
    """With `timers`, which hold each load's state at each decision, only the battery is left to plan."""

    def __init__(
        self,
        scenario: Scenario,
        fleet: Fleet,
        actual: Actual,
        outlook: Outlook,
        rules: Rules,
        timers: Flags | None = None,
    ) -> None:
        self._scenario, self._fleet, self._rules = scenario, fleet, rules
        self.slots = slots = Slots.of(scenario)
        self.outlook = DayOutlook(scenario, actual, outlook, slots)
        self._demand_kw = self.outlook.base_demand_kw
        if timers is not None:
            self._demand_kw = self._demand_kw + slots.means(timers @ fleet.rating_kw, 1)
        self.tariff = prices.tariff_of(scenario, slots)
        self._end_price = prices.end_price(scenario, self.tariff)
        self.site = prices.site_of(scenario, slots, self.tariff, self._end_price)
        self._load_costs = prices.load_costs_of(scenario, fleet, slots, self.site.usual_price)
        self._efforts = [self._effort_for(timers is None, ends_run) for ends_run in (False, True)]
        self._space = self._workspace()
        self._months_s = scenario.calendar.months(scenario.decisions * scenario.steps.interval_s)[1]

    def period_of(self, decision: int) -> range:
        """The decisions that follow the same plan as this one."""
        renewals = self.slots.renewals
        after = int(renewals.searchsorted(decision, side="right"))
        return range(renewals[after - 1], renewals[after])

    def plan_at(self, now: int, states: FleetState, tally: Tally, soc: float, import_kw: Floats) -> DayPlan:
        """The plan made at decision `now`, the first of a period. `import_kw` has each interval's so far."""
        slot, width, slot_rules = self.slots.at(now), self.slots.intervals, self._space.slot_rules
        generation_kw, spread_kw = self.outlook.ahead_kw(slot)
        window = self._window(slot, generation_kw, spread_kw, soc, import_kw)
        at = Span(int(now), self.slots.first + slot * width, width, len(generation_kw))
        least = self._fleet.min_intervals[np.arange(len(states.on)), states.on]
        slot_rules.on[:] = states.on
        slot_rules.locked[:] = (
            np.maximum(0, least - states.age // self._fleet.samples_per_interval) + width // 2
        ) // width
        may_run_on = self._has_optional_running(tally)
        plan = self._best_plan(
            window, self._efforts[slot + at.slots == len(self.slots)], tally, at, may_run_on
        )
        for load, settings in enumerate(self._scenario.loads):
            if settings.max_starts_per_day and may_run_on:
                plan.starts_kept[load] = self._starts_kept(load, slot, tally, generation_kw)
        return plan

    def _best_plan(
        self, window: PlanWindow, effort: SearchEffort, tally: Tally, at: Span, may_run_on: bool
    ) -> DayPlan:
        """Moves are judged under the cap that suits the loads' first places, and so keep near it. With a
        perfect forecast, a plan that raises the month's peak is also sought under a tighter cap and none."""
        site = self.site

        def searched(effort: SearchEffort) -> tuple[float, DayPlan]:
            plan = empty_plan(len(tally.day), window.surplus_kw, at.begins, at.slot_intervals)
            draft = Draft(site, window, self._load_costs, self._space, plan)
            return search(draft, effort, self._rules, tally, at, may_run_on), plan

        _, plan = first = searched(effort)
        if not (window.peak_price and len(effort.order) and self._scenario.forecast.is_perfect):
            return plan
        rise_kw = Setting(*plan.settings[0]).import_cap_kw - window.peak_kw
        most_kw = (
            self._load_costs.power_kw.sum()
            + site.storage.power_kw * site.grid_charging
            - window.surplus_kw.min()
        )
        caps_kw = (
            (window.peak_kw + TIGHTER_CAP * rise_kw, max(most_kw, window.peak_kw)) if rise_kw > 0 else ()
        )
        others = [searched(effort._replace(rounds=1, held_cap_kw=float(cap_kw))) for cap_kw in caps_kw]
        return min([first, *others], key=lambda found: found[0])[1]

    def _effort_for(self, places_loads: bool, ends_run: bool) -> SearchEffort:
        """Near the run's end nothing is stored unless a planned run asks for it, which takes more search."""
        scenario, loads = self._scenario, self._scenario.loads
        placed = [
            at
            for at, load in enumerate(loads)
            if load.daily_min_s or not math.isnan(self._load_costs.worth[at])
        ]
        order = sorted(placed * places_loads, key=lambda at: (-loads[at].priority, -loads[at].power_kw))
        is_sure = scenario.forecast.is_perfect
        moves, is_thorough = (
            moves_for(order, MOST_PAIRS * is_sure),
            is_short(scenario) or (ends_run and is_sure),
        )
        if not is_thorough:  # the first try of each load brings nearly all the gain
            moves = np.vstack([moves[: len(order)], self._swaps_of_handovers(moves)])
        hedging = FORECAST_HEDGE * (not is_sure and self.site.connection.is_connected)
        rounds = MOST_ROUNDS if is_sure and is_thorough else 1
        return SearchEffort(np.array(order, np.int64), moves, rounds, hedging)

    def _swaps_of_handovers(self, moves: Integers) -> Integers:
        """On a limited supply, a load that winds down is best placed after the one that would follow it."""
        winds_down = (self._load_costs.winding_down_kw > 0) & math.isfinite(self.site.start_supply_kw)
        swaps = moves[(moves[:, 1] != NO_LOAD) & (moves[:, 2] == WITHOUT)]
        return swaps[winds_down[swaps[:, 1]]]

    def _has_optional_running(self, tally: Tally) -> bool:
        """Whether any load may run for longer than it must, on its present day or the next."""
        days = np.minimum(tally.day[:, None] + np.arange(2), self._rules.need.shape[1] - 1)
        return bool((np.take_along_axis(self._rules.need, days, 1) < self._rules.allowance[:, None]).any())

    def _workspace(self) -> PlanWorkspace:
        slots, loads = self.slots.ahead, self._scenario.loads
        most_starts = max((load.max_starts_per_day or 0 for load in loads), default=0)
        paths = empty_paths(slots, slots, most_starts)
        saved_runs = np.zeros((2, slots), np.bool_)
        values, dull, bright = (empty_values(slots) for _ in range(3))
        return PlanWorkspace(
            empty_slot_rules(len(loads), slots),
            values,
            dull,
            bright,
            paths,
            saved_runs,
            *np.zeros((2, slots)),
        )

    def _window(
        self, slot: int, generation_kw: Floats, spread_kw: Floats, soc: float, import_kw: Floats
    ) -> PlanWindow:
        scenario, site, ahead = self._scenario, self.site, slice(slot, slot + len(generation_kw))
        surplus_kw, import_price = generation_kw - self._demand_kw[ahead], self.tariff.import_price[ahead]
        ends_run = ahead.stop == len(self.slots)
        leftover_price = prices.LEFTOVER * (not scenario.has_prices)
        if not ends_run and _has_demand(scenario):
            leftover_price = (
                prices.KEPT * max(0.0, import_price.min() - site.wear) * site.storage.discharge_efficiency
            )
        peak_kw, peak_price = self._peak(slot, len(generation_kw), import_kw)
        return PlanWindow(
            surplus_kw=surplus_kw,
            spread_kw=spread_kw,
            import_price=import_price,
            export_price=self.tariff.export_price[ahead],
            soc_target=self._targets(slot, generation_kw, surplus_kw),
            exported_price=float(self.tariff.export_price[ahead].max(initial=0))
            / site.storage.charge_efficiency,
            soc=min(max(0.0, soc), 1.0),
            soc_end=scenario.battery.soc_start * (ends_run and scenario.has_prices),
            end_price=self._end_price,
            leftover_price=float(leftover_price),
            peak_kw=peak_kw,
            peak_price=peak_price,
        )

    def _peak(self, slot: int, count: int, import_kw: Floats) -> tuple[float, float]:
        """The month's peak so far, and this plan's share of the price of raising it.

        A higher peak serves the rest of the month too, so a plan pays only for the part that it covers.
        """
        grid, interval_s = self._scenario.connection, self._scenario.steps.interval_s
        if not (grid and self.tariff.peak_price):
            return math.inf, 0.0
        now, month_s = self.slots.edges[slot], self._months_s
        month = month_s.searchsorted((now + 0.5) * interval_s) - 1
        begins_s, ends_s = month_s[month : month + 2].clip(0, self._scenario.decisions * interval_s)
        first = min(now, math.ceil(begins_s / interval_s - 1e-9))
        wall_s = self._scenario.calendar.wall_s(first * interval_s)
        peak_kw = peak_demand_kw(import_kw[first:now], interval_s, wall_s, grid.demand_window_s)
        billed = (ends_s - begins_s) / (month_s[month + 1] - month_s[month])
        covered = min(1.0, count * self.slots.length_s / (ends_s - now * interval_s))
        return round(peak_kw, 6), float(self.tariff.peak_price * billed * covered)

    def _targets(self, slot: int, generation_kw: Floats, surplus_kw: Floats) -> Floats:
        """The evening target, in each solar day's last slot with a surplus."""
        battery, targets, a_day = self._scenario.battery, np.zeros(len(surplus_kw)), self.outlook.slots_a_day
        if battery.has_target:
            midnight = self.outlook.slots_to_solar_midnight(slot, generation_kw)
            ends_run = slot + len(targets) == len(self.slots)
            for end in range(midnight, len(targets) + (a_day if ends_run else 1), a_day):
                begin = max(0, end - a_day)
                targets[begin + np.flatnonzero(surplus_kw[begin:end] > 0)[-1:]] = battery.soc_target
        return targets

    def _starts_kept(self, load: int, slot: int, tally: Tally, ahead_kw: Floats) -> Floats:
        """Starts are released as the day's sun within the load's hours goes by."""
        rules, slots, cap = self._rules, self.slots, self._rules.max_starts[load]
        first = max(0, slots.at(rules.day_start[load, tally.day[load]]))
        middles = (slots.edges[first : slot + len(ahead_kw)] + slots.intervals // 2).clip(
            0, slots.edges[-1] - 1
        )
        sun_kw = np.append(self.outlook.measured_kw[first:slot], ahead_kw).clip(0)
        so_far = np.append(0, np.cumsum(sun_kw * (rules.open_for[rules.hours_row[load], middles] > 0)))
        day = rules.day_start[load].searchsorted(middles, "right")
        before, after = so_far[day.searchsorted(day)], so_far[day.searchsorted(day, "right")]
        share_ahead = (after - so_far[:-1]) / np.maximum(after - before, 1e-9)
        return np.minimum(cap - 1, np.floor(cap * share_ahead))[slot - first :]
