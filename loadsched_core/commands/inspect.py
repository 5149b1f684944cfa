"""`loadsched inspect`: how a file of power or prices is understood."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import Any

from loadsched_core.commands._reading import add_file_flags, options_from, read_file
from loadsched_core.commands._text import print_facts, print_list
from loadsched_core.readers.context import in_quotes
from loadsched_core.readers.options import Purpose, ReadOptions


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("inspect", description="Show how a file of power or prices is understood.")
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="CSV or other text, JSON, XML, xlsx, xls or ods"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    wanted = parser.add_mutually_exclusive_group()
    wanted.add_argument("--demand", action="store_true", help="look for demand rather than generation")
    wanted.add_argument("--price", action="store_true", help="look for prices rather than generation")
    add_file_flags(parser)
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    purpose: Purpose = "price" if arguments.price else "demand" if arguments.demand else "generation"
    reading = read_file(arguments.file, options_from(arguments, ReadOptions), purpose)
    if arguments.json:
        print(json.dumps(reading.summary(), indent=2))
        return
    others = list(reading.choices["column"])[1:]
    print_facts(reading.facts() | ({"Other columns": in_quotes(others)} if others else {}))
    print_list("Notes", reading.notes)
    print_list("Needed before a run", [str(question) for question in reading.questions])
