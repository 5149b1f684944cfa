"""The flags that say how to read a series, made from `ReadOptions`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from loadsched_core.commands._files import read_bytes
from loadsched_core.drafts import typed_value
from loadsched_core.errors import InputError
from loadsched_core.readers import MAX_BYTES, Reading, ReadOptions, read_series
from loadsched_core.readers.options import Purpose, TypedOptions, flag_of
from loadsched_core.scenario import YearlyDemand
from loadsched_core.scenario.declaration import About, declarations
from loadsched_core.scenario.sections.series import Series

OWN_OPTIONS = (
    "column",
    "unit",
    "stamps",
    "zone",
)  # a file of demand or prices has flags of its own for these
_Options = TypeVar("_Options", bound=TypedOptions)
_METAVARS = {"sheet": "NAME", "column": "NAME", "time_column": "NAME", "step_s": "DURATION"}


class DemandTotal(TypedOptions, YearlyDemand):
    @classmethod
    def _from_text(cls, text: str, about: About) -> Any:
        return typed_value(text, about)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """For a command that runs a scenario: how its files are read, and where demand and prices come from."""
    add_file_flags(parser)
    add_second_file_flags(parser)


def add_second_file_flags(parser: argparse.ArgumentParser) -> None:
    demand = parser.add_argument_group("base demand", "From a meter's file, or from a yearly total.")
    demand.add_argument(
        "--demand", type=Path, metavar="FILE", dest="demand_file", help="Use this file's power."
    )
    _add_own_flags(demand, "demand")
    _add_flags(demand, DemandTotal)
    prices = parser.add_argument_group("import prices", "From a file, in place of the scenario's.")
    prices.add_argument(
        "--prices", type=Path, metavar="FILE", dest="prices_file", help="Use this file's prices."
    )
    _add_own_flags(prices, "prices")


def _add_own_flags(group: Any, file: str) -> None:
    for key in OWN_OPTIONS:
        group.add_argument(
            flag_of(f"{file}_{key}"),
            metavar=_METAVARS.get(key, key.upper()),
            help=f"As {flag_of(key)}, for that file.",
        )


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
    path: Path,
    options: ReadOptions,
    purpose: Purpose = "generation",
    generation: Series | None = None,
    site_zone: ZoneInfo | None = None,
) -> Reading:
    # One byte past the limit is enough for the reader to refuse the file.
    return read_series(read_bytes(path, MAX_BYTES + 1), path.name, options, purpose, generation, site_zone)
