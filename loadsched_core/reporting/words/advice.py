"""What to try about each finding. A remedy names only what bears on this site and its controller."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, Context

import numpy as np

from loadsched_core.arrays import Flags
from loadsched_core.formatting import duration, listed, quantity
from loadsched_core.plant.starts import has_inrush, moments_of
from loadsched_core.plant.transients import lasts_s, response_at
from loadsched_core.reporting.words.months import season_of
from loadsched_core.result import Result
from loadsched_core.result.failed_starts import FailedStart
from loadsched_core.result.limits import SOC_ROUNDING
from loadsched_core.result.missed_needs import MissedNeed
from loadsched_core.result.missed_targets import MissedTarget
from loadsched_core.result.most_demand import most_at_start_kw, most_shortfall_kw
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.run_clock import Clock

_ON_CAUSES = {  # by the words of result/miss_causes.py
    "the run covers": "a run that covers more of its hours",
    "whole decision intervals": "a shorter decision interval",
    "minimum on and off times": "shorter minimum times",
    "more starts": "more starts a day",
    "daily maximum": "a higher daily maximum",
}
_TELLING_SHARE = 0.1  # of the demand
_MINOR_SHORTFALL = 0.01  # likewise
_MOST_MARGIN = 2  # times what a start called for: beyond it, a sure figure would mislead a buyer
_LONGEST_SURGE_S = 60  # inverters are rated for no longer


def on_failed_starts(result: Result, failures: Sequence[FailedStart]) -> str:
    """For one load. A power that it names holds on any schedule, since a changed site may get another."""
    scenario, index = result.scenario, failures[0].load
    load, battery = scenario.loads[index], scenario.battery
    since_s = moments_of(load, scenario)
    inrush_kw = load.power_kw * max(0, response_at(load.on, since_s).max() - 1)
    # Neither a surge rating nor a soft starter helps if the settled load is already too much.
    only_inrush = has_inrush(load) and all(each.demand_kw - inrush_kw <= each.supply_kw for each in failures)
    demand_kw = max(each.demand_kw for each in failures)
    limit, power = _sure_to_start(scenario, index, demand_kw)
    remedies = [f"an import limit of {limit}" if limit else "a higher import limit"] * bool(
        scenario.connection
    )
    lead = "" if scenario.grid else "On a grid this is no fault. "
    more_power = f"{power} of battery power" if power else "more battery power"
    room = " with more capacity" * _may_run_empty(result)
    if battery.is_absent:
        remedies.append(_a_battery(power))
    elif any(each.battery_is_empty for each in failures):
        lead += f"The battery is empty {'then' if failures[0].battery_is_empty else 'at some of them'}. "
        began_empty = battery.soc_start == 0 and len(failures) == 1
        more_charge = "a higher starting charge" if began_empty else "more capacity or more sun"
        too_weak = demand_kw - scenario.grid_limits_kw[0] > battery.power_kw
        remedies.append(f"{more_power} with {more_charge}" if too_weak else more_charge)
    elif has_inrush(load) and all(each.battery_kw - inrush_kw <= battery.power_kw for each in failures):
        surge_s = np.ceil(max(lasts_s(load.on), battery.surge_s * bool(battery.surge_kw)))
        surge = f"a surge rating of {power} for {duration(surge_s)}" if power else "a higher surge rating"
        remedies.append((surge if surge_s <= _LONGEST_SURGE_S else more_power) + room)
    else:
        remedies.append(more_power + room)
    remedies += ["a soft starter", "splitting the load"] if only_inrush else []
    return f"{lead}Try {listed(remedies, 'or')}."


def on_never_starting(scenario: Scenario, index: int, start_kw: float) -> str:
    return f"Try {_a_battery(_sure_to_start(scenario, index, start_kw)[1])}."


def _sure_to_start(scenario: Scenario, index: int, seen_kw: float) -> tuple[str, str]:
    """The import limit, and the battery power, that carry a load's every start. Empty if far beyond need."""
    most_kw = most_at_start_kw(scenario, index)
    if most_kw > _MOST_MARGIN * seen_kw:
        return "", ""
    return _at_least_kw(most_kw), _at_least_kw(most_kw - scenario.grid_limits_kw[0])


def _a_battery(power: str) -> str:
    return f"a battery that gives {power}" if power else "a battery that can start it"


