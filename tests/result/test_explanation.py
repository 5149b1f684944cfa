import dataclasses
import itertools
import re

import numpy as np
import pytest

from loadsched_core import Result, Scenario, simulate
from loadsched_core.lessons import LESSONS
from loadsched_core.presets import preset
from loadsched_core.reporting.pages.frozen import thawed
from loadsched_core.reporting.pages.why import why_of
from loadsched_core.reporting.words.reasons import told
from loadsched_core.result.explanation.causes import Cause
from loadsched_core.result.explanation.choices import choices_of
from loadsched_core.result.explanation.options import weigh
from tests.conftest import ROOT
from tests.sites import connected, home, hourly, one_load


@pytest.fixture(scope="module")
def paper():
    return simulate(preset("paper_soc50"))


def reasons(result, index):
    weighing = weigh(result, index)
    rows = told(choices_of(weighing), result.scenario, weighing.time_s)
    return [f"{each.action}: {each.because}".replace("\u00a0", " ") for each in rows]


@pytest.mark.parametrize("index", range(0, 240, 17))
def test_each_alternative_is_the_cheapest_that_acts_otherwise(paper, index):
    weighing = weigh(paper, index)
    decision = weighing.decision
    costs = {
        plans: sum(decision.cost_terms(plans))
        for plans in itertools.product(*map(decision.plans_of, range(3)))
    }
    assert weighing.chosen.cost == pytest.approx(min(costs.values())) == paper.cost[index]
    for load in range(3):
        acts = weighing.switch_at(weighing.chosen, load) == 0
        otherwise = [cost for plans, cost in costs.items() if (decision.switch_at[plans[load]] == 0) != acts]
        found = weighing.opposite.get(load)
        assert (found and found.cost) == (pytest.approx(min(otherwise)) if otherwise else None)


def test_the_chosen_plan_predicts_the_interval_that_followed(paper):
    chosen = weigh(paper, 50).chosen
    np.testing.assert_allclose(chosen.load_kw[:60], paper.load_kw[3000:3060], atol=1e-9)
    np.testing.assert_allclose(chosen.surplus_kw[:60], paper.battery_kw[3000:3060], atol=1e-9)


def test_reasons_quote_the_deciding_numbers(paper):
    # At 0:00 the sun gives under 3 kW for six minutes, while Load 3 would rise to 12.22 kW with a 50 s lag.
    drawn_kw = (12.22 * (1 - np.exp(-0.02 * np.arange(1, 361))) - paper.generation_kw[:360]).max()
    assert reasons(paper, 0)[2] == f"off: starting now would draw {drawn_kw:.1f} kW from a 10 kW battery"
    assert (
        reasons(paper, 54)[2] == "off: it must rest 2 min more, for its minimum off time"
    )  # of 5, from 0:51
    assert reasons(paper, 51)[0] == "on: it must run 2 min more, for its minimum on time"
    assert re.match(
        r"starts: waiting 3 min, with Load 3 stopping 2 min later and Load 2 stopping 4 min later, "
        r"would leave the charge at \S+ % in 6 min, above the 90 % limit",
        reasons(paper, 50)[0],
    )


def test_a_rival_plan_that_loads_share_is_told_once():
    first, *others = reasons(simulate(LESSONS["forecast-error"].cases[0].scenario()), 807)
    assert first.startswith("stops: keeping it on, with Load 2 and Load 3 stopping now, would follow")
    assert others == ["on: for the same reason as Load 1"] * 2


def test_harm_is_laid_on_the_load_that_does_it(paper):
    assert reasons(paper, 18)[2] == (
        "on: stopping now would at best mean Load 2 starting in 2 min, "
        "which would draw 14.8 kW from a 10 kW battery"
    )
    assert reasons(paper, 188)[0] == (
        "stops: keeping it on 1 min longer, with Load 2 and Load 3 starting 1 min later, "
        "would draw 11.6 kW from a 10 kW battery"
    )


def test_a_need_names_the_rules_that_leave_no_choice():
    # The car has had 65 of its 90 minutes. The other 25 are too few for a run of their own.
    assert reasons(simulate(preset("home_tariff")), 25)[0] == (
        "on: stopping now would lose 25 min of what it needs by 07:00, because of its minimum on time of "
        "30 min and daily maximum of 1 h 30 min; the plan stops it in 25 min"
    )


def test_the_battery_stores_for_its_main_use_and_not_for_the_next():
    """It gives 0.1 kWh at 01:00, and the other 3.9 from 03:00."""
    grid = {"import_price": 0.3, "currency": "€"}
    result = simulate(
        connected([4, 0, 0, 0, 0], [0, 0.1, 0, 2, 1.9], grid, {"capacity_kwh": 4, "power_kw": 4})
    )
    assert reasons(result, 0) == [
        "charges: storing surplus sun, to give 3.9 kWh from 03:00 to 05:00, when power costs €0.30"
    ]


