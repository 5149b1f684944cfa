"""`loadsched inspect`: how a file of power values is understood."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import Any

from loadsched_core.commands._reading import add_reading_flags, read_file, reading_options
from loadsched_core.commands._text import print_facts, print_list
from loadsched_core.readers.context import in_quotes


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("inspect", description="Show how a file of power values is understood.")
    parser.add_argument("file", type=Path, metavar="FILE", help="CSV or other text, JSON, xlsx, xls or ods")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--demand", action="store_true", help="look for demand rather than generation")
    add_reading_flags(parser)
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    reading = read_file(
        arguments.file, reading_options(arguments), "demand" if arguments.demand else "generation"
    )
    if arguments.json:
        print(json.dumps(reading.summary(), indent=2))
        return
    others = list(reading.choices["column"])[1:]
    print_facts(reading.facts() | ({"Other columns": in_quotes(others)} if others else {}))
    print_list("Notes", reading.notes)
    print_list("Needed before a run", [str(question) for question in reading.questions])
