"""The flags that say how to read a series, made from `ReadOptions`."""

from __future__ import annotations

import argparse
from pathlib import Path

from loadsched_core.commands._files import read_bytes
from loadsched_core.errors import InputError
from loadsched_core.readers import MAX_BYTES, Reading, ReadOptions, read_series
from loadsched_core.readers.options import Purpose, flag_of
from loadsched_core.scenario.declaration import declarations

_METAVARS = {"sheet": "NAME", "column": "NAME", "time_column": "NAME", "step_s": "DURATION"}


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file", ReadOptions.__doc__)
    for key, about in declarations(ReadOptions).items():
        if about.kind == "flag":
            group.add_argument(flag_of(key), action="store_const", const="yes", help=about.help)
            continue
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
