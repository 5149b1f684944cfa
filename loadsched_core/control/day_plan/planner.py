"""Makes the day plan: afresh at fixed times and from the state alone, so any decision can be rebuilt."""

from __future__ import annotations

import math

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.control.constraints.rules import Rules, Tally
from loadsched_core.control.day_plan.outlook import DayOutlook
from loadsched_core.control.day_plan.placement import Job, Supply, place
from loadsched_core.control.day_plan.plan import DayPlan
from loadsched_core.control.day_plan.storage import SlotBattery, raise_floors
from loadsched_core.control.forecasts import Outlook
from loadsched_core.plant.battery import storage_of
from loadsched_core.plant.loads import Fleet, FleetState
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S, HOUR_S

SLOT_S = 300
PLAN_LASTS_S = {"perfect": 3600, "series": 1800, "noisy": 900, "persistence": 600}
SURE_TRUST, UNSURE_TRUST = 0.85, 0.5  # the share of the charging ahead that optional running may count on
START_PRICE_S = 30  # a start is as bad as this long a shortfall of its load,
CALM_START_PRICE_S = 300  # and this much more with "fewer starts" at its highest
PRICE_RISE = 4
RISES_FOR_RATION, RISES_FOR_CAP = 2, 6


def is_paced(scenario: Scenario) -> bool:
    """Whether the controller keeps a day plan."""
    capped = any(load.max_starts_per_day for load in scenario.loads)
    return scenario.controller.kind == "mpc" and (capped or saves_energy(scenario))


def saves_energy(scenario: Scenario) -> bool:
    """Whether optional running gives way to what is needed later."""
    return scenario.battery.has_target or any(load.daily_min_s for load in scenario.loads)


def _slot_intervals(scenario: Scenario) -> int:
    """Finer slots take longer to plan, and pay only if the battery cannot carry all the loads for an hour."""
    intervals, battery = SLOT_S / scenario.steps.interval_s, scenario.battery
    is_ample = not battery.is_absent and battery.capacity_kwh >= sum(load.power_kw for load in scenario.loads)
    return math.ceil(intervals) if is_ample else max(1, math.ceil(intervals - 0.5))


