"""Which clock a file is on, and how its series says so. The scenario then puts that on the site's."""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.errors import InputError
from loadsched_core.readers.cells import vocabulary as words
from loadsched_core.readers.cells.units import is_solar
from loadsched_core.readers.columns.sheet import Sheet
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.options import FileZone, mention, offset_in, zone_named
from loadsched_core.readers.series.samples import Samples, moment_at
from loadsched_core.scenario import zones
from loadsched_core.scenario.clock import DAY_S, HOUR_S
from loadsched_core.scenario.sections.series import MAX_CLOCK_CHANGES, ClockChange, OnAClock

_IN_HEADING = re.compile(r"(?<![a-z])(?:utc|gmt)(?![a-z])(?: ?[-+−] ?\d[\d:.]*)?", re.IGNORECASE)
_LONGEST_SUMMER_S = 240 * DAY_S  # a longer file on a wall clock would show a change
_LOCAL_TOO = re.compile(r"\b(bst|local|dst)\b")  # as in "GMT/BST"


def stated_zone(sheet: Sheet, of_place_h: float | None) -> FileZone | None:
    """Of stamps with no offset: as the user says, or the times' heading, or a weather file's header."""
    if given := sheet.context.options.zone:
        if sheet.timeline.offset_s is None:
            return zone_named(given)
        sheet.context.note(f"The file's times name their own offset, so the {mention('zone')} is not used.")
    if sheet.timeline.offset_s is not None:
        return None
    headings = " ".join(sheet.table.headings[index].text for index in sheet.timeline.columns)
    if (said := _IN_HEADING.search(headings)) and not _LOCAL_TOO.search(sheet.time_text):
        return offset_in(said[0])
    return None if of_place_h is None else timezone(timedelta(hours=of_place_h))


def settle_zone(samples: Samples, preamble: str, context: ReadContext) -> None:
    """A file that names no clock is on the site's wall clock. Models of the sun keep standard time."""
    if samples.is_zoned or not samples.is_dated:
        return
    if context.zone is None:
        is_weather = is_solar(context.settled["unit"]) and np.ptp(samples.time_s) > _LONGEST_SUMMER_S
        is_model = context.is_typical_year or is_weather or words.SIMULATED.search(words.plain(preamble))
        is_standard = context.purpose == "generation" and is_model and not samples.offset_s.any()
        context.zone = "standard" if is_standard else "local"
    context.settled["zone"] = str(context.zone)


def on_its_clock(samples: Samples, context: ReadContext) -> Samples:
    """In UTC where its offset is known, and shifted. It comes last, so that no guess depends on the shift."""
    if not samples.is_dated:
        return samples
    if isinstance(context.zone, timezone):
        offset_s = context.zone.utcoffset(None).total_seconds()
        offsets_s = np.full(len(samples.time_s), offset_s)
        samples = replace(samples, time_s=samples.time_s - offset_s, offset_s=offsets_s, is_zoned=True)
    shift_s = round((context.options.shift_h or 0) * 60) * 60
    if shift_s and samples.is_zoned and not samples.offset_s.any():  # from UTC to the local clock
        samples = replace(samples, offset_s=samples.offset_s + shift_s)
        context.note(
            f"The file is in UTC, so the {mention('shift_h')} names its local clock. Under a time zone, "
            "or beside files with offsets, its values stay at their moments."
        )
    elif samples.is_zoned and context.site_zone:  # so that its days are the site's
        time_s = samples.time_s + shift_s
        samples = replace(samples, time_s=time_s, offset_s=_offsets_s(context.site_zone, time_s))
    else:
        samples = replace(samples, time_s=samples.time_s + shift_s)
    if samples.is_zoned and np.abs(samples.offset_s).max() >= DAY_S:
        raise InputError(
            f"The clock would be a day or more from UTC. Check the zone and {mention('shift_h')}."
        )
    return samples


def clock_of(samples: Samples, span_s: tuple[float, float], context: ReadContext) -> OnAClock:
    """For a series of this span of the samples."""
    if not samples.is_dated:
        return OnAClock()
    start, changes = moment_at(samples, span_s[0]), _changes_within(samples, span_s)
    if not 1900 <= start.year <= 2200:
        raise InputError(
            f"The file begins in the year {start.year}. Check its dates and {mention('date_order')}."
        )
    # Whoever shifts a file that shows no clock change says that it is on some other steady clock.
    is_steady = context.options.shift_h and not samples.offset_s.any() and not context.options.zone
    if samples.is_zoned or (is_steady and context.zone != "standard"):
        return OnAClock(start=start, clock_changes=changes)
    return OnAClock(
        start=start, clock="standard" if context.zone == "standard" else "wall", clock_changes=changes
    )


def changes_of(zone: ZoneInfo, start: datetime, duration_s: float) -> tuple[ClockChange, ...] | None:
    years = range(start.year, (start + timedelta(seconds=duration_s)).year + 1)
    due = (
        each for each in zones.transitions(zone, years) if 0 < each.epoch_s - start.timestamp() < duration_s
    )
    return tuple(ClockChange(at=each.at, by_s=each.by_s) for each in due)[:MAX_CLOCK_CHANGES] or None


def _changes_within(samples: Samples, span_s: tuple[float, float]) -> tuple[ClockChange, ...] | None:
    """Offsets that jump about, as in a file joined from two exports, are no daylight saving."""
    by_s, time_s = np.diff(samples.offset_s), samples.time_s[1:]
    rows = np.flatnonzero((by_s != 0) & (time_s > span_s[0]) & (time_s <= span_s[1]))
    if len(rows) > MAX_CLOCK_CHANGES or np.any(np.abs(by_s[rows]) > HOUR_S):
        return None
    before_s = samples.time_s[rows] + samples.offset_s[rows]
    # Clocks change on the hour: the first after the row before, however long the next is in coming.
    hours_s = np.minimum((before_s // HOUR_S + 1) * HOUR_S, time_s[rows] + samples.offset_s[rows])
    moments = (datetime(1970, 1, 1) + timedelta(seconds=each) for each in hours_s.tolist())
    return (
        tuple(ClockChange(at=at, by_s=by) for at, by in zip(moments, by_s[rows].tolist(), strict=True))
        or None
    )


def _offsets_s(zone: tzinfo, epoch_s: Floats) -> Floats:
    first, last = (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=each) for each in epoch_s[[0, -1]])
    due = zones.transitions(zone, range(max(first.year, 1900), min(last.year, 2200) + 1))
    if not due:
        return np.full(len(epoch_s), (first.astimezone(zone).utcoffset() or timedelta()).total_seconds())
    offsets_s = np.array([due[0].before_s, *(each.after_s for each in due)])
    return offsets_s[np.searchsorted([each.epoch_s for each in due], epoch_s, "right")]
