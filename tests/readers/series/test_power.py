"""Columns, units, meters, gaps and days."""

import json
import random
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadsched_core import InputError
from loadsched_core.readers import ReadOptions
from tests.readers.sunny_day import DAY, DAY_KWH, asked, centre_hour, kwh_of, noted, read, rows, text


def at_hour(series, hour):
    return series.at(np.array(hour * 3600 - (series.start - DAY).total_seconds()))


@pytest.mark.parametrize(
    ("heading", "value", "options"),
    [
        ("P (W)", lambda r: r.kw * 1000, {}),
        ("P (MW)", lambda r: r.kw / 1000, {}),
        ("P (pu)", lambda r: r.kw / 5, {"plant_kw": 5}),
        ("value", lambda r: r.kw / 5, {"plant_kw": 5}),
        ("GHI", lambda r: r.kw * 200, {"plant_kw": 5}),
        ("value", lambda r: r.kw * 77, {"peak_kw": 5}),
        ("value", lambda r: r.kw * 1000, {}),
        ("P (W)", lambda r: r.kw, {"unit": "kw"}),
        ("P (kW)", lambda r: -r.kw, {"sign": "flip"}),
        ("E (Wh)", lambda r: r.kwh * 1000, {}),
        ("E (kWh)", lambda r: r.kwh or "", {}),
        ("H (MJ/m²)", lambda r: r.kwh * 0.72, {"plant_kw": 5}),
        ("E (kWh)", lambda r: 8000 + r.meter, {}),
        ("E (kWh)", lambda r: 8000 + r.meter if 5 < r.t.hour < 19 and r.t.hour != 12 else 0, {}),
        ("E (Wh)", lambda r: r.meter * 1000 if r.t.hour < 20 else 0, {}),
    ],
)
def test_every_kind_of_value_gives_the_days_energy(heading, value, options):
    reading = read(text(f"time,{heading}", lambda r: f"{r.t},{value(r)}"), **options)
    assert kwh_of(reading.to_series()) == pytest.approx(DAY_KWH, rel=1e-6)
    assert reading.energy_kwh == pytest.approx(DAY_KWH, rel=1e-6)
    assert centre_hour(reading.to_series()) == pytest.approx(12, abs=0.01)


@pytest.mark.parametrize(
    ("heading", "factor", "option"),
    [
        ("power", 100, "unit"),
        ("energy", 1, "unit"),
        ("U (V)", 1, "unit"),
        ("GHI (W/m2)", 200, "plant_kw"),
        ("P (kW)", -1, "sign"),
    ],
)
def test_what_cannot_be_told_is_asked_and_the_file_is_still_described(heading, factor, option):
    reading = read(text(f"time,{heading}", lambda r: f"{r.t},{r.kw * factor}"))
    assert option in asked(reading)
    assert (reading.summary()["samples"], reading.energy_kwh) == (96, None)
    assert abs(reading.preview().values).max() >= 5
    assert reading.facts()["Step"] == "15 min, 96 values"
    with pytest.raises(InputError, match="--" + option.replace("_", "-")):
        reading.to_series()


def test_a_guessed_unit_is_called_a_guess():
    reading = read(text("time,power", lambda r: f"{r.t},{r.kw * 1000}"))
    assert (reading.summary()["unit"], reading.understood.unit) == (None, "W")
    assert noted(reading, "W is a guess")


def test_the_purpose_picks_the_column():
    content = text(
        "time,Grid (kW),Verbrauch (kW),PV (kW),Temp", lambda r: f"{r.t},{r.t.hour - r.kw},{r.t.hour},{r.kw},9"
    )
    assert read(content).understood.column == "PV (kW)"
    assert read(content, "demand").understood.column == "Verbrauch (kW)"


def test_twin_columns_are_asked_about_and_their_sum_is_offered():
    content = text("time,Inverter 1 (kW),Inverter 2 (kW)", lambda r: f"{r.t},{r.kw / 4},{r.kw * 3 / 4}")
    choices = list(read(content).questions[0].choices)
    assert [read(content, column=each).energy_kwh for each in choices] == pytest.approx([7.5, 22.5, 30])
    assert [read(content, column=each).energy_kwh for each in ("3", "inverter 1", "2+3")] == pytest.approx(
        [22.5, 7.5, 30]
    )
    with pytest.raises(InputError, match=r'no column "Roof".*--column.*"Inverter 1 \(kW\)"'):
        read(content, column="Roof")


