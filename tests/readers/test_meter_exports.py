"""Files in the shapes of real exports, each of a kind that is easily misread. Their values are invented."""

import json
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from tests.readers.sunny_day import asked, kwh_of, noted, read

FOLDER = Path(__file__).parents[1] / "fixtures" / "exports"
EXPECTED = {each["name"]: each for each in json.loads((FOLDER / "expected.json").read_text("utf-8"))}


def export(name, **options):
    return read((FOLDER / name).read_bytes(), EXPECTED[name]["role"], **options)


@pytest.mark.parametrize("name", [name for name, each in EXPECTED.items() if each["day_kwh"]])
def test_the_day_comes_back_unaided(name):
    true = EXPECTED[name]
    answer = {"column": true["answer_needed"]} if "answer_needed" in true else {}
    series = export(name, first_day=true["day"], **true.get("flags_needed", {}), **answer).to_series()
    assert kwh_of(series) == pytest.approx(true["day_kwh"], rel=0.002)
    assert max(series.kw) == pytest.approx(true["peak_kw"])
    peak_s = (datetime.fromisoformat(true["peak_at"]) - series.start.replace(tzinfo=None)).total_seconds()
    within_s = peak_s + np.array([0.1, 0.9]) * true["peak_lasts_min"] * 60
    assert series.at(within_s) == pytest.approx(true["peak_kw"])


def test_a_price_sensor_is_not_taken_for_power():
    assert "looks like a price" in export("price_sensor_ha_history.csv").questions[0].text


def test_choices_keep_their_group_heading():
    reading = export("bdew_month_headings.csv")
    assert asked(reading) == ["column"]
    assert {"Januar SA", "Februar WT"} <= set(reading.questions[0].choices)


def test_what_is_no_series_is_not_offered():
    assert list(export("end_epoch_as_value.json").choices["column"]) == ["value"]
    assert list(export("hourly_beside_15min.csv").choices["column"]) == ["Usage #2", "Usage"]


def test_an_hourly_column_among_quarter_hours_keeps_its_energy():
    reading = export("hourly_beside_15min.csv", column="Usage", first_day="2024-06-15")
    assert reading.energy_kwh == pytest.approx(16.16)


def test_the_name_of_a_simulations_column_raises_no_doubt():
    assert not noted(export("pvsyst_hourly.csv"), "does not fit")
