"""The chosen column's numbers: their decimal mark, and the codes that stand for none."""

from __future__ import annotations

import re

import numpy as np

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.errors import InputError
from loadsched_core.formatting import counted
from loadsched_core.readers.cells.numbers import (
    COMMA,
    POINT,
    Spelling,
    mark_by_size,
    numbers_of,
    shown_marks,
    spelling_of,
)
from loadsched_core.readers.cells.vocabulary import NO_USE, plain
from loadsched_core.readers.context import ReadContext, are_too_many
from loadsched_core.readers.options import mention
from loadsched_core.readers.tables.layout import Table
from loadsched_core.scenario.declaration import quoted

_SENTINELS = (
    -99, -99.9, -99.99, -999, -999.9, -999.99, -6999, -7999, -9900, -9999, -9999.9, -9999.99, -99999, -999999,
    -32768, -(2**31), 999.9, 9999, 9999.9, 99999, 999999, 32767, 65535, 6553.5, 2**31 - 1, 2**32 - 1,
)  # fmt: skip


def read_numbers(table: Table, index: int, rows: Integers, context: ReadContext) -> Floats:
    """The numbers in these rows of a column; NaN where there is none."""
    cells = table.body[rows, index].tolist()
    mark = context.options.decimal or _decimal_mark(table, cells, context)
    context.settled["decimal"] = mark
    values = numbers_of(cells, mark)
    values[_marked_as_unused(table, rows, np.isnan(values), context)] = 0
    garbled = [row for row in np.flatnonzero(np.isnan(values)) if re.search(r"\d", cells[row])]
    if garbled:
        first = f"{quoted(cells[garbled[0]])} in {table.place(rows[garbled[0]])}"
        if are_too_many(len(garbled), len(cells)):
            raise InputError(
                f"{counted(len(garbled), 'value')} cannot be read as numbers, such as {first}. "
                f"Correct them, or choose another {mention('column')}."
            )
        context.note(f"{counted(len(garbled), 'unreadable value')} counted as missing, such as {first}.")
    return _without_sentinels(values, context)


def _marked_as_unused(table: Table, rows: Integers, is_empty: Flags, context: ReadContext) -> Flags:
    """Empty cells in rows whose status says that nothing was used."""
    marked = np.zeros(len(rows), bool)
    for index, kind in enumerate(table.kinds if is_empty.any() else []):
        if kind == "text":
            cells = table.body[rows[is_empty], index]
            for status in list(dict.fromkeys(cells.tolist()))[:20]:
                if NO_USE.search(plain(status)):
                    marked[is_empty] |= cells == status
                    context.note(f"Empty cells that are marked {quoted(status.strip())} count as zero.")
    return marked


def _spellings(cells: list[str]) -> list[Spelling]:
    return [spelling for cell in dict.fromkeys(cells) if (spelling := spelling_of(cell))]


def _decimal_mark(table: Table, cells: list[str], context: ReadContext) -> str:
    """By the column's own numbers, then the other columns', then their sizes. What is left is asked."""
    marked = [cell for cell in cells if "," in cell or "." in cell]
    with_commas = [cell for cell in marked if "," in cell]
    own = _spellings(marked[:: len(marked) // 1000 + 1] + with_commas[:: len(with_commas) // 200 + 1])
    ambiguous = [each for each in own if each.is_ambiguous]
    shown = shown_marks(own)
    if len(shown) == 1 or not ambiguous:
        return COMMA if shown == {COMMA} else POINT
    if not shown:
        numeric = [column for column, kind in zip(table.sample, table.kinds, strict=True) if kind == "number"]
        shown = shown_marks(_spellings([cell for column in numeric for cell in column[::5] + column[:20]]))
    if len(shown) == 1:
        return shown.pop()
    example = ambiguous[0]
    if not shown and (mark := mark_by_size(_spellings(cells[:: len(cells) // 3000 + 1]))):
        context.note(
            f"{example.digits} was read as {abs(example.value(mark)):g}, in line with the other values."
        )
        return mark
    as_decimal = COMMA if "," in example.digits else POINT
    if context.purpose == "price" and all("," in cell or "." in cell for cell in cells if cell.strip()):
        context.note(
            f"{example.digits} was read as {abs(example.value(as_decimal)):g}: every price has decimals."
        )
        return as_decimal
    if not with_commas and (
        table.grid.delimiter in (",", " ") or re.search(r"(?i)decimal ?point dot", table.preamble)
    ):
        return POINT
    readings = sorted(abs(example.value(mark)) for mark in (POINT, COMMA))
    context.ask(
        "decimal",
        f"Is {example.digits} the number {readings[0]:g} or {readings[1]:g}? Choose the decimal mark.",
    )
    return as_decimal


def _without_sentinels(values: Floats, context: ReadContext) -> Floats:
    """A code such as -9999 is missing only if it stands apart: a real -999 W has neighbours."""
    coded = np.isin(values, _SENTINELS)
    if not coded.any():
        return values
    low, high = np.nanmin(values[~coded], initial=0), np.nanmax(values[~coded], initial=0)
    missing = coded & ((values < 2 * low) | ((values > 1.5 * high) & (high > 0)))
    if missing.any():
        codes = ", ".join(f"{code:.10g}" for code in np.unique(values[missing]))
        context.note(f"{counted(int(missing.sum()), 'value')} of {codes} counted as missing.")
    return np.where(missing, np.nan, values)
