import itertools
import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings

from loadsched_core import InputError, Scenario, simulate
from loadsched_core.control import closed_loop
from loadsched_core.presets import PRESETS, preset
from loadsched_core.result.explanation.decision import decision_at
from tests.conftest import ROOT
from tests.plain_model import PlainModel
from tests.random_scenarios import scenario_with, scenarios

REFERENCE = ROOT / "tests" / "scenarios"
EXPECTED = json.loads((REFERENCE / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_reference_scenarios_match_an_independent_brute_force(name):
    scenario = (
        preset(name) if name in PRESETS else Scenario.from_json((REFERENCE / f"{name}.json").read_text())
    )
    result, expected = simulate(scenario), dict(EXPECTED[name])
    switches = np.diff(result.on, axis=0, prepend=False)
    assert [np.flatnonzero(each).tolist() for each in switches.T] == expected.pop("switch_at_decisions")
    for decision, cost in expected.pop("cost_of_decision").items():
        assert result.cost[int(decision)] == pytest.approx(cost, rel=1e-8)
    assert np.diff(decision_at(result, 0).problem.first).prod() == expected.pop("combinations_at_decision_0")
    assert {key: result.summary()[key] for key in expected} == pytest.approx(expected, abs=1e-6)
    assert result.proven.all()


@pytest.mark.slow
@settings(max_examples=50)
@given(scenarios(most_loads=3))
def test_every_decision_is_the_cheapest_of_the_plain_model(scenario):
    result, model = simulate(scenario), PlainModel(scenario)
    soc = [scenario.battery.soc_start, *result.soc[model.width - 1 :: model.width]]
    for decision in range(scenario.decisions):
        costs = model.costs(result.on[:decision], soc[decision])
        least = pytest.approx(min(costs.values()), rel=1e-9, abs=1e-11)
        assert result.cost[decision] == least
        assert costs[tuple(result.switch_at[decision])] == least
    for load, states in enumerate(result.on.T):
        assert result.load_power_kw[load] == pytest.approx(model.power_kw(load, states), abs=1e-9)


@given(scenarios(most_loads=8))
def test_minimum_times_hold_across_decisions(scenario):
    for load, states in zip(scenario.loads, simulate(scenario).on.T, strict=True):
        switches = np.flatnonzero(np.diff(states, prepend=False))
        for start, stop in itertools.pairwise(switches):
            minimum_s = load.min_on_s if states[start] else load.min_off_s
            assert (stop - start) * scenario.steps.interval_s >= minimum_s


@settings(max_examples=30)
@given(scenarios(most_loads=8))
def test_the_same_input_gives_the_same_output_however_it_is_chunked(scenario):
    whole = simulate(scenario)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(closed_loop, "NODES_PER_CHUNK", 1)
        shares = []
        stepwise = simulate(Scenario.from_json(scenario.to_json()), shares.append)
    assert shares == [(done + 1) / scenario.decisions for done in range(scenario.decisions)]
    assert np.array_equal(whole.switch_at, stepwise.switch_at)
    assert np.array_equal(whole.cost, stepwise.cost)


def test_an_exception_from_progress_ends_the_run():
    def cancel(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(scenario_with(), cancel)


def test_nothing_switches_at_night():
    loads = [{"power_kw": 2, "on": {"profile": [[0, 0], [600, 0], [601, 1]]}}] * 5  # starting costs nothing
    result = simulate(scenario_with(loads=loads, generation={"kw": [0] * 30}))
    assert not result.on.any()
    assert result.proven.all()


def test_equal_loads_do_not_take_turns():
    result = simulate(scenario_with(loads=[{"power_kw": 1}] * 6))
    assert result.starts.sum() == 2
    assert result.load_kw == pytest.approx(2)


def test_a_cost_that_overflows_is_refused():
    with pytest.raises(InputError, match="too large to compute"):
        simulate(scenario_with(battery={"capacity_kwh": 1, "power_kw": 1e-320}))


@pytest.mark.slow
def test_importing_and_refusing_load_no_heavy_library():
    code = """if True:
        import sys, contextlib, loadsched_core as core
        with contextlib.suppress(core.InputError):
            core.Scenario.from_json("{}")
        print(sorted({"numba", "scipy", "pandas"} & set(sys.modules)))"""
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "[]"
