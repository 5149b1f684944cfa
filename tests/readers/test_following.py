"""In the dashboard, a demand goes along with the generation's days."""

from datetime import datetime

import numpy as np
import pytest

from loadsched_core.scenario import Series
from server.drafts import series_in
from server.uploads import Site, held_of, kept_in_step, read_at_site, series_from, stored_file
from tests.readers.columns.test_meter_columns import METERS
from tests.readers.sunny_day import text

SUN = text("time,PV (kW)", lambda r: f"{r.t},{r.kw}", 5, 3)


def held(slot, content, sun=None, **options):
    file = stored_file(content.encode(), "file") | {"options": options}
    file, reading, _ = read_at_site(slot, file, Site(sun, None))
    return held_of(series_from(reading, file), file, reading)


def other_year(days):
    return text("start,Use (kW)", lambda r: f"{r.t},{1 + r.kw}", 60, days, start=datetime(2022, 6, 12))


def test_a_file_of_another_year_is_used_whole_if_it_is_long_enough():
    sun = held("generation", text("time,PV (kW)", lambda r: f"{r.t},{r.kw}", 60, 6), whole="yes")
    assert held("demand", other_year(8), sun)["days"] == {"first_day": "2022-06-12", "last_day": "2022-06-19"}
    assert len(set(held("demand", other_year(3), sun)["days"].values())) == 1


def test_a_demand_behind_pv_follows_from_one_day_to_the_whole_file_and_back():
    day, whole = held("generation", SUN), held("generation", SUN, whole="yes")
    demand = held("demand", METERS["side by side"], day, behind_pv="yes")
    longer = kept_in_step({"demand": demand}, day, Site(whole, None))["demand"]
    assert (longer["days"], longer["file"]["options"]["whole"]) == (whole["days"], "yes")
    assert Series(**series_in(longer)).at(60 * np.array([600, 3630])) == pytest.approx([1, 2], abs=0.01)
    assert kept_in_step({"demand": longer}, whole, Site(day, None))["demand"]["days"] == day["days"]


BOTH = text("time,PV measured (kW),Expected (kW)", lambda r: f"{r.t},{600 * r.kw},{300 * r.kw}", 15, 2)


def test_a_forecast_from_the_same_file_is_rescaled_with_the_sun():
    file = stored_file(BOTH.encode(), "both.csv")

    def read_as(slot, sun=None, **options):
        own, reading, _ = read_at_site(slot, file | {"options": options}, Site(sun, None))
        return held_of(series_from(reading, own), own, reading)

    def peak_kw(held):
        return max(series_in(held)["kw"])

    plain, small = (read_as("generation", column="2", peak_kw=each) for each in ("", "6"))
    assert peak_kw(read_as("forecast", small, column="3")) == pytest.approx(3)
    moved = kept_in_step({"forecast": read_as("forecast", plain, column="3")}, plain, Site(small, None))
    assert peak_kw(moved["forecast"]) == pytest.approx(3)
    assert peak_kw(kept_in_step(moved, small, Site(plain, None))["forecast"]) == pytest.approx(1500)
    assert peak_kw(read_as("forecast", small, column="3", peak_kw="5")) == pytest.approx(5)


def test_a_years_file_opens_as_a_year_until_a_day_is_asked_for():
    year = held("generation", text("time,PV (kW)", lambda r: f"{r.t},{r.kw}", 60, 365))
    assert year["days"] == {"first_day": "2024-06-13", "last_day": "2025-06-12"}
    _, reading, _ = read_at_site("generation", year["file"] | {"options": {}}, Site(None, None))
    assert reading.to_series().duration_s == 86_400
