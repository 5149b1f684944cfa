"""Kinds of meter, price and weather files that are easily misread. All values but PVGIS's are invented."""

import json
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest

from loadsched_core import InputError
from tests.readers.formats.test_meter_standards import entry, nem12, tagged, utc_s
from tests.readers.sunny_day import asked, assert_the_day, noted, read, text

FOLDER = Path(__file__).parents[1] / "fixtures" / "misreads"


def sample(name):
    return (FOLDER / name).read_bytes()


def demand(content, **options):
    return read(content, "demand", **({} if "first_day" in options else {"whole": True}) | options)


def prices(content, **options):
    """How many there are, and their mean per kWh."""
    summary = read(content, "price", **options).summary()
    return summary["samples"], pytest.approx(summary["mean_per_kwh"], abs=1e-6)


def hours(count, first=datetime(2024, 6, 10), minutes=60):
    return [first + timedelta(minutes=minutes * n) for n in range(count)]


def kwh_at(moment):
    """18 kWh a day."""
    return 1 if moment.hour % 2 else 0.5


# A row for each day, and a column for the hour that comes twice


def test_the_repeated_hours_column_is_kept():
    assert prices(sample("pjm_extra_hour_column.csv"), unit="/MWh") == (121, 0.032479)


HOURS = [f"H{hour}" for hour in range(1, 25)]


@pytest.mark.parametrize("filler", ["", "0", "-", "N/A"])
@pytest.mark.parametrize(
    ("names", "spare"),
    [
        ([*HOURS[:2], "H2DST", *HOURS[2:]], 2),
        ([*HOURS, "H2DST"], 24),
        ([*HOURS[:1], "H2A", "H2B", *HOURS[2:]], 2),
        ([f"HE {hour}" for hour in range(1, 26)], 24),
    ],
)
def test_the_spare_column_counts_only_on_the_long_day(names, spare, filler):
    def day(number):
        cells = [str(30 + n % 2 * 10) for n in range(24)]
        return ",".join(
            [f"2024-11-0{number}", *cells[:spare], "108" if number == 3 else filler, *cells[spare:]]
        )

    content = "\n".join([",".join(["Date", *names]), *map(day, (2, 3, 4))])
    assert prices(content, unit="/MWh") == (73, 0.036)


def test_the_short_day_has_23_prices():
    head = ",".join(["Date", *HOURS[:2], "H2DST", *HOURS[2:]])
    days = [f"2024-03-{n:02},30,30,,{'' if n == 10 else 30}," + ",".join(["30"] * 21) for n in (9, 10, 11)]
    reading = read("\n".join([head, *days]), "price", unit="/MWh")
    assert reading.summary()["samples"] == 71
    assert noted(reading, "23 hours")


def test_a_nodes_total_price_comes_before_its_parts():
    lines = sample("pjm_extra_hour_column.csv").decode().splitlines()
    parts = [
        line.replace("TotalLMP", kind).replace("30.0", "1.5")
        for kind in ("CongLMP", "LossLMP")
        for line in lines[1:]
    ]
    assert prices("\n".join([lines[0], *sorted(lines[1:] + parts)]), unit="/MWh") == (121, 0.032479)


def test_a_title_gives_the_unit_of_prices_across_the_page():
    content = b"Day-ahead LMP ($/MWh)\n\n" + sample("pjm_extra_hour_column.csv") + b"\nEnd of data\n"
    assert prices(content) == (121, 0.032479)


def test_a_row_of_units_may_stand_below_the_hours():
    head, *days = sample("pjm_extra_hour_column.csv").decode().splitlines()
    assert prices("\n".join([head, ",," + ",$/MWh" * 25, *days]), unit="/MWh") == (121, 0.032479)


# Rows that span longer than the others


def test_a_quarters_total_is_no_hour():
    reading = demand(sample("eloverblik_quarter_total.csv"), first_day="2024-07-01")
    assert reading.energy_kwh == pytest.approx(16.4)
    assert noted(reading, "line 146 spans 92 d")


