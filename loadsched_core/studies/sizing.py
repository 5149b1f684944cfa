"""The smallest battery that meets a goal, found by trying every size on a grid."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any, NamedTuple

from loadsched_core.errors import InputError
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.declaration import About, checked_number
from loadsched_core.studies import sizing_defaults
from loadsched_core.studies.batch import MAX_SECONDS, Batch, Cost, Progress
from loadsched_core.studies.budget import has_needs
from loadsched_core.studies.ranges import MOST_FINER, Ladder, finer, ladder, rising_numbers
from loadsched_core.studies.records import (
    Figures,
    with_real_battery,
)
from loadsched_core.studies.sizes import Goal, Size, Sizing, battery_changes, first_sure_row

SHORTFALL_GOAL = About("Shortfall at most", "As a share of all demand.", "share", high=1)
SPILL_GOAL = About(
    "Spilled at most",
    "As a share of the generation. Left out, there is no limit if loads have daily needs, and otherwise one "
    "a little above the least spill of any size.",
    "share",
    high=1,
)
CAPACITY = About("Capacity", "", unit="kWh")
POWER = About("Power limit", "", unit="kW")
_ROUNDS = 2  # through the days: one to settle the charge, and one that counts


class SizingPlan(NamedTuple):
    days: tuple[Scenario, ...]
    capacities_kwh: tuple[float, ...]
    powers_kw: tuple[float, ...]
    max_shortfall_share: float
    max_spilled_share: float | None
    may_refine: bool

    def goal_given(self, sizes: Sequence[Size]) -> Goal:
        # Loads with needs have a job other than using up the sun, so what is left over is no fault.
        least = min(size.spilled_share for size in sizes)
        automatic = 1.0 if has_needs(self.days) else sizing_defaults.spilled_share(least)
        return Goal(
            max_shortfall_share=self.max_shortfall_share,
            max_spilled_share=automatic if self.max_spilled_share is None else self.max_spilled_share,
            spill_is_automatic=self.max_spilled_share is None,
        )

    @property
    def cost(self) -> Cost:
        sizes = 1 + (len(self.capacities_kwh) + MOST_FINER * self.may_refine) * len(self.powers_kw)
        return Cost.of(sizes * len(self.days) * _ROUNDS, self.days)


def size_battery(
    days: Scenario | Sequence[Scenario],
    capacities_kwh: Iterable[float] | None = None,
    powers_kw: Iterable[float] | None = None,
    *,
    max_shortfall_share: float | None = None,
    max_spilled_share: float | None = None,
    progress: Progress = None,
    max_seconds: float = MAX_SECONDS,
) -> Sizing:
    """Try no battery, then a real one of each capacity and power. The defaults are made to suit the site.

    The default capacities are coarse, so a few more are then tried just below the smallest that works.

    Several scenarios are taken as days in a row, each starting with the charge that the last one left. The
    whole is run twice, and the second round counts. Should it still end with less charge than it began with,
    the difference is counted as shortfall, and if with more, as spilled.
    """
    plan = sizing_plan(days, capacities_kwh, powers_kw, max_shortfall_share, max_spilled_share)
    batch = Batch(plan.cost, progress, max_seconds)
    sizes: list[Size] = []

    def try_each(batteries: Iterable[tuple[float, float]]) -> Sizing:
        for capacity_kwh, power_kw in batteries:
            sizes.append(_tried(plan, capacity_kwh, power_kw, batch))
        return _judged(plan, sorted(sizes, key=lambda size: (size.capacity_kwh, size.power_kw)))

    study = try_each([(0.0, 0.0), *product(plan.capacities_kwh, plan.powers_kw)])
    if plan.may_refine and (gap_kwh := study.untried_below_kwh):
        study = try_each(product(finer(*gap_kwh), plan.powers_kw))
    batch.finish()
    return study


def _judged(plan: SizingPlan, sizes: Sequence[Size]) -> Sizing:
    goal = plan.goal_given(sizes)
    judged = tuple(size.model_copy(update={"failures": goal.failures_of(size)}) for size in sizes)
    return Sizing(
        days=plan.days,
        goal=goal,
        capacities_kwh=tuple(dict.fromkeys(size.capacity_kwh for size in sizes[1:])),
        powers_kw=plan.powers_kw,
        sizes=judged,
        recommended_row=first_sure_row([size.passes for size in judged], len(plan.powers_kw)),
    )


def sizing_plan(
    days: Scenario | Sequence[Scenario],
    capacities_kwh: Iterable[float] | None = None,
    powers_kw: Iterable[float] | None = None,
    max_shortfall_share: float | None = None,
    max_spilled_share: float | None = None,
) -> SizingPlan:
    """What `size_battery` would try, checked, and with the sizes filled in."""
    real = tuple(map(with_real_battery, [days] if isinstance(days, Scenario) else days))
    if not real:
        raise InputError("There is no day to size the battery for. Give at least one scenario.")
    if capacities_kwh is None:
        capacities_kwh = ladder(*sizing_defaults.capacity_range_kwh(real))
    if powers_kw is None:
        powers_kw = ladder(*sizing_defaults.power_range_kw(real))
    shortfall = sizing_defaults.SHORTFALL_SHARE if max_shortfall_share is None else max_shortfall_share
    return SizingPlan(
        real,
        _above_zero(capacities_kwh, CAPACITY),
        _above_zero(powers_kw, POWER),
        checked_number(shortfall, SHORTFALL_GOAL),
        None if max_spilled_share is None else checked_number(max_spilled_share, SPILL_GOAL),
        may_refine=isinstance(capacities_kwh, Ladder) and len(capacities_kwh) > 1,
    )


def _above_zero(values: Iterable[float], about: About) -> tuple[float, ...]:
    sizes = [checked_number(value, about) for value in rising_numbers(values, f"the {about.label.lower()}")]
    if not any(sizes):
        raise InputError(f"Give a {about.label.lower()} above 0: no battery is always tried.")
    return tuple(size for size in sizes if size)


def _tried(plan: SizingPlan, capacity_kwh: float, power_kw: float, batch: Batch) -> Size:
    battery = plan.days[0].battery
    soc = min(battery.soc_start, battery.soc_max)
    for _ in range(_ROUNDS):
        soc_start, runs = soc, []
        for day in plan.days:
            runs.append(
                Figures.of(batch.simulate(day.with_changes(battery_changes(capacity_kwh, power_kw, soc))))
            )
            soc = round(runs[-1].soc_end, 6)  # short enough to show in a form
        if soc == soc_start:
            break

    def total(figure: str) -> Any:
        return sum(getattr(run, figure) for run in runs)

    gained_kwh = (soc - soc_start) * capacity_kwh
    borrowed_kwh = max(0.0, -gained_kwh) * battery.discharge_efficiency
    banked_kwh = max(0.0, gained_kwh) / battery.charge_efficiency
    return Size(
        capacity_kwh=capacity_kwh,
        power_kw=power_kw,
        soc_start=soc_start,
        shortfall_share=_share(total("shortfall_kwh") + borrowed_kwh, total("load_kwh")),
        spilled_share=_share(total("spilled_kwh") + banked_kwh, total("generation_kwh")),
        missed_s=total("missed_s"),
        borrowed_kwh=borrowed_kwh,
        banked_kwh=banked_kwh,
        starts=total("starts"),
        soc_min=min(run.soc_min for run in runs),
    )


def _share(part_kwh: float, whole_kwh: float) -> float:
    """Generation can be negative at night, so the whole may be less than its part."""
    return part_kwh / max(whole_kwh, part_kwh) if part_kwh > 0 else 0.0
