"""`loadsched run`: schedule a scenario's loads and report the outcome."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import Any

from loadsched_core.commands._files import open_output, refuse_overwriting
from loadsched_core.commands._progress import progress_bar
from loadsched_core.commands._scenario import add_scenario_arguments, read_scenario
from loadsched_core.commands._text import print_facts, print_list, print_paragraph, print_table
from loadsched_core.formatting import counted
from loadsched_core.result import Result
from loadsched_core.scenario.run_clock import Clock
from loadsched_core.simulation import simulate


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("run", description="Schedule the loads of a scenario.")
    parser.add_argument("--csv", type=Path, metavar="OUT.csv", help="write a row for each sample")
    parser.add_argument("--months", type=Path, metavar="OUT.csv", help="write a row for each month")
    parser.add_argument("--report", type=Path, metavar="OUT.html", help="write a report that opens offline")
    parser.add_argument("--json", action="store_true", help="print the summary as one JSON object")
    add_scenario_arguments(parser)
    parser.set_defaults(execute=execute)


def execute(arguments: argparse.Namespace) -> None:
    scenario, reading_notes = read_scenario(arguments)
    outputs = [arguments.csv, arguments.months, arguments.report]
    refuse_overwriting([arguments.scenario, arguments.generation], outputs)
    with progress_bar() as progress:
        result = simulate(scenario, progress)
    if arguments.csv:
        _write_csv(result, arguments.csv)
    if arguments.months:
        _write_months(result, arguments.months)
    if arguments.report:
        _write_report(result, arguments.report)
    if arguments.json:
        summary = result.summary()
        print(json.dumps({**summary, "notes": [*reading_notes, *summary["notes"]]}, indent=2))
    else:
        _print_headline(result, reading_notes)


def _write_csv(result: Result, path: Path) -> None:
    from loadsched_core.reporting.exports import series_csv

    with open_output(path) as file:
        file.writelines(series_csv(result))


def _write_months(result: Result, path: Path) -> None:
    from loadsched_core.reporting.exports import months_csv

    with open_output(path) as file:
        file.write(months_csv(result))


def _write_report(result: Result, path: Path) -> None:
    from loadsched_core.reporting.pages.frozen import FrozenRun
    from loadsched_core.reporting.pages.page import report_html

    page = report_html(FrozenRun.of(result))
    with open_output(path) as file:
        file.write(page)


def _print_headline(result: Result, reading_notes: list[str]) -> None:
    from loadsched_core.reporting.words.assumptions import title_of
    from loadsched_core.reporting.words.headline import headline_of
    from loadsched_core.reporting.words.months import month_table

    headline, loads = headline_of(result), result.scenario.loads
    print_paragraph(title_of(result.scenario))
    print_paragraph(headline.verdict)
    print_facts({figure.label: f"{figure.text} {figure.unit}" for figure in headline.figures})
    print_list("Findings", [f"{finding.fact} {finding.advice}" for finding in headline.findings])
    duties = [
        f"{loads[duty.load].name}{duty.day and f', {duty.day}'}: ran {duty.run_time}"
        f"{duty.needed and f' (needed: {duty.needed})'}, {duty.energy}"
        f"{duty.imported and f' ({duty.imported} imported)'}, {counted(duty.starts, 'start')}"
        for duty in headline.duties
    ]
    print_list("Loads", duties)
    if Clock.of(result.scenario).is_long:
        print_table(*month_table(result))
    print_list("Notes", [*reading_notes, *headline.notes])
