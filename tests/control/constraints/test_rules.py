"""Random sites with every rule at once, checked against the rule book and against enumeration."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadsched_core import Result, simulate
from loadsched_core.result.explanation.decision import decision_at
from loadsched_core.scenario import Load
from tests.control.solver.enumeration import cheapest
from tests.random_scenarios import scenarios
from tests.rule_book import RuleBook
from tests.sites import one_load, runs_h, sites


@pytest.mark.slow
@settings(max_examples=100)
@given(sites())
def test_rules_are_never_broken_and_feasible_needs_are_met(scenario):
    result = simulate(scenario)
    for index, load in enumerate(scenario.loads):
        book, on = RuleBook(scenario, load), result.on[:, index].tolist()
        days = [day for day in result.days if day.load == index]
        assert book.broken(on) == []
        assert not any(book.missed(on)) or not book.feasible()
        assert [day.missed_s / 1800 for day in days] == book.missed(on)
        assert [day.run_s / 1800 for day in days] == list(book.per_day(on).values())
    summary = result.summary()
    assert summary["needs_met"] == all(miss["kind"] != "need" for miss in summary["missed"])
    assert sum(day.starts for day in result.days) == sum(summary["starts"])
    energy_kwh = sum(day.energy_kwh for day in result.days) + summary["base_demand_kwh"]
    assert energy_kwh == pytest.approx(summary["load_kwh"])


@pytest.mark.parametrize("kind", ["mpc", "rule"])
def test_a_need_that_takes_a_run_across_midnight_is_met_within_the_maximum(kind):
    hours, times = [["13:00", "17:00"], ["22:00", "01:00"]], {"daily_min_s": 18_000, "daily_max_s": 18_000}
    scenario = one_load([5] * 49, changes={"controller.kind": kind}, hours=hours, min_on_s=10_800, **times)
    assert [day.run_s for day in simulate(scenario).days] == [18_000, 18_000]


def test_a_load_stays_on_over_midnight_if_it_could_not_start_again():
    rules = {"hours": [["22:00", "06:00"]], "daily_min_s": 7 * 3600, "max_starts_per_day": 1}
    assert simulate(one_load([0] * 85, "2026-06-01T12:00", **rules)).summary()["needs_met"]


@pytest.mark.parametrize("kind", ["mpc", "rule"])
@pytest.mark.parametrize(
    ("start", "length_h", "times_h", "rules"),
    [  # times: minimum on and off, need, maximum
        (
            "09:00",
            48,
            (0, 2, 4, 5),
            {"hours": [["22:00", "02:00"], ["05:00", "08:00"]], "max_starts_per_day": 1},
        ),
        (
            "03:00",
            48,
            (4, 2, 9, 9),
            {"hours": [["13:00", "19:00"], ["20:00", "08:00"]], "max_starts_per_day": 1, "starts_on": True},
        ),
        ("19:00", 72, (4, 5, 19, 22), {"deadline": "20:00", "starts_on": True}),
    ],
)
def test_a_day_ends_as_the_needs_of_later_days_require(kind, start, length_h, times_h, rules):
    keys = "min_on_s", "min_off_s", "daily_min_s", "daily_max_s"
    times = {key: 3600 * time_h for key, time_h in zip(keys, times_h, strict=True)}
    changes = {"controller.kind": kind, "controller.interval_s": 3600}
    scenario = one_load([0] * (length_h + 1), f"2026-06-01T{start}", changes=changes, **times, **rules)
    book, on = RuleBook(scenario, scenario.loads[0]), simulate(scenario).on[:, 0].tolist()
    assert book.broken(on) == []
    assert not any(book.missed(on))


@pytest.mark.parametrize("kind", ["mpc", "rule"])
def test_a_run_is_started_in_the_interval_that_a_deadline_cuts_if_the_next_day_needs_it(kind):
    # The day from 06:30 has one start, for the night. Its morning can only come from a start at 06:00,
    # for which the day before must leave its own night's power unused.
    rules = {"hours": [["06:00", "09:00"], ["23:00", "01:00"]], "deadline": "06:30", "max_starts_per_day": 1}
    changes = {"controller.kind": kind, "controller.interval_s": 3600}
    scenario = one_load([5] * 33, "2026-06-01T22:00", changes=changes, daily_min_s=4 * 3600, **rules)
    assert runs_h(simulate(scenario)) == [[8, 11], [25, 27]]


def test_the_rule_book_tells_feasible_from_infeasible():
    hours = [["08:00", "09:00"], ["12:00", "13:00"]]
    for cap, feasible in ((1, False), (2, True)):
        book = RuleBook(
            one_load([0] * 25), Load(power_kw=2, hours=hours, daily_min_s=5400, max_starts_per_day=cap)
        )
        assert book.feasible() == feasible
    assert book.broken([True, False] * 72) == ["hours", "cap"]


@pytest.mark.slow
@settings(max_examples=60)
@given(sites(), st.integers(0, 1000))
def test_a_decision_is_rebuilt_exactly_and_is_the_cheapest_of_all(scenario, number):
    result = Result.from_bytes(simulate(scenario).to_bytes())
    switches = np.flatnonzero((result.switch_at == 0).any(axis=1))
    for index in {number % scenario.decisions, *switches[:2].tolist(), *switches[-1:].tolist()}:
        decision = decision_at(result, index)
        assert np.array_equal(decision.switch_at[decision.chosen], result.switch_at[index])
        assert sum(decision.cost_terms(decision.chosen)) == pytest.approx(result.cost[index], rel=1e-9)
        assert cheapest(decision.problem)[0] == pytest.approx(result.cost[index], rel=1e-9, abs=1e-12)
        assert sum(decision.plan_costs.values()) == pytest.approx(decision.problem.extra_cost)
        reference_kw = decision.problem.reference * scenario.per_unit_kw
        assert decision.forecast_kw - decision.base_demand_kw == pytest.approx(reference_kw)
        for load, switch_at in enumerate(result.switch_at[index]):
            acts = {decision.switch_at[plan] == 0 for plan in decision.plans_of(load)}
            assert acts == ({switch_at == 0} if decision.settled_by(load) else {False, True})


@settings(max_examples=20)
@given(scenarios())
def test_rules_that_cannot_bind_change_nothing(scenario):
    loose = {"hours": [["00:00", "24:00"]], "daily_max_s": 86_400, "priority": 3}
    ruled = scenario.with_changes({"loads": [load.model_dump() | loose for load in scenario.loads]})
    assert np.array_equal(simulate(ruled).cost, simulate(scenario).cost)


def test_a_start_plan_includes_the_stop_at_the_end_of_the_window():
    scenario = one_load([5] * 25, hours=[["12:00", "13:00"]], changes={"controller.horizon": 10})
    decision = decision_at(simulate(scenario), 70)  # 11:40
    plan = decision.chosen[0]
    assert (decision.switch_at[plan], decision.stop_at[plan]) == (2, 8)
    assert decision.problem.curves[plan].tolist() == [0, 0, 1, 1, 1, 1, 1, 1, 0, 0]


@pytest.mark.parametrize(
    ("start", "hours", "expected"),
    [
        ("2026-06-01T00:00", [["22:00", "02:00"]], [[0, 2], [22, 24]]),
        ("2026-06-01T20:00+09:00", [["22:00", "02:00"]], [[2, 6]]),
        ("2026-06-01T00:00", [["08:00", "10:00"], ["10:00", "11:00"], ["09:00", "09:30"]], [[8, 11]]),
        ("2026-06-01T00:05:30", [["08:00", "09:00"]], [[8, 8.833]]),  # whole intervals only
        (None, [["08:00", "09:00"]], [[8, 9]]),
    ],
)
def test_hours_are_on_the_clock_of_the_generation(start, hours, expected):
    assert runs_h(simulate(one_load([5] * 25, start, hours=hours))) == expected


def test_a_load_that_starts_on_is_settled_free_and_has_made_no_start():
    rules = {"starts_on": True, "on": {"time_constant_s": 3000}, "min_on_s": 3000}
    sunny, dark = (simulate(one_load([kw, kw], **rules)) for kw in (2, 0))
    assert sunny.load_kw.tolist() == [2] * 6
    assert sunny.summary()["starts"] == [0]
    assert not dark.on.any()
