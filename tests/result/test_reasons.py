"""Reasons as data: worked cases, and the audit of every decision of the presets and of random sites."""

import re

import pytest

from loadsched_core import InputError, simulate
from loadsched_core.presets import PRESETS, YEAR, preset
from loadsched_core.reporting.words import reasons
from loadsched_core.result.explanation.causes import Cause
from loadsched_core.result.explanation.choices import choices_of
from loadsched_core.result.explanation.options import weigh
from tests.random_scenarios import random_scenario
from tests.result.audit import CHECKS, audit, audited, books_of
from tests.sites import HOUR, one_load, random_connected_site, random_motor_site, random_site, tight_load

SUN, DARK = [5] * 25, [0] * 25
NOON_SUN = [0] * 11 + [3] * 4 + [0] * 10
LUNCH = [["12:00", "13:00"]]
BATTERY = {"capacity_kwh": 20, "power_kw": 5, "soc_start": 0.1}
NIGHT_DEMAND = {"kw": [0] * 18 + [2] * 7, "step_s": HOUR}
RULE = {"changes": {"controller.kind": "rule"}}
TARGET = {"changes": {"battery": BATTERY | {"soc_target": 0.9}}}
NIGHT = {"changes": {"battery": BATTERY | {"soc_target": 0.1}, "base_demand_kw": NIGHT_DEMAND}}
ONE_HOUR = {"daily_min_s": HOUR}


@pytest.mark.parametrize(
    ("kw", "rules", "hour", "action", "cause", "figures"),
    [
        (SUN, {"min_on_s": HOUR}, 0.5, "on", "MINIMUM_TIME", {"time_s": HOUR}),
        (SUN, {"hours": LUNCH}, 9, "off", "HOURS_CLOSED", {"time_s": 12 * HOUR}),
        (SUN, {"hours": LUNCH}, 13, "stops", "HOURS_CLOSED", {"time_s": None}),
        (DARK, {"hours": LUNCH, "min_on_s": HOUR}, 12.5, "off", "HOURS_TOO_SHORT", {"time_s": 13 * HOUR}),
        (SUN, {"daily_max_s": HOUR}, 1, "stops", "DAILY_MAX", {"amount": HOUR}),
        (SUN, {"daily_max_s": HOUR, "min_off_s": 1800}, 1.2, "off", "DAILY_MAX", {"amount": HOUR}),
        (NOON_SUN, {"max_starts_per_day": 1}, 20, "off", "STARTS_USED", {"amount": 1}),
        (DARK, ONE_HOUR | {"hours": LUNCH}, 12, "starts", "NEED_LOST", {"amount": 600, "rules": ()}),
        (DARK, ONE_HOUR | {"deadline": "01:00"}, 0.5, "on", "NEED_LOST", {"time_s": HOUR, "amount": 600}),
        (SUN, ONE_HOUR | {"max_starts_per_day": 1}, 0.5, "on", "NEED_LOST", {"rules": ("max_starts",)}),
        (NOON_SUN, ONE_HOUR, 5, "off", "MORE_SUN_LATER", {"time_s": 10.5 * HOUR, "against": 0}),
        ([3, 3, 0, 0, *SUN[4:]], {"max_starts_per_day": 2}, 5, "off", "STARTS_RATIONED", {"amount": 1}),
        ([1.5] * 25, {"daily_min_s": 600, "deadline": "01:00"}, 5, "off", "SHORTFALL_AHEAD", {"amount": 1.5}),
        (NOON_SUN, TARGET, 12, "off", "CHARGE_TARGET", {"amount": 0.9}),
        (NOON_SUN, NIGHT, 12, "off", "CHARGE_KEPT", {}),
        ([1.5] * 25, RULE, 5, "off", "SURPLUS", {"amount": 1.5}),
        (SUN, RULE, 0, "starts", "SURPLUS", {"amount": 5}),
        (SUN, {}, 0.5, "on", "TRACKING", {"amount": 5, "against": 3}),
    ],
)
def test_a_reason_has_its_cause_and_its_figures(kw, rules, hour, action, cause, figures):
    (choice,) = choices_of(weigh(simulate(one_load(kw, **rules)), round(hour * 6)))
    assert (choice.action, choice.reason.cause.name) == (action, cause)
    for name, figure in figures.items():
        assert getattr(choice.reason, name) == pytest.approx(figure)