def _may_run_empty(result: Result) -> bool:
    """With more power, which would also spend charge on the demand that went unserved."""
    battery = result.scenario.battery
    unserved_kwh = result.kwh(result.unserved_kw) / battery.discharge_efficiency
    left_kwh = result.soc.min() * battery.capacity_kwh - unserved_kwh
    return bool(left_kwh < (battery.soc_min - SOC_ROUNDING) * battery.capacity_kwh)


def _at_least_kw(power_kw: float) -> str:
    """
    >>> _at_least_kw(30.02).split(), _at_least_kw(4.0).split()
    (['31', 'kW'], ['4', 'kW'])
    """
    return quantity(float(Context(2, ROUND_CEILING).create_decimal(f"{power_kw:.6f}")), "kW")


def on_missed_need(need: MissedNeed) -> str:
    """The remedy for each cause that its reason names."""
    remedies = [remedy for cause, remedy in _ON_CAUSES.items() if cause in need.reason]
    return f"Try {listed(remedies or ['shorter minimum times'])}, or less needed run time."


def on_missed_target(result: Result, target: MissedTarget) -> str:
    """By the words of result/missed_targets.py. Loads that ran by choice would use up more sun as well."""
    if "charges at no more than" in target.reason:
        # Unmet demand would drain a stronger battery as much as the sun fills it.
        return "Try a lower target." if result.unserved_kw.any() else "Try more power or a lower target."
    if "surplus was too small" not in target.reason:
        return "Try a lower target."
    is_that_day = (target.due_s - DAY_S < result.time_s) & (result.time_s <= target.due_s)
    less = _less_demand(result, is_that_day & (result.generation_kw > 0))
    return f"Try {listed(['more sun', 'a lower target', *less], 'or')}."


def _less_demand(result: Result, when: Flags) -> list[str]:
    """Of the demand that the controller cannot drop, each kind that weighs on the samples `when`."""
    scenario, steps = result.scenario, result.scenario.steps
    # A need that one shortest run meets cannot be met with less.
    needed_kw = [
        load.power_kw * (load.daily_min_s > steps.rounded_up_s(load.min_on_s)) for load in scenario.loads
    ]
    kinds = {
        "less base demand": result.base_demand_kw[when].sum(),
        "less needed run time": when.reshape(len(result.on), -1).sum(axis=1) @ result.on @ needed_kw,
    }
    return [kind for kind, demand in kinds.items() if demand > _TELLING_SHARE * result.load_kw[when].sum()]


def _on_shortfall(result: Result) -> str:
    scenario = result.scenario
    text = _on_short_supply(result)
    if scenario.connection:
        limit, however = _at_least_kw(most_shortfall_kw(result)), " on any schedule" * bool(scenario.loads)
        text += f" An import limit of {limit} would carry this demand{however}."
    if Clock.of(scenario).is_long:
        season = season_of(result.months, [month.unserved_kwh for month in result.months])
        text = f"{season} {text}".lstrip()
        text += "" if scenario.grid else " On a grid this is import: state the connection."
    return text


def _on_short_supply(result: Result) -> str:
    """The cause at the worst moment, which the finding names, need not be the cause of most of it."""
    battery, unserved_kw = result.scenario.battery, result.unserved_kw
    if battery.is_absent:
        return f"Try {listed(['a battery', *_less_demand(result, unserved_kw > 0)], 'or')}."
    at_limit = np.isclose(np.minimum(-result.battery_kw, battery.power_kw), battery.power_kw)
    limit = f"{quantity(battery.power_kw, 'kW')} is the limit"
    more_energy = f"try {listed(['more capacity', *_more_energy(result, int(unserved_kw.argmax()))], 'or')}."
    if unserved_kw[at_limit].sum() > unserved_kw.sum() / 2:
        # More power alone would only empty it sooner.
        more_power = f"try more power{' with more capacity' * _runs_empty(result)}."
        if at_limit[unserved_kw.argmax()]:
            return f"The battery's {limit}: {more_power}"
        return f"The battery is empty by then, but more often its {limit}: {more_power}"
    if at_limit[unserved_kw.argmax()]:
        return f"The battery's {limit} then, but more often it is empty: {more_energy}"
    return f"The battery is empty by then: {more_energy}"


def _runs_empty(result: Result) -> bool:
    return result.scenario.battery.model == "real" and bool(result.soc.min() <= SOC_ROUNDING)