PERIODS = {
    "From,To": "{0:%d.%m.%Y %H:%M},{1:%d.%m.%Y %H:%M}",
    "End,Start": "{1:%Y-%m-%d %H:%M},{0:%Y-%m-%d %H:%M}",
    "Start date,Start time,End date,End time": "{0:%Y-%m-%d,%H:%M},{1:%Y-%m-%d,%H:%M}",
    "Period": "{0:%d.%m.%Y %H:%M} - {1:%d.%m.%Y %H:%M}",
}


def periods(head, spans, name="Energy (kWh)"):
    return "\n".join([f"{head},{name}", *(f"{PERIODS[head].format(*span)},{span[2]}" for span in spans)])


def hourly(moments):
    return [(each, each + timedelta(hours=1), kwh_at(each)) for each in moments]


@pytest.mark.parametrize("head", PERIODS)
@pytest.mark.parametrize(("first", "days"), [(datetime(2024, 6, 11), 1), (datetime(2024, 1, 1), 91)])
def test_totals_are_left_out_however_their_period_is_written(head, first, days):
    reading = demand(periods(head, [(first, first + timedelta(days), 500), *hourly(hours(96))]))
    assert (reading.energy_kwh, len(reading.days)) == (pytest.approx(72), 4)
    assert noted(reading, "Left out 1 row")


@pytest.mark.parametrize("head", PERIODS)
def test_a_row_of_six_hours_keeps_its_energy(head):
    moments = hours(96)
    spans = [*hourly(moments[:30]), (moments[30], moments[36], 4.5), *hourly(moments[36:])]
    assert demand(periods(head, spans)).energy_kwh == pytest.approx(72)


def test_a_days_mean_price_is_left_out_and_a_price_that_holds_for_a_day_is_not():
    moments = hours(73)
    mean = (moments[0], moments[24], 0.75)
    content = periods("From,To", [*hourly(moments[:48]), mean, (moments[48], moments[72], 0.3)], "EUR/kWh")
    assert prices(content) == (49, 0.6)


def test_two_metering_points_are_told_apart():
    lines = (
        sample("eloverblik_quarter_total.csv").decode().replace("Målepunkt id", "MålepunktsID").splitlines()
    )
    other = [line.replace("570", "571", 1).replace(";0,", ";3,") for line in lines[1:]]
    assert asked(demand("\n".join(lines + other))) == ["column"]


# Null days


def register(suffix, kwh, flags=None, days=range(1, 31), nmi="4102000000", minutes=30):
    """`kwh` a day. `flags` are the qualities of the days that are not actual."""

    def record(day):
        flag, count = (flags or {}).get(day, "A"), 1440 // minutes
        values = [0 if flag == "N" else kwh / count * (0.5 + slot % 2) for slot in range(count)]
        return f"300,202501{day:02},{','.join(f'{each:.6f}' for each in values)},{flag},,,"

    return "\n".join([f"200,{nmi},E1E2,1,{suffix},N1,M1,kWh,{minutes},", *map(record, days)])


def null(days):
    return dict.fromkeys(days, "N")


def test_null_days_of_one_channel_are_not_zero():
    reading = demand(sample("nem12_one_channel_null.csv"))
    assert reading.energy_kwh == pytest.approx(576, abs=2)
    assert noted(reading, "on 5 days, first on 2025-01-11")


@pytest.mark.parametrize("days", [range(1, 10), range(11, 20), range(22, 31), range(2, 28, 3), range(9, 23)])
@pytest.mark.parametrize("other", [None, "measured", "null"])
def test_null_days_are_filled_wherever_they_lie(days, other):
    second = [register("E2", 6, null(days if other == "null" else []))] if other else []
    content = nem12(register("E1", 12, null(days)), *second)
    reading = demand(content)
    assert reading.energy_kwh == pytest.approx(540 if other else 360)
    assert (reading.days[0], len(reading.days)) == (date(2025, 1, 1), 30)
    assert noted(reading, f"on {len(days)} days, first on 2025-01-{days[0]:02}. That time was filled")
    lost = len(days) * (18 if other == "null" else 12)
    assert demand(content, gaps="zero").energy_kwh == pytest.approx(reading.energy_kwh - lost)


