"""What the day plan expected from a decision on, in plain arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from loadsched_core.arrays import Flags, Floats
from loadsched_core.scenario import Scenario

if TYPE_CHECKING:
    from loadsched_core.control.day_plan.plan import DayPlan
    from loadsched_core.control.day_plan.prices import Tariff


@dataclass(frozen=True, eq=False)
class PlanAhead:
    """An entry for each slot, from the one that holds the decision."""

    begins_s: Floats
    import_price: Floats
    export_price: Floats
    spare_kw: Floats  # generation less all planned demand
    battery_kw: Floats
    runs: Flags  # loads x slots
    import_cap_kw: float  # infinite with no demand charge

    @classmethod
    def of(cls, plan: DayPlan, tariff: Tariff, decision: int, scenario: Scenario) -> Self:
        slots = np.arange((decision - plan.begins) // plan.slot_intervals, len(plan.spare_kw))
        return cls(
            begins_s=(plan.begins + slots.astype(float) * plan.slot_intervals) * scenario.steps.interval_s,
            import_price=tariff.import_price[slots],
            export_price=tariff.export_price[slots],
            spare_kw=plan.spare_kw[slots],
            battery_kw=plan.battery_kw[slots],
            runs=plan.runs[:, slots],
            import_cap_kw=float(plan.settings[0, -1]),
        )

    @property
    def import_kw(self) -> Floats:
        """Negative where there is surplus."""
        return self.battery_kw - self.spare_kw
