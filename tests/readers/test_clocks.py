"""Which clock a file is on, and what a result says where that is in doubt."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from loadsched_core import InputError, Scenario, read_power, read_prices, simulate
from loadsched_core.readers import ReadOptions, example_year, read_series
from loadsched_core.readers.weather.example import example_weather
from loadsched_core.readers.zone_fit import zone_fits
from loadsched_core.reporting.words.findings import findings_of
from loadsched_core.scenario import Series
from tests.readers.misreads import FOLDER
from tests.readers.sunny_day import centre_hour, kwh_of, read, text

TIMETABLE = {"import_price": {"otherwise": 0.1, "periods": [{"price": 0.4, "hours": [["17:00", "20:00"]]}]}}
ROOF = {"plant_kw": 5, "tilt": 35, "whole": True}


def noon_h(**keys):
    """On the run's own clock."""
    result = simulate(Scenario.from_dict(keys))
    middles_s = result.scenario.calendar.wall_s(result.time_s - result.scenario.steps.sample_s / 2)
    return np.average(middles_s % 86_400, weights=result.generation_kw) / 3600


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_a_shift_from_utc_moves_the_dear_hour_and_no_guess(zone):
    prices, _ = read_prices(FOLDER / "prices_in_utc.csv", shift_h=1)
    site = {"period": {"start": "2025-01-03", "days": 1}, "grid": {"import_price": prices}, "time_zone": zone}
    result = simulate(Scenario.from_dict(site))
    assert result.time_s[result.import_price.argmax()] // 3600 == 18


@pytest.mark.parametrize("shift_h", [1, -1, 0.5])
@pytest.mark.parametrize("stamp", ["{:%F %R}", "{:%FT%R}Z", "{:%FT%R}+02:00"])
def test_a_shift_moves_every_value_by_exactly_that(stamp, shift_h):
    content = text("time,PV (kWh)", lambda r: f"{stamp.format(r.t)},{r.kwh}", 60, 2)
    plain, shifted = (read(content, shift_h=each).to_series() for each in (None, shift_h))
    assert shifted.kw == plain.kw and noon_h(generation=shifted) == pytest.approx(12 + shift_h)


@pytest.mark.parametrize(
    ("heading", "zone", "offset"),
    [
        ("time (UTC+1)", None, "+01:00"),
        ("Time GMT-03:30", None, "-03:30"),
        ("time_utc", None, "+00:00"),
        ("Time (GMT/BST)", None, ""),
        ("time", "UTC-5", "-05:00"),
        ("time", "+05:45", "+05:45"),
        ("time", "Australia/Adelaide", "+09:30"),
        ("time (UTC)", "local", ""),
    ],
)
def test_an_absolute_clock_gives_the_start_its_offset(heading, zone, offset):
    content = text(f"{heading},PV (kWh)", lambda r: f"{r.t},{r.kwh}")
    assert read(content, zone=zone).to_series().start.isoformat() == "2024-06-13T00:00:00" + offset


def test_an_unknown_clock_is_refused_with_those_that_are_known():
    with pytest.raises(InputError, match=r'"Berlin" is not a clock.*Europe/Berlin'):
        read("time,kW", zone="Berlin")


def test_the_day_of_a_file_in_utc_is_the_sites_own():
    content = text("time,PV (kWh)", lambda r: f"{r.t - timedelta(hours=10):%FT%R}Z,{r.kwh}", 30, 4)
    options = ReadOptions(first_day="2024-06-14")
    series = read_series(content.encode(), "", options, site_zone=ZoneInfo("Australia/Sydney")).to_series()
    assert (series.start.isoformat(), centre_hour(series)) == ("2024-06-14T00:00:00+10:00", pytest.approx(12))


@pytest.mark.parametrize("options", [{}, {"zone": "standard"}])
def test_a_summer_day_of_a_weather_file_has_its_noon_an_hour_later_on_summer_time(options):
    day = read(example_weather(), plant_kw=5, first_day="2025-07-10", **options).to_series()
    assert noon_h(generation=day, time_zone="America/New_York") == pytest.approx(noon_h(generation=day) + 1)