def test_a_run_that_would_be_cut_short_says_by_what():
    rules = {"min_on_s": 1800, "daily_max_s": 4800, "hours": [["01:00", "02:00"], ["05:00", "09:00"]]}
    assert reasons(simulate(one_load([5] * 25, **rules)), 36) == [
        "off: its daily maximum leaves 20 min, less than its minimum on time of 30 min"
    ]


@pytest.mark.parametrize("kind", ["mpc", "rule"])
def test_a_sites_rules_are_told_with_their_figures(kind):
    pump = {"power_kw": 1, "min_on_s": 1200, "hours": [["10:00", "12:00"], ["14:00", "14:10"]]}
    heater = {"power_kw": 1, "daily_max_s": 3600}
    fan = {"power_kw": 1, "hours": [["01:00", "02:00"], ["03:00", "04:00"]], "max_starts_per_day": 1}
    lamp = {"power_kw": 1, "hours": [["20:00", "21:00"]], "daily_min_s": 3600}
    scenario = {
        "loads": [pump, heater, fan, lamp],
        "battery": {"capacity_kwh": 20, "power_kw": 9},
        "controller": {"kind": kind, "sample_s": 60, "interval_s": 600},
        "generation": {"step_s": 3600, "kw": [6] * 19 + [0] * 6, "start": "2026-06-01"},
    }
    result = simulate(Scenario.from_dict(scenario))

    def at(hour):
        return reasons(result, round(hour * 6))

    assert at(9)[0] == "off: outside its allowed hours until 10:00"
    assert at(12)[0] == "stops: its allowed hours end now"
    assert at(14)[0] == "off: its hours end at 14:10, too soon for its minimum on time of 20 min"
    assert at(15)[1] == "off: it has had its 1 h for the day"
    assert at(3.5)[2] == "off: it has used its 1 start for the day"
    assert (
        at(20)[3]
        == "starts: waiting would lose 10 min of what it needs by 24:00, as its hours leave no time to spare"
    )


def test_a_limit_of_zero_is_not_told_as_used_up():
    loads = [{"power_kw": 1, "daily_max_s": 0}, {"power_kw": 1, "max_starts_per_day": 0}]
    result = simulate(Scenario.from_dict({"loads": loads, "generation": {"kw": [2, 2]}}))
    assert reasons(result, 0) == ["off: it is allowed no run time", "off: it is allowed no starts"]


def test_a_time_past_the_runs_end_is_not_named_as_one_within_it():
    load = {"power_kw": 1, "hours": [["08:00", "09:00"]], "daily_min_s": 1800}
    site = {"loads": [load], "controller": {"sample_s": 600, "interval_s": 600}}
    sun = {"kw": [2] * 25, "step_s": 3600}
    result = simulate(
        Scenario.from_dict(site | {"battery": {"capacity_kwh": 1, "power_kw": 1}, "generation": sun})
    )
    assert reasons(result, 0) == ["off: outside its allowed hours until 8:00"]
    assert reasons(result, 100) == ["off: outside its allowed hours for the rest of this run"]


def test_prices_are_given_as_reasons_for_loads_and_for_the_battery():
    grid = {"import_price": hourly(0.3, 0.1, 0.2, 0.42), "currency": "€"}
    battery = {"capacity_kwh": 4, "power_kw": 4, "grid_charging": True}
    load = {"power_kw": 1, "daily_min_s": 3600, "daily_max_s": 3600}
    result = simulate(connected([0] * 4, [0, 0, 1, 4], grid, battery, [load]))
    assert (
        reasons(result, 0)[0]
        == "off: it still needs 1 h today, and it waits for 01:00, when power costs €0.10 and not €0.30"
    )
    assert [reasons(result, index)[1] for index in (1, 2, 3)] == [
        "charges: buying power at €0.10, to give 4 kWh from 03:00 to 04:00, when power costs €0.42",
        "rests: holding 4 kWh, to give 4 kWh from 03:00 to 04:00, when power costs €0.42",
        "discharges: covering demand that would otherwise be imported at €0.42",
    ]


def test_a_price_is_a_reason_only_where_the_plan_trades_at_it():
    hour = {"power_kw": 1, "daily_min_s": 3600, "daily_max_s": 3600}
    grid = {"import_price": hourly(0.4, 0.3), "export_price": hourly(0.2, 0.05)}
    assert reasons(simulate(connected([3, 3], [0, 0], grid, None, [hour])), 0)[0].endswith(
        "it waits for 01:00, when export earns 0.05 and not 0.20"
    )
    # Power at 0.30 is worth buying only because the sun gives the other nine tenths.
    miner = {"power_kw": 1, "worth_per_kwh": 0.1}
    result = simulate(connected([0, 0.9], [0, 0], grid | {"export_price": 0}, None, [miner]))
    assert reasons(result, 0)[0].endswith("when 0.9 kW of sun should be spare, against none now")
    assert reasons(result, 1)[0].endswith("the day plan runs it now, buying only 0.1 kW at 0.30")


