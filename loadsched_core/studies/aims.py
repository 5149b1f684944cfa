"""What makes one run better than another, which depends on the site's connection."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from loadsched_core.scenario import Scenario
from loadsched_core.studies.records import Figures

Aim = Literal["cost", "import", "blackouts", "match"]


def aim_of(scenarios: Iterable[Scenario]) -> Aim:
    """What all these sites have in common. Any site can be judged by how its demand matches its sun."""
    sites = list(scenarios)
    grids = [site.connection for site in sites if site.connection]
    if all(site.has_prices for site in sites) and len({grid.currency for grid in grids}) == 1:
        return "cost"
    if len(grids) == len(sites):
        return "import"
    return "blackouts" if all(site.grid and not site.connection for site in sites) else "match"


def loss(figures: Figures, aim: Aim) -> float:
    """In money or kWh. Starting charge that was not put back counts: emptying the battery gains nothing."""
    if aim == "cost":
        return (figures.cost or 0) + (figures.recharge_cost or 0)
    return figures.mismatch_kwh if aim == "match" else figures.shortfall_kwh + max(0, -figures.stored_kwh)


def rank(figures: Figures, aim: Aim) -> tuple[float, ...]:
    """Lower is better. Needs and a working supply come first: a blackout lowers a bill too."""
    if aim == "match":
        return figures.missed_s, round(loss(figures, aim), 9)
    faults = figures.missed_s, figures.failed_starts or 0, round(figures.unserved_kwh or 0, 3)
    return *faults, round(loss(figures, aim), 9), round(figures.spilled_kwh, 9)
