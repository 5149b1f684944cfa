"""The outcome of a run: its key figures, its table, and the form in which it is stored."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from loadsched_core.arrays import Flags, Floats, Integers, read_only
from loadsched_core.errors import InputError
from loadsched_core.result.bill import Month, months_of, wear_cost
from loadsched_core.result.days import LoadDay, load_days
from loadsched_core.result.failed_starts import FailedStart, failed_starts
from loadsched_core.result.flows import GRID_COLUMNS, Flows
from loadsched_core.result.limits import Violation, violations_of
from loadsched_core.result.missed_needs import MissedNeed, missed_needs
from loadsched_core.result.missed_targets import MissedTarget, missed_targets
from loadsched_core.result.notes import notes_on, notes_on_misses, notes_on_starts
from loadsched_core.scenario import Scenario, document
from loadsched_core.scenario.root import REPLAY
from loadsched_core.scenario.steps import Steps

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 3  # its samples are means
_PER_LOAD = {"on": np.bool_, "switch_at": np.int16}
_STORED = {**_PER_LOAD, "cost": np.float64, "lower_bound": np.float64, "proven": np.bool_}


@dataclass(frozen=True, eq=False)
class Result(Flows):
    """A finished run: its flows, what the search knew of each decision, and what a user should be told."""

    switch_at: NDArray[np.int16] = field(repr=False)  # decisions x loads: a planned switch's interval, or -1
    cost: Floats = field(repr=False)  # of each decision's chosen combination
    lower_bound: Floats = field(repr=False)  # no combination costs less
    proven: Flags = field(repr=False)  # whether the chosen combination is known to be optimal
    # Version 1 had another day plan, so its decisions cannot all be rebuilt.
    format_version: int = field(repr=False, kw_only=True, default=FORMAT_VERSION)

    def __post_init__(self) -> None:
        for name, dtype in _STORED.items():
            array = _unalterable(getattr(self, name), dtype)
            shape = (self.scenario.decisions, len(self.scenario.loads))[: 2 if name in _PER_LOAD else 1]
            if array.shape != shape:
                raise ValueError(f"{name} has the shape {array.shape}, and the scenario needs {shape}")
            object.__setattr__(self, name, array)
        rows = self.scenario.decisions * self.scenario.has_inverter_settings
        object.__setattr__(self, "settings", _unalterable(self.settings, np.float64).reshape(rows, 5))

    @cached_property
    def starts(self) -> Integers:
        """How often each load was switched on."""
        was_on = np.array([load.starts_on for load in self.scenario.loads], np.bool_)
        return read_only((self.on[1:] & ~self.on[:-1]).sum(axis=0) + (self.on[0] & ~was_on))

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
        return (*missed_needs(self.scenario, self.days), *missed_targets(self, self.days))

    @cached_property
    def failed_starts(self) -> tuple[FailedStart, ...]:
        return failed_starts(self)

    @cached_property
    def months(self) -> tuple[Month, ...]:
        return months_of(self)

    @property
    def largest_gap(self) -> float:
        """The most by which any decision's cost may exceed its optimum, in PU²·minutes."""
        return float((self.cost - self.lower_bound).max())

    @property
    def mean_error_kw(self) -> float:
        """By how much demand differs from generation on average, either way."""
        return float(np.abs(self._surplus_kw()).mean())

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """One record for each kind of limit that was passed. Spilling is no fault."""
        return violations_of(self)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return notes_on(self.scenario, self.proven, self.largest_gap)

    def summary(self) -> dict[str, Any]:
        """The run's key figures, as plain values that JSON can hold."""
        generated_kwh, spilled_kwh = self.kwh(np.maximum(self.generation_kw, 0)), self.kwh(self.spilled_kw)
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
            "generation_kwh": self.kwh(self.generation_kw),
            "load_kwh": self.kwh(self.load_kw),
            "base_demand_kwh": self.kwh(self.base_demand_kw) if self.scenario.base_demand_kw else 0.0,
            "spilled_kwh": spilled_kwh,
            "shortfall_kwh": self.kwh(self.shortfall_kw),
            "solar_used_share": 1 - spilled_kwh / generated_kwh if generated_kwh else 1.0,
            "starts": self.starts.tolist(),
            "needs_met": not any(day.missed_s for day in self.days),
            "days": [day.to_dict() for day in self.days],
            "missed": [miss.to_dict() for miss in self.missed],
            "violations": [violation.to_dict() for violation in self.violations],
            "notes": [
                *self.notes,
                *map(str, self.violations),
                *notes_on_misses(self.missed),
                *notes_on_starts(self.failed_starts),
            ],
            "sample_s": self.scenario.steps.sample_s,
            "interval_s": self.scenario.steps.interval_s,
            **(self._grid_summary() if self.scenario.grid else {}),
        }

    def _grid_summary(self) -> dict[str, Any]:
        load_kwh = self.kwh(self.load_kw)
        figures = {
            **{f"{name}h": self.kwh(getattr(self, name)) for name in GRID_COLUMNS},
            "peak_import_kw": float(self.import_kw.max()),
            "self_sufficiency_share": max(0.0, 1 - self.kwh(self.shortfall_kw) / load_kwh)
            if load_kwh > 0
            else 1.0,
            "failed_starts": len(self.failed_starts),
            "start_failures": [each.to_dict() for each in self.failed_starts],
            "months": [month.to_dict() for month in self.months],
        }
        if self.scenario.has_prices:
            figures["bill"] = sum(month.charges.bill for month in self.months if month.charges)
            figures["wear_cost"] = wear_cost(self)
        return figures

    def to_frame(self) -> pd.DataFrame:
        """A row for each sample: the totals, each load's state and power, and any base demand and grid."""
        import pandas as pd

        return pd.DataFrame(self.columns())

    def to_bytes(self) -> bytes:
        """A NumPy `.npz` archive of the format version, the scenario's JSON and the arrays per decision."""
        archive = io.BytesIO()
        np.savez_compressed(
            archive,
            format_version=self.format_version,
            steps=np.array(self.scenario.steps),
            settings=self.settings,
            scenario=np.frombuffer(self.scenario.to_json().encode(), np.uint8),
            **{name: getattr(self, name) for name in _STORED},
        )
        return archive.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """Read what `to_bytes` wrote, without searching again. Raises `InputError` for anything else."""
        try:
            with np.lib.npyio.NpzFile(io.BytesIO(data), allow_pickle=False) as archive:
                if not 1 <= (version := int(archive["format_version"])) <= FORMAT_VERSION:
                    raise InputError(
                        f"The saved run has format version {version}, and this release reads up to version "
                        f"{FORMAT_VERSION}. Run its scenario again."
                    )
                scenario = _stored_scenario(archive, version)
                arrays = {name: archive[name] for name in _STORED}
                if version > 1:
                    arrays["settings"] = archive["settings"]
                return cls(
                    scenario,
                    format_version=version,
                    **{name: read_only(each) for name, each in arrays.items()},
                )
        except InputError:
            raise
        except (ValueError, TypeError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
            raise InputError("This is not a saved run, or it is damaged. Run its scenario again.") from None


def _unalterable(values: Any, dtype: type) -> NDArray[Any]:
    """A copy, unless they are read-only already: a long run's take tens of MB."""
    array: NDArray[Any] = np.asarray(values, dtype)
    return read_only(array.copy()) if array.flags.writeable else array


def _stored_scenario(archive: Mapping[str, Any], version: int) -> Scenario:
    """Another release may have chosen other automatic steps than this one would."""
    data, context = document.parse(archive["scenario"].tobytes()), REPLAY if version < 3 else None
    scenario = Scenario.model_validate(data, context=context)
    if version == 1 or scenario.steps == (steps := Steps(*archive["steps"].tolist())):
        return scenario
    data["controller"] |= steps._asdict()
    return Scenario.model_validate(data, context=context)