def test_spare_sun_is_no_reason_while_the_battery_is_paid_to_buy():
    hour = {"power_kw": 1, "daily_min_s": 3600, "daily_max_s": 3600}
    battery = {"capacity_kwh": 4, "power_kw": 4, "grid_charging": True}
    result = simulate(connected([2, 2], [0, 0], {"import_price": hourly(-0.1, 0.3)}, battery, [hour]))
    assert reasons(result, 0)[0].startswith("starts: it still needs 1 h today, and power gets no cheaper")


def test_a_need_that_was_missed_is_not_told_as_met():
    rules = {"daily_min_s": 5400, "deadline": "02:00", "changes": {"controller.kind": "timer"}}
    assert reasons(simulate(one_load([0] * 4, "2026-06-01T01:00", **rules)), 9) == [
        "off: its deadline of 02:00 has passed"
    ]


def test_only_the_rules_that_a_load_has_are_named():
    result = simulate(one_load([0] * 49, days=["tue"]))  # from a Monday
    assert reasons(result, 0) == ["off: outside its allowed days until 2 Jun, 00:00"]
    assert reasons(result, 60) == ["off: outside its allowed days until 00:00"]


def test_there_is_no_sun_to_follow_at_night():
    result = simulate(one_load([0] * 3, changes={"battery": {"capacity_kwh": 20, "power_kw": 5}}))
    assert reasons(result, 0)[0].startswith("off: starting now would draw more while no sun is expected")


def test_decisions_within_a_minute_are_told_apart():
    result = simulate(one_load([1, 3], step_s=600, changes={"controller": {"sample_s": 1, "interval_s": 10}}))
    assert ">00:01:10<" in why_of(result, 7)["html"]


def test_a_start_that_would_succeed_alone_names_the_load_in_its_way():
    hour = {"power_kw": 3, "daily_min_s": 3600, "daily_max_s": 3600, "off": {"time_constant_s": 5}}
    loads = [hour | {"name": "Pump {0}", "hours": [["00:00", "01:00"]]}, {"name": "Fan", "power_kw": 3}]
    changes = {"loads": loads, "grid": "none", "controller.sample_s": 60}
    assert reasons(simulate(one_load([4] * 4, changes=changes)), 6)[1].startswith(
        "off: its start takes 3 kW, more than the supply has left until Pump {0} has stopped"
    )


def test_a_first_release_run_shows_its_hard_rules_and_says_what_cannot_be_rebuilt():
    result = thawed((ROOT / "tests/fixtures/links/v1-run.zip").read_bytes()).result
    causes = set()
    for index in range(0, result.scenario.decisions, result.scenario.decisions // 24):
        weighing = weigh(result, index)
        assert not weighing.decision.is_complete and not weighing.opposite
        assert [each.is_on for each in choices_of(weighing)] == result.on[index].tolist()
        causes |= {each.reason.cause for each in choices_of(weighing)}
    assert {Cause.NOT_REBUILT, Cause.HOURS_CLOSED} <= causes and Cause.MORE_SUN_LATER not in causes
    assert "cannot be rebuilt" in why_of(Result.from_bytes(result.to_bytes()), 0)["html"]


def test_a_first_release_run_that_had_no_day_plan_is_rebuilt_whole():
    """Base demand alone was then only less generation."""
    scenario = home("broken_cloud", base_demand_kw=0.5)
    less = {"generation": {"kw": np.array(scenario.generation.kw) - 0.5}, "base_demand_kw": 0}
    stored = dataclasses.replace(simulate(scenario.with_changes(less)), scenario=scenario, format_version=1)
    assert all(weigh(stored, index).decision.is_complete for index in range(0, 1440, 97))
    unlike = dataclasses.replace(stored, format_version=2)  # as if a later day plan had made it
    assert not all(weigh(unlike, index).decision.is_complete for index in range(0, 1440, 97))


def test_an_earlier_releases_plan_for_the_battery_is_not_passed_off_as_ours():
    result = simulate(connected([0] * 3, [1] * 3, {"import_price": 0.3}, {"capacity_kwh": 4, "power_kw": 4}))
    stored = dataclasses.replace(result, format_version=2)
    assert weigh(stored, 1).decision.is_complete
    assert not weigh(dataclasses.replace(stored, settings=result.settings + 0.1), 1).decision.is_complete
