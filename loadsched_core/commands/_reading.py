"""The flags that say how to read a series, made from `ReadOptions`."""

from __future__ import annotations

import argparse
from pathlib import Path

from loadsched_core.commands._files import read_bytes
from loadsched_core.errors import InputError
from loadsched_core.readers import MAX_BYTES, Reading, ReadOptions, read_series
from loadsched_core.readers.options import Purpose, flag_of
from loadsched_core.scenario import Scenario, document
from loadsched_core.scenario.declaration import declarations

_METAVARS = {"sheet": "NAME", "column": "NAME", "time_column": "NAME", "step_s": "DURATION"}


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file", ReadOptions.__doc__)
    for key, about in declarations(ReadOptions).items():
        choices = f" One of: {', '.join(about.choices)}." if about.choices else ""
        metavar = _METAVARS.get(key, key.rpartition("_")[2].upper())
        group.add_argument(flag_of(key), metavar=metavar, help=(about.help + choices).replace("%", "%%"))


def reading_options(arguments: argparse.Namespace) -> ReadOptions:
    try:
        return ReadOptions.from_texts(vars(arguments))
    except InputError as error:
        raise InputError(
            *(f"{flag_of(str(each.path[0]))}: {each.message}" for each in error.problems)
        ) from None


def read_file(path: Path, options: ReadOptions, purpose: Purpose = "generation") -> Reading:
    # One byte past the limit is enough for the reader to refuse the file.
    return read_series(read_bytes(path, MAX_BYTES + 1), path.name, options, purpose)


def add_scenario_arguments(parser: argparse.ArgumentParser) -> None:
    """A scenario file, and a file of generation to put into it."""
    parser.add_argument("scenario", type=Path, metavar="SCENARIO.json", help="the scenario file")
    parser.add_argument(
        "--generation", type=Path, metavar="FILE", help="use this file's power as the generation"
    )
    add_reading_flags(parser)


def read_scenario(arguments: argparse.Namespace) -> tuple[Scenario, list[str]]:
    """The scenario that `add_scenario_arguments` asked for, and notes on how its generation was read."""
    options = reading_options(arguments)
    data = document.parse(read_bytes(arguments.scenario))
    if arguments.generation is None:
        if flags := [flag_of(key) for key in options.to_dict()]:
            raise InputError(f"{flags[0]} says how to read a file, but none is given. Add --generation FILE.")
        return Scenario.from_dict(data), []
    reading = read_file(arguments.generation, options)
    series = reading.to_series()
    understood = f'Read "{reading.understood.column}" in {reading.understood.unit}.'
    notes = [f"{reading.name}: {note}" for note in (understood, *reading.notes)]
    return Scenario.from_dict({**data, "generation": dict(series)}), notes
