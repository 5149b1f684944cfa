"""Finding the time of each row: in stamps, in separate parts, in plain numbers, or from a given step."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.errors import InputError
from loadsched_core.readers import vocabulary
from loadsched_core.readers.clock_changes import HOUR_S
from loadsched_core.readers.findings import Findings, not_found
from loadsched_core.readers.layout import Table
from loadsched_core.readers.numbers import COMMA, POINT, numbers_of
from loadsched_core.readers.options import NO_TIME_COLUMN, mention
from loadsched_core.readers.stamp_patterns import TO_SHAPE, pattern_of
from loadsched_core.readers.stamps import Stamps, date_seconds, read_stamps
from loadsched_core.readers.time_numbers import clock_from_decimals, dates_from_numbers, elapsed_unit_s
from loadsched_core.readers.vocabulary import plain
from loadsched_core.scenario.clock import DAY_S

STAND_IN_STEP_S = 60.0
STAND_IN_DAY = "2026-06-01"


@dataclass(frozen=True)
class Timeline:
    clock_s: Floats  # since 1970 on the file's own clock, or since the start; NaN if a row has no time
    columns: tuple[int, ...]
    is_dated: bool = True
    offset_s: Floats | None = None  # from UTC, where stamps say
    length_s: Floats | None = None  # of each row's period, where the file gives both ends
    stamps: str | None = None  # what the stamps mark, where their form says


def find_timeline(table: Table, findings: Findings) -> Timeline:
    names = [heading.name for heading in table.headings]
    usable = [name for name, kind in zip(names, table.kinds, strict=True) if kind in ("stamp", "number")]
    findings.choices["time_column"] = {name: name for name in usable} | {NO_TIME_COLUMN: "None: use a step"}
    wanted = findings.options.time_column
    if wanted is None:
        timeline = (
            _from_stamps(table, findings) or _from_parts(table, findings) or _from_numbers(table, findings)
        )
    elif wanted.lower() == NO_TIME_COLUMN:
        timeline = None
    else:
        timeline = _from_chosen(table, wanted, findings)
    if timeline is None:
        findings.settled["time_column"] = NO_TIME_COLUMN
        return _from_step(table, findings)
    findings.settled["time_column"] = names[timeline.columns[0]]
    if findings.options.step_s and "step_s" not in findings.settled:
        findings.note("The file has times of its own, so the given step was not used.")
    return timeline


def _from_chosen(table: Table, wanted: str, findings: Findings) -> Timeline:
    names = [heading.name.casefold() for heading in table.headings]
    numbered = [str(number) for number in range(1, len(names) + 1)]
    index = next(
        (each.index(wanted.casefold()) for each in (names, numbered) if wanted.casefold() in each), None
    )
    if index is None:
        raise not_found("time_column", wanted, list(findings.choices["time_column"]))
    if table.kinds[index] == "stamp":
        timeline = _from_stamps(table, findings, index)
    elif index in _part_columns(table).values():
        timeline = _from_parts(table, findings) or _from_number_column(table, index, findings, True)
    else:
        timeline = _from_number_column(table, index, findings, True)
    if timeline is None:
        raise InputError(f'The column "{wanted}" holds no times. Choose another {mention("time_column")}.')
    return timeline


def _from_stamps(table: Table, findings: Findings, chosen: int | None = None) -> Timeline | None:
    stamped = [index for index, kind in enumerate(table.kinds) if kind == "stamp"]
    # The local clock for preference, and the start of a period before its end.
    stamped.sort(key=lambda index: (index != chosen, _is_utc(table.headings[index].text)))
    dated = [index for index in stamped if _spells(table, index, "has_date")]
    timed = [index for index in stamped if _spells(table, index, "has_time")]
    both = [index for index in dated if index in timed and len(set(table.sample[index])) > 1]
    if both and chosen in (None, both[0]):
        return _from_full_stamps(table, both, findings)
    clocks = [index for index in timed if index not in dated]
    if clocks:
        return _from_time_of_day(table, clocks, dated[:1], findings)
    if not dated:
        return None
    dates = _read(table, dated[0], findings).date_s
    return _with_hour_parts(table, dates, (dated[0],), findings) or _from_dates_alone(
        dates, dated[0], findings
    )


def _is_utc(heading: str) -> bool:
    return bool(re.search(r"\b(utc|gmt)\b", plain(heading))) and "local" not in plain(heading)


def _spells(table: Table, index: int, part: str) -> bool:
    patterns = (pattern_of(cell.translate(TO_SHAPE)) for cell in table.sample[index])
    return any(pattern and getattr(pattern, part) for pattern in patterns)


def _read(table: Table, index: int, findings: Findings) -> Stamps:
    return read_stamps(table.column(index), table.headings[index].text, findings)


def _from_full_stamps(table: Table, indices: list[int], findings: Findings) -> Timeline | None:
    stamps = _read(table, indices[0], findings)
    clock_s = stamps.date_s + np.where(np.isnan(stamps.time_s), 0, stamps.time_s)
    if not np.any(clock_s[np.isfinite(clock_s)] % DAY_S):  # a date that a spreadsheet gave a midnight
        clocks = [
            i for i, kind in enumerate(table.kinds) if kind == "stamp" and not _spells(table, i, "has_date")
        ]
        if clocks:
            return _from_time_of_day(table, clocks, indices[:1], findings)
        if with_hours := _with_hour_parts(table, stamps.date_s, (indices[0],), findings):
            return with_hours
    return _with_ends(table, _timeline(clock_s, stamps, (indices[0],)), indices[1:2], findings)


def _from_time_of_day(table: Table, clocks: list[int], dated: list[int], findings: Findings) -> Timeline:
    stamps = _read(table, clocks[0], findings)
    time_s, used = stamps.time_s, (*dated, clocks[0])
    if dated:
        dates = _filled_down(_read(table, dated[0], findings).date_s, table.column(dated[0]))
    elif found := _dates_in_numbers(table, findings):
        dates, used = found[0], (*found[1], clocks[0])
    else:
        known = np.isfinite(time_s)
        dates = np.full(len(time_s), _day_in_preamble(table, findings))
        steps = np.diff(time_s[known], prepend=time_s[known][:1])
        dates[known] += DAY_S * np.cumsum(steps < -DAY_S / 2) * (np.sum(steps < 0) <= np.sum(steps > 0))
    return _with_ends(table, _timeline(dates + time_s, stamps, used), clocks[1:2], findings)


def _timeline(clock_s: Floats, stamps: Stamps, columns: tuple[int, ...]) -> Timeline:
    timeline = Timeline(np.where(np.isfinite(clock_s), clock_s, np.nan), columns)
    if np.isfinite(stamps.offset_s).any():
        timeline = replace(timeline, offset_s=stamps.offset_s)
    if np.any(stamps.length_s > 0):
        return replace(timeline, length_s=stamps.length_s, stamps="start")
    if np.any(stamps.time_s == DAY_S) and not np.any(stamps.time_s == 0):
        return replace(timeline, stamps="end")
    return timeline


def _with_ends(table: Table, timeline: Timeline, others: list[int], findings: Findings) -> Timeline:
    """A second column of stamps may hold the other end of each row's period."""
    if not others or timeline.length_s is not None:
        return timeline
    other = _read(table, others[0], Findings(findings.options))
    after_s = (np.where(np.isfinite(other.time_s), other.time_s, np.nan) - timeline.clock_s) % DAY_S
    distinct = np.unique(timeline.clock_s[np.isfinite(timeline.clock_s)])
    if len(distinct) < 2 or not np.isfinite(after_s).any():
        return timeline
    step_s, usual_s = np.median(np.diff(distinct)), np.nanmedian(after_s)
    if _is_utc(table.headings[timeline.columns[-1]].text) != _is_utc(table.headings[others[0]].text):
        return timeline
    if abs(usual_s - step_s) <= min(60, step_s / 10):
        return replace(timeline, stamps="start")
    return (
        replace(timeline, stamps="end") if abs(DAY_S - usual_s - step_s) <= min(60, step_s / 10) else timeline
    )


