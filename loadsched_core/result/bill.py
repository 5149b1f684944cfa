"""Each calendar month's energy, and what it costs."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from loadsched_core.plant.meter import peak_demand_kw
from loadsched_core.result.flows import Flows
from loadsched_core.scenario import Grid
from loadsched_core.scenario.timetable import TIME_ROUNDING_S


@dataclass(frozen=True)
class Charges:
    import_cost: float
    export_revenue: float
    demand_charge: float
    fixed_charge: float

    @property
    def bill(self) -> float:
        return self.import_cost - self.export_revenue + self.demand_charge + self.fixed_charge


@dataclass(frozen=True)
class Month:
    month: str  # such as "2026-06"
    covered_share: float  # how much of it lies in the run
    generation_kwh: float
    load_kwh: float
    charged_kwh: float
    discharged_kwh: float
    import_kwh: float
    export_kwh: float
    curtailed_kwh: float
    unserved_kwh: float
    peak_demand_kw: float  # the highest mean import over a demand window
    charges: Charges | None  # None without prices

    def to_dict(self) -> dict[str, Any]:
        entries = asdict(self)
        charges = entries.pop("charges")
        return entries | (charges | {"bill": self.charges.bill} if self.charges else {})


def months_of(flows: Flows) -> tuple[Month, ...]:
    """A sample belongs to the month in which its span begins."""
    scenario, end_s = flows.scenario, float(flows.time_s[-1])
    names, edges_s = scenario.calendar.months(end_s)
    covered = np.diff(edges_s.clip(0, end_s)) / np.diff(edges_s)
    edges = np.ceil((edges_s.clip(0, end_s) - TIME_ROUNDING_S) / scenario.steps.sample_s).astype(np.int64)
    return tuple(
        _month(flows, str(name), float(share), slice(*samples))
        for name, share, samples in zip(names, covered, pairwise(edges), strict=True)
    )


def wear_cost(flows: Flows) -> float:
    return flows.scenario.battery.wear_per_kwh * flows.kwh(np.maximum(-flows.battery_kw, 0))


def _month(flows: Flows, name: str, covered_share: float, samples: slice) -> Month:
    scenario, kwh = flows.scenario, flows.kwh
    battery_kw, import_kw, export_kw = (
        each[samples] for each in (flows.battery_kw, flows.import_kw, flows.export_kw)
    )
    grid, sample_s = scenario.connection or Grid(), scenario.steps.sample_s
    peak_kw = peak_demand_kw(
        import_kw, sample_s, scenario.calendar.wall_s(samples.start * sample_s), grid.demand_window_s
    )
    charges = Charges(
        import_cost=kwh(import_kw * flows.import_price[samples]),
        export_revenue=kwh(export_kw * flows.export_price[samples]),
        demand_charge=grid.demand_per_kw_month * peak_kw * covered_share,
        fixed_charge=grid.fixed_per_month * covered_share,
    )
    return Month(
        month=name,
        covered_share=covered_share,
        generation_kwh=kwh(flows.generation_kw[samples]),
        load_kwh=kwh(flows.load_kw[samples]),
        charged_kwh=kwh(np.maximum(battery_kw, 0)),
        discharged_kwh=kwh(np.maximum(-battery_kw, 0)),
        import_kwh=kwh(import_kw),
        export_kwh=kwh(export_kw),
        curtailed_kwh=kwh(flows.spilled_kw[samples] - export_kw),
        unserved_kwh=kwh(flows.shortfall_kw[samples] - import_kw),
        peak_demand_kw=peak_kw,
        charges=charges if scenario.has_prices else None,
    )
