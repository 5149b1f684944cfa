"""Registers, totals, import and export. Every value is our own."""

import json
from datetime import timedelta

import numpy as np
import pytest

from loadsched_core import InputError, read_power
from loadsched_core.scenario import Series
from tests.readers.sunny_day import asked, assert_the_day, noted, read, rows, text


def by_day(r):
    return r.kwh * (7 <= r.t.hour < 14)


def by_night(r):
    return r.kwh - by_day(r)


SHAPES = {
    "registers": text(
        "Zeit,Zählernummer,Bezug HT (kWh),Bezug NT (kWh),Einspeisung (kWh)",
        lambda r: f"{r.t},12345678,{by_day(r)},{by_night(r)},{r.kwh / 3}",
    ),
    "registers that count up": text(
        "time,Import T1 kWh,Import T2 kWh,Export T1 kWh",
        lambda r: f"{r.t},{100 + min(r.meter, 15)},{200 + max(r.meter - 15, 0)},{50 + r.meter / 9}",
    ),
    "registers of any name that take turns": text(
        "time,register,kWh", lambda r: f"{r.t},{'Päivä' if by_day(r) else 'Yö'},{r.kwh}\n{r.t},Export,{r.kw}"
    ),
    "times as a spreadsheet's numbers": text(
        "Meter,Start,Use (kWh)", lambda r: f"7,{r.epoch / 86_400 + 25_569:.6f},{r.kwh}"
    ),
    "registers and their total": text(
        "time,Peak (kWh),Off-peak (kWh),Total (kWh)", lambda r: f"{r.t},{by_day(r)},{by_night(r)},{r.kwh}"
    ),
    "a total that only its values show": text(
        "time,Kitchen (kWh),Garage (kWh),Mains (kWh)", lambda r: f"{r.t},{r.kwh * 0.3},{r.kwh * 0.7},{r.kwh}"
    ),
    "a total beside one part": text(
        "time,Heat pump consumption (kWh),Total consumption (kWh)", lambda r: f"{r.t},{r.kwh * 0.3},{r.kwh}"
    ),
    "a number and a unit without headings": text("", lambda r: f"4711;{r.t};{r.kwh:.5f};kWh"),
    "a unit within a label": text(
        "MPRN,Read Value,Read Type,Read Date and End Time",
        lambda r: f"10300000000,{r.mean},Active Import Interval (kW),{r.end}",
    ),
    "a list for each day": json.dumps(
        [
            {
                "date": f"2024-06-{day}",
                "intervals": [{"time": f"{r.t:%H:%M}", "kwh": r.kwh} for r in rows(60)],
            }
            for day in (13, 14, 15)
        ]
    ),
    "an hour's energy on its last row": text(
        "start,Use (kWh)",
        lambda r: f"{r.t}," + (f"{list(rows(60))[r.t.hour].kwh}" if r.t.minute == 45 else ""),
    ),
}


@pytest.mark.parametrize("name", SHAPES)
def test_the_demand_is_found_unaided(name):
    assert_the_day(read(SHAPES[name], "demand"))


def test_a_high_and_a_low_forecast_are_no_registers():
    content = text("time,Load high (kW),Load low (kW)", lambda r: f"{r.t},{2 + r.kw},{1 + r.kw}")
    assert asked(read(content, "demand")) == ["column"]


def test_sunlight_without_clouds_is_named():
    assert noted(read(text("time,Clearsky GHI (W/m2)", lambda r: f"{r.t},{r.kw * 200}")), "without clouds")


def use_kw(r):
    return 1.0 + (r.t.hour == 12)


METERS = {
    "side by side": text(
        "start,Import (kWh),Export (kWh)",
        lambda r: f"{r.t},{max(use_kw(r) - r.mean, 0) / 4},{max(r.mean - use_kw(r), 0) / 4}",
        days=3,
    ),
    "in long form, with no rows of export at night": text(
        "start,register,Wh",
        lambda r: (
            f"{r.t},Offtake,{max(use_kw(r) - r.mean, 0) * 250}"
            + f"\n{r.t},Injection,{max(r.mean - use_kw(r), 0) * 250}" * (r.mean > 0)
        ),
        days=3,
    ),
    "net": text("start,Net (kW)", lambda r: f"{r.t},{use_kw(r) - r.mean}", days=3),
}


@pytest.fixture
def sun():
    return read(text("time,PV (kW)", lambda r: f"{r.t + timedelta(1)},{r.kw}", 5, 289 / 288)).to_series_dict()


@pytest.mark.parametrize("name", METERS)
def test_demand_behind_pv_is_import_less_export_plus_generation(name, sun, tmp_path):
    assert noted(read(METERS[name], "demand"), "import − export + generation")
    (tmp_path / "meter.csv").write_text(METERS[name])
    demand, _ = read_power(tmp_path / "meter.csv", demand=True, generation=sun)
    assert demand["start"] == "2024-06-14T00:00:00"
    assert demand["source"].endswith("− export + generation")
    assert read(METERS[name], "demand").to_series().source.endswith("(import alone)")
    assert Series(**demand).at(60 * np.array([180, 600, 750, 1020])) == pytest.approx([1, 1, 2, 1], abs=0.01)


def test_demand_behind_pv_needs_the_sites_own_generation(sun, tmp_path):
    (path := tmp_path / "meter.csv").write_text(METERS["side by side"])
    with pytest.raises(InputError, match="share no time"):
        read_power(path, demand=True, generation=sun | {"start": "2023-06-14T00:00"})
    _, notes = read_power(path, demand=True, generation=sun | {"kw": [kw / 3 for kw in sun["kw"]]})
    assert any("exports more than is generated" in note for note in notes)


def test_a_whole_demand_beside_import_and_export_gets_no_warning():
    content = text("time,Import (kW),Export (kW),House (kW)", lambda r: f"{r.t},{6 - r.kw},{r.kw},{1 + r.kw}")
    assert read(content, "demand").understood.behind_pv is None


@pytest.mark.parametrize(
    ("drawn", "fed"),
    [(["123#E1", "123#E2"], "123#B1"), (["E1", "E2"], "B1"), (["AE_kWh"], "AS_kWh"), (["pobór"], "oddanie")],
)
@pytest.mark.parametrize("is_long", [False, True])
def test_a_meters_channels_of_import_are_added_and_its_export_is_not(drawn, fed, is_long):
    shares = dict(zip(drawn, [0.7, 0.3] if len(drawn) > 1 else [1], strict=True)) | {fed: 0.5}

    def line(r):
        if is_long:
            return "\n".join(f"{r.t},{name},{r.kwh * share:.4f}" for name, share in shares.items())
        return ",".join([f"{r.t},{r.t.hour + 1}", *(f"{r.kwh * share:.4f}" for share in shares.values())])

    head = "Start,Code,Reading" if is_long else ",".join(["Start,Period", *shares])
    reading = read(text(head, line, 60), "demand", unit="kWh")
    assert_the_day(reading)
    assert noted(reading, "The file shows export")
