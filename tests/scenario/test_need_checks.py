"""A need is refused if its load's other rules leave no room for it, and never otherwise."""

from collections import Counter

import pytest

from loadsched_core import InputError, simulate
from loadsched_core.scenario import Load
from tests.rule_book import RuleBook
from tests.sites import HOUR, one_load, tight_load

TWO_WINDOWS = {"hours": [["08:00", "09:00"], ["09:30", "11:00"]], "daily_min_s": 2.5 * HOUR}
NIGHT = {"hours": [["22:00", "06:00"]], "daily_min_s": 7 * HOUR, "max_starts_per_day": 1}


@pytest.mark.parametrize(
    ("rules", "most", "cause", "remedy"),
    [
        ({"max_starts_per_day": 1}, "1 h 30 min", "it may make only 1 start a day", "allow more starts"),
        ({"min_on_s": 4000}, "1 h 30 min", "a run takes at least 1 h 10 min", "shorten the minimum on time"),
        ({"min_off_s": 3000}, "2 h 10 min", "a rest takes at least 50 min", "shorten the minimum off time"),
        (
            {"daily_min_s": 6000, "daily_max_s": 6000, "min_on_s": HOUR},
            "1 h 30 min",
            "its daily maximum has room for only 1 run of 1 h",
            "allow more run time a day",
        ),
        (
            {"min_off_s": 3000, "max_starts_per_day": 1},
            "1 h 30 min",
            "a rest takes at least 50 min and it may make only 1 start a day",
            "shorten the minimum off time and allow more starts",
        ),
        (
            {"hours": [["08:00", "10:20"], ["12:00", "12:05"], ["13:00", "13:05"]], "max_starts_per_day": 1},
            "2 h 20 min",
            "a run takes at least 10 min",
            "decide more often",
        ),
    ],
)
def test_a_refusal_names_what_is_possible_and_only_the_rules_that_cost_run_time(rules, most, cause, remedy):
    with pytest.raises(InputError) as error:
        one_load([0] * 25, **TWO_WINDOWS | rules)
    (problem,) = error.value.problems
    assert problem.path == ("loads", 0, "daily_min_s")
    assert problem.message.endswith(
        f"but can run at most {most} within its hours, as {cause}. "
        f"Lower the need, widen the hours, or {remedy}."
    )


def test_a_need_that_takes_a_running_load_is_refused_only_if_the_first_day_has_it():
    with pytest.raises(InputError, match="first day, when it is not already running, can run at most 6 h"):
        one_load([0] * 49, **NIGHT)
    for scenario in (
        one_load([0] * 49, starts_on=True, **NIGHT),
        one_load([0] * 37, "2026-06-01T12:00", **NIGHT),
    ):
        assert simulate(scenario).summary()["needs_met"]


def test_being_on_at_the_start_saves_a_start_on_the_first_day_alone():
    rules = TWO_WINDOWS | {"max_starts_per_day": 1, "starts_on": True}
    assert simulate(one_load([0] * 17, "2026-06-01T08:00", **rules)).summary()["needs_met"]
    with pytest.raises(InputError, match="only 1 start"):
        one_load([0] * 41, "2026-06-01T08:00", **rules)


@pytest.mark.slow
def test_a_need_that_any_schedule_meets_is_taken_and_met():
    outcomes = Counter()
    for seed in range(130):
        site, rules = tight_load(seed)
        load = Load(power_kw=2, **rules)
        book = RuleBook(site, load)
        try:
            scenario = site.with_changes({"loads": [load]})
        except InputError as error:
            if "can run at most" in str(error):
                assert not book.feasible(), seed
                outcomes["refused"] += 1
            continue
        on = simulate(scenario).on[:, 0].tolist()
        assert book.broken(on) == []
        assert not any(book.missed(on)) or not book.feasible(), seed
        outcomes["missed" if any(book.missed(on)) else "met"] += 1
    assert min(outcomes["refused"], outcomes["met"]) > 15
