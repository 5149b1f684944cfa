"""Whether a zone that is only likely, such as a device's, suits a site's files."""

from __future__ import annotations

from collections.abc import Iterable
from zoneinfo import ZoneInfo

from loadsched_core.plant.solar_day import odd_noon_of
from loadsched_core.scenario import PriceSeries, Series, zones
from loadsched_core.scenario.alignment import Aligned
from loadsched_core.scenario.site_time import missed_changes, placed
from loadsched_core.scenario.timeframe import Timeframe
from loadsched_core.scenario.zones import SiteZone


def zone_fits(zone: ZoneInfo, sun: Series | None, others: Iterable[Series | PriceSeries]) -> bool:
    """Their offsets and clock changes must be the zone's, and the sun must stand high at its midday."""
    site = SiteZone(zone, "name")
    sun = None if sun and sun.example else sun  # it keeps its own local time in any zone
    dated = [each for each in (sun, *others) if each and each.start]
    if not dated or not all(_keeps_to(zone, each) for each in dated):
        return False
    if sun is None or sun.start is None:
        return True
    at_site = placed(sun, site)
    in_run = Aligned(at_site, Timeframe(site, at_site.start, at_site.duration_s))
    return odd_noon_of(in_run) is None


def _keeps_to(zone: ZoneInfo, series: Series | PriceSeries) -> bool:
    if series.clock_changes and not zones.has_changes(zone, series, to_the_hour=series.clock == "wall"):
        return False
    if series.start and series.start.utcoffset():
        return zones.is_local(zone, series.start)
    # Rows that run evenly through all of the zone's changes are on another clock.
    return bool(series.clock_changes) or not missed_changes(series, series.duration_s, SiteZone(zone, "name"))
