"""Finding the table in a grid: where its rows begin, and what its columns are called."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from loadsched_core.errors import InputError
from loadsched_core.readers import vocabulary
from loadsched_core.readers.grid import Grid, as_shown, cells_of
from loadsched_core.readers.numbers import spelling_of
from loadsched_core.readers.stamp_patterns import TO_SHAPE, pattern_of
from loadsched_core.readers.units import unit_in, unit_named

Kind = Literal["empty", "number", "stamp", "text"]
Rows = list[list[str]]
_HEAD_ROWS = 400
_PROBE_CELLS = 100_000
_SAMPLE_ROWS = 1500
_LONG_RUN = 5
_MISSING = re.compile(r"-*|nan|null|none|n/?a|#n/a|unavailable|unknown", re.IGNORECASE)
# The EnergyPlus weather format has no headings; these are its documented leading fields.
_EPW_NAMES = (
    "Year,Month,Day,Hour,,Source flags,Dry bulb (°C),Dew point (°C),Humidity,Pressure (Pa),"
    "Extraterrestrial horizontal (Wh/m2),Extraterrestrial normal (Wh/m2),Infrared (Wh/m2),"
    "Global horizontal (Wh/m2),Direct normal (Wh/m2),Diffuse horizontal (Wh/m2)"
)


@dataclass(frozen=True)
class Heading:
    name: str  # unique in its table
    detail: str = ""  # whatever else the file says of the column: a unit row, a legend
    is_given: bool = True

    @property
    def text(self) -> str:
        return f"{self.name} {self.detail}".strip() if self.is_given else self.detail


@dataclass(frozen=True)
class Table:
    grid: Grid
    first_row: int
    headings: tuple[Heading, ...]
    preamble: str

    @property
    def body(self) -> NDArray[Any]:
        return self.grid.cells[self.first_row :]

    @cached_property
    def sample(self) -> Rows:
        """By column, the cells of some rows in order: drawn at random, so that no rhythm hides the sun."""
        count = min(_SAMPLE_ROWS, _PROBE_CELLS // len(self.headings), len(self.body))
        rows = np.sort(np.random.default_rng(0).choice(len(self.body), count, replace=False))
        return np.strings.strip(self.body[rows]).T.tolist()

    @cached_property
    def kinds(self) -> list[Kind]:
        """What each column mostly holds. Words among numbers are gaps in them."""
        kinds: list[Kind] = []
        for cells in self.sample:
            counts = Counter(map(kind_of, cells))
            typed: Kind = "stamp" if counts["stamp"] > counts["number"] else "number"
            kinds.append(
                typed if 20 * counts[typed] > counts["text"] else "text" if counts["text"] else "empty"
            )
        return kinds

    def column(self, index: int) -> list[str]:
        return self.body[:, index].tolist()

    def place(self, row: int) -> str:
        return f"{self.grid.row_word} {self.first_row + row + 1}"


def kind_of(cell: str) -> Kind:
    # Ones, since a thousands group cannot follow a leading zero.
    return _kind_of_shape(cell[:100].translate(TO_SHAPE))


@lru_cache(maxsize=8192)
def _kind_of_shape(shape: str) -> Kind:
    if _MISSING.fullmatch(shape):
        return "empty"
    if spelling_of(re.sub(r"(?<![m^])0", "1", shape).replace("m0", "m2").replace("^0", "^2")):
        return "number"
    return "stamp" if pattern_of(shape) else "text"


def find_table(grid: Grid) -> Table:
    grid = _upright(grid)
    head = grid.rows(0, max(min(_HEAD_ROWS, _PROBE_CELLS // grid.cells.shape[1]), _LONG_RUN))
    first_row = _first_data_row(head)
    above, below = head[:first_row], grid.rows(max(first_row, len(grid.cells) - 30))
    if grid.delimiter == " " and above:
        above[-1] = _fitted(above[-1], head[first_row])
    headings = _headings(above, head[first_row : first_row + 50], below, grid.legend)
    _check_split_decimals(grid, first_row, headings)
    return Table(grid, first_row, headings, "\n".join(" ".join(row).strip() for row in above))


def _upright(grid: Grid) -> Grid:
    """Turns times that run across the page into times that run down it."""
    height, width = grid.cells.shape
    if height == 1 and width > 2:
        return replace(grid, cells=grid.cells.T, row_word="column")
    for number, row in enumerate(grid.rows(0, 20) if width > 6 else []):
        across = [index for index, cell in enumerate(row) if kind_of(cell) == "stamp"]
        if len(across) > max(5, width / 2):
            days = grid.rows(number + 1, number + 2)
            dated = [index for day in days for index in range(across[0]) if kind_of(day[index]) == "stamp"]
            if not dated:
                return replace(grid, cells=grid.cells[number:].T, row_word="column")
            title = " ".join(cell for line in grid.rows(0, number + 1) for cell in line[: across[0]])
            rows = (
                [day[dated[0]], row[index], day[index]] for day in grid.rows(number + 1) for index in across
            )
            cells = cells_of([["date", "time", "value"], *rows])
            return replace(grid, cells=cells, row_word="value", legend={"value": title})
    return grid


def _first_data_row(head: Rows) -> int:
    """Data rows are those of the commonest form. They begin after the headings above their first long run."""
    kinds = [[kind_of(cell) for cell in row] for row in head]
    forms = {number: _form(row) for number, row in enumerate(kinds) if any(head[number])}
    counts = Counter(form for form in forms.values() if form)
    if not counts:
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
        elif number == garbled - 1 and kinds[number][1:] == kinds[first][1:] and head[number][0][:1].isdigit():
            garbled = number  # a data row but for its time, which is reported later
    return first


def _is_heading_row(kinds: list[Kind], data: list[Kind]) -> bool:
    names = sum(kind == "text" != below for kind, below in zip(kinds, data, strict=True))
    return names > 0 and "number" not in kinds and len(kinds) - kinds.count("empty") >= min(2, len(kinds))


def _form(kinds: list[Kind]) -> tuple[Any, ...] | None:
    filled = [kind for kind in kinds if kind != "empty"]
    if "stamp" in filled:
        return "stamped", tuple(i for i, kind in enumerate(kinds) if kind == "stamp"), kinds[0] == "text"
    if 2 * filled.count("number") >= len(filled) > 0:
        return (
            "numbers",
            max(index for index, kind in enumerate(kinds) if kind != "empty"),
            filled[0] == "text",
        )
    return None


def _fits(form: tuple[Any, ...] | None, usual: tuple[Any, ...]) -> bool:
    if form and form[0] == usual[0] == "numbers":
        return bool(form[2] == usual[2] and (2 * form[1] >= usual[1] or usual[1] < 4))
    return bool(form and form[0] == usual[0] and usual[1][0] in form[1] and form[2] == usual[2])


def _fitted(names: list[str], data: list[str]) -> list[str]:
    """Where spaces part the cells, names of several words would slip over the wrong columns."""
    count, words = sum(map(bool, data)), [name for name in names if name]
    if len(words) <= count:
        return names
    return ([*words[: count - 1], " ".join(words[count - 1 :])] if count <= 2 else []) + [""] * (len(names) - count * (count <= 2))


def _headings(above: Rows, data: Rows, below: Rows, known: Mapping[str, str]) -> tuple[Heading, ...]:
    width = len(data[0])
    if above and above[0][0] == "LOCATION" and above[-1][0] == "DATA PERIODS":
        above = [(_EPW_NAMES.split(",") + [""] * width)[:width]]
    used = [index for index in range(width) if any(row[index] for row in data)]
    valued = [index for index in used if all(kind_of(row[index]) != "stamp" for row in data)] or used
    names, details = _heading_rows([row for row in above if any(row)], used, valued)
    legend = _legend([row for row in above + below if row != names and row not in details]) | dict(known)
    seen: Counter[str] = Counter()
    headings = []
    for index in range(width):
        given = " ".join(as_shown(names[index]).lstrip("#").split())[:200] if names else ""
        name = given or f"column {index + 1}"
        seen[name.casefold()] += 1
        extra = [f"({row[index]})" for row in details if row[index] and row is not names]
        extra += [legend.get(given) or legend.get(given.rpartition(".")[2] or "\0", "")] if given else []
        extra += [] if unit_in(" ".join([given, *extra])) or index not in valued else [legend.get("", "")]
        unique = name if seen[name.casefold()] == 1 else f"{name} #{seen[name.casefold()]}"
        headings.append(Heading(unique, " ".join(extra).strip(), bool(given)))
    return tuple(headings)


def _heading_rows(above: Rows, used: list[int], valued: list[int]) -> tuple[list[str], Rows]:
    """Upwards from the data: any rows of units or signal types, then the row of names."""
    details: Rows = []
    for row in reversed(above[-6:]):
        cells = [row[index] for index in valued if row[index]]
        if not cells:
            if sum(map(bool, row)) == 1 and len(used) > 1:
                continue  # a comment, or the name of the time column on a row of its own
            break
        if 2 * sum(_is_detail(cell) for cell in cells) > len(cells):
            details.append(row)
        elif 2 * len(cells) >= len(valued) or len(cells) > 10:
            is_numbers = 2 * sum(kind_of(cell) == "number" for cell in cells) > len(cells)
            if not (is_numbers and (details or kind_of(row[used[0]]) != "text")):
                return row, details
        else:
            break
    return (details[-1] if details else []), details


def _is_detail(cell: str) -> bool:
    return bool(
        unit_named(cell)
        or re.fullmatch(r"[\[(].*[\])]|[-= ]+|TS|RN", cell)
        or vocabulary.SIGNAL_TYPES.fullmatch(cell.lower())
    )


def _legend(rows: Rows) -> dict[str, str]:
    """Remarks around the table, such as "P: system power (W)", by the name that they explain."""
    legend = {}
    for row, below in zip(rows, [*rows[1:], []], strict=True):
        line = re.sub(r"^[# ]*(\d+\. )?", "", " ".join(row).strip()[:500])
        if explained := re.match(r"([^:=]{1,60}?)\s*(?:[:=]|\. )\s*(.+)", line) or re.match(
            r"(\S+)\s+(.+\))$", line
        ):
            legend[explained[1]] = explained[2]
        if general := re.match(r"(?i)(?:units?|einheit)\W+(\S+)$", line):
            legend[""] = f"({general[1]})"
        legend |= {name: f"({unit})" for name, unit in re.findall(r"(\w+) in (\S+?)[,.]?(?:\s|$)", line)}
        legend |= {
            name[:-6]: f"({unit})" for name, unit in zip(row, below, strict=False) if name.endswith(" Units")
        }
        legend |= {
            "": f"({unit})"
            for name, unit in zip(row, below, strict=False)
            if vocabulary.UNIT.fullmatch(vocabulary.plain(name)) and unit_named(unit)
        }
    return legend


def _check_split_decimals(grid: Grid, first_row: int, headings: tuple[Heading, ...]) -> None:
    """With commas between cells, an unquoted 1,5 would pass for a 1 and a nameless column."""
    named = max((index for index, heading in enumerate(headings) if heading.is_given), default=len(headings))
    if grid.delimiter == "," and named + 1 < len(headings) and grid.cells[0, 0] != "LOCATION":
        spilled = np.flatnonzero(np.strings.isdigit(grid.cells[first_row:, named + 1].astype("U1")))
        if len(spilled):
            raise InputError(
                f"Line {first_row + spilled[0] + 1} has more cells than there are headings. If its numbers "
                "hold commas, save the file with semicolons between cells; otherwise name every column."
            )
