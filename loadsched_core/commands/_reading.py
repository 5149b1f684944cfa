"""The flags that say how to read a series, made from `ReadOptions`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any, TypeVar

from loadsched_core.commands._files import read_bytes
from loadsched_core.errors import InputError
from loadsched_core.readers import MAX_BYTES, Reading, ReadOptions, StandardDemand, read_series
from loadsched_core.readers.options import Purpose, TypedOptions, flag_of
from loadsched_core.scenario.declaration import declarations
from loadsched_core.scenario.sections.series import Series

_Options = TypeVar("_Options", bound=TypedOptions)
_METAVARS = {"sheet": "NAME", "column": "NAME", "time_column": "NAME", "step_s": "DURATION"}


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """For a command that runs a scenario: how its generation is read, and where a base demand comes from."""
    add_file_flags(parser)
    add_demand_flags(parser)


def add_demand_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("base demand", "From a meter's file, or from a yearly total.")
    group.add_argument(
        "--demand", type=Path, metavar="FILE", dest="demand_file", help="Use this file's power."
    )
    group.add_argument("--demand-column", metavar="NAME", help="Its column, where that is asked for.")
    group.add_argument("--demand-unit", metavar="UNIT", help="Its unit, where that is asked for.")
    _add_flags(group, StandardDemand)


def add_file_flags(parser: argparse.ArgumentParser) -> None:
    _add_flags(parser.add_argument_group("reading the file", ReadOptions.__doc__), ReadOptions)


def _add_flags(group: Any, options: type[TypedOptions]) -> None:
    for key, about in declarations(options).items():
        text = about.help + (f" One of: {', '.join(about.choices)}." if about.choices else "")
        if about.kind == "flag":
            group.add_argument(flag_of(key), action="store_const", const="yes", help=text)
        else:
            metavar = _METAVARS.get(key, key.rpartition("_")[2].upper())
            group.add_argument(flag_of(key), metavar=metavar, help=text.replace("%", "%%"))


def options_from(arguments: argparse.Namespace, options: type[_Options]) -> _Options:
    try:
        return options.from_texts(vars(arguments))
    except InputError as error:
        raise InputError(
            *(f"{flag_of(str(each.path[0]))}: {each.message}" for each in error.problems)
        ) from None


def read_file(
    path: Path, options: ReadOptions, purpose: Purpose = "generation", generation: Series | None = None
) -> Reading:
    # One byte past the limit is enough for the reader to refuse the file.
    return read_series(read_bytes(path, MAX_BYTES + 1), path.name, options, purpose, generation)
