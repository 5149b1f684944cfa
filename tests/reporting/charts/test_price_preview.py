import pytest

from loadsched_core.reporting.charts.price_preview import price_figure
from loadsched_core.scenario import PriceSeries, TimeOfUse
from loadsched_core.scenario.typed_prices import parse_periods


def at(trace, time):
    return trace["y"][trace["x"].index(f"2024-01-01 {time}")]


def test_each_kind_of_day_has_its_line_and_the_first_period_wins():
    periods = parse_periods("0.45 16:10-21:00 Mon-Fri Jun-Sep\n0.18 Jun-Sep")
    traces = price_figure({"Import": TimeOfUse(otherwise=0.15, periods=periods), "Export": 0.05})["data"]
    assert {each["name"]: (at(each, "16:00"), at(each, "16:10")) for each in traces} == {
        "Import, Mon–Fri in Jun–Sep": (0.18, 0.45),
        "Import, Sat, Sun in Jun–Sep": (0.18, 0.18),
        "Import, Oct–May": (0.15, 0.15),
        "Export": (0.05, 0.05),
    }


def test_a_series_shows_the_range_and_mean_of_its_retail_price():
    series = PriceSeries(start="2026-01-01T12:00", step_s=43_200, per_kwh=[1, 2, 5], factor=2, add=0.5)
    traces = price_figure({"Import": series})["data"]
    assert [at(each, "13:00") for each in traces] == pytest.approx([2.5, 10.5, 6.5])
    assert [at(each, "03:00") for each in traces] == pytest.approx([4.5, 4.5, 4.5])
