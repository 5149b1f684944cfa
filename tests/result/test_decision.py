import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadsched_core import simulate
from loadsched_core.result.explanation.decision import decision_at
from tests.control.solver.enumeration import costs_of
from tests.random_scenarios import scenario_with, scenarios


@settings(max_examples=50)
@given(scenarios(most_loads=8), st.integers(0, 15))
def test_a_rebuilt_decision_is_the_one_that_was_taken(scenario, index):
    result = simulate(scenario)
    decision = decision_at(result, index)
    assert np.array_equal(decision.switch_at[decision.chosen], result.switch_at[index])
    assert sum(decision.cost_terms(decision.chosen)) == pytest.approx(result.cost[index], rel=1e-10)
    assert np.array_equal(decision.solve().combination, decision.chosen)


@settings(max_examples=50)
@given(scenarios(), st.integers(0, 15))
def test_forbidding_a_plan_gives_the_best_of_the_rest(scenario, index):
    decision = decision_at(simulate(scenario), index)
    forbidden = decision.chosen[0]
    every = np.array(list(itertools.product(*map(decision.plans_of, range(len(scenario.loads))))))
    rest, solution = every[every[:, 0] != forbidden], decision.solve([forbidden])
    assert forbidden not in solution.combination
    assert solution.cost == pytest.approx(costs_of(decision.problem, rest).min(), rel=1e-10)


def test_forbidding_all_of_a_loads_plans_leaves_nothing():
    decision = decision_at(simulate(scenario_with()), 0)
    assert decision.solve(decision.plans_of(0)) is None


def test_the_cost_splits_into_its_terms():
    scenario = scenario_with(
        loads=[{"power_kw": 2, "start_cost": 7}],
        generation={"kw": [0, 0]},
        battery={"capacity_kwh": 2 / 60, "power_kw": 1},  # a minute of the load drains a full battery
        controller={"weights": {}},
    )
    terms = decision_at(simulate(scenario), 0).cost_terms([0])
    expected = {"tracking": 2, "power": 10, "empty": 1000, "low": 11, "high": 0, "shortfall": 0, "plans": 7}
    assert terms._asdict() == pytest.approx(expected)
