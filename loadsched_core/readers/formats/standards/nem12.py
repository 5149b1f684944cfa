"""NEM12, the Australian market's format for interval meters.

A 200 record opens a channel, each 300 record is one day of it, and 400 records qualify parts of that day.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import chain, pairwise
from typing import NamedTuple

from loadsched_core.errors import InputError
from loadsched_core.formatting import counted, listed
from loadsched_core.readers.cells.kinds import kind_of
from loadsched_core.readers.cells.units import UNITS, unit_named
from loadsched_core.readers.formats.grid import Grid, as_shown, check_size
from loadsched_core.readers.formats.standards.intervals import Interval, epoch_s, interval_grid
from loadsched_core.scenario.clock import DAY_S, HOUR_S
from loadsched_core.scenario.declaration import quoted

# By a suffix's first letter. The market's own words are the reverse, since it looks from the grid.
_FLOWS = {"E": "Import", "B": "Export", "N": "Net", "D": "Mean import", "A": "Mean export"}
_WESTERN_NMI = re.compile(r"80(0[1-9]|1\d|2[01])|WAAA")  # Western Power's, and Horizon Power's 8021
_HEAD_ROWS = 20
_MAX_NAMED = 4
_QUALITY = re.compile(r"(?!(?i:nan|null|none|n/?a)$)[A-Za-z].*")  # a flag and its method, such as E52
_NULL = "N"
_NOT_MEASURED = ("E", "S", "F")  # estimated, substituted, and substituted for good


class _Channel(NamedTuple):
    nmi: str
    suffix: str
    to_kwh: float | None  # None for reactive energy, volts and the like
    per_day: int


class _Day(NamedTuple):
    channel: _Channel
    midnight_s: int  # on the meter's clock
    kwh: list[float | None]
    qualities: list[str]  # of the day, and of its parts


def nem12_table(grid: Grid) -> Grid | None:
    """None if the grid is no NEM12 file. Some networks leave out the 100 record that should open it."""
    head = [row for row in map(_record, grid.rows(0, _HEAD_ROWS)) if row[0].isdecimal()]  # not titles
    if head and head[0][:2] == ["100", "NEM13"]:
        raise InputError(
            "The file is NEM13, which holds only a meter's totals. Ask for interval data, NEM12."
        )
    opening = [row for row in head if row[0] != "100"][:2]
    if [row[0] for row in opening] != ["200", "300"] or len(opening[0]) < 9 or not unit_named(opening[0][7]):
        return None
    # A day that is sent again replaces the earlier one.
    days = {(*day.channel[:2], day.midnight_s): day for day in _days(grid)}
    if not days:
        raise InputError("The NEM12 file has no channel of energy. Ask for the E1 and B1 channels.")
    if not any(map(_is_measured, given := list(days.values()))):
        raise InputError("All values of the NEM12 file are null. Ask for days that were measured.")
    table = interval_grid(_intervals([*given, *_left_out(given)]), list(_notes(given)))
    return replace(table, marks_nulls=True)


def _record(row: list[str]) -> list[str]:
    """A spreadsheet may have saved the record's type, its date or its step as 300.0."""
    return [re.sub(r"^(\d+)[.,]0+$", r"\1", cell) for cell in row[:9]] + row[9:]


def _is_measured(day: _Day) -> bool:
    return any(each is not None for each in day.kwh)


def _by_channel(days: list[_Day]) -> list[list[_Day]]:
    channels: dict[tuple[str, str], list[_Day]] = {}
    for day in sorted(days, key=lambda day: day.midnight_s):
        channels.setdefault(day.channel[:2], []).append(day)
    return list(channels.values())


def _left_out(days: list[_Day]) -> Iterator[_Day]:
    """A day that one channel skips and another has is null. One that all skip is a gap like any other."""
    midnights_s = sorted({day.midnight_s for day in days})
    places = {midnight_s: place for place, midnight_s in enumerate(midnights_s)}
    slots = 0
    for before, after in chain.from_iterable(map(pairwise, _by_channel(days))):
        for midnight_s in midnights_s[places[before.midnight_s] + 1 : places[after.midnight_s]]:
            check_size(slots := slots + before.channel.per_day, 4)
            yield _Day(before.channel, midnight_s, [None] * before.channel.per_day, [_NULL])


