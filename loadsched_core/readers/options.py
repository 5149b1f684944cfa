"""What a user can say about a file. Command-line flags and the dashboard's form are made from this."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta, timezone
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import ValidationError, ValidationInfo, field_serializer, field_validator, model_validator

from loadsched_core.errors import InputError, Problem
from loadsched_core.readers.cells.money import PRICE_UNITS, is_price, price_unit_in
from loadsched_core.readers.cells.units import UNITS, unit_named
from loadsched_core.scenario import typed
from loadsched_core.scenario.clock import DAY_S
from loadsched_core.scenario.declaration import About, Section, checked_number, declarations, quoted
from loadsched_core.scenario.messages import input_error
from loadsched_core.scenario.zones import named_zone

Purpose = Literal["generation", "demand", "price"]
FileZone = timezone | ZoneInfo | Literal["local", "standard"]
NO_TIME_COLUMN = "none"
ARRAY_OPTIONS = ("tilt", "azimuth", "shares", "latitude", "longitude", "losses", "inverter_kw")
_MAX_ARRAYS = 8


class TypedOptions(Section):
    """Settings that come from a script, a form or flags."""

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Raises `InputError`, naming every fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise input_error(error, data) from None

    @classmethod
    def from_texts(cls, texts: Mapping[str, str | None]) -> Self:
        """From what was typed into a form or after flags. An empty text leaves its option out."""
        values = {}
        for key, about in declarations(cls).items():
            if text := (texts.get(key) or "").strip():
                try:
                    values[key] = cls._from_text(text, about)
                except InputError as error:
                    raise InputError(Problem(str(error), (key,))) from None
        return cls.from_dict(values)

    @classmethod
    def _from_text(cls, text: str, about: About) -> Any:
        return typed.from_text(text, about)

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)


class ReadOptions(TypedOptions):
    """Whatever is left out is worked out from the file."""

    sheet: Annotated[
        str | None, About("Sheet", "The sheet of a workbook, or the part of a JSON file.", "text")
    ] = None
    column: Annotated[
        str | None,
        About("Column", 'The values: a column\'s name or number, an entity, or a sum like "A + B".', "text"),
    ] = None
    unit: Annotated[
        str | None,
        About(
            "Unit",
            "The unit of the values. The last three are for prices.",
            "choice",
            choices={name: unit.label for name, unit in (UNITS | PRICE_UNITS).items()},
        ),
    ] = None
    energy: Annotated[
        str | None,
        About(
            "Energy values",
            "Whether an energy value belongs to one interval, or is the reading of a meter that counts up.",
            "choice",
            choices={"interval": "Per interval", "counter": "Meter readings"},
        ),
    ] = None
    plant_kw: Annotated[
        float | None,
        About("Plant size", "The DC rating (kWp): at 1000 W/m², or at 1 PU.", unit="kW", low=1e-6, high=1e8),
    ] = None
    peak_kw: Annotated[
        float | None,
        About("Rescale to peak", "Scales the chosen days to this peak.", unit="kW", low=1e-6, high=1e8),
    ] = None
    stamps: Annotated[
        str | None,
        About(
            "Time stamps",
            "What a time stamp marks: an instant, the start or end of the period that a value is the mean "
            "of, or the time from which a value holds.",
            "choice",
            choices={
                "instant": "An instant",
                "start": "The start of a period",
                "end": "The end of a period",
                "hold": "Holds until the next row",
            },
        ),
    ] = None
    step_s: Annotated[
        float | None,
        About("Step", "Time between values, in a file without times.", "duration", low=1e-3, high=DAY_S),
    ] = None
    time_column: Annotated[
        str | None,
        About("Time column", f'The name or number of the column of times, or "{NO_TIME_COLUMN}".', "text"),
    ] = None
    date_order: Annotated[
        str | None,
        About(
            "Date order",
            "How to read a date such as 01/02/03.",
            "choice",
            choices={"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
        ),
    ] = None
    decimal: Annotated[
        str | None,
        About(
            "Decimal mark",
            "The mark before the decimals. The other one groups thousands.",
            "choice",
            choices={"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
        ),
    ] = None
    sign: Annotated[
        str | None,
        About(
            "Sign",
            "Some meters count generation as negative.",
            "choice",
            choices={"keep": "As in the file", "flip": "Reversed"},
        ),
    ] = None
    gaps: Annotated[
        str | None,
        About(
            "Gaps of days",
            "What stands in for a day or more without values.",
            "choice",
            choices={"fill": "The nearest measured days", "zero": "Zero"},
        ),
    ] = None
    zone: Annotated[
        str | None,
        About(
            "File's clock",
            'Where its times do not say: "UTC", "UTC+1" or a name such as Europe/Berlin. "local" is the '
            'site\'s wall clock, and "standard" the same with no summer time.',
            "text",
        ),
    ] = None
    shift_h: Annotated[
        float | None,
        About("Clock shift", "Hours to add to every time in the file.", unit="h", low=-24, high=24),
    ] = None
    whole: Annotated[
        bool | None, About("Whole file", "Use every day of the file, and not one typical day.", "flag")
    ] = None
    first_day: Annotated[date | None, About("First day", "The first day to use, as 2026-06-01.", "text")] = (
        None
    )
    last_day: Annotated[
        date | None, About("Last day", "The last day to use. Left out, it is the first day.", "text")
    ] = None

    behind_pv: Annotated[
        bool | None,
        About(
            "Meter behind PV",
            "Take the demand as the meter's import − its export + the generation of the same days.",
            "flag",
        ),
    ] = None
    tilt: Annotated[
        tuple[float, ...] | None,
        About(
            "Tilt",
            "Of the array, in degrees from flat. With it, weather becomes AC power.",
            "text",
            unit="°",
            high=90,
        ),
    ] = None
    azimuth: Annotated[
        tuple[float, ...] | None,
        About(
            "Azimuth",
            'Where the array faces, in degrees: 90 is east and 180 south. For two arrays, "90 + 270". '
            "Left out, it faces the equator.",
            "text",
            unit="°",
            high=360,
        ),
    ] = None
    shares: Annotated[
        tuple[float, ...] | None,
        About(
            "Shares",
            'How several arrays divide the plant size, as "3 + 2". Left out, evenly.',
            "text",
            low=1e-6,
        ),
    ] = None
    latitude: Annotated[
        float | None,
        About("Latitude", "Degrees north, where the file does not say.", unit="°", low=-90, high=90),
    ] = None
    longitude: Annotated[
        float | None, About("Longitude", "Degrees east; west is negative.", unit="°", low=-180, high=180)
    ] = None
    losses: Annotated[
        float | None,
        About("Losses", "Per cent lost to dirt, wiring and mismatch. Left out, 14.", unit="%", high=99),
    ] = None
    inverter_kw: Annotated[
        float | None,
        About(
            "Inverter", "The most AC power. Left out, the plant size / 1.2.", unit="kW", low=1e-6, high=1e8
        ),
    ] = None

    @field_validator("tilt", "azimuth", "shares", mode="before")
    @classmethod
    def _read_each_array(cls, value: Any, info: ValidationInfo) -> tuple[float, ...] | None:
        about = replace(declarations(cls)[str(info.field_name)], kind="number")
        if isinstance(value, str):
            value = [typed.parse_number(part, "°") for part in re.split(r"[+;]|, ", value)]
        values = value if isinstance(value, list | tuple) else [value]
        return None if value is None else tuple(checked_number(each, about) for each in values)

    @field_serializer("tilt", "azimuth", "shares")
    def _write_each_array(self, values: tuple[float, ...] | None) -> float | str | None:
        if not values:
            return None
        return values[0] if len(values) == 1 else " + ".join(f"{each:g}" for each in values)

    @model_validator(mode="after")
    def _check_arrays(self) -> Self:
        counts = {len(each) for each in (self.tilt, self.azimuth, self.shares) if each} - {1}
        if len(counts) > 1 or max(counts, default=1) > _MAX_ARRAYS:
            message = (
                f"Give one tilt, azimuth and share for all arrays, or one for each of up to {_MAX_ARRAYS}."
            )
            raise InputError(Problem(message, ("azimuth",)))
        return self

    @model_validator(mode="before")
    @classmethod
    def _respell_unit(cls, data: Any) -> Any:
        unit = data.get("unit") if isinstance(data, Mapping) else None
        if isinstance(unit, str) and unit_named(unit) in UNITS:
            return {**data, "unit": unit_named(unit)}
        if isinstance(unit, str) and (is_price(unit) or unit.startswith(("/", "per"))):
            return {**data, "unit": price_unit_in(unit) or unit}
        return data

    @field_validator("zone", mode="before")
    @classmethod
    def _check_zone(cls, value: Any) -> str | None:
        text = None if value is None else str(value).strip()
        if text:
            zone_named(text)
        return text or None

    @field_validator("first_day", "last_day", mode="before")
    @classmethod
    def _read_day(cls, value: Any) -> date | None:
        try:
            return None if value is None else date.fromisoformat(str(value))
        except ValueError:
            raise InputError(f"{quoted(value)} is not a day. Write it like 2026-06-01.") from None

    @model_validator(mode="after")
    def _check_days(self) -> Self:
        if self.whole and (self.first_day or self.last_day):
            raise InputError(Problem("Ask for the whole file or for some days, not for both.", ("whole",)))
        if self.first_day and self.last_day and self.last_day < self.first_day:
            message = f"The last day, {self.last_day}, is before the first, {self.first_day}. Swap them."
            raise InputError(Problem(message, ("last_day",)))
        return self


def zone_named(text: str) -> FileZone:
    if text.lower() in ("local", "standard"):
        return "local" if text.lower() == "local" else "standard"
    try:
        return offset_in(text) or named_zone(text)
    except InputError:
        raise InputError(
            f'{quoted(text)} is not a clock. Write "UTC", "UTC-5", "Europe/Berlin", "local" or "standard".'
        ) from None


def offset_in(text: str) -> timezone | None:
    """
    >>> [str(offset_in(each)) for each in ("Z", "GMT+1", "-03:30", "+0545", "9.5", "CET")]
    ['UTC', 'UTC+01:00', 'UTC-03:30', 'UTC+05:45', 'UTC+09:30', 'None']
    """
    plain = re.sub(r"^(utc|gmt|z)|\s", "", text.lower()).replace("−", "-") or "0"
    found = re.fullmatch(r"([-+]?)(1[0-4]|0?\d)(?::?([0-5]\d)(?::00)?|(\.\d*))?", plain)
    if found is None:
        return None
    minutes = round(int(found[2]) * 60 + int(found[3] or 0) + float(f"0{found[4] or ''}") * 60)
    return timezone(timedelta(minutes=-minutes if found[1] == "-" else minutes))


def flag_of(option: str) -> str:
    """
    >>> flag_of("plant_kw")
    '--plant-kw'
    """
    return "--" + option.replace("_", "-")


def mention(option: str) -> str:
    """An option as a message names it, for the form and the command line alike."""
    return f'"{declarations(ReadOptions)[option].label}" ({flag_of(option)})'
