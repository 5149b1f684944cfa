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
