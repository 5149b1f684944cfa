"""Each lesson's answer, and every claim in its words, against the solver."""

from functools import cache

import numpy as np
import pytest

from loadsched_core import simulate
from loadsched_core.lessons import LESSONS
from loadsched_core.presets import preset


@cache
def results_of(slug):
    return [simulate(case.scenario()) for case in LESSONS[slug].cases]


def figure(slug, key):
    return [result.summary()[key] for result in results_of(slug)]


def first_start(result, load):
    return int(result.on[:, load].argmax())


def passed_limits(result):
    return {violation.kind for violation in result.violations}


def gaps_kw(slug):
    return [np.abs(each.generation_kw - each.load_kw).mean() for each in results_of(slug)]


def outcome(slug):
    return " ".join(LESSONS[slug].outcome_of(results_of(slug)).split())


def answer(slug):
    return LESSONS[slug].choices[LESSONS[slug].answer]


@pytest.mark.parametrize("slug", LESSONS)
def test_the_outcome_can_be_told_and_the_claims_are_tested(slug):
    lesson, results = LESSONS[slug], results_of(slug)
    settings = lesson.settings_of(results)
    assert "{" not in "".join([lesson.outcome_of(results), *settings])
    assert all(settings) and len(set(settings)) == len(lesson.cases), "each case needs words of its own"
    assert f"test_{slug.replace('-', '_')}" in globals()


def test_tracking():
    one, three = results_of("tracking")
    largest, middle, smallest = three.starts
    assert 1 == largest < middle < smallest and "12 kW" in answer("tracking")
    assert not three.violations and not three.failed_starts
    assert len(np.unique(three.on, axis=0)) == 8
    alone, shared = gaps_kw("tracking")
    assert shared < alone / 4 and f"from {alone:.2g} kW to {shared:.2g} kW" in outcome("tracking")
    assert three.summary()["solar_used_share"] > one.summary()["solar_used_share"]


def test_energy_limits():
    kept, free = results_of("energy-limits")
    assert (kept.on != free.on).mean() < 0.02 and "barely changes" in answer("energy-limits")
    assert first_start(kept, 0) != first_start(free, 0)
    assert kept.soc.max() <= 0.9 and free.soc.max() > 1


def test_starting_full():
    half, full = results_of("starting-full")
    start = first_start(full, 2)
    assert start < first_start(half, 2) and answer("starting-full") == "Earlier"
    assert not full.on[:start].any() and not half.on[: first_start(half, 2)].any()
    assert full.generation_kw[start * 60] < full.scenario.loads[2].power_kw / 2
    assert LESSONS["starting-full"].moment.decision == start - 1
    assert full.soc.max() > 1 and full.soc[(start + 6) * 60] < 1


def test_starting_empty():
    free, kept, from_dawn_kept = results_of("starting-empty")
    assert (
        first_start(free, 1) == 0
        and 2 <= first_start(kept, 1) <= 10
        and "holds a load back" in answer("starting-empty")
    )
    assert free.soc.min() < 0 and kept.soc.min() >= 0.1
    loose, strict, _ = gaps_kw("starting-empty")
    assert loose < strict < 1.1 * loose
    from_dawn = simulate(preset("paper_no_energy_limits").with_changes({"battery.soc_start": 0.1}))
    for run in (from_dawn, from_dawn_kept):
        assert 0.1 <= run.soc.min() <= run.soc.max() <= 0.9


def test_penalties():
    none, power, empty, high, low, together = results = results_of("penalties")
    assert [passed_limits(each) for each in (none, power, empty)] == [
        {"power", "soc_empty", "soc_high", "soc_low"},
        {"soc_empty", "soc_high", "soc_low"},
        {"power", "soc_high", "soc_low"},
    ]
    assert "battery power only" in answer("penalties") and first_start(power, 1) > first_start(none, 1)
    assert none.soc.max() > 1.1 and high.soc.max() < 0.905 and high.soc.min() < none.soc.min()
    assert empty.soc.min() < 0.03 and 0.08 < low.soc.min() < 0.1
    assert 0.08 < together.soc.min() < together.soc.max() < 0.92 and "power" not in passed_limits(together)
    without_c2 = simulate(together.scenario.with_changes({"controller.weights.empty": 0}))
    assert (without_c2.on == together.on).all()
    weights = [list(each.scenario.controller.weights.model_dump().values()) for each in results]
    np.testing.assert_array_equal(np.sign(weights), [np.zeros(4), *np.eye(4), np.ones(4)])
    battery = none.scenario.battery
    assert (battery.power_kw, battery.soc_min, battery.soc_max) == (12, 0.1, 0.9)


