"""What would lower the smallest size, as a table, and what would let one pass, in words."""

from __future__ import annotations

from collections.abc import Sequence

from loadsched_core.formatting import duration, quantity
from loadsched_core.reporting.studies.account import Cell, Table, headings
from loadsched_core.reporting.studies.sizing import parts
from loadsched_core.studies.budget import array_kw, plant_kw
from loadsched_core.studies.sizing.remedies import STARTER_INRUSH, STARTER_S, with_remedy
from loadsched_core.studies.sizing.sizes import Sizing

_WAYS = {
    "limited inrush": Cell("Soft starter", f"{STARTER_INRUSH} times the rating, over {duration(STARTER_S)}"),
    "soft start": Cell("Variable-speed drive", "no inrush at all"),
    "split": Cell("Split in two", "halves that start apart"),
}
_NO_DRIVE = "A soft starter still draws 2 to 3 times the rating, so do not size for one by the drive’s row."


def remedies_table(study: Sizing) -> Table | None:
    start, best = study.limiting_start, study.recommended
    if not (start and best and study.remedies):
        return None

    def cells(power_kw: float, capacity_kwh: float) -> list[Cell]:
        saved_kw = best.power_kw - power_kw
        return [
            _among(study.powers_kw, power_kw, "kW"),
            Cell(quantity(saved_kw, "kW", 4) if saved_kw else "–"),
            _among(study.capacities_kwh, capacity_kwh, "kWh"),
        ]

    rows = [[Cell("As it is"), *cells(best.power_kw, best.capacity_kwh), Cell(parts.dark_power(study.days))]]
    for each in study.remedies:
        dark = Cell(parts.dark_power(with_remedy(study.days, start.load, each.kind)))
        rows.append([_WAYS[each.kind], *cells(each.power_kw, each.capacity_kwh or best.capacity_kwh), dark])
    return Table(
        f"Other ways to start {parts.load_name(study, start.load)}",
        headings("", "Power", "Saves", "Capacity", "Power in the dark"),
        rows,
        look="numbers remedies",
        caption=_NO_DRIVE * any(each.kind == "soft start" for each in study.remedies),
    )


def _among(tried: Sequence[float], value: float, unit: str) -> Cell:
    return Cell(quantity(value, unit, 4), "least tried" * (value == tried[0]))


def more_sun_sentence(study: Sizing) -> str:
    """It names the field to change, where the generation has one."""
    if not (more := study.more_sun):
        return ""
    change = f"from {quantity(plant_kw(study.days), 'kW')} to {quantity(more.plant_kw, 'kW')}"
    peak = "Clear-sky peak" if study.days[0].sky else "the plant’s peak"
    field = "Plant size" if array_kw(study.days) else peak
    return f"Raise {field} {change} and size again: {more.size.name} then passes."
