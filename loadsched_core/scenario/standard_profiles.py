"""A yearly total spread over a run, by the BDEW's standard load profiles of 2025 that demandlib ships."""

from __future__ import annotations

from datetime import datetime, tzinfo
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from loadsched_core.arrays import Floats, read_only
from loadsched_core.errors import InputError, Problem
from loadsched_core.scenario.calendar import Calendar
from loadsched_core.scenario.clock import DAY_S, HOUR_S
from loadsched_core.scenario.sections.yearly_demand import YearlyDemand
from loadsched_core.scenario.site_time import Placed
from loadsched_core.scenario.timeframe import Timeframe, seconds_between

STEP_S = 900
_FILES = {"household": "h25.csv", "business": "g25.csv", "farm": "l25.csv"}
_KIND_OF_DAY = np.array([2, 2, 2, 2, 2, 0, 1])  # by weekday: the tables have Saturday, Sunday, working day
# The BDEW's factor on a household's day d: -3.92e-10 d⁴ + 3.2e-7 d³ - 7.02e-5 d² + 0.0021 d + 1.24
_HOUSEHOLD_SEASON = (-3.92e-10, 3.2e-7, -7.02e-5, 0.0021, 1.24)
_HALF_YEAR_DAYS = 26 * 7  # whole weeks, so that weekdays stay
# A few days of sun with no dates are more likely summer's. It is a Monday, as such a run begins on.
_UNDATED_START, LONGEST_UNDATED_SUMMER_S = datetime(2026, 6, 1), 31 * DAY_S
_MOST_YEARS = 100


def spread(demand: YearlyDemand, frame: Timeframe) -> Placed:
    """Means of quarter hours for the calendar years of a run. Each year or month sums to its total."""
    if frame.duration_s > _MOST_YEARS * 365 * DAY_S:
        raise InputError(Problem("The run is too long for a yearly total. Shorten it.", ("base_demand_kw",)))
    is_summer = frame.start is None and frame.duration_s <= LONGEST_UNDATED_SUMMER_S
    calendar = Calendar.of(_UNDATED_START, None, frame.duration_s) if is_summer else frame.calendar
    years = range(calendar.origin.year, calendar.moment(max(0, frame.duration_s - 1e-3)).year + 1)
    kw = np.concatenate([_year_kw(demand, year, calendar.zone) for year in years])
    start = datetime(years[0], 1, 1, tzinfo=calendar.zone)
    if frame.start is None:
        return Placed(
            None, STEP_S, kw[int(seconds_between(start, calendar.origin)) // STEP_S :], is_held=True
        )
    return Placed(start, STEP_S, kw, is_held=True)


@lru_cache(maxsize=4)  # a study runs one site many times
def _year_kw(demand: YearlyDemand, year: int, zone: tzinfo | None) -> Floats:
    opens, closes = (datetime(each, 1, 1, tzinfo=zone) for each in (year, year + 1))
    length_s = seconds_between(opens, closes)
    calendar = Calendar.of(opens, zone, length_s)
    days, quarters = np.divmod(calendar.wall_s(np.arange(0, length_s, STEP_S)).astype(np.int64), DAY_S)
    shape = _shape(demand.profile, calendar, days + _HALF_YEAR_DAYS * demand.southern, quarters // STEP_S)
    part = calendar.month(days) - 1 if demand.monthly_kwh else np.zeros(len(days), np.int64)
    factors = np.array(demand.monthly_kwh or [demand.total_kwh]) / np.bincount(part, shape)
    return read_only(shape * factors[part] * HOUR_S / STEP_S)


def _shape(profile: str, calendar: Calendar, days: np.ndarray, quarters: np.ndarray) -> Floats:
    shape = _table(profile)[quarters, calendar.month(days) - 1, _KIND_OF_DAY[calendar.weekday(days)]]
    if profile != "household":
        return shape
    dates = calendar.dates(days)
    return shape * np.polyval(_HOUSEHOLD_SEASON, (dates - dates.astype("datetime64[Y]")).astype(float) + 1)


@cache
def _table(profile: str) -> Floats:
    """Quarter hours x months x kinds of day. Importing demandlib would bring pandas into the web process."""
    spec = find_spec("demandlib")
    assert spec and spec.origin
    path = Path(spec.origin).parent / "bdew" / "bdew_data" / _FILES[profile]
    return np.loadtxt(path, delimiter=",", skiprows=2, usecols=range(1, 37), encoding="utf-8").reshape(
        96, 12, 3
    )
