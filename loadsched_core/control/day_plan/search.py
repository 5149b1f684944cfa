"""Improves a plan by moves. Each places one or two loads anew, and stays only if the true cost falls:

    cost = Σ slot costs + starts + lateness + peak_price (cap - peak so far) - V(end, charge)

The battery is at its best for those loads, and the cap on import is found by a search of its own.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.compiler import entry_point, kernel, outline_kernel
from loadsched_core.control.constraints.rules import Rules, Tally
from loadsched_core.control.day_plan.placement import (
    LoadCosts,
    Paths,
    Placement,
    SlotRules,
    Span,
    lay_out,
    own_cost,
    place,
    start_fails,
    trips,
    winding_down_kw,
)
from loadsched_core.control.day_plan.plan import DayPlan
from loadsched_core.control.day_plan.slot_cost import PlanWindow, SiteModel, risk_cost
from loadsched_core.control.day_plan.storage_value import (
    SAME,
    Values,
    hedge,
    level_at,
    take_slot,
    value_at,
    value_storage,
)
from loadsched_core.control.solver.vectors import copy
from loadsched_core.plant.inverter import Setting, setting_at, store_setting

CAP_SEARCH_STEPS = 14
GOLDEN = (math.sqrt(5) - 1) / 2
NO_LOAD = -1
# How a move values stored energy: for the site without the lifted loads, as they stood, or with the load on
# wherever it may be. None is exact. Only the last stores for a time that the load has not yet tried.
WITHOUT, AS_THEY_STOOD, THROUGHOUT = range(3)
SPARE_PRICE = 0.02  # of the usual price: stored energy worth less than this above the export price is spare


class PlanWorkspace(NamedTuple):
    slot_rules: SlotRules
    values: Values
    dull: Values
    bright: Values
    paths: Paths
    saved_runs: Flags  # of a move's two loads
    saved_kw: Floats
    valued_kw: Floats


class Draft(NamedTuple):
    site: SiteModel
    window: PlanWindow
    load_costs: LoadCosts
    space: PlanWorkspace
    plan: DayPlan


@kernel
def cost_of(draft: Draft, cap_kw: float) -> float:
    """Of the plan with the battery at its best."""
    site, window, _, space, plan = draft
    value_storage(site, window, plan.spare_kw, cap_kw, site.lowest, space.values)
    return follow_levels(draft) + (
        window.peak_price * (cap_kw - window.peak_kw) if window.peak_price else 0.0
    )


@kernel
def follow_levels(draft: Draft) -> float:
    """Write the battery's settings and course into the plan. Returns the cost, but for raising the peak."""
    site, window, load_costs, space, plan = draft
    slots, values, soc, cost = len(plan.spare_kw), space.values, window.soc, 0.0
    for slot in range(slots):
        plan.soc[slot] = soc
        paid, plan.battery_kw[slot], soc, setting = take_slot(
            site, window, values, slot, soc, plan.spare_kw[slot]
        )
        cost += paid + risk_cost(site, window, slot, plan.spare_kw[slot])
        store_setting(setting, plan.settings, slot)
    plan.soc[slots] = soc
    for load in range(len(plan.runs)):
        was_on = space.slot_rules.on[load] > 0
        for slot in range(slots):
            if plan.runs[load, slot]:
                cost += own_cost(load_costs, load, slot)
                if space.slot_rules.ends_day[load, slot]:
                    cost += (
                        trips(site, plan.soc[slot + 1], plan.spare_kw[slot]) * load_costs.failure_price[load]
                    )
                if not was_on:
                    spare_kw = plan.spare_kw[slot] + load_costs.power_kw[load] - window.spread_kw[slot]
                    spare_kw -= winding_down_kw(load_costs, space.slot_rules, plan.runs, slot)
                    fails = start_fails(site, load_costs, load, plan.soc[slot], spare_kw)
                    cost += load_costs.start_price[load] + fails * load_costs.failure_price[load]
            was_on = plan.runs[load, slot]
    return cost - value_at(values, slots, soc) * site.storage.capacity_kw_samples


