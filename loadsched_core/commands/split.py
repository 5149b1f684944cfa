"""`loadsched split`: the sizes of on/off units that take most of a sun."""

from __future__ import annotations

import argparse
from functools import partial
from typing import Any

from loadsched_core.commands._files import refuse_overwriting
from loadsched_core.commands._scenario import add_scenario_arguments, read_scenario
from loadsched_core.commands._study import add_output_flags, carry_out
from loadsched_core.studies.split import MAX_UNITS, best_split, split_cost


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "split",
        description="For each number of on/off units, find the sizes that take most of the scenario's sun, "
        "and run them through the controller in place of its demand.",
    )
    parser.add_argument(
        "--loads", type=int, default=MAX_UNITS, metavar="N", help=f"up to this many (default: {MAX_UNITS})"
    )
    parser.add_argument(
        "--like",
        metavar="NAME",
        help="the load whose transients and minimum times they have (default: the largest)",
    )
    add_output_flags(parser)
    add_scenario_arguments(parser)
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    scenario, notes = read_scenario(arguments)
    refuse_overwriting([arguments.scenario, arguments.generation], [arguments.csv, arguments.report])
    settings = scenario, arguments.loads, arguments.like
    carry_out(arguments, split_cost(*settings), partial(best_split, *settings), notes)
