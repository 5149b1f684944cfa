from itertools import product

import pytest

from loadsched_core import InputError, simulate
from loadsched_core.reporting.pages.frozen import thawed
from loadsched_core.reporting.studies.view import account_of, view_of
from loadsched_core.studies import size_battery
from loadsched_core.studies.ranges import ladder
from loadsched_core.studies.sizing.lattice import Design, Lattice
from loadsched_core.studies.sizing.plan import sizing_plan
from tests.conftest import ROOT
from tests.studies.sites import SMALL, TARIFF_HOME, base_demand_only
from tests.studies.test_buying import said

# Against 1 kW of demand: 2 kWh lacking, 4 kWh over at 2 kW, then 2 kWh lacking.
BALANCED_DAY = [0, 0, 3, 3, 0, 0]


@pytest.mark.parametrize("soc_start", [0, 0.5, 1])
def test_a_day_worked_by_hand_whatever_the_starting_charge(soc_start):
    site = base_demand_only(BALANCED_DAY, soc_start=soc_start)
    study = size_battery(site, [0, 2, 4, 5], [1, 2, 3], max_shortfall_share=0, max_spilled_share=0)
    frame = study.to_frame().set_index(["capacity_kwh", "power_kw"])
    assert frame.index[0] == (0, 0) and len(frame) == 10
    # Day after day, the battery moves what it can hold or take in two hours. The rest of 4 kWh is lacking.
    for (capacity_kwh, power_kw), size in frame.iterrows():
        assert size.shortfall_share * 6 == pytest.approx(4 - min(4, capacity_kwh, 2 * power_kw), abs=1e-5)
    assert (study.recommended.capacity_kwh, study.recommended.power_kw) == (4, 2)
    assert "4 kWh and 2 kW is the smallest tried" in said(study)
    notes = " ".join(" ".join(account_of(study).notes).split())
    assert "No capacity between 2 kWh and 4 kWh was tried" in notes


def test_a_range_of_capacities_is_refined_below_the_first_answer():
    site, shares = base_demand_only(BALANCED_DAY), []
    goal = {"max_shortfall_share": 0.05, "max_spilled_share": 1}  # 0.3 of 6 kWh, so 3.7 kWh is just enough
    rungs = ladder(1, 12)
    study = size_battery(site, rungs, [2, 3], **goal, progress=shares.append)
    assert study.recommended.capacity_kwh == 4 and study.capacities_kwh[3:8] == (3, 3.5, 4, 4.5, 5)
    assert study.sizes == size_battery(site, list(study.capacities_kwh), [2, 3], **goal).sizes
    assert shares == sorted(shares) and shares[-1] == 1
    assert size_battery(site, list(rungs), [2, 3], **goal).recommended.capacity_kwh == 5


def test_a_reader_learns_that_the_battery_runs_flat_and_sees_no_failure_equal_to_the_goal():
    site = base_demand_only(BALANCED_DAY, soc_min=0.1)
    account = account_of(size_battery(site, [3.879, 3.9, 5], [2, 3], max_shortfall_share=0.02))
    assert dict(account.facts)["Lowest charge"].split() == ["0", "%"]
    assert any("dips into" in note for note in account.notes)
    assert account.blocks[0].rows[1][1].text.split() == ["2.02", "%"]  # 0.121 of 6 kWh


def test_a_full_battery_is_no_free_energy_and_an_empty_one_no_free_sink():
    dark = size_battery(base_demand_only([0, 0, 0], soc_start=1), [100, 200], [5, 9])
    assert simulate(dark.scenario_at(1)).summary()["shortfall_kwh"] == 0
    assert [size.shortfall_share for size in dark.sizes] == pytest.approx([1] * 5)
    assert dark.recommended is None
    assert said(dark).endswith("the sun gives 0 kWh, but base demand takes 3 kWh.")

    bright = size_battery(base_demand_only([4, 4], soc_start=0), [100], [5])
    assert simulate(bright.scenario_at(1)).summary()["spilled_kwh"] == 0
    assert [size.spilled_share for size in bright.sizes] == pytest.approx([0.75, 0.75])
    assert (bright.goal.max_spilled_share, bright.goal.spill_is_automatic) == (0.8, True)
    assert ", no battery is needed" in said(bright)


def test_days_in_a_row_are_one_long_series():
    sunny, dull = [0, 4, 4, 0], [0, 1, 0, 0]
    sizes = [1, 3, 6], [1, 3]
    apart = size_battery([base_demand_only(sunny), base_demand_only(dull)], *sizes).to_frame()
    together = size_battery(base_demand_only(sunny + dull), *sizes).to_frame()
    for column in ("shortfall_share", "spilled_share", "soc_start"):
        assert apart[column].tolist() == pytest.approx(together[column].tolist(), abs=1e-5)
    assert apart.shortfall_share.iloc[-1] == 0 < apart.shortfall_share.iloc[-3]


