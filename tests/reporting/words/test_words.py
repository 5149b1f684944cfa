"""Verdicts and findings, on runs whose outcome can be worked out by hand."""

import csv
import io

import numpy as np
import pytest

from loadsched_core import Scenario, simulate
from loadsched_core.presets import preset
from loadsched_core.reporting.exports import schedule_csv
from loadsched_core.reporting.words.headline import headline_of


def told(result):
    headline = headline_of(result)
    texts = [headline.verdict, *(f"{each.fact} {each.advice}" for each in headline.findings)]
    return [text.replace("\u00a0", " ") for text in texts]


def steady(kw, load, **battery):
    generation = {"step_s": 3600, "kw": [kw, kw], "start": "2026-06-01T12:00"}
    battery = {"capacity_kwh": 1, "power_kw": 1, "soc_start": 0.9, **battery}
    return simulate(Scenario.from_dict({"loads": [load], "battery": battery, "generation": generation}))


def test_a_run_within_its_limits():
    assert told(steady(4, {"power_kw": 3})) == [
        "The site uses 75 % of its 4 kWh of sun, and sun and battery cover all demand."
    ]


def test_a_shortfall_names_the_limit_that_caused_it():
    inrush = {"power_kw": 4, "on": {"profile": [[0, 1.5], [9, 1.5], [10, 1]]}}
    verdict, _, finding = told(steady(4, inrush))
    assert verdict.endswith("to start and 2.5 Wh of demand (0.1 %) is not covered.")  # 1 kW too much for 9 s
    assert finding.startswith("Shortfall reaches 1 kW at 12:00 (9 s). The battery's 1 kW is the limit")


@pytest.mark.parametrize(
    ("demand_kw", "advice"),
    [
        (
            [3] + [0.9] * 9,
            "The battery's 1 kW is the limit then, but more often it is empty: try more capacity",
        ),
        ([2.5] + [0] * 9, "The battery's 1 kW is the limit: try more power."),
        ([0.9] * 10, "The battery is empty by then: try more capacity"),
    ],
)
def test_the_advice_is_true_of_the_moment_that_it_names(demand_kw, advice):
    site = {
        "loads": [{"power_kw": 1, "daily_max_s": 0}],
        "generation": {"step_s": 1800, "kw": [0] * 10},
        "base_demand_kw": {"step_s": 1800, "kw": demand_kw},
        "battery": {"capacity_kwh": 1, "power_kw": 1, "soc_start": 0.9},
    }
    assert advice in told(simulate(Scenario.from_dict(site)))[1]


@pytest.mark.parametrize(
    ("key", "typed", "name"),
    [
        ("loads[0].power_kw", 2000, 'the power of "Heater", 2,000 kW'),
        ("battery.capacity_kwh", 5000, "the battery's capacity, 5,000 kWh"),
        ("battery.power_kw", 3000, "the battery's power, 3,000 kW"),
        ("base_demand_kw", 500, "the base demand, 500 kW"),
        ("generation.kw", [4000, 4000], "the generation's peak, 4,000 kW"),
    ],
)
def test_watts_typed_for_kilowatts_lead_the_verdict_and_silence_other_advice(key, typed, name):
    sound = steady(4, {"name": "Heater", "power_kw": 2, "daily_min_s": 600}, capacity_kwh=5)
    result = simulate(sound.scenario.with_changes({key: typed}))
    verdict, slip, *others = told(result)
    assert verdict.startswith(f"T{name[1:]}, looks as if it were meant in W") and "if you meant watt" in slip
    assert slip.endswith(f"enter {np.max(typed) / 1000:g}.") and "try" not in " ".join(others).lower()
    assert "if you meant watt" in " ".join(result.notes) and len(told(sound)) == 1


def test_an_ideal_battery_that_goes_below_empty_says_so_in_place_of_no_shortfall():
    site = steady(-2, {"power_kw": 1, "daily_max_s": 0}, model="ideal", power_kw=3)
    figures = {each.label: each.text for each in headline_of(site).figures}
    assert figures["Battery overdrawn"] == "1.1" and "Shortfall" not in figures  # 2 kWh from 0.9
    assert "An ideal battery keeps discharging when empty" in told(site)[1]


def test_a_trace_of_shortfall_is_a_warning_only_where_it_is_a_blackout():
    site = steady(1000, {"power_kw": 1, "daily_max_s": 0}, capacity_kwh=0).scenario
    site = site.with_changes({"base_demand_kw": 1000.05, "loads": []})
    (verdict,) = told(simulate(site))
    assert verdict.endswith("and all but 50 Wh of demand is covered.")
    assert "blackout" in told(simulate(site.with_changes({"grid": "none"})))[0]


def test_the_gravest_limit_comes_first():
    verdict, overcharge, power = told(simulate(preset("paper_no_energy_limits")))
    assert verdict.startswith("The charge is above 90 % for")
    assert overcharge.startswith("The charge reaches 110 % at") and "(C3)" in overcharge
    assert power.startswith("Battery power reaches 10.6 kW at 3:08")


def test_the_schedule_has_clock_times_and_no_formulas():
    rows = list(csv.reader(io.StringIO("".join(schedule_csv(steady(4, {"name": "=1+1", "power_kw": 4}))))))
    assert rows[1][1:] == ["0", "3600", "3600", "2026-06-01 12:00:00", "2026-06-01 13:00:00"]
    assert rows[1][0].endswith("=1+1") and not rows[1][0].startswith("=")


def test_a_missed_need_leads_the_verdict_and_shows_in_the_table():
    generation = {"step_s": 3600, "kw": [4] * 25, "start": "2026-06-01"}
    pump = {"name": "Pump", "power_kw": 4, "daily_min_s": 7200, "hours": [["10:00", "12:00"]]}
    generation |= {"step_s": 1800, "kw": [4] * 24}  # the run ends at 11:30
    result = simulate(Scenario.from_dict({"loads": [pump], "generation": generation}))
    assert told(result)[0].startswith("“Pump” misses 30 min of the run time it needs;")
    duty = [str(cell).replace("\u00a0", " ") for cell in headline_of(result).duties[0]]
    assert duty == ["0", "", "1 h 30 min", "2 h, 30 min missed", "6 kWh", "1", ""]


def test_negative_generation_counts_as_demand():
    verdict, *_ = told(steady(-2, {"power_kw": 1, "daily_max_s": 0}, capacity_kwh=0))
    assert verdict == "2 kWh of demand (100 %) is not covered; there is no solar energy to use."
