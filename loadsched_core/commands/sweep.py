"""`loadsched sweep`: run a scenario over the values of one or two inputs."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from functools import partial
from typing import Any

from loadsched_core.commands._files import refuse_overwriting
from loadsched_core.commands._scenario import add_scenario_arguments, read_scenario
from loadsched_core.commands._study import add_output_flags, carry_out, values_of
from loadsched_core.commands._text import print_facts
from loadsched_core.errors import InputError
from loadsched_core.reporting.studies.measures import MEASURES
from loadsched_core.scenario import Scenario
from loadsched_core.studies.inputs import USUAL_VALUES, numeric_input, numeric_inputs, suggested_range
from loadsched_core.studies.ranges import evenly
from loadsched_core.studies.sweeps import sweep, sweep_cost


def register(subparsers: Any) -> None:
    description = "Run a scenario over the values of one or two inputs."
    parser = subparsers.add_parser("sweep", description=description)
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument(
        "--vary",
        action="append",
        metavar="KEY[=VALUES]",
        help="once or twice, such as battery.capacity_kwh=1:10:4; VALUES is FROM:TO[:COUNT] or A,B,C",
    )
    what.add_argument("--list", action="store_true", help="list the keys that can be varied")
    parser.add_argument(
        "--figure",
        choices=MEASURES,
        default="",
        metavar="NAME",
        help=f"what to report on: {', '.join(MEASURES)}",
    )
    add_output_flags(parser)
    add_scenario_arguments(parser)
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    scenario, notes = read_scenario(arguments)
    refuse_overwriting([arguments.scenario, arguments.generation], [arguments.csv, arguments.report])
    if arguments.list:
        print_facts({key: each.about.label for key, each in numeric_inputs(scenario).items()})
        return
    axes = dict(_axis(scenario, text) for text in arguments.vary)
    if len(axes) < len(arguments.vary):
        raise InputError("--vary names the same input twice. Give each once.")
    carry_out(arguments, sweep_cost(scenario, axes), partial(sweep, scenario, axes), notes, arguments.figure)


def _axis(scenario: Scenario, text: str) -> tuple[str, Sequence[float]]:
    key, has_values, values = text.partition("=")
    varied = numeric_input(scenario, key.strip())
    between = partial(evenly, count=USUAL_VALUES, whole=varied.about.kind == "count")
    if not has_values:
        return varied.key, between(*suggested_range(scenario, varied))
    return varied.key, values_of(values, varied.about, f"--vary {varied.key}", between)
