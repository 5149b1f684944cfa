"""One design, run through the days from a settled charge."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from typing import Any

from loadsched_core.errors import InputError
from loadsched_core.result.failed_starts import FailedStart
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.simulation import simulate
from loadsched_core.studies.batch import Batch
from loadsched_core.studies.budget import peak_generation_kw
from loadsched_core.studies.records import Figures
from loadsched_core.studies.sizing.lattice import Design
from loadsched_core.studies.sizing.plan import ROUNDS, SizingPlan
from loadsched_core.studies.sizing.sizes import Size, Start, design_changes
from loadsched_core.studies.sizing.value import periods_a_year

_LEAD_IN_SHARE = 0.05  # of the period
_SETTLED_SHARE = 0.05  # of a run's own shortfall, by which its charge may end elsewhere than it began
_UNSEEN_SHARE = 1e-5  # of demand


def with_inputs(plan: SizingPlan, changes: Mapping[str, Any]) -> SizingPlan:
    return plan._replace(days=tuple(day.with_changes(changes) for day in plan.days))


def tried(plan: SizingPlan, batch: Batch, design: Design) -> Size:
    """Its figures, not yet judged."""
    battery, present_pv_kw = plan.days[0].battery, peak_generation_kw(plan.days)
    soc = min(battery.soc_start, battery.soc_max)
    if plan.kind == "smallest" and plan.rounds == 1:
        soc = _likely_soc(plan, design, soc)
    for done in range(1, ROUNDS + 1):
        soc_start, runs, failed = soc, [], list[FailedStart]()
        for day in plan.days:
            result = batch.simulate(day.with_changes(design_changes(day, design, soc, present_pv_kw)))
            runs.append(Figures.of(result))
            failed += result.failed_starts
            soc = round(runs[-1].soc_end, 6)  # short enough to show in a form
        size = _size(plan, design, (soc_start, soc), runs, failed)
        if soc == soc_start or (plan.rounds == 1 and not _hangs_on_the_charge(plan, size, runs)):
            batch.count(max(0, plan.rounds - done) * len(plan.days))
            break
    return size


def _likely_soc(plan: SizingPlan, design: Design, soc: float) -> float:
    """A guess at the settled charge, which mostly spares a long period its second round."""
    with suppress(InputError):  # the site's other series may not suit a part of the period
        end = _last_days(plan.days[-1], plan.duration_s * _LEAD_IN_SHARE)
        changes = design_changes(end, design, soc, peak_generation_kw(plan.days))
        return round(float(simulate(end.with_changes(changes)).soc[-1]), 6)
    return soc


def _last_days(site: Scenario, span_s: float) -> Scenario:
    """They leave nearly the charge that all of it would, since a battery soon fills or empties."""
    skipped = int(max(0, site.duration_s - span_s) // DAY_S)
    steps = {f"controller.{key}": value for key, value in site.steps._asdict().items()}
    if site.calendar.is_dated:
        ends_with_series = site.lead and not (site.period and site.period.days)
        days = None if ends_with_series else round(site.duration_s / DAY_S) - skipped
        start = site.calendar.origin + timedelta(days=skipped)
        return site.with_changes({"period": {"start": start, "days": days}, **steps})
    sun = site.generation
    rest = {"generation.kw": sun.kw[int(skipped * DAY_S / sun.step_s) :]} if sun else {}
    return site.with_changes({**rest, **steps})


def _hangs_on_the_charge(plan: SizingPlan, size: Size, runs: Sequence[Figures]) -> bool:
    """Whether even a long period needs a second round: unsettled charge fails it, or skews its shortfall."""
    if plan.kind != "smallest" or not size.shortfall_share:
        return False
    load_kwh = sum(run.load_kwh for run in runs)
    own_share = _share(sum(run.shortfall_kwh for run in runs), load_kwh)
    unsettled_share = _share(size.borrowed_kwh + size.banked_kwh, load_kwh)
    tips_it = own_share <= plan.max_shortfall_share + 1e-9 < size.shortfall_share
    return tips_it or unsettled_share > _SETTLED_SHARE * own_share + _UNSEEN_SHARE


def _size(
    plan: SizingPlan,
    design: Design,
    socs: tuple[float, float],
    runs: Sequence[Figures],
    failed: Sequence[FailedStart],
) -> Size:
    def total(figure: str) -> Any:
        return sum(getattr(run, figure) or 0 for run in runs)

    site, gained_kwh = plan.days[0], (socs[1] - socs[0]) * design.capacity_kwh
    borrowed_kwh = max(0.0, -gained_kwh) * site.battery.discharge_efficiency
    banked_kwh = max(0.0, gained_kwh) / site.battery.charge_efficiency
    shortfall_share = _share(total("shortfall_kwh") + borrowed_kwh, total("load_kwh"))
    own: dict[str, Any] = {}
    if any(run.failed_starts is not None for run in runs):
        own |= {"failed_starts": len(failed), "hardest_start": _hardest(failed)}
    if site.connection:
        own["unserved_share"] = _share(total("unserved_kwh"), total("load_kwh"))
        own["self_sufficiency_share"] = 1 - shortfall_share
    if plan.kind == "value":
        drawn_kwh = sum(max(0.0, -run.stored_kwh) for run in runs)  # some of which a later day put back
        recharge_cost = total("recharge_cost") * _share(-gained_kwh, drawn_kwh)
        own["yearly_cost"] = (total("cost") + recharge_cost) * periods_a_year(plan.duration_s)
        own["yearly_wear_cost"] = total("wear_cost") * periods_a_year(plan.duration_s)
    return Size(
        **design._asdict(),
        soc_start=socs[0],
        shortfall_share=shortfall_share,
        spilled_share=_share(total("spilled_kwh") + banked_kwh, total("generation_kwh")),
        missed_s=total("missed_s"),
        borrowed_kwh=borrowed_kwh,
        banked_kwh=banked_kwh,
        starts=total("starts"),
        soc_min=min(run.soc_min for run in runs),
        **own,
    )


def _hardest(failed: Sequence[FailedStart]) -> Start | None:
    """One that lacked power, if there is one, since more charge would not mend that."""
    worst = max(failed, key=lambda each: (not each.battery_is_empty, each.battery_kw), default=None)
    return Start.model_validate(worst, from_attributes=True) if worst else None


def _share(part_kwh: float, whole_kwh: float) -> float:
    """Generation can be negative at night, so the whole may be less than its part."""
    return part_kwh / max(whole_kwh, part_kwh) if part_kwh > 0 else 0.0