def test_the_example_year_keeps_its_own_local_time_anywhere():
    day = example_year(whole=None, first_day="2025-01-10")
    assert noon_h(generation=day, time_zone="Asia/Tokyo") == pytest.approx(noon_h(generation=day))


def test_the_array_faces_the_equator_unless_told():
    place = {"plant_kw": 5, "tilt": 30, "latitude": -34, "longitude": 151}
    content = (FOLDER / "southern_weather.csv").read_bytes()
    energies = [read(content, **place, azimuth=each).energy_kwh for each in (None, 180)]
    assert energies == pytest.approx([19.52, 1.48], abs=0.01)


def as_epw(path, hours_ahead):
    """As PVGIS writes the same year: hours that end, a local zone, and the offset in a comment."""
    table = pd.read_csv(path, skiprows=17, nrows=8760)
    values = table[["T2m", "G(h)", "Gb(n)", "Gd(h)", "WS10m"]].to_numpy()
    lines = ["LOCATION,unknown,-,unknown,ECMWF/ERA,unknown,45.0,8.0,1,250"]
    lines += ["COMMENTS 2,Irradiance Time Offset (h):-0.8239", "DATA PERIODS,1,1,Data,Thursday,1/1,12/31"]
    for t, (air, ghi, dni, dhi, wind) in zip(
        pd.date_range("2018-01-01", periods=8760, freq="h"), np.roll(values, hours_ahead, axis=0), strict=True
    ):
        lines += [
            f"2018,{t.month},{t.day},{t.hour + 1},0,B8,{air},0,0,0,0,0,0,{ghi},{dni},{dhi},0,0,0,0,0,{wind}"
        ]
    return "\n".join(lines)


@pytest.mark.parametrize("form", ["csv", "epw in UTC", "epw on local time"])
def test_pvgis_time_offset_is_applied(shared, form):
    path = shared / "years" / "pvgis_typical_year.csv"
    content = path.read_bytes() if form == "csv" else as_epw(path, form.endswith("local time"))
    east, west = (read(content, **ROOF, azimuth=each, shift_h=1).to_series() for each in (90, 270))
    assert (kwh_of(east), kwh_of(west)) == pytest.approx((5076, 5202), rel=0.002)
    south = read(content, **ROOF).to_series()
    winter = {"period": {"start": "2025-01-01", "days": 59}, "time_zone": "Europe/Rome"}
    assert noon_h(generation=south, **winter) == pytest.approx(12 + (15 - 8) / 15 + 0.2, abs=0.2)


def sun(start):
    return {"start": start, "step_s": 3600, "kw": [0] * 7 + [1, 2, 3, 4, 4, 4, 4, 4, 3, 2, 1] + [0] * 7}


@pytest.mark.parametrize(
    ("keys", "clause", "words"),
    [
        (
            {"generation": sun("2025-06-01T00:00Z"), "grid": TIMETABLE},
            "time zone is not known",
            "taken to be UTC",
        ),
        ({"generation": sun("2025-06-01T00:00+01:00"), "grid": TIMETABLE}, None, "stays at UTC+01:00"),
        (
            {"generation": sun("2025-06-01T00:00-07:00"), "grid": TIMETABLE, "time_zone": "Europe/Berlin"},
            "sun is far from noon",
            "centres on 21:00",
        ),
        ({"generation": sun("2025-06-01T00:00Z")}, None, None),
        (
            {"generation": sun("2025-06-01T00:00Z"), "grid": TIMETABLE, "time_zone": "Europe/Berlin"},
            None,
            None,
        ),
        ({"generation": sun("2025-06-01T00:00"), "grid": TIMETABLE}, None, None),
    ],
)
def test_a_result_says_where_its_clock_is_in_doubt(keys, clause, words):
    result = simulate(Scenario.from_dict(keys))
    assert [finding.clause for finding in findings_of(result)] == [f"the {clause}"] * bool(clause)
    assert [words in note for note in result.notes] == [True] * bool(words)


