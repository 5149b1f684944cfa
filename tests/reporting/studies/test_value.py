"""What the account of the best value says beside its figures."""

import pytest

from loadsched_core.reporting.studies.view import account_of
from loadsched_core.studies import size_battery
from tests.studies.test_buying import priced, said, table

HOURS = [0.3] * 24


@pytest.mark.parametrize(
    ("prices", "is_market"),
    [
        ({"per_kwh": HOURS, "market": True}, True),
        ({"per_kwh": HOURS, "source": "bill 4MWh plan.csv"}, False),
        ({"per_kwh": [-0.01, *HOURS[1:]]}, True),
        ({"per_kwh": [-0.01, *HOURS[1:]], "add": 0.2}, False),
        ({"per_kwh": HOURS}, False),
    ],
)
def test_bare_market_prices_are_named_by_the_verdict(prices, is_market):
    study = size_battery(priced(200).with_changes({"grid.import_price": prices}), [6], [2])
    assert ("no tax or surcharge" in said(study)) == is_market


def test_a_saving_that_fades_is_that_of_the_first_year():
    study = size_battery(priced(200).with_changes({"costs.battery_fade_per_year": 0.02}), [6], [2])
    assert "saves €438 a year and" in said(study) and "The saving is the first year’s" in said(study)


def test_where_none_pays_the_closest_is_marked_though_a_smaller_one_loses_less():
    study = size_battery(priced(2000), [2, 6], [2])
    bars = account_of(study).blocks[0].figure["data"][0]
    assert bars["y"][0] > bars["y"][1] and bars["text"] == ["", "closest"]


def test_a_days_demand_under_more_days_of_sun_is_said_to_repeat():
    day = {"kw": [0.5] * 25, "step_s": 3600}
    site = priced(200).with_changes({"base_demand_kw": day, "generation": {"sky": {"peak_kw": 3, "days": 3}}})
    rests_on = dict(table(size_battery(site, [6], [2]), "What this rests on"))
    assert rests_on["Base demand"] == "4,380 kWh a year, from 24 h repeated"


def test_example_weather_is_named_by_the_verdict():
    site = priced(200).with_changes({"generation.example": True})
    assert "scaled to a year and example weather" in said(size_battery(site, [6], [2]))
