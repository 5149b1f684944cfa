"""Base demand from a yearly total, or from twelve monthly ones."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest

from loadsched_core import InputError, Scenario, best_split, preset, simulate
from loadsched_core.cli import main
from loadsched_core.drafts import FIELDS, draft_of, scenario_of, typed_value
from loadsched_core.reporting.words.assumptions import settings_of

MONTHS = [620, 540, 410, 300, 280, 450, 800, 760, 420, 310, 380, 560]


def site(start, days, zone=None, **demand):
    return Scenario.from_dict(
        {
            "period": {"start": start, "days": days},
            "time_zone": zone,
            "base_demand_kw": demand if "monthly_kwh" in demand else {"yearly_kwh": 4000, **demand},
            "controller": {"sample_s": 900, "interval_s": 900},
            "grid": {"import_price": 1},
        }
    )


def demand_kw(start, days, zone=None, **demand):
    kw = simulate(site(start, days, zone, **demand)).base_demand_kw
    return pd.Series(
        kw, pd.date_range(pd.Timestamp(start, tz=zone) if zone else start, periods=len(kw), freq="15min")
    )


@pytest.mark.parametrize(("profile", "name"), [("household", "H25"), ("business", "G25"), ("farm", "L25")])
def test_it_is_the_published_profile_with_the_total_in_each_year(profile, name):
    from demandlib import bdew

    kw = demand_kw("2023-01-01", 731, profile=profile)
    with warnings.catch_warnings(action="ignore"):
        shape = pd.Series(np.array(getattr(bdew, name)(kw.index), dtype=float), kw.index)
    np.testing.assert_allclose(kw, shape / shape.groupby(kw.index.year).transform("sum") * 4000 * 4)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin", "Australia/Sydney"])
def test_each_month_has_its_own_total(zone):
    months = simulate(site("2025-01-01", 365, zone, monthly_kwh=MONTHS, southern=True)).months
    assert [month.load_kwh for month in months] == pytest.approx(MONTHS)


@pytest.mark.parametrize("southern", [False, True])
@pytest.mark.parametrize("start", ["1990-02-05", "2028-02-21", "2025-12-22T06:00+11:00"])
def test_a_business_rests_on_the_real_sundays(start, southern):
    kw = demand_kw(start, 14, profile="business", southern=southern)
    assert kw.groupby(kw.index.day_name()).mean().idxmin() == "Sunday"


def test_the_south_has_its_winter_in_july():
    north, south = (demand_kw("2025-01-01", 365, southern=each) for each in (False, True))
    assert north["2025-01"].mean() > 1.2 * north["2025-07"].mean()
    assert south["2025-07"].mean() == pytest.approx(north["2025-01"].mean(), rel=0.02)


def test_the_working_day_keeps_to_the_sites_clock_in_summer():
    plain, zoned = (demand_kw("2025-07-09", 1, zone, profile="business") for zone in (None, "Europe/Berlin"))
    np.testing.assert_allclose(zoned, plain, rtol=1e-4)


def test_a_total_that_was_saved_with_one_day_is_whole_in_a_year():
    day = preset("home_tariff").with_changes({"base_demand_kw": {"yearly_kwh": 4000}, "loads": []})
    draft = draft_of(Scenario.from_json(day.to_json()))
    assert draft["fields"]["base_demand_kw.yearly_kwh"] == "4000"
    draft["fields"] |= {"choose.generation": "none"}
    assert simulate(scenario_of(draft)).summary()["base_demand_kwh"] == pytest.approx(4000)


def test_the_result_says_whose_profile_it_is():
    yearly, monthly = site("2025-01-01", 1), site("2025-01-01", 1, monthly_kwh=MONTHS)
    assert any("German" in note and "winter" in note for note in simulate(yearly).notes)
    assert "highest in winter" in settings_of(yearly)["Power"]["Standard profile"]
    assert "German" in (words := settings_of(monthly)["Power"]["Standard profile"]) and "winter" not in words


@pytest.mark.parametrize("typed", ["4000", "4,000", "4.000", "4 000 kWh", "4,000 kWh a year", "4 MWh/a"])
def test_a_total_is_typed_as_on_a_bill(typed):
    assert typed_value(typed, FIELDS["base_demand_kw.yearly_kwh"].about) == 4000


@pytest.mark.parametrize("mark", ["; ", "\n", "\t", " ", ", ", " kWh\n"])
def test_months_are_typed_or_pasted(mark):
    typed = mark.join(["1,200", *map(str, MONTHS[1:])])
    assert typed_value(typed, FIELDS["base_demand_kw.monthly_kwh"].about) == [1200, *MONTHS[1:]]


def test_three_decimals_come_back_from_the_form_as_decimals():
    scenario = site("2025-01-01", 1, monthly_kwh=[312.125] * 12)
    assert scenario_of(draft_of(scenario)) == scenario


def test_a_total_for_another_period_is_refused_without_blaming_its_unit():
    with pytest.raises(InputError, match="more than a number and its unit"):
        typed_value("330 kWh a month", FIELDS["base_demand_kw.yearly_kwh"].about)


@pytest.mark.parametrize(
    ("demand", "words"),
    [
        ({"profile": "castle"}, 'Use one of "household"'),
        ({"monthly_kwh": MONTHS[:11]}, "has 11 values"),
        ({"monthly_kwh": [-1, *MONTHS[1:]]}, "at least 0"),
        ({"monthly_kwh": MONTHS, "yearly_kwh": 4000}, "months add up to 5,830"),
        ({"yearly_kwh": None}, "yearly use is empty"),
    ],
)
def test_faults_are_named(demand, words):
    with pytest.raises(InputError, match=words):
        site("2025-01-01", 1, **demand)


def test_the_command_line_takes_a_year_or_its_months(tmp_path, capsys):
    (path := tmp_path / "site.json").write_text('{"grid": {"import_price": 0.5}}')
    for flags, kwh in (
        (["--yearly-kwh", "3,650"], 3650),
        (["--monthly-kwh", ",".join(map(str, MONTHS))], 5830),
    ):
        assert main(["run", str(path), "--json", "--profile", "farm", *flags]) == 0
        assert json.loads(capsys.readouterr().out)["bill"] == pytest.approx(kwh / 2)
    assert main(["run", "home", "--southern"]) != 0
    assert "--yearly-kwh" in capsys.readouterr().err


def test_a_year_with_no_dates_begins_in_january():
    keys = {
        "generation": {"step_s": 3600, "kw": [0] * 8761},
        "base_demand_kw": {"monthly_kwh": MONTHS},
        "grid": {},
    }
    assert [month.load_kwh for month in simulate(Scenario.from_dict(keys)).months[:11]] == pytest.approx(
        MONTHS[:11]
    )


def test_a_site_with_no_pv_has_no_best_split():
    with pytest.raises(InputError, match="no sun"):
        best_split(Scenario.from_dict({"base_demand_kw": {"yearly_kwh": 4000}}), 2)