def test_a_null_day_is_filled_from_its_own_weekday():
    sundays = range(5, 31, 7)
    weekdays = register("E1", 12, days=[day for day in range(1, 31) if day not in sundays])
    content = nem12(weekdays, register("E1", 48, null([12]), sundays))
    assert demand(content, first_day="2025-01-12").energy_kwh == pytest.approx(48)


@pytest.mark.parametrize(
    "first",
    [
        register("E1", 12, days=[*range(1, 11), *range(16, 31)]),
        register("E1", 12, {30: "V"}) + "\n400,1,24,A,,\n400,25,48,N,,",
        register("E1", 12, days=range(1, 30)) + "\n300,20250130,N",
    ],
    ids=["days left out", "half a day", "no values"],
)
def test_other_ways_to_miss_values_in_one_channel(first):
    reading = demand(nem12(first, register("E2", 6)))
    assert reading.energy_kwh == pytest.approx(540)
    assert noted(reading, "was filled")


def test_null_days_are_filled_across_a_change_of_step():
    later = register("E1", 12, days=range(6, 31), minutes=10)
    content = nem12(register("E1", 12, null(range(1, 6)), range(1, 6)), later)
    assert demand(content).energy_kwh == pytest.approx(360, rel=1e-4)


def test_no_more_is_made_up_than_was_measured():
    reading = demand(nem12(register("E1", 12, null([*range(1, 21), 25]))))
    assert (reading.energy_kwh, reading.days[0]) == (pytest.approx(120), date(2025, 1, 21))
    assert noted(reading, "too little was measured")


def test_a_channel_of_nulls_is_named_and_a_file_of_them_refused():
    empty = register("E2", 6, null(range(1, 31)))
    assert noted(demand(nem12(register("E1", 12), empty)), "All values of E2 are null")
    with pytest.raises(InputError, match="Ask for days that were measured"):
        demand(nem12(empty))


def test_a_channel_of_energy_in_an_unknown_unit_is_not_dropped():
    with pytest.raises(InputError, match=r"line 33 .* The unit of"):
        demand(nem12(register("E1", 12), register("E2", 6).replace("kWh", "units")))


def test_nem12_under_a_title_and_with_points_in_its_whole_numbers():
    content = nem12(register("E1", 12)).replace("\n300,", "\n300.0,").replace("kWh,30", "kWh,30.0")
    assert demand(f"My meter data\n\n{content}").energy_kwh == pytest.approx(360)


def test_a_channel_that_begins_later_is_named():
    reading = demand(nem12(register("E1", 12), register("E2", 6, days=range(21, 31))))
    assert reading.energy_kwh == pytest.approx(420)
    assert noted(reading, "E2 of 4102000000 runs only from 2025-01-21")


def test_estimated_and_substituted_days_are_used_with_a_note():
    content = nem12(
        register("E1", 12, {4: "E52", 9: "S14", 10: "F17", 30: "V"}), "400,1,40,A,,\n400,41,48,S53,,"
    )
    reading = demand(content)
    assert reading.energy_kwh == pytest.approx(360)
    assert noted(reading, "On 4 days, first on 2025-01-04, values of E1 are marked as estimated")
    assert not noted(demand(nem12(register("E1", 12))), "estimated")


@pytest.mark.parametrize(
    ("nmi", "zone"), [("8021000001", "+08:00"), ("8001000001", "+08:00"), ("8000000001", "+10:00")]
)
def test_western_australia_keeps_its_own_time(nmi, zone):
    assert demand(nem12(register("E1", 12, nmi=nmi))).summary()["first"].endswith(zone)


