"""What a table's columns are called, and what else the file says about them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from loadsched_core.readers.cells import vocabulary
from loadsched_core.readers.cells.kinds import kind_of
from loadsched_core.readers.cells.units import UNITS, unit_in, unit_named
from loadsched_core.readers.cells.vocabulary import plain, speaks_of_power
from loadsched_core.readers.formats.grid import Rows, as_shown
from loadsched_core.readers.tables.legends import explanation_of, legend_in


@dataclass(frozen=True)
class Heading:
    name: str  # unique in its table
    detail: str = ""  # whatever else the file says of the column: a unit row, a legend
    is_given: bool = True

    @property
    def text(self) -> str:
        return f"{self.name} {self.detail}".strip() if self.is_given else self.detail

    @property
    def unit(self) -> str | None:
        """A lone W that the file explains as something else is a symbol, not watts."""
        is_symbol = len(self.name) == 1 and " " in self.detail and not speaks_of_power(plain(self.detail))
        return unit_in(self.detail if is_symbol else self.text)


def fitted_names(names: list[str], data: list[str]) -> list[str]:
    """Where spaces part the cells, names of several words would slip over the wrong columns."""
    count, words = sum(map(bool, data)), [name for name in names if name]
    if len(words) <= count:
        return names
    fitted = [*words[: count - 1], " ".join(words[count - 1 :])] if count <= 2 else []
    return fitted + [""] * (len(names) - len(fitted))


def headings_of(above: Rows, data: Rows, below: Rows, known: Mapping[str, str]) -> tuple[Heading, ...]:
    width = len(data[0])
    used = [index for index in range(width) if any(row[index] for row in data)]
    valued = [index for index in used if all(kind_of(row[index]) != "stamp" for row in data)] or used
    names, details = _heading_rows([row for row in above if any(row)], used, valued)
    groups = _groups(above, names, used, valued)
    remarks = [row for row in above + below if row != names and row not in details]
    legend = legend_in(remarks, names) | dict(known)
    if names and used and used[0] not in valued and unit_named(names[used[0]]) in UNITS:
        legend[""] = names[used[0]]  # a unit in the corner, above the times, is that of the whole table
    seen: Counter[str] = Counter()
    headings = []
    for index in range(width):
        given = " ".join(as_shown(names[index]).lstrip("#").split())[:200] if names else ""
        name = f"{groups.get(index, '')} {given}".strip() or f"column {index + 1}"
        seen[name.casefold()] += 1
        extra = [f"({row[index]})" for row in details if row[index] and row is not names]
        extra.append(explanation_of(given, legend))
        if index in valued and not unit_in(" ".join([given, *extra])):
            extra.append(legend.get("", ""))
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


def _groups(above: Rows, names: list[str], used: list[int], valued: list[int]) -> dict[int, str]:
    """By column, a heading such as "PV" that stands above the names and reaches to the next of its kind."""
    row = next((row for row, below in pairwise(above) if below is names), None)
    if row is None or used[0] in valued or (row[used[0]] and names[used[0]]):
        return {}
    labels = {row[index] for index in valued} - {""}
    repeated = len({names[index] for index in valued}) < len(valued)
    if len(labels) < 2 or not (repeated or any(speaks_of_power(plain(label)) for label in labels)):
        return {}
    groups, label = {}, ""
    for index in valued:
        groups[index] = label = " ".join(row[index].split())[:100] or label
    return groups


def _is_detail(cell: str) -> bool:
    return bool(
        unit_named(cell)
        or re.fullmatch(r"[\[(].*[\])]|[-= ]+|TS|RN", cell)
        or vocabulary.SIGNAL_TYPES.fullmatch(cell.lower())
    )
