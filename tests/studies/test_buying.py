"""Sizing for value, for self-sufficiency and for starts, and the search."""

import pytest

from loadsched_core import preset, simulate
from loadsched_core.reporting.pages.frozen import FrozenStudy, thawed
from loadsched_core.reporting.studies.sizing.goals import interim_account
from loadsched_core.reporting.studies.view import account_of, view_of
from loadsched_core.reporting.words.duties import duties_of
from loadsched_core.scenario import Costs
from loadsched_core.studies import size_battery
from loadsched_core.studies.forms import Form, texts_of
from loadsched_core.studies.ranges import ladder
from loadsched_core.studies.sizing import study as sizing
from loadsched_core.studies.sizing.plan import sizing_plan
from loadsched_core.studies.sizing.value import appraise
from tests.studies.sites import PUMPS, TARIFF_HOME, house, plain

# Against 1 kW of demand, 6 kWh is over at noon and 21 kWh lacking. Each kWh stored saves 0.2 a day.
DAY = [0] * 10 + [3] * 3 + [0] * 11
TARIFF = {"import_price": 0.3, "export_price": 0.1, "currency": "€"}
ANNUITY = sum(1.05**-year for year in range(1, 11))


def priced(per_kwh):
    costs = {"battery_fixed": 100, "battery_per_kwh": per_kwh, "battery_per_kw": 10, "years": 10}
    return house(DAY, TARIFF, soc_start=0).with_changes({"costs": {**costs, "discount_rate": 0.05}})


def said(study):
    """The verdict, and what it rests on."""
    account = account_of(study)
    return plain(" ".join([account.verdict, *account.grounds]))


def table(study, title):
    block = next(each for each in account_of(study).blocks if getattr(each, "title", "") == title)
    return [[plain(cell.text) for cell in row] for row in block.rows]


def test_value_worked_by_hand():
    study = size_battery(priced(200), [2, 6, 9], [1, 2, 3])
    for size in study.sizes[1:]:
        saving = 365 * 0.2 * min(6, size.capacity_kwh, 3 * size.power_kw)
        investment = 100 + 200 * size.capacity_kwh + 10 * size.power_kw
        expected = investment, saving, saving * ANNUITY - investment, investment / saving
        assert (size.investment, size.saving, size.npv, size.payback_years) == pytest.approx(
            expected, rel=0.01
        )
    assert said(study).startswith("A battery of 6 kWh and 2 kW pays best: it costs €1,320, saves €438")
    assert said(study).endswith("This rests on 24 h scaled to a year.")
    assert [row[-1] for row in table(study, "By capacity")] == ["€73", "€73", "€0"]
    # 0.7 * 1320 / 438, and the same with the saving 30 % lower and higher
    assert table(study, "Payback if prices differ")[0][1:] == ["3 years", "2.1 years", "1.6 years"]
    frozen = FrozenStudy.of(study)
    assert thawed(frozen.to_bytes()) == frozen
    assert dict(table(study, "What this rests on"))["Lifetime"].endswith("discounted by 5 % a year")


def test_growth_and_fade_follow_a_plain_sum():
    costs = Costs(years=3, discount_rate=0.1, price_growth=0.5, battery_fade_per_year=0.2)
    savings = [10 + 100, (10 + 80) * 1.5, (10 + 64) * 2.25]
    outcome = appraise(costs, 200, 10, 100)
    assert outcome.npv == pytest.approx(sum(each / 1.1**year for year, each in enumerate(savings, 1)) - 200)
    assert outcome.payback_years == pytest.approx(1 + 90 / 135)
    assert appraise(Costs(battery_fade_per_year=0.5), 201, 0, 100).payback_years is None


def test_where_no_battery_pays_it_names_the_prices_at_which_one_would():
    sizes = [2, 6, 9], [2]
    study = size_battery(priced(900), *sizes)
    assert study.recommended_row == 0 and not account_of(study).is_warning
    dearer = 5520 / (438 * ANNUITY)
    assert f"It would pay at €{438 * ANNUITY:,.0f} or less, or if all power prices were 64 % higher" in said(
        study
    )
    for factor, pays in ((0.99 * dearer, False), (1.01 * dearer, True)):
        tariff = {"grid.import_price": 0.3 * factor, "grid.export_price": 0.1 * factor}
        assert bool(size_battery(priced(900).with_changes(tariff), *sizes).recommended_row) == pays


