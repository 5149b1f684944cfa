"""What the day plan expected from a decision on, in plain arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from loadsched_core.arrays import Flags, Floats, spells_of
from loadsched_core.scenario import Scenario

if TYPE_CHECKING:
    from loadsched_core.control.day_plan.plan import DayPlan
    from loadsched_core.control.day_plan.planner import Planner

IDLE_KW = 1e-3  # less power than this is none


@dataclass(frozen=True, eq=False)
class PlanAhead:
    """An entry for each slot, from the one that holds the decision."""

    begins_s: Floats
    slot_s: float
    import_price: Floats
    export_price: Floats
    generation_kw: Floats
    spare_kw: Floats  # generation less all planned demand
    battery_kw: Floats
    soc: Floats  # at each slot's beginning, and at the last one's end
    runs: Flags  # loads x slots
    import_cap_kw: float  # infinite with no demand charge
    lowest_soc: float  # down to which the plan counts on the battery

    @classmethod
    def of(
        cls, plan: DayPlan, planner: Planner, generation_kw: Floats, decision: int, scenario: Scenario
    ) -> Self:
        from loadsched_core.plant.inverter import Setting  # it imports Numba

        slots = np.arange((decision - plan.begins) // plan.slot_intervals, len(plan.spare_kw))
        in_run = planner.slots.at(plan.begins) + slots
        return cls(
            begins_s=(plan.begins + slots.astype(float) * plan.slot_intervals) * scenario.steps.interval_s,
            slot_s=plan.slot_intervals * scenario.steps.interval_s,
            import_price=planner.tariff.import_price[in_run],
            export_price=planner.tariff.export_price[in_run],
            generation_kw=generation_kw[slots],
            spare_kw=plan.spare_kw[slots],
            battery_kw=plan.battery_kw[slots],
            soc=plan.soc[-len(slots) - 1 :],
            runs=plan.runs[:, slots],
            import_cap_kw=float(Setting(*plan.settings[0]).import_cap_kw),
            lowest_soc=planner.site.lowest,
        )

    @property
    def import_kw(self) -> Floats:
        """Negative where there is surplus."""
        return self.battery_kw - self.spare_kw

    @property
    def demand_kw(self) -> Floats:
        """The base demand and the planned running. Optional running is no part of the plan."""
        return self.generation_kw - self.spare_kw

    def spells_s(self, flags: Flags) -> Floats:
        """The (start, end) of each stretch of slots that are flagged."""
        edges = spells_of(flags)
        spells: Floats = self.begins_s[0] + edges * self.slot_s
        return spells
