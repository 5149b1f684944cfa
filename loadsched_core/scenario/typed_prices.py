"""Prices as people type them: a rate, or a timetable with one period a line.

Every word of a line must be accounted for, and what can be read two ways is refused.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from loadsched_core.errors import InputError
from loadsched_core.scenario.declaration import quoted
from loadsched_core.scenario.typed import format_number, parse_number, plain_text
from loadsched_core.scenario.typed_days import DAYS, MONTHS_OF_YEAR
from loadsched_core.scenario.typed_hours import parse_window

EXAMPLE = "0.42 17:00–20:00 Mon–Fri Jun–Sep"
_CURRENCY = r"[€$£¥₹]|(?<![a-z])(?:eur|euros?|usd|aud|nzd|cad|gbp|chf|sek|nok|dkk|pln|zar|inr|jpy|kr)\b"
_PER_KWH = r"(?:/|\bper\b) *kwh\b"
_CENTS = r"(?:cents?|ct|c|pence|p)\b|¢"
_NUMBER = r"-?(?:\d+(?:[.,]\d+)*|\.\d+)(?:e[+-]?\d+)?"
_TIME = r"(?:\d{1,2}(?:[:.h]\d\d(?::00)?|h)?(?: ?[ap]\.?m\b\.?)?|noon|midnight)"
_WINDOW = re.compile(rf"(?<![\w.:])({_TIME})(?:-| +- +| *\b(?:to|until|till|bis)\b *)({_TIME})(?!\w|[.:]\d)")
_LONE_TIME = re.compile(
    r"(?<![\w.:])(?:\d{1,2}(?:[:.]\d\d(?::00)?)? ?[ap]\.?m\b\.?|\d{1,2}:\d\d(?::00)?(?!:?\d))"
)
# What tariffs call their periods, and words that join the parts. None of them bears on the meaning.
_IDLE_WORDS = (
    r"\b(?:(?:super|off|on|mid|part|critical)[ -]?)*peak\b"
    r"|\b(?:shoulder|standard|cheap|high|low|ht|nt|rate|price|from|on|in|at|and|uhr|all day)\b"
)
_ANY_TIME = r"\b(?:otherwise|else|(?:all )?other times|always)\b"
_HEADINGS = r"\b(?:name|period|tariff|times?|hours?|start|end|to|until|days?|months?|season|cost)\b"
_PUNCTUATION = r"[\s,;:|&@=()\[\]\"]+"


def parse_rate(text: str) -> float:
    """A price per kWh, with or without its currency.

    >>> parse_rate("0,30 €/kWh"), parse_rate("-$0.05"), parse_rate("28.5c")
    (0.3, -0.05, 0.285)
    """
    bare = re.sub(f"{_PER_KWH}|{_CURRENCY}", "", plain_text(text)).strip()
    if in_cents := re.fullmatch(rf"({_NUMBER}) *(?:{_CENTS})", bare):
        return float(Decimal(repr(parse_number(in_cents[1]))) / 100)
    if re.search(r"[^\d\s.,'e+-]", bare) or not re.search(r"\d", bare):
        raise InputError(f"{quoted(text.strip())} is not a price per kWh. Write it like 0.30 or 30c.")
    return parse_number(bare)


def parse_periods(text: str) -> list[dict[str, Any]]:
    """
    >>> parse_periods("Weekends 5-8pm: 0,42")
    [{'price': 0.42, 'hours': [['17:00', '20:00']], 'days': ['sat', 'sun']}]
    """
    lines = {number: plain_text(line) for number, line in enumerate(text.splitlines(), 1) if line.strip()}
    if len(lines) > 1 and _is_heading(lines[min(lines)]):
        del lines[min(lines)]
    periods = []
    for number, line in zip(lines, _with_ends(list(lines.values())), strict=True):
        try:
            periods.append(_period(line))
        except InputError as error:
            raise InputError(f"Line {number}: {error}") from None
    return periods


def format_periods(periods: Sequence[Mapping[str, Any]]) -> str:
    """Text that `parse_periods` reads back as exactly these periods."""
    return "\n".join(map(_line, periods))


def _line(period: Mapping[str, Any]) -> str:
    parts = (
        format_number(period["price"]),
        ", ".join(f"{opens}–{closes}" for opens, closes in period.get("hours") or ()),
        DAYS.format(period.get("days") or ()),
        MONTHS_OF_YEAR.format(period.get("months") or ()),
    )
    return "  ".join(filter(None, parts))


def _is_heading(line: str) -> bool:
    """A spreadsheet's first row. One that names another unit, such as cents, is not passed over."""
    return not re.sub("|".join((_PER_KWH, _CURRENCY, _HEADINGS, _IDLE_WORDS, _PUNCTUATION)), "", line)