def test_costs_that_are_not_the_users_are_marked_as_examples():
    for costs, is_example in ((None, True), (preset("home_tariff").costs, True), (TARIFF_HOME.costs, False)):
        study = size_battery(TARIFF_HOME.with_changes({"costs": costs}), [4], [2])
        assert ("example costs" in said(study)) == is_example and study.sizes[1].investment > 1000


def yearly_cost(changes):
    summary = simulate(TARIFF_HOME.with_changes(changes)).summary()
    return 365 * (summary["bill"] + summary["wear_cost"])


def test_the_stages_and_the_forecasts_are_runs_of_their_own():
    study = size_battery(TARIFF_HOME, [4], [2])
    timers, bare = {"controller.kind": "timer"}, {"battery.capacity_kwh": 0}
    cases = [timers | bare | {"generation.kw": [0] * 9}, timers | bare, timers, {}]
    assert [stage.adds for stage in study.stages] == ["nothing", "pv", "battery", "scheduling"]
    assert [stage.yearly_cost for stage in study.stages] == pytest.approx(list(map(yearly_cost, cases)))
    perfect, blind = study.foresights
    assert perfect.baseline_cost - perfect.yearly_cost == study.recommended.saving
    assert blind.baseline_cost == pytest.approx(yearly_cost(bare | {"forecast.kind": "persistence"}))


def test_sizing_the_pv_counts_from_none_and_pays_for_all_of_it():
    study = size_battery(TARIFF_HOME, [4], [2], pvs_kw=[2, 8])
    bare, size = {"battery.capacity_kwh": 0}, study.sizes[-1]
    without = yearly_cost(bare | {"generation.kw": [0] * 9})
    assert size.design == (4, 2, 8) and size.investment == 500 + 1200 + 200 + 8 * 1200
    assert study.sizes[-2].saving == pytest.approx(
        without - yearly_cost(bare | {"generation.kw": [0, 0, 0, 2, 8, 6, 0, 0, 0]})
    )
    assert max(study.scenario_at(-1).generation.kw) == 8 and " of PV" in said(study)
    dear = size_battery(TARIFF_HOME.with_changes({"costs.pv_per_kw": 1e5}), [4], [2], pvs_kw=[2])
    assert dear.recommended_row == 0 and said(dear).startswith(
        "No PV pays at these prices. The closest, 2 kW"
    )
    texts = {"capacity_from": "4", "capacity_to": "4", "power_from": "2", "power_to": "2"}
    typed = Form(TARIFF_HOME, texts | {"pv_from": "8", "pv_to": "8"}).sizing().run()
    assert typed.sizes[-1] == size and Form(TARIFF_HOME, texts_of(typed)).sizing().run() == typed


def test_a_bill_that_blackouts_keep_low_is_not_the_best_value():
    site = priced(2000).with_changes({"grid.import_limit_kw": 0.8, "battery.soc_start": 0.5})
    study = size_battery(site, [2, 6, 9], [2])
    assert [size.failures for size in study.sizes] == [("blackouts",), ("blackouts",), (), ()]
    assert said(study).startswith("Nothing that works pays") and study.recommended.capacity_kwh == 6


def test_self_sufficiency_levels_off_where_the_surplus_is_stored():
    study = size_battery(house(DAY, {}), [2, 4, 6, 8, 10], [2, 3])
    shares = [size.self_sufficiency_share for size in study.sizes if size.power_kw < 3]
    assert shares == pytest.approx([(3 + min(kwh, 6)) / 24 for kwh in range(0, 11, 2)], abs=1e-5)
    assert "6 kWh and 2 kW raises self-sufficiency from 12.5 % to 37.5 %. This holds for these" in said(study)
    wider = size_battery(house(DAY, {}), [2, 4, 6, 8, 100, 1000], [2, 3])
    assert wider.recommended == study.recommended
    assert "does not level off" in said(size_battery(house(DAY, {}), [1, 2], [2]))
    assert "adds next to nothing" in said(size_battery(house([0] * 4, {}), [1, 2], [2]))


