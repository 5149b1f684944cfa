"""A series on the run's clock: by its own dates, by those of another year, or as a day that repeats."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.curves import Curve, Levels
from loadsched_core.scenario.calendar import Calendar
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.site_time import Placed
from loadsched_core.scenario.timeframe import Timeframe

DARK_SHARE = 0.02  # of the peak: a forecast that ends this low has ended with the daylight
LONGEST_NIGHT_S = 18 * 3600
SLACK_S = 900.0  # a gap this short, or one step between instants, comes from how a file is stamped
YEAR_S = 365.2425 * DAY_S
WHOLE_YEAR_S = 364 * DAY_S


@dataclass(frozen=True, eq=False)
class Aligned:
    """`series` as the run sees it."""

    series: Placed
    frame: Timeframe
    cycle_s: float = 0.0  # if it is this long, it may repeat
    # If it is from another year: the run times at which pieces begin, and its own time less the run's.
    days_s: Floats = field(default_factory=lambda: np.zeros(0))
    leads_s: Floats = field(default_factory=lambda: np.zeros(0))
    keeps_weekdays: bool = True

    def at(self, time_s: Floats) -> Floats:
        return self._curve.at(self._own_time_s(time_s))

    def means(self, begins_s: Floats, ends_s: Floats) -> Floats:
        half_s = (ends_s - begins_s) / 2
        middles_s = self._own_time_s(begins_s + half_s)
        return self._curve.means(middles_s - half_s, middles_s + half_s)

    @cached_property
    def offset_s(self) -> float:
        """How far into the run its first value stands, unless it is redated."""
        return self.frame.time_of(self.series.start)

    @property
    def is_redated(self) -> bool:
        return len(self.leads_s) > 0

    @cached_property
    def gaps_s(self) -> tuple[float, float]:
        """How much of the run lies before the first value, and how much after the last."""
        run_s = self.frame.duration_s
        first_s, last_s = -self.offset_s, run_s - self.offset_s
        if self.is_redated:
            edges_s = np.append(self.days_s, run_s).clip(0, run_s)
            first_s, last_s = (edges_s[:-1] + self.leads_s).min(), (edges_s[1:] + self.leads_s).max()
        return min(max(0.0, -first_s), run_s), min(max(0.0, last_s - self.series.duration_s), run_s)

    @cached_property
    def repeats(self) -> bool:
        """Whether it is a typical day or a synthetic sky, used all through a run that it does not cover."""
        is_a_cycle = self.cycle_s - self._slack_s <= self.series.duration_s <= self.cycle_s
        return is_a_cycle and max(self.gaps_s) > 0

    @property
    def covers_run(self) -> bool:
        return self.repeats or (max(self.gaps_s) <= self._slack_s and self._overlaps)

    @property
    def lacks_only_night(self) -> bool:
        """Whether all that is missing lies beyond a dark end, as in a forecast that lists daylight alone."""
        kw = self.series.values
        return self._overlaps and all(
            gap_s <= (LONGEST_NIGHT_S if end_kw <= DARK_SHARE * kw.max() else self._slack_s)
            for gap_s, end_kw in zip(self.gaps_s, (kw[0], kw[-1]), strict=True)
        )

    @property
    def edges_s(self) -> set[float]:
        """What a step must divide for none to straddle two of its values."""
        return {
            self.series.step_s,
            self.offset_s % DAY_S if self.repeats or self.is_redated else self.offset_s,
        }

    @property
    def _overlaps(self) -> bool:
        return sum(self.gaps_s) < self.frame.duration_s

    @property
    def _slack_s(self) -> float:
        return SLACK_S if self.series.is_held else max(SLACK_S, self.series.step_s)

    def _own_time_s(self, time_s: Floats) -> Floats:
        """These times of the run, as times since the series' first value."""
        if self.is_redated:
            return time_s + self.leads_s[self.days_s.searchsorted(time_s, "right") - 1]
        if self.repeats:  # it keeps to the clock
            calendar = self.frame.calendar
            own_s = self.offset_s % self.cycle_s + _clock_shift_s(calendar, self.series.start)
            return (calendar.wall_s(time_s) - calendar.begins_s - own_s) % self.cycle_s
        return time_s - self.offset_s

    @cached_property
    def _curve(self) -> Curve | Levels:
        values, step_s = self.series.values, self.series.step_s
        time_s, end_s = np.arange(len(values), dtype=float) * step_s, self.series.duration_s
        if self.repeats:  # a span may reach into the cycles on both sides
            time_s = np.concatenate([time_s + turn * self.cycle_s for turn in (-1, 0, 1)])
            values, end_s = np.tile(values, 3), 2 * self.cycle_s
        return Levels(np.append(time_s, end_s), values) if self.series.is_held else Curve(time_s, values)


