import json

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadsched_core import Scenario, simulate
from loadsched_core.decimation import extreme_indices
from loadsched_core.presets import preset
from loadsched_core.reporting.charts.pulse_preview import pulse_figure, pulse_response_kw
from loadsched_core.reporting.charts.run import Charts
from loadsched_core.reporting.charts.traces import Window
from loadsched_core.reporting.pages.view import view_of
from loadsched_core.reporting.pages.why import why_of
from tests.reporting.sites import CHEAP_NIGHT, house, weak_pump


@pytest.fixture(scope="module")
def paper():
    return simulate(preset("paper_soc50"))


def chart_of(result):
    return view_of(result)["stretch"]["chart"]


def trace(chart, uid):
    return next(each for each in chart["data"] if each["uid"] == uid)


@given(st.integers(1, 5000), st.integers(1, 60), st.integers(0, 2**32))
def test_decimation_keeps_every_lone_peak_and_stays_small(length, buckets, seed):
    signals = np.random.default_rng(seed).normal(size=(2, length))
    kept = extreme_indices(signals, length, buckets)
    assert {0, length - 1, *signals.argmax(axis=1), *signals.argmin(axis=1)} <= set(kept)
    assert len(kept) <= 4 * buckets + 9 and np.all(np.diff(kept) > 0)


def test_figures_are_valid_for_plotly(paper):
    chart, why = chart_of(paper), why_of(paper, 50)["figure"]
    for figure, fewest in ((chart, 3), (why, 3), (pulse_figure(paper.scenario.loads[0], 0), 1)):
        assert len(go.Figure(figure["data"], figure["layout"]).data) == len(figure["data"]) >= fewest


def test_the_timeline_and_the_shading_match_the_run(paper):
    chart = chart_of(paper)
    assert trace(chart, "runs0")["x"] == [3000, 11280, 11280, 3000, 3000, None]  # decisions 50 and 188
    shaded = np.reshape(np.array(trace(chart, "passedpower")["x"], float), (-1, 6))[:, :2]
    for time_s in paper.time_s[np.abs(paper.battery_kw) > 10]:
        assert np.any((shaded[:, 0] <= time_s) & (time_s <= shaded[:, 1]))


def test_many_loads_still_stack_to_the_total():
    loads = [{"power_kw": 1 + index / 7} for index in range(33)]
    chart = chart_of(simulate(Scenario.from_dict({"loads": loads, "generation": {"kw": [0, 9, 30, 4]}})))
    layers = [each for each in chart["data"] if "stackgroup" in each]
    assert (len(layers), layers[-1]["name"]) == (31, "3 other loads")
    assert len({each["fillcolor"] for each in layers}) == 31
    np.testing.assert_allclose(
        np.sum([each["y"] for each in layers], axis=0), trace(chart, "demand")["y"], atol=1e-3
    )
    assert len(chart["layout"]["yaxis4"]["ticktext"]) == 33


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


def test_a_connected_site_gets_grid_power_and_price_and_no_red():
    chart = chart_of(simulate(house(import_price={"otherwise": 0.3, "periods": [CHEAP_NIGHT]})))
    time_s = np.array(chart["time_s"])
    assert len(go.Figure(chart["data"], chart["layout"]).data) == len(chart["data"])
    assert not any(each["uid"].startswith(("passed", "shortfall")) for each in chart["data"])
    assert trace(chart, "price")["y"] == np.where(time_s <= 6 * 3600, 0.1, 0.3).tolist()
    net_kw = np.add(trace(chart, "import")["y"], trace(chart, "export")["y"])
    np.testing.assert_allclose(net_kw, 1 - np.array(trace(chart, "sun")["y"]), atol=1e-4)


def test_a_site_with_no_loads_or_prices_has_no_panels_for_them():
    view = view_of(simulate(house()))
    titles = [each["text"].partition("</b>")[0] for each in view["stretch"]["chart"]["layout"]["annotations"]]
    assert titles == ["<b>Generation and demand", "<b>Grid power"]
    assert not any(word in view["html"] for word in ("Ran for", "Price", "Bill", "proven", "Starts"))


def test_the_currency_stays_text():
    view = view_of(simulate(house(import_price=0.3, currency="<i>%{y}$")))
    assert "<i>%" not in view["html"] + json.dumps(view["stretch"]["chart"])


def test_failed_starts_are_marked_where_they_happen():
    result = simulate(weak_pump())
    assert trace(chart_of(result), "failed")["x"] == [6 * 3600]
    assert trace(Charts(result).traces(Window(7 * 3600, 8 * 3600)), "failed")["x"] == []
