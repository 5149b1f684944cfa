"""The scenario that a command works on: a file or an example, with its series replaced if asked."""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from typing import Any

from loadsched_core.commands._files import read_bytes, refuse_overwriting
from loadsched_core.commands._reading import add_reading_flags, options_from, read_file
from loadsched_core.errors import InputError
from loadsched_core.presets import PRESETS, preset
from loadsched_core.readers import Reading, ReadOptions, StandardDemand
from loadsched_core.readers.options import flag_of
from loadsched_core.readers.scripted import series_of
from loadsched_core.scenario import Scenario, document
from loadsched_core.scenario.sections.series import Series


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
    if arguments.generation is not None:
        reading = read_file(arguments.generation, options.model_copy(update={"behind_pv": None}))
        data, notes = {**data, "generation": dict(reading.to_series())}, _notes(reading)
    if arguments.demand_file is None and arguments.yearly_kwh is None:
        return Scenario.from_dict(data), notes
    generation = series_of(data.get("generation") or {})
    if arguments.demand_file is None:
        zone = str(data.get("time_zone") or "")
        demand = options_from(arguments, StandardDemand).over(generation.start, generation.duration_s, zone)
    else:
        reading = _read_demand(arguments, generation)
        demand, notes = dict(reading.to_series()), notes + list(map(_for_demand, _notes(reading)))
    return Scenario.from_dict({**data, "base_demand_kw": demand}), notes


def _check_flags(arguments: argparse.Namespace, options: ReadOptions) -> None:
    refuse_overwriting([arguments.demand_file], [arguments.csv, arguments.report])
    if arguments.demand_file and arguments.yearly_kwh:
        raise InputError("--demand and --yearly-kwh each give the base demand. Keep one.")
    needs = dict.fromkeys(options.to_dict(), "generation")
    needs |= dict.fromkeys(("behind_pv", "demand_column", "demand_unit"), "demand")
    files = {"generation": arguments.generation, "demand": arguments.demand_file}
    for key, file in needs.items():
        if getattr(arguments, key) and files[file] is None:
            raise InputError(f"{flag_of(key)} says how to read a file, but none is given. Add --{file} FILE.")
    if (arguments.profile or arguments.southern) and arguments.yearly_kwh is None:
        raise InputError("A standard profile needs its total. Add --yearly-kwh KWH.")


def _read_demand(arguments: argparse.Namespace, generation: Series) -> Reading:
    """All of the file: the scenario takes from it the generation's days."""
    texts = {
        "column": arguments.demand_column,
        "unit": arguments.demand_unit,
        "behind_pv": arguments.behind_pv,
    }
    reading = read_file(
        arguments.demand_file, ReadOptions.from_texts({**texts, "whole": "yes"}), "demand", generation
    )
    if reading.questions:
        asked = (f"{reading.name}: {question}" for question in reading.questions)
        raise InputError(*map(_for_demand, asked), *_other_ways(reading))
    return reading


def _other_ways(reading: Reading) -> list[str]:
    if {question.option for question in reading.questions} <= {"column", "unit"}:
        return []
    return ["For a demand, only its column and unit have flags. Read it in the dashboard or with read_power."]


def _for_demand(text: str) -> str:
    return re.sub(r"--(column|unit)\b", r"--demand-\1", text)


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
