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
        "margin and with MPC that ignores transients. With --forecast-error or --seeds, run it "
        "under many wrong forecasts instead.",
    )
    parser.add_argument("scenarios", type=Path, nargs="+", metavar="SCENARIO", help="JSON files or examples")
    parser.add_argument("--forecast-error", metavar="SHARE", help="typical error far ahead, such as 20%%")
    parser.add_argument(
        "--seeds", type=int, metavar="N", help=f"how many forecasts (default: {spread.SEEDS})"
    )
    parser.add_argument("--generation", type=Path, metavar="FILE", help="use this file's power in each")
    add_output_flags(parser)
    add_reading_flags(parser)
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    scenarios, notes = read_days(arguments, [arguments.generation])
    first, error_text = scenarios[0], arguments.forecast_error
    if error_text is not None or arguments.seeds is not None:
        if len(scenarios) > 1:
            raise InputError("Forecast errors are tried on one scenario. Give only one.")
        error = (
            None if error_text is None else value_of(error_text, SPREAD_FIELDS["error"], "--forecast-error")
        )
        settings = first, error, spread.SEEDS if arguments.seeds is None else arguments.seeds
        carry_out(arguments, spread.spread_cost(*settings), partial(spread.forecast_spread, *settings), notes)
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


def _named(scenarios: list[Scenario], paths: list[Path]) -> dict[str, Scenario]:
    """By the first kind of name that tells them all apart."""
    for names in ([each.name for each in scenarios], [path.stem for path in paths], list(map(str, paths))):
        if all(names) and len(set(names)) == len(names):
            return dict(zip(names, scenarios, strict=True))
    raise InputError("A scenario is given twice. Give each once.")
