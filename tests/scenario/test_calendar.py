"""Local time, days and months, and series from other years, against the standard library's dates."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from loadsched_core import InputError, Scenario, simulate
from loadsched_core.plant.sampling import base_demand_at
from tests.sites import HOUR, connected, runs_h

CHANGES = [
    ("Europe/Berlin", "2026-03-28", 23),
    ("Europe/Berlin", "2026-10-24", 25),
    ("Australia/Sydney", "2026-04-04", 25),
    ("Australia/Sydney", "2026-10-03", 23),
    ("America/Santiago", "2026-09-05", 23),  # its clock skips midnight
    ("Asia/Tokyo", "2028-02-28", 24),
]


def local_hours(zone, first, count):
    start = datetime.fromisoformat(first).replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)
    return [(start + timedelta(hours=hour)).astimezone(ZoneInfo(zone)) for hour in range(count)]


def dated(first, days, values=None):
    """By the hour. The default values spell each hour's date and time."""
    moments = [datetime.fromisoformat(first) + timedelta(hours=hour) for hour in range(24 * days + 1)]
    return {"start": first, "step_s": HOUR, "kw": values or [int(f"{each:%y%m%d%H}") for each in moments]}


@pytest.mark.parametrize(("zone", "first", "length_h"), CHANGES)
def test_hours_days_and_prices_follow_the_local_clock(zone, first, length_h):
    hours = local_hours(zone, first, 48 + length_h)
    periods = [{"price": 0.1, "hours": [["02:00", "04:00"]]}, {"price": 0.5, "days": ["sun"]}]
    load = {"power_kw": 1, "hours": [["07:00", "09:00"]], "daily_min_s": 2 * HOUR}
    grid, nothing = {"import_price": {"otherwise": 0.3, "periods": periods}}, [0] * len(hours)
    result = simulate(connected(nothing, nothing, grid, loads=[load], start=first, time_zone=zone))
    assert result.on[:, 0].tolist() == [each.hour in (7, 8) for each in hours]
    assert result.import_price.tolist() == [
        0.1 if each.hour in (2, 3) else 0.5 if each.weekday() == 6 else 0.3 for each in hours
    ]
    assert [day.date for day in result.days] == sorted({each.date() for each in hours})
    assert [result.scenario.calendar.moment(hour * HOUR) for hour in range(len(hours))] == [
        each.replace(tzinfo=None) for each in hours
    ]


def test_a_start_in_utc_is_shown_and_planned_by_the_sites_clock():
    load = {"power_kw": 1, "deadline": "13:00", "daily_min_s": HOUR, "hours": [["12:00", "13:00"]]}
    scenario = connected(
        [0] * 12, [0] * 12, {}, loads=[load], start="2026-01-10T22:00Z", time_zone="Australia/Sydney"
    )
    assert runs_h(simulate(scenario)) == [[3, 4]]


@pytest.mark.parametrize(("zone", "first", "length_h"), CHANGES[:4])
def test_a_typical_day_keeps_to_the_clock_through_a_change(zone, first, length_h):
    keys = {
        "generation": dated(first, 3),
        "base_demand_kw": dated("2020-01-15", 1, list(range(24))),
        "time_zone": zone,
    }
    found = base_demand_at(Scenario.from_dict(keys), np.arange(72.0) * HOUR)
    assert found.tolist() == [each.hour for each in local_hours(zone, first, 72)]


def test_a_need_applies_on_its_days_and_months_dated_by_the_deadline():
    car = {"power_kw": 1, "hours": [["22:00", "06:00"]], "deadline": "06:00", "daily_min_s": 8 * HOUR}
    loads = [car | {"days": ["tue", "thu"]}, {"power_kw": 1, "daily_min_s": HOUR, "months": [2]}]
    result = simulate(connected([0] * 120, [0] * 120, {}, loads=loads, start="2028-02-27"))  # from a Sunday
    assert runs_h(result) == [[46, 54], [94, 102]]
    assert [day.date for day in result.days if day.load == 1 and day.run_s] == [
        date(2028, 2, day) for day in (27, 28, 29)
    ]
    assert result.missed == ()


@pytest.mark.parametrize(
    ("source", "first", "days"),
    [("2018", "2024-01-01", 366), ("2024", "1990-01-01", 365), ("2019", "2026-11-20", 800)],
)
@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_demand_from_another_year_keeps_its_weekdays_times_and_season(source, first, days, zone):
    whole = 366 if source == "2024" else 365
    stamps = local_hours(zone or "UTC", f"{source}-01-01", 24 * whole + 1)
    demand = dated(f"{source}-01-01", whole, [int(f"{each:%y%m%d%H}") for each in stamps])
    scenario = Scenario.from_dict(
        {"generation": dated(first, days), "base_demand_kw": demand, "time_zone": zone}
    )
    noons = list(enumerate(local_hours(zone or "UTC", first, 24 * days)))[12::24]
    found = base_demand_at(scenario, np.array([hour * HOUR for hour, _ in noons], float))
    for (_, moment), value in zip(noons, found, strict=True):
        taken = datetime.strptime(f"{value:08.0f}", "%y%m%d%H")
        apart = abs(taken.timetuple().tm_yday - moment.timetuple().tm_yday)
        assert (taken.weekday(), taken.hour) == (moment.weekday(), moment.hour) and min(
            apart, 366 - apart
        ) <= 7


def test_prices_from_another_year_are_lined_up_with_a_note_and_others_are_refused():
    def priced(start, hours):
        price = {"start": start, "step_s": HOUR, "per_kwh": np.arange(hours) / 1000}
        return connected([0] * 24, [1] * 24, {"import_price": price}, start="2026-06-01")  # a Monday

    by_weekday, by_date = simulate(priced("2024-05-29", 24 * 7)), simulate(priced("2024-06-01", 24))
    assert (by_weekday.import_price[0], by_date.import_price[0]) == (5 * 24 / 1000, 0)
    assert "keeps its weekdays" in by_weekday.notes[0] and "on other weekdays" in by_date.notes[0]
    for start, hours in (("2026-06-01", 23), ("2026-06-02", 24), ("2024-01-01", 24 * 60)):
        with pytest.raises(
            InputError, match=r"grid.import_price: The price series covers .* Give a price series"
        ):
            priced(start, hours)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"time_zone": "CEST+2"}, 'like "Europe/Berlin"'),
        ({"time_zone": "../etc"}, "is not a time zone"),
        ({"grid": "yes"}, 'Use "none" for off the grid'),
        ({"grid": {"import_price": "0.3"}}, "which is not a number"),
        ({"grid": {"import_price": {"periods": []}}}, '"otherwise" is missing'),
        ({"grid": {"import_price": {"per_kwh": [0.1, None]}}}, "per_kwh[1]: The price is empty"),
        ({"loads": [{"power_kw": 1, "days": ["monday"]}]}, '"monday" is not a day. Use mon to sun'),
        ({"loads": [{"power_kw": 1, "months": []}]}, "must be a list like [6, 7, 8]"),
        (
            {
                "grid": {
                    "export_price": {
                        "otherwise": 0,
                        "periods": [
                            {"price": 1, "months": [6, 7]},
                            {"price": 2, "months": [7], "days": ["sat"]},
                        ],
                    }
                }
            },
            "export_price.periods[1]: The period at 2 can never match",
        ),
    ],
)
def test_a_fault_in_the_new_keys_is_named_with_its_remedy(keys, message):
    with pytest.raises(InputError) as refusal:
        Scenario.from_dict({"generation": {"kw": [0, 1]}} | keys)
    assert message in str(refusal.value)
