"""The scenario that a command works on: a file or an example, with its generation replaced if asked."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from loadsched_core.commands._files import read_bytes
from loadsched_core.commands._reading import add_reading_flags, read_file, reading_options
from loadsched_core.errors import InputError
from loadsched_core.presets import PRESETS, preset
from loadsched_core.readers.options import flag_of
from loadsched_core.scenario import Scenario, document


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
    """The scenario that `add_scenario_arguments` asked for, and notes on how its generation was read."""
    options, data = reading_options(arguments), _settings(arguments.scenario)
    if arguments.generation is None:
        if flags := [flag_of(key) for key in options.to_dict()]:
            raise InputError(f"{flags[0]} says how to read a file, but none is given. Add --generation FILE.")
        return Scenario.from_dict(data), []
    reading = read_file(arguments.generation, options)
    series = reading.to_series()
    understood = f'Read "{reading.understood.column}" in {reading.understood.unit}.'
    notes = [f"{reading.name}: {note}" for note in (understood, *reading.notes)]
    return Scenario.from_dict({**data, "generation": dict(series)}), notes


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
