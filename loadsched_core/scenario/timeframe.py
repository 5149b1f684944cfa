"""When a run begins, how long it lasts, and on which clock."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from loadsched_core.errors import InputError, Problem
from loadsched_core.scenario.calendar import Calendar
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.sections.period import RunPeriod
from loadsched_core.scenario.site_time import Placed
from loadsched_core.scenario.zones import SiteZone, standard_time

USUAL_START = datetime(2026, 1, 1)


@dataclass(frozen=True, eq=False)
class Timeframe:
    site: SiteZone
    start: datetime | None  # with an offset, unless the site has no zone at all
    duration_s: float
    is_replayed: bool = False  # as its scenario

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar.of(self.start, self.site.zone, self.duration_s)

    @cached_property
    def standard_calendar(self) -> Calendar:
        """For a meter that ignores daylight saving."""
        zone = standard_time(self.site.zone, self.start) if self.site.zone and self.start else None
        return Calendar.of(self.start, zone, self.duration_s)

    def time_of(self, moment: datetime | None) -> float:
        """In run time. Without dates on both sides, a series begins with the run."""
        return 0.0 if moment is None or self.start is None else seconds_between(self.start, moment)


def timeframe_of(period: RunPeriod, lead: Placed | None, site: SiteZone) -> Timeframe:
    """What the period leaves open is as the `lead` series has it, or else a year."""
    start = (
        _on_site(period.start, site) if period.start else lead.start if lead else _on_site(USUAL_START, site)
    )
    if period.days is None and lead:
        skipped_s = seconds_between(lead.start, start) if lead.start and start else 0.0
        is_within = 0 <= skipped_s < lead.duration_s
        return Timeframe(site, start, lead.duration_s - skipped_s * is_within)
    if start is None:
        return Timeframe(site, None, float((period.days or 1) * DAY_S))
    local = (start.astimezone(site.zone) if site.zone else start).replace(tzinfo=None)
    end = local + timedelta(days=period.days or _days_in_a_year(local))
    return Timeframe(site, start, seconds_between(start, _on_site(end, site)))


def no_timeframe() -> InputError:
    message = (
        'Nothing says how long the run is. Add a "generation", or for a site with no PV a "period" with its '
        '"days", or a base demand from a file or a yearly total.'
    )
    return InputError(Problem(message, ("generation",)))


def seconds_between(first: datetime, second: datetime) -> float:
    """In real time, which Python's subtraction is not within one zone."""
    return second.timestamp() - first.timestamp() if first.tzinfo else (second - first).total_seconds()


def _on_site(moment: datetime, site: SiteZone) -> datetime:
    """A midnight that the clock skips is when that day begins."""
    return moment.replace(tzinfo=site.zone and (moment.tzinfo or site.zone))


def _days_in_a_year(start: datetime) -> int:
    first = start.replace(day=1)
    return (first.replace(year=first.year + 1) - first).days
