"""A run month by month: the table that is shown and downloaded, and the season in which something falls."""

from __future__ import annotations

from calendar import month_abbr, month_name
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from loadsched_core.formatting import money, percent
from loadsched_core.reporting.words.key_figures import self_sufficiency
from loadsched_core.reporting.words.terms import terms_of
from loadsched_core.result import Result
from loadsched_core.result.bill import Month
from loadsched_core.scenario import Scenario

_SEASON_MONTHS = 4
_SEASON_SHARE = 2 / 3
_ROUNDING_KWH = 1e-6


class MonthTable(NamedTuple):
    headings: list[str]
    rows: list[list[str]]


def month_records(result: Result) -> list[dict[str, str | float | None]]:
    """Each month's figures at full precision, with the keys that apply to the site's connection."""
    scenario = result.scenario
    left_out = () if scenario.connection else ("import_kwh", "export_kwh", "peak_demand_kw")
    renamed = {} if scenario.grid else {"curtailed_kwh": "spilled_kwh", "unserved_kwh": "shortfall_kwh"}
    return [
        {renamed.get(key, key): value for key, value in month.to_dict().items() if key not in left_out}
        | {"month": month.month if scenario.calendar.is_dated else number}
        | {"self_sufficiency_share": _self_sufficiency(month)}
        for number, month in enumerate(result.months, start=1)
    ]


def month_table(result: Result) -> MonthTable:
    columns = dict(_columns(result))
    rows = [
        [_name(result.scenario, index, month), *(cell(month) for cell in columns.values())]
        for index, month in enumerate(result.months)
    ]
    return MonthTable(["Month", *columns], rows)


def _columns(result: Result) -> Iterator[tuple[str, Callable[[Month], str]]]:
    grid, terms = result.scenario.connection, terms_of(result.scenario)
    decimals = int(max(max(each.generation_kwh, each.load_kwh) for each in result.months) < 100)
    energies = {"Sun": "generation_kwh", "Demand": "load_kwh", "Import": "import_kwh", "Export": "export_kwh"}
    for heading, key in (
        energies | {terms.curtailed: "curtailed_kwh", terms.unserved: "unserved_kwh"}
    ).items():
        if any(abs(getattr(month, key)) > _ROUNDING_KWH for month in result.months):
            yield f"{heading}, kWh", _energy_cell(key, decimals)
    if any(month.load_kwh for month in result.months):
        yield "Self-sufficiency", _self_sufficiency_cell
    if grid and grid.demand_per_kw_month:
        yield "Peak demand, kW", lambda month: f"{month.peak_demand_kw:,.1f}"
    if grid and result.scenario.has_prices:
        bills = [month.charges.bill for month in result.months if month.charges]
        cents = max(map(abs, bills)) < 1000
        yield "Bill", lambda month: money(month.charges.bill if month.charges else 0, grid.currency, cents)


def _energy_cell(key: str, decimals: int) -> Callable[[Month], str]:
    return lambda month: f"{getattr(month, key):z,.{decimals}f}".replace("-", "−")


def _self_sufficiency_cell(month: Month) -> str:
    return "–" if (share := _self_sufficiency(month)) is None else percent(share)


def _self_sufficiency(month: Month) -> float | None:
    return self_sufficiency(month.load_kwh, month.import_kwh + month.unserved_kwh)


def _name(scenario: Scenario, index: int, month: Month) -> str:
    year, number = month.month.split("-")
    name = f"{month_abbr[int(number)]} {year}" if scenario.calendar.is_dated else f"Month {index + 1}"
    return name + (" (part)" if month.covered_share < 0.99 else "")


def season_of(months: Sequence[Month], amounts: Sequence[float]) -> str:
    """The shortest stretch of the year that holds most of something, as a sentence. Empty if none does."""
    numbers = [int(each.month[-2:]) - 1 for each in months]
    shares = np.bincount(numbers, amounts, 12) / (sum(amounts) or 1)
    for length in range(1, _SEASON_MONTHS + 1) if len(set(numbers)) == 12 else ():
        held = sum(np.roll(shares, -later) for later in range(length))
        if np.max(held) >= _SEASON_SHARE:
            first = int(np.argmax(held))
            begins, ends = month_name[first + 1], month_name[(first + length - 1) % 12 + 1]
            when = f"in {begins}" if length == 1 else f"from {begins} to {ends}"
            return f"{percent(float(np.max(held)))} of it falls {when}."
    return ""
