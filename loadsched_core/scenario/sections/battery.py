"""The battery's parameters."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import model_validator

from loadsched_core.errors import InputError, Problem
from loadsched_core.scenario.declaration import About, Section


class Battery(Section):
    model: Annotated[
        Literal["real", "ideal"],
        About(
            "Battery model",
            "A real battery stops at its limits: the rest is spilled or falls short. The paper's ideal one "
            "takes everything without loss, so its charge can leave 0–100 %.",
            "choice",
            choices={"real": "Real", "ideal": "Ideal, as in the paper"},
        ),
    ] = "real"
    capacity_kwh: Annotated[float, About("Capacity", "The energy it holds; 0 for no battery.", unit="kWh")]
    power_kw: Annotated[
        float, About("Power limit", "The most it charges or discharges; 0 for no battery.", unit="kW")
    ]
    soc_start: Annotated[
        float, About("Starting charge", "State of charge (SOC) when the run begins.", "share", high=1)
    ] = 0.5
    soc_min: Annotated[
        float,
        About(
            "Reserve", "The bottom of the charge band. It is used only to avoid shortfall.", "share", high=1
        ),
    ] = 0.1
    soc_max: Annotated[
        float,
        About("Charge limit", "The top of the charge band. A real battery stops here.", "share", high=1),
    ] = 0.9
    charge_efficiency: Annotated[
        float,
        About("Charge efficiency", "The share of incoming energy that is stored.", "share", low=0.01, high=1),
    ] = 0.95
    discharge_efficiency: Annotated[
        float,
        About(
            "Discharge efficiency", "The share of drawn energy that is delivered.", "share", low=0.01, high=1
        ),
    ] = 0.95
    soc_target: Annotated[
        float | None,
        About(
            "Evening target",
            "Charge to this level from surplus by the end of the solar day, ahead of optional running.",
            "share",
            high=1,
        ),
    ] = None
    grid_charging: Annotated[
        bool, About("Charge from the grid", "It may charge while the site imports.", "flag")
    ] = False
    may_export: Annotated[
        bool, About("Discharge to the grid", "It may discharge while the site exports.", "flag")
    ] = False
    wear_per_kwh: Annotated[
        float, About("Wear", "What each kWh that it delivers costs in battery life.", unit="per kWh")
    ] = 0.0
    surge_kw: Annotated[
        float | None,
        About(
            "Surge power", "What its inverter gives just after a start. Left out, the power limit.", unit="kW"
        ),
    ] = None
    surge_s: Annotated[
        float,
        About("Surge lasts", "For how long after a start it gives the surge power.", "duration", high=3600),
    ] = 10.0

    @property
    def peak_kw(self) -> float:
        """The most that it ever gives. A surge rating below the power limit takes nothing away."""
        return 0.0 if self.is_absent else max(self.power_kw, self.surge_kw or 0)

    @property
    def is_absent(self) -> bool:
        return self.capacity_kwh == 0 or self.power_kw == 0

    @property
    def has_target(self) -> bool:
        return self.soc_target is not None and not self.is_absent

    @model_validator(mode="after")
    def _check_band(self) -> Self:
        if self.soc_min >= self.soc_max:
            message = (
                f"The reserve is {self.soc_min * 100:g} %, but the charge limit is {self.soc_max * 100:g} %. "
                "Set the reserve below the charge limit."
            )
            raise InputError(Problem(message, ("soc_min",)))
        if self.soc_target is not None and self.soc_target > self.soc_max:
            message = (
                f"The evening target is {self.soc_target * 100:g} %, but the charge limit is "
                f"{self.soc_max * 100:g} %. Lower the target, or raise the limit."
            )
            raise InputError(Problem(message, ("soc_target",)))
        return self
