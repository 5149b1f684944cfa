"""Other people's files, read in place."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.exports import exports, score
from tests.readers.sunny_day import kwh_of, read


@pytest.mark.slow
def test_no_export_is_misread_and_few_need_a_question(shared):
    scores = {
        name: score(shared / "forecasts" / name, truth)
        for name, truth in exports(shared / "forecasts").items()
    }
    assert {name: each.wrong for name, each in scores.items() if each.wrong} == {}
    assert sum(not each.asked for each in scores.values()) >= 19
    assert max(len(each.asked) for each in scores.values()) <= 1


@pytest.mark.parametrize("name", ["clear", "broken_cloud", "broken_cloud_spring", "overcast", "home_pv_10s"])
def test_a_measured_day_keeps_its_energy(shared, name):
    path = shared / "days" / f"{name}.csv"
    frame = pd.read_csv(path, parse_dates=["time"])
    hours = (frame.time - frame.time[0]).dt.total_seconds() / 3600
    series = read(path.read_bytes(), plant_kw=1).to_series()
    assert kwh_of(series) == pytest.approx(
        np.trapezoid(frame.iloc[:, 1].clip(lower=0), hours) / 1000, rel=0.005
    )
    assert series.start == frame.time[0]


@pytest.mark.parametrize(
    ("name", "time", "column", "kwh_in_unit", "layout"),
    [
        ("enphase_hourly_report.csv", "%m/%d/%Y %H:%M", 1, 1e-3, {}),
        (
            "smard_day_ahead_hourly_dst.csv",
            "%d.%m.%Y %H:%M",
            6,
            1e3,
            {"sep": ";", "decimal": ",", "thousands": "."},
        ),
    ],
)
def test_days_around_a_clock_change_keep_their_energy(shared, name, time, column, kwh_in_unit, layout):
    path = shared / "forecasts" / name
    frame = pd.read_csv(path, dtype={0: str}, **layout)
    by_day = frame.iloc[:, column].groupby(pd.to_datetime(frame.iloc[:, 0], format=time).dt.date).sum()
    for day, energy in by_day.iloc[25:32].items():
        series = read(path.read_bytes(), first_day=day).to_series()
        assert kwh_of(series) == pytest.approx(energy * kwh_in_unit, rel=1e-4)
