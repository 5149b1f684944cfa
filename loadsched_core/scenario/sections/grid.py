"""The connection to a grid, and its tariff."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from loadsched_core.errors import InputError
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.declaration import About, Section, quoted
from loadsched_core.scenario.sections.price import Price, read_price

OFF_GRID = "none"


class Grid(Section):
    import_price: Annotated[
        Price | None,
        BeforeValidator(lambda value: None if value is None else read_price(value)),
        About("Import price", "What a kWh costs. Left out, the aim is least import.", "price", "per kWh"),
    ] = None
    export_price: Annotated[
        Price,
        BeforeValidator(read_price),
        About(
            "Export price", "What a kWh earns. Nothing is exported at a negative price.", "price", "per kWh"
        ),
    ] = 0.0
    import_limit_kw: Annotated[
        float | None, About("Import limit", "The most that the grid or a generator gives.", unit="kW")
    ] = None
    export_limit_kw: Annotated[
        float | None,
        About("Export limit", "Surplus beyond this is curtailed. For a generator, 0.", unit="kW"),
    ] = None
    fixed_per_month: Annotated[
        float, About("Fixed charge", "Pro rata for part of a month.", unit="a month")
    ] = 0.0
    demand_per_kw_month: Annotated[
        float,
        About("Demand charge", "On each calendar month's peak import. Pro rata too.", unit="/kW/month"),
    ] = 0.0
    demand_window_s: Annotated[
        float,
        About(
            "Demand window",
            "The peak is the highest mean over such a time, by the clock.",
            "duration",
            low=1,
            high=DAY_S,
        ),
    ] = 900.0
    currency: Annotated[
        str,
        Field(max_length=12),
        About("Currency", "A label, such as € or AUD. Nothing is converted.", "text"),
    ] = ""


def read_connection(value: Any) -> Any:
    if isinstance(value, Mapping | Grid):
        return Grid.model_validate(value)
    if value not in (None, OFF_GRID):
        raise InputError(
            f'The grid is {quoted(value)}. Use "{OFF_GRID}" for off the grid, or an object, in {{ }}.'
        )
    return value