def test_a_run_that_would_not_finish_counts_on_the_new_days_maximum():
    rules = {"hours": [["10:00", "11:00"], ["23:50", "00:30"]], "min_on_s": HOUR, "daily_max_s": 4800}
    (choice,) = choices_of(weigh(simulate(one_load(SUN * 2, **rules)), 143))  # 23:50, with 20 minutes left
    assert (choice.reason.cause, choice.reason.time_s) == (Cause.HOURS_TOO_SHORT, 24.5 * HOUR)


def test_every_cause_has_words_and_a_check():
    assert {*reasons._WORDINGS, *reasons._HARMS} == set(Cause) == {*CHECKS, Cause.NOT_REBUILT}


def causes_in(scenario, indices=None):
    """Every reason must pass the audit, and have words."""
    causes = set()
    for weighing, choices in audited(simulate(scenario), indices):
        causes |= {choice.reason.cause for choice in choices}
        for row in reasons.told(choices, scenario, weighing.time_s):
            assert not re.search(r"None|nan|inf|  |(in|waiting|within) (0.s|−)", row.because), row
    return causes


@pytest.mark.parametrize("name", [name for name in PRESETS if name != YEAR])
def test_every_reason_of_a_preset_is_true(name):
    assert not causes_in(preset(name)) & {Cause.NOT_REACHED, Cause.NOT_REBUILT}


def test_every_reason_of_a_long_runs_weekend_is_true():
    days = preset(YEAR).with_changes({"period": {"days": 16}})
    a_day = days.decisions // 16
    saturday = a_day * ((5 - days.timeframe.start.weekday()) % 7 or 7)
    assert Cause.HOURS_CLOSED in causes_in(days, range(saturday - a_day // 2, saturday + a_day))


def tight_site(seed):
    site, rules = tight_load(seed)
    try:
        return site.with_changes({"loads": [{"power_kw": 2, **rules}]})
    except InputError:
        return site


@pytest.mark.slow
def test_every_reason_of_random_sites_is_true():
    """The later seeds bring the rare causes."""
    seeds = {
        random_scenario: range(20),
        random_site: [0, 1, 2, 3, 11, 17, 28],
        random_connected_site: [*range(8), 13, 145, 146, 151],
        random_motor_site: [10, 11, 114, 151, 303, 305],
        tight_site: [*range(10), 84],
    }
    causes = set().union(*(causes_in(site(seed)) for site in seeds for seed in seeds[site]))
    assert len(causes) > 0.9 * len(Cause), set(Cause) - causes


@pytest.mark.parametrize(
    ("name", "index", "row", "falsify"),
    [
        ("paper_soc50", 18, 2, lambda reason: {"load": 2}),
        ("paper_soc50", 18, 2, lambda reason: {"changes": reason.changes[1:]}),
        ("paper_soc50", 18, 2, lambda reason: {"amount": reason.amount + 0.1}),
        ("home_tariff", 25, 0, lambda reason: {"rules": ()}),
        ("home_tariff", 25, 0, lambda reason: {"rules": ("min_off",)}),
        ("home_tariff", 0, 0, lambda reason: {"time_s": reason.time_s + 300}),
        (
            "home_tariff",
            110,
            3,
            lambda reason: {"purpose": reason.purpose._replace(from_s=13 * HOUR, to_s=13 * HOUR + 300)},
        ),
        ("pumping_off_grid", 556, 1, lambda reason: {"cause": Cause.HOURS_TOO_SHORT, "time_s": 561 * 120}),
    ],
)
def test_the_audit_catches_a_false_reason(name, index, row, falsify):
    weighing, books = weigh(simulate(preset(name)), index), books_of(preset(name))
    choice = choices_of(weighing)[row]
    audit(weighing, choice, books)
    with pytest.raises(AssertionError):
        audit(weighing, choice._replace(reason=choice.reason._replace(**falsify(choice.reason))), books)
