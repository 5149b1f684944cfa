"""Load tables from files and pasted blocks, and back to CSV. Cells stay text for `scenario.typed`."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from loadsched_core.errors import InputError
from loadsched_core.formatting import counted, safe_cell
from loadsched_core.readers.cells.numbers import COMMA, shown_marks, spelling_of
from loadsched_core.readers.context import in_quotes
from loadsched_core.readers.formats.delimited import read_delimited
from loadsched_core.readers.formats.grid import Rows
from loadsched_core.readers.formats.sheets import read_sheets
from loadsched_core.readers.formats.workbooks.containers import XLS_MARK
from loadsched_core.readers.loads.blocks import Block, headed_block, headless_block, load_lines, placed_block
from loadsched_core.readers.loads.cells import grouping_notes, standalone, unit_note
from loadsched_core.readers.loads.headings import QUANTITY
from loadsched_core.scenario import Load
from loadsched_core.scenario.declaration import declarations, quoted
from loadsched_core.scenario.inputs import MAX_LOADS

KEYS = tuple(declarations(Load))
MAX_TABLE_BYTES = 5 * 2**20
_NO_POWER = (
    'No column of the loads\' power was found. Use the headings "Name" and "Power (kW)", with a load a row.'
)


class LoadRows(NamedTuple):
    rows: list[dict[str, str]]  # load key -> text
    notes: list[str]  # what was converted, assumed or left out
    has_headings: bool = False


def read_loads(data: bytes, name: str) -> LoadRows:
    """The loads in a CSV file or workbook. An invalid cell comes through, to be marked in place."""
    try:
        if len(data) > MAX_TABLE_BYTES:
            raise InputError(f"A load table may be {MAX_TABLE_BYTES >> 20} MB at most. Keep only the loads.")
        grids, notes = read_sheets(data, shows_errors=True)
        # Poles and profiles hold separators of their own, so the headings decide among them.
        for delimiter in "\t;," if grids and grids[0].row_word == "line" else "":
            with suppress(InputError):
                grids += read_sheets(data, delimiter)[0]
        block = headed_block(grids) or headless_block(grids, KEYS)
        if block is None or "power_kw" not in block.positions:
            raise InputError(" ".join([_NO_POWER, *notes]))
        if len({grid.name for grid in grids}) > 1:
            notes.append(f'The loads were read from the sheet "{block.grid.name}".')
        return _rows(block, notes + _xls_notes(data, block))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def read_pasted_loads(text: str, start_column: str = "name", columns: Sequence[str] = KEYS) -> LoadRows:
    """A block copied from a spreadsheet: by its headings, or else into `columns` from `start_column` on."""
    if not text.strip() or len(text) > MAX_TABLE_BYTES:
        raise InputError("There is nothing to paste, or far too much. Copy the cells of a load table.")
    text = re.sub(r"\r\n?", "\n", text.encode(errors="replace").decode().lstrip("\ufeff")).rstrip("\n")
    grids = [read_delimited(text, "\t")]
    for delimiter in ";," if "\t" not in text else "":
        with suppress(InputError):
            grids.append(read_delimited(text, delimiter))
    keys = columns[columns.index(start_column) :]
    typed_out = grids[1:] if start_column == "name" else []
    headed = headed_block(grids)
    has_rows = headed and headed.first_row < len(headed.grid.cells)
    if block := headed if has_rows else headless_block(typed_out, keys):
        return _rows(block, [])
    return _rows(placed_block(grids[0], keys), [], keep_empty=True)


def loads_csv(rows: Sequence[Mapping[str, str]]) -> str:
    """A table that `read_loads` reads back the same. A byte-order mark tells spreadsheets its encoding."""
    abouts = {key: about for key, about in declarations(Load).items() if any(key in row for row in rows)}
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(about.label + (f" ({about.unit})" if about.unit else "") for about in abouts.values())
    writer.writerows([_exported(key, str(row.get(key) or "")) for key in abouts] for row in rows)
    return "\ufeff" + output.getvalue()


def _xls_notes(data: bytes, block: Block) -> list[str]:
    cells = block.grid.cells[block.first_row :, list(block.positions.values())] == ""
    if data.startswith(XLS_MARK) and (cells.any(axis=1) & ~cells.all(axis=1)).any():
        return ["In xls, an error such as #DIV/0! reads as an empty cell. Check those, or save it as xlsx."]
    return []


def _exported(key: str, text: str) -> str:
    """One decimal mark throughout: beside a 1,5, a 1.234 would be read back as over a thousand."""
    spelling = spelling_of(text) if key != "name" else None
    if spelling and spelling.marks == (COMMA,):
        text = text.replace(".", "").replace(",", ".")
    return safe_cell(text)


def _rows(block: Block, notes: list[str], keep_empty: bool = False) -> LoadRows:
    if not block.headings and not keep_empty:
        labels = [declarations(Load)[key].label for key in block.positions]
        notes.append(f"There are no headings, so the columns were taken as {in_quotes(labels)}.")
    lines = load_lines(block, keep_empty, notes)
    rows = _standalone_rows(block, lines, notes)
    rows = [{key: row[key] for key in KEYS if key in row} for each in rows for row in _copies(each)]
    if not 1 <= len(rows) <= MAX_LOADS:
        raise InputError(f"The table has {counted(len(rows), 'load')}. Give 1 to {MAX_LOADS}.")
    return LoadRows(rows, notes, bool(block.headings))


def _standalone_rows(block: Block, lines: Rows, notes: list[str]) -> list[dict[str, str]]:
    """Each cell with what its heading and the table's other numbers say of it."""
    numeric = [index for key, index in block.positions.items() if key != "name"]
    spellings = [each for line in lines for index in numeric if (each := spelling_of(line[index]))]
    marks = shown_marks(spellings)
    notes += grouping_notes(spellings, marks)
    columns = [(key, index, block.heading_of(key)) for key, index in block.positions.items()]
    rows = [{key: standalone(line[i], key, heading, marks) for key, i, heading in columns} for line in lines]
    for key in (key for key in KEYS if key in block.positions):
        if note := unit_note(key, block.heading_of(key), [line[block.positions[key]] for line in lines]):
            notes.append(note)
    return rows


def _copies(row: dict[str, str]) -> list[dict[str, str]]:
    quantity = row.get(QUANTITY) or "1"
    if not re.fullmatch(r"[0-9]{1,3}", quantity):
        raise InputError(f"The quantity {quoted(quantity)} is no whole number up to {MAX_LOADS}. Correct it.")
    if int(quantity) == 1 or not row.get("name"):
        return [row] * int(quantity)
    return [{**row, "name": f"{row['name']} {number}"} for number in range(1, int(quantity) + 1)]