def _filled_down(dates: Floats, cells: list[str]) -> Floats:
    """People write a date once and leave the cells below it empty."""
    written = np.fromiter((bool(cell.strip()) for cell in cells), bool, len(cells))
    return dates[np.maximum.accumulate(np.where(written, np.arange(len(dates)), 0))]


def _day_in_preamble(table: Table, findings: Findings) -> float:
    found = set(re.findall(r"\d{4}-\d\d-\d\d|\d\d\.\d\d\.\d{4}", table.preamble))
    if len(found) == 1:
        day_s = read_stamps(list(found), "dd.mm", Findings(findings.options)).date_s[0]
        if np.isfinite(day_s):
            findings.note(f"The rows have no dates, so the date above the table, {found.pop()}, was used.")
            return float(day_s)
    day = findings.options.first_day or STAND_IN_DAY
    findings.note(f"The file has times of day but no dates. It is shown from {day} on.")
    return float(np.datetime64(day, "s").astype(float))


def _from_dates_alone(dates: Floats, index: int, findings: Findings) -> Timeline:
    known = np.flatnonzero(np.isfinite(dates))
    _, firsts, inverse = np.unique(dates[known], return_index=True, return_inverse=True)
    if len(firsts) == len(known):
        return Timeline(dates, (index,))
    if findings.options.step_s is None:
        findings.ask("step_s", "The rows have dates but no times. How far apart are the rows of one day?")
    findings.settled["step_s"] = findings.options.step_s
    clock_s = dates.copy()
    clock_s[known] += np.abs(np.arange(len(known)) - firsts[inverse]) * (
        findings.options.step_s or STAND_IN_STEP_S
    )
    return Timeline(clock_s, (index,))