def _renewals(scenario: Scenario, rules: Rules, width: int) -> Integers:
    """The decisions at which a day plan is made, and then the run's end.

    A day plan places only the present day's needs, so each load's new day calls for one too.
    """
    slots = math.ceil(PLAN_LASTS_S[scenario.forecast.kind] / (width * scenario.steps.interval_s))
    regular, new_days = np.arange(0, scenario.decisions, slots * width), -(-rules.day_start // width) * width
    return np.union1d(regular, new_days.clip(0, scenario.decisions))


class Planner:
    def __init__(self, scenario: Scenario, fleet: Fleet, outlook: Outlook, rules: Rules) -> None:
        self._scenario, self._fleet, self._rules = scenario, fleet, rules
        self._width = _slot_intervals(scenario)
        self._outlook = DayOutlook(scenario, outlook, self._width)
        self._slot_s, self._sure = self._outlook.slot_s, scenario.forecast.kind == "perfect"
        self._renewals = _renewals(scenario, rules, self._width)
        middles = np.arange(0, scenario.decisions, self._width) + self._width // 2
        self._open = rules.open_for[:, np.minimum(middles, scenario.decisions - 1)] > 0
        loads, battery = scenario.loads, scenario.battery
        self._order = sorted(range(len(loads)), key=lambda at: (-loads[at].priority, -loads[at].power_kw))
        self._storage = storage_of(scenario)
        self._capacity = 0.0 if battery.is_absent else battery.capacity_kwh * HOUR_S / self._slot_s

    def period_of(self, decision: int) -> range:
        """The decisions that follow the same day plan as this one."""
        after = int(self._renewals.searchsorted(decision, side="right"))
        return range(self._renewals[after - 1], self._renewals[after])

    def plan_at(self, now: int, states: FleetState, tally: Tally, soc: float) -> DayPlan:
        """The day plan made at decision `now`, the first of a period."""
        slot = now // self._width
        generation_kw, spread_kw = self._outlook.ahead_kw(slot)
        surplus_kw = generation_kw - self._outlook.base_demand_kw[slot : slot + len(generation_kw)]
        supply = Supply(surplus_kw, spread_kw, self._store(soc))
        kept = np.array(
            [self._starts_kept(load, now, tally, generation_kw) for load in range(len(tally.day))]
        )
        runs = self._place_needs(now, states, tally, kept, supply)
        left_kw = surplus_kw - self._fleet.rating_kw @ runs - self._next_needs_kw(slot, tally, surplus_kw)
        floors = self._floors(slot, generation_kw, supply, left_kw)
        next_hour_kw = surplus_kw[: math.ceil(HOUR_S / self._slot_s)].mean()
        return DayPlan(
            now, self._width, runs, surplus_kw, floors, kept, next_hour_kw >= self._fleet.rating_kw / 2
        )

    def _store(self, soc: float) -> SlotBattery:
        storage, energy = self._storage, max(0.0, soc) * self._capacity
        efficiencies = (
            (1.0, 1.0) if storage.ideal else (storage.charge_efficiency, storage.discharge_efficiency)
        )
        reserve, full = self._scenario.battery.soc_min * self._capacity, storage.soc_max * self._capacity
        return SlotBattery(energy, reserve, max(energy, full), storage.power_kw, *efficiencies)

    def _place_needs(
        self, now: int, states: FleetState, tally: Tally, kept: Integers, supply: Supply
    ) -> Flags:
        """Place each need in turn beside the others, and then once more knowing where those went."""
        rules, runs = self._rules, np.zeros((len(kept), len(supply.surplus_kw)), np.bool_)
        due = {
            load: int(rules.due[load, day])
            for load, day in zip(self._order, tally.day[self._order], strict=True)
            if now < rules.due[load, day] and tally.run[load] < rules.need[load, day]
        }
        slots = max([self._slots_to_midnight(now), *(self._slots(each - now) for each in due.values())])
        left_kw = supply.surplus_kw[:slots].copy()
        jobs = {load: self._job(load, now, states, tally) for load in due}
        for load in list(due) * min(2, len(due)):
            job, row = jobs[load], runs[load, :slots]
            left_kw += job.power_kw * row
            cap = int(rules.max_starts[load] - tally.starts[load])
            ration = cap if self._sure else max(1 - job.on, cap - kept[load])
            usable = self._usable(load, now, due[load], len(row))
            row[:] = _within_starts(job, ration, cap, supply._replace(surplus_kw=left_kw), usable)
            left_kw -= job.power_kw * row
        return runs

    def _slots(self, intervals: int) -> int:
        return -(-intervals // self._width)

    def _slots_to_midnight(self, now: int) -> int:
        clock_s = self._scenario.generation.clock_s + now * self._scenario.steps.interval_s
        return math.ceil((DAY_S - clock_s % DAY_S) / self._slot_s)

    def _usable(self, load: int, now: int, due: int, slots: int) -> Flags:
        usable = self._open[self._rules.hours_row[load], now // self._width :][:slots].copy()
        usable[round((due - now) / self._width) :] = False
        return usable

    def _job(self, load: int, now: int, states: FleetState, tally: Tally) -> Job:
        scenario, rules, on, run = self._scenario, self._rules, int(states.on[load]), int(tally.run[load])
        settings, minimum = scenario.loads[load], self._fleet.min_intervals[load].tolist()
        locked = max(0, minimum[on] - int(states.age[load]) // self._fleet.samples_per_interval)
        price_s = START_PRICE_S + scenario.controller.fewer_starts**2 * CALM_START_PRICE_S
        price_kws = settings.power_kw * price_s + settings.start_cost * scenario.per_unit_kw * 60
        return Job(
            power_kw=settings.power_kw,
            need=self._slots(int(rules.need[load, tally.day[load]]) - run),
            allowance=self._slots(int(rules.allowance[load]) - run),
            min_off=self._slots(minimum[0]),
            min_on=self._slots(minimum[1]),
            on=on,
            locked=round(locked / self._width),
            start_price=price_kws / self._slot_s,
        )

    def _next_needs_kw(self, slot: int, tally: Tally, surplus_kw: Floats) -> Floats:
        """The part of tomorrow's needs that cannot wait until the outlook is over, in its brightest slots."""
        rules, needs_kw = self._rules, np.zeros_like(surplus_kw)
        for load, day in enumerate((tally.day + 1).tolist()):
            if rules.need[load, day]:
                begin, due = rules.day_start[load, day] // self._width, rules.due[load, day] // self._width
                usable = begin - slot + np.flatnonzero(self._open[rules.hours_row[load], begin:due])
                soon = usable[usable < len(surplus_kw)]
                count = max(0, self._slots(rules.need[load, day]) - (len(usable) - len(soon)))
                brightest = soon[np.argsort(-surplus_kw[soon], kind="stable")[:count]]
                needs_kw[brightest] += self._fleet.rating_kw[load]
        return needs_kw

    def _floors(self, slot: int, generation_kw: Floats, supply: Supply, left_kw: Floats) -> Floats:
        battery, floors = self._scenario.battery, np.zeros((2, len(left_kw) + 1))
        if battery.is_absent:
            return floors
        floors += battery.soc_min
        if battery.soc_target is not None:
            today = self._outlook.slots_to_solar_midnight(slot, generation_kw)
            sunny = np.flatnonzero(supply.surplus_kw[:today] > 0)
            if len(sunny):
                floors[1, sunny[-1] + 1] = max(battery.soc_min, battery.soc_target)
        trust = SURE_TRUST if self._sure else UNSURE_TRUST
        raise_floors(supply.battery, self._capacity, battery.soc_max, trust, left_kw, floors)
        return floors

    def _starts_kept(self, load: int, now: int, tally: Tally, ahead_kw: Floats) -> int:
        """Starts are released as the day's sun within the load's hours goes by."""
        cap = self._scenario.loads[load].max_starts_per_day
        if not cap:
            return 0
        begin, end = self._rules.day_start[load, tally.day[load] : tally.day[load] + 2] // self._width
        slot, is_open = now // self._width, self._open[self._rules.hours_row[load]]
        ahead_kw = ahead_kw[: end - slot]
        past = max(0.0, self._outlook.measured_kw[begin:slot] @ is_open[begin:slot])
        ahead = max(0.0, ahead_kw @ is_open[slot : slot + len(ahead_kw)])
        return min(cap - 1, int(cap * ahead / (past + ahead))) if ahead else 0


def _within_starts(job: Job, ration: int, cap: int, supply: Supply, usable: Flags) -> Flags:
    """Place a need, raising the price of a start a little to keep the ration and far to keep the cap."""
    for rises in range(RISES_FOR_CAP + 1):
        runs = place(job, supply, usable)
        starts = np.count_nonzero(runs[1:] > runs[:-1]) + (runs[0] > job.on)
        if starts <= (min(ration, cap) if rises < RISES_FOR_RATION else cap):
            break
        job = job._replace(start_price=PRICE_RISE * job.start_price)
    return runs
