"""A price per kWh, in its three forms: a number, a timetable, or a series."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from loadsched_core.arrays import Flags, Floats
from loadsched_core.errors import InputError, Problem
from loadsched_core.scenario.clock import WEEKDAYS, Days, Hours, Months, edges_s, open_minutes
from loadsched_core.scenario.declaration import About, Section, checked_number
from loadsched_core.scenario.sections.series import OnAClock, Source, checked_values

MAX_PERIODS = 300  # a price for each hour of each month
MAX_PRICE = 1e7
RATE = About("Price", "Per kWh. It may be negative.", unit="per kWh", low=-MAX_PRICE, high=MAX_PRICE)


class Period(Section):
    """It matches a moment that meets all its conditions. One that is left out is always met."""

    price: Annotated[float, RATE]
    hours: Annotated[Hours, About("Hours", "The times of day. A window may cross midnight.", "hours")] = None
    days: Annotated[Days, About("Days", "The weekdays, each from midnight to midnight.", "days")] = None
    months: Annotated[Months, About("Months", "The months.", "months")] = None

    def matches(self, minutes: list[int]) -> Flags:
        """Months x weekdays x these minutes of the day."""
        months, days = (
            np.isin(range(1, 13), self.months or range(1, 13)),
            np.isin(WEEKDAYS, self.days or WEEKDAYS),
        )
        return months[:, None, None] & days[:, None] & open_minutes(self.hours)[minutes]


class TimeOfUse(Section):
    otherwise: Annotated[
        float,
        About("Usual price", "Where no period matches.", unit="per kWh", low=-MAX_PRICE, high=MAX_PRICE),
    ]
    periods: Annotated[tuple[Period, ...], About("Periods", "The first that matches wins.", "other")] = ()
    clock: Annotated[
        Literal["wall", "standard"],
        About(
            "Hours are on",
            "Many meters stay on standard time, so that in summer their periods come an hour later.",
            "choice",
            choices={"wall": "The wall clock", "standard": "Standard time"},
        ),
    ] = "wall"

    @property
    def edges_s(self) -> set[int]:
        """The times of day at which the price may change."""
        return {0}.union(*(edges_s(period.hours) for period in self.periods))

    @model_validator(mode="after")
    def _check_each_period_can_match(self) -> Self:
        if len(self.periods) > MAX_PERIODS:
            raise InputError(f"There are {len(self.periods)} periods. Give up to {MAX_PERIODS}, or a series.")
        minutes = [each // 60 for each in self.edges_s]
        taken = np.zeros((12, 7, len(minutes)), np.bool_)
        for index, period in enumerate(self.periods):
            if not (period.matches(minutes) & ~taken).any():
                message = (
                    f"The period at {period.price:g} can never match: those before it cover all its times, "
                    "and the first that matches wins. Move it up, or remove it."
                )
                raise InputError(Problem(message, ("periods", index)))
            taken |= period.matches(minutes)
        return self


class PriceSeries(OnAClock):
    step_s: Annotated[float, About("Step", "How long each value holds.", "duration", low=1)] = 3600.0
    per_kwh: Annotated[
        tuple[float, ...], Field(repr=False), About("Prices", "One for each step, not interpolated.", "other")
    ]
    factor: Annotated[
        float, About("Tax factor", "Multiplies each price: 1.2 for 20 % of tax.", low=-1e4, high=1e4)
    ] = 1.0
    add: Annotated[
        float,
        About(
            "Surcharge",
            "Is then added: fees and levies, with their own tax.",
            unit="per kWh",
            low=-MAX_PRICE,
            high=MAX_PRICE,
        ),
    ] = 0.0
    market: Annotated[
        bool | None,
        About("Market prices", "Whether they are wholesale. Left out, they are if one is negative.", "flag"),
    ] = None
    currency: Annotated[
        str | None, Field(max_length=12), About("Currency", "As its file names it. It is a label.", "text")
    ] = None
    source: Source = ""

    @property
    def duration_s(self) -> float:
        return len(self.per_kwh) * self.step_s

    @property
    def rates(self) -> Floats:
        """What is paid: per_kwh · factor + add."""
        return np.array(self.per_kwh) * self.factor + self.add

    @property
    def is_wholesale(self) -> bool:
        return min(self.per_kwh) < 0 if self.market is None else self.market

    @field_validator("per_kwh", mode="before")
    @classmethod
    def _check_values(cls, values: Any) -> tuple[float, ...]:
        return checked_values(values, "price", "per kWh", fewest=1)


Price = float | TimeOfUse | PriceSeries


def read_price(value: Any) -> Price:
    if isinstance(value, TimeOfUse | PriceSeries):
        return value
    if not isinstance(value, Mapping):
        return checked_number(value, RATE)
    is_series = not value.keys().isdisjoint(PriceSeries.model_fields.keys() - TimeOfUse.model_fields.keys())
    return PriceSeries.model_validate(value) if is_series else TimeOfUse.model_validate(value)


def rates_of(price: Price) -> list[float]:
    """Every value that a price names."""
    if isinstance(price, PriceSeries):
        return price.rates.tolist()
    return (
        [price.otherwise, *(each.price for each in price.periods)]
        if isinstance(price, TimeOfUse)
        else [price]
    )