def test_columns_of_different_units_are_not_added():
    with pytest.raises(InputError, match="differ in unit"):
        read(text("time,a (W),b (kW)", lambda r: f"{r.t},{r.kw},{r.kw}"), column="a + b")


def test_entities_of_a_long_file_stay_apart():
    sensors = (("sensor.load_kw", 9), ("sensor.pv_east_kw", 0.25), ("sensor.pv_west_kw", 0.75))
    lines = [f"{name},{r.mean * k},{r.t + timedelta(seconds=k)}" for name, k in sensors for r in rows()]
    content = "\n".join(["entity_id,state,last_changed", *lines])
    choices = list(read(content).questions[0].choices)
    assert [read(content, column=each).energy_kwh for each in choices] == pytest.approx([7.5, 22.5, 30, 270])


@pytest.mark.parametrize("hole", ["", "NaN", "unavailable", "-9999", "-999.0", "65535", "#N/A"])
def test_a_missing_value_is_bridged_and_reported(hole):
    reading = read(text("time,kW", lambda r: f"{r.t},{hole if r.t == DAY.replace(hour=9) else r.kw}"))
    assert at_hour(reading.to_series(), 9) == pytest.approx(2.5)
    assert noted(reading, "1 gap")


@pytest.mark.parametrize(
    ("head", "stamps"), [("kW", "instant"), ("kW", "start"), ("kW", "end"), ("kW", "hold"), ("kWh", "start")]
)
def test_no_line_is_drawn_from_sunset_to_sunrise(head, stamps):
    lines = [f"{r.t},{r.kw}" for r in rows(15, 2) if 7 <= r.t.hour < 17]
    series = read("\n".join([f"time,{head}", *lines]), stamps=stamps).to_series()
    assert not at_hour(series, np.arange(17.1, 30.7, 0.1)).any()


def test_demand_does_not_stop_in_a_gap():
    lines = [f"{r.t},2" for r in rows() if not 8 <= r.t.hour < 16]
    assert set(read("\n".join(["time,load (kW)", *lines]), "demand").to_series().kw) == {2}


def test_standby_use_is_zeroed_and_net_power_is_kept():
    standby = read(text("time,kW", lambda r: f"{r.t},{r.kw or -0.01}"))
    net = read(text("time,net_w", lambda r: f"{r.t},{-999 if r.t.hour == 3 else r.kw * 1000 - 900}"))
    assert (min(standby.to_series().kw), min(net.to_series().kw)) == (0, -0.999)
    assert noted(standby, "set to zero")
    assert noted(net, "kept")


def test_a_step_that_changes_keeps_the_power():
    mixed = [r for r in rows(60) if r.t.hour < 12] + [r for r in rows(5) if r.t.hour >= 12]
    series = read("\n".join(["time,kWh", *(f"{r.t},{r.kwh}" for r in mixed)])).to_series()
    assert kwh_of(series) == pytest.approx(DAY_KWH)
    assert max(series.kw) == pytest.approx(5, rel=1e-3)


def test_a_meter_that_is_reset_each_midnight():
    reading = read(
        text("time,Yield today (kWh)", lambda r: f"{r.t},{r.meter - DAY_KWH * (r.t - DAY).days:.6f}", 60, 2)
    )
    assert reading.energy_kwh == pytest.approx(2 * DAY_KWH)
    assert noted(reading, "reset 1 time")


def test_a_few_rising_values_could_be_either():
    content = "time,kWh\n08:00,1\n09:00,2\n10:00,4"
    assert asked(read(content)) == ["energy"]
    assert [read(content, energy=kind).energy_kwh for kind in ("interval", "counter")] == [7, 3]


def five_days():
    return text("time,kW", lambda r: f"{r.t},{r.kw * (0.1, 1, 0.5, 0.8, 0.2)[(r.t - DAY).days]}", 1, 5)


def test_a_long_file_defaults_to_its_middling_day():
    reading = read(five_days())
    assert (reading.understood.first_day, reading.to_series().duration_s) == (date(2024, 6, 15), 86400)
    assert noted(reading, "2024-06-15 was chosen")
    preview = reading.preview()
    assert len(preview.values) <= 2000
    assert (preview.values.max(), preview.unit, preview.selected[0]) == (5, "kW", DAY + timedelta(days=2))


def test_the_preview_keeps_sparse_rows_beside_dense_ones():
    hourly = [(3600 * hour, 3 * (8 <= hour < 17)) for hour in range(24)]
    dense = [(86_400 + 10 * step, step % 7) for step in range(8000)]
    preview = read("\n".join(["t_s,kW", *(f"{t},{kw}" for t, kw in hourly + dense)])).preview()
    assert list(zip(preview.time[:24], preview.values[:24], strict=True)) == hourly
    assert len(preview.time) <= 2000