def test_each_size_opens_as_the_run_that_was_counted_with_a_real_battery():
    shares = []
    study = size_battery(
        SMALL.with_changes({"battery.model": "ideal"}), [0.1, 2], [0.3, 1], progress=shares.append
    )
    for row, size in enumerate(study.sizes):
        scenario = study.scenario_at(row)
        summary = simulate(scenario).summary()
        gained_kwh = (summary["soc_end"] - scenario.battery.soc_start) * size.capacity_kwh
        short_kwh = summary["shortfall_kwh"] + max(0, -gained_kwh) * 0.95
        spilled_kwh = summary["spilled_kwh"] + max(0, gained_kwh) / 0.95
        assert scenario.battery.model == "real"
        assert size.shortfall_share == pytest.approx(short_kwh / summary["load_kwh"], abs=1e-5)
        assert size.spilled_share == pytest.approx(spilled_kwh / summary["generation_kwh"], abs=1e-5)
    assert shares == sorted(shares) and shares[-1] == 1


def with_need(generation_kw, demand_kw):
    load = {"power_kw": 2, "daily_min_s": 7200, "daily_max_s": 7200}
    return base_demand_only(generation_kw, demand_kw).with_changes({"loads": [load]})


def test_too_little_sun_is_told_from_too_little_battery():
    short = size_battery(with_need([0] * 10 + [3] * 4 + [0] * 10, 0.5), [20, 40], [5])
    assert said(short).endswith(
        "The sun gives 12 kWh, but base demand takes 12 kWh and the loads need 4 kWh."
    )
    small = size_battery(base_demand_only(BALANCED_DAY), [1, 2], [2])
    assert "No size tried meets the goal: the closest, 2 kWh and 2 kW, falls short by 33.3 %" in said(small)


def test_spill_is_no_fault_where_loads_have_needs():
    site = with_need([0] * 10 + [5] * 4 + [0] * 10, 0)
    study = size_battery(site, [1, 2], [1])
    assert study.recommended.spilled_share == pytest.approx(16 / 20)
    assert said(study).endswith("meets every need and covers at least 98 % of demand.")
    assert size_battery(site, [1, 2], [1], max_spilled_share=0.5).recommended is None


def test_the_default_powers_reach_the_base_demand_and_a_needed_load():
    assert max(sizing_plan(with_need([9] * 24, 7)).lattice.powers_kw) >= 7 + 2


def test_a_missed_need_fails_every_size():
    needy = {"hours": [["01:15", "02:15"]], "daily_min_s": 3600}  # only one whole interval fits
    site = base_demand_only([3] * 24).with_changes(
        {"loads": [{"power_kw": 1, **needy}], "controller.sample_s": 1800, "controller.interval_s": 1800}
    )
    study = size_battery(site, [1, 2], [1], max_shortfall_share=1, max_spilled_share=1)
    assert {size.failures for size in study.sizes} == {("needs",)}
    assert "misses 30 min of needed run time" in said(study)


def test_the_recommendation_on_every_small_grid():
    lattice, cells = Lattice((1, 2, 3), (1, 2, 3)), list(product((1, 2, 3), repeat=2))
    for marks in product((False, True), repeat=9):
        grid = dict(zip(cells, marks, strict=True))
        sure = [
            (kwh, kw)
            for kwh, kw in cells[:-1]
            if all(grid.get((kwh + up, kw + across), True) for up in (0, 1) for across in (0, 1))
        ]
        expected = Design(*min(sure)) if sure else None
        for passes_without in (False, True):
            passing = {Design(*cell) for cell, mark in {(0, 0): passes_without, **grid}.items() if mark}
            wanted = Design(0, 0) if passes_without and marks[0] else expected
            assert lattice.first_sure(passing.__contains__) == wanted


def test_a_pass_that_nothing_confirms_is_not_recommended():
    study = size_battery(base_demand_only(BALANCED_DAY), [2, 4], [1, 2], max_shortfall_share=0)
    assert study.recommended is None and study.sizes[-1].passes
    assert "4 kWh and 2 kW passes, but no larger size was tried" in said(study)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"days": []}, "no day"),
        ({"capacities_kwh": [0]}, "above 0"),
        ({"powers_kw": [-1]}, "Power limit is -1"),
        ({"max_shortfall_share": 2}, "2 % as 0.02"),
        ({"goal": "value"}, "needs prices"),
        ({"goal": "cheapest"}, 'one of "value"'),
        ({"goal": "self-sufficiency"}, "Connect the site"),
        ({"pvs_kw": [3]}, "only for best value"),
        ({"days": TARIFF_HOME, "goal": "value", "max_shortfall_share": 0.1}, 'belong to the goal "smallest"'),
        ({"days": TARIFF_HOME.with_changes({"costs": None}), "pvs_kw": [3]}, "needs its cost"),
        ({"capacities_kwh": range(1, 51), "powers_kw": range(1, 51)}, "5,002 runs"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        size_battery(**{"days": SMALL, **arguments})


def test_a_first_releases_link_keeps_both_curves_and_its_note_on_the_battery():
    study = thawed((ROOT / "tests/fixtures/links/v1-sizing.zip").read_bytes()).study
    unlimited = study.model_copy(update={"goal": study.goal.model_copy(update={"max_spilled_share": 1})})
    view = view_of(account_of(unlimited))
    assert [trace["name"] for trace in view["charts"][0]["data"] if "name" in trace] == [
        "Shortfall",
        "Spilled",
    ]
    assert "<p>The battery is a real one here" in view["html"]
