"""What a study keeps of each run. Shared links store these records as JSON, so their keys must last."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer

from loadsched_core.plant.starts import starting_power
from loadsched_core.result import Result
from loadsched_core.scenario import Scenario
from loadsched_core.studies.budget import hard_starters

if TYPE_CHECKING:
    import pandas as pd


StoredScenario = Annotated[Scenario, PlainSerializer(Scenario.to_dict)]
Curve = Annotated[tuple[float, ...], Field(repr=False)]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        """Without whole scenarios, which would bury the figures at a prompt."""
        return (pair for pair in super().__repr_args__() if pair[0] not in ("scenario", "days"))


class Figures(Record, defer_build=False):  # several threads may make the first
    """A run in numbers. Those that `Result.summary` has too mean the same there."""

    solar_used_share: float
    spilled_kwh: float
    shortfall_kwh: float
    missed_s: float  # needed run time that was not given, over all loads and days
    outside_band_s: float  # with the charge below the reserve or above its limit
    starts: int
    peak_battery_kw: float
    rms_error_kw: float
    soc_min: float
    soc_max: float
    soc_end: float
    generation_kwh: float
    load_kwh: float
    stored_kwh: float  # the charge at the end less that at the start
    # Each of these is None where the site has no such thing.
    import_kwh: float | None = None
    export_kwh: float | None = None
    curtailed_kwh: float | None = None
    unserved_kwh: float | None = None
    peak_import_kw: float | None = None
    self_sufficiency_share: float | None = None
    failed_starts: int | None = None
    largest_start_kw: float | None = None  # of a load with inrush, on its own curve
    bill: float | None = None
    wear_cost: float | None = None
    cost: float | None = None  # bill plus wear
    recharge_cost: float | None = None  # of starting charge that was not put back, at the mean import price

    @classmethod
    def of(cls, result: Result) -> Self:
        summary, battery = result.summary(), result.scenario.battery
        outside = (each for each in result.violations if each.kind in ("soc_low", "soc_high"))
        own = {
            "missed_s": sum(day.missed_s for day in result.days),
            "outside_band_s": sum(each.duration_s for each in outside),
            "starts": sum(summary["starts"]),
            "stored_kwh": (summary["soc_end"] - battery.soc_start) * battery.capacity_kwh,
        }
        if result.scenario.has_prices:
            own["cost"] = summary["bill"] + summary["wear_cost"]
            recharge_kwh = max(0.0, -own["stored_kwh"]) / battery.charge_efficiency
            own["recharge_cost"] = recharge_kwh * float(result.import_price.mean())
        if inrush := hard_starters(result.scenario):
            own["largest_start_kw"] = float(starting_power(result.scenario).peak_kw[inrush].max())
            own["failed_starts"] = len(result.failed_starts)
        return cls.model_validate(summary | own)

    def as_row(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)

    @property
    def served_kwh(self) -> float:
        return self.load_kwh - (self.unserved_kwh or 0)

    @property
    def mismatch_kwh(self) -> float:
        """Spill, shortfall and charge not put back, so that emptying the battery gains nothing."""
        return self.spilled_kwh + self.shortfall_kwh + max(0.0, -self.stored_kwh)


def variant(scenario: Scenario, title: str, changes: Mapping[str, Any]) -> Scenario:
    """A changed copy whose name says how. Nothing is read back from that name."""
    return scenario.with_changes({**changes, "name": titled(scenario.name, title)})


def titled(site: str, title: str) -> str:
    return f"{site} · {title}" if site else title


def with_real_battery(scenario: Scenario) -> Scenario:
    """An ideal battery never spills or falls short, which are the figures that these studies weigh."""
    return scenario.with_changes({"battery.model": "real"})


def frame_of(rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(list(rows))
