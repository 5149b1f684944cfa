"""Grids that are not one upright table: several tables below each other, or times across the page."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from loadsched_core.readers.cells.kinds import kind_of
from loadsched_core.readers.cells.money import is_price, price_unit_above
from loadsched_core.readers.cells.units import UNITS, unit_in
from loadsched_core.readers.cells.vocabulary import CONSUMED, plain
from loadsched_core.readers.formats.grid import Grid, Rows, cells_of, check_size
from loadsched_core.readers.tables.blocks import tables_in

_HEAD_ROWS = 20
_MAX_LABELS = 4
_SLOTS_IN_A_DAY = (24, 48, 96)
_SLOT = re.compile(r"[A-Za-z]{0,8}[ _]?([0-9]{1,3})([ _]?\(?[A-Za-z*']{1,8}\)?|\.1)?")


def upright_tables(grid: Grid) -> list[Grid]:
    return tables_in(_upright(grid))


def _upright(grid: Grid) -> Grid:
    height, width = grid.cells.shape
    if height == 1 and width > 2:
        return replace(grid, cells=grid.cells.T, row_word="column")
    for number, row in enumerate(grid.rows(0, _HEAD_ROWS) if width > 6 else []):
        across = {index: cell for index, cell in enumerate(row) if kind_of(cell) == "stamp"}
        is_stamped = len(across) > max(5, width / 2)
        if across := across if is_stamped else _numbered_slots(row):
            below = grid.rows(number + 1, number + 3)  # the first may hold units
            if dated := [i for day in below for i in range(min(across)) if _is_date(day[i])]:
                return _unpivoted(grid, number, dated[0], across)
            if is_stamped:
                return replace(grid, cells=grid.cells[number:].T, row_word="column")
    return grid


def _is_date(cell: str) -> bool:
    return kind_of(cell) == "stamp" or bool(re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", cell))


def _numbered_slots(row: list[str]) -> dict[int, str]:
    """Headings that count the hours or half hours of a day, as the spans that they stand for.

    The hour that comes twice has a marked column, such as H2DST or 3B, or else the count runs on to 25.
    """
    found = {index: match for index, cell in enumerate(row) if (match := _SLOT.fullmatch(cell))}
    uses = Counter(int(match[1]) for match in found.values())
    numbers = {i: int(match[1]) for i, match in found.items() if not match[2] or uses[int(match[1])] == 2}
    distinct = list(dict.fromkeys(numbers.values()))
    count = next((n for n in _SLOTS_IN_A_DAY if len(distinct) in (n, n + n // 24)), 0)
    if not count or distinct[0] > 1 or np.any(np.diff(distinct) != 1) or len(numbers) > count + count // 24:
        return {}
    if len(distinct) > count:
        return {index: str(number) for index, number in numbers.items()}
    edges = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(0, 1441, 1440 // count)]
    spans = {number: " - ".join(span) for number, span in zip(distinct, pairwise(edges), strict=True)}
    return {index: spans[numbers[index]] for index in sorted(numbers, key=lambda index: numbers[index])}


def _spare_columns(times: dict[int, str]) -> list[int]:
    """Those that not every day needs: a repeated hour, or the last two hours of a count to 25."""
    hour = len(times) // 24
    if all(time.isdecimal() for time in times.values()):
        return list(times)[-2 * hour :]
    firsts: dict[tuple[str, ...], int] = {}
    keys = {index: tuple(re.findall(r"\d+|[ap](?=\.?m)", time.lower())) for index, time in times.items()}
    repeats = [index for index, key in keys.items() if firsts.setdefault(key, index) != index]
    return repeats if len(repeats) <= hour else []


def _fillers(days: Rows, spare: list[int]) -> set[str]:
    """What the spare columns hold on a day that does not need them."""
    cells = Counter(day[spare[-1]] for day in days if any(day)) if spare else Counter[str]()
    usual = [cell for cell, _ in cells.most_common(1) if not re.search("[1-9]", cell)]
    return {"", *usual}


def _is_day(date: str, values: list[str]) -> bool:
    """Unlike units and remarks. Values with a faulty date are kept, to be reported."""
    return _is_date(date) or any(kind_of(cell) == "number" for cell in values)


def _value_heading(title: str) -> str:
    written = price_unit_above(title)
    if is_price(written) and not CONSUMED.search(plain(title)):  # a meter's file may quote its tariff
        return f"price {written}"
    return f"value ({unit})" if (unit := unit_in(title)) in UNITS else "energy"


def _unpivoted(grid: Grid, heading_row: int, date_column: int, times: dict[int, str]) -> Grid:
    """A row for each day and a column for each time, as meter operators export, to a row for each value."""
    days = [row for row in grid.rows(heading_row + 1) if _is_day(row[date_column], row[min(times) :])]
    names = grid.rows(heading_row, heading_row + 1)[0]
    # Words beside the date, such as a register's name, tell the rows of one day apart.
    labels = [index for index in range(min(times)) if kind_of(days[0][index]) == "text"][:_MAX_LABELS]
    check_size(len(days) * len(times), 3 + len(labels))
    last = max(times)
    if re.fullmatch(r"0?0:00(:00)?", times[last]):  # the midnight that ends the day
        times = times | {last: "24:00"}
    spare = _spare_columns(times)
    fillers = _fillers(days, spare)
    rows = (
        [day[date_column], time, day[index], *(day[label] for label in labels)]
        for day in days
        for index, time in times.items()
        if index not in spare or day[index] not in fillers
    )
    title = " ".join(cell for line in grid.rows(0, heading_row + 1) for cell in line[: min(times)])
    value = _value_heading(title[:1000])
    heading = ["date", "period" if times[last].isdecimal() else "time", value, *(names[i] for i in labels)]
    return replace(grid, cells=cells_of(chain([heading], rows)), row_word="value")
