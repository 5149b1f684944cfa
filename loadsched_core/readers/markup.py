"""The HTML or XML tables that some portals save as .xls."""

from __future__ import annotations

import re
from html.parser import HTMLParser

from loadsched_core.errors import InputError
from loadsched_core.readers.grid import Grid, cells_of


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "row"):
            self.rows.append([])
            self.in_cell = False
        elif tag in ("td", "th", "cell") and self.rows:
            position = dict(attrs).get("ss:index") or ""
            skipped = int(position) - 1 - len(self.rows[-1]) if re.fullmatch(r"\d{1,3}", position) else 0
            self.rows[-1] += [""] * (1 + max(skipped, 0))
            self.in_cell = True

    def handle_endtag(self, tag: str) -> None:
        self.in_cell &= tag not in ("td", "th", "cell")

    def handle_data(self, data: str) -> None:
        if self.in_cell:
            self.rows[-1][-1] += data


def read_markup(text: str) -> Grid:
    parser = _TableParser()
    try:
        parser.feed(text)
    except AssertionError:  # how the parser reports a malformed declaration
        parser.rows = []
    if not parser.rows:
        raise InputError("The file is a web page or XML with no table. Export the data as CSV, JSON or xlsx.")
    return Grid(cells_of(parser.rows), row_word="row")
