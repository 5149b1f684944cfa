import pytest

from benchmarks.days import DAYS, on_measured_day
from benchmarks.hindsight_programme import hindsight, shortfall_bound_kwh
from loadsched_core import simulate
from loadsched_core.presets import preset
from tests.sites import HOUR, one_load

SITES = ("home", "pumping", "cold_store")


@pytest.mark.parametrize("name", SITES)
def test_a_preset_keeps_its_limits_and_uses_its_sun(name):
    summary = simulate(preset(name)).summary()
    assert summary["notes"] == []
    assert summary["proven_optimal_share"] == 1
    assert summary["solar_used_share"] > 0.8


@pytest.mark.parametrize("name", SITES)
@pytest.mark.parametrize("sky", ["clear", "broken_cloud", "overcast"])
def test_a_preset_meets_its_needs_calmly_under_any_sky(name, sky):
    summary = simulate(preset(name).with_changes({"generation.sky.kind": sky})).summary()
    assert summary["needs_met"]
    assert max(summary["starts"]) <= 4
    assert sky == "overcast" or (summary["violations"], summary["missed"]) == ([], [])


def test_the_hindsight_programme_finds_a_known_optimum():
    """Three hours at 2 kW in one run, under 1 kW for four hours, with 1 kWh to draw on."""
    battery = {"capacity_kwh": 1, "power_kw": 5, "soc_start": 1, "soc_max": 1, "discharge_efficiency": 1}
    rules = {"daily_min_s": 3 * HOUR, "max_starts_per_day": 1, "hours": [["10:00", "13:30"]]}
    sun = [0] * 600 + [1] * 240 + [0] * 601
    scenario = one_load(sun, step_s=60, changes={"battery": battery}, **rules)
    assert hindsight(scenario, 60) == pytest.approx((2, 2, 0.05), abs=0.02)  # the last hour recharges
    assert shortfall_bound_kwh(scenario) < 1.9  # partly on, it could use the rest of its hours too


def test_the_hindsight_programme_can_count_the_dips_that_its_means_hide():
    """An hour at 2 kW under a sun that swings evenly between 1 and 3 kW lacks 0.25 kW on average."""
    scenario = one_load([1, 3] * 1440 + [1], step_s=30, daily_min_s=HOUR, hours=[["12:00", "13:00"]])
    found = [hindsight(scenario, 60, flicker).least_shortfall_kwh for flicker in (False, True)]
    assert found == pytest.approx([0, 0.25], abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("day", DAYS)
@pytest.mark.parametrize("name", SITES)
def test_a_preset_is_within_three_percent_of_hindsight(shared, name, day):
    scenario = on_measured_day(preset(name), day, shared / "days")
    summary = simulate(scenario).summary()
    gap_kwh = summary["shortfall_kwh"] - shortfall_bound_kwh(scenario)
    assert summary["needs_met"]
    assert abs(gap_kwh) < 0.03 * summary["load_kwh"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["home_tariff", "home_year", "business", "pumping_off_grid"])
def test_a_preset_with_a_stated_connection_has_no_fault_and_beats_its_timers(name):
    ours, timers = (
        simulate(preset(name).with_changes({"controller.kind": kind})) for kind in ("mpc", "timer")
    )
    assert (ours.violations, ours.missed, ours.failed_starts) == ((), (), ())
    key = "bill" if ours.scenario.has_prices else "failed_starts"
    assert ours.summary()[key] < 0.9 * timers.summary()[key]
