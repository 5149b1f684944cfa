"""The parts that every study's account is made of."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from loadsched_core.reporting.charts.style import Figure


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


class Chart(NamedTuple):
    """A point's `customdata` is the study's run that it opens."""

    figure: Figure
    description: str
    height_px: int
    table: Table | None = None  # for a terminal, if no other block has its numbers
    caption: str = ""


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