@pytest.mark.parametrize(("surge_kw", "power_kw"), [(None, 21), (10, 12)])
def test_a_start_sets_the_power_and_each_remedy_works(surge_kw, power_kw):
    site = PUMPS.with_changes({"battery.surge_kw": surge_kw})  # the start takes 30 kW, and the sun gives 9
    study = size_battery(site, [5, 10])
    best, load = study.recommended, PUMPS.loads[0]
    assert best.power_kw == power_kw and study.sizes[0].failures == ("starts",)
    assert "The start of “Bore pump” sets the power" in said(study)
    chosen = study.scenario_at(study.recommended_row)
    assert not simulate(chosen).failed_starts
    loads = {
        "limited inrush": [load.as_given() | {"on": {"profile": [[0, 0], [1, 3], [8, 3], [10, 1]]}}],
        "soft start": [load.as_given() | {"on": {"profile": [[0, 0], [20, 1]]}}],
        "split": [load.as_given() | {"power_kw": 3.75}] * 2,
    }
    assert [each.kind for each in study.remedies] == list(loads)
    for each in study.remedies:
        battery = {"battery.power_kw": each.power_kw, "battery.surge_kw": surge_kw and 2 * each.power_kw}
        assert not simulate(chosen.with_changes({"loads": loads[each.kind], **battery})).failed_starts
        assert each.power_kw < power_kw


def test_a_power_that_counts_on_the_sun_says_what_a_start_in_the_dark_takes():
    def notes(site):
        return " ".join(account_of(size_battery(site, [30], [10, 22, 30, 40])).notes).replace("\xa0", " ")

    assert "in the dark while the others run takes 30 kW" in notes(PUMPS)  # four times 7.5 kW
    assert "in the dark" not in notes(PUMPS.with_changes({"loads[0].hours": [["20:00", "04:00"]]}))


def test_off_the_grid_no_blackout_is_allowed_unless_asked_for_and_the_words_are_its_own():
    site = PUMPS.with_changes({"base_demand_kw": 0.05})
    strict, eased = (
        size_battery(site, [0.5, 5, 10], [40], max_shortfall_share=goal) for goal in (None, 0.02)
    )
    assert (strict.recommended.capacity_kwh, eased.recommended.capacity_kwh) == (5, 0.5)
    assert "the first tried with no blackout is 5 kWh" in plain(" ".join(account_of(eased).notes))
    html = view_of(account_of(strict))["html"].lower()
    assert "curtailed" in html and "spill" not in html and "shortfall" not in html
    form = Form(site, {})
    form.sizing()
    assert (form.labels["shortfall"], form.hints["shortfall"]) == ("Blackouts at most", "0")


def test_a_size_for_less_than_a_year_says_so_and_its_form_offers_a_year():
    assert "This holds for these 24 h only" in said(size_battery(PUMPS, [20, 30], [40]))
    year = PUMPS.with_changes({"generation": {"kw": [9] * 366, "step_s": 86_400}})
    for site, wants_a_year in ((PUMPS, True), (year, False), (PUMPS.with_changes({"grid": None}), False)):
        form = Form(site, {})
        form.sizing()
        assert form.wants_a_year == wants_a_year


@pytest.mark.parametrize("site", [PUMPS, TARIFF_HOME], ids=["pumps", "home"])
def test_the_default_ranges_give_a_size_that_is_sold(site):
    study = size_battery(site)
    best = study.recommended
    assert 0.25 <= best.power_kw / best.capacity_kwh <= 2 and best.power_kw >= 2
    assert all(each.power_kw >= site.loads[0].power_kw for each in study.remedies)


def test_a_start_on_an_empty_battery_is_not_blamed_on_the_inrush():
    account = account_of(
        size_battery(
            PUMPS.with_changes({"loads[0].hours": [["02:00", "05:00"]], "base_demand_kw": 1}), [1], [40]
        )
    )
    assert "finds the battery empty: try more PV" in " ".join(account.grounds)
    assert "soft starter" not in " ".join(account.notes)


