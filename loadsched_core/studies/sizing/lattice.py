"""The designs that a sizing may try, and which are next to which."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import product
from typing import NamedTuple, Self


class Design(NamedTuple):
    """No battery has capacity and power 0."""

    capacity_kwh: float
    power_kw: float
    pv_kw: float | None = None  # the generation's peak; None leaves it as it is

    @property
    def bare(self) -> Design:
        """The same without its battery."""
        return Design(0.0, 0.0, self.pv_kw)


class Lattice(NamedTuple):
    """Each axis rises."""

    capacities_kwh: tuple[float, ...]
    powers_kw: tuple[float, ...]
    pvs_kw: tuple[float, ...] = ()

    @property
    def baseline(self) -> Design:
        """What savings are taken from. Whoever sizes the PV has none yet."""
        return Design(0.0, 0.0, 0.0 if self.pvs_kw else None)

    @property
    def without_battery(self) -> list[Design]:
        return [self.baseline, *(Design(0.0, 0.0, pv_kw) for pv_kw in self.pvs_kw)]

    @property
    def designs(self) -> list[Design]:
        """Those without a battery, and then by capacity and within that by power."""
        sizes = product(self.capacities_kwh, self.powers_kw, self.pvs_kw or [None])
        return [*self.without_battery, *(Design(*each) for each in sizes)]

    def with_more(self, capacities_kwh: Iterable[float] = (), powers_kw: Iterable[float] = ()) -> Self:
        return self._replace(
            capacities_kwh=tuple(sorted({*self.capacities_kwh, *capacities_kwh})),
            powers_kw=tuple(sorted({*self.powers_kw, *powers_kw})),
        )

    def around(self, design: Design, steps: Iterable[tuple[int, ...]]) -> list[Design]:
        """The batteries at these steps along the axes from one, as far as the axes reach."""
        found = []
        for step in steps:
            values = list(design)
            for axis, by in enumerate(step):
                at = self[axis].index(design[axis]) + by if self[axis] else -1
                if not 0 <= at < len(self[axis]):
                    break
                values[axis] = self[axis][at]
            else:
                found.append(Design._make(values))
        return found

    def larger_neighbours(self, design: Design) -> list[Design]:
        """The next power, the next capacity, and both. That of no battery is the smallest battery."""
        if not design.capacity_kwh:
            return [Design(self.capacities_kwh[0], self.powers_kw[0])]
        return self.around(design, [(0, 1), (1, 0), (1, 1)])

    def first_sure(self, passes: Callable[[Design], bool]) -> Design | None:
        """The first design that passes, has a larger neighbour, and has none that fails."""
        for design in filter(passes, self.designs):
            if (neighbours := self.larger_neighbours(design)) and all(map(passes, neighbours)):
                return design
        return None
