"""Green Button feeds with several runs of readings, several meters or a faulty clock."""

import pytest

from tests.readers.formats.test_meter_standards import entry, tagged, utc_s
from tests.readers.misreads import demand
from tests.readers.sunny_day import asked, noted


def run(number, days, minutes=60, point=1, scale=1000, month=1, **kind):
    """12 kWh a day at a scale of 1000, from midnight in UTC-5."""
    first_s, step_s = utc_s(2025, month, days[0], 5), minutes * 60
    readings = "".join(
        f"<e:IntervalReading>{tagged('timePeriod', duration=step_s, start=first_s + step_s * n)}"
        f"<e:value>{round(scale * minutes / 60 * (0.4 + n % 2 / 5))}</e:value></e:IntervalReading>"
        for n in range(len(days) * 1440 // minutes)
    )
    own = f"UsagePoint/{point}/MeterReading/{number}"
    return (
        entry(tagged("ReadingType", **{"uom": 72} | kind), self=f"ReadingType/{number}")
        + entry("<e:MeterReading/>", self=own, related=f"ReadingType/{number}")
        + entry(f"<e:IntervalBlock>{readings}</e:IntervalBlock>", up=f"{own}/IntervalBlock")
    )


def feed(*runs, **clock):
    usual = {"dstStartRule": "360E2000", "dstEndRule": "B40E2000", "dstOffset": 3600, "tzOffset": -18000}
    parameters = entry(tagged("LocalTimeParameters", **usual | clock))
    return f'<feed xmlns:e="http://naesb.org/espi">{parameters}{"".join(runs)}</feed>'


TEN_DAYS, NEXT_TEN = range(1, 11), range(11, 21)
FEEDS = {
    "demand beside energy": [run(1, range(1, 21), scale=2000, uom=38), run(2, range(1, 21))],
    "a change of step": [run(1, TEN_DAYS), run(2, NEXT_TEN, 15)],
    "a run for each day, the latest first": [run(day, [day]) for day in range(20, 0, -1)],
    "runs that share a day": [run(1, range(1, 12)), run(2, NEXT_TEN)],
    "a finer copy of a part": [run(1, range(1, 21)), run(2, NEXT_TEN, 15)],
    "two steps in one run": [run(1, range(1, 21)), run(1, range(1, 21), 15)],
    "a run that is sent twice": [run(1, range(1, 21)), run(2, range(1, 21))],
    "a new multiplier": [run(1, TEN_DAYS), run(2, NEXT_TEN, scale=1e6, powerOfTenMultiplier=-3)],
    "a new meter": [run(1, TEN_DAYS), run(2, NEXT_TEN, 15, point=2)],
    "demand alone": [run(1, range(1, 21), uom=38)],
}


@pytest.mark.parametrize("name", FEEDS)
def test_a_feeds_energy_counts_once_and_whole(name):
    reading = demand(feed(*FEEDS[name]))
    assert (reading.energy_kwh, len(reading.days)) == (pytest.approx(240), 20)


def test_two_meters_at_one_time_stay_apart():
    runs = [
        run(f"{point}{day}", [day], point=point, scale=1000 * point) for day in TEN_DAYS for point in (1, 2)
    ]
    assert asked(demand(feed(*runs))) == ["column"]
    assert demand(feed(*runs), column="Import 2").energy_kwh == pytest.approx(240)


@pytest.mark.parametrize(
    ("clock", "zone", "note"),
    [
        ({"dstStartRule": "65ED5A70", "dstEndRule": "67271F70"}, "-04:00", "North America's"),  # epochs
        ({"dstStartRule": "", "dstEndRule": ""}, "-04:00", "North America's"),
        ({"dstStartRule": "00000000", "dstEndRule": "00000000"}, "-04:00", "North America's"),
        ({"dstStartRule": "906895360", "dstEndRule": "-1274142720"}, "-04:00", "North America's"),
        ({"dstStartRule": "second Sunday"}, "-04:00", "North America's"),
        ({"dstStartRule": "21E02000"}, "-04:00", "North America's"),  # 30 February
        ({"dstStartRule": "B40E2000", "dstEndRule": "360E2000"}, "-04:00", "North America's"),
        ({"dstOffset": "-14400"}, "-04:00", "North America's"),
        ({"tzOffset": 18000}, "-04:00", "5 h behind UTC"),
        ({"dstEndRule": "D40E2000", "tzOffset": 3600}, "+02:00", "Europe's"),
        ({"dstEndRule": "?", "tzOffset": -36000}, "-10:00", "standard time all year"),
        ({"tzOffset": "EST"}, "+00:00", "stay in UTC"),
    ],
)
def test_a_faulty_clock_does_not_refuse_sound_readings(clock, zone, note):
    reading = demand(feed(run(1, TEN_DAYS, month=7), **clock))
    assert (reading.energy_kwh, reading.summary()["first"][-6:]) == (pytest.approx(120), zone)
    assert noted(reading, note)


@pytest.mark.parametrize("clock", [{"dstStartRule": "FFFFFFFF"}, {"dstOffset": 0, "dstEndRule": "?"}])
def test_a_feed_may_say_that_it_has_no_summer_time(clock):
    reading = demand(feed(run(1, TEN_DAYS, month=7), **clock))
    assert reading.summary()["first"].endswith("-05:00")
    assert not noted(reading, "assumed")
