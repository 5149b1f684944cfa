"""`loadsched compare`: scenarios side by side, or one scenario under other controllers or forecasts."""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from loadsched_core.commands._reading import add_reading_flags
from loadsched_core.commands._study import add_output_flags, carry_out, read_days, value_of
from loadsched_core.errors import InputError
from loadsched_core.scenario import Scenario
from loadsched_core.studies import comparison, spread
from loadsched_core.studies.forms import SPREAD_FIELDS


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "compare",
        description="Compare two to four scenarios. Given one, compare MPC with the surplus rule at its best "
        "margin, with MPC that ignores transients, and with timers. With --forecast-error, --day-error or "
        "--seeds, run it under many wrong forecasts instead.",
    )
    parser.add_argument("scenarios", type=Path, nargs="+", metavar="SCENARIO", help="JSON files or examples")
    parser.add_argument("--forecast-error", metavar="SHARE", help="typical error far ahead, such as 20%%")
    parser.add_argument("--day-error", metavar="SHARE", help="typical error in a whole day's energy")
    parser.add_argument(
        "--seeds", type=int, metavar="N", help=f"how many forecasts (default: {spread.SEEDS})"
    )
    parser.add_argument("--generation", type=Path, metavar="FILE", help="use this file's power in each")
    add_output_flags(parser)
    add_reading_flags(parser)
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    scenarios, notes = read_days(arguments, [arguments.generation])
    first, settings = scenarios[0], _spread_settings(arguments)
    if settings:
        if len(scenarios) > 1:
            raise InputError("Forecast errors are tried on one scenario. Give only one.")
        cost = spread.spread_cost(first, **settings)
        carry_out(arguments, cost, partial(spread.forecast_spread, first, **settings), notes)
    elif len(scenarios) == 1:
        carry_out(
            arguments,
            comparison.controllers_cost(first),
            partial(comparison.compare_controllers, first),
            notes,
        )
    else:
        named = _named(scenarios, arguments.scenarios)
        carry_out(arguments, comparison.comparison_cost(named), partial(comparison.compare, named), notes)


def _spread_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those that are given."""
    settings = {} if arguments.seeds is None else {"seeds": arguments.seeds}
    for key, flag, text in (
        ("error", "--forecast-error", arguments.forecast_error),
        ("day_error", "--day-error", arguments.day_error),
    ):
        if text is not None:
            settings[key] = value_of(text, SPREAD_FIELDS[key], flag)
    return settings


def _named(scenarios: list[Scenario], paths: list[Path]) -> dict[str, Scenario]:
    """By the first kind of name that tells them all apart."""
    for names in ([each.name for each in scenarios], [path.stem for path in paths], list(map(str, paths))):
        if all(names) and len(set(names)) == len(names):
            return dict(zip(names, scenarios, strict=True))
    raise InputError("A scenario is given twice. Give each once.")
