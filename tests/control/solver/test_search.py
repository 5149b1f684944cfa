import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.solver.cases import reference_case
from loadsched_core import simulate
from loadsched_core.control.solver.problem import cost_terms
from loadsched_core.control.solver.search import solve, workspace_for
from loadsched_core.result.explanation.decision import decision_at
from tests.control.solver.enumeration import cheapest, costs_of
from tests.control.solver.problems import random_problem
from tests.random_scenarios import scenarios

AMPLE = 10**8


def close_to(cost):
    return pytest.approx(cost, rel=1e-10, abs=1e-11)


def solved(problem, nodes=AMPLE, start=None):
    combination = problem.first[1:] - 1 if start is None else start.copy()
    return solve(problem, combination, nodes, workspace_for(problem)), combination


@pytest.mark.parametrize("batch", range(4))
def test_the_search_finds_what_enumeration_finds(batch):
    for seed in range(batch * 300, (batch + 1) * 300):
        problem = random_problem(seed, loads=1 + seed % 7)
        outcome, combination = solved(problem)
        assert outcome.proven, seed
        assert outcome.cost == outcome.lower_bound == close_to(cheapest(problem)[0]), seed
        assert costs_of(problem, combination[None])[0] == close_to(outcome.cost), seed


@pytest.mark.parametrize("nodes", [0, 300, 2000])
def test_a_short_budget_brackets_the_optimum_and_claims_no_false_proof(nodes):
    unproven = 0
    for seed in range(150):
        problem = random_problem(seed, loads=10, most_plans=4)
        outcome, combination = solved(problem, nodes)
        least = cheapest(problem)[0] if np.diff(problem.first).prod() < 3000 else solved(problem)[0].cost
        assert outcome.lower_bound - 1e-10 * (1 + abs(least)) <= least, seed
        assert costs_of(problem, combination[None])[0] == close_to(outcome.cost), seed
        assert outcome.proven == (outcome.lower_bound == outcome.cost), seed
        unproven += not outcome.proven
    assert unproven > 0


@settings(max_examples=60)
@given(scenarios(most_loads=6), st.integers(0, 15))
def test_decisions_of_random_scenarios_equal_enumeration(scenario, index):
    result = simulate(scenario)
    assert result.cost[index] == close_to(cheapest(decision_at(result, index).problem)[0])


def test_the_compiled_cost_equals_the_plain_one():
    for seed in range(100):
        problem = random_problem(seed)
        combination = problem.first[:-1]
        terms = cost_terms(problem, combination, problem.reference - problem.curves[combination].sum(axis=0))
        assert sum(terms) == close_to(costs_of(problem, combination[None])[0])


def test_an_optimal_start_is_kept_among_ties():
    for seed in range(200):
        problem = random_problem(seed)
        start = cheapest(problem)[1]
        assert np.array_equal(solved(problem, start=start)[1], start), seed


def test_a_used_workspace_changes_nothing():
    for seed in range(50):
        problem = random_problem(seed, loads=12)
        space, combination = workspace_for(problem), problem.first[1:] - 1
        solve(problem._replace(reference=problem.reference[::-1] + 0.1), combination.copy(), 500, space)
        outcome = solve(problem, combination, 1000, space)
        assert (outcome, combination.tolist()) == (
            solved(problem, 1000)[0],
            solved(problem, 1000)[1].tolist(),
        )


@pytest.mark.parametrize("name", ["fleet_12", "fleet_16", "identical_24"])
def test_large_fleets_are_proven_throughout(name):
    assert simulate(reference_case(name)).proven.all()


def test_a_fleet_beyond_proof_keeps_to_its_budget_and_says_so():
    scenario = reference_case("fleet_50")
    result = simulate(scenario.with_changes({"generation.kw": scenario.generation.kw[60:70]}))
    assert not result.proven.all()
    assert np.all((result.lower_bound >= 0) & (result.lower_bound <= result.cost))
    decision = decision_at(result, int(result.proven.argmin()))
    assert 0.9 < decision.solve().nodes / decision.node_budget < 1.2


def test_few_combinations_are_proven_however_long_the_horizon():
    assert simulate(reference_case("paper_soc50").with_changes({"controller.horizon": 30})).proven.all()
