import numpy as np
import pytest

from loadsched_core import simulate
from loadsched_core.result.explanation.choices import choices_of
from loadsched_core.result.explanation.decision import decision_at
from loadsched_core.result.explanation.options import weigh
from tests.sites import HOUR, home, one_load

NEEDS = {
    "heater": {"daily_min_s": 3 * HOUR, "deadline": "17:00", "max_starts_per_day": 3},
    "pool_pump": {"max_starts_per_day": 3},
    "battery__soc_target": 0.9,
    "base_demand_kw": 0.3,
    "controller__interval_s": 300,
    "generation__sky__days": 2,
}


def runs_that_part_at(hour, forecast, **site):
    """Two runs whose generation is the same up to and including the sample at `hour`."""
    scenario = home("broken_cloud", forecast=forecast, **site)
    kw = np.array(scenario.generation.kw)
    other_kw = np.where(np.arange(len(kw)) <= hour * 60, kw, kw / 5 + 0.1)
    return [simulate(scenario.with_changes({"generation": {"kw": each}})) for each in (kw, other_kw)]


@pytest.mark.parametrize("hour", [0, 7.25, 12, 24.5, 34])
@pytest.mark.parametrize("kind", ["persistence", "series"])
def test_no_decision_depends_on_later_generation(kind, hour):
    expected = {"kw": home(generation__sky__days=2).generation.kw}
    first, second = runs_that_part_at(hour, {"kind": kind, "series": expected}, **NEEDS)
    last = round(hour * 12)
    for name in ("on", "switch_at", "cost"):
        assert np.array_equal(getattr(first, name)[: last + 1], getattr(second, name)[: last + 1])
    assert choices_of(weigh(first, last)) == choices_of(weigh(second, last))
    assert not np.array_equal(first.cost, second.cost)


def test_that_check_catches_a_forecast_that_looks_ahead():
    first, second = runs_that_part_at(12, {"kind": "perfect"}, **NEEDS)
    assert not np.array_equal(first.cost[:145], second.cost[:145])


def test_the_controller_plans_on_the_series_and_lives_with_the_generation():
    forecast = {"kind": "series", "series": {"kw": [2, 2], "step_s": HOUR}}
    result = simulate(one_load([0.5, 0.5], changes={"forecast": forecast}))
    assert result.on.all()
    assert result.forecast_kw.tolist() == [2] * 6
    assert result.summary()["shortfall_kwh"] == pytest.approx(1.5)


def test_only_a_series_or_noise_has_a_curve_to_draw():
    for kind in ("perfect", "persistence"):
        assert simulate(one_load([1, 1], changes={"forecast.kind": kind})).forecast_kw is None


def test_a_noisy_forecast_repeats_with_its_seed_and_is_perfect_without_error():
    def cost(**forecast):
        return simulate(home("broken_cloud", forecast=forecast, controller__interval_s=300)).cost

    assert np.array_equal(cost(kind="noisy", seed=4), cost(kind="noisy", seed=4))
    assert not np.array_equal(cost(kind="noisy", seed=4), cost(kind="noisy", seed=5))
    assert np.array_equal(cost(kind="noisy", error=0), cost(kind="perfect"))


def test_a_noisy_error_has_the_stated_size_and_memory_and_grows_with_lead_time():
    changes = {"forecast": {"kind": "noisy", "error": 0.1, "correlation_s": 4800}, "controller.horizon": 24}
    result = simulate(one_load([1, 1], step_s=150 * 86_400, changes=changes))
    error = result.forecast_kw - 1
    assert (error.mean(), error.std()) == pytest.approx((0, 0.1), abs=0.008)
    assert np.corrcoef(error[:-8], error[8:])[0, 1] == pytest.approx(np.exp(-1), abs=0.05)
    shown = (decision_at(result, 100).forecast_kw - 1) / error[100:124]
    assert (np.diff(shown) > 0).all()
    assert shown[0] < 0.5 < 0.99 < shown[-1] < 1


def test_a_whole_day_error_scales_each_day_and_leaves_the_other_errors_alone():
    def forecast_kw(day_error):
        forecast = {"kind": "noisy", "error": 0.1, "day_error": day_error}
        return simulate(one_load([1, 1], step_s=200 * 86_400, changes={"forecast": forecast})).forecast_kw

    factors = (forecast_kw(0.25) / forecast_kw(0))[143:-1].reshape(-1, 144)
    assert np.ptp(factors, axis=1).max() < 1e-12
    assert (factors.mean(), factors.std()) == pytest.approx((1, 0.25), abs=0.04)
