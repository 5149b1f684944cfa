import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadsched_core import InputError, Result, Scenario, simulate
from loadsched_core.control.constraints import feasibility_tables
from loadsched_core.control.formulation import model_of
from tests.sites import HOUR, clock, random_site

AUTO = {"sample_s": "auto", "interval_s": "auto"}


def site(days, controller=AUTO, **load):
    generation = {"kw": [1] * (int(24 * days) + 1), "step_s": HOUR, "start": "2026-01-01"}
    return Scenario.from_dict(
        {"loads": [{"power_kw": 1, **load}], "controller": controller, "generation": generation}
    )


@pytest.mark.parametrize(
    ("days", "load", "steps"),
    [
        (1, {}, (60, 120)),
        (1, {"min_on_s": 2 * HOUR}, (60, 300)),
        (1, {"min_on_s": 6 * HOUR}, (60, 900)),
        (1, {"hours": [["08:05", "09:00"]]}, (60, 60)),
        (1, {"on": {"time_constant_s": 20}}, (15, 120)),
        (365, {"on": {"time_constant_s": 20}}, (900, 900)),
        (365, {"daily_min_s": 1200, "daily_max_s": 1200}, (600, 600)),
        (365, {"hours": [["08:07", "18:00"]], "daily_min_s": HOUR}, (900, 900)),
    ],
)
def test_auto_steps_suit_the_duration_the_times_and_the_transients(days, load, steps):
    assert site(days, **load).steps == steps


def test_steps_that_are_left_out_stay_unless_they_would_be_refused():
    assert site(1, {}).steps == (1, 60)
    assert site(365, {}).steps == site(365).steps
    assert site(1, {}, min_on_s=6 * HOUR).controller.interval_s == "auto"
    assert site(1, {}).with_changes(
        {"controller.fewer_starts": 0.5, "generation.step_s": 365 * HOUR}
    ).steps == (900, 900)
    assert site(365, {"interval_s": 1800}).steps == (900, 1800)
    with pytest.raises(InputError, match="Use auto steps"):
        site(365, {"sample_s": 1, "interval_s": 60})


def test_the_result_says_what_was_chosen_and_a_stored_run_keeps_it(monkeypatch):
    result = simulate(site(1))
    assert "a decision every 2 min, and a sample every 1 min" in result.notes[0]
    monkeypatch.setattr("loadsched_core.scenario.steps.USUAL_INTERVALS_S", {np.inf: 300})
    assert site(1).steps.interval_s == 300
    assert Result.from_bytes(result.to_bytes()).to_frame().equals(result.to_frame())


@settings(max_examples=40)
@given(st.integers(0, 2**32))
def test_auto_steps_meet_any_need_in_whole_minutes_that_fits_its_window(seed):
    rng = np.random.default_rng(seed)
    grain = rng.choice([1, 5, 15, 30])
    opens, (min_on, need, window) = (
        grain * rng.integers(600 // grain),
        grain * np.sort(rng.integers(1, 280 // grain, 3)),
    )
    times = {
        "min_on_s": 60 * min_on,
        "daily_min_s": 60 * need,
        "daily_max_s": 60 * rng.choice([need, window]),
    }
    scenario = site(rng.choice([1, 16]), hours=[[clock(opens), clock(opens + window)]], **times)
    assert simulate(scenario.with_changes({"controller.kind": "timer"})).missed == ()


@pytest.mark.parametrize("seed", range(12))
def test_days_of_a_kind_share_their_tables_without_changing_them(seed, monkeypatch):
    longer = {
        "generation.kw": [1] * 200,
        "base_demand_kw": 0,
        "forecast": {},
        "loads[0].days": ["mon", "tue", "sat"],
    }
    scenario = random_site(seed).with_changes(longer)
    shared = model_of(scenario).policy.feasibility
    monkeypatch.setattr(feasibility_tables, "_kind_of", lambda rules, feasibility, day: day.number)
    for one, other in zip(shared, model_of(scenario).policy.feasibility, strict=True):
        np.testing.assert_array_equal(one, other)