def test_a_sun_from_elsewhere_keeps_its_local_time_beside_files_that_show_their_zone(shared):
    generation, _ = read_power(shared / "years" / "measured_2013_15min.csv", first_day="2013-01-15")
    prices, _ = read_prices(shared / "prices" / "smard_2024_hourly.csv", column="3")
    assert noon_h(generation=generation, grid={"import_price": prices}) == pytest.approx(
        noon_h(generation=generation)
    )


def meter(first, days, **facts):
    return Series(start=first, step_s=86_400, kw=[1] * (days + 1), **facts)


SPRING = {"clock": "wall", "clock_changes": [{"at": "2025-03-30T02:00", "by_s": 3600}]}


@pytest.mark.parametrize(
    ("generation", "others", "fitting"),
    [
        (Series(**sun("2025-06-01T00:00Z")), [], {"Berlin", "London"}),
        (Series(**sun("2025-06-01T00:00-05:00")), [], {"New_York"}),
        (Series(**sun("2025-06-01T00:00"), example=True), [], set()),
        (Series(**sun("2025-06-01T00:00"), example=True), [meter("2025-03-20", 30, **SPRING)], {"Berlin"}),
        (None, [meter("2025-07-01", 30, clock="wall")], {"Berlin", "London", "New_York", "Tokyo"}),
        (None, [meter("2025-03-20", 30, **SPRING)], {"Berlin"}),
        (None, [meter("2025-01-01", 365, clock="wall")], {"Tokyo"}),
        (None, [meter(datetime.fromisoformat("2025-07-01T00:00+02:00"), 30)], {"Berlin"}),
    ],
)
def test_a_devices_zone_must_fit_the_files(generation, others, fitting):
    names = ("Europe/Berlin", "Europe/London", "America/New_York", "Asia/Tokyo")
    assert {name.split("/")[1] for name in names if zone_fits(ZoneInfo(name), generation, others)} == fitting


def test_what_is_known_of_a_series_is_not_read_from_its_name(tmp_path):
    (roof := tmp_path / "roof, 50 kW array.csv").write_text(text("time,PV (kW)", lambda r: f"{r.t},{r.kw}"))
    assert "plant_kw" not in read_power(roof)[0] and read_power(roof, plant_kw=10)[0]["plant_kw"] == 10
    (plan := tmp_path / "bill 4MWh plan.csv").write_text(text("time,EUR/MWh", lambda r: f"{r.t},310", 60))
    assert {"market": False, "currency": "€"}.items() <= read_prices(plan)[0].items()
    plan.write_text(text("time,EUR/MWh", lambda r: f"{r.t},{50 + r.t.hour}", 60))
    assert read_prices(plan)[0]["market"]


def test_an_outage_in_the_night_of_another_countrys_change_is_only_a_gap():
    times = pd.date_range("2024-03-01", "2024-04-10", freq="15min", tz="Europe/Berlin", inclusive="left")
    lines = (f"{each:%F %R},1" for each in times if f"{each:%m-%d %H}" != "03-10 02")  # New York's
    series = read("\n".join(["Start,Use (kW)", *lines]), "demand", whole=True).to_series()
    assert [change.at for change in series.clock_changes] == [datetime(2024, 3, 31, 2)]
    assert series.duration_s == len(times) * 900


@pytest.mark.parametrize(("days", "clock"), [(61, "wall"), (365, "standard")])
def test_sunlight_is_on_standard_time_only_if_a_wall_clock_would_have_changed(days, clock):
    content = text("time,GHI (W/m2)", lambda r: f"{r.t},{200 * r.kw}", 60, days)
    assert read(content, plant_kw=5, whole=True).to_series().clock == clock
