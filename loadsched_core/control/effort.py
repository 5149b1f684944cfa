"""A rough forecast of how long a run takes, to decide what may run unasked and to cap studies."""

from __future__ import annotations

from loadsched_core.scenario import Scenario

# Fitted to `python -m benchmarks.solver` and `benchmarks.sites`. Easy days take far less than this.
_S_PER_PLAN_SAMPLE = 1.5e-9
_S_PER_LOAD_SAMPLE = 1e-8
_S_PER_SEARCH_OF_THREE = 1.5e-5
_SEARCH_GROWTH_PER_LOAD = 1.33
_S_PER_NODE = 5e-8
_S_PER_PLANNED_LOAD = 1.2e-4
_S_PER_LOAD_DECISION = 1.5e-6


def estimated_seconds(scenario: Scenario) -> float:
    from loadsched_core.control.day_plan.planner import has_day_plan  # these import Numba
    from loadsched_core.control.day_plan.slots import is_short, plan_lasts_s
    from loadsched_core.control.solver.incumbent import node_budget

    loads, horizon = len(scenario.loads), scenario.horizon
    replay_s = scenario.samples * (loads + 5) * _S_PER_LOAD_SAMPLE
    plans = has_day_plan(scenario) * scenario.duration_s / plan_lasts_s(scenario)
    is_thorough = is_short(scenario) and scenario.forecast.is_perfect  # it tries pairs of loads too
    placed = loads * (scenario.controller.kind == "mpc")
    planning_s = plans * (1 + placed) * _S_PER_PLANNED_LOAD * (10 if is_thorough else 1)
    if not placed:
        return replay_s + scenario.decisions * loads * _S_PER_LOAD_DECISION + planning_s
    posing_s = scenario.samples * horizon * loads * (horizon + 1) * _S_PER_PLAN_SAMPLE
    full_search_s = node_budget(scenario.decisions) * _S_PER_NODE
    search_s = min(full_search_s, _S_PER_SEARCH_OF_THREE * _SEARCH_GROWTH_PER_LOAD ** (loads - 3))
    return replay_s + posing_s + scenario.decisions * search_s + planning_s