@kernel
def best_cap(draft: Draft) -> float:
    """The import that is worth allowing. Cost is convex in it, so a golden-section search finds it."""
    low = high = draft.window.peak_kw
    for spare_kw in draft.plan.spare_kw:
        high = max(high, draft.site.storage.power_kw * draft.site.grid_charging - spare_kw)
    if high == low or cost_of(draft, low) <= cost_of(draft, low + (high - low) * GOLDEN**CAP_SEARCH_STEPS):
        return low
    best = low + GOLDEN * (high - low)
    least = cost_of(draft, best)
    for _ in range(CAP_SEARCH_STEPS):
        other = low + high - best
        cost = cost_of(draft, other)
        if cost < least:
            best, other, least = other, best, cost
        low, high = (other, high) if other < best else (low, other)
    return best


class SearchEffort(NamedTuple):
    order: Integers  # the loads to place, the first having first pick
    moves: Integers  # rows of a load, a second or `NO_LOAD`, and how energy is valued
    rounds: int  # the most times that each is tried
    hedging: float  # the share of the spread by which a whole day may be duller or brighter
    held_cap_kw: float = (
        math.nan
    )  # the cap under which loads are moved; NaN for the best for their first places


def moves_for(order: list[int], pairs: int) -> Integers:
    """Each load alone, and then up to this many pairs, since two loads may only gain by swapping."""
    alone = [(load, NO_LOAD, way) for way in (AS_THEY_STOOD, WITHOUT, THROUGHOUT) for load in order]
    by_rank = [(later, load) for place, later in enumerate(order) for load in order[:place]][:pairs]
    swaps = [(*pair[::turn], way) for way in (WITHOUT, AS_THEY_STOOD) for turn in (1, -1) for pair in by_rank]
    return np.array([*alone, *swaps], np.int64).reshape(-1, 3)


@entry_point
def search(
    draft: Draft, effort: SearchEffort, rules: Rules, tally: Tally, at: Span, has_optional_running: bool
) -> float:
    """Fill the draft's plan. Returns its cost, if `effort` placed loads under a demand charge."""
    plan, moves, loads = draft.plan, effort.moves, len(effort.order)
    for load in effort.order:
        lay_out(rules, tally, at, load, draft.space.slot_rules)
    copy(draft.window.surplus_kw, plan.spare_kw)
    is_held, cost, failures = not math.isnan(effort.held_cap_kw), math.inf, 0
    cap_kw = effort.held_cap_kw if is_held else best_cap(draft)
    for turn in range(loads + effort.rounds * len(moves)):
        if turn == loads:
            cap_kw = cap_kw if is_held else best_cap(draft)
            cost = cost_of(draft, cap_kw)
        first, second, way = (
            (effort.order[turn], NO_LOAD, WITHOUT) if turn < loads else _row(moves, turn - loads)
        )
        if _move(draft, first, second, way, cap_kw) and turn >= loads:
            new_cost = cost_of(draft, cap_kw)
            if new_cost < cost - SAME * draft.site.usual_price:
                cost, failures = new_cost, 0
            else:
                _undo(draft, first, second)
        failures += turn >= loads
        if failures >= len(moves) and turn >= loads:
            break
    cap_kw = best_cap(draft) if loads else cap_kw
    cost = cost_of(draft, cap_kw) if loads and draft.window.peak_price else cost
    _finish(draft, effort, cap_kw, has_optional_running)
    return cost


@outline_kernel
def _finish(draft: Draft, effort: SearchEffort, cap_kw: float, has_optional_running: bool) -> None:
    """Write the floors, the inverter's settings and the battery's course."""
    site, window, _, space, _ = draft
    if has_optional_running:
        _value_storage_at_spread(draft, -1.0, cap_kw, max(site.reserve, site.lowest), space.dull)
        _write_floors(draft, space.dull)
    if effort.hedging:
        _value_storage_at_spread(draft, -effort.hedging, cap_kw, site.lowest, space.dull)
        _value_storage_at_spread(draft, effort.hedging, cap_kw, site.lowest, space.bright)
        hedge(site, window, cap_kw, space.dull, space.bright, space.values)
    else:
        _value_storage_at_spread(draft, 0.0, cap_kw, site.lowest, space.values)
    follow_levels(draft)
    _hold_cap(draft, min(cap_kw, site.connection.import_limit_kw))


