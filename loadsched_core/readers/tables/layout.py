"""Finding the table in a grid: where its rows begin, and what its columns are called."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Integers
from loadsched_core.errors import InputError
from loadsched_core.readers.cells.kinds import Kind, kind_of
from loadsched_core.readers.cells.numbers import COMMA, POINT
from loadsched_core.readers.formats.grid import Cells, Grid, Rows
from loadsched_core.readers.tables.headings import Heading, fitted_names, headings_of
from loadsched_core.scenario.declaration import quoted

_HEAD_ROWS = 400
_PROBE_CELLS = 100_000
_SAMPLE_ROWS = 1500
_LONG_RUN = 5
_TIMELIKE = re.compile(r"\d ?[:h] ?\d\d|(19|20)\d\d\D{1,12}\d|\d\D{1,12}(19|20)\d\d|\d[-/.]\d\d?[-/.]\d")


@dataclass(frozen=True)
class Table:
    grid: Grid
    first_row: int
    headings: tuple[Heading, ...]
    preamble: str

    @property
    def body(self) -> Cells:
        return self.grid.cells[self.first_row :]

    @cached_property
    def sampled_rows(self) -> Integers:
        """Some rows in order: drawn at random, so that no rhythm hides the sun."""
        filled = np.flatnonzero((self.body != "").any(axis=1))
        count = min(_SAMPLE_ROWS, _PROBE_CELLS // len(self.headings), len(filled))
        return np.sort(np.random.default_rng(0).choice(filled, count, replace=False))

    @cached_property
    def sample(self) -> Rows:
        """By column, the cells of those rows."""
        return np.strings.strip(self.body[self.sampled_rows]).T.tolist()

    @cached_property
    def kinds(self) -> list[Kind]:
        return [_usual_kind(cells) for cells in self.sample]

    def column(self, index: int) -> list[str]:
        return self.body[:, index].tolist()

    def likely_mark(self, index: int) -> str:
        """The decimal mark at a glance, for a column that is only compared or holds times."""
        return COMMA if any("," in cell for cell in self.sample[index]) else POINT

    def place(self, row: int) -> str:
        return f"{self.grid.row_word} {self.grid.skipped + self.first_row + row + 1}"


class _Form(NamedTuple):
    """What data rows have in common. One without stamps is mostly numbers."""

    stamp_columns: tuple[int, ...]
    last_column: int  # of a row without stamps
    has_label: bool


def _usual_kind(cells: list[str]) -> Kind:
    """What a column mostly holds. Words among numbers are gaps in them."""
    counts = Counter(map(kind_of, cells))
    typed: Kind = "stamp" if counts["stamp"] > counts["number"] else "number"
    if counts[typed] and (20 * counts[typed] > counts["text"] or _few_words(cells)):
        return typed
    return "text" if counts["text"] else "empty"


def _few_words(cells: list[str]) -> bool:
    """A logger's "offline" may fill most of a column of numbers."""
    distinct = Counter(map(kind_of, set(cells)))
    return distinct["number"] > distinct["text"]


def looks_like_a_time(cell: str) -> bool:
    return kind_of(cell) == "text" and bool(_TIMELIKE.search(cell[:100]))


def unread_time(cell: str, place: str) -> InputError:
    return InputError(
        f"No time was recognised in cells such as {quoted(cell)} in {place}. "
        "Write times like 2026-06-01 13:30."
    )


def find_table(grid: Grid) -> Table:
    head = grid.rows(0, max(min(_HEAD_ROWS, _PROBE_CELLS // grid.cells.shape[1]), _LONG_RUN))
    first_row = _first_data_row(head)
    above, below = head[:first_row], grid.rows(max(first_row, len(grid.cells) - 30))
    above = [row for row in above if "".join(row).strip("#*=-_ ")]  # rules and empty comments say nothing
    if grid.delimiter == " " and above:
        above[-1] = fitted_names(above[-1], head[first_row])
    headings = headings_of(above, head[first_row : first_row + 50], below, grid.legend)
    _check_split_decimals(grid, first_row, headings)
    return Table(grid, first_row, headings, "\n".join(" ".join(row).strip() for row in above))


def _first_data_row(head: Rows) -> int:
    """Data rows are those of the commonest form. They begin after the headings above their first long run."""
    kinds = [[kind_of(cell) for cell in row] for row in head]
    forms = {number: _form(row) for number, row in enumerate(kinds) if any(head[number])}
    counts = Counter(form for form in forms.values() if form)
    if not counts:
        for number, row in enumerate(head):
            if "number" in kinds[number] and (cells := [cell for cell in row if looks_like_a_time(cell)]):
                raise unread_time(cells[0], f"row {number + 1}")
        raise InputError("The file has no rows of numbers. Give a column of times and a column of power.")
    usual = max(reversed(counts), key=lambda form: counts[form])
    runs = [list(run) for is_data, run in groupby(forms, lambda n: _fits(forms[n], usual)) if is_data]
    needed = min(_LONG_RUN, max(map(len, runs)))
    first = next(run[0] for run in runs if len(run) >= needed)
    garbled = first
    for number in reversed(range(first)):
        if _fits(forms.get(number), usual):
            first = garbled = number
        elif _is_heading_row(kinds[number], kinds[first]):
            return garbled
        elif (
            number == garbled - 1 and kinds[number][1:] == kinds[first][1:] and head[number][0][:1].isdigit()
        ):
            garbled = number  # a data row but for its time, which is reported later
    return first


def _is_heading_row(kinds: list[Kind], data: list[Kind]) -> bool:
    names = sum(kind == "text" != below for kind, below in zip(kinds, data, strict=True))
    return names > 0 and "number" not in kinds and len(kinds) - kinds.count("empty") >= min(2, len(kinds))


def _form(kinds: list[Kind]) -> _Form | None:
    filled = {index: kind for index, kind in enumerate(kinds) if kind != "empty"}
    if stamp_columns := tuple(index for index, kind in filled.items() if kind == "stamp"):
        return _Form(stamp_columns, 0, kinds[0] == "text")
    if 2 * kinds.count("number") >= len(filled) > 0:
        return _Form((), max(filled), filled[min(filled)] == "text")
    return None


def _fits(form: _Form | None, usual: _Form) -> bool:
    if form is None or form.has_label != usual.has_label:
        return False
    if usual.stamp_columns:
        return usual.stamp_columns[0] in form.stamp_columns
    return not form.stamp_columns and (2 * form.last_column >= usual.last_column or usual.last_column < 4)


def _check_split_decimals(grid: Grid, first_row: int, headings: tuple[Heading, ...]) -> None:
    """With commas between cells, an unquoted 1,5 would pass for a 1 and a nameless column."""
    named = max((index for index, heading in enumerate(headings) if heading.is_given), default=len(headings))
    if grid.delimiter == "," and named + 1 < len(headings):
        spilled = np.flatnonzero(np.strings.isdigit(grid.cells[first_row:, named + 1].astype("U1")))
        if len(spilled):
            raise InputError(
                f"Line {grid.skipped + first_row + spilled[0] + 1} has more cells than there are headings. "
                "If its numbers hold commas, put semicolons between cells; otherwise name every column."
            )
