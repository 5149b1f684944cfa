"""Load tables from files and pasted blocks, and back to CSV. Cells stay text for `scenario.typed`."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from loadsched_core.errors import InputError
from loadsched_core.readers import vocabulary
from loadsched_core.readers.delimited import read_delimited
from loadsched_core.readers.findings import counted, listed
from loadsched_core.readers.grid import Grid, as_shown
from loadsched_core.readers.layout import kind_of
from loadsched_core.readers.load_headings import QUANTITY, key_of, unit_of
from loadsched_core.readers.numbers import COMMA, POINT, shown_marks, spelling_of
from loadsched_core.readers.sheets import read_sheets
from loadsched_core.scenario import Load
from loadsched_core.scenario.declaration import declarations, quoted
from loadsched_core.scenario.root import MAX_LOADS
from loadsched_core.scenario.typed import format_number
from loadsched_core.spreadsheet_cells import original_cell, safe_cell

KEYS = tuple(declarations(Load))
MAX_TABLE_BYTES = 5 * 2**20
_HEADING_ROWS = 30
_KW_IN = {"W": "0.001", "kW": "1", "MW": "1000", "hp": "0.7457"}
_LIKELY_WATTS = 500
_EXAMPLE = 'Give it the headings "Name" and "Power (kW)", with a load in each row below.'


class LoadRows(NamedTuple):
    rows: list[dict[str, str]]  # load key -> text
    notes: list[str]  # what was converted, assumed or left out


class _Column(NamedTuple):
    position: int
    heading: str  # "" if it is known by its place alone


class _Block(NamedTuple):
    grid: Grid
    first_row: int
    columns: dict[str, _Column]


def read_loads(data: bytes, name: str) -> LoadRows:
    """The loads in a CSV file or workbook. An invalid cell comes through, to be marked in place."""
    try:
        if len(data) > MAX_TABLE_BYTES:
            raise InputError(f"A load table may be {MAX_TABLE_BYTES >> 20} MB at most. Keep only the loads.")
        grids, notes = read_sheets(data)
        if len(grids) == 1 and grids[0].row_word == "line":
            for delimiter in ("\t", ";", ","):
                with suppress(InputError):
                    grids += read_sheets(data, delimiter)[0]
        headed = _best_headed(grids)
        block = headed if headed and "power_kw" in headed.columns else _headless(grids, headed)
        loads = _rows(block, drop_empty=True)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if len({grid.name for grid in grids}) > 1:
        notes.append(f'The loads were read from the sheet "{block.grid.name}".')
    return LoadRows(loads.rows, notes + loads.notes)


def read_pasted_loads(text: str, start_column: str = "name", columns: Sequence[str] = KEYS) -> LoadRows:
    """A block copied from a spreadsheet: by its headings, or else into `columns` from `start_column` on."""
    if not text.strip() or len(text) > MAX_TABLE_BYTES:
        raise InputError("There is nothing to paste, or far too much. Copy the cells of a load table.")
    text = re.sub(r"\r\n?", "\n", text.encode(errors="replace").decode().lstrip("\ufeff")).rstrip("\n")
    grids = [read_delimited(text, "\t")]
    for delimiter in ";," if "\t" not in text else "":
        with suppress(InputError):
            grids.append(read_delimited(text, delimiter))
    if headed := _best_headed(grids):
        return _rows(headed, drop_empty=True)
    as_typed = [grid for grid in grids[1:] if start_column == "name" and _begins_with_name_and_power(grid, 0)]
    keys = columns[columns.index(start_column) :]
    grid = (as_typed or grids)[0]
    placed = {key: _Column(index, "") for index, key in enumerate(keys[: grid.cells.shape[1]])}
    return _rows(_Block(grid, 0, placed), drop_empty=False)


def loads_csv(rows: Sequence[Mapping[str, str]]) -> str:
    """A table that `read_loads` reads back the same. A byte-order mark tells spreadsheets its encoding."""
    abouts = {key: about for key, about in declarations(Load).items() if any(key in row for row in rows)}
    output = io.StringIO()
    writer = csv.writer(output)
    units = {key: "s" if about.kind == "duration" else about.unit for key, about in abouts.items()}
    writer.writerow(about.label + (f" ({units[key]})" if units[key] else "") for key, about in abouts.items())
    writer.writerows([safe_cell(str(row.get(key) or "")) for key in abouts] for row in rows)
    return "\ufeff" + output.getvalue()


def _best_headed(grids: list[Grid]) -> _Block | None:
    blocks = [
        _headed(grid, number, row) for grid in grids for number, row in enumerate(grid.rows(0, _HEADING_ROWS))
    ]
    return max(
        filter(None, blocks), key=lambda each: ("power_kw" in each.columns, len(each.columns)), default=None
    )


def _headed(grid: Grid, number: int, row: list[str]) -> _Block | None:
    """The block under this row, if it is a row of headings."""
    if any(kind_of(cell) == "number" for cell in row) or number + 1 == len(grid.cells):
        return None
    below = grid.rows(number + 1, number + 2)[0]
    has_units = any(below) and all(
        re.fullmatch(r"[\[(]?([kM]?W|hp|s|min|h|-|)[\])]?", cell) for cell in below
    )
    headings = [
        f"{cell} ({unit.strip('[]()')})" if has_units and unit else cell
        for cell, unit in zip(row, below, strict=True)
    ]
    found = [(match, index) for index, cell in enumerate(headings[:200]) if (match := key_of(cell))]
    columns: dict[str, _Column] = {}
    for (key, _), index in sorted(
        found,
        key=lambda each: (
            not each[0][1],
            each[0][0] == "power_kw" and not unit_of(headings[each[1]], "power_kw"),
        ),
    ):
        columns.setdefault(key, _Column(index, headings[index]))
    is_lone_label = sum(map(bool, row)) == 1 and any(is_exact for (_, is_exact), _ in found)
    if len(columns) < 2 and not is_lone_label and ("power_kw" not in columns or len(row) < 2):
        return None
    is_first_free = "name" not in columns and all(each.position for each in columns.values())
    if is_first_free and kind_of(grid.cells[min(number + 1 + has_units, len(grid.cells) - 1), 0]) == "text":
        columns["name"] = _Column(0, row[0] or "Name")
    return _Block(grid, number + 1 + has_units, columns)


def _headless(grids: list[Grid], headed: _Block | None) -> _Block:
    for grid in grids if headed is None else ():
        first_row = next(
            (n for n, row in enumerate(grid.rows(0, _HEADING_ROWS)) if sum(map(bool, row)) > 1), 0
        )
        if _begins_with_name_and_power(grid, first_row):
            placed = {key: _Column(index, "") for index, key in enumerate(KEYS[: grid.cells.shape[1]])}
            return _Block(grid, first_row, placed)
    raise InputError(f"No column of the loads' power was found. {_EXAMPLE}")


def _begins_with_name_and_power(grid: Grid, first_row: int) -> bool:
    rows = [row for row in grid.rows(first_row, first_row + MAX_LOADS) if any(row)]
    return (
        grid.cells.shape[1] > 1
        and bool(rows)
        and all(kind_of(row[0]) == "text" and kind_of(row[1]) == "number" for row in rows)
    )


def _rows(block: _Block, drop_empty: bool) -> LoadRows:
    notes: list[str] = []
    lines = _lines(block, drop_empty, notes)
    marks = shown_marks(filter(None, (spelling_of(cell) for line in lines for cell in line)))
    mark = marks.pop() if len(marks) == 1 else None
    rows = [
        {
            key: _cell(line[column.position], key, column.heading, mark)
            for key, column in block.columns.items()
        }
        for line in lines
    ]
    notes += _unit_notes(block, rows) + _left_out(block, lines)
    rows = [{key: row[key] for key in KEYS if key in row} for each in rows for row in _copies(each)]
    if not 1 <= len(rows) <= MAX_LOADS:
        raise InputError(f"The table has {counted(len(rows), 'load')}. Give 1 to {MAX_LOADS}.")
    return LoadRows(rows, notes)


def _lines(block: _Block, drop_empty: bool, notes: list[str]) -> list[list[str]]:
    """The rows that are loads: not empty ones, repeated headings, or the total and remarks at the foot."""
    grid, used = block.grid, [column.position for column in block.columns.values()]
    if (grid.cells[block.first_row :, used] != "").any(axis=1).sum() > 2 * MAX_LOADS:
        raise InputError(f"The table has more than {MAX_LOADS} rows. Give 1 to {MAX_LOADS} loads.")
    body = grid.cells[block.first_row :]
    lines = [
        [cell.strip() for cell in line]
        for line in (body[(body != "").any(axis=1)] if drop_empty else body).tolist()
    ]
    if not drop_empty:
        return lines
    headings = grid.rows(max(block.first_row - 2, 0), block.first_row)
    lines = [line for line in lines if any(line[index] for index in used) and line not in headings]
    while len(lines) > 1 and _is_foot(lines[-1], block):
        notes.append(
            f"The row {quoted(next(filter(None, lines.pop())))} at the foot is no load, and was left out."
        )
    return lines


def _is_foot(line: list[str], block: _Block) -> bool:
    first = next(filter(None, line))
    is_total = vocabulary.TOTAL_ROW.fullmatch(vocabulary.plain(first)) is not None
    return is_total or (
        len(block.columns) > 1 and sum(map(bool, line)) == 1 and bool(re.match(r"#|.*: |(\S+ ){3}", first))
    )


def _cell(cell: str, key: str, heading: str, mark: str | None) -> str:
    """A number gets the heading's unit, and loses any thousands mark that the table's other numbers explain."""
    about = declarations(Load).get(key)
    text = original_cell(cell)
    if about is None or about.kind in ("text", "clock", "hours", "flag"):
        return as_shown(text)
    if (spelling := spelling_of(text)) is None:
        return "" if kind_of(text) == "empty" and key != "power_kw" else text
    unit = spelling.unit or unit_of(heading, key)
    if spelling.is_ambiguous and mark is None and unit == "W" and "." in text:
        raise InputError(f"{quoted(text)} W can be read two ways. Write the power without thousands marks.")
    is_settled = not spelling.is_ambiguous or mark is not None or "." in text
    if is_settled and key == "power_kw" and unit in _KW_IN and unit != "kW" and not spelling.unit:
        return format_number(Decimal(repr(spelling.value(mark or POINT))) * Decimal(_KW_IN[unit]))
    if spelling.is_ambiguous and mark and (mark == COMMA or "," in text):
        text = text.replace(spelling.digits, format_number(abs(spelling.value(mark))))
    text = as_shown(text)
    needs_unit = (
        key == "power_kw" or about.kind == "duration" or (about.kind == "transient" and not spelling.sign)
    )
    return f"{text} {unit}" if needs_unit and not spelling.unit and unit not in (None, "kW", "s") else text


def _unit_notes(block: _Block, rows: list[dict[str, str]]) -> list[str]:
    notes = []
    if not any(column.heading for column in block.columns.values()) and len(block.columns) > 1:
        labels = [declarations(Load)[key].label for key in block.columns]
        notes.append(f"There are no headings, so the columns were taken as {listed(labels)}.")
    for key, column in block.columns.items():
        bare = [each.value(POINT) for row in rows if (each := spelling_of(row[key])) and not each.unit]
        unit, name = unit_of(column.heading, key), quoted(column.heading or key)
        if key == "power_kw" and unit in ("W", "MW", "hp"):
            notes.append(f"{name} was converted from {unit} to kW.")
        elif key == "power_kw" and unit is None and bare and max(bare) >= _LIKELY_WATTS:
            notes.append(
                f"{name} has no unit and reaches {max(bare):g}. It was read as kW: check that it is not W."
            )
        elif key.endswith("_s") and column.heading and unit is None and any(bare):
            notes.append(
                f'{name} has no unit, so plain numbers were read as seconds. Write minutes as "5 min".'
            )
    return notes


def _left_out(block: _Block, lines: list[list[str]]) -> list[str]:
    used = {column.position for column in block.columns.values()}
    is_headed = any(column.heading for column in block.columns.values())
    above = block.grid.rows(max(block.first_row - 2, 0), block.first_row) if is_headed else []
    heading = next(iter(block.columns.values())).heading
    names = next(
        (row for row in reversed(above) if any(cell and heading.startswith(cell) for cell in row)), None
    )
    unused = [
        index
        for index in range(block.grid.cells.shape[1])
        if index not in used and any(line[index] for line in lines)
    ]
    if block.grid.delimiter == "," and names and unused and not any(names[unused[-1] :]):
        raise InputError(
            "A row has more cells than there are headings. Put quotes around cells that hold a comma."
        )
    unknown = [(names[index] if names else "") or f"column {index + 1}" for index in unused]
    return [f"Not a setting of a load, and left out: {listed(unknown)}."] if unknown else []


def _copies(row: dict[str, str]) -> list[dict[str, str]]:
    quantity = row.get(QUANTITY) or "1"
    if not re.fullmatch(r"[0-9]{1,3}", quantity):
        raise InputError(f"The quantity {quoted(quantity)} is no whole number up to {MAX_LOADS}. Correct it.")
    if int(quantity) == 1 or not row.get("name"):
        return [row] * int(quantity)
    return [{**row, "name": f"{row['name']} {number}"} for number in range(1, int(quantity) + 1)]
