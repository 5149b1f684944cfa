"""NEM12, the Australian market's format for interval meters.

A 200 record opens a channel, each 300 record is one day of it, and 400 records qualify parts of that day.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from loadsched_core.errors import InputError
from loadsched_core.readers.cells.units import UNITS, unit_named
from loadsched_core.readers.formats.grid import Grid, as_shown, check_size
from loadsched_core.readers.formats.standards.intervals import Interval, epoch_s, interval_grid
from loadsched_core.scenario.clock import DAY_S, HOUR_S
from loadsched_core.scenario.declaration import quoted

# By a suffix's first letter. The market's own words are the reverse, since it looks from the grid.
_FLOWS = {"E": "Import", "B": "Export", "N": "Net", "D": "Mean import", "A": "Mean export"}
_WESTERN_NMI = re.compile(r"80(0[1-9]|1\d|20)|WAAA")
_NULL = "N"


class _Channel(NamedTuple):
    nmi: str
    suffix: str
    to_kwh: float | None  # None for reactive energy, volts and the like
    per_day: int


class _Day(NamedTuple):
    channel: _Channel
    midnight_s: int  # on the meter's clock
    kwh: list[float | None]


def nem12_table(grid: Grid) -> Grid | None:
    """None if the grid is no NEM12 file. Some networks leave out the 100 record that should open it."""
    head = [row for row in grid.rows(0, 10) if any(row)]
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
    return interval_grid(_intervals(list(days.values())))


def _days(grid: Grid) -> Iterator[_Day]:
    channel, day = _Channel("", "", None, 0), None
    for line, row in enumerate(grid.rows(), start=1):
        try:
            if row[0] == "200":
                channel, day = _channel(row), None
            elif row[0] == "300" and channel.to_kwh:
                yield (day := _day(row, channel, channel.to_kwh))
            elif row[0] == "400" and day and row[3].startswith(_NULL):
                part = slice(int(row[1]) - 1, int(row[2]))
                day.kwh[part] = [None] * len(day.kwh[part])
        except ValueError as error:
            cause = error if isinstance(error, InputError) else "A date or a number cannot be read."
            raise InputError(f"The NEM12 record in line {line} is faulty. {cause} Export it again.") from None


def _channel(row: list[str]) -> _Channel:
    unit, minutes = UNITS.get(str(unit_named(row[7]))), int(row[8])
    if minutes < 1 or 1440 % minutes:
        raise InputError(f"Intervals of {quoted(row[8])} minutes do not fill a day.")
    to_kwh = unit and unit.factor * (1 if unit.is_energy else minutes / 60)
    return _Channel(row[1], row[4].upper(), to_kwh, 1440 // minutes)


def _day(row: list[str], channel: _Channel, to_kwh: float) -> _Day:
    cells = row[2:]
    quality = next((index for index, cell in enumerate(cells) if cell[:1].isalpha()), None)
    count = quality or len(cells) - next((n for n, cell in enumerate(reversed(cells)) if cell), 0)
    if count != channel.per_day:
        raise InputError(f"It has {count} values, and its channel has {channel.per_day} a day.")
    is_null = quality is not None and cells[quality].startswith(_NULL)
    kwh = [
        round(float(as_shown(cell).replace(",", ".")) * to_kwh, 9) if cell and not is_null else None
        for cell in cells[:count]
    ]
    return _Day(channel, epoch_s(datetime.strptime(row[1], "%Y%m%d")), kwh)


def _intervals(days: list[_Day]) -> Iterator[Interval]:
    """Channels add up only on one step, so each day takes the finest that any of them has."""
    finest: dict[int, int] = {}
    for day in days:
        finest[day.midnight_s] = max(finest.get(day.midnight_s, 1), day.channel.per_day)
    check_size(sum(finest[day.midnight_s] for day in days), 4)
    has_several = len({day.channel.nmi for day in days}) > 1
    for (nmi, suffix, _, per_day), midnight_s, kwh in sorted(days, key=lambda day: day.midnight_s):
        name = f"{nmi if has_several else ''} {_FLOWS.get(suffix[:1], 'Check meter')} register {suffix}"
        offset_s = (8 if _WESTERN_NMI.match(nmi) else 10) * HOUR_S  # market time, which has no summer
        parts = 1 if finest[midnight_s] % per_day else finest[midnight_s] // per_day
        length_s = DAY_S // per_day // parts
        for slot in range(per_day * parts):
            value, start_s = kwh[slot // parts], midnight_s - offset_s + slot * length_s
            yield Interval(name.strip(), start_s, length_s, value and value / parts, "kWh", int(offset_s))
