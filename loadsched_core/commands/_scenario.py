"""The scenario that a command works on: a file or an example, with its series replaced if asked."""

from __future__ import annotations

import argparse
import re
from contextlib import suppress
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from loadsched_core.commands._files import read_bytes, refuse_overwriting
from loadsched_core.commands._reading import (
    OWN_OPTIONS,
    DemandTotal,
    add_reading_flags,
    options_from,
    read_file,
)
from loadsched_core.errors import InputError
from loadsched_core.presets import PRESETS, preset
from loadsched_core.readers import Reading, ReadOptions
from loadsched_core.readers.options import ARRAY_OPTIONS, Purpose, flag_of
from loadsched_core.readers.scripted import series_of
from loadsched_core.scenario import Scenario, document
from loadsched_core.scenario.sections.series import Series
from loadsched_core.scenario.zones import named_zone

_OF_PV = ("plant_kw", *ARRAY_OPTIONS)
_OF_THE_CLOCK = ("shift_h", "stamps", "time_column", "date_order")


def add_scenario_arguments(parser: argparse.ArgumentParser) -> None:
    examples = ", ".join(PRESETS)
    parser.add_argument(
        "scenario", type=Path, metavar="SCENARIO", help=f"a JSON file, or an example: {examples}"
    )
    parser.add_argument(
        "--generation", type=Path, metavar="FILE", help="use this file's power as the generation"
    )
    add_reading_flags(parser)


def read_scenario(arguments: argparse.Namespace) -> tuple[Scenario, list[str]]:
    """The scenario that `add_scenario_arguments` asked for, and notes on how its series were read."""
    options, data, notes = options_from(arguments, ReadOptions), _settings(arguments.scenario), []
    _check_flags(arguments, options)
    zone = _site_zone(data)
    if arguments.generation is not None:
        reading, options = _read_generation(arguments, options, zone)
        data, notes = {**data, "generation": reading.to_series()}, _notes(reading)
    if arguments.demand_file is not None:
        sun = series_of(data["generation"]) if data.get("generation") else None
        reading = _read_second("demand", arguments, _shared_options(arguments, options), sun, zone)
        data, notes = (
            {**data, "base_demand_kw": reading.to_series()},
            notes + _for_file("demand", _notes(reading)),
        )
    elif arguments.yearly_kwh or arguments.monthly_kwh:
        data = {**data, "base_demand_kw": options_from(arguments, DemandTotal).to_dict()}
    if arguments.prices_file is not None:
        reading = _read_second("prices", arguments, {}, None, zone)
        data, notes = (
            _with_prices(data, reading.to_series_dict()),
            notes + _for_file("prices", _notes(reading)),
        )
    return Scenario.from_dict(data), notes


def _check_flags(arguments: argparse.Namespace, options: ReadOptions) -> None:
    refuse_overwriting([arguments.demand_file, arguments.prices_file], [arguments.csv, arguments.report])
    has_total = arguments.yearly_kwh or arguments.monthly_kwh
    if arguments.demand_file and has_total:
        raise InputError("--demand and --yearly-kwh each give the base demand. Keep one.")
    needs = {key: "generation" for key in options.to_dict() if key in _OF_PV or not arguments.demand_file}
    needs |= {f"{file}_{key}": file for file in ("demand", "prices") for key in OWN_OPTIONS}
    files = {
        "generation": arguments.generation,
        "demand": arguments.demand_file,
        "prices": arguments.prices_file,
    }
    for key, file in (needs | {"behind_pv": "demand"}).items():
        if getattr(arguments, key) and files[file] is None:
            raise InputError(f"{flag_of(key)} says how to read a file, but none is given. Add --{file} FILE.")
    if (arguments.profile or arguments.southern) and not has_total:
        raise InputError("A standard profile needs its total. Add --yearly-kwh KWH.")


def _site_zone(data: dict[str, Any]) -> ZoneInfo | None:
    with suppress(InputError):  # the scenario names that fault with its key
        return named_zone(str(data["time_zone"])) if data.get("time_zone") else None
    return None


def _read_generation(
    arguments: argparse.Namespace, options: ReadOptions, zone: ZoneInfo | None
) -> tuple[Reading, ReadOptions]:
    """With what is left of the options: --zone is the demand's, where the generation names its own clock."""
    own = options.model_copy(update={"behind_pv": None})
    if options.zone and arguments.demand_file not in (None, arguments.generation):
        reading = read_file(arguments.generation, own.model_copy(update={"zone": None}), site_zone=zone)
        if reading.is_absolute:
            return reading, options
        options = options.model_copy(update={"zone": None})
    return read_file(arguments.generation, own, site_zone=zone), options


def _shared_options(arguments: argparse.Namespace, options: ReadOptions) -> dict[str, Any]:
    """The reading flags are the demand's if it is the only file. Two columns of one file share its clock."""
    given = options.to_dict()
    if arguments.generation is None:
        return given
    shared = ("behind_pv", "zone", *_OF_THE_CLOCK * (arguments.generation == arguments.demand_file))
    return {key: given[key] for key in shared if key in given}


def _read_second(
    file: str,
    arguments: argparse.Namespace,
    shared: dict[str, Any],
    sun: Series | None,
    zone: ZoneInfo | None,
) -> Reading:
    """All of the file, unless days are asked for: the scenario takes from it those of its period."""
    own = {key: text for key in OWN_OPTIONS if (text := getattr(arguments, f"{file}_{key}"))}
    extent = {} if shared.keys() & {"first_day", "last_day"} else {"whole": True}
    options = ReadOptions.from_dict(shared | extent | own)
    purpose: Purpose = "demand" if file == "demand" else "price"
    reading = read_file(getattr(arguments, f"{file}_file"), options, purpose, sun, zone)
    if reading.questions:
        asked = _for_file(file, [f"{reading.name}: {question}" for question in reading.questions])
        has_flags = file == "demand" and arguments.generation is None
        if not has_flags and not {question.option for question in reading.questions} <= set(OWN_OPTIONS):
            asked.append(f"For --{file}, that has no flag. Read the file in the dashboard or from Python.")
        raise InputError(*asked)
    return reading


def _for_file(file: str, texts: list[str]) -> list[str]:
    return [re.sub(rf"--({'|'.join(OWN_OPTIONS)})\b", rf"--{file}-\1", text) for text in texts]


def _with_prices(data: dict[str, Any], prices: dict[str, Any]) -> dict[str, Any]:
    """The tax and the surcharge on the scenario's own series of prices stay."""
    grid = data.get("grid") or {}
    if not isinstance(grid, dict):
        raise InputError('--prices is for a site on a grid. Remove "grid" from the scenario, or the flag.')
    before = grid.get("import_price")
    terms = {key: before[key] for key in ("factor", "add") if isinstance(before, dict) and key in before}
    return {**data, "grid": {**grid, "import_price": prices | terms}}


def _notes(reading: Reading) -> list[str]:
    understood = f'Read "{reading.understood.column}" in {reading.understood.unit}.'
    return [f"{reading.name}: {note}" for note in (understood, *reading.notes)]


def _settings(path: Path) -> dict[str, Any]:
    if str(path) in PRESETS and not path.is_file():
        return preset(str(path)).to_dict()
    try:
        data = read_bytes(path)
    except InputError as error:
        if path.suffix:
            raise
        raise InputError(f"{error} The examples are {', '.join(PRESETS)}.") from None
    return document.parse(data)