def _with_ends(lines: list[str]) -> list[str]:
    """In a list of rising times from midnight, each with only a price, a price holds until the next time."""
    starts = [
        re.fullmatch(rf"((?:[01]?\d|2[0-3]):[0-5]\d)(?::00)?[\s;,]+({_NUMBER})", line) for line in lines
    ]
    times = [start[1].zfill(5) for start in starts if start]
    if len(times) < max(2, len(lines)) or times[0] != "00:00" or times != sorted(set(times)):
        return lines
    ends = [*times[1:], "24:00"]
    return [f"{start[1]}-{end} {start[2]}" for start, end in zip(starts, ends, strict=True) if start]


def _period(line: str) -> dict[str, Any]:
    _check_is_one_period(line)
    days, rest = DAYS.taken_from(line)
    months, rest = MONTHS_OF_YEAR.taken_from(rest)
    hours, rest = _hours_taken_from(re.sub(f"{_PER_KWH}|{_CURRENCY}", "", rest))
    rate = rf"{_NUMBER}(?: *(?:{_CENTS}))?"
    prices = re.findall(rate, rest)
    if unknown := re.sub("|".join((rate, _IDLE_WORDS, _ANY_TIME, _PUNCTUATION)), " ", rest).split():
        raise InputError(
            f"{quoted(unknown[0])} is not a price, hours, days or months. Write a line like {EXAMPLE}."
        )
    if len(prices) != 1:
        found = f"Both {prices[0]} and {prices[1]} could be its price" if prices else "It has no price"
        raise InputError(f"{found}. Write a line like {EXAMPLE}.")
    conditions = {"hours": hours, "days": days, "months": months}
    return {"price": parse_rate(prices[0]), **{key: value for key, value in conditions.items() if value}}


def _check_is_one_period(line: str) -> None:
    """Days on both sides of hours belong to different hours, and so do months."""
    stretches = _LONE_TIME.sub("\n", _WINDOW.sub("\n", line)).split("\n")
    for cycle in (DAYS, MONTHS_OF_YEAR):
        named = [bool(cycle.taken_from(stretch)[0]) for stretch in stretches]
        if sum(named) > 1 or any(named[1:-1]):
            raise InputError(f"Its {cycle.noun} seem to have different hours. Give each a line of its own.")


def _hours_taken_from(text: str) -> tuple[list[list[str]], str]:
    spans, rest = _WINDOW.findall(text), _WINDOW.sub(" ", text)
    bare = [span for span in spans if "".join(span).isdecimal()]
    times = _LONE_TIME.findall(rest)  # a spreadsheet has one column for the start and one for the end
    if len(times) % 2:
        raise InputError(
            f"{quoted(times[-1])} is one time of day. Give a start and an end, like 17:00–20:00."
        )
    spans += zip(times[::2], times[1::2], strict=True)
    if bare and len(bare) < len(spans):
        raise InputError(
            f"{quoted('-'.join(bare[0]))} could be hours, days or months. "
            "Write hours like 06:00–09:00, and days and months by name."
        )
    return [parse_window(*span) for span in spans], _LONE_TIME.sub(" ", rest)
