"""The outcome of a run: the switching, and all that follows from it."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Flags, Floats, Integers
from loadsched_core.curves import base_demand_at, forecast_at
from loadsched_core.errors import InputError
from loadsched_core.notes import notes_on
from loadsched_core.scenario import Scenario
from loadsched_core.site.days import (
    LoadDay,
    MissedNeed,
    MissedTarget,
    load_days,
    missed_needs,
    missed_targets,
    sentences_on,
)
from loadsched_core.violations import Violation, violations_of

if TYPE_CHECKING:
    import pandas as pd

Array = TypeVar("Array", bound=np.ndarray)

FORMAT_VERSION = 1
SAMPLE_COLUMNS = ("time_s", "generation_kw", "load_kw", "battery_kw", "soc", "spilled_kw", "shortfall_kw")
_PER_LOAD = {"on": np.bool_, "switch_at": np.int16}
_STORED = {**_PER_LOAD, "cost": np.float64, "lower_bound": np.float64, "proven": np.bool_}


@dataclass(frozen=True, eq=False)
class Result:
    """A finished run. Its arrays are read-only, and those per sample are worked out on first use."""

    scenario: Scenario
    on: Flags = field(repr=False)  # decisions x loads
    switch_at: NDArray[np.int16] = field(
        repr=False
    )  # decisions x loads: the planned switch's interval, or -1
    cost: Floats = field(repr=False)  # of each decision's chosen combination
    lower_bound: Floats = field(repr=False)  # no combination costs less
    proven: Flags = field(repr=False)  # whether the chosen combination is known to be optimal

    def __post_init__(self) -> None:
        for name, dtype in _STORED.items():
            array: NDArray[Any] = np.array(getattr(self, name), dtype)
            shape = (self.scenario.decisions, len(self.scenario.loads))[: 2 if name in _PER_LOAD else 1]
            if array.shape != shape:
                raise ValueError(f"{name} has the shape {array.shape}, and the scenario needs {shape}")
            object.__setattr__(self, name, _frozen(array))

    @cached_property
    def time_s(self) -> Floats:
        """The time of each sample, from one sample time on."""
        return _frozen(np.arange(1.0, self.scenario.samples + 1) * self.scenario.controller.sample_s)

    @cached_property
    def generation_kw(self) -> Floats:
        return _frozen(self.scenario.generation.at(self.time_s))

    @cached_property
    def forecast_kw(self) -> Floats | None:
        """A `series` forecast, or a `noisy` one as it stood long before each sample. None for the others."""
        forecast_kw = forecast_at(self.scenario, self.time_s)
        return None if forecast_kw is None else _frozen(forecast_kw)

    @cached_property
    def base_demand_kw(self) -> Floats:
        return _frozen(base_demand_at(self.scenario, self.time_s))

    @cached_property
    def load_kw(self) -> Floats:
        """All demand: the switched loads and the base demand."""
        total_kw = np.zeros(self.scenario.samples)
        for power_kw in self._each_load_kw():
            total_kw += power_kw
        if self.scenario.base_demand_kw:
            total_kw += self.base_demand_kw
        return _frozen(total_kw)

    @cached_property
    def load_power_kw(self) -> Floats:
        """Loads x samples."""
        power_kw = np.zeros((len(self.scenario.loads), self.scenario.samples))
        for load, each_kw in enumerate(self._each_load_kw()):
            power_kw[load] = each_kw
        return _frozen(power_kw)

    @property
    def battery_kw(self) -> Floats:
        """Positive is charging."""
        return self._battery[0]

    @property
    def soc(self) -> Floats:
        return self._battery[1]

    @cached_property
    def spilled_kw(self) -> Floats:
        return _frozen(np.maximum(self._surplus_kw() - self.battery_kw, 0))

    @cached_property
    def shortfall_kw(self) -> Floats:
        return _frozen(np.maximum(self.battery_kw - self._surplus_kw(), 0))

    @cached_property
    def starts(self) -> Integers:
        """How often each load was switched on."""
        was_on = np.array([load.starts_on for load in self.scenario.loads])
        return _frozen((self.on[1:] & ~self.on[:-1]).sum(axis=0) + (self.on[0] & ~was_on))

    @cached_property
    def days(self) -> tuple[LoadDay, ...]:
        """Run time, energy and starts for each load in turn, and each of its days."""
        return tuple(
            day
            for load, power_kw in enumerate(self._each_load_kw())
            for day in load_days(self, load, power_kw)
        )

    @cached_property
    def missed(self) -> tuple[MissedNeed | MissedTarget, ...]:
        """Each daily need that was not met, and then each evening target."""
        return (*missed_needs(self), *missed_targets(self))

    @property
    def largest_gap(self) -> float:
        """The most by which any decision's cost may exceed its optimum, in PU²·minutes."""
        return float((self.cost - self.lower_bound).max())

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """One record for each kind of limit that was passed. Spilling is no fault."""
        return violations_of(self)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return notes_on(self)

    def summary(self) -> dict[str, Any]:
        """The run's key figures, as plain values that JSON can hold."""
        generated_kwh, spilled_kwh = self._kwh(np.maximum(self.generation_kw, 0)), self._kwh(self.spilled_kw)
        gap_share = (self.cost - self.lower_bound) / np.where(self.cost == 0, 1, np.abs(self.cost))
        return {
            "decisions": len(self.cost),
            "proven_optimal_share": float(self.proven.mean()),
            "largest_gap": self.largest_gap,
            "largest_gap_share": float(gap_share.max()),
            "rms_error_kw": float(np.sqrt(np.square(self._surplus_kw()).mean())),
            "peak_battery_kw": float(np.abs(self.battery_kw).max()),
            "soc_min": float(self.soc.min()),
            "soc_max": float(self.soc.max()),
            "soc_end": float(self.soc[-1]),
            "generation_kwh": self._kwh(self.generation_kw),
            "load_kwh": self._kwh(self.load_kw),
            "base_demand_kwh": self._kwh(self.base_demand_kw) if self.scenario.base_demand_kw else 0.0,
            "spilled_kwh": spilled_kwh,
            "shortfall_kwh": self._kwh(self.shortfall_kw),
            "solar_used_share": 1 - spilled_kwh / generated_kwh if generated_kwh else 1.0,
            "starts": self.starts.tolist(),
            "needs_met": not any(day.missed_s for day in self.days),
            "days": [day.to_dict() for day in self.days],
            "missed": [miss.to_dict() for miss in self.missed],
            "violations": [violation.to_dict() for violation in self.violations],
            "notes": [*self.notes, *map(str, self.violations), *sentences_on(self.missed)],
        }

    def to_frame(self) -> pd.DataFrame:
        """A row for each sample: the totals, each load's state (0 or 1) and power, and any base demand."""
        import pandas as pd

        on = np.repeat(self.on.T.astype(np.int8), self.scenario.controller.samples_per_interval, axis=1)
        return pd.DataFrame(
            {name: getattr(self, name) for name in SAMPLE_COLUMNS}
            | {f"on_{number}": states for number, states in enumerate(on, start=1)}
            | {f"power_{number}_kw": power for number, power in enumerate(self.load_power_kw, start=1)}
            | ({"base_demand_kw": self.base_demand_kw} if self.scenario.base_demand_kw else {})
        )

    def to_bytes(self) -> bytes:
        """A NumPy `.npz` archive of the format version, the scenario's JSON and the arrays per decision."""
        archive = io.BytesIO()
        np.savez_compressed(
            archive,
            format_version=FORMAT_VERSION,
            scenario=np.frombuffer(self.scenario.to_json().encode(), np.uint8),
            **{name: getattr(self, name) for name in _STORED},
        )
        return archive.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """Read what `to_bytes` wrote, without searching again. Raises `InputError` for anything else."""
        try:
            with np.lib.npyio.NpzFile(io.BytesIO(data), allow_pickle=False) as archive:
                if (version := int(archive["format_version"])) != FORMAT_VERSION:
                    raise InputError(
                        f"The saved run has format version {version}, and this release reads version "
                        f"{FORMAT_VERSION}. Run its scenario again."
                    )
                scenario = Scenario.from_json(archive["scenario"].tobytes())
                return cls(scenario, **{name: archive[name] for name in _STORED})
        except InputError:
            raise
        except (ValueError, TypeError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
            raise InputError("This is not a saved run, or it is damaged. Run its scenario again.") from None

    @cached_property
    def _battery(self) -> tuple[Floats, Floats]:
        from loadsched_core.battery import battery_response

        battery_kw, soc = battery_response(self.scenario, self._surplus_kw())
        return _frozen(battery_kw), _frozen(soc)

    def _surplus_kw(self) -> Floats:
        return self.generation_kw - self.load_kw

    def _each_load_kw(self) -> Iterator[Floats]:
        """Each load's power in turn, so that a large fleet's need not be held at once."""
        from loadsched_core.fleet import fleet_of, replay, starting_state

        fleet, states = fleet_of(self.scenario), starting_state(self.scenario)
        for load in range(len(self.scenario.loads)):
            power_kw = np.zeros(self.scenario.samples)
            replay(fleet, states, load, self.on[:, load].copy(), power_kw)
            yield power_kw

    def _kwh(self, power_kw: Floats) -> float:
        return float(power_kw.sum()) * self.scenario.controller.sample_s / 3600


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array
