import json

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadsched_core import Scenario, simulate
from loadsched_core.decimation import extreme_indices
from loadsched_core.presets import preset
from loadsched_core.reporting.charts import run as charts
from loadsched_core.reporting.charts.pulse_preview import pulse_figure, pulse_response_kw
from loadsched_core.reporting.pages.view import view_of
from loadsched_core.reporting.pages.why import why_of


@pytest.fixture(scope="module")
def paper():
    return simulate(preset("paper_soc50"))


def trace(chart, uid):
    return next(each for each in chart["data"] if each["uid"] == uid)


@given(st.integers(1, 5000), st.integers(1, 60), st.integers(0, 2**32))
def test_decimation_keeps_every_lone_peak_and_stays_small(length, buckets, seed):
    signals = np.random.default_rng(seed).normal(size=(2, length))
    kept = extreme_indices(signals, length, buckets)
    assert {0, length - 1, *signals.argmax(axis=1), *signals.argmin(axis=1)} <= set(kept)
    assert len(kept) <= 4 * buckets + 9 and np.all(np.diff(kept) > 0)


def test_figures_are_valid_for_plotly(paper):
    chart, why = charts.whole_run(paper), why_of(paper, 50)["figure"]
    for figure in (chart, why, pulse_figure(paper.scenario.loads)):
        assert len(go.Figure(figure["data"], figure["layout"]).data) == len(figure["data"]) >= 3


def test_the_timeline_and_the_shading_match_the_run(paper):
    chart = charts.whole_run(paper)
    assert trace(chart, "runs0")["x"] == [3000, 11280, 11280, 3000, 3000, None]  # decisions 50 and 188
    shaded = np.reshape(np.array(trace(chart, "passedpower")["x"], float), (-1, 6))[:, :2]
    for time_s in paper.time_s[np.abs(paper.battery_kw) > 10]:
        assert np.any((shaded[:, 0] <= time_s) & (time_s <= shaded[:, 1]))


def test_many_loads_still_stack_to_the_total():
    loads = [{"power_kw": 1 + index / 7} for index in range(14)]
    chart = charts.whole_run(
        simulate(Scenario.from_dict({"loads": loads, "generation": {"kw": [0, 9, 30, 4]}}))
    )
    layers = [each for each in chart["data"] if "stackgroup" in each]
    assert (len(layers), layers[-1]["name"]) == (10, "5 other loads")
    np.testing.assert_allclose(
        np.sum([each["y"] for each in layers], axis=0), trace(chart, "demand")["y"], atol=1e-3
    )
    assert len(chart["layout"]["yaxis4"]["ticktext"]) == 14


@pytest.mark.parametrize("kw", [[0, 0], [-3, -1, 2], [1e-6, 2e-6], [1e9, 1e9]])
@pytest.mark.parametrize("capacity_kwh", [0, 1])
def test_odd_runs_give_a_view_of_plain_json(kw, capacity_kwh):
    battery = {"capacity_kwh": capacity_kwh, "power_kw": 1}
    result = simulate(
        Scenario.from_dict({"loads": [{"power_kw": 1}], "battery": battery, "generation": {"kw": kw}})
    )
    for payload in (view_of(result), why_of(result, 0)):
        assert "nan" not in json.dumps(payload, allow_nan=False).lower().split()


def test_the_pulse_response_is_the_closed_form():
    time_s = np.arange(1, 101) * 2.0
    on_kw = 60 * (1 - np.exp(-0.01 * time_s))
    expected = [0, *on_kw, *(on_kw[-1] * np.exp(-0.04 * time_s))]
    np.testing.assert_allclose(pulse_response_kw(preset("paper_soc50").loads[0], 2, 100), expected, atol=1e-9)


def test_months_are_drawn_as_daily_means_until_zoomed():
    site = preset("home").with_changes({"generation.sky.days": 50, "controller.sample_s": 120})
    result, day_s = simulate(site), 86_400
    frame = result.to_frame()
    by_day = frame.groupby((frame.time_s - 1) // day_s).generation_kw.mean().to_numpy()

    whole = charts.whole_run(result)
    days = (np.array(whole["time_s"], int) - 1) // day_s
    assert trace(whole, "sun")["y"] == pytest.approx(by_day[days], abs=1e-4)
    assert by_day.max() < whole["daily_range"][1] < result.generation_kw.max() / 2
    assert min(trace(whole, "soc")["y"]) == pytest.approx(result.soc.min() * 100, abs=1e-3)
    week = charts.zoomed(result, 0, 7 * day_s)
    assert week["daily_range"] is None
    assert max(trace(week, "sun")["y"]) == pytest.approx(
        frame.generation_kw[frame.time_s <= 7 * day_s].max(), abs=1e-4
    )
