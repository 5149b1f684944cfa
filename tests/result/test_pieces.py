"""A run in pieces is exactly the whole run, and so is everything that is gathered from them."""

import io
import weakref
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from loadsched_core import Scenario, simulate
from loadsched_core.decimation import compact
from loadsched_core.presets import preset
from loadsched_core.reporting.charts.run import Charts
from loadsched_core.reporting.charts.traces import Window
from loadsched_core.reporting.charts.year import year_of
from loadsched_core.reporting.exports import series_csv
from loadsched_core.result.flows import Flows

DAYS = {"generation.sky.days": 3, "generation.sky.kind": "broken_cloud"}
STEPS = {"controller.sample_s": 100, "controller.interval_s": 900}
SLOW = {"loads[0].on": {"time_constant_s": 2000}, "loads[0].off": {"time_constant_s": 3000}}
ODD_PERIOD = {"price": 0.1 / 3, "hours": [["01:07", "05:11"]]}  # it begins within a sample
SITES = {
    "tariff": preset("home_tariff").with_changes(
        DAYS | STEPS | SLOW | {"grid.import_price.periods": [ODD_PERIOD], "forecast": {"kind": "noisy"}}
    ),
    "blackouts": preset("pumping_off_grid").with_changes(
        DAYS | STEPS | {"generation.sky.peak_kw": 6, "battery.power_kw": 5, "battery.surge_s": 1200}
    ),
    "ideal": preset("home").with_changes(
        DAYS | STEPS | {"battery": {"capacity_kwh": 0.5, "power_kw": 0.3, "model": "ideal"}}
    ),
}


@pytest.fixture(scope="module", params=SITES)
def whole(request):
    result = simulate(SITES[request.param])
    assert list(result.pieces()) == [result]
    return result


@pytest.fixture
def cut(whole, monkeypatch):
    """Makes the same run anew. From then on, every run comes in pieces of 7 decisions."""

    def cut():
        monkeypatch.setattr(Flows, "_decisions_a_piece", lambda self, values: 7)
        return replace(whole)

    return cut


@pytest.mark.parametrize("samples", [range(1), range(62, 64), range(700, 1501), range(2500, 2592)])
def test_the_pieces_of_any_span_hold_the_whole_runs_values(whole, cut, samples):
    expected = whole.columns() | ({} if whole.forecast_kw is None else {"forecast_kw": whole.forecast_kw})
    run = cut()
    pieces = [
        (each.columns() | {"forecast_kw": each.forecast_kw}, each.place_of(samples))
        for each in run.pieces(samples)
    ]
    for name, values in expected.items():
        found = np.concatenate([columns[name][part] for columns, part in pieces])
        assert found.tolist() == values[samples.start : samples.stop].tolist(), name
    assert not {"load_kw", "_battery", "generation_kw"} & vars(run).keys()


def test_each_decision_has_the_whole_runs_charge_and_import(whole, cut):
    soc, import_kw = whole.soc.reshape(-1, 9), whole.import_kw.reshape(-1, 9)
    run = cut()
    assert run.soc_before.tolist() == [whole.scenario.battery.soc_start, *soc[:, -1]]
    assert run.mean_import_kw.tolist() == import_kw.mean(axis=1).tolist()
    assert run.during(143).soc.tolist() == soc[143].tolist()


def test_limits_starts_months_and_the_overview_do_not_depend_on_the_cuts(whole, cut):
    def faults(run):
        return [(each.to_dict(), each.spans_s.tolist()) for each in run.violations], run.failed_starts

    expected, months, year = faults(whole), whole.months, year_of(whole)
    assert whole.scenario.connection or whole.violations
    run = cut()
    assert faults(run) == expected
    assert [each.to_dict() for each in run.months] == [pytest.approx(each.to_dict()) for each in months]
    assert year_of(run)["bars"]["data"] == year["bars"]["data"]


def test_a_zoom_across_pieces_draws_the_runs_own_samples_and_keeps_its_peaks(whole, cut):
    window = Window(30_000, 200_000, buckets=40)
    layout = Charts(whole).figure(window)["layout"]
    figure = Charts(cut()).figure(window)
    drawn = whole.time_s.searchsorted(figure["time_s"])
    curves = {trace["uid"]: trace["y"] for trace in figure["data"]}
    assert figure["layout"] == layout
    assert (drawn[0], drawn[-1]) == (298, 1999) and np.all(np.diff(drawn) > 0) and len(drawn) < 1000
    assert curves["demand"] == compact(whole.load_kw[drawn]) and curves["soc"] == compact(
        whole.soc[drawn] * 100
    )
    assert whole.generation_kw[drawn].max() == whole.generation_kw[298:2000].max()


def test_the_csv_is_the_runs_table(whole, cut):
    table = whole.to_frame()
    text = "".join(series_csv(cut()))
    assert text == table.to_csv(index=False, lineterminator="\n")


def test_a_run_is_freed_as_soon_as_it_is_dropped(cut):
    run = cut()
    run.summary()
    alive = weakref.ref(run)
    del run
    assert alive() is None


def test_the_table_for_people_adds_local_time_and_names_after_every_other_column():
    loads = [{"name": name, "power_kw": 1, "starts_on": True} for name in ("=Pump", "Fan", "Fan")]
    day = {"period": {"start": "2025-10-26", "days": 1}, "time_zone": "Europe/Berlin", "loads": loads}
    result = simulate(Scenario.from_dict({**day, "controller": {"sample_s": 1800, "interval_s": 1800}}))
    table, frame = pd.read_csv(io.StringIO("".join(series_csv(result, with_names=True)))), result.to_frame()
    assert list(table) == [*frame, "local_time", "'=Pump (kW)", "Fan (load 2, kW)", "Fan (load 3, kW)"]
    ends = pd.Timestamp("2025-10-26", tz="Europe/Berlin") + pd.to_timedelta(frame.time_s, "s")
    assert table.local_time.tolist() == ends.dt.strftime("%F %T").tolist()
    assert table["Fan (load 3, kW)"].tolist() == frame.power_3_kw.tolist()
