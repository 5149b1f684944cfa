"""What a shared page or a report says that its answer takes for granted."""

import re

import pytest

from loadsched_core import preset, simulate
from loadsched_core.plant.sampling import peak_kw
from loadsched_core.reporting.pages.frozen import FrozenRun, FrozenStudy
from loadsched_core.reporting.words.premises import premises_of
from loadsched_core.studies import compare, forecast_spread, size_battery, sweep
from tests.reporting.pages.test_frozen import FIXTURES, fixture, page_of
from tests.reporting.sites import house, with_heater
from tests.reporting.weak_sites import weak_site
from tests.sites import random_connected_site

PERFECT = "The controller has a perfect forecast of the sun, which no real one has."
HOME = with_heater(house(import_price=0.3))


def shown(frozen):
    section = re.search(r'<section class="premises".*?</section>', page_of(frozen), re.S)[0]
    return [" ".join(each.split()) for each in re.findall("<li>(.*?)</li>", section)]


def test_a_run_names_its_stand_ins_first_and_no_proof():
    frozen = FrozenRun.of(simulate(preset("home_tariff")))
    assert shown(frozen) == [
        "Simulated on 24 h of synthetic sky, not measured weather.",
        PERFECT,
        "Demand is known in advance.",
    ]
    assert "proven optimal" in " ".join(frozen.headline.notes)
    assert "proven optimal" not in page_of(frozen) and "The bill is" in page_of(frozen)


def test_the_sites_own_sun_comes_last():
    site = preset("paper_soc50").with_changes({"generation.start": "2024-11-23T08:00:00"})
    battery, forecast, sun = (" ".join(each.split()) for each in premises_of([site]))
    assert battery.startswith("The battery is ideal") and forecast == PERFECT
    assert sun == "Simulated on 4 h of generation from 23 November 2024."


@pytest.mark.parametrize("make", [weak_site, random_connected_site])
def test_a_perfect_forecast_is_named_wherever_there_is_sun_and_it_changes_the_run(make):
    seen = set()
    for site in (each for each in map(make, range(25)) if peak_kw(each, "generation") > 0):
        perfect, blind = (site.with_changes({"forecast.kind": kind}) for kind in ("perfect", "persistence"))
        assert PERFECT not in premises_of([blind])
        if not (is_named := PERFECT in premises_of([perfect])):
            assert simulate(perfect).shortfall_kw == pytest.approx(simulate(blind).shortfall_kw), site
        seen.add(is_named)
    assert seen == {True, False}


def test_a_study_names_what_its_runs_had_and_not_what_it_was_given():
    unplanned = house(import_price=0.3)
    assert PERFECT not in shown(FrozenRun.of(simulate(unplanned)))
    assert PERFECT in shown(FrozenStudy.of(size_battery(unplanned, [5], [2])))
    for pvs_kw in (None, [1]):  # no battery pays, and then only the PV does
        dear = unplanned.with_changes({"costs": {"battery_fixed": 1e6, "pv_per_kw": 1}})
        study = size_battery(dear, [5], [2], pvs_kw=pvs_kw)
        assert not study.recommended.capacity_kwh and PERFECT in shown(FrozenStudy.of(study))
    with_power = unplanned.with_changes({"battery": {"capacity_kwh": 1, "power_kw": 2}})
    assert PERFECT in shown(FrozenStudy.of(sweep(with_power, {"battery.capacity_kwh": [0, 5]})))
    assert "random error of 30 %" in shown(FrozenStudy.of(forecast_spread(HOME, 0.3, seeds=2)))[0]
    both = compare({"A": HOME, "B": HOME.with_changes({"forecast.kind": "persistence"})})
    assert re.match("In some runs .* perfect .*; in others .* no forecast", shown(FrozenStudy.of(both))[0])


@pytest.mark.parametrize(("version", "kind"), FIXTURES)
def test_a_stored_link_gains_them(version, kind):
    frozen, _ = fixture(version, kind)
    assert 1 <= len(shown(frozen)) <= 4 and "decisions is proven optimal" not in page_of(frozen)


def test_a_verdict_that_was_stored_with_its_grounds_has_them_once():
    old, _ = fixture("2", "sizing-value")
    for frozen in (old, FrozenStudy.of(old.study)):
        card = page_of(frozen).partition('id="frozen-view"')[2].partition("<script")[0]
        assert card.count("This rests on") == 1