def _part_columns(table: Table) -> dict[str, int]:
    """Columns that hold a year, a month and so on: by their names, else by their leading place and range."""
    parts: dict[str, int] = {}
    for index, heading in enumerate(table.headings):
        name = re.sub(r" (utc|lst|local|[a-z]{1,2}[sd]t|\d.*)$", "", plain(heading.name))
        part = next((part for part, words in vocabulary.TIME_PARTS.items() if words.fullmatch(name)), None)
        if part and table.kinds[index] == "number":
            parts.setdefault("minute" if name == "mm" and "month" in parts else part, index)
    if any(heading.is_given for heading in table.headings) or len(table.headings) < 5:
        return parts
    leading = [numbers_of(cells) for cells in table.sample[:7]]
    ranges = {
        "year": (1901, 2199),
        "doy": (1, 366),
        "month": (1, 12),
        "day": (1, 31),
        "hour": (0, 24),
        "minute": (0, 59),
    }
    for names in (list(ranges), [name for name in ranges if name != "doy"]):
        fitting = [
            np.mean(np.isin(values, np.arange(ranges[name][0], ranges[name][1] + 1))) > 0.9
            for name, values in zip(names, leading[: len(table.headings) - 1], strict=False)
        ]
        count = [*fitting, False].index(False)
        if count > names.index("hour") and ("doy" not in names or _is_day_of_year(*leading[1:4])):
            return {name: index for index, name in enumerate(names[:count])}
    return {}


def _is_day_of_year(doy: Floats, month: Floats, day: Floats) -> bool:
    return bool(np.mean(np.abs(doy - (month - 1) * 30.4 - day) < 3) > 0.9)


def _numbers(table: Table, index: int) -> Floats:
    has_commas = any("," in cell for cell in table.sample[index])
    return numbers_of(table.column(index), COMMA if has_commas else POINT)


def _dates_in_numbers(table: Table, findings: Findings) -> tuple[Floats, tuple[int, ...]] | None:
    parts = _part_columns(table)
    year = _numbers(table, parts["year"]) if "year" in parts else None
    used = tuple(parts[name] for name in ("year", "doy", "month", "day") if name in parts)
    if "month" in parts and "day" in parts:
        return date_seconds(
            year, _numbers(table, parts["month"]), _numbers(table, parts["day"]), findings
        ), used
    if (index := parts.get("doy", parts.get("day"))) is not None:
        day = _numbers(table, index)
        if np.nanmax(day, initial=0) <= 366:
            ones = np.ones(len(day))
            return date_seconds(year, ones, ones, findings) + (day - 1) * DAY_S, used
    for index in [index for index, kind in enumerate(table.kinds[:3]) if kind == "number"]:
        if index == 0 or vocabulary.TIME.search(plain(table.headings[index].name)):
            found = dates_from_numbers(_numbers(table, index), True, findings)
            if found and not np.any(found[0][np.isfinite(found[0])] % DAY_S):
                return found[0], (index,)
    return None


def _from_parts(table: Table, findings: Findings) -> Timeline | None:
    trial = Findings(findings.options)
    found = _dates_in_numbers(table, trial)
    timeline = _with_hour_parts(table, found[0], found[1], findings) if found else None
    if timeline:
        findings.notes += trial.notes
    return timeline