def aligned(series: Placed, frame: Timeframe, cycle_s: float = 0.0, is_sun: bool = False) -> Aligned:
    """By its own dates if those cover the run, or else by the same dates of another year."""
    as_dated = Aligned(series, frame, cycle_s)
    if as_dated.covers_run or series.start is None or frame.start is None:
        return as_dated
    ways = (False,) if is_sun else (True, False)
    tries = (_redated(as_dated, keeps_weekdays, is_sun) for keeps_weekdays in ways)
    return next((each for each in tries if each.covers_run), as_dated)


def _redated(as_dated: Aligned, keeps_weekdays: bool, is_sun: bool) -> Aligned:
    """Each day of the run takes the day of the same date, or the nearest with the same weekday."""
    calendar, series, run_s = as_dated.frame.calendar, as_dated.series, as_dated.frame.duration_s
    days = np.arange(calendar.wall_s(run_s - 1e-6) // DAY_S + 1)
    edges_s = calendar.time_s(np.append(days, len(days)) * DAY_S)
    noon_s = edges_s[:-1] + DAY_S / 2 - as_dated.offset_s
    years = np.round(
        (np.clip(noon_s, YEAR_S / 2, max(YEAR_S, series.duration_s) - YEAR_S / 2) - noon_s) / YEAR_S
    )
    moved = _days_to_same_date(calendar, days.astype(np.int64), years.astype(np.int64))
    if keeps_weekdays:
        moved = 7 * np.round(moved / 7)
    if series.duration_s >= WHOLE_YEAR_S:
        # A day past either end takes its place a week further in. A year that stands for a year moves as one
        # and wraps around instead, so that each of its days serves once and it keeps its energy.
        wraps = keeps_weekdays and WHOLE_YEAR_S <= run_s <= 367 * DAY_S and not as_dated.frame.is_replayed
        moved, turn = (np.full(len(days), moved[len(days) // 2]), 364) if wraps else (moved, 7)
        own_s = edges_s[:-1] - as_dated.offset_s + moved * DAY_S
        moved = moved + turn * (own_s < -SLACK_S) - turn * (own_s + DAY_S > series.duration_s + SLACK_S)
    leads_s = moved * DAY_S - as_dated.offset_s
    if calendar.zone and not is_sun:  # the two years change their clocks on other dates
        noons = [calendar.moment(each + DAY_S / 2) for each in edges_s[:-1]]
        leads_s += [
            _clock_shift_s(calendar, noon) - _clock_shift_s(calendar, noon + timedelta(days=float(shift)))
            for noon, shift in zip(noons, moved, strict=True)
        ]
    days_s = np.append(-np.inf, edges_s[1:-1])
    if not as_dated.frame.is_replayed:
        days_s, leads_s = _with_own_dates(as_dated, days_s, leads_s)
    return replace(as_dated, cycle_s=0.0, days_s=days_s, leads_s=leads_s, keeps_weekdays=keeps_weekdays)


def _with_own_dates(as_dated: Aligned, days_s: Floats, leads_s: Floats) -> tuple[Floats, Floats]:
    """Whatever the series has for the run's own dates is used there. Only the rest comes from other days."""
    first_s, last_s = as_dated.offset_s, as_dated.offset_s + as_dated.series.duration_s
    cuts_s = np.union1d(days_s, [each for each in (first_s, last_s) if 0 < each < as_dated.frame.duration_s])
    is_own = (cuts_s.clip(0) >= first_s) & (cuts_s.clip(0) < last_s)
    return cuts_s, np.where(is_own, -first_s, leads_s[days_s.searchsorted(cuts_s, "right") - 1])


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
