"""What a file says is what is simulated: from its rows to the bill."""

import json
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from loadsched_core import Scenario, read_power, read_prices, simulate
from loadsched_core.cli import main
from tests.conftest import ROOT
from tests.metered_sites import PER_KW, metered_site, written

MISREADS = ROOT / "tests" / "fixtures" / "misreads"
AUTO = {"sample_s": "auto", "interval_s": "auto"}


def saved(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


def run(**keys):
    return simulate(Scenario.from_dict({"controller": AUTO, **keys}))


def from_python(site, folder):
    data = site.settings
    meter = saved(folder, "meter.csv", site.meter.text)
    data["base_demand_kw"], _ = read_power(meter, demand=True, whole=True, **site.meter.options)
    if site.prices:
        data["grid"]["import_price"], _ = read_prices(
            saved(folder, "p.csv", site.prices.text), **site.prices.options
        )
    if site.sun:
        data["generation"], _ = read_power(
            saved(folder, "pv.csv", site.sun.text), whole=True, **site.sun.options
        )
    return simulate(Scenario.from_json(json.dumps(data))).summary()


def assert_is_the_plain_sum(summary, site):
    demand_charge = sum(month["demand_charge"] for month in summary["months"])
    assert summary["bill"] - demand_charge == pytest.approx(site.energy_bill, rel=1e-6)
    assert summary["peak_import_kw"] == pytest.approx(site.peak_kw)
    worst = max(summary["months"], key=lambda month: month["peak_demand_kw"])
    assert worst["demand_charge"] == pytest.approx(site.peak_kw * PER_KW * worst["covered_share"])


@pytest.mark.parametrize("seed", range(60))
def test_a_random_site_pays_the_sum_of_its_rows(seed, tmp_path):
    site = metered_site(seed)
    assert_is_the_plain_sum(from_python(site, tmp_path), site)


@pytest.mark.parametrize("seed", range(100, 120))
def test_and_the_same_from_the_command_line(seed, tmp_path, capsys):
    site = metered_site(seed)
    flags = [saved(tmp_path, "site.json", json.dumps(site.settings)), "--json", "--whole"]
    for flag, file, zone in (
        ("--demand", site.meter, "--demand-zone"),
        ("--prices", site.prices, "--prices-zone"),
        ("--generation", site.sun, "--zone"),
    ):
        if file:
            flags += [flag, saved(tmp_path, f"{flag[2:]}.csv", file.text)]
            flags += [zone, file.options["zone"]] if file.options else []
    assert main(["run", *map(str, flags)]) == 0
    assert_is_the_plain_sum(json.loads(capsys.readouterr().out), site)


@pytest.mark.parametrize("seed", range(200, 220))
def test_files_on_the_sites_own_clock_need_no_time_zone(seed, tmp_path, monkeypatch):
    site = metered_site(seed, clocks=("wall", "offset"))
    unzoned = {**site.settings, "time_zone": None}
    monkeypatch.setattr(type(site), "settings", unzoned)
    assert_is_the_plain_sum(from_python(site, tmp_path), site)


def night_car(folder, days):
    first = pd.read_csv(MISREADS / "night_car_meter.csv")["Consumption (kWh)"][:24]
    rows = pd.DataFrame({"Start": pd.date_range("2025-01-01", periods=24 * days, freq="h")})
    rows.assign(**{"Consumption (kWh)": np.tile(first, days)}).to_csv(folder / "meter.csv", index=False)
    return read_power(folder / "meter.csv", demand=True, whole=True)[0]


NIGHT_RATE = {"import_price": {"otherwise": 0.3, "periods": [{"price": 0.07, "hours": [["01:00", "04:00"]]}]}}


@pytest.mark.parametrize("days", [365, 547])
def test_a_car_on_a_night_rate_is_billed_for_all_of_its_file(days, tmp_path):
    bill = run(base_demand_kw=night_car(tmp_path, days), grid=NIGHT_RATE).summary()["bill"]
    assert bill == pytest.approx(1249.40 * days / 365, abs=0.01)


def test_a_period_takes_its_days_from_the_file_and_says_so(tmp_path):
    result = run(
        base_demand_kw=night_car(tmp_path, 60), grid=NIGHT_RATE, period={"start": "2025-02-01", "days": 7}
    )
    assert result.summary()["bill"] == pytest.approx(1249.40 * 7 / 365, abs=0.001)
    assert [month.month for month in result.months] == ["2025-02"]
    assert "The base demand covers 60 days, and the run uses 7 days of that." in result.notes


def test_rows_that_hide_both_clock_changes_keep_their_energy_their_peak_and_their_hours(tmp_path):
    result = run(base_demand_kw=night_car(tmp_path, 365), grid=NIGHT_RATE, time_zone="Europe/Berlin")
    summary = result.summary()
    assert (summary["import_kwh"], summary["peak_import_kw"]) == pytest.approx((365 * 28.2, 7.3))
    assert summary["months"][6]["bill"] == pytest.approx(1249.40 * 31 / 365, abs=0.001)


def test_a_repeated_hour_that_the_file_hides_moves_nothing_after_it():
    demand, _ = read_power(MISREADS / "opower_hidden_clock_change.csv", demand=True, whole=True)
    result = run(base_demand_kw=demand, time_zone="America/New_York")
    ends = pd.Timestamp("2024-11-01", tz="America/New_York") + pd.to_timedelta(result.time_s, "s")
    day = pd.Series(result.base_demand_kw, ends - timedelta(seconds=result.scenario.steps.sample_s))[
        "2024-11-04"
    ]
    assert (day.max(), f"{day.idxmax():%H:%M}") == (2, "18:00")


def test_a_july_meter_and_a_years_prices_agree_with_no_time_zone(shared, tmp_path):
    path = shared / "prices" / "smard_2024_hourly.csv"
    table = pd.read_csv(path, sep=";", decimal=",", thousands=".", dtype={"Datum von": str})
    july = table[table["Datum von"].str.contains(".07.2024", regex=False)]
    kwh = np.tile([0.2] * 18 + [3, 1] + [0.2] * 4, 31)
    meter = saved(
        tmp_path, "meter.csv", "\n".join(["Von;Bezug (kWh)", *map("{};{}".format, july["Datum von"], kwh)])
    )
    result = run(
        base_demand_kw=read_power(meter, demand=True, whole=True)[0],
        grid={"import_price": read_prices(path, column="3")[0]},
    )
    assert result.summary()["bill"] == pytest.approx(kwh @ july.iloc[:, 2] / 1000)
    assert any("fit Europe/Berlin" in note for note in result.notes)


def test_a_years_hourly_file_gives_the_reference_bills(shared):
    path, bills = (
        shared / "years" / "home_hourly.csv",
        json.loads((shared / "years" / "bills.json").read_text()),
    )
    demand, sun = (read_power(path, demand=each, whole=True)[0] for each in (True, False))
    for tariff in bills["tariffs"].values():
        for key, generation in (("bill_with_pv", sun), ("bill_without_pv", None)):
            summary = run(base_demand_kw=demand, generation=generation, grid=tariff["grid"]).summary()
            assert summary["bill"] == pytest.approx(tariff[key], abs=0.005)


def test_a_timetable_on_standard_time_ignores_the_clock_change():
    wall = Scenario.from_json((MISREADS / "night_rate_fixed_to_utc.json").read_bytes())
    standard = wall.with_changes({"grid.import_price.clock": "standard"})
    assert [simulate(each).summary()["bill"] for each in (wall, standard)] == pytest.approx([4.8, 4.2])


@pytest.mark.parametrize("sun_clock", ["wall", "Z", "offset"])
@pytest.mark.parametrize("meter_clock", ["wall", "Z"])
@pytest.mark.parametrize("sun_minutes", [5, 60])
def test_demand_behind_pv_sums_to_import_less_export_plus_generation(
    sun_minutes, meter_clock, sun_clock, tmp_path
):
    zone, numbers = "Europe/Berlin", np.random.default_rng(1)
    starts = pd.date_range("2024-03-28", "2024-04-04", freq="5min", tz=zone, inclusive="left").tz_convert(
        "UTC"
    )
    sun = pd.Series(
        np.sin((starts.hour - 4.5) / 13 * np.pi).to_numpy().clip(0) * numbers.random(len(starts)), starts
    )
    net = (0.03 - sun).resample("15min").sum()
    flows = [f"{max(each, 0):.6f},{max(-each, 0):.6f}" for each in net]
    meter = written(
        net.index, timedelta(minutes=15), flows, "Import (kWh),Export (kWh)", zone, meter_clock, False
    )
    logged = sun.resample(f"{sun_minutes}min").sum()
    pv = written(logged.index, timedelta(minutes=sun_minutes), logged, "PV (kWh)", zone, sun_clock, True)
    generation, _ = read_power(saved(tmp_path, "pv.csv", pv.text), whole=True)
    demand, _ = read_power(
        saved(tmp_path, "m.csv", meter.text), demand=True, whole=True, generation=generation
    )
    result = run(base_demand_kw=demand, generation=generation, time_zone=zone)
    assert result.summary()["base_demand_kwh"] == pytest.approx(0.03 * len(starts), rel=1e-4)
    assert result.base_demand_kw.min() >= 0
    if sun_minutes == 5:  # a coarser generation cannot show what the meter saw within its steps
        np.testing.assert_allclose(result.base_demand_kw, 0.36, atol=1e-4)


def test_a_file_that_begins_in_the_afternoon_needs_no_generation(tmp_path):
    rows = (
        f"{datetime(2025, 3, 1, 14) + timedelta(minutes=15 * n)},{12.5 if n == 700 else 1}"
        for n in range(1001)
    )
    demand, _ = read_power(saved(tmp_path, "m.csv", "\n".join(["Start,kWh", *rows])), demand=True, whole=True)
    (month,) = run(base_demand_kw=demand, grid={"import_price": 1}).months
    assert (month.import_kwh, month.peak_demand_kw) == pytest.approx((1012.5, 50))


@pytest.mark.parametrize("first", ["2016-01-01", "2019-01-01", "2023-07-01", "2027-03-15"])
def test_a_year_from_another_year_keeps_its_weekdays_and_uses_each_day_once(first):
    days = pd.date_range(first, periods=365)
    demand = {"start": first, "step_s": 86_400, "kw": [*range(365), 0], "interpolation": "hold"}
    result = run(base_demand_kw=demand, period={"start": "2025-01-01", "days": 365})
    used = days[result.base_demand_kw[::96].astype(int)]
    dates = pd.date_range("2025-01-01", periods=365)
    assert (used.day_of_week == dates.day_of_week).all() and used.nunique() >= 364
    assert np.abs((used.day_of_year - dates.day_of_year + 182) % 365 - 182).max() <= 6


@pytest.mark.parametrize(("first", "days"), [("2024-01-01", 7), ("2024-09-01", 365)])
def test_prices_that_a_file_has_for_the_runs_own_dates_are_never_replaced(first, days):
    per_kwh = np.arange(8784.0)
    prices = {"start": "2024-01-01T00:00Z", "step_s": 3600, "per_kwh": per_kwh.tolist()}
    site = {"period": {"start": first, "days": days}, "time_zone": "Europe/Berlin"}
    result = run(**site, grid={"import_price": prices})
    since = pd.Timestamp(first, tz="Europe/Berlin") - pd.Timestamp(prices["start"])
    hour = (since.total_seconds() + result.time_s - 1) // 3600
    is_own = (hour >= 0) & (hour < 8784)
    assert not is_own.all() and (result.import_price[is_own] == hour[is_own]).all()
    assert any("is taken from its other days" in note for note in result.notes)


def test_a_meter_and_its_pv_on_two_clocks_line_up_by_the_sites_zone(tmp_path):
    starts, step = pd.date_range("2024-07-01", periods=96, freq="h", tz="Europe/Berlin"), timedelta(hours=1)
    sun = 2.0 * np.isin(starts.hour, range(9, 17))
    pv = written(starts.tz_convert("UTC"), step, sun, "PV (kWh)", "Europe/Berlin", "Z", False)
    meter = written(
        starts.tz_convert("UTC"), step, 0.5 - sun, "Net consumption (kWh)", "Europe/Berlin", "wall", False
    )
    generation, _ = read_power(saved(tmp_path, "pv.csv", pv.text), whole=True)
    options = {"demand": True, "whole": True, "generation": generation, "time_zone": "Europe/Berlin"}
    assert read_power(saved(tmp_path, "meter.csv", meter.text), **options)[0]["kw"] == pytest.approx(
        [0.5] * 97
    )
