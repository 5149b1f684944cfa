from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from loadsched_core import InputError, read_power
from loadsched_core.scenario import Scenario
from tests.readers.sunny_day import (
    DAY,
    DAY_KWH,
    asked,
    centre_hour,
    kwh_of,
    noted,
    read,
    rows,
    text,
    workbook,
)

BERLIN = ZoneInfo("Europe/Berlin")


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S.000Z", "%Y-%m-%d %H:%M:%S+0530", "%Y-%m-%d %H:%M -07:00", "%Y/%m/%d %H:%M",
        "%Y.%m.%d. %H:%M", "%d.%m.%Y %H:%M", "%d.%m.%y %H.%M", "%d. %m. %Y %H:%M", "%d-%m-%Y %Hh%M",
        "%m/%d/%Y %I:%M:%S %p", "%m/%d/%y %I:%M%p", "%d/%m/%Y, %H:%M", "%d-%b-%Y %H:%M", "%d-%b-%y %H:%M",
        "%d Juni %Y %H:%M Uhr", "%d juin %Y %H:%M", "%d de junio de %Y %H:%M", "%B %d, %Y at %I:%M %p",
        "%a, %d %b %Y %H:%M:%S GMT", "%a %b %d %Y %H:%M:%S GMT+0200 (CEST)", "%a %b %d %H:%M:%S %Y",
        "%Y%m%d:%H%M", "%Y%m%dT%H%M%S", "%Y%m%d%H%M", "%Y%m%d%H%M%S", "%Y%m%d;%H:%M", "%Y%m%d;%H%M",
        "%d.%m.%Y;%H:%M", "%d.%m.%Y;%H.%M", "%H:%M;%d %b %Y", "%H:%M %d/%m/%Y", "%Y;%m;%d;%H;%M",
        "%Y-%m-%d_%H-%M-%S", "%Y年%m月%d日 %H:%M", "%Y-%m-%d 00:00:00;%H:%M",
        "%Y-%m-%dt%H:%M:%Sz", "%Y-%m-%dT%H:%M:%S,000+02", "%Y-%m-%dT%H:%M:%S+02:00[Europe/Berlin]",
    ],
)  # fmt: skip
def test_spellings_of_a_time(spelling):
    head = {0: "time", 1: "date;time", 4: "year;month;day;hour;minute"}[spelling.count(";")]
    series = read(text(f"{head};kW", lambda r: f"{r.t.strftime(spelling)};{r.kw:.4f}")).to_series()
    assert series.start.replace(tzinfo=None) == DAY
    assert (series.step_s, len(series.kw), np.argmax(series.kw)) == (900, 96, 48)


