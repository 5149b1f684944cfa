import numpy as np
import pytest

from loadsched_core import InputError, simulate
from loadsched_core.presets import preset
from loadsched_core.reporting.studies.differences import differing_inputs
from loadsched_core.studies import compare, compare_controllers, forecast_spread
from tests.studies.sites import SMALL


def unmatched_kwh(scenario):
    result = simulate(scenario)
    drawn_kwh = max(0, scenario.battery.soc_start - result.soc[-1]) * scenario.battery.capacity_kwh
    return (result.spilled_kw + result.shortfall_kw).sum() * scenario.steps.sample_s / 3600 + drawn_kwh


def test_compared_runs_keep_their_figures_and_their_peaks():
    scenarios = {name: preset(name) for name in ("paper_soc50", "paper_soc100")}
    study = compare(scenarios)
    assert study.to_frame().name.tolist() == list(scenarios)
    for run, scenario in zip(study.runs, scenarios.values(), strict=True):
        result = simulate(scenario)
        assert run.figures.rms_error_kw == result.summary()["rms_error_kw"]
        assert len(run.load_kw) < len(result.load_kw) / 10
        drawn = max(run.load_kw), min(run.soc), max(run.soc)
        assert drawn == pytest.approx((result.load_kw.max(), result.soc.min(), result.soc.max()), abs=1e-3)
    with pytest.raises(ValueError, match="frozen"):
        study.runs[0].name = "Other"


@pytest.mark.parametrize("count", [1, 5])
def test_two_to_four_runs(count):
    with pytest.raises(InputError, match="2 to 4 runs"):
        compare({str(number): SMALL for number in range(count)})


def test_the_rule_is_tuned_as_well_as_by_a_fine_search():
    given = {"battery.model": "ideal", "controller.kind": "rule", "controller.ignore_transients": True}
    shares = []
    rule, mpc, blind = compare_controllers(SMALL.with_changes(given), progress=shares.append).runs
    by_margin = [
        unmatched_kwh(SMALL.with_changes({"controller.kind": "rule", "controller.margin_kw": margin_kw}))
        for margin_kw in np.linspace(0, 1.2, 61)
    ]
    assert rule.figures.mismatch_kwh == pytest.approx(unmatched_kwh(rule.scenario))
    assert rule.figures.mismatch_kwh <= 1.05 * min(by_margin) < by_margin[0]
    assert mpc.figures.mismatch_kwh == pytest.approx(unmatched_kwh(SMALL))
    assert blind.figures.mismatch_kwh == pytest.approx(
        unmatched_kwh(SMALL.with_changes({"controller.ignore_transients": True}))
    )
    assert shares == sorted(shares) and shares[-1] == 1


def test_with_no_battery_the_rule_has_no_margin():
    study = compare_controllers(SMALL.with_changes({"battery.capacity_kwh": 0}))
    assert study.runs[0].scenario.controller.margin_kw == 0


def test_the_spread_is_that_of_the_seeds_run_one_by_one():
    study = forecast_spread(SMALL, error=0.6, seeds=5)
    noisy = SMALL.with_changes({"forecast.kind": "noisy", "forecast.error": 0.6})
    results = [simulate(noisy.with_changes({"forecast.seed": seed})) for seed in range(1, 6)]
    expected = [result.summary()["shortfall_kwh"] for result in (simulate(SMALL), *results)]
    assert study.to_frame().shortfall_kwh.tolist() == expected and len(set(expected)) > 2
    assert [simulate(study.scenario_at(row)).summary()["shortfall_kwh"] for row in range(6)] == expected
    socs = np.sort([result.soc for result in results], axis=0)
    np.testing.assert_allclose([study.soc.lowest, study.soc.median, study.soc.highest], socs[::2], atol=1e-6)
    assert study.shortfall_kwh.highest[-1] == pytest.approx(max(expected[1:]), abs=1e-6)


def test_no_error_gives_no_spread():
    study = forecast_spread(SMALL, error=0, seeds=2)
    assert study.noisy == (study.perfect, study.perfect)


@pytest.mark.parametrize("arguments", [{"seeds": 1}, {"seeds": 501}, {"seeds": 2.5}, {"error": 20}])
def test_spread_refusals(arguments):
    with pytest.raises(InputError, match=r"Use .*to"):
        forecast_spread(SMALL, **arguments)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"name": "Other"}, {}),
        ({"battery.soc_start": 0.8}, {"Starting charge": ["50 %", "80 %"]}),
        ({"loads[0].min_on_s": 0}, {"Pump: minimum on time": ["3 min", "–"]}),
        ({"loads": SMALL.loads[1:]}, {"Pump: power": ["2\u00a0kW", "–"]}),
        ({"loads": SMALL.loads[::-1]}, {"Order of the loads": ["Pump, Fan", "Fan, Pump"]}),
    ],
)
def test_just_the_inputs_that_differ_are_listed(changes, expected):
    assert differing_inputs([SMALL, SMALL.with_changes(changes)]) == expected


def test_series_of_the_same_length_and_peak_still_differ():
    other = SMALL.with_changes({"generation.kw": SMALL.generation.kw[::-1]})
    ((first, second),) = differing_inputs([SMALL, other]).values()
    assert second == f"{first} (other values)"
