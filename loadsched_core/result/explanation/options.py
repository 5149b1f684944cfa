"""A decision's chosen combination beside the best ones that would have acted otherwise."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.control.solver.problem import CostTerms
from loadsched_core.result.explanation.decision import Decision, Rebuilder
from loadsched_core.result.run import Result
from loadsched_core.scenario import Scenario

_SEARCHES_IN_FULL = 12  # more loads than this share as much work as that many searches


@dataclass(frozen=True, eq=False)
class Option:
    """One plan for each load, and what the controller expected of it over the horizon."""

    plans: tuple[int, ...]
    terms: CostTerms
    load_kw: Floats  # with the base demand
    surplus_kw: Floats
    soc: Floats  # at the end of each interval that is checked; empty with no battery
    proven: bool

    @property
    def cost(self) -> float:
        return float(sum(self.terms))


@dataclass(frozen=True, eq=False)
class Weighing:
    result: Result
    index: int
    decision: Decision
    chosen: Option
    opposite: dict[int, Option]  # by load: the best option in which it does the opposite now, if it may

    @property
    def scenario(self) -> Scenario:
        return self.result.scenario

    @property
    def interval_s(self) -> float:
        return self.scenario.steps.interval_s

    @property
    def time_s(self) -> float:
        return self.time_in(0)

    def time_in(self, intervals: int) -> float:
        return (self.index + intervals) * self.interval_s

    def switch_at(self, option: Option, load: int) -> int:
        """The interval in which an option switches a load, or -1."""
        return int(self.decision.switch_at[option.plans[load]])

    def was_on(self, load: int) -> bool:
        return bool(self.decision.moment.states.on[load])

    def is_on(self, option: Option, load: int) -> bool:
        """In the interval that is carried out."""
        return self.was_on(load) != (self.switch_at(option, load) == 0)

    def alternatives(self, count: int) -> list[Option]:
        """The cheapest options that differ from the chosen one in what they do now."""
        distinct = {option.plans: option for option in self.opposite.values()}
        return sorted(distinct.values(), key=lambda option: option.cost)[:count]


def weigh(result: Result, index: int) -> Weighing:
    return next(weighings(result, [range(result.scenario.decisions)[index]]))


def weighings(result: Result, indices: Iterable[int]) -> Iterator[Weighing]:
    rebuilder = Rebuilder(result)
    return (_weighing(result, index, rebuilder.decision(index)) for index in indices)


def _weighing(result: Result, index: int, decision: Decision) -> Weighing:
    scenario = result.scenario
    chosen = _option(scenario, decision, decision.chosen, bool(result.proven[index]))
    budget = decision.node_budget * _SEARCHES_IN_FULL // max(_SEARCHES_IN_FULL, len(scenario.loads))
    opposite = {}
    for load, plan in enumerate(chosen.plans if decision.is_complete else ()):
        switches_now = decision.switch_at[plan] == 0
        alike = [each for each in decision.plans_of(load) if (decision.switch_at[each] == 0) == switches_now]
        if solution := decision.solve(alike, budget):
            opposite[load] = _option(scenario, decision, solution.combination, solution.proven)
    return Weighing(result, index, decision, chosen, opposite)


def _option(scenario: Scenario, decision: Decision, combination: Iterable[int], proven: bool) -> Option:
    plans = tuple(map(int, combination))
    surplus_kw = decision.error(plans) * scenario.per_unit_kw
    load_kw = decision.forecast_kw - surplus_kw
    return Option(
        plans, decision.cost_terms(plans), load_kw, surplus_kw, _soc(scenario, decision, surplus_kw), proven
    )


def _soc(scenario: Scenario, decision: Decision, surplus_kw: Floats) -> Floats:
    if scenario.battery.is_absent:
        return np.zeros(0)
    stored_kwh = (
        surplus_kw.reshape(scenario.horizon, -1).sum(axis=1).cumsum() * scenario.steps.sample_s / 3600
    )
    return (decision.moment.soc + stored_kwh / scenario.battery.capacity_kwh)[
        decision.problem.terms.first_check :
    ]
