"""Tables of demand, prices and sunlight that are easily misread. All values but PVGIS's are invented."""

import json
from datetime import date, datetime, timedelta

import pytest

from tests.readers.misreads import demand, hours, kwh_at, prices, sample
from tests.readers.sunny_day import asked, assert_the_day, noted, read, text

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


# Columns that stand beside or follow each other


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
