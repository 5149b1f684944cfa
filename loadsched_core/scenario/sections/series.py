"""Power against time: the generation, a forecast of it, or a base demand."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ModelWrapValidatorHandler,
    SerializerFunctionWrapHandler,
    field_validator,
    model_serializer,
    model_validator,
)

from loadsched_core.errors import InputError, Problem
from loadsched_core.scenario.clock import DAY_S, TimeOfDay, seconds_of_day
from loadsched_core.scenario.declaration import About, Section, quoted
from loadsched_core.scenario.sections import skies

MAX_POINTS = 4_000_000
MAX_KW = 1e9
MAX_CLOCK_CHANGES = 200
SKY_START = "2026-06-01T00:00:00"
_NUMBERS = float, int, np.floating, np.integer


def read_start(value: Any) -> datetime | None:
    try:
        start = datetime.fromisoformat(value if isinstance(value, str) else value.isoformat())
    except (AttributeError, ValueError):
        if value is None:
            return None
        raise InputError(f'The start is {quoted(value)}. Write it like "2026-06-01T06:00".') from None
    if not 1900 <= start.year <= 2200:
        raise InputError(f"The start is in the year {start.year}. Use a year from 1900 to 2200.")
    return start


Start = Annotated[
    datetime | None,
    BeforeValidator(read_start),
    About("Start", "Clock time of the first value, in ISO 8601.", "other"),
]
Source = Annotated[
    str, Field(max_length=300), About("Source", "Where the values came from, such as a file name.", "text")
]


class ClockChange(Section):
    at: Annotated[
        datetime,
        BeforeValidator(read_start),
        AfterValidator(lambda moment: moment.replace(tzinfo=None)),
        About("Time of the change", "What the clock showed as it was moved.", "other"),
    ]
    by_s: Annotated[
        float,
        About("Size of the change", "3600 in spring, -3600 in autumn.", "duration", low=-7200, high=7200),
    ]


class OnAClock(Section):
    """What any series says of its time. Its values follow each other in real time, as far as it knows."""

    start: Start = None
    clock: Annotated[
        Literal["wall", "standard"] | None,
        About(
            "Clock",
            "Of a start with no offset. On the wall clock, values keep their time of day through a change "
            "that they do not show. Left out, only the start is on the wall clock.",
            "choice",
            choices={"wall": "The site's wall clock", "standard": "The site's standard time"},
        ),
    ] = None
    clock_changes: Annotated[
        tuple[ClockChange, ...] | None,
        Field(max_length=MAX_CLOCK_CHANGES),
        About("Clock changes", "Those that its file shows. They stand in for a missing time zone.", "other"),
    ] = None


def checked_values(values: Any, noun: str, unit: str, fewest: int) -> tuple[float, ...]:
    values = values.tolist() if hasattr(values, "tolist") else values
    if not isinstance(values, list | tuple) or not fewest <= len(values) <= MAX_POINTS:
        raise InputError(f"The {noun} must be a list of {fewest} to {MAX_POINTS:,} numbers, {unit}.")
    if set(map(type, values)) <= {float, int} and all(-MAX_KW <= value <= MAX_KW for value in values):
        return tuple(map(float, values))  # the usual case, several times quicker
    for index, value in enumerate(values):
        if isinstance(value, bool) or not isinstance(value, _NUMBERS) or not -MAX_KW <= value <= MAX_KW:
            message = f"The {noun} is {quoted(value)}. Use a number, {unit}, within ±{MAX_KW:g}."
            raise InputError(Problem(message, (index,)))
    return tuple(map(float, values))


class Series(OnAClock):
    step_s: Annotated[float, About("Step", "Time between values.", "duration", low=1e-3)] = 60.0
    kw: Annotated[
        tuple[float, ...],
        Field(repr=False),
        About("Power", "One value a step. Past the end, the power stays as it was.", "other", "kW"),
    ]
    interpolation: Annotated[
        Literal["linear", "hold"],
        About(
            "Between values",
            "Instants are joined by straight lines. A held value is the mean of the step that it begins, "
            "and the last only marks the end.",
            "choice",
            choices={"linear": "Instants", "hold": "Means of their steps"},
        ),
    ] = "linear"
    plant_kw: Annotated[
        float | None, About("Plant size", "The DC rating (kWp) that a generation stands for.", unit="kW")
    ] = None
    example: Annotated[bool | None, About("Example", "Whether it is from the example weather.", "flag")] = (
        None
    )
    source: Source = ""

    @property
    def duration_s(self) -> float:
        return (len(self.kw) - 1) * self.step_s

    @property
    def is_held(self) -> bool:
        return self.interpolation == "hold"

    @property
    def values(self) -> tuple[float, ...]:
        """Without one that only marks the end."""
        return self.kw[:-1] if self.is_held else self.kw

    @property
    def clock_s(self) -> float:
        """The time of day of the first value, on its own clock. Without a start it is midnight."""
        start = self.start
        return (
            start.hour * 3600 + start.minute * 60 + start.second + start.microsecond / 1e6 if start else 0.0
        )

    def at(self, time_s: NDArray[np.float64]) -> NDArray[np.float64]:
        """Power in kW at these times since the first value."""
        values, knots_s = np.array(self.values), np.arange(len(self.kw)) * self.step_s
        if self.is_held:
            return values[(knots_s.searchsorted(time_s, "right") - 1).clip(0, len(values) - 1)]
        return np.interp(time_s, knots_s, values)

    @model_validator(mode="wrap")
    @classmethod
    def _take_values_of_another_kind(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """So that a script can give one scenario's generation as another's forecast, or the reverse."""
        if isinstance(data, Series) and type(data) is not cls:
            data = {key: getattr(data, key) for key in Series.model_fields}
        return validate(data)

    @field_validator("kw", mode="before")
    @classmethod
    def _check_values(cls, values: Any) -> tuple[float, ...]:
        return checked_values(values, "power", "in kW", fewest=2)


class Sky(Section):
    """A synthetic sky, the same for the same settings."""

    kind: Annotated[
        Literal["clear", "broken_cloud", "overcast"],
        About(
            "Sky",
            "The weather of the synthetic day.",
            "choice",
            choices={"clear": "Clear", "broken_cloud": "Broken cloud", "overcast": "Overcast"},
        ),
    ] = "clear"
    peak_kw: Annotated[float, About("Clear-sky peak", "Power at noon with no cloud.", unit="kW", high=1e8)]
    sunrise: Annotated[TimeOfDay, About("Sunrise", "When generation begins.", "clock")] = "06:00"
    sunset: Annotated[TimeOfDay, About("Sunset", "When generation ends.", "clock")] = "19:00"
    days: Annotated[int, About("Days", "How many days to simulate.", "count", low=1, high=366)] = 1
    seed: Annotated[int, About("Cloud pattern", "Another number gives other clouds.", "count")] = 1

    def power_kw(self) -> NDArray[np.float64]:
        daylight_s = seconds_of_day(self.sunrise), seconds_of_day(self.sunset)
        time_s = np.arange(0, self.days * DAY_S + 1, skies.STEP_S)
        clear = skies.clear_sky(time_s % DAY_S, *daylight_s)
        return np.round(self.peak_kw * clear * skies.cloud_factor(self.kind, len(time_s), self.seed), 6)

    @model_validator(mode="after")
    def _check_daylight(self) -> Self:
        if seconds_of_day(self.sunset) <= seconds_of_day(self.sunrise):
            message = f"Sunset is at {self.sunset}, and sunrise at {self.sunrise}. Set a later sunset."
            raise InputError(Problem(message, ("sunset",)))
        return self


class Generation(Series):
    sky: Annotated[
        Sky | None, About("Synthetic sky", "Generates the values, in place of `kw` and `step_s`.", "other")
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _draw_sky(cls, data: Any) -> Any:
        if not isinstance(data, Mapping) or data.get("sky") is None:
            return data
        if "kw" in data or "step_s" in data or data.get("interpolation") == "hold":
            raise InputError(
                'The generation has a "sky" and values of its own. Keep "sky", or "kw" and "step_s".'
            )
        sky = _SkyAlone.model_validate({"sky": data["sky"]}).sky
        start = SKY_START if data.get("start") is None else data["start"]
        return {**data, "start": start, "sky": sky, "step_s": skies.STEP_S, "kw": sky.power_kw()}

    @model_validator(mode="after")
    def _check_sky_starts_at_midnight(self) -> Self:
        if self.sky and self.start and (self.start.hour, self.start.minute, self.start.second) != (0, 0, 0):
            raise InputError(Problem("A synthetic sky begins at midnight. Give a date alone.", ("start",)))
        return self

    def as_given(self) -> dict[str, Any]:
        return {key: value for key, value in super().as_given().items() if not self._is_drawn(key)}

    def _is_drawn(self, key: str) -> bool:
        return self.sky is not None and key in ("kw", "step_s")

    @model_serializer(mode="wrap")
    def _without_drawn_values(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in serialize(self).items() if not self._is_drawn(key)}


class _SkyAlone(Section):
    """Validates a sky before it is drawn, so that its faults are reported under its own key."""

    sky: Annotated[Sky, About("Synthetic sky", "", "other")]
