"""What playback shows as the plan, against the rebuilt decision and against what then happened."""

import numpy as np
import pytest

from loadsched_core import simulate
from loadsched_core.presets import preset
from loadsched_core.reporting.charts.plans import PACK, Plans, packed_plans
from loadsched_core.result.explanation.decision import Rebuilder, decision_at
from loadsched_core.result.explanation.expectations import day_plans, expectations
from tests.random_scenarios import random_scenario
from tests.reporting.sites import house, with_heater
from tests.sites import random_connected_site, random_site


@pytest.mark.parametrize("make", [random_scenario, random_site, random_connected_site])
@pytest.mark.parametrize("seed", range(4))
def test_stepping_on_finds_the_plan_of_each_rebuilt_decision(make, seed):
    result = simulate(make(seed).with_changes({"controller.kind": "mpc"}))
    scenario, rebuilder = result.scenario, Rebuilder(result)
    decisions = range(3, min(scenario.decisions, 400))
    expected = list(expectations(rebuilder, decisions))
    for index in decisions[:: len(decisions) // 5]:
        decision, found = decision_at(result, index), expected[index - 3]
        surplus_kw = decision.error(decision.chosen) * scenario.per_unit_kw
        np.testing.assert_array_equal(found.forecast_kw, decision.forecast_kw)
        np.testing.assert_allclose(found.forecast_kw - found.demand_kw, surplus_kw, atol=1e-9)
    np.testing.assert_array_equal([each.on[0] for each in expected], result.on[decisions])


def test_under_a_perfect_forecast_a_plan_comes_true_for_as_long_as_it_is_kept():
    result, whole = simulate(preset("paper_soc50")), 0
    for index, expected in enumerate(expectations(Rebuilder(result), range(234))):
        kept = int((expected.on == result.on[index : index + 6]).all(axis=1).cumprod().sum())
        then, whole = (
            slice(index * 60, (index + kept) * 60),
            whole + (kept == 6 and np.ptp(expected.on * 1, 0).any()),
        )
        assert kept >= 1
        np.testing.assert_allclose(expected.forecast_kw[: kept * 60], result.generation_kw[then])
        np.testing.assert_allclose(expected.demand_kw[: kept * 60], result.load_kw[then], atol=1e-9)
        np.testing.assert_allclose(expected.soc[: kept * 60], result.soc[then], atol=1e-9)
    assert whole > 5  # plans with a switch in them, too


def test_with_no_forecast_the_plan_holds_the_present_sun():
    result = simulate(preset("paper_soc50").with_changes({"forecast.kind": "persistence"}))
    plan = Plans(result).pack(1)["horizons"][20]
    assert plan["time_s"][0] == (PACK + 20) * 60 + 1 and plan["time_s"][-1] == (PACK + 26) * 60
    assert plan["curves"]["sun"] == pytest.approx(
        [result.generation_kw[120 * 60 - 1]] * len(plan["time_s"]), abs=0.06
    )


def test_the_day_plan_foretells_the_sun_the_runs_and_the_charge():
    result = simulate(preset("home_tariff"))
    width, found = result.scenario.steps.samples_per_interval, list(day_plans(Rebuilder(result), range(288)))
    assert [index for served, _ in found for index in served] == list(range(288))
    for served, ahead in found:
        slots = int(len(served) * 300 / ahead.slot_s)
        then = slice(served.start * width, served.stop * width)
        for planned, real in ((ahead.generation_kw, result.generation_kw), (ahead.demand_kw, result.load_kw)):
            np.testing.assert_allclose(planned[:slots], real[then].reshape(slots, -1).mean(axis=1), atol=0.05)
        assert ahead.soc[slots] == pytest.approx(result.soc[then][-1], abs=0.03)


def test_a_report_holds_its_first_plans_and_those_of_its_findings():
    held = packed_plans(simulate(with_heater(house(80))), [1850 * 3600.0])
    assert list(held["packs"]) == [*range(15), 18] and "first 1,500 decisions" in held["limit"]
    assert packed_plans(simulate(with_heater(house())), [])["limit"] == ""
