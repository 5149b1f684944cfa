"""Studies of sites whose connection is stated."""

import threading

import pytest

from loadsched_core import InputError, simulate
from loadsched_core.reporting.studies.view import account_of
from loadsched_core.studies import batch, compare, compare_controllers, forecast_spread, sweep
from loadsched_core.studies.forms import Form
from loadsched_core.studies.inputs import numeric_inputs
from tests.studies.sites import PUMPS, SMALL, TARIFF_HOME, house, plain

EVENING = {"otherwise": 0.2, "periods": [{"price": 0.5, "hours": [["02:00", "04:00"]]}]}


@pytest.mark.parametrize(
    ("grid", "key", "costs"),
    [
        ({}, "grid.import_price", [4, 8]),
        ({"import_price": EVENING}, "grid.import_price.otherwise", [3, 5]),
        ({"import_price": EVENING}, "grid.import_price.periods[0].price", [2.4, 4.4]),
        ({"import_price": {"per_kwh": [0.1, 0.2, 0.3, 0.4]}}, "grid.import_price.factor", [1, 2]),
        ({"import_price": {"per_kwh": [0.1, 0.2, 0.3, 0.4]}}, "grid.import_price.add", [5, 9]),
    ],
)
def test_a_swept_price_gives_the_bill_worked_by_hand(grid, key, costs):
    study = sweep(house([0] * 4, {"currency": "€", **grid}, capacity_kwh=0), {key: [1, 2]})
    assert study.to_frame().cost.tolist() == pytest.approx(costs)
    assert account_of(study).verdict.startswith(f"Cost is lowest, at €{costs[0]:.2f}")


def test_only_inputs_with_an_effect_are_offered():
    priced, unpriced = numeric_inputs(TARIFF_HOME), numeric_inputs(house([0], {}))
    for key in ("battery.wear_per_kwh", "grid.demand_per_kw_month"):
        assert key in priced and key not in unpriced
    assert {"loads[0].worth_per_kwh", "grid.import_limit_kw"} <= set(priced)
    with pytest.raises(InputError, match="only on sizing"):
        sweep(TARIFF_HOME, {"costs.years": [5, 10]})


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        ({"import_price": 0.5, "currency": "$"}, "lowers cost to $0.50, from $1.00"),
        ({}, "lowers import to 1 kWh, from 2 kWh"),
        ("none", "lowers energy lost to blackouts to 1 kWh, from 2 kWh"),
    ],
)
def test_a_comparison_leads_with_the_sites_aim(grid, words):
    runs = {name: house([3, 0, 0], grid, capacity_kwh=kwh, soc_start=0) for name, kwh in (("A", 0), ("B", 1))}
    assert plain(account_of(compare(runs)).verdict) == f"“B” {words} with “A”."


def test_a_split_pump_is_introduced_by_the_power_that_it_saves():
    whole = PUMPS.with_changes({"grid": None, "battery.power_kw": 40})
    half = whole.loads[0].model_copy(update={"power_kw": 3.75})
    runs = {"Farm (2)": whole, "Bore pump: power 3.75 kW": whole.with_changes({"loads": [half, half]})}
    account = account_of(compare(runs))
    assert "” lowers largest starting power to 15 kW, from 30 kW" in plain(account.verdict)
    assert account.title == "Farm · 2 options compared"


def test_with_prices_the_rule_is_tuned_by_cost_and_timers_are_a_baseline():
    def cost(changes):
        summary = simulate(TARIFF_HOME.with_changes(changes)).summary()
        return summary["bill"] + summary["wear_cost"]

    study = compare_controllers(TARIFF_HOME)
    costs = dict(study.to_frame()[["name", "cost"]].values)
    by_margin = [cost({"controller.kind": "rule", "controller.margin_kw": kw / 2}) for kw in range(5)]
    assert costs["Tuned rule"] <= min(by_margin) + 1e-9
    assert costs["MPC"] == cost({}) < costs["Timers"] == cost({"controller.kind": "timer"})
    assert f"It is €{costs['Timers']:.2f} with timers." in account_of(study).grounds


def test_a_house_without_loads_has_two_controllers_and_a_spread():
    site = house([3, 0, 0, 0], {"import_price": EVENING}).with_changes({"controller.interval_s": "auto"})
    assert [run.name for run in compare_controllers(site).runs] == ["Tuned rule", "MPC"]
    assert ", cost " in account_of(forecast_spread(site, seeds=2)).verdict


def test_the_whole_day_error_is_the_scenarios_unless_given_and_the_form_suggests_one():
    assert forecast_spread(SMALL, seeds=2).scenario.forecast.day_error == 0
    study = forecast_spread(SMALL, 0, 2, day_error=0.5)
    noisy = SMALL.with_changes({"forecast": {"kind": "noisy", "error": 0, "day_error": 0.5, "seed": 2}})
    assert study.noisy[1].shortfall_kwh == simulate(noisy).summary()["shortfall_kwh"]
    assert Form(SMALL, {"seeds": "2"}).spread().run().scenario.forecast.day_error == 0.2


def test_threads_give_the_same_study_and_stop_when_progress_raises(monkeypatch):
    axes, callers = {"battery.capacity_kwh": [0, 1, 2, 4]}, set()
    alone = sweep(TARIFF_HOME, axes)
    monkeypatch.setattr(batch, "_WORTH_A_THREAD_S", 0)
    monkeypatch.setattr(batch, "cores", lambda: 3)
    assert sweep(TARIFF_HOME, axes, progress=lambda _: callers.add(threading.current_thread())) == alone
    assert callers == {threading.current_thread()}

    def endless(scenario, progress):
        while True:
            progress(0)

    monkeypatch.setattr(batch, "simulate", endless)
    with pytest.raises(ZeroDivisionError):
        sweep(TARIFF_HOME, axes, progress=lambda _: 1 / 0)
    assert not [each for each in threading.enumerate() if each.name.startswith("study")]