def _with_hour_parts(
    table: Table, dates: Floats, used: tuple[int, ...], findings: Findings
) -> Timeline | None:
    parts = _part_columns(table)
    later = [i for i, kind in enumerate(table.kinds) if kind == "number" and i == used[-1] + 1]
    named = [
        i for i in later if re.search(r"time|zeit|\b[a-z]{1,2}[sd]t\b|utc", plain(table.headings[i].name))
    ]
    index = parts.get("hour", parts.get("slot", next(iter(named), None)))
    if index is None:
        return None
    hours = _numbers(table, index)
    hours[(hours < 0) | (hours > 2400)] = np.nan
    top = np.nanmax(hours, initial=0)
    small = {name: parts[name] for name in ("minute", "second") if name in parts}
    rest_s = sum(
        _numbers(table, i).clip(0, 60) * (60 if name == "minute" else 1) for name, i in small.items()
    )
    columns = (*used, index, *small.values())
    if index == parts.get("slot") or 25 < top <= 100:  # numbered periods of the day, from 1
        period_s = 3600 if top <= 25 else 1800 if top <= 50 else 900 if top <= 100 else 300
        findings.note(f"The numbered periods of each day were taken to last {period_s // 60} min.")
        return Timeline(dates + (hours - np.nanmin(hours, initial=1)) * period_s, columns, stamps="start")
    if top > 100:  # 1330 for 13:30
        return Timeline(dates + hours // 100 * 3600 + hours % 100 * 60, columns)
    if (time_s := clock_from_decimals(hours)) is not None:
        return Timeline(dates + time_s, columns)
    if np.any(hours % 1 > 0):  # hours with decimals, or a spreadsheet's share of a day
        return Timeline(dates + np.round(hours * (DAY_S if top <= 1 else 3600)), columns)
    counts_from_one = top >= 24 and not np.any(hours == 0)
    stamps = "end" if counts_from_one else None if small else "start"
    return Timeline(dates + hours * 3600 + rest_s % 3600, columns, stamps=stamps)


def _from_numbers(table: Table, findings: Findings) -> Timeline | None:
    numeric = [index for index, kind in enumerate(table.kinds) if kind == "number"]
    named = [index for index in numeric if vocabulary.TIME.search(plain(table.headings[index].name))]
    named += [index for index in numeric[:1] if elapsed_unit_s(table.headings[index].text)]
    for index in dict.fromkeys(named[:4] + numeric[:1]) if len(numeric) > 1 else ():
        if timeline := _from_number_column(table, index, findings, index in named):
            return timeline
    return None


def _from_number_column(table: Table, index: int, findings: Findings, is_named: bool) -> Timeline | None:
    values, heading = _numbers(table, index), table.headings[index]
    known = values[np.isfinite(values)]
    steps = np.diff(known)
    if len(known) < 2 or not (is_named or np.all(steps > 0) or (np.all(steps < 0) and known[-1] > 1e9)):
        return None
    if found := dates_from_numbers(values, is_named or not heading.is_given, findings):
        return Timeline(found[0], (index,), offset_s=np.zeros(len(values)) if found[1] else None)
    if is_named and (time_s := clock_from_decimals(values)) is not None:
        return Timeline(_day_in_preamble(table, findings) + time_s, (index,))
    unit_s = elapsed_unit_s(heading.text)
    is_row_number = unit_s is None and np.all(steps == 1)
    if (heading.is_given and not is_named) or is_row_number or np.ptp(known) * (unit_s or 1) > 1e10:
        return replace(_from_step(table, findings), columns=(index,)) if is_row_number else None
    if unit_s == HOUR_S and np.all(np.isin(steps, (1, -23))):  # numbered hours, perhaps day after day
        clock_s = np.full(len(values), np.nan)
        clock_s[np.isfinite(values)] = np.arange(len(known)) * HOUR_S
        return Timeline(clock_s, (index,), is_dated=False, stamps="start")
    if unit_s is None:
        if (
            np.median(np.abs(steps)) < 1 and findings.options.step_s is None
        ):  # hours or days, as likely as not
            findings.ask("step_s", f'The times in "{heading.name}" have no unit. How far apart are the rows?')
        if findings.options.step_s and np.median(np.abs(steps)):
            unit_s = findings.options.step_s / float(np.median(np.abs(steps)))
            findings.settled["step_s"] = findings.options.step_s
        else:
            findings.note(
                f'The times in "{heading.name}" have no unit. Seconds is a guess; a step corrects it.'
            )
    return Timeline(np.round((values - known.min()) * (unit_s or 1), 3), (index,), is_dated=False)


def _from_step(table: Table, findings: Findings) -> Timeline:
    step_s = findings.settled["step_s"] = findings.options.step_s
    if step_s is None:
        findings.ask("step_s", "No times were found in the file. How far apart are its values?")
    rows = np.arange(len(table.body), dtype=float)
    filled = np.flatnonzero((table.body != "").any(axis=1))
    if len(filled) > 2 and np.all(np.diff(filled) == 2):  # double spacing, not gaps
        rows = np.where(rows % 2, np.nan, rows / 2)
    if table.kinds[0] != "number" or table.body.shape[1] > 1:
        for row in filled[-5:]:
            if vocabulary.TOTAL_ROW.match(plain(" ".join(table.body[row].tolist()))):
                rows[row] = np.nan
    return Timeline(rows * (step_s or STAND_IN_STEP_S), (), is_dated=False)
