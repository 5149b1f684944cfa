"""The day plan against closed forms, brute force and independent optima."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from benchmarks.sites import cases, quality
from loadsched_core import preset, simulate
from tests.rule_book import RuleBook
from tests.sites import HOUR, connected, home, hourly, runs_h

BATTERY = {"capacity_kwh": 4, "power_kw": 2}


def cost(scenario):
    return quality.cost_of(scenario)


@settings(max_examples=25)
@given(st.integers(0, 2**32))
def test_a_battery_alone_reaches_the_optimum_of_a_linear_programme(seed):
    """The programme is sound here, since export never pays more than import."""
    rng, hours = np.random.default_rng(seed), 20
    sun, demand, buying = rng.uniform(0, 4, hours), rng.uniform(0, 3, hours), rng.uniform(0.1, 0.5, hours)
    selling, efficiency, wear = buying * rng.uniform(0, 1, hours), rng.uniform(0.8, 1), rng.choice([0, 0.05])
    battery = BATTERY | {"grid_charging": True, "may_export": True, "soc_start": 0.5, "wear_per_kwh": wear}
    battery |= {"charge_efficiency": efficiency, "discharge_efficiency": efficiency}
    grid = {"import_price": hourly(*buying), "export_price": hourly(*selling)}
    same, none = np.eye(hours), np.zeros((hours, hours))
    stored = np.hstack([np.tri(hours) * efficiency, -np.tri(hours) / efficiency, none, none])
    best = linprog(
        np.concatenate([np.zeros(hours), np.full(hours, wear), buying, -selling]),
        A_ub=np.vstack([stored, -stored]),
        b_ub=np.append(np.full(2 * hours - 1, 2), 0),
        A_eq=np.hstack([same, -same, -same, same]),
        b_eq=sun - demand,
        bounds=[(0, 2)] * 2 * hours + [(0, None)] * 2 * hours,
    )
    assert cost(connected(sun, demand, grid, battery)) == pytest.approx(best.fun, abs=1e-6)


@pytest.mark.slow
@settings(max_examples=25)
@given(st.integers(0, 2**32))
def test_one_load_with_no_battery_is_placed_as_brute_force_would(seed):
    rng, hours = np.random.default_rng(seed), 9
    need, min_on, min_off, cap = rng.integers(1, [6, 4, 4, 4]).tolist()
    times = {"daily_min_s": need, "daily_max_s": max(need, min_on), "min_on_s": min_on, "min_off_s": min_off}
    load = {"power_kw": 2, "max_starts_per_day": cap, "hours": [["00:00", "09:00"]]}
    sun, buying = rng.choice([0, 1, 3], hours), rng.uniform(0.1, 0.5, hours)
    grid = {"import_price": hourly(*buying), "export_price": 0.05}
    scenario = connected(
        sun, [0] * hours, grid, loads=[load | {key: HOUR * each for key, each in times.items()}]
    )
    book = RuleBook(scenario, scenario.loads[0])

    def bill(on):
        net_kw = 2 * np.array(on) - sun
        return np.where(net_kw > 0, buying, 0.05) @ net_kw

    every = (list(on) for on in itertools.product([False, True], repeat=hours))
    whole = (on for on in every if not on[-1] or all(on[-min_on:]))
    least = min(bill(on) for on in whole if not book.broken(on) and not any(book.missed(on)))
    assert cost(scenario) == pytest.approx(least, abs=0.005)


@pytest.mark.parametrize(
    ("battery", "battery_kw"),
    [
        ({}, [0, 0, 0]),
        ({"grid_charging": True}, [1, 0, -1]),
        ({"grid_charging": True, "may_export": True}, [2, 0, -2]),
        ({"grid_charging": True, "wear_per_kwh": 0.5}, [0, 0, 0]),
    ],
)
def test_the_battery_trades_only_as_it_may_and_as_pays(battery, battery_kw):
    grid = {"import_price": hourly(0.1, 0.4, 0.5), "export_price": hourly(0, 0, 0.3)}
    assert simulate(connected([0] * 3, [1, 0, 1], grid, BATTERY | battery)).battery_kw.tolist() == battery_kw


def test_nothing_is_gained_from_importing_and_exporting_at_once():
    """Export pays twice what import costs. Only energy that waits in the battery can earn the difference."""
    grid = {"import_price": 0.1, "export_price": 0.2}
    assert cost(connected([0] * 4, [0] * 4, grid)) == 0
    trader = BATTERY | {"grid_charging": True, "may_export": True}
    assert cost(connected([0] * 4, [0] * 4, grid, trader)) == pytest.approx(-2 * 2 * 0.1)


@pytest.mark.parametrize("kind", ["mpc", "timer", "rule"])
def test_with_prices_a_run_ends_with_its_starting_charge(kind):
    scenario = connected([0, 3, 0], [2, 0, 2], {"import_price": 0.3}, BATTERY | {"soc_start": 0.75})
    result = simulate(scenario.with_changes({"controller.kind": kind}))
    assert (result.soc[-1], result.summary()["import_kwh"]) == pytest.approx((0.75, 2))


def test_the_peak_is_shaved_only_as_far_as_that_pays():
    def peak_kw(per_kw_month):
        grid = {"import_price": 0.1, "demand_per_kw_month": per_kw_month}
        battery = BATTERY | {"grid_charging": True, "wear_per_kwh": 0.05}
        return simulate(connected([0] * 4, [1, 1, 1, 3], grid, battery)).months[0].peak_demand_kw

    # Four hours are 1/180 of June, so a kW off the peak saves more than its wear from 9 a month on.
    assert [peak_kw(8), peak_kw(10)] == pytest.approx([3, 1.5], abs=0.01)


def test_a_flickering_sun_does_not_undo_the_planned_peak():
    result = simulate(preset("business"))
    assert result.months[0].peak_demand_kw < 1.05 * result.settings[0, -1]


def test_loads_and_the_battery_keep_under_the_import_limit():
    loads = [{"power_kw": 2, "daily_min_s": HOUR, "daily_max_s": HOUR}] * 2
    grid = {"import_price": hourly(0.1, 0.2, 0.3, 0.3), "import_limit_kw": 2.5}
    result = simulate(connected([0] * 4, [0, 0, 0, 3.5], grid, BATTERY | {"grid_charging": True}, loads))
    assert result.violations == () and result.on.sum(axis=1).tolist() == [1, 1, 0, 0]


def test_only_unserved_demand_passes_the_floor():
    battery = BATTERY | {"soc_start": 0.5, "soc_min": 0.5}
    result = simulate(connected([0, 0], [1, 2], {"import_limit_kw": 1.5}, battery))
    assert (result.battery_kw.tolist(), result.summary()["unserved_kwh"]) == ([0, -0.5], 0)


@pytest.mark.parametrize(
    ("worth", "on"), [(None, [0, 0, 0, 1]), (0.05, [0] * 4), (0.2, [1, 0, 0, 1]), (0.4, [1, 1, 0, 1])]
)
def test_optional_running_takes_what_costs_less_than_its_worth(worth, on):
    grid = {"import_price": hourly(0.1, 0.3, 0.5, 0.5), "export_price": 0.08}
    result = simulate(connected([0, 0, 0, 2], [0] * 4, grid, loads=[{"power_kw": 2, "worth_per_kwh": worth}]))
    assert result.on[:, 0].tolist() == on


@pytest.mark.parametrize("forecast", ["perfect", "persistence"])
def test_optional_running_causes_no_later_shortfall_of_base_demand(forecast):
    changes = {
        "loads": [{"power_kw": 2}, {"power_kw": 1}],
        "base_demand_kw": 0.5,
        "battery.soc_start": 0.3,
        "generation.sky": {"peak_kw": 4, "days": 3},
        "forecast.kind": forecast,
    }
    scenario = home().with_changes(changes)
    summary, unavoidable = (
        simulate(each).summary() for each in (scenario, scenario.with_changes({"loads": []}))
    )
    assert summary["shortfall_kwh"] == pytest.approx(unavoidable["shortfall_kwh"], abs=0.01)
    assert summary["load_kwh"] > unavoidable["load_kwh"] + 20


@pytest.mark.parametrize(
    ("rules", "runs"),
    [
        ({}, [[8, 10]]),
        ({"timer_at": "14:00"}, [[14, 16]]),
        ({"hours": [["11:00", "12:00"], ["15:00", "20:00"]]}, [[11, 12], [15, 16]]),
        ({"deadline": "09:00"}, [[7, 9]]),
    ],
)
def test_a_timer_runs_its_need_from_its_time_whatever_the_sun(rules, runs):
    loads = [{"power_kw": 1, "daily_min_s": 2 * HOUR, **rules}, {"power_kw": 1}]
    scenario = connected([0] * 17 + [5] * 7, [0] * 24, {}, loads=loads)
    result = simulate(scenario.with_changes({"controller.kind": "timer"}))
    assert (runs_h(result), runs_h(result, 1)) == (runs, [])


def test_the_reference_sites_get_nearly_all_of_the_possible_saving(shared):
    assert quality.LEAST_SAVING <= quality.saving_share(quality.reference_costs()) <= 1


@pytest.mark.slow
@pytest.mark.parametrize("forecast", ["perfect", "persistence"])
def test_the_reference_sites_have_nearly_the_least_shortfall(shared, forecast):
    largest, pooled = quality.shortfall_gaps(quality.reference_shortfalls(), forecast)
    assert 0 <= pooled <= quality.MOST_POOLED_GAP[forecast]
    assert forecast == "persistence" or largest <= quality.MOST_GAP


@pytest.mark.parametrize("name", ["tou", "tou_demand_fixed"])
def test_a_years_bill_comes_near_the_least(shared, name):
    reference = cases.reference("years/bills.json")
    tariff = reference["tariffs"][name]
    ours = cost(cases.home_by_the_hour(grid=tariff["grid"], battery=reference["battery"]))
    least, possible = (
        tariff["with_battery"]["least"],
        tariff["bill_with_pv"] - tariff["with_battery"]["least"],
    )
    assert least - 0.01 <= ours <= least + (1 - quality.LEAST_YEARLY_SAVING[name]) * possible


def test_charge_that_three_dark_days_cannot_bring_back_is_kept():
    scenario = connected([0] * 72, [1] * 72, {"import_price": 0.3}, BATTERY | {"soc_start": 0.5})
    assert simulate(scenario).soc[-1] == 0.5
