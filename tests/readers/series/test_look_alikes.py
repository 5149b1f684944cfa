"""Columns, units and rows that look like something they are not. Every value is our own."""

import pytest

from tests.readers.sunny_day import asked, assert_the_day, noted, read, rows, text


def test_a_percentage_is_power_only_if_its_name_says_so():
    weather = text("time,RHum (%),GHI (W/m2)", lambda r: f"{r.t},{90 - r.kw},{r.kw * 200}")
    assert_the_day(read(weather, plant_kw=5))
    assert_the_day(read(text("time,Output (%),N", lambda r: f"{r.t},{r.kw * 20},{r.t.hour}"), plant_kw=5))


def test_global_sunlight_comes_before_its_components():
    head = (
        "# TOA. Irradiation on horizontal plane (Wh/m2)\n"
        "# Clear sky GHI. Global irradiation on horizontal plane (Wh/m2)\n"
        "# Clear sky BNI. Beam irradiation on a plane facing the sun (Wh/m2)\n"
        "time;TOA;Clear sky GHI;Clear sky BNI"
    )
    assert_the_day(read(text(head, lambda r: f"{r.t};{r.kwh * 270};{r.kwh * 200};{r.kwh * 220}"), plant_kw=5))


def test_a_letter_that_the_file_explains_is_no_unit():
    head = (
        "MM Month\nDD Day\nHH Hour\nW  Weather event {0..99}\n"
        "B  Direct radiation [W/m2] downwards\nD  Diffuse radiation [W/m2] downwards\n\n"
        "MM DD HH W B D\n***"
    )
    content = text(head, lambda r: f"6 13 {r.t.hour + 1} {r.t.hour % 7} {r.mean * 150} {r.mean * 50}", 60)
    reading = read(content, plant_kw=5)
    assert list(reading.choices["column"])[:3] == ["B + D", "B", "D"]
    assert_the_day(reading)


def test_dd_beside_a_whole_date_is_not_the_day():
    head = "# Q = Global radiation (in J/cm2)\n# STN,YYYYMMDD,HH,DD,Q\n#"
    content = text(head, lambda r: f"1,{r.t:%Y%m%d},{r.t.hour + 1},{200 + r.t.hour % 3},{r.kwh * 72}", 60)
    assert_the_day(read(content, plant_kw=5))


@pytest.mark.parametrize(("unit", "field"), [("kWh", "kwh"), ("kW", "kw")])
def test_registers_that_take_turns_add_up_to_the_day(unit, field):
    content = text(
        f"time,register,value ({unit})",
        lambda r: f"{r.t},{'Peak' if 10 <= r.t.hour < 14 else 'Off'},{getattr(r, field)}\n{r.t},Use,1",
    )
    assert_the_day(read(content, column="Peak + Off"))


def test_days_in_rows_keep_their_labels_and_their_closing_midnight():
    head = "Customer,Category,date," + ",".join(f"{r.end.hour}:{r.end:%M}" for r in rows(30))
    lines = [
        "1,Use,13/06/2024," + ",".join(["0.5"] * 47 + ["2"]),
        "1,Solar,13/06/2024," + ",".join(str(r.kwh) for r in rows(30)),
    ]
    content = "\n".join([head, *lines])
    assert_the_day(read(content, unit="kWh"))
    demand = read(content, "demand", unit="kWh").summary()
    assert (demand["energy_kwh"], demand["peak_at"]) == (pytest.approx(25.5), "2024-06-14T00:00:00")


def test_a_utility_meter_gives_its_import_as_the_demand():
    content = text("time,Export (kW),Import (kW)", lambda r: f"{r.t},{r.kw},{6 - r.kw}")
    reading = read(content, "demand")
    assert (reading.understood.column, asked(reading)) == ("Import (kW)", [])
    assert noted(reading, "drawn from the grid")


@pytest.mark.parametrize(
    ("head", "per_kw"),
    [("time,Power (mW)", 1e6), ("time,Power (MW)", 1e-3), ("time,Sys1Wac", 1e3), ("[kW],Roof", 1),
     ("Units U[V], P[W]\ntime,AC1 P", 1e3)],
)  # fmt: skip
def test_a_unit_is_found_where_the_file_puts_it(head, per_kw):
    reading = read(text(head, lambda r: f"{r.t},{r.kw * per_kw:.9f}"))
    assert reading.stated_unit
    assert_the_day(reading)


@pytest.mark.parametrize("unit", ["x10 W", "0.1 kW", "万kW"])
def test_a_multiple_of_a_unit_is_not_taken_for_the_unit(unit):
    content = text(f"time,Power ({unit})", lambda r: f"{r.t},{r.kw * 1000}")
    assert unit in read(content).questions[0].text
    assert noted(read(content, unit="kW"), "--peak-kw")
    assert_the_day(read(content, peak_kw=5))


@pytest.mark.parametrize(
    ("head", "line", "questions"),
    [
        ("time,power", lambda r: f"{r.t},{r.kw * 17:.0f}", ["unit"]),
        ("time,PV power,Load (W)", lambda r: f"{r.t},{r.kw * 17:.1f},{300 + r.kw}", ["unit"]),
        ("time,power", lambda r: f"{r.t},{r.kw * 17:.1f}", ["unit"]),
        ("time,power", lambda r: f"{r.t},{r.kw * 2:.1f}", []),
        ("time,power", lambda r: f"{r.t},{r.kw:.0f}", []),
    ],
)
def test_small_values_that_may_be_a_dull_day_in_watts_are_asked_about(head, line, questions):
    assert asked(read(text(head, line))) == questions


def test_doubtful_results_name_the_option_that_mends_them():
    assert noted(read(text("time,kW", lambda r: f"{r.epoch - 1_200_000_000},{r.kw}")), "running time")
    region = text("time,Solar (GW)", lambda r: f"{r.t},{r.kw}")
    assert noted(read(region), "reaches 5,000 MW")
    assert not noted(read(region, peak_kw=5), "--peak-kw")


def test_a_heading_above_a_group_of_columns_is_part_of_their_names():
    content = text(
        "time,Consumption,,PV,\n,Power (kW),Voltage (V),Energy (kWh),Voltage (V)",
        lambda r: f"{r.t},{1 + r.kw / 9},230,{r.kwh},400",
    )
    assert_the_day(read(content))
    assert read(content, "demand").understood.column == "Consumption Power (kW)"


def test_a_line_of_the_preamble_is_no_heading_of_groups():
    content = text("Plant,Solar roof,Carport\ntime,Load (kW),Output (kW)", lambda r: f"{r.t},1,{r.kw}")
    assert read(content).understood.column == "Output (kW)"