@pytest.mark.parametrize(
    ("head", "number"),
    [
        ("time", lambda r: r.epoch),
        ("ts", lambda r: r.epoch * 1000),
        ("x", lambda r: r.epoch * 10**9),
        ("Date", lambda r: f"{r.epoch / 86400 + 25569:.5f}"),
        ("time_s", lambda r: r.epoch % 86400),
        ("time", lambda r: r.epoch % 86400),
        ("t [min]", lambda r: r.epoch % 86400 // 60),
        ("Hours", lambda r: r.epoch % 86400 / 3600),
        ("time", lambda r: f"{r.t:%H:%M}"),
        ("time", lambda r: f"{r.t:%H.%M}"),
    ],
)
def test_times_as_numbers(head, number):
    series = read(text(f"{head},kW", lambda r: f"{number(r)},{r.kw:.4f}")).to_series()
    assert (series.step_s, len(series.kw), np.argmax(series.kw)) == (900, 96, 48)


def test_a_spreadsheets_own_dates_and_times():
    cells = [
        ["Date", "Time", "kW"],
        *([r.t.date() if r.t == DAY else None, r.t.time(), r.kw] for r in rows(60)),
    ]
    series = read(workbook({"a": cells})).to_series()
    assert (series.start, series.step_s, np.argmax(series.kw)) == (DAY, 3600, 12)


def end_of_day(r):
    return f"{r.t:%Y-%m-%d} 24:00" if r.end.day != r.t.day else f"{r.end:%Y-%m-%d %H:%M}"


@pytest.mark.parametrize(
    ("head", "stamp", "options"),
    [
        ("time", lambda r: r.t, {"stamps": "start"}),
        ("time", lambda r: r.end, {"stamps": "end"}),
        ("period_end", lambda r: r.end, {}),
        ("time", lambda r: r.end, {}),
        ("time", end_of_day, {}),
        ("from,to", lambda r: f"{r.t},{r.end}", {}),
        ("until,since", lambda r: f"{r.end},{r.t}", {}),
        ("time", lambda r: f"{r.t:%d.%m.%Y %H:%M}-{r.end:%H:%M}", {}),
        ("date,time", lambda r: f"{r.t:%Y-%m-%d},{r.t:%H:%M} – {r.end:%H:%M}", {}),
        ("date,settlement period", lambda r: f"{r.t:%Y-%m-%d},{r.epoch % 86400 // 1800 + 1}", {}),
    ],
)
def test_half_hour_means_keep_their_energy_and_their_place(head, stamp, options):
    series = read(text(f"{head},kW", lambda r: f"{stamp(r)},{r.mean}", 30), **options).to_series()
    assert series.start == DAY
    assert kwh_of(series) == pytest.approx(DAY_KWH, rel=1e-6)
    assert centre_hour(series) == pytest.approx(12, abs=1e-6)


def test_a_lone_day_that_reads_two_ways_is_asked_about():
    content = text("time,kW", lambda r: f"{r.t:%d/%m/%Y %H:%M},{r.kw}", start=datetime(2024, 6, 3))
    with pytest.raises(InputError, match="--date-order"):
        read(content).to_series()
    assert read(content, date_order="mdy").to_series().start == datetime(2024, 3, 6)


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%m/%d/%Y", "%y/%m/%d", "%d-%m-%y"])
def test_days_that_follow_each_other_show_their_order(spelling):
    content = text(
        "time,kW", lambda r: f"{r.t.strftime(spelling)} {r.t:%H:%M},{r.kw}", 60, 3, start=datetime(2024, 6, 3)
    )
    reading = read(content)
    assert not asked(reading)
    assert [str(day) for day in reading.days] == ["2024-06-03", "2024-06-04", "2024-06-05"]


def through(first_utc, hours, minutes):
    start = datetime(*first_utc, tzinfo=UTC)
    return [(start + timedelta(minutes=m)).astimezone(BERLIN) for m in range(0, hours * 60, minutes)]


@pytest.mark.parametrize("spelling", ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M%z"])
@pytest.mark.parametrize("minutes", [15, 60])
@pytest.mark.parametrize("order", [list, reversed, sorted])
@pytest.mark.parametrize(
    ("first_utc", "day", "hours"),
    [((2024, 3, 29, 23), "2024-03-31", 23), ((2024, 10, 25, 22), "2024-10-27", 25)],
)
def test_a_day_with_a_clock_change_has_all_its_hours(spelling, minutes, order, first_utc, day, hours):
    lines = [
        f"{t.strftime(spelling)},{(1 + (t.hour == 12)) * minutes / 60}"
        for t in through(first_utc, 72, minutes)
    ]
    series = read("\n".join(["time,kWh", *order(lines)]), "demand", first_day=day).to_series()
    assert series.duration_s == hours * 3600
    assert kwh_of(series) == pytest.approx(hours + 1)
    calendar = Scenario.from_dict({"base_demand_kw": series}).calendar
    assert f"{calendar.moment(series.step_s * np.argmax(series.kw)):%H:%M}" == "12:00"


def test_a_typical_year_of_mixed_years_is_one_year():
    lines = [
        f"{year}-{month:02}-15 {hour}:00,{hour}"
        for month, year in enumerate((2007, 1998, 2011), 1)
        for hour in (10, 11)
    ]
    assert [str(day) for day in read("\n".join(["time,kW", *lines])).days] == [
        "2025-01-15",
        "2025-02-15",
        "2025-03-15",
    ]


def test_a_shift_moves_the_clock_and_not_the_instants():
    content = text("time,kW", lambda r: f"{r.t + timedelta(hours=7)}Z,{r.kw}")
    assert noted(read(content), "-7 h")
    assert read(content, shift_h=-7).to_series().start.isoformat() == "2024-06-13T00:00:00-07:00"


def test_twelve_hour_times_without_am_and_pm_are_refused():
    with pytest.raises(InputError, match="AM and PM"):
        read(text("time,kW", lambda r: f"{r.t:%Y-%m-%d %I:%M},{r.kw}"))


def test_the_time_column_can_be_chosen_or_ignored():
    content = text("sent,measured,kW", lambda r: f"{r.t + timedelta(hours=3)},{r.t},{r.kw}")
    assert read(content, time_column="Measured").to_series().start == DAY
    assert read(content, time_column="none", step_s=10).to_series().duration_s == 950
    with pytest.raises(InputError, match="--time-column"):
        read(content, time_column="when")


def test_a_row_number_is_not_taken_for_seconds():
    assert asked(read("step,kW\n1,0\n2,5\n3,4")) == ["step_s"]
    assert asked(read("time,kW\n0,0\n1,5\n2,4")) == ["step_s"]


@pytest.mark.parametrize("first", [0, 1])
def test_numbered_hours_run_on_from_day_to_day(first):
    series = read(text("Hour,kW", lambda r: f"{r.t.hour + first},{r.mean}", 60, 2)).to_series()
    assert (kwh_of(series), series.duration_s) == pytest.approx((2 * DAY_KWH, 48 * 3600))


def test_half_hours_numbered_across_the_page():
    content = "\n".join(
        [
            "Date," + ",".join(f"P{n}" for n in range(1, 49)),
            "2024-06-13," + ",".join(str(r.kwh) for r in rows(30)),
        ]
    )
    assert asked(read(content)) == ["unit"]
    series = read(content, unit="kWh").to_series()
    assert (kwh_of(series), centre_hour(series)) == pytest.approx((DAY_KWH, 12))


def test_an_offset_may_have_a_true_minus_sign():
    series = read(text("time,kW", lambda r: f"{r.t.isoformat()}−03:30,{r.kw}")).to_series()
    assert series.start.isoformat() == "2024-06-13T00:00:00-03:30"


def test_a_leap_second_counts_as_the_second_after_it():
    content = "time,kW\n2016-12-31T23:59:59Z,1\n2016-12-31T23:59:60Z,4\n2017-01-01T00:00:01Z,2"
    assert read(content, "demand").summary()["peak_at"] == "2017-01-01T00:00:00+00:00"


@pytest.mark.parametrize("spelling", ["{:.5E}", "{:.6e}"])
def test_epochs_that_a_spreadsheet_rounded_are_refused(spelling):
    content = text("time,kW", lambda r: f"{spelling.format(r.epoch * 1000)},{r.kw}")
    with pytest.raises(InputError, match="were rounded"):
        read(content)
    assert read(content, time_column="none", step_s=900).energy_kwh == pytest.approx(DAY_KWH)
    assert read(text("time,kW", lambda r: f"{r.epoch:.18e},{r.kw}")).summary()["step_s"] == 900


@pytest.mark.parametrize(
    ("head", "zone", "options", "is_noted"),
    [
        ("time", "Z", {}, True),
        ("time(UTC)", "", {}, True),
        ("time", "Z", {"shift_h": 0}, False),
        ("time (UTC+2)", "", {}, False),
        ("time", "+02:00", {}, False),
        ("time", "", {}, False),
    ],
)
def test_a_clock_in_utc_is_pointed_out(head, zone, options, is_noted):
    reading = read(text(f"{head},kW", lambda r: f"{r.t}{zone},{r.kw}", 60), **options)
    assert noted(reading, "are in UTC") == is_noted


@pytest.mark.parametrize("total", [60, 276])
def test_a_total_under_the_hour_column_does_not_change_how_hours_are_read(total, tmp_path):
    rows = [f"2026,6,1,{hour},30,{max(0, 6 - abs(hour - 12))}" for hour in range(24)]
    lines = ["Year,Month,Day,Hour,Minute,Power (kW)", *rows]
    (tmp_path / "plain.csv").write_text("\n".join(lines))
    (tmp_path / "total.csv").write_text("\n".join([*lines, f"Total,144,24,{total},720,36"]))
    plain, with_total = (read_power(tmp_path / name)[0] for name in ("plain.csv", "total.csv"))
    assert with_total | {"source": ""} == plain | {"source": ""} and max(plain["kw"]) == 6


@pytest.mark.parametrize(
    ("head", "line"),
    [
        ("Date,Revised,From,kWh", "{0.t:%m/%d/%Y},{1:%m/%d/%Y} 07:40:29,{0.t:%H:%M},{0.kwh:.4f}"),
        ("Revised,From,kWh", "{1:%m/%d/%Y} 07:40:29,{0.t},{0.kwh:.4f}"),
        ("HourUTC,HourDK,kWh", "{2},{0.t},{0.kwh:.4f}"),
    ],
)
def test_the_rows_own_local_time_comes_before_other_stamps(head, line):
    content = text(head, lambda r: line.format(r, r.t + timedelta(days=1), r.t - timedelta(hours=2)), 60, 2)
    series = read(content, "demand").to_series()
    assert (series.start, kwh_of(series)) == (DAY, pytest.approx(2 * DAY_KWH, rel=1e-3))


def test_numbered_periods_beside_a_date_in_figures():
    head = ",".join(["Date", *(f"Period{n:02}" for n in range(1, 49))])
    across = f"{head}\n20240613," + ",".join(f"{r.kwh:.4f}" for r in rows(30))
    nameless = text("", lambda r: f"{r.t:%Y;%m;%d};{r.t.hour * 4 + r.t.minute // 15 + 1};{r.kwh:.4f}")
    for content in (across, nameless):
        series = read(content, unit="kWh").to_series()
        assert (series.start, centre_hour(series)) == (DAY, pytest.approx(12, abs=0.02))


@pytest.mark.parametrize("days", [1, 9])
@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_days_across_a_clock_change_keep_their_noon(days, zone):
    def line(r):
        return "" if r.t == datetime(2024, 3, 31, 2) else f"{r.t},{r.kw:.4f}"

    content = text("Time,kW", line, 60, days, start=datetime(2024, 3, 31))
    series = read(content, whole=True).to_series()
    calendar = Scenario.from_dict({"generation": series, "time_zone": zone}).calendar
    assert calendar.moment(np.argmax(series.kw) * series.step_s) == datetime(2024, 3, 31, 12)
