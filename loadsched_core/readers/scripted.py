"""The reader as a script calls it: a path in, plain data out."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import Any

from loadsched_core.readers.formats.grid import MAX_BYTES
from loadsched_core.readers.options import Purpose, ReadOptions
from loadsched_core.readers.pipeline import read_series


def read_power(
    path: str | PathLike[str], *, demand: bool = False, **options: Any
) -> tuple[dict[str, Any], list[str]]:
    """A file's power, ready to be a scenario's generation, forecast or base demand, and the notes on it.

    `options` are the reading flags, such as `plant_kw=5`. The notes say what was guessed or repaired.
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
    with Path(path).open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    reading = read_series(data, Path(path).name, ReadOptions.from_dict(options), purpose)
    return reading.to_series_dict(), list(reading.notes)
