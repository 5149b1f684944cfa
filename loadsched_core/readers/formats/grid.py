"""A rectangle of text cells: what every file format is turned into first."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loadsched_core.errors import InputError

Rows = list[list[str]]
Cells = NDArray[Any]  # text, by row and column
MAX_BYTES = 50 * 2**20
MAX_ROWS = 4_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 30_000_000
_CHUNK_ROWS = 2_000
_TEXT = np.dtypes.StringDType()  # 16 bytes for a short cell, a quarter of a Python string


class Merge(NamedTuple):
    """Rows of one column that a workbook shows as one cell. Only the first holds the value."""

    column: int
    first_row: int
    last_row: int


@dataclass(frozen=True)
class Grid:
    cells: Cells
    name: str = ""
    row_word: str = "line"
    delimiter: str = ""
    skipped: int = 0  # rows of the file above these
    earlier: Sequence[list[str]] = ()  # those rows, if they are few enough to be a preamble
    legend: Mapping[str, str] = field(default_factory=dict)  # column name -> description; "" is for all
    facts: Mapping[str, str] = field(default_factory=dict)  # what the format says of the site, by name
    start: str = ""  # the time of the first row, where it is written beside a list of values
    notes: Sequence[str] = ()  # what the format's own reader assumed or left out
    marks_nulls: bool = False  # an empty value is the format's word that nothing was measured
    is_hidden: bool = False
    is_joined: bool = False  # made of other grids of the file
    merged: Sequence[Merge] = ()

    def rows(self, start: int = 0, stop: int | None = None) -> Rows:
        return [[cell.strip() for cell in row] for row in self.cells[start:stop].tolist()]


def cells_of(rows: Iterable[Sequence[str]]) -> Cells:
    """Rows of any lengths as one array, built in chunks so that few Python strings live at once."""
    remaining, chunks, height, width = iter(rows), [], 0, 1
    while chunk := list(islice(remaining, _CHUNK_ROWS)):
        lengths = set(map(len, chunk))
        height, width = height + len(chunk), max(width, *lengths)
        check_size(height, width)
        if lengths != {width}:
            chunk = [[*row, *[""] * (width - len(row))] for row in chunk]
        chunks.append(np.array(chunk, dtype=_TEXT))
    cells = np.zeros((height, width), dtype=_TEXT)
    while chunks:
        last = chunks.pop()
        cells[height - len(last) : height, : last.shape[1]] = last
        height -= len(last)
    return cells


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"The table reaches {rows:,} rows and {columns:,} columns; the limits are {MAX_ROWS:,} rows, "
            f"{MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells. Keep only the days and columns that you need."
        )


def cell_text(value: Any) -> str:
    """A typed value of a workbook or JSON as a cell. The exponent shows that its point is a decimal point.

    >>> cell_text(1.234), cell_text(5.0), cell_text(None)
    ('1.234e0', '5', '')
    """
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="replace").decode()
    if isinstance(value, float):
        text = repr(value)
        return text[:-2] if text.endswith(".0") else text if "e" in text or "n" in text else text + "e0"
    return "" if value is None or isinstance(value, list | dict) else str(value)


def as_shown(cell: str) -> str:
    """The inverse of the exponent that `cell_text` adds."""
    return cell[:-2] if re.fullmatch(r"-?\d+\.\d+e0", cell) else cell
