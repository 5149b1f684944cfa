"""The five ways in which pure tracking failed a home, each shown and then gone; priority; no battery."""

import numpy as np
import pytest

from loadsched_core import simulate
from loadsched_core.result.explanation.decision import decision_at
from tests.random_scenarios import scenario_with
from tests.sites import HEATER, HOUR, POOL_PUMP, home, one_load, runs_h


def test_the_heater_does_not_run_just_because_the_sun_is_there():
    assert simulate(home()).days[HEATER].run_s > 7 * HOUR
    result = simulate(home(heater={"daily_min_s": 2 * HOUR, "daily_max_s": 3 * HOUR}))
    assert result.days[HEATER].run_s == 3 * HOUR
    assert result.summary()["shortfall_kwh"] == 0


@pytest.mark.parametrize("forecast", ["perfect", "persistence", "noisy"])
@pytest.mark.parametrize("sky", ["clear", "broken_cloud"])
def test_the_battery_is_charged_to_its_target_and_loads_get_the_rest(sky, forecast):
    assert simulate(home(sky, forecast__kind=forecast)).soc.max() < 0.65
    result = simulate(home(sky, battery__soc_target=0.85, forecast__kind=forecast))
    assert result.missed == ()
    assert result.soc[19 * 60] > 0.84
    assert result.summary()["solar_used_share"] > 0.95


def test_a_larger_battery_covers_more_of_the_night():
    def shortfall_kwh(capacity_kwh):
        battery = {"capacity_kwh": capacity_kwh, "power_kw": 3, "soc_start": 0, "soc_target": 0.9}
        result = simulate(home(battery=battery, base_demand_kw=0.5, generation__sky__days=2))
        return result.shortfall_kw[12 * 60 : 36 * 60].sum() / 60

    assert shortfall_kwh(2) > shortfall_kwh(5) + 2 > shortfall_kwh(10) + 3 == 3


@pytest.mark.parametrize("forecast", ["perfect", "persistence"])
def test_fewer_starts_calms_broken_cloud(forecast):
    starts = [
        simulate(home("broken_cloud", controller__fewer_starts=share, forecast__kind=forecast)).starts.sum()
        for share in (0, 0.5, 1)
    ]
    assert starts[0] > 30
    assert starts[0] > starts[1] > starts[2] > 0
    assert starts[2] < 0.4 * starts[0]


def test_fewer_starts_costs_in_proportion_to_each_load():
    decision = decision_at(simulate(home(controller__fewer_starts=0.5, heater={"start_cost": 7})), 0)
    costs = decision.plan_costs["start"][decision.problem.first[:-1]] - [7, 0, 0]
    assert costs / costs[0] == pytest.approx([1, 0.75, 0.55])


@pytest.mark.parametrize("forecast", ["perfect", "persistence"])
def test_capped_starts_last_into_the_afternoon(forecast):
    free = runs_h(simulate(home("broken_cloud", forecast__kind=forecast)), POOL_PUMP)
    assert free[3][1] < 11  # a plain cap would have ended its day here
    capped = simulate(home("broken_cloud", pool_pump={"max_starts_per_day": 4}, forecast__kind=forecast))
    assert capped.starts[POOL_PUMP] <= 4
    assert runs_h(capped, POOL_PUMP)[-1][1] > 14


@pytest.mark.parametrize("extra", [{}, {"battery__soc_target": 0.6, "controller__fewer_starts": 0.8}])
def test_a_pump_runs_in_a_window_that_is_shorter_than_the_horizon(extra):
    scenario = home(heater={"min_on_s": 2 * HOUR}, pool_pump={"hours": [["12:00", "13:00"]]}, **extra)
    result = simulate(scenario.with_changes({"controller.interval_s": 300}))
    assert runs_h(result, POOL_PUMP) == [[12, 13]]


@pytest.mark.parametrize("battery", [{"capacity_kwh": 0, "power_kw": 5}, {"capacity_kwh": 5, "power_kw": 0}])
def test_with_no_battery_shortfall_is_avoided_first(battery):
    summary = simulate(home("broken_cloud", battery=battery)).summary()
    assert summary["shortfall_kwh"] < 0.001
    assert summary["solar_used_share"] > 0.5
    assert summary["peak_battery_kw"] == 0


@pytest.mark.parametrize("kind", ["mpc", "rule"])
@pytest.mark.parametrize(("priorities", "expected"), [((1, 0), [1, 0]), ((0, 1), [0, 1])])
@pytest.mark.parametrize("small_kw", [0.5, 2])
def test_the_higher_priority_goes_first_even_if_the_other_would_track_better(
    kind, priorities, expected, small_kw
):
    loads = [{"power_kw": kw, "priority": rank} for kw, rank in zip((small_kw, 2), priorities, strict=True)]
    assert (simulate(scenario_with(loads=loads, controller={"kind": kind})).on == expected).all()


@pytest.mark.parametrize("priorities", [(1, 0), (0, 1)])
def test_of_two_equal_loads_the_higher_priority_gets_a_surplus_that_only_nearly_carries_one(priorities):
    loads = [{"power_kw": 2, "priority": rank} for rank in priorities]
    result = simulate(home(loads=loads, generation={"kw": [1.6, 1.6], "step_s": HOUR}))
    assert (result.on == priorities).all()


def test_a_lower_priority_gets_what_the_higher_cannot_use():
    loads = [{"power_kw": 5, "priority": 1}, {"power_kw": 2}]
    assert (simulate(scenario_with(loads=loads)).on == [0, 1]).all()


def test_optional_running_leaves_the_energy_that_a_later_need_takes():
    night_job = {"hours": [["21:00", "23:00"]], "daily_min_s": 2 * HOUR}
    result = simulate(home(heater=night_job, battery__soc_start=0.1))
    assert result.summary()["needs_met"]
    assert result.violations == ()
    assert result.days[POOL_PUMP].run_s > 5 * HOUR


def test_optional_running_leaves_the_energy_for_a_need_early_the_next_day():
    night_job = {"hours": [["01:00", "05:00"]], "daily_min_s": 3 * HOUR, "daily_max_s": 3 * HOUR}
    result = simulate(home(heater=night_job, battery__soc_start=0.8, generation__sky__days=2))
    assert result.summary()["shortfall_kwh"] == 0
    assert result.on[: 24 * 60, POOL_PUMP].sum() > 5 * 60


def test_planned_starts_are_staggered_if_their_inrushes_would_pass_the_power_limit():
    motor = {"power_kw": 1, "on": {"profile": [[0, 4], [20, 4], [30, 1]]}, "daily_min_s": 900}
    scenario = scenario_with(
        loads=[motor, motor],
        generation={"kw": [2] * 31},
        battery={"capacity_kwh": 5, "power_kw": 3},
        controller={"sample_s": 10, "weights": {}},
    )
    result = simulate(scenario)
    assert result.violations == ()
    assert sorted(result.on.argmax(axis=0)) == [0, 1]
    assert simulate(scenario.with_changes({"controller.ignore_transients": True})).shortfall_kw.max() == 3


def test_ignoring_transients_plans_without_them_and_lives_with_them():
    motor = {"on": {"profile": [[0, 3], [600, 3], [1200, 1]]}}
    aware = simulate(one_load([2, 2], **motor))
    unaware = simulate(one_load([2, 2], changes={"controller.ignore_transients": True}, **motor))
    assert not aware.on.any()
    assert unaware.load_kw.tolist() == [6, 2, 2, 2, 2, 2]
    assert np.isin(decision_at(unaware, 0).problem.curves, [0, 1]).all()
