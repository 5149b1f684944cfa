"""What must never cost more, and small sites on which a plan is easily led astray."""

from pathlib import Path

import pytest

from benchmarks.relations import TOLERANCE, excesses, random_site
from loadsched_core import Scenario, simulate
from tests.sites import runs_h


def case(name, **changes):
    site = Scenario.from_json((Path(__file__).parent / "cases" / f"{name}.json").read_text("utf-8"))
    return simulate(site.with_changes({key.replace("__", "."): value for key, value in changes.items()}))


def bill(result):
    return result.summary()["bill"]


@pytest.mark.parametrize("seed", [*range(12), 34, 245, 364, 1023, 1152])
def test_planning_and_more_to_plan_with_cost_no_more(seed):
    assert max(excesses(random_site(seed)).values(), default=0) <= TOLERANCE


@pytest.mark.parametrize("export_price", [0.05, 0.25])
def test_the_evening_target_comes_before_export(export_price):
    result = case("target_dropped", grid__export_price=export_price)
    assert result.soc[-1] == pytest.approx(0.8) and not result.missed


def test_the_evening_target_buys_nothing():
    dull = {"generation__sky__peak_kw": 0.5, "base_demand_kw": 0.3, "battery__capacity_kwh": 5}
    with_target, without = (
        case("target_dropped", battery__grid_charging=True, battery__soc_target=target, **dull)
        for target in (0.9, None)
    )
    assert with_target.missed and bill(with_target) == pytest.approx(bill(without), abs=0.02)


def test_loads_are_not_stacked_on_a_runs_last_day():
    result = case("demand_charge_doubled")
    assert result.months[0].peak_demand_kw == pytest.approx(3.7 - 2.4, abs=1e-3)
    assert bill(result) <= bill(case("demand_charge_doubled", controller__kind="timer"))


def test_no_load_starts_while_another_winds_down():
    result = case("handover_fails_start")
    assert not result.failed_starts and not result.missed
    assert bill(result) == pytest.approx(7 * (3.7 + 3) / 2 * 0.1, abs=0.01)  # both still in the cheap hour


def test_an_optional_load_makes_way_in_time_to_wind_down():
    fan = {"name": "Fan", "power_kw": 3, "off": {"time_constant_s": 5}}
    pump = {
        "name": "Pump",
        "power_kw": 3,
        "daily_min_s": 1800,
        "daily_max_s": 1800,
        "hours": [["01:00", "03:00"]],
    }
    steps, sun = {"sample_s": 60, "interval_s": 300}, {"kw": [4] * 5, "step_s": 3600}
    result = simulate(
        Scenario.from_dict({"loads": [fan, pump], "controller": steps, "generation": sun, "grid": "none"})
    )
    assert runs_h(result)[0][0] == 0 and not result.missed
    assert "Pump" not in {each.name for each in result.failed_starts}


def test_a_battery_does_not_give_up_export_for_import_that_it_cannot_have():
    without = case("battery_raises_bill", battery__capacity_kwh=0)
    assert bill(case("battery_raises_bill")) <= bill(without) + 1e-6


def test_the_battery_stores_for_a_run_in_the_last_evening():
    assert case("loses_to_timer").summary()["import_kwh"] == pytest.approx(0, abs=1e-6)


def test_a_load_that_runs_only_for_its_need_rests_where_that_is_waived():
    assert case("runs_on_waived_day").summary()["load_kwh"] == pytest.approx(6)
