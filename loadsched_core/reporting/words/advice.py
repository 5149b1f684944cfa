"""What to try about each finding. A remedy names only what bears on this site and its controller."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, Context

import numpy as np

from loadsched_core.formatting import duration, listed, quantity
from loadsched_core.plant.starts import has_inrush, moments_of
from loadsched_core.plant.transients import response_at
from loadsched_core.reporting.words.months import season_of
from loadsched_core.result import Result
from loadsched_core.result.failed_starts import FailedStart
from loadsched_core.result.limits import SOC_ROUNDING
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.run_clock import Clock


def on_failed_starts(scenario: Scenario, failures: Sequence[FailedStart]) -> str:
    """For one load. The power named does without sun, since a changed site may start at another time."""
    load, battery, limit_kw = scenario.loads[failures[0].load], scenario.battery, scenario.grid_limits_kw[0]
    demand_kw = max(each.demand_kw for each in failures)
    since_s = moments_of(load, scenario)
    inrush_kw = load.power_kw * max(0, response_at(load.on, since_s).max() - 1)
    # Neither a surge rating nor a soft starter helps if the settled load is already too much.
    only_inrush = has_inrush(load) and all(each.demand_kw - inrush_kw <= each.supply_kw for each in failures)
    power = _at_least_kw(demand_kw - limit_kw)
    remedies = [f"an import limit of {_at_least_kw(demand_kw)}"] if scenario.connection else []
    lead = "" if scenario.grid else "On a grid this is no fault. "
    if battery.is_absent:
        remedies.append(f"a battery that gives {power}")
    elif any(each.battery_is_empty for each in failures):
        lead += f"The battery is empty {'then' if failures[0].battery_is_empty else 'at some of them'}. "
        began_empty = battery.soc_start == 0 and len(failures) == 1
        more_charge = "a higher starting charge" if began_empty else "more capacity or more sun"
        too_weak = demand_kw - limit_kw > battery.power_kw
        remedies.append(f"{power} of battery power with {more_charge}" if too_weak else more_charge)
    elif has_inrush(load) and all(each.battery_kw - inrush_kw <= battery.power_kw for each in failures):
        remedies.append(f"a surge rating of {power} for {duration(np.ceil(since_s[-1]))}")
    else:
        remedies.append(f"{power} of battery power")
    remedies += ["a soft starter", "splitting the load"] if only_inrush else []
    return f"{lead}Try {listed(remedies, 'or')}."


def _at_least_kw(power_kw: float) -> str:
    """
    >>> _at_least_kw(30.02).split(), _at_least_kw(4.0).split()
    (['31', 'kW'], ['4', 'kW'])
    """
    return quantity(float(Context(2, ROUND_CEILING).create_decimal(f"{power_kw:.6f}")), "kW")


def on_missed_need(scenario: Scenario) -> str:
    if scenario.controller.kind == "timer":
        return "Try an earlier timer, or wider hours."
    return "Try wider hours, more starts or shorter minimum times."


def on_missed_target(scenario: Scenario) -> str:
    return f"Try more sun, a lower target or less {'needed run time' if scenario.loads else 'demand'}."


def _on_shortfall(result: Result) -> str:
    scenario = result.scenario
    text = _on_short_supply(result)
    if scenario.connection:
        text += f" An import limit of {_at_least_kw(result.shortfall_kw.max())} would carry this demand."
    if Clock.of(scenario).is_long:
        season = season_of(result.months, [month.unserved_kwh for month in result.months])
        text = f"{season} {text}".lstrip()
        text += "" if scenario.grid else " On a grid this is import: state the connection."
    return text


def _on_short_supply(result: Result) -> str:
    """The cause at the worst moment, which the finding names, need not be the cause of most of it."""
    battery, unserved_kw = result.scenario.battery, result.unserved_kw
    if battery.is_absent:
        return f"Try a battery, or {'smaller loads' if result.scenario.loads else 'less demand'}."
    at_limit = np.isclose(np.minimum(-result.battery_kw, battery.power_kw), battery.power_kw)
    limit = f"{quantity(battery.power_kw, 'kW')} is the limit"
    more_energy = "try more capacity or more sun, or less demand."
    if unserved_kw[at_limit].sum() > unserved_kw.sum() / 2:
        if at_limit[unserved_kw.argmax()]:
            return f"The battery's {limit}: try more power."
        return f"The battery is empty by then, but more often its {limit}: try more power."
    if at_limit[unserved_kw.argmax()]:
        return f"The battery's {limit} then, but more often it is empty: {more_energy}"
    return f"The battery is empty by then: {more_energy}"


def _on_overcharge(result: Result) -> str:
    if result.scenario.battery.soc_start > result.scenario.battery.soc_max:
        return "It starts above the limit: try a lower starting charge."
    return _more_capacity(result.scenario, "overcharge penalty (C3)", "less sun")


def _on_reserve(result: Result) -> str:
    scenario = result.scenario
    # Over months, a low start explains only a dip that goes no lower.
    goes_lower = Clock.of(scenario).is_long and result.soc.min() < scenario.battery.soc_start - SOC_ROUNDING
    if scenario.battery.soc_start < scenario.battery.soc_min and not goes_lower:
        return "It starts below the reserve: try a higher starting charge."
    if scenario.connection and scenario.battery.model == "real":
        return "It covers demand beyond the import limit: try a higher limit, or more capacity."
    return _more_capacity(scenario, "reserve penalty (C4)", "more sun")


def _more_capacity(scenario: Scenario, penalty: str, otherwise: str) -> str:
    """A penalty moves only the running that the controller is free to choose."""
    weighs = scenario.loads and scenario.controller.kind != "timer"
    needs_force_it = scenario.battery.model == "real" and (scenario.grid or Clock.of(scenario).is_long)
    return f"Try more capacity, or {f'a higher {penalty}' if weighs and not needs_force_it else otherwise}."


def _on_power(result: Result) -> str:
    return f"Try a higher power limit{', or split the largest load' if result.scenario.loads else ''}."


ON_LIMITS: dict[str, Callable[[Result], str]] = {  # the gravest first
    "shortfall": _on_shortfall,
    "soc_empty": lambda result: _more_capacity(result.scenario, "empty penalty (C2)", "more sun"),
    "soc_high": _on_overcharge,
    "soc_low": _on_reserve,
    "power": _on_power,
}
