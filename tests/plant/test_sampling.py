"""A base demand or a forecast series, aligned with the generation."""

import numpy as np
import pytest

from loadsched_core import InputError, simulate
from tests.sites import HOUR, home, one_load

HOURS = {"kw": list(range(49)), "step_s": HOUR}


def with_forecast(series, start="2026-06-01T06:00+02:00", hours=6):
    return one_load([0] * (hours + 1), start, changes={"forecast": {"kind": "series", "series": series}})


def test_base_demand_is_scheduled_around_like_less_generation():
    scenario = home("broken_cloud", base_demand_kw=0.5, controller__kind="rule")
    less = {"generation": {"kw": np.array(scenario.generation.kw) - 0.5}, "base_demand_kw": 0}
    result, plain = simulate(scenario), simulate(scenario.with_changes(less))
    assert np.array_equal(result.on, plain.on)
    assert result.soc == pytest.approx(plain.soc)
    assert result.summary()["load_kwh"] == pytest.approx(plain.summary()["load_kwh"] + 12)
    assert list(result.to_frame()) == [*plain.to_frame(), "base_demand_kw"]


def test_energy_balances_in_the_table():
    table = simulate(home("overcast", base_demand_kw={"kw": [0.2, 2, 0.4], "step_s": 12 * HOUR})).to_frame()
    flows = table.battery_kw + table.spilled_kw - table.shortfall_kw
    assert np.allclose(table.generation_kw - table.load_kw, flows)
    assert np.allclose(table.filter(like="power_").sum(axis=1) + table.base_demand_kw, table.load_kw)
    assert table.shortfall_kw.sum() > 0


@pytest.mark.parametrize(
    ("start", "after_an_hour", "note"),
    [
        ("2026-06-01T00:00+02:00", 7, None),
        ("2026-06-01T00:00Z", 5, None),
        ("2026-05-31T18:00-05:00", 6, None),
        ("2026-06-01T00:00", 7, "time zone"),
        (None, 1, "begin together"),
    ],
)
def test_a_series_is_aligned_by_its_start(start, after_an_hour, note):
    result = simulate(with_forecast(HOURS | {"start": start}))
    assert result.forecast_kw[5] == pytest.approx(after_an_hour)
    assert [note in each for each in result.notes] == [True] * bool(note)


@pytest.mark.parametrize(
    "start", ["2025-07-01T00:00+02:00", "2026-05-30T09:00+02:00", "2026-06-01T12:00+02:00"]
)
def test_a_series_that_does_not_cover_the_run_is_refused(start):
    series = HOURS | {"start": start}
    with pytest.raises(InputError, match=r"forecast.series: The forecast covers 2 d from 202"):
        with_forecast(series)
    with pytest.raises(InputError, match=r"base_demand_kw: .* or one whole day to repeat"):
        one_load([0] * 7, "2026-06-01T06:00+02:00", changes={"base_demand_kw": series})


def test_a_forecast_of_daylight_alone_is_taken_with_a_note():
    daylight = {"kw": [0, 5, 0], "step_s": 6 * HOUR, "start": "2026-06-01T06:00"}
    result = simulate(with_forecast(daylight, "2026-06-01T00:00", hours=24))
    assert result.forecast_kw[[0, 71, -1]].tolist() == [0, 5, 0]
    assert ["first 6 h" in result.notes[0], "last 6 h" in result.notes[1]] == [True, True]


@pytest.mark.parametrize("values", [24, 25])
def test_one_day_of_base_demand_repeats_by_the_clock(values):
    typical = {"kw": [hour % 24 for hour in range(values)], "step_s": HOUR, "start": "2019-01-01T00:00"}
    result = simulate(one_load([0] * 49, "2026-06-01T06:00", changes={"base_demand_kw": typical}))
    assert result.base_demand_kw[5::6] == pytest.approx((np.arange(48) + 7) % 24)
    assert "used for every day" in result.notes[0]