def is_out(moment):
    return date(2024, 6, 20) <= moment.date() <= date(2024, 6, 28)


def test_blank_days_in_a_table_are_a_gap_and_no_zeros():
    lines = (f"{each},{'' if is_out(each) else kwh_at(each)}" for each in hours(720))
    assert demand("\n".join(["Start,Usage (kWh)", *lines])).energy_kwh == pytest.approx(540)


def test_blank_days_in_one_column_of_a_sum_are_filled():
    lines = (f"{each},{'' if is_out(each) else kwh_at(each)},{kwh_at(each) / 2}" for each in hours(720))
    reading = demand("\n".join(["Start,E1 (kWh),E2 (kWh)", *lines]))
    assert reading.energy_kwh == pytest.approx(810)
    assert noted(reading, '"E1 (kWh)" has a gap')


def test_a_register_that_rests_at_weekends_has_no_gap():
    def line(moment):
        is_peak = moment.weekday() < 5 and 7 <= moment.hour < 23
        return f"{moment},{kwh_at(moment)}," if is_peak else f"{moment},,{kwh_at(moment)}"

    reading = demand("\n".join(["Start,Usage peak (kWh),Usage off-peak (kWh)", *map(line, hours(720))]))
    assert reading.energy_kwh == pytest.approx(540)


# Green Button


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


# The same faults in plain tables


def test_a_peak_column_comes_after_the_energy():
    lines = (f"{each},{kwh_at(each) * 3},{kwh_at(each)}" for each in hours(48))
    assert demand("\n".join(["Start,Demand (kW),Usage (kWh)", *lines])).energy_kwh == pytest.approx(36)


def test_columns_that_follow_each_other_are_no_copies():
    first = (f"{each},{kwh_at(each)}," for each in hours(48))
    second = (f"{each},,{kwh_at(each) / 4}" for each in hours(192, datetime(2024, 6, 12), 15))
    content = "\n".join(["Start,Usage 1 (kWh),Usage 2 (kWh)", *first, *second])
    assert asked(demand(content)) == ["column"]
    assert demand(content, column="Usage 1 + Usage 2").energy_kwh == pytest.approx(72)


def test_any_number_of_channels_may_follow_each_other():
    lines = (f"{each},Bill {each.day},{kwh_at(each)}" for each in hours(24 * 20))
    assert demand("\n".join(["Start,Channel,Usage (kWh)", *lines])).energy_kwh == pytest.approx(360)


# Signed quantities


def test_a_meters_signed_columns_need_no_question():
    reading = demand(sample("mojelektro_column_question.csv"), first_day="2024-01-16")
    assert reading.energy_kwh == pytest.approx(16.4)


@pytest.mark.parametrize("scale", [1, 20])
def test_reactive_power_export_and_the_agreed_power_are_no_rivals(scale):
    head = (
        "Merilno mesto,GSRN MM,Časovna značka,Leto,Mesec,Energija A+,Energija A-,Energija R+,Energija R-,"
        "P+ Prejeta delovna moč,P- Oddana delovna moč,Q+ Prejeta jalova moč,Q- Oddana jalova moč,"
        "Blok,Blok za dogovorjeno moč,Dogovorjena moč"
    )

    def line(start):
        kw = [scale * kwh_at(start), start.hour % 3, start.hour % 5, start.hour % 7]
        figures = ",".join(map(str, [*(each / 4 for each in kw), *kw]))
        block, end = 1 + start.hour % 4, start + timedelta(minutes=15)
        return f"3-1,383111580000000000,{end},2024,6,{figures},{block},{block},{block + 0.5}"

    reading = demand("\n".join([head, *map(line, hours(192, minutes=15))]))
    assert reading.energy_kwh == pytest.approx(36 * scale)
    assert noted(reading, "The file shows export")


# A start and a unit beside a list