def test_transients():
    knowing, ignoring = results_of("transients")
    assert np.abs(ignoring.battery_kw).max() > 1.3 * np.abs(knowing.battery_kw).max()
    assert ignoring.starts.sum() < 2 * knowing.starts.sum() and "peak power" in answer("transients")
    swap = first_start(ignoring, 0)
    assert ignoring.on[swap - 1 : swap + 1].tolist() == [[False, True, True], [True, False, False]]
    assert LESSONS["transients"].moment.decision == swap
    assert swap <= np.abs(ignoring.battery_kw).argmax() / 60 <= swap + 2
    assert ignoring.battery_kw.max() == np.abs(ignoring.battery_kw).max()


def test_minimum_times():
    free, held = results_of("minimum-times")
    assert held.starts.sum() < free.starts.sum() and "larger" in answer("minimum-times")
    assert np.abs(held.battery_kw).max() > 1.5 * np.abs(free.battery_kw).max()
    assert held.soc.max() > free.soc.max() and np.ptp(held.soc) > np.ptp(free.soc)


def test_receding_horizon():
    perfect, blind = results_of("receding-horizon")
    first, under_cloud = (case.opens_at for case in LESSONS["receding-horizon"].cases)
    assert perfect.switch_at[first].tolist() == [-1, 2, 2]
    assert perfect.on[first : first + 5, 1:].tolist() == [[False, True]] * 4 + [[True, False]]
    switched = np.diff(perfect.on, axis=0, prepend=False)
    kept = [
        switched[now + ahead, load]
        for (now, load), ahead in np.ndenumerate(perfect.switch_at)
        if 0 < ahead < len(switched) - now
    ]
    assert 0.4 < np.mean(kept) < 0.6 and answer("receding-horizon") == "About half"
    assert f"Only {np.mean(kept) * 100:.0f}" in LESSONS["receding-horizon"].outcome_of([perfect, blind])
    sun_kw = blind.generation_kw[:: blind.scenario.steps.samples_per_interval]
    assert sun_kw[under_cloud + 5] < sun_kw[under_cloud] / 2


def test_horizon():
    short, long = results_of("horizon")
    for near, far in (gaps_kw("horizon"), figure("horizon", "peak_battery_kw")):
        assert far > 1.1 * near
    assert long.proven.all() and answer("horizon") == "No, worse"
    switches = np.diff(short.on[:, 2].astype(int)) != 0
    assert np.convolve(switches, np.ones(30)).max() >= 3


def test_forecast_error():
    none, perfect, noisy = figure("forecast-error", "shortfall_kwh")
    assert 2 * perfect < none and perfect < noisy < none and "shortfall" in answer("forecast-error")
    used_none, used_perfect, _ = figure("forecast-error", "solar_used_share")
    assert used_perfect - 0.03 < used_none < used_perfect
    scenario = results_of("forecast-error")[2].scenario
    assert (scenario.horizon, scenario.steps.interval_s, scenario.forecast.error) == (6, 60, 0.2)


def test_the_forecast_lesson_opens_where_a_cloud_changes_the_plan():
    blind, seeing, _ = results_of("forecast-error")
    (now,) = {case.opens_at for case in LESSONS["forecast-error"].cases}
    sun_kw = blind.generation_kw[:: blind.scenario.steps.samples_per_interval]
    assert sun_kw[now + 4] < sun_kw[now] / 2
    assert blind.on[now : now + 4].all() and (blind.switch_at[now : now + 4] == -1).all()
    assert not blind.on[now + 4, 0]
    assert seeing.on[now].all() and (seeing.switch_at[now] > 0).any()


def test_battery_size():
    small, large, none = (result.summary() for result in results_of("battery-size"))
    assert large["load_kwh"] < small["load_kwh"] and "even less" in answer("battery-size")
    assert f"{large['load_kwh']:.1f} kWh instead of {small['load_kwh']:.1f} kWh" in outcome("battery-size")
    assert large["spilled_kwh"] == 0 and large["soc_max"] < small["soc_max"]
    assert small["shortfall_kwh"] < none["shortfall_kwh"] / 20
    battery = results_of("battery-size")[0].scenario.battery
    assert small["soc_max"] == pytest.approx(battery.soc_max)
    without_target = results_of("battery-size")[1].scenario.with_changes({"battery.soc_target": None})
    assert simulate(without_target).summary()["load_kwh"] > large["load_kwh"] + 1
    saved_kwh = small["spilled_kwh"] - large["spilled_kwh"]
    assert (large["soc_end"] - battery.soc_start) * 20 > 0.8 * saved_kwh
    assert large["solar_used_share"] > small["solar_used_share"] + 0.05


def test_prices():
    flat, by_time, _ = results_of("prices")
    one_price, time_of_use, on_timers = figure("prices", "bill")
    assert time_of_use < 0.6 * one_price and time_of_use < on_timers and "no less" in answer("prices")
    assert by_time.import_kw.sum() >= flat.import_kw.sum()
    width = by_time.scenario.steps.samples_per_interval
    assert (by_time.import_price[::width][by_time.on[:, 0]] == 0.12).all()
    assert by_time.battery_kw[by_time.import_price == 0.12].max() > 0
    assert by_time.kwh(by_time.import_kw[by_time.import_price == 0.42]) < 1e-6
