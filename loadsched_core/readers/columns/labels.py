"""Long-format tables, where labels say which sensor, register or zone each row belongs to."""

from __future__ import annotations

from functools import reduce
from itertools import combinations

import numpy as np

from loadsched_core.arrays import Integers
from loadsched_core.readers.cells import vocabulary as words
from loadsched_core.readers.cells.vocabulary import plain
from loadsched_core.readers.context import FEW_VALUES
from loadsched_core.readers.formats.grid import Cells
from loadsched_core.readers.tables.layout import Table
from loadsched_core.readers.times.timeline import Timeline

MAX_ENTITIES = 200
_MAX_PAIRED = 6


def label_columns(table: Table, timeline: Timeline) -> tuple[int, ...]:
    """The column, or the pair of them, that tells rows of one time apart. Empty for an ordinary table."""
    rows = np.flatnonzero(np.isfinite(timeline.clock_s))[:200_000]
    labels = [index for index in range(min(len(table.kinds), 50)) if _may_label(table, index)]
    named = tuple(index for index in labels if _is_named_entity(table, index))[:1]
    times = _codes(timeline.clock_s[rows])
    if not labels or not _are_many(repeats := _repeats([times]), len(rows)):
        return named
    codes = {index: _codes(table.body[rows, index]) for index in labels}
    varied = [index for index in labels if codes[index].any()]
    best: tuple[int, ...] = named
    fewest = _repeats([times, codes[named[0]]]) if named else repeats
    for choices in (combinations(varied, 1), combinations(varied[:_MAX_PAIRED], 2)):
        left = {each: _repeats([times, *(codes[index] for index in each)]) for each in choices}
        if left and _are_many(fewest, len(rows)) and min(left.values()) < fewest / 2:
            best = min(left, key=lambda each: left[each])
            fewest = left[best]
    return best


def labels_in(cells: Cells, columns: tuple[int, ...]) -> Cells:
    """The entity of each of these rows."""
    if not columns:
        return np.zeros(len(cells), cells.dtype)
    parts = (np.strings.strip(cells[:, index]) for index in columns)
    return reduce(lambda left, right: np.strings.strip(left + " " + right), parts)


def _may_label(table: Table, index: int) -> bool:
    name, kind = plain(table.headings[index].name), table.kinds[index]
    is_label = kind == "text" or (kind == "number" and bool(words.DEVICE.search(name)))
    return is_label and len(set(table.sample[index])) <= MAX_ENTITIES and not words.UNIT.fullmatch(name)


def _is_named_entity(table: Table, index: int) -> bool:
    return table.kinds[index] == "text" and bool(words.ENTITY.fullmatch(plain(table.headings[index].name)))


def _codes(values: Cells) -> Integers:
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values.tolist()], dtype=np.int64)


def _repeats(codes: list[Integers]) -> int:
    combined = reduce(lambda left, right: left * len(right) + right, codes)
    return len(combined) - len(np.unique(combined))


def _are_many(repeats: int, rows: int) -> bool:
    """More than a change of the clock explains. Hours beside quarter hours repeat a fifth of the rows."""
    return 4 * repeats > rows or (10 * repeats > rows and repeats > FEW_VALUES)
