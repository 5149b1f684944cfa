"""Whole files of weeks and years: gaps of days, clock changes and typical years."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from loadsched_core import InputError, Scenario, read_power, simulate
from tests.readers.sunny_day import DAY_KWH, kwh_of, noted, read, text


def without(days, head, line, total=12):
    lines = text(head, lambda r: "" if r.t.day in days else line(r), 60, total).splitlines()
    return "\n".join(filter(None, lines))


def test_a_long_file_gives_one_day_or_all():
    content = text("time,PV (kWh)", lambda r: f"{r.t},{r.kwh}", 60, 40)
    assert noted(read(content), "--whole") and read(content).energy_kwh == pytest.approx(DAY_KWH)
    series = read(content, whole=True).to_series()
    assert (series.duration_s, series.step_s) == (40 * 86_400, 3600)
    assert kwh_of(series) == pytest.approx(40 * DAY_KWH)
    with pytest.raises(InputError, match="not for both"):
        read(content, whole=True, first_day="2024-06-14")


@pytest.mark.parametrize(("unit", "field"), [("kW", "kw"), ("kWh", "kwh")])
def test_a_gap_of_days_is_named_and_filled_unless_it_was_truly_zero(unit, field):
    content = without((17, 18), f"time,PV ({unit})", lambda r: f"{r.t},{getattr(r, field)}")
    reading = read(content, whole=True)
    assert noted(reading, "a gap of 2 days from 2024-06-17") and not noted(reading, "such as a night")
    assert kwh_of(reading.to_series()) == pytest.approx(12 * DAY_KWH)
    assert kwh_of(read(content, whole=True, gaps="zero").to_series()) == pytest.approx(10 * DAY_KWH)


def test_a_gap_in_demand_is_filled_from_the_same_weekday():
    content = without((22,), "start,Use (kW)", lambda r: f"{r.t},{1 + r.t.weekday()}")
    assert read(content, "demand", whole=True).to_series().at(np.array([9.5 * 86_400])) == [6]


def test_a_gap_longer_than_the_values_is_named_and_not_invented():
    reading = read(without(range(14, 24), "time,PV (kW)", lambda r: f"{r.t},{r.kw}"), whole=True)
    assert noted(reading, "10 days") and noted(reading, "counts as darkness")
    assert reading.energy_kwh == pytest.approx(2 * DAY_KWH)


def test_a_day_of_empty_cells_that_count_as_zero_is_kept():
    content = text("time,PV (kWh)", lambda r: f"{r.t},{r.kwh * (r.t.day != 14) or ''}", 60, 3)
    reading = read(content, first_day="2024-06-14")
    assert noted(reading, "count as zero") and (reading.energy_kwh, len(reading.days)) == (0, 3)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Chicago", "Australia/Sydney"])
def test_a_year_that_folds_the_repeated_hour_into_one_stays_on_time(zone):
    times = pd.date_range("2024-01-01", "2025-01-01", freq="h", tz=zone, inclusive="left")
    lines = dict.fromkeys(f"{time:%F %R},{1 + (time.hour == 18)}" for time in times)
    series = read("\n".join(["start,Use (kWh)", *lines]), "demand", whole=True).to_series()
    result = simulate(Scenario.from_dict({"base_demand_kw": series}))
    assert any("does not change its clock when the site does" in note for note in result.notes)
    assert result.summary()["load_kwh"] == pytest.approx(len(lines) + 366)
    assert result.base_demand_kw[::4][times.hour == 18] == pytest.approx(2)


@pytest.mark.parametrize("late_h", [0, 1])
def test_a_typical_year_is_one_year_whichever_end_its_stamps_mark(late_h):
    years = [2007, 2012, 2012, 1999, 2004, 2004, 2010, 2016, 2001, 2001, 2009, 2005]
    hours = pd.date_range("2023-01-01", periods=8760, freq="h")
    stamps = (time.replace(year=years[time.month - 1]) + pd.Timedelta(hours=late_h) for time in hours)
    lines = (f"{stamp:%F %R},{1 + (n % 24 == 12)}" for n, stamp in enumerate(stamps))
    series = read("\n".join(["time,PV (kWh)", *lines]), whole=True).to_series()
    assert (series.start, series.duration_s) == (datetime(2025, 1, 1), 365 * 86_400)
    assert kwh_of(series) == pytest.approx(365 * 25)


def test_a_measured_year(shared):
    path = shared / "years" / "measured_2013_15min.csv"
    series, notes = read_power(path, whole=True)
    assert (len(series["kw"]), series["start"]) == (35_041, "2013-01-01T00:00:00-07:00")
    assert any("2 gaps of a day or more, 3 days 11 h in all" in note for note in notes)
    assert np.reshape(series["kw"][:-1], (365, 96))[354].max() > 0  # 21 December has no value in the file
