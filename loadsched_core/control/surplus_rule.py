"""The usual surplus controller: in table order, a load runs when the present surplus covers it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Integers
from loadsched_core.compiler import kernel
from loadsched_core.control.constraints.admissible import Constraint
from loadsched_core.control.constraints.rules import KW_SOC_ROUNDING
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


@kernel
def battery_share_kw(rule: SurplusRule, soc: float, optional: bool) -> float:
    """What the battery adds to the surplus. Below its target it takes its fill before optional running."""
    if optional and soc < rule.soc_target - KW_SOC_ROUNDING:
        return -rule.charge_kw
    return rule.margin_kw if soc > rule.soc_min else 0.0


@kernel
def can_be(on: int, was_on: int, barred: Integers) -> bool:
    """Whether a plan is left that has the load in this state for the next interval."""
    if on != was_on:
        return not barred[0]
    plans = 0
    for switch in range(1, len(barred)):
        plans += not barred[switch]
    return plans > 0


@kernel
def settle(on: int, was_on: int, reason: int, barred: Integers) -> None:
    """Leave one plan: the one that switches now, or the one that keeps the state for longest."""
    found = False
    for step in range(len(barred)):
        switch = step if on != was_on else len(barred) - 1 - step
        if not barred[switch]:
            barred[switch], found = reason if found else Constraint.NONE.value, True
