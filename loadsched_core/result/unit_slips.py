"""Amounts so far out of scale with the rest of a site that watts were probably typed for kilowatts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from loadsched_core.formatting import quantity
from loadsched_core.plant.sampling import peak_kw
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.inputs import Role

_SUSPECT_RATIO = 100  # to the site's scale; a slip is a factor of 1,000
_FORECAST_RATIO = 20  # more than between a clear day and a dark one


class Amount(NamedTuple):
    part: str  # amounts of one part, such as all loads, tend to be mistyped together
    name: str
    value: float
    unit: str = "kW"


class UnitSlip(NamedTuple):
    amount: Amount
    beside: Amount

    @property
    def clauses(self) -> list[str]:
        """For a verdict, and then without the name, which may be too long for one."""
        _, name, value, unit = self.amount
        amount, doubt = quantity(value, unit), f"looks as if it were meant in {unit[1:]}"
        return [f"{name}, {amount}, {doubt}", f"an input of {amount} {doubt}"]

    @property
    def fact(self) -> str:
        (_, name, value, unit), beside = self
        return (
            f"{name[0].upper()}{name[1:]} is {quantity(value, unit)}, "
            f"and {beside.name} only {quantity(beside.value, beside.unit)}."
        )

    @property
    def remedy(self) -> str:
        _, _, value, unit = self.amount
        meant = "watts" if unit == "kW" else "watt-hours"
        return f"It is in {unit}: if you meant {meant}, enter {value / 1000:g}."


class ForecastSlip(UnitSlip):
    @property
    def clauses(self) -> list[str]:
        return ["the forecast is not of the generation's size"]

    @property
    def remedy(self) -> str:
        return "Check the forecast's unit, or rescale it as the generation was."


def unit_slips(scenario: Scenario) -> list[UnitSlip]:
    """Each amount that dwarfs the sun, or all of the site that is not of its own part. The largest first."""
    amounts = [each for each in _amounts(scenario) if each.value > 0]
    suns, slips = [each for each in amounts if each.part == "sun"], []
    for amount in amounts:
        others = [each for each in amounts if each.part != amount.part]
        # On a grid, a small array beside large demand is no mistake.
        scale = others if amount.part == "sun" or scenario.connection else suns or others
        beside = max(scale, key=lambda each: each.value, default=None)
        if beside and amount.value > _SUSPECT_RATIO * max(1, beside.value):
            slips.append(UnitSlip(amount, beside))
    return sorted(slips, key=lambda slip: -slip.amount.value) or list(_forecast_slips(scenario))


def _forecast_slips(scenario: Scenario) -> Iterator[ForecastSlip]:
    """A forecast of nothing is a case worth trying, and so is any under no sun."""
    if "forecast" in scenario.series:
        roles: tuple[Role, ...] = ("forecast", "generation")
        peaks = (Amount("sun", f"the {role}'s peak", peak_kw(scenario, role)) for role in roles)
        low, high = sorted(peaks, key=lambda each: each.value)
        if 0 < _FORECAST_RATIO * low.value < high.value:
            yield ForecastSlip(high, low)


def _amounts(scenario: Scenario) -> Iterator[Amount]:
    yield Amount("sun", "the generation's peak", peak_kw(scenario, "generation"))
    for load in scenario.loads:
        yield Amount("loads", f'the power of "{load.name}"', load.power_kw)
    yield Amount("base", "the base demand", peak_kw(scenario, "base demand"))
    if not scenario.battery.is_absent:
        yield Amount("battery", "the battery's power", scenario.battery.power_kw)
        yield Amount("battery", "the battery's capacity", scenario.battery.capacity_kwh, "kWh")
