"""Finding a load table in a grid: which column is which, and which rows are loads."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from loadsched_core.errors import InputError
from loadsched_core.readers.cells import vocabulary
from loadsched_core.readers.cells.kinds import kind_of
from loadsched_core.readers.context import in_quotes
from loadsched_core.readers.formats.grid import Cells, Grid, Rows
from loadsched_core.readers.loads.headings import key_of, unit_of
from loadsched_core.scenario.declaration import quoted
from loadsched_core.scenario.inputs import MAX_LOADS

_HEADING_ROWS = 30
_WIDEST = 200
_UNIT_CELL = re.compile(r"[\[(]?([kM]?W|hp|s|min|h|-|)[\])]?")
_REMARK = re.compile(r"#|.*: |(\S+ ){3}")


class Block(NamedTuple):
    grid: Grid
    first_row: int
    positions: dict[str, int]  # load key -> column
    headings: Sequence[str] = ()  # of every column; none if they are known by their places alone

    def heading_of(self, key: str) -> str:
        return self.headings[self.positions[key]] if self.headings else ""


def headed_block(grids: list[Grid]) -> Block | None:
    """The block under the row that names the most settings of a load."""
    blocks = (_under(grid, number) for grid in grids for number in range(min(_HEADING_ROWS, len(grid.cells))))
    return max(
        filter(None, blocks),
        key=lambda each: ("power_kw" in each.positions, not each.grid.is_hidden, len(each.positions)),
        default=None,
    )


def placed_block(grid: Grid, keys: Sequence[str], first_row: int = 0) -> Block:
    return Block(grid, first_row, {key: index for index, key in enumerate(keys[: grid.cells.shape[1]])})


def headless_block(grids: list[Grid], keys: Sequence[str]) -> Block | None:
    """A table without headings is recognised by a name and a number at the start of every row."""
    for grid in sorted(grids, key=lambda each: each.is_hidden):
        rows = {n: row for n, row in enumerate(grid.rows(0, MAX_LOADS)) if sum(map(bool, row)) > 1}
        if rows and all((kind_of(row[0]), kind_of(row[1])) == ("text", "number") for row in rows.values()):
            return placed_block(grid, keys, min(rows))
    return None


def load_lines(block: Block, keep_empty: bool, notes: list[str]) -> Rows:
    """The rows that are loads: not repeated headings, nor a total or remarks at the foot."""
    body = _unmerged_body(block)
    body = body if keep_empty else body[(body[:, list(block.positions.values())] != "").any(axis=1)]
    if len(body) > 2 * MAX_LOADS:
        raise InputError(f"The table has more than {MAX_LOADS} rows. Give 1 to {MAX_LOADS} loads.")
    above = block.grid.rows(max(block.first_row - 2, 0), block.first_row)
    lines = [[cell.strip() for cell in line] for line in body.tolist()]
    lines = [line for line in lines if keep_empty or (any(line) and line not in above)]
    while not keep_empty and len(lines) > 1 and _is_foot(lines, block):
        notes.append(f"The row {quoted(next(filter(None, lines.pop())))} is no load, and was left out.")
    notes += _unknown_columns(block, lines)
    return lines


def _unmerged_body(block: Block) -> Cells:
    """A setting in a cell that is merged down several rows is that of each of their loads."""
    cells = block.grid.cells.copy()
    for column, first_row, last_row in block.grid.merged:
        if block.first_row <= first_row < len(cells):
            cells[first_row : last_row + 1, column] = cells[first_row, column]
    return cells[block.first_row :]


def _under(grid: Grid, number: int) -> Block | None:
    row, below = [*grid.rows(number, number + 2), []][:2]
    if any(kind_of(cell) == "number" for cell in row[:_WIDEST]):
        return None
    has_units = any(below) and all(_UNIT_CELL.fullmatch(cell) for cell in below)
    if has_units:
        row = [
            f"{cell} ({unit.strip('[]()')})" if unit else cell for cell, unit in zip(row, below, strict=True)
        ]
    found = [(*match, index) for index, cell in enumerate(row[:_WIDEST]) if cell and (match := key_of(cell))]
    # Of two columns for one key: the one that names it outright, then the one with a unit, then the first.
    found.sort(key=lambda each: (not each[1], unit_of(row[each[2]], each[0]) is None))
    positions = {key: index for key, _, index in reversed(found)}
    is_lone_label = sum(map(bool, row)) == 1 and any(is_outright for _, is_outright, _ in found)
    if len(positions) < 2 and not is_lone_label and ("power_kw" not in positions or len(row) < 2):
        return None
    first_row = number + 1 + has_units
    leading = [kind_of(line[0]) for line in grid.rows(first_row, first_row + 1)]
    if "name" not in positions and 0 not in positions.values() and leading == ["text"]:
        positions["name"] = 0
    return Block(grid, first_row, positions, row)


def _is_foot(lines: Rows, block: Block) -> bool:
    first, *others = filter(None, lines[-1])
    if vocabulary.TOTAL_ROW.fullmatch(vocabulary.plain(first)):
        return all(kind_of(cell) in ("number", "empty") for cell in others)
    return len(block.positions) > 1 and not others and bool(_REMARK.match(first))


def _unknown_columns(block: Block, lines: Rows) -> list[str]:
    filled = [index for index in range(block.grid.cells.shape[1]) if any(line[index] for line in lines)]
    unused = [index for index in filled if index not in block.positions.values()]
    if block.grid.delimiter == "," and block.headings and unused and not any(block.headings[unused[-1] :]):
        raise InputError(
            "A row has more cells than there are headings. Put quotes around cells with a comma."
        )
    names = [(block.headings[index] if block.headings else "") or f"column {index + 1}" for index in unused]
    return [f"Not a setting of a load, and left out: {in_quotes(names)}."] if names else []
