"""Finding the time of each row: in stamps, in separate parts, in plain numbers, or from a given step."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.errors import InputError
from loadsched_core.readers.cells import vocabulary
from loadsched_core.readers.cells.kinds import kind_of
from loadsched_core.readers.cells.numbers import numbers_of
from loadsched_core.readers.cells.vocabulary import plain
from loadsched_core.readers.context import ReadContext, not_found
from loadsched_core.readers.options import NO_TIME_COLUMN, mention
from loadsched_core.readers.tables.layout import Table, looks_like_a_time, unread_time
from loadsched_core.readers.times.stamps import read_stamps
from loadsched_core.readers.times.time_columns import day_in_preamble, from_stamps
from loadsched_core.readers.times.time_numbers import clock_from_decimals, dates_from_numbers, elapsed_unit_s
from loadsched_core.readers.times.time_parts import column_numbers, from_parts, part_columns
from loadsched_core.readers.times.timeline import STAND_IN_STEP_S, Timeline
from loadsched_core.scenario.clock import DAY_S, HOUR_S
from loadsched_core.scenario.declaration import quoted

_YEAR_2000_S = 946_684_800
_PERIOD_EDGE = re.compile(r"((period|interval|valid) )?(start|begin\w*|from|von|end|ende)")
_FEW_DIGITS = re.compile(r"\d([.,]\d{1,6})?[eE]\+\d\d")


def find_timeline(table: Table, context: ReadContext) -> Timeline:
    names = [heading.name for heading in table.headings]
    usable = [name for name, kind in zip(names, table.kinds, strict=True) if kind in ("stamp", "number")]
    context.choices["time_column"] = {name: name for name in usable} | {NO_TIME_COLUMN: "None: use a step"}
    wanted = context.options.time_column
    if wanted is None:
        timeline = from_stamps(table, context) or from_parts(table, context) or _from_numbers(table, context)
        if context.options.step_s is None and (timeline is None or context.asks("step_s")):
            _check_no_unread_times(table)
    elif wanted.lower() == NO_TIME_COLUMN:
        timeline = None
    else:
        timeline = _from_chosen(table, wanted, context)
    if timeline is None:
        context.settled["time_column"] = NO_TIME_COLUMN
        return _from_step(table, context)
    context.settled["time_column"] = names[timeline.columns[0]]
    timeline = replace(timeline, opens_utc_day=_opens_utc_day(table, timeline, context))
    if context.options.step_s and "step_s" not in context.settled:
        context.note("The file has times of its own, so the given step was not used.")
    return timeline


def _opens_utc_day(table: Table, timeline: Timeline, context: ReadContext) -> bool:
    """Whether a column of UTC beside the local times begins at midnight."""
    for index, heading in enumerate(table.headings):
        if index not in timeline.columns and re.search(r"\b(utc|gmt|unix|epoch)\b", plain(heading.text)):
            ends, trial = table.body[[0, -1], index].tolist(), context.trial()
            if table.kinds[index] == "stamp":
                time_s = read_stamps(ends, heading.text, trial).time_s
            else:
                time_s = (dates_from_numbers(numbers_of(ends), trial, False) or (np.ones(2),))[0] % DAY_S
            if time_s[int(timeline.clock_s[-1] < timeline.clock_s[0])] == 0:
                return True
    return False


def _check_no_unread_times(table: Table) -> None:
    """Where there are times in a spelling that is not known, a step is the wrong thing to ask for."""
    for index, cells in enumerate(table.sample):
        timelike = [cell for cell in cells if looks_like_a_time(cell)]
        if table.kinds[index] == "text" and 2 * len(timelike) > len(cells) and len(set(timelike)) > 1:
            row = int(np.argmax(np.strings.strip(table.body[:, index]) == timelike[0]))
            raise unread_time(timelike[0], table.place(row))


def _from_chosen(table: Table, wanted: str, context: ReadContext) -> Timeline:
    names = [heading.name.casefold() for heading in table.headings]
    numbered = [str(number) for number in range(1, len(names) + 1)]
    index = next(
        (each.index(wanted.casefold()) for each in (names, numbered) if wanted.casefold() in each), None
    )
    if index is None:
        raise not_found("time_column", wanted, list(context.choices["time_column"]))
    if table.kinds[index] == "stamp":
        timeline = from_stamps(table, context, index)
    elif index in part_columns(table).values():
        timeline = from_parts(table, context) or _from_number_column(table, index, context, is_named=True)
    else:
        timeline = _from_number_column(table, index, context, is_named=True)
    if timeline is None:
        raise InputError(f'The column "{wanted}" holds no times. Choose another {mention("time_column")}.')
    return timeline


def _from_numbers(table: Table, context: ReadContext) -> Timeline | None:
    numeric = [index for index, kind in enumerate(table.kinds) if kind == "number"]
    named = [index for index in numeric if vocabulary.TIME.search(plain(table.headings[index].name))]
    named += [index for index in numeric if _PERIOD_EDGE.fullmatch(plain(table.headings[index].name))]
    named += [index for index in numeric[:1] if elapsed_unit_s(table.headings[index].text)]
    for index in dict.fromkeys(named[:4] + numeric[:1]) if len(numeric) > 1 else ():
        if timeline := _from_number_column(table, index, context, index in named):
            return timeline
    return None


def _from_number_column(table: Table, index: int, context: ReadContext, is_named: bool) -> Timeline | None:
    values, heading = column_numbers(table, index), table.headings[index]
    known = values[np.isfinite(values)]
    steps = np.diff(known)
    if len(known) < 2 or not (is_named or np.all(steps > 0) or (np.all(steps < 0) and known[-1] > 1e9)):
        return None
    _check_not_rounded(table.sample[index], known, heading.name)
    if found := dates_from_numbers(values, context, may_be_serial=is_named or not heading.is_given):
        if found[1] and np.nanmedian(found[0]) < _YEAR_2000_S:
            context.note(
                f'"{heading.name}" was read as time since 1970, which puts it before 2000. If it is a '
                f"device's running time, the dates are wrong: correct the hour with {mention('shift_h')}."
            )
        return Timeline(found[0], (index,), offset_s=np.zeros(len(values)) if found[1] else None)
    if is_named and (time_s := clock_from_decimals(values)) is not None:
        return Timeline(day_in_preamble(table, context) + time_s, (index,))
    return _from_elapsed(table, index, values, context, is_named)


def _check_not_rounded(cells: list[str], values: Floats, name: str) -> None:
    """A spreadsheet saves a long number as it shows it, and 1.71824E+12 has lost the hour."""
    filled = [cell for cell in cells if cell[:1].isdigit()]
    if filled and values.min() > 1e9 and all(_FEW_DIGITS.fullmatch(cell) for cell in filled):
        raise InputError(
            f'The times in "{name}" were rounded to numbers like {filled[0]}. Use the original export, '
            f'or set {mention("time_column")} to "{NO_TIME_COLUMN}" and give {mention("step_s")}.'
        )


def _from_elapsed(
    table: Table, index: int, values: Floats, context: ReadContext, is_named: bool
) -> Timeline | None:
    """Numbers that are no dates or times of day: row numbers, or time since the start."""
    heading, known = table.headings[index], values[np.isfinite(values)]
    unit_s, steps = elapsed_unit_s(heading.text), np.diff(known)
    if unit_s is None and np.all(steps == 1):
        return replace(_from_step(table, context), columns=(index,))
    if (heading.is_given and not is_named) or np.ptp(known) * (unit_s or 1) > 1e10:
        return None
    if unit_s == HOUR_S and np.all(np.isin(steps, (1, -23))):  # numbered hours, perhaps day after day
        clock_s = np.full(len(values), np.nan)
        clock_s[np.isfinite(values)] = np.arange(len(known)) * HOUR_S
        return Timeline(clock_s, (index,), is_dated=False, stamps="start")
    unit_s = unit_s or _unstated_unit_s(heading.name, float(np.median(np.abs(steps))), context)
    return Timeline(np.round((values - known.min()) * unit_s, 3), (index,), is_dated=False)


def _unstated_unit_s(name: str, usual_step: float, context: ReadContext) -> float:
    step_s = context.options.step_s
    if step_s and usual_step:
        context.settled["step_s"] = step_s
        return step_s / usual_step
    if usual_step < 1 and step_s is None:  # hours or days, as likely as not
        context.ask("step_s", f'The times in "{name}" have no unit. How far apart are the rows?')
    context.note(f'The times in "{name}" have no unit. Seconds is a guess; a step corrects it.')
    return 1.0


def _from_step(table: Table, context: ReadContext) -> Timeline:
    step_s = context.settled["step_s"] = context.options.step_s
    if step_s is None:
        context.ask("step_s", "No times were found in the file. How far apart are its values?")
    rows = np.arange(len(table.body), dtype=float)
    filled = np.flatnonzero((table.body != "").any(axis=1))
    if len(filled) > 2 and np.all(np.diff(filled) == 2) and not table.grid.start:  # double spacing, not gaps
        rows = np.where(rows % 2, np.nan, rows / 2)
    if table.kinds[0] != "number" or table.body.shape[1] > 1:
        for row in filled[-5:]:
            if vocabulary.TOTAL_ROW.match(plain(" ".join(table.body[row].tolist()))):
                rows[row] = np.nan
    return _from_start(table, rows, step_s or STAND_IN_STEP_S, context)


def _from_start(table: Table, rows: Floats, step_s: float, context: ReadContext) -> Timeline:
    """Values without times of their own may have a start written beside or above them."""
    start = table.grid.start or _start_above(table.preamble)
    if start.isdecimal():
        epoch = dates_from_numbers(numbers_of([start]), context, may_be_serial=False)
        start_s, offset_s = (epoch[0][0], 0 if epoch[1] else np.nan) if epoch else (np.nan, np.nan)
    else:
        stamp = read_stamps([start], "", context)
        start_s, offset_s = stamp.date_s[0] + np.nan_to_num(stamp.time_s[0], posinf=np.nan), stamp.offset_s[0]
    if not np.isfinite(start_s):
        return Timeline(rows * step_s, (), is_dated=False)
    context.note(f"The values have no times of their own, so they were taken to start at {quoted(start)}.")
    missing = table.first_row - 1 if table.grid.start else 0  # a list may open with nulls
    offsets_s = np.full(len(rows), offset_s) if np.isfinite(offset_s) else None
    return Timeline(start_s + (rows + missing) * step_s, (), offset_s=offsets_s)


def _start_above(preamble: str) -> str:
    for name, cell in re.findall(r"(?m)^(\D{1,40})(\d.*)$", preamble):
        if vocabulary.PERIOD_START.search(plain(name)) and kind_of(cell) == "stamp":
            return str(cell)
    return ""
