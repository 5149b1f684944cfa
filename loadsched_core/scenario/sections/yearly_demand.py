"""A base demand as a bill gives it: the energy of a year or of its months, and a profile to spread it by."""

from __future__ import annotations

import math
from typing import Annotated, Any, Literal, Self

from pydantic import field_validator, model_validator

from loadsched_core.errors import InputError, Problem
from loadsched_core.formatting import number
from loadsched_core.scenario.declaration import About, Section, checked_number

YEARLY_UNIT = "kWh a year"
PROFILES_ARE_GERMAN = (
    "The standard profiles are German: they are highest in winter, and have no air conditioning."
)
_A_MONTH = About("A month's use", "", unit="kWh", high=1e9)
_ROUNDING = 0.01  # by which a bill's months may miss its year


class YearlyDemand(Section):
    yearly_kwh: Annotated[
        float | None,
        About("Yearly use", "Of all that is not among the loads, as on a bill.", unit=YEARLY_UNIT, high=1e10),
    ] = None
    profile: Annotated[
        Literal["household", "business", "farm"],
        About(
            "Pattern",
            f"Whose days and seasons the demand follows. {PROFILES_ARE_GERMAN}",
            "choice",
            choices={"household": "Household", "business": "Business", "farm": "Farm"},
        ),
    ] = "household"
    southern: Annotated[
        bool, About("Southern hemisphere", "Put the profile's winter in the middle of the year.", "flag")
    ] = False
    monthly_kwh: Annotated[
        tuple[float, ...] | None,
        About(
            "Monthly use",
            "Twelve totals from your bills, January first. The seasons then follow those.",
            "monthly",
            "kWh",
        ),
    ] = None

    @property
    def total_kwh(self) -> float:
        return sum(self.monthly_kwh) if self.monthly_kwh else self.yearly_kwh or 0.0

    @field_validator("monthly_kwh", mode="before")
    @classmethod
    def _check_months(cls, values: Any) -> Any:
        values = values.tolist() if hasattr(values, "tolist") else values
        if values is None:
            return None
        if not isinstance(values, list | tuple) or len(values) != 12:
            has = f"has {len(values)} values" if isinstance(values, list | tuple) else "is no list"
            raise InputError(f"The monthly use {has}. Give twelve totals in kWh, from January to December.")
        return tuple(checked_number(each, _A_MONTH) for each in values)

    @model_validator(mode="after")
    def _check_totals(self) -> Self:
        if self.yearly_kwh is None and self.monthly_kwh is None:
            message = "The yearly use is empty. Enter the kWh of a year, or those of its twelve months."
            raise InputError(Problem(message, ("yearly_kwh",)))
        if self.yearly_kwh is not None and not math.isclose(
            self.yearly_kwh, self.total_kwh, rel_tol=_ROUNDING
        ):
            message = (
                f"The yearly use is {number(self.yearly_kwh, 6)} kWh, but the months add up to "
                f"{number(self.total_kwh, 6)}. Clear the yearly use, or correct a month."
            )
            raise InputError(Problem(message, ("yearly_kwh",)))
        return self