def test_a_list_takes_the_date_and_the_unit_beside_it():
    reading = demand(sample("ide_start_and_unit_beside_list.json"), step_s=3600, first_day="2024-01-16")
    assert (reading.energy_kwh, reading.summary()["unit"]) == (pytest.approx(16.4), "Wh")


WH = [500, 1000] * 24
LISTS = {
    "from and to": [
        {
            "fechaDesde": "15-01-2024",
            "fechaHasta": "16-01-2024",
            "unidadesConsumo": "Wh",
            "periodos": ["PUNTA", "LLANO", "VALLE"],
            "totalesPeriodosTarifarios": [12000, 12000, 12000],
            "valores": WH,
            "valoresPeriodosTarifarios": [[each, 0, 0] for each in WH],
        }
    ],
    "when it was made": {
        "created": "2024-03-01T10:00",
        "start": "2024-01-15T00:00",
        "energyUnit": "Wh",
        "values": WH,
    },
    "an epoch": {"start": 1705276800, "unit": "Wh", "values": WH},
    "nulls first": {
        "fechaPeriodo": "14-01-202400:00:00",
        "y": {"unidadesConsumo": "Wh", "data": [[None] * 24 + [{"valor": f"{each}.00"} for each in WH]]},
    },
}


@pytest.mark.parametrize("name", LISTS)
def test_other_ways_to_date_a_list(name):
    reading = demand(json.dumps(LISTS[name]), step_s=3600)
    assert (reading.energy_kwh, reading.days) == (pytest.approx(36), (date(2024, 1, 15), date(2024, 1, 16)))


# No-break spaces in a range of hours


def test_mac_romans_no_break_space():
    assert prices(sample("nordpool_mac_hour_range.csv")) == (72, 0.325)


@pytest.mark.parametrize(
    "saved",
    [
        lambda content: content.encode("mac_roman"),
        lambda content: content.replace("\n", "\r\n").encode("cp1252"),
        lambda content: content.encode("mac_roman").decode("cp1252").encode(),
        lambda content: content.encode().decode("cp1252").encode(),
        lambda content: content.encode("mac_roman").decode(errors="replace").encode(),
    ],
)
def test_ranges_of_hours_in_any_code_page_and_through_a_clock_change(saved):
    day = [*range(3), *range(2, 24)]
    lines = [
        f"{number}-10-2024;{hour:02}\xa0-\xa0{(hour + 1) % 24:02};{300 + hour % 2},00;250,50"
        for number in (26, 27, 28)
        for hour in (day if number == 27 else range(24))
    ]
    head = ["Elspot Prices in DKK/MWh;;;", "Data was last updated 31-12-2024;;;", ";Hours;DK1;Tromsø"]
    assert prices(saved("\n".join(head + lines)), column="DK1") == (73, 0.3 + 0.036 / 73)


# Sunlight in parts


def test_pvgis_components_are_added_up(shared):
    reading = read((shared / "years" / "pvgis_components.csv").read_bytes(), plant_kw=1)
    assert reading.understood.column == "Gb(i) + Gd(i) + Gr(i)"
    assert reading.energy_kwh == pytest.approx(0.06823)


@pytest.mark.parametrize("names", ["Gb(i),Gd(i),Gr(i)", "poa_direct,poa_sky_diffuse,poa_ground_diffuse"])
def test_parts_of_the_sunlight_on_a_plane_need_no_legend(names):
    content = text(
        f"time,{names},Int", lambda r: f"{r.t},{r.kw * 140},{r.kw * 50},{r.kw * 10},{int(r.kw > 0)}"
    )
    assert_the_day(read(content, plant_kw=5))


def test_a_flag_is_no_sunlight():
    head = "Int: 1 means solar radiation values are reconstructed\n\ntime,G(i),Int"
    content = text(head, lambda r: f"{r.t},{r.kw * 200},{int(r.kw > 0)}", foot="Total,24000,47")
    reading = read(content, plant_kw=5, unit="W/m2")
    assert list(reading.choices["column"]) == ["G(i)", "Int"]
    assert_the_day(reading)
