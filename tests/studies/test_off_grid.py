"""What a sizing off the grid tells a buyer: true figures, what they rest on, and a way on."""

import pytest

from loadsched_core import Scenario, simulate
from loadsched_core.readers import example_year
from loadsched_core.reporting.studies.account import Caution, Chart
from loadsched_core.reporting.studies.view import account_of, run_to_open
from loadsched_core.studies import size_battery
from loadsched_core.studies.batch import Batch
from loadsched_core.studies.inputs import SCALE, changes_for
from loadsched_core.studies.sizing import trial
from loadsched_core.studies.sizing.lattice import Design
from loadsched_core.studies.sizing.plan import sizing_plan
from tests.studies.sites import PUMPS, base_demand_only, house, plain
from tests.studies.test_buying import said

# The last day lacks 24 kWh and the first 12 kWh more before its sun, which fills any battery.
DARK_AT_BOTH_ENDS = house(([0] * 12 + [9] * 12) * 39 + [0] * 24, "none", soc_start=1)


def farm(plant_kw):
    limits = {"min_on_s": 900, "min_off_s": 900, "daily_max_s": 28_800, "max_starts_per_day": 6}
    borehole = {"power_kw": 5.5, "on": {"profile": [[0, 0], [0.5, 6], [2, 6], [3, 1]]}, "daily_min_s": 21_600}
    booster = {"power_kw": 2.2, "on": {"profile": [[0, 0], [1, 4], [3, 4], [5, 1]]}, "daily_min_s": 10_800}
    return Scenario.from_dict(
        {
            "grid": "none",
            "loads": [borehole | limits, booster | limits],
            "battery": {"capacity_kwh": 18, "power_kw": 20, "soc_start": 0.9},
            "controller": dict.fromkeys(("sample_s", "interval_s", "horizon"), "auto"),
            "generation": example_year(plant_kw=plant_kw),
        }
    )


def searched(site, design, monkeypatch):
    """The size as a search finds it, and how often that ran the whole period."""
    plan, runs = sizing_plan(site)._replace(searches=True), []
    batch = Batch(plan.cost)
    monkeypatch.setattr(batch, "simulate", lambda day: runs.append(day) or simulate(day))
    return trial.tried(plan, batch, design), len(runs)


def cautions(study):
    return plain(" ".join(note for note in account_of(study).notes if isinstance(note, Caution)))


@pytest.mark.slow
def test_a_years_blackouts_are_those_of_its_run_after_one_round(monkeypatch):
    site = farm(28)
    size, rounds = searched(site, Design(75, 35), monkeypatch)
    battery = {"battery.capacity_kwh": 75, "battery.power_kw": 35, "battery.soc_start": size.soc_start}
    run = simulate(site.with_changes(battery)).summary()
    assert rounds == 1 and run["soc_end"] == pytest.approx(size.soc_start, abs=1e-5)
    assert size.shortfall_share * run["load_kwh"] == pytest.approx(run["unserved_kwh"], abs=0.01)
    assert size.shortfall_share == pytest.approx(0.00021, abs=1e-5)


@pytest.mark.parametrize(("guess", "rounds"), [(None, 1), (1, 2), (0, 2)])
def test_a_long_period_settles_its_charge_even_after_a_bad_guess(guess, rounds, monkeypatch):
    if guess is not None:
        monkeypatch.setattr(trial, "_likely_soc", lambda *_: guess)
    size, runs = searched(DARK_AT_BOTH_ENDS, Design(30, 9), monkeypatch)
    assert (runs, size.soc_start, size.borrowed_kwh) == (rounds, pytest.approx(6 / 30), pytest.approx(0))
    assert size.shortfall_share * 40 * 24 == pytest.approx(36 - 30, abs=1e-3)


def test_the_remedies_say_what_they_assume_and_what_they_take_in_the_dark():
    study = size_battery(PUMPS, [5, 10], [8, 14, 21, 30])  # 7.5 kW draws four times that, in 9 kW of sun
    account = account_of(study)
    rows = [[plain(f"{cell.text} {cell.detail}") for cell in row] for row in account.blocks[0].rows]
    least = "5 kWh least tried"
    assert rows == [
        ["As it is", "21 kW", "–", least, "30 kW"],
        ["Soft starter 3 times the rating, over 10 s", "14 kW", "7 kW", least, "23 kW"],
        ["Variable-speed drive no inrush at all", "8 kW least tried", "13 kW", least, "8 kW"],
        ["Split in two halves that start apart", "8 kW least tried", "13 kW", least, "19 kW"],  # in turn
    ]
    assert "Less than 5 kWh was not tried" in said(study)
    assert cautions(study).endswith("in the dark while the others run takes 30 kW.")
    assert dict(account.facts)["Solar peak"].split() == ["9", "kW"]


def test_a_chart_shows_only_what_capacity_changes():
    def charts(site):
        blocks = account_of(size_battery(site, [0.5, 5, 10], [40])).blocks
        return [each.figure for each in blocks if isinstance(each, Chart)]

    assert charts(PUMPS) == []
    (figure,) = charts(PUMPS.with_changes({"base_demand_kw": 0.05}))
    assert [(trace["name"], trace["x"]) for trace in figure["data"]] == [("Blackouts", ["0.5", "5", "10"])]
    assert "dashed" not in figure["layout"]["annotations"][0]["text"]


@pytest.mark.parametrize(
    ("facts", "advice"),
    [
        ({"generation.source": "roof, 50 kW array.csv"}, "the plant’s peak from 2 kW to 5 kW"),
        ({"generation.plant_kw": 3}, "Plant size from 3 kW to 8 kW"),
    ],
)
def test_too_little_sun_names_a_plant_that_passes(facts, advice):
    # 24 kWh a day from 5 h of sun takes a peak of 4.8 kW.
    site = house([0] * 9 + [2] * 5 + [0] * 10, "none").with_changes(facts)
    answer = said(size_battery(site, [20, 30], [5]))
    assert answer.endswith(f"Raise {advice} and size again: 20 kWh and 5 kW then passes.")
    assert size_battery(site, [2, 3], [5]).more_sun is None  # no sun carries these through the night


@pytest.mark.slow
def test_a_plant_size_that_is_advised_works_when_it_is_typed():
    study = size_battery(farm(17), [80, 100], [50])
    assert "Raise Plant size from 17 kW to 30 kW" in said(study)
    assert cautions(study).endswith("takes 36 kW.")
    assert size_battery(farm(30), [80, 100], [50]).recommended.capacity_kwh == 80


def test_a_scaled_array_is_named_by_its_new_size():
    site = PUMPS.with_changes({"generation.plant_kw": 12})
    assert site.with_changes(changes_for(site, {SCALE: 1.5})).generation.plant_kw == 18


def test_an_opened_size_says_where_its_run_differs_from_the_study():
    _, about = run_to_open(size_battery(base_demand_only([0, 0, 0], soc_start=1), [100], [5]), 1)
    assert "It starts at 97 % charge" in plain(about) and "adds 3 kWh to its shortfall" in plain(about)
    study = size_battery(base_demand_only([0, 0, 3, 3, 0, 0], soc_min=0.1), [4, 9], [2])
    assert ["dip into the reserve" in run_to_open(study, row)[1] for row in (1, 2)] == [True, False]
