"""The usual surplus controller: in table order, a load runs when the present surplus covers it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats, Integers
from loadsched_core.compiler import kernel
from loadsched_core.control.constraints.rules import KW_SOC_ROUNDING
from loadsched_core.control.forecasts import Actual
from loadsched_core.plant.inverter import Setting, self_consumption
from loadsched_core.scenario import Scenario


class SurplusRule(NamedTuple):
    order: Integers
    margin_kw: float
    soc_min: float
    soc_target: float
    charge_kw: float


def surplus_rule_of(scenario: Scenario) -> SurplusRule:
    battery = scenario.battery
    return SurplusRule(
        order=np.argsort([-load.priority for load in scenario.loads], kind="stable"),
        margin_kw=0.0 if battery.is_absent else min(scenario.controller.margin_kw, battery.power_kw),
        soc_min=battery.soc_min,
        soc_target=(battery.soc_target or 0.0) if battery.has_target else -np.inf,
        charge_kw=battery.power_kw,
    )


def rule_settings(scenario: Scenario, actual: Actual) -> Floats:
    """The inverter's: plain self-consumption. With prices it keeps what it must hand back at the end.

    That makes bills comparable and is no part of the rule, so it may look at the real sun.
    """
    settings, battery = self_consumption(scenario), scenario.battery
    if len(settings) and scenario.has_prices:
        run, steps = slice(1, scenario.samples + 1), scenario.steps
        spare_kw = actual.generation_kw[run] - sum(load.power_kw for load in scenario.loads)
        if scenario.base_demand_kw:
            spare_kw -= actual.base_demand_kw[run]
        stored_kwh = (
            spare_kw.clip(0, battery.power_kw).reshape(len(settings), -1).sum(axis=1) * steps.sample_s / 3600
        )
        to_come = (stored_kwh.sum() - stored_kwh.cumsum()) * battery.charge_efficiency / battery.capacity_kwh
        settings[:, Setting._fields.index("discharge_to")] = np.maximum(
            battery.soc_min, battery.soc_start - to_come
        )
    return settings


@kernel
def battery_share_kw(rule: SurplusRule, soc: float, optional: bool) -> float:
    """What the battery adds to the surplus. Below its target it takes its fill before optional running."""
    if optional and soc < rule.soc_target - KW_SOC_ROUNDING:
        return -rule.charge_kw
    return rule.margin_kw if soc > rule.soc_min else 0.0
