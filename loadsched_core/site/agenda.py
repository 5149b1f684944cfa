"""The coarse plan of the day, which paces needs that reach far past the horizon.

It is made afresh at fixed times from the state at that time alone, so any decision can be rebuilt.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.battery import storage_of
from loadsched_core.compiler import entry_point
from loadsched_core.fleet import Fleet, FleetState
from loadsched_core.forecasts import Outlook
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.site.day_outlook import HOUR_S, DayOutlook
from loadsched_core.site.placement import Job, Store, place, stored_gain
from loadsched_core.site.rules import Rules, Tally

SLOT_S = 300
SLOTS_BETWEEN_AGENDAS = {"perfect": 12, "series": 6, "noisy": 3, "persistence": 2}
SURE_TRUST, UNSURE_TRUST = 0.85, 0.5  # the share of the charging ahead that optional running may count on
UNSURE_DOUBT = 0.25  # the share of the sun that needs do not count on, some hours ahead
START_PRICE_S, CALM_START_PRICE_S = 30, 240  # as bad as this long a shortfall; more for full "fewer starts"
START_PRICE_RISES = 6


class Agenda(NamedTuple):
    begins: int  # the decision at which slot 0 begins
    slot_intervals: int
    runs: Flags  # loads x slots: when needed run time is planned
    surplus_kw: Floats  # expected generation less base demand, for each slot
    floors: Floats  # the SOC to keep at each slot's edge: a row for later demand, and one with the target too
    starts_kept: Integers  # for each load: how many of today's starts are kept for later
    sun_ahead: Flags  # for each load: whether the next hour's surplus would carry it


def no_agenda(loads: int) -> Agenda:
    runs, nothing = np.zeros((loads, 1), np.bool_), np.zeros(loads, np.int64)
    return Agenda(0, 1, runs, np.zeros(1), np.zeros((2, 2)), nothing, nothing > 0)


def is_paced(scenario: Scenario) -> bool:
    """Whether the controller keeps an agenda."""
    capped = any(load.max_starts_per_day for load in scenario.loads)
    return scenario.controller.kind == "mpc" and (capped or saves_energy(scenario))


def saves_energy(scenario: Scenario) -> bool:
    """Whether optional running gives way to what is needed later."""
    return scenario.battery.has_target or any(load.daily_min_s for load in scenario.loads)


class Planner:
    def __init__(self, scenario: Scenario, fleet: Fleet, outlook: Outlook, rules: Rules) -> None:
        self._scenario, self._fleet, self._rules = scenario, fleet, rules
        self._width = max(1, round(SLOT_S / scenario.controller.interval_s))
        self._outlook = DayOutlook(scenario, outlook, self._width)
        self._slot_s, self._sure = self._outlook.slot_s, scenario.forecast.kind == "perfect"
        slots_between = SLOTS_BETWEEN_AGENDAS[scenario.forecast.kind] * SLOT_S / self._slot_s
        self.period = self._width * max(1, round(slots_between))  # in decisions
        middles = np.minimum(
            np.arange(0, scenario.decisions, self._width) + self._width // 2, scenario.decisions
        )
        self._open = rules.open_for[:, middles] > 0
        loads = scenario.loads
        self._order = sorted(range(len(loads)), key=lambda at: (-loads[at].priority, -loads[at].power_kw))
        lead_s = np.arange(self._outlook.slots_a_day + 1) * self._slot_s
        self._belief = 1 - (0 if self._sure else UNSURE_DOUBT) * (1 - np.exp(-lead_s / (3 * HOUR_S)))

    def agenda_at(self, now: int, states: FleetState, tally: Tally, soc: float) -> Agenda:
        """The agenda made at decision `now`, a multiple of `period`."""
        slot = now // self._width
        generation_kw = self._outlook.ahead_kw(slot)
        base_kw = self._outlook.base_demand_kw[slot : slot + len(generation_kw)]
        surplus_kw, store = generation_kw - base_kw, self._store(soc)
        believed_kw = generation_kw * self._belief[: len(base_kw)] - base_kw
        kept = np.array(
            [self._starts_kept(load, now, tally, generation_kw) for load in range(len(tally.day))]
        )
        starts = self._rules.max_starts - tally.starts - (0 if self._sure else kept)
        runs = self._place_needs(now, states, tally, starts, store, believed_kw)
        floors = self._floors(slot, store, surplus_kw, surplus_kw - self._fleet.rating_kw @ runs)
        next_hour_kw = surplus_kw[: math.ceil(HOUR_S / self._slot_s)].mean()
        sun_ahead = next_hour_kw >= self._fleet.rating_kw / 2
        return Agenda(now, self._width, runs, surplus_kw, floors, kept, sun_ahead)

    def _store(self, soc: float) -> Store:
        storage = storage_of(self._scenario)
        efficiencies = (
            (1.0, 1.0) if storage.ideal else (storage.charge_efficiency, storage.discharge_efficiency)
        )
        energy = max(0.0, soc) * self._capacity
        return Store(energy, max(energy, storage.soc_max * self._capacity), storage.power_kw, *efficiencies)

    @property
    def _capacity(self) -> float:
        battery = self._scenario.battery
        return 0.0 if battery.is_absent else battery.capacity_kwh * HOUR_S / self._slot_s

    def _place_needs(
        self, now: int, states: FleetState, tally: Tally, starts: Integers, store: Store, surplus_kw: Floats
    ) -> Flags:
        """Place each need in turn beside the others, and then once more knowing where those went."""
        rules, runs = self._rules, np.zeros((len(self._order), len(surplus_kw)), np.bool_)
        due = {load: int(rules.due[load, tally.day[load]]) for load in self._order}
        needy = [
            load for load in due if now < due[load] and tally.run[load] < rules.need[load, tally.day[load]]
        ]
        if not needy:
            return runs
        slots = max(self._slots_to_midnight(now), *(self._slots(due[load] - now) for load in needy))
        left_kw = surplus_kw[:slots].copy()
        usable = {load: self._usable(load, now, due[load], len(left_kw)) for load in needy}
        jobs = {load: self._job(load, now, states, tally) for load in needy}
        for load in needy * min(2, len(needy)):
            job, row = jobs[load], runs[load, : len(left_kw)]
            left_kw += job.power_kw * row
            jobs[load], row[:] = _within_starts(
                job, max(1 - job.on, starts[load]), store, left_kw, usable[load]
            )
            left_kw -= job.power_kw * row
        return runs

    def _slots(self, intervals: int) -> int:
        return -(-intervals // self._width)

    def _slots_to_midnight(self, now: int) -> int:
        clock_s = self._scenario.generation.clock_s + now * self._scenario.controller.interval_s
        return math.ceil((DAY_S - clock_s % DAY_S) / self._slot_s)

    def _usable(self, load: int, now: int, due: int, slots: int) -> Flags:
        usable = self._open[self._rules.hours_row[load], now // self._width :][:slots].copy()
        usable[round((due - now) / self._width) :] = False
        return usable

    def _job(self, load: int, now: int, states: FleetState, tally: Tally) -> Job:
        scenario, rules, on, run = self._scenario, self._rules, int(states.on[load]), int(tally.run[load])
        settings, minimum = scenario.loads[load], self._fleet.min_intervals[load].tolist()
        locked = max(0, minimum[on] - int(states.age[load]) // self._fleet.samples_per_interval)
        price_s = START_PRICE_S + scenario.controller.fewer_starts * CALM_START_PRICE_S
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

    def _floors(self, slot: int, store: Store, surplus_kw: Floats, left_kw: Floats) -> Floats:
        battery, floors = self._scenario.battery, np.zeros((2, len(left_kw) + 1))
        if battery.is_absent:
            return floors
        floors += battery.soc_min
        if battery.soc_target is not None:
            sunny = np.flatnonzero(surplus_kw[: self._slots_to_midnight(slot * self._width)] > 0)
            floors[1, sunny[-1] + 1 if len(sunny) else 0] = max(battery.soc_min, battery.soc_target)
        trust = SURE_TRUST if self._sure else UNSURE_TRUST
        _raise_floors(store, self._capacity, battery.soc_max, trust, left_kw, floors)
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


def _within_starts(
    job: Job, starts: int, store: Store, surplus_kw: Floats, usable: Flags
) -> tuple[Job, Flags]:
    """Place a need, raising the price of a start until no more than `starts` are made."""
    for _ in range(START_PRICE_RISES):
        runs = place(job, store, surplus_kw, usable)
        if np.count_nonzero(runs[1:] > runs[:-1]) + (runs[0] > job.on) <= starts:
            break
        job = job._replace(start_price=4 * job.start_price)
    return job, runs


@entry_point
def _raise_floors(
    store: Store, capacity: float, soc_max: float, trust: float, left_kw: Floats, floors: Floats
) -> None:
    """Going backwards, raise each floor to the SOC from which the next one is reached."""
    for slot in range(len(left_kw) - 1, -1, -1):
        gain = stored_gain(store, left_kw[slot]) / capacity
        for row in range(len(floors)):
            needed = floors[row, slot + 1] - (trust * gain if gain > 0 else gain)
            floors[row, slot] = min(soc_max, max(floors[row, slot], needed))
