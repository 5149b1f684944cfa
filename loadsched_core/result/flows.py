"""The power and charge at every sample, which follow from a scenario and what was decided."""

from __future__ import annotations

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Flags, Floats, Integers, read_only
from loadsched_core.plant.prices import prices_between
from loadsched_core.plant.sampling import base_demand_at, forecast_at, generation_at
from loadsched_core.scenario import Scenario

if TYPE_CHECKING:
    from loadsched_core.plant.loads import Fleet, FleetState

SAMPLE_COLUMNS = ("time_s", "generation_kw", "load_kw", "battery_kw", "soc", "spilled_kw", "shortfall_kw")
GRID_COLUMNS = ("import_kw", "export_kw", "curtailed_kw", "unserved_kw")
PRICE_COLUMNS = ("import_price", "export_price")
PIECE_VALUES = 2**19  # in all the arrays of a piece: 4 MB
_ARRAYS_BESIDE_LOADS = 20
_COSTLY = ("generation_kw", "forecast_kw", "base_demand_kw", "load_kw", "_battery", *PRICE_COLUMNS)


class Checkpoint(NamedTuple):
    """All that the flows from a decision on need of those before it."""

    decision: int
    soc: float
    loads: FleetState


@dataclass(frozen=True, eq=False)
class Flows:
    """Each array is read-only, and worked out on first use. Numba is not imported until then.

    A long run's arrays take hundreds of MB. Whatever can should go through its `pieces` instead.
    """

    scenario: Scenario
    on: Flags = field(repr=False)  # decisions x loads
    # Decisions x `Setting`. It has no rows unless the battery shares the work with a grid.
    settings: Floats = field(repr=False, kw_only=True, default_factory=lambda: np.zeros((0, 5)))

    @property
    def samples(self) -> range:
        """Which of the run's samples the arrays hold."""
        return range(self.scenario.samples)

    @cached_property
    def time_s(self) -> Floats:
        """The time of each sample, from one sample time on."""
        return read_only(
            (np.arange(self.samples.start, self.samples.stop) + 1.0) * self.scenario.steps.sample_s
        )

    @cached_property
    def generation_kw(self) -> Floats:
        return read_only(generation_at(self.scenario, self.time_s))

    @cached_property
    def forecast_kw(self) -> Floats | None:
        """A `series` forecast, or a `noisy` one as it stood long before each sample. None for the others."""
        forecast_kw = forecast_at(self.scenario, self.time_s)
        return None if forecast_kw is None else read_only(forecast_kw)

    @cached_property
    def base_demand_kw(self) -> Floats:
        return read_only(base_demand_at(self.scenario, self.time_s))

    @cached_property
    def load_kw(self) -> Floats:
        """All demand: the switched loads and the base demand."""
        total_kw = np.zeros(len(self.samples))
        for power_kw in self._each_load_kw():
            total_kw += power_kw
        if self.scenario.base_demand_kw:
            total_kw += self.base_demand_kw
        return read_only(total_kw)

    @cached_property
    def load_power_kw(self) -> Floats:
        """Loads x samples."""
        power_kw = np.zeros((len(self.scenario.loads), len(self.samples)))
        for load, each_kw in enumerate(self._each_load_kw()):
            power_kw[load] = each_kw
        return read_only(power_kw)

    @property
    def battery_kw(self) -> Floats:
        """Positive is charging."""
        return self._battery[0]

    @property
    def soc(self) -> Floats:
        return self._battery[1]

    @cached_property
    def spilled_kw(self) -> Floats:
        return read_only(np.maximum(self._surplus_kw() - self.battery_kw, 0))

    @cached_property
    def shortfall_kw(self) -> Floats:
        return read_only(np.maximum(self.battery_kw - self._surplus_kw(), 0))

    @cached_property
    def import_kw(self) -> Floats:
        return read_only(np.minimum(self.shortfall_kw, self.scenario.grid_limits_kw[0]))

    @cached_property
    def export_kw(self) -> Floats:
        limit_kw = np.where(self.export_price < 0, 0, self.scenario.grid_limits_kw[1])
        return read_only(np.minimum(self.spilled_kw, limit_kw))

    @property
    def unserved_kw(self) -> Floats:
        return read_only(self.shortfall_kw - self.import_kw)

    @property
    def curtailed_kw(self) -> Floats:
        return read_only(self.spilled_kw - self.export_kw)

    @cached_property
    def import_price(self) -> Floats:
        """Of the span that each sample ends. It is 0 if there are no prices."""
        return self._prices("import price")

    @cached_property
    def export_price(self) -> Floats:
        return self._prices("export price")

    def kwh(self, power_kw: Floats) -> float:
        return float(power_kw.sum()) * self.scenario.steps.sample_s / 3600

    @cached_property
    def surge_left(self) -> Integers:
        """At each decision, for how many more samples the battery may give its surge power."""
        from loadsched_core.plant.battery import surge_samples

        left, decision = np.zeros(len(self.on), np.int64), np.arange(len(self.on))
        for load, on in (
            zip(self.scenario.loads, self.on.T, strict=True) if surge_samples(self.scenario) else ()
        ):
            started = np.maximum.accumulate(
                np.where(on > np.append(load.starts_on, on[:-1]), decision, -(2**31))
            )
            age = (decision - started) * self.scenario.steps.samples_per_interval
            left = np.maximum(left, on * (surge_samples(self.scenario) - age))
        return left

    def columns(self) -> dict[str, NDArray[Any]]:
        """For each sample: the totals, each load's state and power, and any base demand and grid."""
        on = np.repeat(self.on.T.astype(np.int8), self.scenario.steps.samples_per_interval, axis=1)
        return (
            {name: getattr(self, name) for name in SAMPLE_COLUMNS}
            | {f"on_{number}": states for number, states in enumerate(on, start=1)}
            | {f"power_{number}_kw": power for number, power in enumerate(self.load_power_kw, start=1)}
            | ({"base_demand_kw": self.base_demand_kw} if self.scenario.base_demand_kw else {})
            | {name: getattr(self, name) for name in GRID_COLUMNS if self.scenario.grid}
            | {name: getattr(self, name) for name in PRICE_COLUMNS if self.scenario.has_prices}
        )

    def pieces(self, samples: range | None = None, values: int = PIECE_VALUES) -> Iterator[Flows]:
        """Whole decisions that cover the run, or these of its samples, with exactly the whole run's values.

        Each holds about so many `values`. A run that is no larger is its own only piece.
        """
        width, length = self.scenario.steps.samples_per_interval, self._decisions_a_piece(values)
        if len(self.on) <= length:
            yield self
            return
        samples = self.samples if samples is None else samples
        first = min(samples.start // width, len(self.on) - 1)
        start, end = self._checkpoint_at(first), max(first + 1, -(-samples.stop // width))
        while (stop := start.decision + length) < end:
            yield (piece := Piece.of(self, start, stop))
            start = piece.end()
        yield Piece.of(self, start, end)

    def place_of(self, samples: range) -> slice:
        """Where those of the run's samples that are held here lie in the arrays."""
        return slice(*(max(0, each - self.samples.start) for each in (samples.start, samples.stop)))

    def during(self, decision: int) -> Flows:
        return Piece.of(self, self._checkpoint_at(decision), decision + 1)

    @cached_property
    def soc_before(self) -> Floats:
        """At each decision, and at the end."""
        width = self.scenario.steps.samples_per_interval
        after = (piece.soc[width - 1 :: width].copy() for piece in self.pieces())
        return read_only(np.concatenate([[self._start.soc], *after]))

    @cached_property
    def mean_import_kw(self) -> Floats:
        """In each decision's interval."""
        return np.concatenate(
            [each.import_kw.reshape(len(each.on), -1).mean(axis=1) for each in self.pieces()]
        )

    @cached_property
    def checkpoints(self) -> list[Checkpoint]:
        """Where each of the run's pieces begins."""
        return [piece._start for piece in self.pieces()]

    def _checkpoint_at(self, decision: int) -> Checkpoint:
        number = decision // self._decisions_a_piece(PIECE_VALUES)
        before = self.checkpoints[number] if number else self._start
        return before if before.decision == decision else Piece.of(self, before, decision).end()

    def _decisions_a_piece(self, values: int) -> int:
        arrays = len(self.scenario.loads) + _ARRAYS_BESIDE_LOADS
        return max(1, values // (arrays * self.scenario.steps.samples_per_interval))

    @property
    def _start(self) -> Checkpoint:
        from loadsched_core.plant.loads import starting_state

        return Checkpoint(0, self.scenario.battery.soc_start, starting_state(self.scenario))

    @cached_property
    def _fleet(self) -> Fleet:
        from loadsched_core.plant.loads import fleet_of

        return fleet_of(self.scenario)

    @cached_property
    def _battery(self) -> Floats:
        from loadsched_core.plant.inverter import battery_response

        return read_only(
            battery_response(
                self.scenario, self.settings, self.surge_left, self._surplus_kw(), self._start.soc
            )
        )

    def _prices(self, role: Literal["import price", "export price"]) -> Floats:
        edges_s = np.append(self.samples.start * self.scenario.steps.sample_s, self.time_s)
        return read_only(prices_between(role, self.scenario, edges_s))

    def _surplus_kw(self) -> Floats:
        return self.generation_kw - self.load_kw

    def _each_load_kw(self) -> Iterator[Floats]:
        """Each load's power in turn, so that a large fleet's need not be held at once."""
        from loadsched_core.plant.loads import replay

        states = deepcopy(self._start.loads)
        for load in range(len(self.scenario.loads)):
            power_kw = np.zeros(len(self.samples))
            replay(self._fleet, states, load, self.on[:, load].copy(), power_kw)
            yield power_kw


@dataclass(frozen=True, eq=False)
class Piece(Flows):
    """Some decisions in a row of a `run`."""

    run: Flows = field(repr=False)
    start: Checkpoint = field(repr=False)

    @classmethod
    def of(cls, run: Flows, start: Checkpoint, end: int) -> Piece:
        """What the run has worked out already is not worked out again."""
        decisions = slice(start.decision, end)
        piece = cls(run.scenario, run.on[decisions], run, start, settings=run.settings[decisions])
        known = {name: each for name in _COSTLY if (each := vars(run).get(name)) is not None}
        vars(piece).update(
            {name: each[..., run.place_of(piece.samples)] for name, each in known.items()},
            surge_left=run.surge_left[decisions],
            _fleet=run._fleet,
        )
        return piece

    @property
    def samples(self) -> range:
        width = self.scenario.steps.samples_per_interval
        return range(self.start.decision * width, (self.start.decision + len(self.on)) * width)

    def end(self) -> Checkpoint:
        from loadsched_core.plant.loads import replay

        states = deepcopy(self.start.loads)
        for load in range(len(self.scenario.loads)):
            replay(self._fleet, states, load, self.on[:, load].copy(), np.zeros(0))
        return Checkpoint(self.start.decision + len(self.on), float(self.soc[-1]), states)

    @property
    def _start(self) -> Checkpoint:
        return self.start
