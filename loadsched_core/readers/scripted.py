"""The reader as a script calls it: a path in, plain data out."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from loadsched_core.readers.formats.grid import MAX_BYTES
from loadsched_core.readers.options import Purpose, ReadOptions
from loadsched_core.readers.pipeline import read_series
from loadsched_core.readers.weather import example
from loadsched_core.scenario.messages import input_error
from loadsched_core.scenario.sections.series import Generation, Series
from loadsched_core.scenario.zones import named_zone


def read_power(
    path: str | PathLike[str], *, demand: bool = False, **options: Any
) -> tuple[dict[str, Any], list[str]]:
    """A file's power, ready to be a scenario's generation, forecast or base demand, and the notes on it.

    `options` are the reading flags, such as `plant_kw=5`. The notes say what was guessed or repaired.
    With `generation=`, a series of the same days, a demand is the file's import - export + that generation.
    `time_zone=` is the site's, by which those two line up, and by which days are picked from a file in UTC.
    """
    return _read(path, options, "demand" if demand else "generation")


def read_prices(path: str | PathLike[str], **options: Any) -> tuple[dict[str, Any], list[str]]:
    """A whole file's prices per kWh, ready to be a grid's import or export price, and the notes on them.

    `options` are the reading flags, such as `unit="/MWh"`. Each price holds for its step.
    """
    return _read(path, options, "price")


def _read(
    path: str | PathLike[str], options: dict[str, Any], purpose: Purpose
) -> tuple[dict[str, Any], list[str]]:
    generation, time_zone = options.pop("generation", None), options.pop("time_zone", None)
    site_zone = named_zone(str(time_zone)) if time_zone else None
    if generation is not None:
        generation, options = series_of(generation), {"behind_pv": True, **options}
    with Path(path).open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    reading = read_series(
        data, Path(path).name, ReadOptions.from_dict(options), purpose, generation, site_zone
    )
    return reading.to_series_dict(), list(reading.notes)


def example_year(**options: Any) -> dict[str, Any]:
    """A year of an array's power, as a series dict. `options` change a 5 kW roof that faces south."""
    usual = ReadOptions.from_texts(example.OPTIONS).to_dict()
    reading = read_series(example.example_weather(), example.NAME, ReadOptions.from_dict(usual | options))
    return {**reading.to_series_dict(), "example": True}


def series_of(data: Series | Mapping[str, Any]) -> Series:
    try:
        return data if isinstance(data, Series) else Generation.model_validate(data)
    except ValidationError as error:
        raise input_error(error, data if isinstance(data, Mapping) else {}) from None
