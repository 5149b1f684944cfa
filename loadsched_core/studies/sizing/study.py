"""The battery to buy: of best value, where self-sufficiency levels off, or the smallest that works."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from loadsched_core.scenario import Scenario
from loadsched_core.studies.batch import MAX_SECONDS, Batch, Progress
from loadsched_core.studies.ranges import finer
from loadsched_core.studies.sizing import search
from loadsched_core.studies.sizing.follow_ups import explained
from loadsched_core.studies.sizing.goals import best_battery, judged
from loadsched_core.studies.sizing.lattice import Design, Lattice
from loadsched_core.studies.sizing.plan import SizingPlan, sizing_plan
from loadsched_core.studies.sizing.sizes import COARSE_STEP, Size, Sizing
from loadsched_core.studies.sizing.trial import tried

Interim = Callable[[Sizing], object] | None

_INTERIM_EVERY_S = 1.0


def size_battery(
    days: Scenario | Sequence[Scenario],
    capacities_kwh: Iterable[float] | None = None,
    powers_kw: Iterable[float] | None = None,
    *,
    max_shortfall_share: float | None = None,
    max_spilled_share: float | None = None,
    progress: Progress = None,
    max_seconds: float = MAX_SECONDS,
    goal: str | None = None,
    pvs_kw: Iterable[float] | None = None,
) -> Sizing:
    """Try no battery, then real ones of these capacities and powers. The defaults are made to suit the site.

    `goal` is "value", "self-sufficiency" or "smallest". It defaults to the first that the site's prices and
    connection allow, or to "smallest" if a limit is given. With "value", `pvs_kw` sizes the PV too.

    Lists are tried in full. The default sizes are searched if need be, and refined near the answer.

    Several scenarios are taken as days in a row, each starting with the charge that the last one left. A
    short period is run twice, and the second round counts. Should it still end with less charge than it began
    with, the difference is counted as shortfall, and if with more, as spilled.
    """
    limits = max_shortfall_share, max_spilled_share
    plan = sizing_plan(days, capacities_kwh, powers_kw, *limits, goal, pvs_kw)
    return carry_out(plan, progress=progress, max_seconds=max_seconds)


def carry_out(
    plan: SizingPlan, *, progress: Progress = None, max_seconds: float = MAX_SECONDS, interim: Interim = None
) -> Sizing:
    """`interim` is called now and then with the study as it stands."""
    batch = Batch(plan.cost, progress, max_seconds)
    trials = _Trials(batch, interim)
    study = trials.complete(plan, is_last_pass=False)
    for refined in (_finer_capacities, _finer_powers):
        plan = plan._replace(lattice=refined(plan, study))
        study = trials.complete(plan, is_last_pass=True)
    study = explained(study, plan, batch)
    batch.finish()
    return study


class _Trials:
    """The sizes that have been tried."""

    def __init__(self, batch: Batch, interim: Interim) -> None:
        self._batch, self._interim = batch, interim
        self._sizes: dict[Design, Size] = {}
        self._due = time.monotonic() + _INTERIM_EVERY_S

    def complete(self, plan: SizingPlan, is_last_pass: bool) -> Sizing:
        """Try the plan's whole lattice, or as much as its search asks for."""
        lattice = plan.lattice
        study = self._add(
            plan, search.first_wave(lattice, plan.kind == "value") if plan.searches else lattice.designs
        )
        while plan.searches and (wave := search.next_wave(study, is_last_pass)):
            study = self._add(plan, wave)
        return study

    def _add(self, plan: SizingPlan, designs: Iterable[Design]) -> Sizing:
        def take(size: Size) -> None:
            self._sizes[size.design] = size
            if self._interim and time.monotonic() >= self._due:
                self._interim(judged(plan, self._sizes.values()))
                self._due = time.monotonic() + _INTERIM_EVERY_S

        untried = [design for design in designs if design not in self._sizes]
        self._batch.each(partial(tried, plan, self._batch), untried, take)
        return judged(plan, self._sizes.values())


def _finer_capacities(plan: SizingPlan, study: Sizing) -> Lattice:
    """Just below the smallest that passes, and for the other goals on both sides of the answer."""
    best = best_battery(study) if plan.kind == "value" else study.recommended
    if not (plan.refines_capacity and best and best.capacity_kwh):
        return plan.lattice
    beside = plan.lattice.around(best.design, [(-1, 0)] if plan.kind == "smallest" else [(-1, 0), (1, 0)])
    gaps = (_between(best.capacity_kwh, each.capacity_kwh) for each in beside)
    return plan.lattice.with_more(capacities_kwh=[kwh for gap in gaps for kwh in gap])


def _finer_powers(plan: SizingPlan, study: Sizing) -> Lattice:
    """A start sets a sharp limit, which round powers can overshoot by far."""
    best = study.recommended
    if not (plan.refines_power and best and study.limiting_start):
        return plan.lattice
    below = plan.lattice.around(best.design, [(0, -1)])
    return plan.lattice.with_more(
        powers_kw=[kw for each in below for kw in _between(each.power_kw, best.power_kw)]
    )


def _between(one: float, other: float) -> list[float]:
    low, high = sorted((one, other))
    return finer(low, high) if high > low * COARSE_STEP else []
