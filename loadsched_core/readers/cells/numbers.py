"""Cells to numbers, with either decimal mark."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from loadsched_core.readers.cells.units import FOREIGN, UNITS, unit_named
from loadsched_core.scenario.typed import FULL_WIDTH

POINT, COMMA = "point", "comma"
_NUMBER = re.compile(
    r"""(?:='|="|')?([+\-−–]?) ?((?:[0-9]{1,3}(?:[ '’\u00a0\u202f][0-9]{3})+|[0-9]*)[0-9.,]*)"""
    r"""([eE][+-]?[0-9]{1,3})?\s*([^\W\d_%°]?[^"]{0,12}?)"?"""
)
_SIGN_FIRST = re.compile(r"^([-−]?)([€$£]) ?([-−]?[0-9.,]+)")  # of a currency, as in -$0.12
_OWED = re.compile(
    r"^\(([€$£]?[0-9.,]{1,20}[.,][0-9]+)\)$|^([0-9.,]{1,20}[.,][0-9]+)-$"
)  # as accountants write
_SPELLED = {
    POINT: re.compile(r"(?:[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}|\d*)(?:\.\d*)?"),
    COMMA: re.compile(r"(?:[1-9]\d{0,2}(?:\.\d{3})+|\d*)(?:,\d*)?"),
}
_TO_PYTHON = {POINT: str.maketrans("", "", ","), COMMA: str.maketrans(",", ".", ".")}


class Spelling(NamedTuple):
    sign: str
    digits: str  # with points and commas as written
    exponent: str
    unit: str | None
    marks: tuple[str, ...]  # the decimal marks under which the digits are a number

    def value(self, mark: str) -> float:
        mark = mark if mark in self.marks else self.marks[0]
        return float(self.sign + self.digits.translate(_TO_PYTHON[mark]) + self.exponent)

    @property
    def is_ambiguous(self) -> bool:
        return len(self.marks) == 2 and not self.digits.isdecimal()


def spelling_of(cell: str) -> Spelling | None:
    """How a cell spells a number, or None if it is none.

    >>> spelling_of("1.234,5 kW").value(POINT), spelling_of("1,402").is_ambiguous, spelling_of("n/a")
    (1234.5, True, None)
    """
    text = _OWED.sub(r"-\1\2", cell.strip().translate(FULL_WIDTH))
    text = _SIGN_FIRST.sub(r"\1\3\2", text)
    match = _NUMBER.fullmatch(text) if len(cell) < 60 else None
    if match is None or not match[2].strip(".,"):
        return None
    unit = unit_named(match[4]) if match[4] else None
    digits = re.sub(r"[^0-9.,]", "", match[2])
    marks = tuple(mark for mark, pattern in _SPELLED.items() if pattern.fullmatch(digits))
    if match[3] and len(marks) == 2:
        marks = (COMMA if "," in digits else POINT,)
    if not marks or (match[4] and unit is None):
        return None
    return Spelling("-" if match[1] not in ("", "+") else "", digits, match[3] or "", unit, marks)


def shown_marks(spellings: Iterable[Spelling]) -> set[str]:
    """The decimal marks that these numbers prove."""
    return {each.marks[0] for each in spellings if len(each.marks) == 1 and each.exponent != "e0"}


def mark_by_size(spellings: Sequence[Spelling]) -> str | None:
    """In 980, 995, 1,010 the comma groups thousands: decimals would not all start just past 999."""
    marked = [each for each in spellings if each.is_ambiguous]
    whole = [float(each.digits) for each in spellings if each.digits.isdecimal() and each.digits.strip("0")]
    if not marked or len(whole) < 2 or not 100 <= max(whole) < 1000:
        return None
    as_decimal, as_thousands = (COMMA, POINT) if "," in marked[0].digits else (POINT, COMMA)
    return as_thousands if 2 * min(abs(each.value(as_decimal)) for each in marked) < max(whole) else None


def numbers_of(cells: Sequence[str], mark: str = POINT) -> NDArray[np.float64]:
    """NaN where a cell is no number. Cells that carry their own units come in the unit of the first."""
    unit = unit_of_cells(cells[:: len(cells) // 2000 + 1])
    known = {cell: _number(cell, mark, unit) for cell in set(cells)}
    values = np.fromiter(map(known.__getitem__, cells), float, len(cells))
    return np.where(np.abs(values) < 1e30, values, np.nan)


def unit_of_cells(cells: Iterable[str]) -> str | None:
    spellings = (spelling_of(cell) for cell in cells if not cell[-1:].isdigit() or _SIGN_FIRST.match(cell))
    return next((each.unit for each in spellings if each and each.unit), None)


def counts_up(values: NDArray[np.float64]) -> bool:
    """Whether the values rise as a meter's do, falling hardly ever except when it is reset."""
    known = values[np.isfinite(values)]
    steps = np.diff(known)
    rises, falls = np.count_nonzero(steps > 0), steps < 0
    slides = np.count_nonzero(falls & (known[1:] > 0.2 * known[:-1]))
    return bool(rises >= 2 and rises >= 3 * falls.sum() and slides <= 0.03 * rises)


def _number(cell: str, mark: str, unit: str | None) -> float:
    if "_" not in cell and (mark == POINT or "." not in cell):
        try:
            return float(cell if mark == POINT else cell.replace(",", "."))
        except ValueError:
            pass
    spelling = spelling_of(cell)
    if spelling is None:
        return math.nan
    if spelling.unit in (None, unit):
        return spelling.value(mark)
    if unit is None or FOREIGN in (unit, spelling.unit):
        return math.nan
    own, wanted = UNITS[str(spelling.unit)], UNITS[unit]
    same_kind = (own.is_energy, own.is_relative) == (wanted.is_energy, wanted.is_relative)
    return spelling.value(mark) * own.factor / wanted.factor if same_kind else math.nan