@outline_kernel
def _hold_cap(draft: Draft, cap_kw: float) -> None:
    """Where the battery is to shave a peak, it gives no more than that takes, and refills between dips."""
    plan = draft.plan
    for slot in range(len(plan.spare_kw)):
        if (
            plan.battery_kw[slot] < 0
            and plan.battery_kw[slot] - plan.spare_kw[slot] >= cap_kw * (1 - SAME) > 0
        ):
            _, store_to, discharge_to, export_to, import_cap_kw = setting_at(plan.settings, slot)
            charge_to, discharge_to = (
                plan.soc[slot] * draft.site.grid_charging,
                max(discharge_to, plan.soc[slot]),
            )
            store_setting(
                Setting(charge_to, store_to, discharge_to, export_to, import_cap_kw), plan.settings, slot
            )


@outline_kernel
def _value_storage_at_spread(
    draft: Draft, spreads: float, cap_kw: float, lowest: float, values: Values
) -> None:
    """Value stored energy for a sun that strays from its mean by this many spreads."""
    surplus_kw = draft.space.saved_kw[: len(draft.plan.spare_kw)]
    for slot in range(len(surplus_kw)):
        surplus_kw[slot] = draft.plan.spare_kw[slot] + spreads * draft.window.spread_kw[slot]
    value_storage(draft.site, draft.window, surplus_kw, cap_kw, lowest, values)


@kernel
def _row(moves: Integers, turn: int) -> tuple[int, int, int]:
    move = moves[turn % len(moves)]
    return move[0], move[1], move[2]


@outline_kernel
def _move(draft: Draft, first: int, second: int, way: int, cap_kw: float) -> bool:
    """Lift the loads out and place them in turn. Returns whether anything changed."""
    site, window, load_costs, space, plan = draft
    loads, count, spare_kw, changed = (first, second), 1 + (second != NO_LOAD), plan.spare_kw, False
    copy(spare_kw, space.saved_kw[: len(spare_kw)])
    for index in range(count):
        copy(plan.runs[loads[index]], space.saved_runs[index, : len(spare_kw)])
        _add(plan.runs[loads[index]], load_costs.power_kw[loads[index]], spare_kw)
        plan.runs[loads[index]][:] = False
    for index in range(count):
        load, valued_kw = loads[index], space.valued_kw[: len(spare_kw)]
        copy(space.saved_kw if way == AS_THEY_STOOD else spare_kw, valued_kw)
        if way == THROUGHOUT:
            _add(space.slot_rules.usable[load, : len(spare_kw)], -load_costs.power_kw[load], valued_kw)
        if way != AS_THEY_STOOD or index == 0:
            value_storage(site, window, valued_kw, cap_kw, site.lowest, space.values)
        place(
            Placement(site, window, space.values, load_costs, space.slot_rules, load, spare_kw),
            plan.runs,
            space.paths,
            plan.runs[load],
        )
        _add(plan.runs[load], -load_costs.power_kw[load], spare_kw)
        for slot in range(len(spare_kw)):
            changed |= plan.runs[load, slot] != space.saved_runs[index, slot]
    return changed


@outline_kernel
def _undo(draft: Draft, first: int, second: int) -> None:
    copy(draft.space.saved_kw, draft.plan.spare_kw)
    copy(draft.space.saved_runs[0], draft.plan.runs[first])
    if second != NO_LOAD:
        copy(draft.space.saved_runs[1], draft.plan.runs[second])


@kernel
def _add(runs: Flags, power_kw: float, spare_kw: Floats) -> None:
    for slot in range(len(runs)):
        spare_kw[slot] += runs[slot] * power_kw


@outline_kernel
def _write_floors(draft: Draft, dull: Values) -> None:
    """The charge that optional running must leave: all that is worth more than spare energy on a dull day."""
    site, window, _, _, plan = draft
    for slot in range(len(plan.spare_kw)):
        exported = max(0.0, window.export_price[slot]) / site.storage.charge_efficiency
        spare = exported + SPARE_PRICE * site.usual_price
        plan.floors[0, slot] = level_at(dull, slot + 1, spare + site.target_price)
        plan.floors[1, slot] = level_at(dull, slot + 1, spare)
