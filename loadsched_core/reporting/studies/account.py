"""The parts that every study's account is made of."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from loadsched_core.reporting.charts.style import Figure

_MOST_COLUMNS = 7  # of figures


class Cell(NamedTuple):
    text: str
    detail: str = ""  # a smaller second line
    look: str = ""  # CSS classes
    row: int | None = None  # the study's run that it opens
    hint: str = ""  # what it says to a screen reader, and on hover


class Table(NamedTuple):
    """Each row's first cell heads that row."""

    title: str
    headings: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    look: str = "numbers"
    folded: bool = False
    caption: str = ""

    @property
    def bands(self) -> list[Table]:
        """Itself in parts that paper has room for, each with the first column."""
        count = len(self.headings) - 1
        parts = max(1, math.ceil(count / _MOST_COLUMNS))
        edges = [1 + math.ceil(count * part / parts) for part in range(parts + 1)]

        def cut(row: Sequence[Cell], start: int, end: int) -> Sequence[Cell]:
            return [row[0], *row[start:end]] if len(row) == len(self.headings) else row

        return [
            self._replace(headings=cut(self.headings, *span), rows=[cut(row, *span) for row in self.rows])
            for span in pairwise(edges)
        ]


class Chart(NamedTuple):
    """A point's `customdata` is the study's run that it opens."""

    figure: Figure
    description: str
    height_px: int
    table: Table | None = None  # for a terminal, if no other block has its numbers
    caption: str = ""


class Verdict(NamedTuple):
    sentence: str  # of two lines at most
    grounds: Sequence[str]  # what it rests on, the weightiest first
    is_warning: bool = False


class Choice(NamedTuple):
    """One figure that a sweep can show, in place of its account's verdict, grounds and chart."""

    key: str
    label: str
    verdict: str
    figure: Figure
    grounds: Sequence[str] = ()


class Caution(str):
    """A note that a page shows beside the answer, since a buyer must not miss it."""


class Tip(str):
    """A note for whoever can change the inputs, which reports and shared pages do not show."""


class Account(NamedTuple):
    title: str
    verdict: str
    blocks: Sequence[Table | Chart]
    notes: Sequence[str]
    clickable: str  # what opens a run, in words
    is_warning: bool = False
    facts: Sequence[tuple[str, str]] = ()  # label and value
    choices: Sequence[Choice] = ()
    chosen: str = ""
    grounds: Sequence[str] = ()  # what the verdict rests on, the weightiest first


def headings(*texts: str) -> list[Cell]:
    return [Cell(text) for text in texts]
