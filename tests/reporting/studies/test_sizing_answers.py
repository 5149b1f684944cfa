"""What a sizing says of each goal: one short sentence, no share of nothing, and figures that work."""

import re

import pytest

from loadsched_core.reporting.studies.view import account_of
from loadsched_core.studies import size_battery
from tests.reporting.weak_sites import weak_site
from tests.reporting.words.test_verdict import assert_one_short_sentence
from tests.studies.sites import PUMPS, base_demand_only, house, plain
from tests.studies.test_buying import priced, said


def random_sizing(seed):
    site = weak_site(seed).with_changes({"generation.sky.days": 1, "controller.interval_s": 1800})
    return size_battery(site, [22.5, 120], [12.25])


def test_on_random_sites_each_goal_has_one_short_sentence_and_a_short_list():
    goals = set()
    for study in map(random_sizing, range(9)):
        account = account_of(study)
        assert_one_short_sentence(account.verdict)
        assert len(account.grounds) <= 5
        goals.add(study.goal.kind)
    assert goals == {"smallest", "value", "self-sufficiency"}


def test_blackouts_that_the_goal_allows_lead():
    site = house([0] * 9 + [9] * 5 + [0] * 10, "none")  # 19 kWh a night, of 24 a day
    study = size_battery(site, [16, 30], [9], max_shortfall_share=0.2)
    assert said(study).startswith("With 12.5 % of demand lost to blackouts, 16 kWh and 9 kW")


def test_a_start_that_would_fail_leads():
    study = size_battery(PUMPS.with_changes({"grid": None}), [5, 10], [1, 2])
    assert said(study).startswith("Without a grid 1 start would fail")
    night = PUMPS.with_changes({"grid": None, "base_demand_kw": 0.5})
    verdict = account_of(size_battery(night, [22.5, 120], [12.25, 13])).verdict
    assert "would fail" in verdict and "22.5" in verdict
    assert_one_short_sentence(verdict)


@pytest.mark.parametrize("per_kwh", [1000, 1234, 1500, 1777, 2000])
def test_a_battery_pays_at_the_cost_and_at_the_prices_that_are_named(per_kwh):
    site = priced(per_kwh)
    named = re.search(r"would pay at €(\S+) or less, .* were (\d+) %", said(size_battery(site, [6], [2])))
    quote = {"battery_fixed": float(named[1].replace(",", "")), "battery_per_kwh": 0, "battery_per_kw": 0}
    prices = {"import_price": site.grid.import_price, "export_price": site.grid.export_price}
    for changes in (
        {f"costs.{key}": cost for key, cost in quote.items()},
        {f"grid.{key}": price * (1 + int(named[2]) / 100) for key, price in prices.items()},
    ):
        assert size_battery(site.with_changes(changes), [6], [2]).recommended.capacity_kwh == 6


@pytest.mark.parametrize("sun_kw", [1, 2, 3.1])
def test_the_shortfall_that_it_advises_to_allow_gives_an_answer(sun_kw):
    site, sizes = house([0] * 9 + [sun_kw] * 5 + [0] * 10, None), ([2, 4, 8], [3, 5])
    allowed = re.search(r"allow (\S+) %", plain(" ".join(account_of(size_battery(site, *sizes)).notes)))
    assert size_battery(site, *sizes, max_shortfall_share=float(allowed[1]) / 100).recommended


def test_no_sun_has_no_share_spilled_and_no_demand_no_self_sufficiency():
    dark = account_of(size_battery(base_demand_only([0, 0, 0]), [1, 2], [1]))
    assert "Spilled" not in dict(dark.facts) and {row[2].text for row in dark.blocks[-1].rows} == {"–"}
    idle = house([0] * 4, {}).with_changes({"base_demand_kw": 0, "loads": [{"power_kw": 1}]})
    study = size_battery(idle, [1, 2], [1])
    assert "%" not in said(study) and dict(account_of(study).facts)["Without a battery"] == "–"