def test_a_need_is_not_called_met_without_its_failed_starts():
    two_days = PUMPS.with_changes({"generation.kw": [0, 0, 0, 9, 9, 9, 0, 0, 0, 0, 0, 40, 40, 40, 0, 0, 0]})
    needs = [plain(duty.needed) for duty in duties_of(simulate(two_days))]
    assert needs == ["3 h, met, with 1 failed start", "3 h, met"]
    assert dict(account_of(size_battery(PUMPS, [5], [1])).facts)["Needs"] == "Met if all start"


@pytest.mark.slow
def test_a_remedy_that_takes_more_capacity_says_so():
    site = preset("pumping_off_grid").with_changes({"generation.sky.kind": "broken_cloud"})
    study = size_battery(site, [2.2, 2.4, 3], [7, 9, 10], max_shortfall_share=0)
    assert study.recommended.design[:2] == (2.2, 9)
    assert ["Variable-speed drive", "7 kW", "2 kW", "3 kWh"] in [
        row[:4] for row in table(study, "Other ways to start “Bore pump”")
    ]


def test_with_the_connection_not_stated_a_failed_start_only_warns():
    study = size_battery(PUMPS.with_changes({"grid": None}), [5, 10], [1, 2])
    assert study.recommended.failed_starts and account_of(study).is_warning
    assert "would fail: starting “Bore pump” calls for" in said(study)
    assert "fails 1 start. Starting “Bore pump” calls for" in said(size_battery(PUMPS, [5, 10], [1, 2]))


@pytest.mark.slow
@pytest.mark.parametrize("site", [TARIFF_HOME, house(DAY, {}), PUMPS.with_changes({"base_demand_kw": 0.3})])
def test_the_search_finds_what_the_full_grid_does_and_shows_its_way(site, monkeypatch):
    monkeypatch.setattr(sizing, "_INTERIM_EVERY_S", 0)
    plan, interims = sizing_plan(site, ladder(1, 12), [0.5, 1, 2, 30, 50]), []
    full, searched = (
        sizing.carry_out(plan._replace(searches=False)),
        sizing.carry_out(plan._replace(searches=True), interim=interims.append),
    )
    assert searched.recommended == full.recommended and len(searched.sizes) < 0.8 * len(full.sizes)
    assert [len(each.sizes) for each in interims] == list(range(1, len(searched.sizes) + 1))
    for each in (interims[0], interims[3], interims[-1]):
        assert f"After {len(each.sizes)} size" in view_of(interim_account(each))["html"]
    assert "A search tried" in view_of(account_of(searched))["html"]


def test_the_search_finds_a_size_that_passes_below_larger_ones_that_fail(monkeypatch):
    def uneven(plan, batch, design):
        shortfall = 0.01 if design.capacity_kwh >= 7 else 0.019 if 1 <= design.power_kw <= 2 else 0.023
        share = shortfall if design.capacity_kwh >= 3 else 0.2
        return blank.model_copy(update={**design._asdict(), "shortfall_share": share})

    plan = sizing_plan(PUMPS, [1, 2, 3, 5, 7, 10], [0.5, 1, 2, 3, 5], 0.02)._replace(searches=True)
    blank = size_battery(PUMPS, [5], [50]).sizes[1]
    monkeypatch.setattr(sizing, "tried", uneven)
    assert sizing.carry_out(plan).recommended.design == (3, 1, None)


def test_a_year_is_searched_with_steps_that_suit_it_and_a_list_keeps_its_own():
    year = preset("home").with_changes({"generation.sky.days": 365, "controller.sample_s": 30})
    plan = sizing_plan(year)
    assert plan.searches and plan.days[0].steps.interval_s > year.steps.interval_s and plan.cost.runs < 50
    assert sizing_plan(year, [5, 10], [3]).days == (year,)


def test_a_large_even_demand_may_get_a_small_inverter():
    site = TARIFF_HOME.with_changes({"base_demand_kw": 1.5, "loads": []})
    study = size_battery(site)
    assert (study.capacities_kwh[0], study.powers_kw[0]) == (6, 2)


def test_a_remedys_power_is_found_between_the_powers_of_the_map():
    study = size_battery(PUMPS, [5, 10], ladder(1, 100))
    starter = study.remedies[0]  # it takes 22.5 kW, and the sun gives 9
    assert (starter.kind, starter.power_kw) == ("limited inrush", 14) and 14 not in study.powers_kw
