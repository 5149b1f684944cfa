"""A second series, be it a forecast, a base demand or a price, on the run's clock."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.scenario.calendar import Calendar
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.inputs import Inputs
from loadsched_core.scenario.sections.price import PriceSeries
from loadsched_core.scenario.sections.series import Series

DARK_SHARE = 0.02  # of the peak: a forecast that ends this low has ended with the daylight
LONGEST_NIGHT_S = 18 * 3600
SLACK_S = 900.0  # a gap this short, or one step long, comes from how a file is stamped
YEAR_S = 365.2425 * DAY_S
WHOLE_YEAR_S = 364 * DAY_S


@dataclass(frozen=True, eq=False)
class Aligned:
    """`series` as the run sees it. Its first value stands `offset_s` into the run, unless it is redated."""

    series: Series | PriceSeries
    scenario: Inputs
    offset_s: float
    may_repeat: bool = False
    # If it is from another year: the run times at which days begin, and its own time less the run's on each.
    days_s: Floats = field(default_factory=lambda: np.zeros(0))
    leads_s: Floats = field(default_factory=lambda: np.zeros(0))
    keeps_weekdays: bool = True

    @property
    def is_redated(self) -> bool:
        return len(self.leads_s) > 0

    @property
    def gaps_s(self) -> tuple[float, float]:
        """How much of the run lies before the first value, and how much after the last."""
        run_s = self.scenario.generation.duration_s
        first_s, last_s = -self.offset_s, run_s - self.offset_s
        if self.is_redated:
            edges_s = np.append(self.days_s, run_s).clip(0, run_s)
            first_s, last_s = (edges_s[:-1] + self.leads_s).min(), (edges_s[1:] + self.leads_s).max()
        return min(max(0.0, -first_s), run_s), min(max(0.0, last_s - self.series.duration_s), run_s)

    @property
    def repeats(self) -> bool:
        """Whether it is one typical day, used for every day of a run that it does not cover."""
        one_day = DAY_S - self._slack_s <= self.series.duration_s <= DAY_S
        return self.may_repeat and one_day and max(self.gaps_s) > 0

    @property
    def covers_run(self) -> bool:
        overlaps = sum(self.gaps_s) < self.scenario.generation.duration_s
        return self.repeats or (max(self.gaps_s) <= self._slack_s and overlaps)

    def own_time_s(self, time_s: Floats) -> Floats:
        """These times of the run, as times since the series' first value."""
        if self.is_redated:
            return time_s + self.leads_s[self.days_s.searchsorted(time_s, "right") - 1]
        if self.repeats:  # it keeps to the clock
            calendar = self.scenario.calendar
            own_s = self.offset_s % DAY_S + _clock_shift_s(calendar, self.series.start)
            return (calendar.wall_s(time_s) - calendar.begins_s - own_s) % DAY_S
        return time_s - self.offset_s

    @property
    def _slack_s(self) -> float:
        """A price holds for its step, so it leaves no step open at its end."""
        return SLACK_S if isinstance(self.series, PriceSeries) else max(SLACK_S, self.series.step_s)


def aligned(series: Series | PriceSeries, scenario: Inputs) -> Aligned:
    """By its own dates if those cover the run, or else by the same dates of another year."""
    as_dated = Aligned(
        series, scenario, _offset_s(series.start, scenario), may_repeat=isinstance(series, Series)
    )
    if as_dated.covers_run or series.start is None or not scenario.calendar.is_dated:
        return as_dated
    tries = (_redated(as_dated, keeps_weekdays) for keeps_weekdays in (True, False))
    return next((each for each in tries if each.covers_run), as_dated)


def aligned_forecast(series: Series, scenario: Inputs) -> Aligned:
    """A forecast is for its own dates alone."""
    return Aligned(series, scenario, _offset_s(series.start, scenario))


def lacks_only_night(series: Series, scenario: Inputs) -> bool:
    """Whether all that is missing lies beyond a dark end, as in a forecast that lists daylight alone."""
    gaps_s, dark_kw = aligned_forecast(series, scenario).gaps_s, DARK_SHARE * max(series.kw)
    return sum(gaps_s) < scenario.generation.duration_s and all(
        gap_s <= (LONGEST_NIGHT_S if end_kw <= dark_kw else max(SLACK_S, series.step_s))
        for gap_s, end_kw in zip(gaps_s, (series.kw[0], series.kw[-1]), strict=True)
    )


def _offset_s(start: datetime | None, scenario: Inputs) -> float:
    """How long after the generation a series begins. Unless both have a zone, their clocks are compared."""
    origin, zone = scenario.generation.start, scenario.calendar.zone
    if start is None or origin is None:
        return 0.0
    start, origin = (each.replace(tzinfo=each.tzinfo or zone) for each in (start, origin))
    if start.tzinfo and origin.tzinfo:
        return start.timestamp() - origin.timestamp()
    return (start.replace(tzinfo=None) - origin.replace(tzinfo=None)).total_seconds()


def _redated(as_dated: Aligned, keeps_weekdays: bool) -> Aligned:
    """Each day of the run takes the day of the same date, or the nearest with the same weekday."""
    calendar, series, run_s = (
        as_dated.scenario.calendar,
        as_dated.series,
        as_dated.scenario.generation.duration_s,
    )
    days = np.arange(calendar.wall_s(run_s - 1e-6) // DAY_S + 1)
    edges_s = calendar.time_s(np.append(days, len(days)) * DAY_S)
    noon_s = edges_s[:-1] + DAY_S / 2 - as_dated.offset_s
    years = np.round(
        (np.clip(noon_s, YEAR_S / 2, max(YEAR_S, series.duration_s) - YEAR_S / 2) - noon_s) / YEAR_S
    )
    moved = _days_to_same_date(calendar, days.astype(np.int64), years.astype(np.int64))
    if keeps_weekdays:
        moved = 7 * np.round(moved / 7)
    if series.duration_s >= WHOLE_YEAR_S:  # a day past either end takes its place a week further in
        own_s = edges_s[:-1] - as_dated.offset_s + moved * DAY_S
        moved = moved + 7 * (own_s < -SLACK_S) - 7 * (own_s + DAY_S > series.duration_s + SLACK_S)
    leads_s = moved * DAY_S - as_dated.offset_s
    if calendar.zone:  # the two years change their clocks on other dates
        noons = [calendar.moment(each + DAY_S / 2) for each in edges_s[:-1]]
        leads_s += [
            _clock_shift_s(calendar, noon) - _clock_shift_s(calendar, noon + timedelta(days=float(shift)))
            for noon, shift in zip(noons, moved, strict=True)
        ]
    days_s = np.append(-np.inf, edges_s[1:-1])
    return replace(as_dated, may_repeat=False, days_s=days_s, leads_s=leads_s, keeps_weekdays=keeps_weekdays)


def _days_to_same_date(calendar: Calendar, days: np.ndarray, years: np.ndarray) -> Floats:
    """29 February becomes 1 March in a year that has none."""
    dates = calendar.dates(days)
    months = dates.astype("datetime64[M]")
    return ((months + 12 * years).astype("datetime64[D]") - months.astype("datetime64[D]")).astype(np.float64)


def _clock_shift_s(calendar: Calendar, moment: datetime | None) -> float:
    """How far the site's clock is ahead at a moment, against when the run begins."""
    if calendar.zone is None or moment is None:
        return 0.0
    local = moment.astimezone(calendar.zone) if moment.tzinfo else moment.replace(tzinfo=calendar.zone)
    then, first = local.utcoffset(), calendar.zone.utcoffset(calendar.origin)
    return ((then or timedelta()) - (first or timedelta())).total_seconds()
