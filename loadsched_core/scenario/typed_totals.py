"""The energy of a year or of its months, as people copy it from bills."""

from __future__ import annotations

import re

from loadsched_core.scenario.typed import format_number, parse_number, without_period

_GROUPED = re.compile(r"([1-9]\d{0,2}(?:[,.' ]\d{3})+)(?: ?kWh)?", re.IGNORECASE)


def parse_total_kwh(text: str) -> float:
    """A bill says 4,000 or 4.000, and nobody's year is 4 kWh to three decimals.

    >>> parse_total_kwh("4.000"), parse_total_kwh("3,5 MWh a year")
    (4000.0, 3500.0)
    """
    text = without_period(text.strip(), "year")
    grouped = _GROUPED.fullmatch(text)
    return parse_number(re.sub(r"\D", "", grouped[1]) if grouped else text, "kWh")


def parse_monthly_kwh(text: str) -> list[float]:
    """A row or a column of totals. Their separator is the first that gives twelve.

    >>> parse_monthly_kwh("1,200; 980,5"), parse_monthly_kwh("310, 280, 250")
    ([1200.0, 980.5], [310.0, 280.0, 250.0])
    """
    text = re.sub(r"(?i) ?kWh", "", text).strip()
    ways = [[each for each in re.split(mark, text) if each.strip()] for mark in (r"[;\t\n]", r",?\s+", ",")]
    several = next((parts for parts in ways if len(parts) > 1), ways[0])
    return [parse_total_kwh(each) for each in next((parts for parts in ways if len(parts) == 12), several)]


def format_monthly_kwh(values: list[float]) -> str:
    return "; ".join(map(format_total_kwh, values))


def format_total_kwh(value: float) -> str:
    """A fourth decimal keeps three from being read as thousands."""
    text = format_number(value)
    return text + "0" * bool(_GROUPED.fullmatch(text))
