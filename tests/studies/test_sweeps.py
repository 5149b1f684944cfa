import math

import numpy as np
import pytest

from loadsched_core import InputError, simulate
from loadsched_core.presets import preset
from loadsched_core.studies import batch, sweep
from loadsched_core.studies.inputs import changes_for, numeric_inputs, suggested_range
from tests.studies.sites import SMALL

SHARED_WITH_SUMMARY = [
    "solar_used_share",
    "spilled_kwh",
    "shortfall_kwh",
    "peak_battery_kw",
    "soc_min",
    "load_kwh",
]


def test_each_point_is_the_run_of_its_own_values():
    shares = []
    axes = {"battery.capacity_kwh": [0.5, 0, 0.1], "loads[1].power_kw": np.array([0.5, 1.5])}
    study = sweep(SMALL, axes, progress=shares.append)
    frame = study.to_frame()
    assert frame[list(axes)].values.tolist() == [[kwh, kw] for kwh in (0, 0.1, 0.5) for kw in (0.5, 1.5)]
    for row, point in frame.iterrows():
        result = simulate(SMALL.with_changes({key: point[key] for key in axes}))
        assert point[SHARED_WITH_SUMMARY].tolist() == [result.summary()[key] for key in SHARED_WITH_SUMMARY]
        assert point.starts == result.starts.sum()
        assert point.outside_band_s == 20 * ((result.soc < 0.1 - 1e-9) | (result.soc > 0.9 + 1e-9)).sum()
        assert study.scenario_at(row).with_changes({"name": "Site"}) == result.scenario
    assert frame.spilled_kwh.nunique() == 6
    assert shares == sorted(shares) and shares[0] > 0 and shares[-1] == 1


def test_an_invalid_point_is_reported_and_the_rest_run():
    frame = sweep(SMALL, {"controller.horizon": [3, 4, 4.5]}).to_frame()
    assert "Set the horizon to 4" in frame.problem[0] and "whole number" in frame.problem[2]
    assert frame.starts.isna().tolist() == [True, False, True] and frame.problem[1] == ""


def test_the_plant_can_be_scaled_whether_it_is_a_curve_or_a_sky():
    sky = SMALL.with_changes({"generation": {"sky": {"peak_kw": 3}}, "controller.sample_s": 60})
    for site in (SMALL, sky):
        half, whole = sweep(site, {"generation.scale": [0.5, 1]}).to_frame().generation_kwh
        assert whole == simulate(site).summary()["generation_kwh"] == pytest.approx(2 * half)


@pytest.mark.parametrize(
    ("axes", "limits", "message"),
    [
        ({}, {}, "one or two inputs"),
        ({"battery.capacity": [1]}, {}, 'Did you mean "battery.capacity_kwh"'),
        ({"battery.model": [1]}, {}, "not a numeric input"),
        ({"controller.margin_kw": [1]}, {}, 'First set "Controller" to "Surplus rule"'),
        ({"battery.power_kw": []}, {}, "1 to 2,500 values"),
        ({"battery.power_kw": 5}, {}, "a list of"),
        ({"battery.power_kw": range(10**12)}, {}, "1 to 2,500 values"),
        ({"battery.power_kw": [1, math.nan]}, {}, "finite numbers"),
        ({"battery.power_kw": range(51), "battery.capacity_kwh": range(50)}, {}, "2,550 runs"),
        ({"battery.power_kw": range(2000)}, {"max_seconds": 1}, "the limit is 1.s"),
        ({"controller.sample_s": [0.001, 20]}, {"max_seconds": 0.1}, "the limit is"),
        ({"battery.power_kw": [-1]}, {}, "No point of this sweep can run"),
    ],
)
def test_refusals_come_before_any_run(axes, limits, message, monkeypatch):
    monkeypatch.setattr(batch, "simulate", lambda *_: pytest.fail("a run was started"))
    with pytest.raises(InputError, match=message):
        sweep(SMALL, axes, **limits)


def test_an_exception_from_progress_ends_the_study():
    def stop(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep(SMALL, {"battery.power_kw": [1, 2]}, progress=stop)


@pytest.mark.parametrize("name", ["paper_soc50", "home", "home_tariff"])
def test_every_input_has_a_suggested_range_that_can_run(name):
    scenario = preset(name)
    for key, varied in numeric_inputs(scenario).items():
        low, high = suggested_range(scenario, varied)
        assert varied.about.low <= low < high <= varied.about.high, key
        changed = []
        for value in (low, (low + high) / 2, high):
            try:
                changed.append(scenario.with_changes(changes_for(scenario, {key: value})))
            except InputError:
                continue
        assert any(each != scenario for each in changed), key