def test_a_range_of_days():
    assert read(five_days(), first_day="2024-06-14", last_day="2024-06-16").energy_kwh == pytest.approx(69)
    with pytest.raises(InputError, match=r"no values on 2024-07-01.*2024-06-13 to 2024-06-17"):
        read(five_days(), first_day="2024-07-01")


def test_what_was_understood_survives_json_and_reads_the_same():
    reading = read(five_days())
    options = ReadOptions.from_dict(json.loads(json.dumps(reading.understood.to_dict())))
    assert options == reading.understood
    assert read(five_days(), **options.to_dict()).to_series() == reading.to_series()


@settings(max_examples=16)
@given(
    st.sampled_from([1, 5, 10, 15, 30, 60, 180]),
    st.sampled_from(["start", "end"]),
    st.integers(0, 1000),
)
def test_each_days_energy_is_the_sum_of_its_rows_in_any_order(minutes, stamps, seed):
    draw = random.Random(seed)
    drawn = [(r, round(draw.expovariate(1), 4)) for r in rows(minutes, 2)]
    lines = [f"{r.t if stamps == 'start' else r.end},{kwh}" for r, kwh in drawn]
    draw.shuffle(lines)
    series = read("\n".join(["time,kWh", *lines]), stamps=stamps).to_series()
    midnight = round(86400 / series.step_s)
    for day, kw in enumerate((series.kw[:midnight], series.kw[midnight:-1])):
        expected = sum(kwh for r, kwh in drawn if (r.t - DAY).days == day)
        assert sum(kw) * series.step_s / 3600 == pytest.approx(expected)


@settings(max_examples=40)
@given(st.lists(st.tuples(st.floats(0.5, 900), st.integers(0, 50)), min_size=3, max_size=60))
def test_uneven_instants_keep_their_trapezoid_energy(points):
    time_s = np.cumsum([step for step, _ in points]).round(3)
    kw = [value for _, value in points]
    series = read(
        "\n".join(["time_s,kW", *(f"{t},{v}" for t, v in zip(time_s, kw, strict=True))])
    ).to_series()
    assert kwh_of(series) == pytest.approx(np.trapezoid(kw, time_s) / 3600, rel=1e-4, abs=1e-9)


@pytest.mark.parametrize(
    "reading",
    [
        lambda r: (1000 + r.meter) * (0.1 if r.t == DAY.replace(hour=11) else 1),
        lambda r: (1000 + r.meter) * (1.5 if r.t == DAY.replace(hour=11) else 1),
        lambda r: r.meter + (1000 if r.t.hour < 12 else 200),
        lambda r: round(1000 + r.meter),
    ],
    ids=["dip", "spike", "new meter", "whole kWh"],
)
def test_a_meters_faults_make_no_spike(reading):
    series = read(text("time,kWh", lambda r: f"{r.t},{reading(r)}", 1)).to_series()
    assert kwh_of(series) == pytest.approx(DAY_KWH, rel=0.005)
    assert max(series.kw) == pytest.approx(5, rel=0.1)


def test_a_meter_without_a_unit_is_not_taken_for_power():
    content = text("time,pv_today", lambda r: f"{r.t},{r.meter}")
    assert asked(read(content)) == ["unit"]
    assert read(content, unit="kWh").energy_kwh == pytest.approx(DAY_KWH)


def test_twins_with_equal_values_are_still_two():
    assert asked(read(text("time,PV1 (kW),PV2 (kW)", lambda r: f"{r.t},{r.kw},{r.kw}"))) == ["column"]


@pytest.mark.parametrize("order", [list, reversed])
def test_rows_that_lost_their_seconds_keep_their_energy(order):
    lines = [f"{r.t:%Y-%m-%d %H:%M},{r.kwh}" for r in rows(1 / 3)]
    series = read("\n".join(["time,kWh", *order(lines)])).to_series()
    assert (kwh_of(series), centre_hour(series)) == pytest.approx((DAY_KWH, 12))


def test_a_gap_in_full_daylight_is_bridged():
    lines = [f"{r.t},{r.kw}" for r in rows(60) if not 10 < r.t.hour < 14]
    assert at_hour(read("\n".join(["time,kW", *lines])).to_series(), 12) == pytest.approx(3.75)
