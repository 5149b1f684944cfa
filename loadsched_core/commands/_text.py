"""Plain text for a terminal."""

from __future__ import annotations

import re
import shutil
import textwrap
from collections.abc import Mapping, Sequence


def print_paragraph(text: str) -> None:
    if text:
        print(_wrapped(text, ""), end="\n\n")


def print_facts(facts: Mapping[str, str]) -> None:
    width = max(map(len, facts)) + 2
    for label, text in facts.items():
        print(_wrapped(text, printable(label).ljust(width)))


def print_list(title: str, items: Sequence[str]) -> None:
    if items:
        print(f"\n{title}")
        for item in items:
            print(_wrapped(item, "- "))


def print_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """The first column names its row, and the others hold figures."""
    lines = [[printable(cell) for cell in line] for line in (headings, *rows)]
    first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
    print()
    for name, *cells in lines:
        print(name.ljust(first), *map(str.rjust, cells, widths), sep="  ")


def printable(text: str) -> str:
    """Names come from other people's files, and must not steer the terminal."""
    return re.sub(r"[\0-\t\v-\x1f\x7f-\x9f]", " ", text)


def _wrapped(text: str, lead: str) -> str:
    width = max(shutil.get_terminal_size((110, 24)).columns, len(lead) + 30)
    return textwrap.fill(
        printable(text), width, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False
    )
