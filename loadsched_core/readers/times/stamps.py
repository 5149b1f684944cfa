"""A column of dates and times to seconds since 1970 on the file's own clock."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Floats
from loadsched_core.readers.cells.stamp_patterns import TO_SHAPE, Pattern, pattern_of
from loadsched_core.readers.context import ReadContext
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.declaration import quoted

Fields = dict[str, Floats]
COMMON_YEAR, LEAP_YEAR = 2025, 2024  # for files that name no year, or a different one each month
_CHUNK = 50_000
_DATE_PARTS = ("year", "month", "day", "first", "second", "third")
_ORDERS = {"dmy": ("day", "month", "year"), "mdy": ("month", "day", "year"), "ymd": ("year", "month", "day")}


class Stamps(NamedTuple):
    """NaN wherever a cell does not say."""

    date_s: Floats
    time_s: Floats
    offset_s: Floats  # from UTC
    length_s: Floats  # of a range such as 10:00–10:15


def read_stamps(cells: Sequence[str], heading: str, context: ReadContext) -> Stamps:
    fields = _fields(cells)
    nothing = np.full(len(cells), np.nan)
    time_s, offset_s = fields.get("time_s", nothing), fields.get("offset_s", nothing)
    end_s = fields.get("end_s", nothing)
    if len(np.unique(offset_s[np.isfinite(offset_s)])) > 3:  # "10:00-10:15" is a range, not a zone
        end_s, offset_s = -offset_s, nothing
    if _are_hour_ranges(time_s):
        time_s, end_s = time_s // 3600 * 3600, time_s // 3600 * 3600 + 3600
    ending = {name[4:]: fields[name] for name in (f"end_{part}" for part in _DATE_PARTS) if name in fields}
    if "first" in fields:
        example = cells[int(np.argmax(np.isfinite(fields["first"])))]
        order = _date_order(fields, heading, example, context)
        fields, ending = _in_order(fields, order), _in_order(ending, order)
    dates = nothing
    if "day" in fields:
        dates = date_seconds(fields.get("year"), fields["month"], fields["day"], context)
    length_s = nothing if end_s is nothing else _lengths_s(time_s, end_s, _days_between_s(fields, ending))
    return Stamps(dates, time_s, offset_s, length_s)


def _days_between_s(opening: Fields, ending: Fields) -> Floats | float:
    """From the first date of each range to its second. Zero where there is only one."""
    parts = _ORDERS["ymd"]
    if not all(part in each for each in (opening, ending) for part in parts):
        return 0.0
    first_s, last_s = (_midnights(*(each[part] for part in parts)) for each in (opening, ending))
    return np.nan_to_num(last_s - first_s)


def _lengths_s(time_s: Floats, end_s: Floats, days_s: Floats | float) -> Floats:
    whole_s = days_s + end_s - time_s
    return np.where(whole_s >= DAY_S, whole_s, whole_s % DAY_S)


def _are_hour_ranges(time_s: Floats) -> bool:
    """13-14 reads as 13:14, until the next row has 14-15."""
    known_s = time_s[np.isfinite(time_s)]
    follows = (known_s // 3600 + 1) % 24 == known_s % 3600 / 60 % 24
    return len(np.unique(known_s[follows])) > 2 and bool(np.mean(follows) > 0.9)


def date_seconds(year: Floats | None, month: Floats, day: Floats, context: ReadContext) -> Floats:
    """Midnight of each date. A file without years, or a typical year made of several, gets one year."""
    is_typical = year is not None and _is_typical_year(year, month, day)
    leap_day = (month == 2) & (day == 29)
    if is_typical and leap_day.sum() == 1:  # only the midnight that ends a leap year's 28 February
        month, day = np.where(leap_day, 3, month), np.where(leap_day, 1, day)
    stand_in = LEAP_YEAR if leap_day.sum() > is_typical else COMMON_YEAR
    if year is None:
        context.note(f"The file names no year, so its dates are shown in {stand_in}.")
    elif is_typical:
        context.note(
            f"The months come from different years, as in a typical year. All are shown in {stand_in}."
        )
    if year is None or is_typical:
        year, context.is_typical_year = _years_from(stand_in, month), True
    return _midnights(year, month, day)


def _years_from(first: int, month: Floats) -> Floats:
    known, year = np.isfinite(month), np.full(len(month), float(first))
    year[known] += np.cumsum(np.diff(month[known], prepend=month[known][:1]) == -11)
    return year


def _is_typical_year(year: Floats, month: Floats, day: Floats) -> bool:
    """The year changes while the calendar runs on. A last row may be the midnight that ends December."""
    known = np.flatnonzero(np.isfinite(year + month + day))
    known = known[:-1] if len(known) > 1 and month[known[-1]] - month[known[-2]] == -11 else known
    changes, months = np.diff(year[known]) != 0, np.diff(month[known])
    if not changes.any() or np.any(months < 0):
        return False
    if changes.sum() >= 2 and np.all(months[changes] == 1):
        return True
    return len(np.unique(month[known])) == 12 and bool(np.all(day[known][1:][changes] == 1))


def _midnights(year: Floats, month: Floats, day: Floats) -> Floats:
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    valid = (year >= 1901) & (year < 2200) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    first_days = np.arange(-70 * 12, 231 * 12).astype("M8[M]").astype("M8[D]").astype(np.int64)
    days = first_days[months + 70 * 12] + day - 1
    return np.where(valid & (days < first_days[months + 70 * 12 + 1]), days * DAY_S, np.nan)


def _fields(cells: Sequence[str]) -> Fields:
    fields: Fields = defaultdict(lambda: np.full(len(cells), np.nan))
    for start in range(0, len(cells), _CHUNK):
        chunk = cells[start : start + _CHUNK]
        shapes = "\0".join(chunk).translate(TO_SHAPE).split("\0")
        if len(shapes) != len(chunk):
            shapes = [cell.translate(TO_SHAPE) for cell in chunk]
        rows_by_shape = defaultdict(list)
        for row, shape in enumerate(shapes):
            rows_by_shape[shape].append(row)
        for shape, rows in rows_by_shape.items():
            if pattern := pattern_of(shape):
                text = "".join([chunk[row] for row in rows]).encode("ascii", "replace")
                characters = np.frombuffer(text, np.uint8).reshape(len(rows), len(shape))
                places = np.array(rows) + start
                for name, values in _cut(characters, pattern).items():
                    fields[name][places] = values
    return dict(fields)


def _cut(characters: NDArray[np.uint8], pattern: Pattern) -> Fields:
    digits = {
        name: (characters[:, start:stop] - 48.0) @ 10.0 ** np.arange(stop - start)[::-1]
        for name, (start, stop) in pattern.spans.items()
    }
    fields: Fields = {name: digits[name] for name in _DATE_PARTS if name in digits}
    zero = np.zeros(len(characters))
    if pattern.month:
        fields["month"] = zero + pattern.month
    if pattern.has_time:
        hour, minute, second = digits["hour"], digits.get("minute", zero), digits.get("seconds", zero)
        valid = (minute < 60) & (second <= 60) & ((hour <= 24) | (not pattern.has_date))
        if pattern.half:
            hour = hour % 12 + 12 * ((pattern.half == "p") | (hour > 12))
        if "fraction" in digits:
            second = second + digits["fraction"] / 10.0 ** len(range(*pattern.spans["fraction"]))
        fields["time_s"] = np.where(valid, hour * 3600 + minute * 60 + second, np.inf)
    if "until" in digits:
        is_period = np.isin((digits["until"] - digits["hour"]) % 24, (0, 1, 2)) & (digits["hour"] < 24)
        fields["time_s"] = np.where(is_period, fields["time_s"], np.inf)
        fields["end_s"] = np.where(is_period, digits["until"] * 3600, np.nan)
    if pattern.zone_sign:
        zone_s = digits.get("zone_hour", zero) * 3600 + digits.get("zone_minute", zero) * 60
        fields["offset_s"] = pattern.zone_sign * zone_s
    if pattern.end:
        end = _cut(characters, pattern.end)
        fields["end_s"] = np.where(np.isfinite(end["time_s"] + fields["time_s"]), end["time_s"], np.nan)
        fields |= {f"end_{part}": end[part] for part in _DATE_PARTS if part in end}
    return fields


def _in_order(fields: Fields, order: str) -> Fields:
    ordered = dict(fields)
    for written, meant in zip(("first", "second", "third"), _ORDERS[order], strict=True):
        if written in fields:
            ordered[meant] = np.where(np.isnan(fields[written]), fields.get(meant, np.nan), fields[written])
    return ordered


def _date_order(fields: Fields, heading: str, example: str, context: ReadContext) -> str:
    orders = list(_ORDERS) if "third" in fields else ["dmy", "mdy"]
    order = context.options.date_order or _tell_order(fields, orders, heading, example, context)
    context.settled["date_order"] = order = order if order in orders else "mdy"
    return order


def _tell_order(fields: Fields, orders: list[str], heading: str, example: str, context: ReadContext) -> str:
    """By which order gives real dates, then the heading, then which makes the days follow each other."""
    key = sum(
        np.nan_to_num(fields.get(name, 0)) * 100.0**n
        for n, name in enumerate(("first", "second", "third", "year"))
    )
    rows = np.unique(key, return_index=True)[1]
    distinct = {name: values[rows] for name, values in fields.items()}
    days = {order: _days_in_order(distinct, order) for order in orders}
    orders = [order for order in orders if len(days[order]) == max(map(len, days.values()))]
    if spelled := re.search(r"\b(dd?\W+mm?|mm?\W+dd?)\b", heading.lower()):
        orders = [order for order in orders if order[0] == spelled[0][0]] or orders
    if len(orders) == 1:
        return orders[0]
    neighbours = {order: np.count_nonzero(np.diff(days[order]) == DAY_S) for order in orders}
    closest = [order for order in orders if neighbours[order] == max(neighbours.values())]
    closest = [order for order in closest if order != "ymd"] or closest
    if len(closest) > 1 and np.array_equal(days[closest[0]], days[closest[1]]) and len(days[closest[0]]) < 2:
        return closest[0]
    first = f"Dates such as {quoted(example.strip())} were read with the {_ORDERS[closest[0]][0]} first"
    if len(closest) == 1:
        context.note(first + (", since the days then follow each other." if neighbours[closest[0]] else "."))
    elif re.search(r"\d\. ?\d\d?\.", example):
        context.note(f"{first}: a guess, as is usual with points.")
    else:
        context.ask("date_order", f"Does {quoted(example.strip())} have the day or the month first?", closest)
    return closest[0]


def _days_in_order(fields: Fields, order: str) -> Floats:
    ordered = _in_order(fields, order)
    year = ordered.get("year", np.full(len(ordered["day"]), float(LEAP_YEAR)))
    midnights = _midnights(year, ordered["month"], ordered["day"])
    return np.unique(midnights[np.isfinite(midnights)])
