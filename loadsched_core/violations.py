"""The limits that a run passed: when, and by how much."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from loadsched_core.arrays import Floats, read_only
from loadsched_core.flows import Flows
from loadsched_core.formatting import NBSP, beside_limit, exact_duration, quantity

Kind = Literal["power", "soc_high", "soc_low", "soc_empty", "shortfall"]

SOC_ROUNDING = 1e-9
POWER_ROUNDING_KW = 1e-6
_WORDING: dict[Kind, str] = {
    "power": "Battery power passed its limit of {limit} for {duration}, reaching {worst}",
    "soc_high": "The charge was above its limit of {limit} for {duration}, reaching {worst}",
    "soc_low": "The charge was below the reserve of {limit} for {duration}, reaching {worst}",
    "soc_empty": "The charge was below zero for {duration}, reaching {worst}",
    "shortfall": "Supply fell short of demand for {duration}, by up to {worst}",
}


@dataclass(frozen=True, eq=False)
class Violation:
    """One kind of passed limit. `worst` and `limit` are in kW (absolute) or are a SOC, as the kind is."""

    kind: Kind
    limit: float
    worst: float
    worst_at_s: float
    spans_s: Floats  # a row of start and end for each spell; a sample stands for the step that it ends

    @property
    def duration_s(self) -> float:
        return float(np.diff(self.spans_s).sum())

    def __str__(self) -> str:
        """Plain text, for the summary. Pages tell the same by the run's clock, with advice."""
        scale, unit = (100, "%") if self.kind.startswith("soc") else (1, "kW")
        wording = _WORDING[self.kind].format(
            limit=quantity(self.limit * scale, unit, digits=7),
            worst=beside_limit(self.worst * scale, self.limit * scale, unit),
            duration=exact_duration(self.duration_s),
        )
        return f"{wording.replace(NBSP, ' ')} at {exact_duration(self.worst_at_s)} into the run."

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "limit": self.limit,
            "worst": self.worst,
            "worst_at_s": self.worst_at_s,
            "first_at_s": float(self.spans_s[0, 0]),
            "duration_s": self.duration_s,
            "spells": len(self.spans_s),
            "message": str(self),
        }


def violations_of(flows: Flows) -> tuple[Violation, ...]:
    battery, sample_s = flows.scenario.battery, flows.scenario.controller.sample_s
    checks: list[tuple[Kind, Floats, float, int, float]] = [
        ("power", np.abs(flows.battery_kw), battery.power_kw, 1, POWER_ROUNDING_KW),
        ("soc_high", flows.soc, battery.soc_max, 1, SOC_ROUNDING),
        ("soc_low", flows.soc, battery.soc_min, -1, SOC_ROUNDING),
        ("soc_empty", flows.soc, 0.0, -1, SOC_ROUNDING),
        ("shortfall", flows.shortfall_kw, 0.0, 1, POWER_ROUNDING_KW),
    ]
    found = []
    for kind, values, limit, side, rounding in checks[-1:] if battery.is_absent else checks:
        worst = int(values.argmax() if side > 0 else values.argmin())
        if side * (values[worst] - limit) > rounding:
            edges = np.flatnonzero(np.diff(side * (values - limit) > rounding, prepend=False, append=False))
            spans_s = read_only(edges.reshape(-1, 2).astype(np.float64) * sample_s)
            found.append(Violation(kind, limit, float(values[worst]), (worst + 1) * sample_s, spans_s))
    return tuple(found)