def _on_overcharge(result: Result) -> str:
    scenario = result.scenario
    if scenario.battery.soc_start > scenario.battery.soc_max:
        return "It starts above the limit: try a lower starting charge."
    is_overfull = result.soc.max() > 1 + SOC_ROUNDING
    lead = "An ideal battery keeps charging when full. " if is_overfull else ""
    others = _penalty(scenario, "high", "an overcharge penalty (C3)") if _tracks(scenario) else ["less sun"]
    return lead + _more_capacity(others)


def _on_empty(result: Result) -> str:
    others = _penalty(result.scenario, "empty", "an empty penalty (C2)")
    return (
        "An ideal battery keeps discharging when empty; a real one would leave demand unmet. "
        + _more_capacity([*others, *_more_energy(result, int(result.soc.argmin()))])
    )


def _on_reserve(result: Result) -> str:
    scenario = result.scenario
    # Over months, a low start explains only a dip that goes no lower.
    goes_lower = Clock.of(scenario).is_long and result.soc.min() < scenario.battery.soc_start - SOC_ROUNDING
    if scenario.battery.soc_start < scenario.battery.soc_min and not goes_lower:
        return "It starts below the reserve: try a higher starting charge."
    if scenario.connection and scenario.battery.model == "real":
        return "It covers demand beyond the import limit: try a higher limit, or more capacity."
    if _runs_empty(result) and result.unserved_kw.sum() > _MINOR_SHORTFALL * result.load_kw.sum():
        return "It runs empty, and any more charge would go to the unmet demand: mend that first."
    others = _penalty(scenario, "low", "a reserve penalty (C4)")
    return _more_capacity([*others, *_more_energy(result, int(result.soc.argmin()))])


def _more_capacity(others: list[str]) -> str:
    return f"Try {listed(['more capacity', *others], 'or')}."


def _tracks(scenario: Scenario) -> bool:
    """Whether all demand follows the sun, with none that has to run."""
    is_free = not scenario.base_demand_kw and not any(load.daily_min_s for load in scenario.loads)
    return is_free and bool(scenario.loads) and scenario.controller.kind != "timer"


def _penalty(scenario: Scenario, weight: str, name: str) -> list[str]:
    """Only one that is switched off. Raising one seldom helps, since it sees no further than the horizon."""
    is_off = getattr(scenario.controller.weights, weight, None) == 0
    return [f"{name} above 0"] * (is_off and _tracks(scenario) and scenario.controller.kind == "mpc")


def _more_energy(result: Result, sample: int) -> list[str]:
    """What would have left more charge by a sample. Loads that track the sun would only use more of it."""
    scenario, battery = result.scenario, result.scenario.battery
    if _tracks(scenario):
        return []
    is_drawn = (result.load_kw > result.generation_kw) & (result.time_s <= result.time_s[sample])
    less = _less_demand(result, is_drawn)
    if (result.battery_kw[:sample] > 0).any():
        was_full = result.soc[:sample].max() >= battery.soc_max - SOC_ROUNDING and battery.model == "real"
        return less if was_full and not Clock.of(scenario).is_long else ["more sun", *less]
    return ["a higher starting charge", *less] if battery.soc_start < battery.soc_max else less


def _on_power(result: Result) -> str:
    remedies = ["a higher power limit", *_penalty(result.scenario, "power", "a power penalty (C1)")]
    return f"Try {listed(remedies, 'or')}{', or split the largest load' * _is_step_too_large(result)}."


def _is_step_too_large(result: Result) -> bool:
    """Smaller steps help only a load that is free to track the sun, with a gap that no load could close."""
    scenario, peak = result.scenario, int(np.abs(result.battery_kw).argmax())
    if not _tracks(scenario):
        return False
    largest = max(scenario.loads, key=lambda load: load.power_kw)
    limits = largest.hours, largest.days, largest.months, largest.daily_max_s, largest.max_starts_per_day
    ratings_kw = [load.power_kw for load in scenario.loads]
    return bool(
        all(limit is None for limit in limits)
        and abs(result.battery_kw[peak]) < min(ratings_kw)
        and result.generation_kw[peak] < sum(ratings_kw)
    )


ON_LIMITS: dict[str, Callable[[Result], str]] = {  # the gravest first
    "shortfall": _on_shortfall,
    "soc_empty": _on_empty,
    "soc_high": _on_overcharge,
    "soc_low": _on_reserve,
    "power": _on_power,
}