def _notes(days: list[_Day]) -> Iterator[str]:
    guessed = [day for day in days if any(each.startswith(_NOT_MEASURED) for each in day.qualities)]
    if midnights_s := {day.midnight_s for day in guessed}:
        suffixes = listed(sorted({day.channel.suffix for day in guessed}))
        yield (
            f"On {counted(len(midnights_s), 'day')}, first on {_date(min(midnights_s))}, values of "
            f"{suffixes} are marked as estimated or substituted. They were used as they are."
        )
    if silent := [own[0].channel.suffix for own in _by_channel(days) if not any(map(_is_measured, own))]:
        yield f"All values of {listed(silent[:_MAX_NAMED])} are null, so what that measures is left out."
    spans = {own[0].channel: (own[0].midnight_s, own[-1].midnight_s) for own in _by_channel(days)}
    firsts_s, lasts_s = zip(*spans.values(), strict=True)
    shorter = [(channel, span) for channel, span in spans.items() if span != (min(firsts_s), max(lasts_s))]
    for channel, (first_s, last_s) in shorter[:_MAX_NAMED]:
        yield (
            f"Channel {channel.suffix} of {channel.nmi} runs only from {_date(first_s)} to {_date(last_s)}. "
            "It adds nothing on the file's other days."
        )


def _date(midnight_s: int) -> date:
    return date(1970, 1, 1) + timedelta(seconds=midnight_s)


def _days(grid: Grid) -> Iterator[_Day]:
    channel, day = _Channel("", "", None, 0), None
    for line, row in enumerate(map(_record, grid.rows()), start=1):
        try:
            if row[0] == "200":
                channel, day = _channel(row), None
            elif row[0] == "300" and channel.to_kwh:
                yield (day := _day(row, channel, channel.to_kwh))
            elif row[0] == "400" and day:
                _qualify(day, row)
        except (ValueError, OverflowError) as error:
            cause = error if isinstance(error, InputError) else "A date or a number cannot be read."
            raise InputError(f"The NEM12 record in line {line} is faulty. {cause} Export it again.") from None


def _qualify(day: _Day, row: list[str]) -> None:
    day.qualities.append(quality := row[3].upper())
    if quality.startswith(_NULL):
        part = slice(int(row[1]) - 1, int(row[2]))
        day.kwh[part] = [None] * len(day.kwh[part])


def _channel(row: list[str]) -> _Channel:
    if not unit_named(row[7]) and row[4][:1].upper() in _FLOWS:
        raise InputError(
            f"The unit of {quoted(row[4])} is {quoted(row[7] or None)}, and should be kWh or the like."
        )
    unit, minutes = UNITS.get(str(unit_named(row[7]))), int(float(row[8]))
    if minutes < 1 or 1440 % minutes:
        raise InputError(f"Intervals of {quoted(row[8])} minutes do not fill a day.")
    to_kwh = unit and unit.factor * (1 if unit.is_energy else minutes / 60)
    return _Channel(row[1], row[4].upper(), to_kwh, 1440 // minutes)


def _day(row: list[str], channel: _Channel, to_kwh: float) -> _Day:
    cells, midnight_s = row[2:], epoch_s(datetime.strptime(row[1], "%Y%m%d"))
    place = next((index for index, cell in enumerate(cells) if _QUALITY.fullmatch(cell)), None)
    quality = "" if place is None else cells[place].upper()
    if quality.startswith(_NULL):
        return _Day(channel, midnight_s, [None] * channel.per_day, [quality])
    count = place or len(cells) - next((n for n, cell in enumerate(reversed(cells)) if cell), 0)
    if count != channel.per_day:
        raise InputError(f"It has {count} values, and its channel has {channel.per_day} a day.")
    return _Day(channel, midnight_s, [_kwh(cell, to_kwh) for cell in cells[:count]], [quality])


def _kwh(cell: str, to_kwh: float) -> float | None:
    return None if kind_of(cell) == "empty" else round(float(as_shown(cell).replace(",", ".")) * to_kwh, 9)


def _intervals(days: list[_Day]) -> Iterator[Interval]:
    """Channels add up only on one step, so each day takes the finest that any of them has."""
    finest: dict[int, int] = {}
    for day in days:
        finest[day.midnight_s] = max(finest.get(day.midnight_s, 1), day.channel.per_day)
    check_size(sum(finest[day.midnight_s] for day in days), 4)
    has_several = len({day.channel.nmi for day in days}) > 1
    for (nmi, suffix, _, per_day), midnight_s, kwh, _ in sorted(days, key=lambda day: day.midnight_s):
        name = f"{nmi if has_several else ''} {_FLOWS.get(suffix[:1], 'Check meter')} register {suffix}"
        offset_s = (8 if _WESTERN_NMI.match(nmi) else 10) * HOUR_S  # market time, which has no summer
        parts = 1 if finest[midnight_s] % per_day else finest[midnight_s] // per_day
        length_s = DAY_S // per_day // parts
        for slot in range(per_day * parts):
            value, start_s = kwh[slot // parts], midnight_s - offset_s + slot * length_s
            yield Interval(name.strip(), start_s, length_s, value and value / parts, "kWh", int(offset_s))
