"""Notes on grid settings that have no effect, or that look like a slip."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import median

from loadsched_core.formatting import number
from loadsched_core.scenario import Grid, Scenario, TimeOfUse
from loadsched_core.scenario.sections.price import PriceSeries, rates_of

_LIKELY_CENTS = 3.0  # no ordinary price per kWh is this high in the currencies below
_LARGE_UNITS = (
    "",
    "€",
    "$",
    "£",
    "EUR",
    "EURO",
    "USD",
    "GBP",
    "CHF",
    "AUD",
    "CAD",
    "NZD",
    "SGD",
    "A$",
    "US$",
)


def notes_on_grid(scenario: Scenario) -> Iterator[str]:
    grid, battery = scenario.connection, scenario.battery
    if not scenario.has_prices and any(load.worth_per_kwh is not None for load in scenario.loads):
        yield "A load's worth has no effect without an import price."
    if grid is None:
        if (battery.grid_charging or battery.may_export) and not battery.is_absent:
            yield "The battery may use the grid, but the site is not connected to one."
        return
    if battery.model == "ideal" and not battery.is_absent:
        yield "An ideal battery takes up every difference, so the grid is never used. Choose a real one."
    if scenario.has_prices:
        yield from _notes_on_prices(scenario, grid)
    elif grid.export_price or grid.fixed_per_month or grid.demand_per_kw_month:
        yield "There is no import price, so the aim is least import and no bill is worked out."


def _notes_on_prices(scenario: Scenario, grid: Grid) -> Iterator[str]:
    prices = {"import": grid.import_price or 0.0, "export": grid.export_price}
    for name, price in prices.items():
        # A market's prices have real spikes, so a series is judged by its middle.
        typical = median(rates_of(price)) if isinstance(price, PriceSeries) else max(rates_of(price))
        if typical >= _LIKELY_CENTS and grid.currency.strip().upper() in _LARGE_UNITS:
            yield (
                f"The {name} price reaches {number(typical)} per kWh. If that is in cents, "
                f"write {number(typical / 100)}; if not, name the currency."
            )
    named = {
        name: each.currency
        for name, each in prices.items()
        if isinstance(each, PriceSeries) and each.currency
    }
    if len(set(named.values())) > 1:
        yield "Import is priced in {import} and export in {export}. Nothing is converted.".format_map(named)
    if not scenario.calendar.is_dated and any(isinstance(each, TimeOfUse) for each in prices.values()):
        yield "The run has no start time, so prices begin at 00:00 on a Monday, 1 January."
