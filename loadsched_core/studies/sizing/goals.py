"""Judges the sizes that were tried, and picks the one to recommend."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from loadsched_core.scenario import Costs
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.studies.budget import base_demand_kwh, has_needs, needs_kwh
from loadsched_core.studies.sizing import defaults, value
from loadsched_core.studies.sizing.lattice import Design
from loadsched_core.studies.sizing.plan import SizingPlan
from loadsched_core.studies.sizing.sizes import Goal, Size, Sizing

LEVELLED_KWH = 0.25  # of import that a further kWh of capacity avoids a day
_SLACK = 0.005  # of self-sufficiency, which is not worth a larger inverter


def judged(plan: SizingPlan, tried: Iterable[Size]) -> Sizing:
    sizes = sorted(tried, key=lambda size: (size.pv_kw or 0, size.capacity_kwh, size.power_kw))
    goal, site = _goal(plan, sizes), plan.days[0]
    costs = value.costs_of(site) if plan.kind == "value" or value.has_battery_costs(site) else None
    found = {size.design: size for size in sizes}
    for design, size in found.items():
        update: dict[str, object] = {"failures": tuple(goal.excesses_of(size))}
        if costs and plan.kind == "value":
            update |= appraisal(costs, sizes[0], found[design.bare], size)._asdict()
        elif costs:
            update["investment"] = value.battery_price(costs, design)
        found[design] = size.model_copy(update=update)
    best = _recommended(plan, found)
    return Sizing(
        days=plan.days,
        goal=goal,
        **plan.lattice._asdict(),
        sizes=tuple(found.values()),
        recommended_row=list(found).index(best) if best else None,
        was_searched=plan.searches,
        steps_were_chosen=plan.steps_are_chosen,
        costs=costs,
        costs_are_examples=bool(costs) and value.has_example_costs(site),
    )


def appraisal(
    costs: Costs, baseline: Size, bare: Size, size: Size, cost_factor: float = 1, price_factor: float = 1
) -> value.Appraisal:
    """`bare` is the size without its battery. The factors scale the battery's cost and the whole tariff."""
    before, with_pv, after = (each.yearly_cost or 0 for each in (baseline, bare, size))
    wear_cost = size.yearly_wear_cost or 0
    return value.appraise(
        costs,
        cost_factor * value.battery_price(costs, size.design) + costs.pv_per_kw * (size.pv_kw or 0),
        price_factor * (before - with_pv),
        price_factor * (with_pv - after + wear_cost) - wear_cost,
    )


def best_battery(study: Sizing) -> Size | None:
    """That of best value. If none pays, the one that comes closest: it earns back most of its cost."""
    return max((size for size in study.sizes if size.capacity_kwh), key=_merit(study), default=None)


def featured(study: Sizing) -> Size | None:
    """The purchase that a sizing by value is about: the recommended one, or else the closest to paying."""
    if study.recommended_row == 0 and study.pvs_kw:
        return max(study.sizes[1:], key=lambda size: earned_share(size, study.sizes[0]))
    return study.recommended if study.recommended_row else best_battery(study)


def earned_share(size: Size, base: Size) -> float:
    """The present value of what it saves over `base`, as a share of what it costs over that."""
    price = (size.investment or 0) - (base.investment or 0)
    return 1 + ((size.npv or 0) - (base.npv or 0)) / price


def _merit(study: Sizing) -> Callable[[Size], tuple[float, ...]]:
    tried = study.tried
    rival = max((size for size in study.sizes if not size.capacity_kwh), key=_worth)

    def merit(size: Size) -> tuple[float, ...]:
        if not size.passes:
            return (
                0,
                -(size.failed_starts or 0),
                -(size.unserved_share or 0),
                size.power_kw,
                size.capacity_kwh,
            )
        if _worth(size) > _worth(rival):
            return 2, size.npv or 0
        return 1, size.pv_kw == rival.pv_kw, earned_share(size, tried[size.design.bare])

    return merit


def _worth(size: Size) -> tuple[bool, float]:
    return size.passes, size.npv or 0


def _recommended(plan: SizingPlan, found: Mapping[Design, Size]) -> Design | None:
    if plan.kind == "value":
        best = max(found.values(), key=_worth)
        return best.design if best.passes else None
    return plan.lattice.first_sure(lambda design: design in found and found[design].passes)


def _goal(plan: SizingPlan, sizes: Sequence[Size]) -> Goal:
    is_stated = any(day.grid for day in plan.days)
    shortfall_share = {"value": 1.0, "self-sufficiency": _levelled_share(plan, sizes)}
    # Loads with needs have a job other than using up the sun, so what is left over is no fault.
    least = min(size.spilled_share for size in sizes)
    automatic = 1.0 if is_stated or has_needs(plan.days) else defaults.spilled_share(least)
    return Goal(
        max_shortfall_share=shortfall_share.get(plan.kind, plan.max_shortfall_share),
        max_spilled_share=automatic if plan.max_spilled_share is None else plan.max_spilled_share,
        spill_is_automatic=plan.max_spilled_share is None,
        kind=plan.kind,
        checks_starts=is_stated,
    )


def _levelled_share(plan: SizingPlan, sizes: Sequence[Size]) -> float:
    """The share of demand that is still imported where self-sufficiency levels off."""
    demand_kwh = sum(base_demand_kwh(day) + needs_kwh(day) for day in plan.days) / max(
        1, plan.duration_s / DAY_S
    )
    knee = min(sizes, key=lambda size: size.shortfall_share * demand_kwh + LEVELLED_KWH * size.capacity_kwh)
    return min(1.0, knee.shortfall_share + _SLACK)
