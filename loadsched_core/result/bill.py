"""Each calendar month's energy, and what it costs."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.curves import TIME_ROUNDING_S
from loadsched_core.plant.meter import peak_demand_kw
from loadsched_core.result.flows import Flows
from loadsched_core.scenario import Grid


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
    scenario, end_s = flows.scenario, float(len(flows.samples) * flows.scenario.steps.sample_s)
    names, edges_s = scenario.calendar.months(end_s)
    covered = np.diff(edges_s.clip(0, end_s)) / np.diff(edges_s)
    edges = np.ceil((edges_s.clip(0, end_s) - TIME_ROUNDING_S) / scenario.steps.sample_s).astype(np.int64)
    return tuple(
        _month(flows, str(name), float(share), range(*samples))
        for name, share, samples in zip(names, covered, pairwise(edges), strict=True)
    )


def wear_cost(flows: Flows) -> float:
    return flows.scenario.battery.wear_per_kwh * flows.kwh(np.maximum(-flows.battery_kw, 0))


def totals_of(flows: Flows, samples: range) -> dict[str, float]:
    """The energy of each flow over some of a run's samples, and the money for import and export."""
    totals: dict[str, float] = defaultdict(float)
    for piece in flows.pieces(samples):
        for name, rate in _rates(piece, piece.place_of(samples)).items():
            totals[name] += flows.kwh(rate)
    return dict(totals)


def _rates(flows: Flows, part: slice) -> dict[str, Floats]:
    battery_kw, import_kw, export_kw = flows.battery_kw[part], flows.import_kw[part], flows.export_kw[part]
    return {
        "generation_kwh": flows.generation_kw[part],
        "load_kwh": flows.load_kw[part],
        "charged_kwh": np.maximum(battery_kw, 0),
        "discharged_kwh": np.maximum(-battery_kw, 0),
        "import_kwh": import_kw,
        "export_kwh": export_kw,
        "curtailed_kwh": flows.spilled_kw[part] - export_kw,
        "unserved_kwh": flows.shortfall_kw[part] - import_kw,
        "import_cost": import_kw * flows.import_price[part],
        "export_revenue": export_kw * flows.export_price[part],
    }


def _month(flows: Flows, name: str, covered_share: float, samples: range) -> Month:
    scenario, totals = flows.scenario, totals_of(flows, samples)
    grid = scenario.connection or Grid()
    peak_kw = _peak_demand_kw(flows, samples, grid.demand_window_s) if scenario.connection else 0.0
    charges = Charges(
        import_cost=totals.pop("import_cost"),
        export_revenue=totals.pop("export_revenue"),
        demand_charge=grid.demand_per_kw_month * peak_kw * covered_share,
        fixed_charge=grid.fixed_per_month * covered_share,
    )
    return Month(
        month=name,
        covered_share=covered_share,
        peak_demand_kw=peak_kw,
        charges=charges if scenario.has_prices else None,
        **totals,
    )


def _peak_demand_kw(flows: Flows, samples: range, window_s: float) -> float:
    import_kw = np.concatenate([piece.import_kw[piece.place_of(samples)] for piece in flows.pieces(samples)])
    sample_s = flows.scenario.steps.sample_s
    return peak_demand_kw(
        import_kw, sample_s, flows.scenario.calendar.wall_s(samples.start * sample_s), window_s
    )
