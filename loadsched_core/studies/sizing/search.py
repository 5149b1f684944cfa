"""Which designs to try next, where trying them all would take too long.

Each step is a wave of designs that can run side by side, and depends only on the sizes so far, so the answer
does not depend on the number of cores. Loads switch on and off, so a larger battery can do a little worse
than a smaller one: neither search takes a narrow result as proof.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from loadsched_core.studies.sizing.goals import best_battery
from loadsched_core.studies.sizing.lattice import Design, Lattice
from loadsched_core.studies.sizing.sizes import Failure, Size, Sizing, surge_ratio

_PATIENCE = 60  # sizes, after which even a narrow failure rules out the smaller ones
_NARROW_SHORTFALL = (0.002, 0.01)  # a quarter of the goal, within these
_NARROW_START = 1.3  # times what the battery can give
_NARROW: dict[Failure, float] = {"starts": 1, "spill": 0.02, "blackouts": 0.001}


def first_wave(lattice: Lattice, by_value: bool) -> list[Design]:
    return lattice.without_battery if by_value and lattice.pvs_kw else [lattice.baseline, _largest(lattice)]


def next_wave(study: Sizing, is_last_pass: bool) -> list[Design]:
    """Empty once the search is over."""
    waves = (
        _for_value(study, is_last_pass) if study.goal.kind == "value" else _for_smallest(study, is_last_pass)
    )
    tried = study.tried
    untried = ([each for each in dict.fromkeys(wave) if each not in tried] for wave in waves)
    return next(filter(None, untried), [])


def _for_smallest(study: Sizing, is_last_pass: bool) -> Iterator[Iterable[Design]]:
    """A size that fails by far rules out all that are no larger. The first that is left is then tried."""
    lattice, tried, (top_kwh, top_kw, _) = study.lattice, study.tried, _largest(study.lattice)
    is_patient = len(tried) < _PATIENCE
    far = [each for each in study.sizes if not each.passes and not (is_patient and _is_near(study, each))]

    def may_pass(design: Design) -> bool:
        if design in tried:
            return tried[design].passes
        return not any(
            design.capacity_kwh <= each.capacity_kwh and design.power_kw <= each.power_kw for each in far
        )

    yield (Design(kwh, top_kw) for kwh in reversed(lattice.capacities_kwh))
    yield filter(may_pass, (Design(top_kwh, kw) for kw in reversed(lattice.powers_kw)))
    if candidate := lattice.first_sure(may_pass):
        yield candidate, *lattice.larger_neighbours(candidate)
        if candidate.capacity_kwh:
            yield lattice.around(candidate, [(-1, 0), (0, -1)])  # to tell what sets the size
        if candidate.capacity_kwh and is_last_pass:
            reach = 3 if study.goal.kind == "smallest" else len(lattice.capacities_kwh)  # of the chart
            yield lattice.around(candidate, [(by, 0) for by in range(-reach, reach + 1)])


def _is_near(study: Sizing, size: Size) -> bool:
    goal, start, (low, high) = study.goal, size.hardest_start, _NARROW_SHORTFALL
    surge_kw = size.power_kw * surge_ratio(study.days[0])
    if "starts" in size.failures and start and start.battery_kw > _NARROW_START * surge_kw:
        return False
    narrow = _NARROW | {"shortfall": min(max(goal.max_shortfall_share / 4, low), high)}
    return all(excess <= narrow.get(failure, 0) for failure, excess in goal.excesses_of(size).items())


def _for_value(study: Sizing, is_last_pass: bool) -> Iterator[Iterable[Design]]:
    """Climb from the best of a few usual batteries, and at the top look further along each axis."""
    lattice = study.lattice
    pv_kw = max((size for size in study.sizes[bool(study.pvs_kw) :] if not size.capacity_kwh), key=_npv).pv_kw
    best = best_battery(study)
    if best is None or not best.passes:
        yield [_largest(lattice)._replace(pv_kw=pv_kw)]
    if not is_last_pass:
        yield (
            Design(kwh, _nearest(lattice.powers_kw, kwh / 2), pv_kw) for kwh in lattice.capacities_kwh[1::2]
        )
    if best:
        yield lattice.around(best.design, [(1, 0), (-1, 0), (0, 1), (0, -1), (0, 0, 1), (0, 0, -1)])
        yield lattice.around(best.design, [(1, 1), (-1, -1), (1, 0, 1), (-1, 0, -1)])
    if best and is_last_pass:
        along = (best.design._replace(capacity_kwh=kwh) for kwh in lattice.capacities_kwh)
        yield *along, *lattice.around(best.design, [(0, 2), (0, -2), (1, -1), (-1, 1), (2, 1), (-2, -1)])


def _largest(lattice: Lattice) -> Design:
    return Design(lattice.capacities_kwh[-1], lattice.powers_kw[-1])


def _nearest(values: Iterable[float], wanted: float) -> float:
    return min(values, key=lambda each: max(each / wanted, wanted / each))


def _npv(size: Size) -> float:
    return size.npv or 0
