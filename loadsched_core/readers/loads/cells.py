"""A load table's cell as text that stands by itself, without its heading or the table's decimal mark."""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal

from loadsched_core.errors import InputError
from loadsched_core.formatting import original_cell
from loadsched_core.readers.cells.kinds import kind_of
from loadsched_core.readers.cells.numbers import COMMA, POINT, Spelling, spelling_of
from loadsched_core.readers.formats.grid import as_shown
from loadsched_core.readers.loads.headings import unit_of
from loadsched_core.scenario import Load
from loadsched_core.scenario.declaration import declarations, quoted
from loadsched_core.scenario.typed import format_number

_KW_IN = {"W": "0.001", "MW": "1000", "hp": "0.7457"}
_LIKELY_WATTS = 500
_LIKELY_SECONDS = 150  # of a minimum time; 120 may well be minutes


def standalone(cell: str, key: str, heading: str, marks: set[str]) -> str:
    """`marks` are the decimal marks that the table's numbers prove."""
    about = declarations(Load).get(key)
    text = unicodedata.normalize("NFC", re.sub(r"[\0-\x1f\x7f]+", " ", original_cell(cell))).strip()
    if about is None or about.kind in ("text", "clock", "hours", "flag"):
        return as_shown(text)
    if (spelling := spelling_of(text)) is None:
        is_blank = kind_of(text) == "empty" and not text.startswith("#")  # #N/A is a failed formula
        return "" if is_blank and key != "power_kw" else text
    has_unit = (
        key == "power_kw" or about.kind == "duration" or (about.kind == "transient" and not spelling.sign)
    )
    unit = unit_of(heading, key) if has_unit and not spelling.unit else None
    mark = _mark_of(spelling, marks, "W" in (unit, spelling.unit))
    if mark and unit in _KW_IN:
        return format_number(Decimal(repr(spelling.value(mark))) * Decimal(_KW_IN[unit]))
    if spelling.is_ambiguous and mark and (mark == COMMA or "," in text):
        text = text.replace(spelling.digits, format_number(abs(spelling.value(mark))))
    if about.kind == "duration" and not spelling.unit and unit is None and _is_surely_seconds(key, spelling):
        unit = "s"
    is_implied = unit in (None, "kW") or (unit == "s" and about.kind != "duration")
    return as_shown(text) if is_implied else f"{as_shown(text)} {unit}"


def _is_surely_seconds(key: str, spelling: Spelling) -> bool:
    """Any other bare number stays so, and is marked in its cell: a need of 2 is not for 2 seconds."""
    return key.startswith("min_") and spelling.value(POINT) >= _LIKELY_SECONDS


def unit_note(key: str, heading: str, cells: list[str]) -> str | None:
    """`cells` are as they were written."""
    spellings = [each for cell in cells if (each := spelling_of(cell)) and not each.unit]
    bare = [each.value(POINT) for each in spellings]
    unit, name = unit_of(heading, key), quoted(heading or declarations(Load)[key].label)
    if key == "power_kw" and unit in _KW_IN:
        return f"{name} was converted from {unit} to kW."
    if key == "power_kw" and unit is None and max(bare, default=0) >= _LIKELY_WATTS:
        return f"{name} has no unit and reaches {max(bare):g}. It was read as kW: check that it is not W."
    if key.endswith("_s") and unit is None and any(_is_surely_seconds(key, each) for each in spellings):
        return f"{name} has no unit, so plain numbers from {_LIKELY_SECONDS} on were read as seconds."
    return None


def grouping_notes(spellings: list[Spelling], marks: set[str]) -> list[str]:
    """Says so if a mark was taken to group thousands on the evidence of other cells."""
    if len(marks) != 1:
        return []
    grouping = "," if marks == {POINT} else "."
    grouped = [each.digits for each in spellings if each.is_ambiguous and grouping in each.digits]
    return [
        f"{each} was read as {each.replace(grouping, '')}, going by the table's other numbers."
        for each in grouped[:1]
    ]


def _mark_of(spelling: Spelling, marks: set[str], is_watts: bool) -> str | None:
    """None leaves a number like 1,500 as it is, to be marked in place as one that reads two ways."""
    if not spelling.is_ambiguous:
        return POINT
    if len(marks) == 1:
        return next(iter(marks))
    if "." in spelling.digits and (marks or is_watts):
        raise InputError(
            f"{quoted(spelling.digits)} can be read two ways. Write it without a thousands mark."
        )
    return POINT if "." in spelling.digits else None
