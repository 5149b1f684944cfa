"""A series in real time at the site, whichever clock it was written on."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, timezone
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.scenario import zones
from loadsched_core.scenario.sections.price import PriceSeries
from loadsched_core.scenario.sections.series import OnAClock, Series
from loadsched_core.scenario.zones import SiteZone


class MissedChange(NamedTuple):
    """A change of the site's clock that a series does not show, or the reverse."""

    at: datetime
    after_s: float  # the series' start
    lacks_s: float  # of real time; negative if the series has too much


@dataclass(frozen=True, eq=False)
class Placed:
    start: datetime | None  # with an offset, unless the site has no zone at all
    step_s: float
    values: Floats  # if they are held, without the one that marks the end
    is_held: bool
    missed_changes: tuple[MissedChange, ...] = ()
    is_from_elsewhere: bool = False  # and so keeps its own local time

    @property
    def duration_s(self) -> float:
        return (len(self.values) - (not self.is_held)) * self.step_s


def placed(series: Series | PriceSeries, site: SiteZone, is_sun: bool = False) -> Placed:
    start, zone = series.start, site.zone
    if isinstance(series, PriceSeries):
        as_written = Placed(start_at_site(series, site), series.step_s, series.rates, is_held=True)
    else:
        as_written = Placed(
            start_at_site(series, site), series.step_s, np.array(series.values), series.is_held
        )
    # A zone that was only worked out from the meter's clock is no reason to have the sun rise at noon.
    if (
        is_sun
        and site.known_by == "changes"
        and zone
        and start
        and start.utcoffset()
        and not zones.is_local(zone, start)
    ):
        start = start.replace(tzinfo=zones.standard_time(zone, start))
        return replace(as_written, start=start, is_from_elsewhere=True)
    missed = missed_changes(series, as_written.duration_s, site)
    return _in_real_time(as_written, missed, is_energy=isinstance(series, Series) and series.is_held)


def start_at_site(series: OnAClock, site: SiteZone) -> datetime | None:
    start, zone = series.start, site.zone
    if start is None or zone is None:
        return start and start.replace(tzinfo=None)
    if start.tzinfo or series.clock is None:
        return start.replace(tzinfo=start.tzinfo or zone)
    if series.clock == "standard":
        return start.replace(tzinfo=zones.standard_time(zone, start))
    # In a skipped hour it takes the offset that follows, so that the times after it keep their place.
    offset = max(zone.utcoffset(start.replace(fold=fold)) or timedelta() for fold in (0, 1))
    return start.replace(tzinfo=timezone(offset))


def missed_changes(series: OnAClock, duration_s: float, site: SiteZone) -> tuple[MissedChange, ...]:
    """Of a series on the wall clock, in order. Many files have 24 rows on a day of 23 or 25 hours."""
    start, shown = series.start, series.clock_changes or ()
    if start is None or start.tzinfo or series.clock != "wall":
        return ()
    if site.zone is None or site.known_by not in ("name", "changes"):
        return ()

    def after_s(at: datetime) -> float:
        return (at - start).total_seconds() - sum(each.by_s for each in shown if each.at < at)

    last_year = (start + timedelta(seconds=min(duration_s, 1e10))).year
    due = zones.transitions(site.zone, range(start.year, last_year + 1))
    missed = [(each.at, -each.by_s) for each in due if not any(map(each.is_shown_by, shown))]
    missed += [(each.at, each.by_s) for each in shown if not any(one.is_shown_by(each) for one in due)]
    changes = (MissedChange(at, after_s(at), lacks_s) for at, lacks_s in sorted(missed))
    return tuple(each for each in changes if 0 < each.after_s < duration_s + min(0, each.lacks_s))


def _in_real_time(series: Placed, missed: tuple[MissedChange, ...], is_energy: bool) -> Placed:
    """Every value keeps its time of day. Energy is kept too, without making a new peak."""
    values, step_s = series.values, series.step_s
    if missed and series.is_held and step_s.is_integer():
        step_s = float(math.gcd(int(step_s), *(int(each.lacks_s) for each in missed)))
        values = np.repeat(values, round(series.step_s / step_s))
    for change in reversed(missed):
        at, count = round(change.after_s / step_s), round(abs(change.lacks_s) / step_s)
        if count:
            values = (_lengthened if change.lacks_s > 0 else _shortened)(values, at, count, is_energy)
    return replace(series, step_s=step_s, values=values, missed_changes=missed)


def _lengthened(values: Floats, at: int, count: int, is_energy: bool) -> Floats:
    """The `count` values before `at` serve twice."""
    first = max(0, at - count)
    twice = np.resize(values[first : max(1, at)], at - first + count)
    share = (at - first) / len(twice) if is_energy else 1
    return np.concatenate([values[:first], share * twice, values[at:]])


def _shortened(values: Floats, at: int, count: int, is_energy: bool) -> Floats:
    """The `count` values from `at` go. Their energy fills what follows, up to the day's own peak."""
    dropped, rest = values[at : at + count], values[at + count :].copy()
    day = rest[: 24 * count]
    if is_energy and len(day):
        room = np.cumsum(max(day.max(), dropped.max()) - day)
        added = np.diff(np.minimum(room, max(0, dropped.sum())), prepend=0)
        day += added + (dropped.sum() - added.sum()) / len(day)
    return np.concatenate([values[:at], rest])
