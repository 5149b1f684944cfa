"""`loadsched run`: schedule a scenario's loads and report the outcome."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import Any

from loadsched_core import Result, Scenario, simulate
from loadsched_core.commands._files import open_output, refuse_overwriting
from loadsched_core.commands._reading import add_scenario_arguments, read_scenario
from loadsched_core.commands._text import print_facts, print_list
from loadsched_core.readers.findings import counted
from loadsched_core.scenario.typed import format_duration


def register(subparsers: Any) -> None:
    summary = "schedule the loads of a scenario"
    parser = subparsers.add_parser("run", help=summary, description=f"{summary.capitalize()}.")
    parser.add_argument("--csv", type=Path, metavar="OUT.csv", help="write a row for each sample")
    parser.add_argument("--json", action="store_true", help="print the summary as one JSON object")
    add_scenario_arguments(parser)
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    scenario, reading_notes = read_scenario(arguments)
    refuse_overwriting([arguments.scenario, arguments.generation], [arguments.csv])
    result = _simulate_with_progress(scenario)
    if arguments.csv:
        with open_output(arguments.csv) as file:
            result.to_frame().to_csv(file, index=False, lineterminator="\n")
    summary = result.summary()
    summary["notes"] = [*reading_notes, *summary["notes"]]
    if arguments.json:
        print(json.dumps(summary, indent=2))
    else:
        _print_summary(result, summary)


def _simulate_with_progress(scenario: Scenario) -> Result:
    from tqdm import tqdm

    # The bar shows only on a terminal, and only once a run has lasted a second.
    with tqdm(total=1.0, disable=None, leave=False, delay=1, bar_format="{l_bar}{bar}| {remaining}") as bar:
        return simulate(scenario, lambda share: bar.update(min(share, 1) - bar.n))


def _print_summary(result: Result, summary: dict[str, Any]) -> None:
    scenario = result.scenario
    interval_s, start = scenario.controller.interval_s, scenario.generation.start
    span = format_duration(summary["decisions"] * interval_s) + (
        f" from {start:%Y-%m-%d %H:%M}" if start else ""
    )
    facts = {"Scenario": scenario.name} if scenario.name else {}
    facts |= {
        "Run": f"{span}; {counted(summary['decisions'], 'decision')}, "
        f"{_percent(summary['proven_optimal_share'])} proven optimal",
        "Generation": f"{summary['generation_kwh']:.2f} kWh, {_percent(summary['solar_used_share'])} used",
        "Loads": f"{summary['load_kwh']:.2f} kWh",
        "Spilled": f"{summary['spilled_kwh']:.2f} kWh",
        "Shortfall": f"{summary['shortfall_kwh']:.2f} kWh",
        "Tracking error": f"{summary['rms_error_kw']:.2f} kW RMS",
        "Battery": "none"
        if scenario.battery.is_absent
        else f"peak {summary['peak_battery_kw']:.2f} kW; charge {_percent(summary['soc_min'])} to "
        f"{_percent(summary['soc_max'])}, ending at {_percent(summary['soc_end'])}",
    }
    print_facts(facts)
    each_load = zip(scenario.loads, summary["starts"], result.on.sum(axis=0).tolist(), strict=True)
    print_list(
        "Loads",
        [
            f"{load.name} ({load.power_kw:g} kW): on for {format_duration(round(count * interval_s, 3))}, "
            f"{counted(starts, 'start')}"
            for load, starts, count in each_load
        ],
    )
    print_list("Notes", summary["notes"])


def _percent(share: float) -> str:
    return f"{share * 100:.1f}".removesuffix(".0") + " %"
