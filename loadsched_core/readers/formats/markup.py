"""The HTML or XML tables that some portals save as .xls."""

from __future__ import annotations

import re
from html.parser import HTMLParser

from loadsched_core.errors import InputError
from loadsched_core.readers.formats.grid import Grid, cells_of, check_size

_CELL_TAGS = ("td", "th", "cell")
_COUNT = re.compile(r"[0-9]{1,5}")


class _TableParser(HTMLParser):
    """A cell that spans several places fills the first, and leaves the others empty."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.in_cell = False
        self.next_column = 0
        self.covered_until: dict[int, int] = {}  # column -> the last row that a cell above reaches
        self.width = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "row"):
            self.rows.append([])
            self.in_cell, self.next_column = False, 0
        elif tag in _CELL_TAGS and self.rows:
            self._open_cell({key: int(text) for key, text in attrs if text and _COUNT.fullmatch(text)})

    def handle_endtag(self, tag: str) -> None:
        self.in_cell &= tag not in _CELL_TAGS
        if tag in ("table", "thead", "tbody"):
            self.covered_until.clear()

    def handle_data(self, data: str) -> None:
        if self.in_cell:
            self.rows[-1][-1] += data

    def _open_cell(self, counts: dict[str, int]) -> None:
        """The attributes with "ss:" are those of Excel's XML, which counts only the further places."""
        row, column = len(self.rows), max(self.next_column, counts.get("ss:index", 0) - 1)
        while self.covered_until.get(column, 0) >= row:
            column += 1
        self.next_column = column + (counts.get("colspan") or counts.get("ss:mergeacross", 0) + 1)
        self.width = max(self.width, self.next_column)
        check_size(row, self.width)
        if (below := counts.get("ss:mergedown", counts.get("rowspan", 1) - 1)) > 0:
            self.covered_until |= dict.fromkeys(range(column, self.next_column), row + below)
        self.rows[-1] += [""] * (column + 1 - len(self.rows[-1]))
        self.in_cell = True


def read_markup(text: str) -> Grid:
    parser = _TableParser()
    try:
        parser.feed(text)
    except AssertionError:  # how the parser reports a malformed declaration
        parser.rows = []
    if not parser.rows:
        raise InputError("The file is a web page or XML with no table. Export the data as CSV, JSON or xlsx.")
    return Grid(cells_of(parser.rows), row_word="row")
