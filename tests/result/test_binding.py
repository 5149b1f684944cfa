import pytest

from loadsched_core import simulate
from loadsched_core.result.explanation.decision import decision_at
from tests.sites import HOUR, one_load

SUN, DARK = [5] * 25, [0] * 25
NOON_SUN = [0] * 11 + [3] * 4 + [0] * 10
LUNCH = [["12:00", "13:00"]]
BATTERY = {"capacity_kwh": 20, "power_kw": 5, "soc_start": 0.1}
NIGHT_DEMAND = {"kw": [0] * 18 + [2] * 7, "step_s": HOUR}


@pytest.mark.parametrize(
    ("kw", "rules", "hour", "kind", "switches", "numbers"),
    [
        (SUN, {"min_on_s": HOUR}, 0.5, "minimum_time", False, {"until_s": HOUR}),
        (SUN, {"hours": LUNCH}, 9, "hours", False, {"until_s": 12 * HOUR}),
        (SUN, {"hours": LUNCH}, 13, "hours", True, {"until_s": None, "run_today_s": HOUR}),
        (DARK, {"hours": LUNCH, "min_on_s": HOUR}, 12.5, "would_not_finish", False, {"until_s": 13 * HOUR}),
        (SUN, {"daily_max_s": HOUR}, 1, "daily_max", True, {"run_today_s": HOUR}),
        (SUN, {"daily_max_s": HOUR}, 2, "daily_max", False, {"until_s": 24 * HOUR}),
        (NOON_SUN, {"max_starts_per_day": 1}, 20, "starts_used", False, {"starts_today": 1}),
        (DARK, {"hours": LUNCH, "daily_min_s": HOUR}, 12, "need", True, {"need_left_s": HOUR}),
        (DARK, {"daily_min_s": HOUR, "deadline": "01:00"}, 0.5, "need", False, {"until_s": HOUR}),
        (NOON_SUN, {"daily_min_s": HOUR}, 5, "day_plan", False, {"until_s": 10 * HOUR + 2400 - 600}),
        ([3, 3, 0, 0, *SUN[4:]], {"max_starts_per_day": 2}, 5, "starts_rationed", False, {"starts_kept": 1}),
        ([1.5] * 25, {"daily_min_s": 600, "deadline": "01:00"}, 5, "shortfall", False, {"available_kw": 1.5}),
        (
            NOON_SUN,
            {"changes": {"battery": BATTERY | {"soc_target": 0.9}}},
            12,
            "soc_target",
            False,
            {"available_kw": 3},
        ),
        (
            NOON_SUN,
            {"changes": {"battery": BATTERY | {"soc_target": 0.1}, "base_demand_kw": NIGHT_DEMAND}},
            12,
            "later_demand",
            False,
            {"available_kw": 3},
        ),
        ([1.5] * 25, {"changes": {"controller.kind": "rule"}}, 5, "surplus", False, {"available_kw": 1.5}),
        (SUN, {"changes": {"controller.kind": "rule"}}, 0, "surplus", True, {"available_kw": 5}),
    ],
)
def test_a_hold_names_the_rule_and_its_numbers(kw, rules, hour, kind, switches, numbers):
    (binding,) = decision_at(simulate(one_load(kw, **rules)), round(hour * 6)).bindings
    assert (binding.kind, binding.switches) == (kind, switches)
    assert {name: getattr(binding, name) for name in numbers} == pytest.approx(numbers)


def test_a_run_that_would_not_finish_counts_on_the_new_days_maximum():
    rules = {"hours": [["10:00", "11:00"], ["23:50", "00:30"]], "min_on_s": HOUR, "daily_max_s": 4800}
    (binding,) = decision_at(
        simulate(one_load(SUN * 2, **rules)), 143
    ).bindings  # 23:50, with 20 minutes left
    assert (binding.kind, binding.until_s) == ("would_not_finish", 24.5 * HOUR)


def test_a_free_load_has_no_hold():
    assert decision_at(simulate(one_load(SUN)), 3).bindings == (None,)
