"""What the studies' commands share: typed values, running with a limit, and the output."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loadsched_core.commands._files import open_output, refuse_overwriting
from loadsched_core.commands._progress import progress_bar
from loadsched_core.commands._scenario import read_scenario
from loadsched_core.commands._text import print_list, print_paragraph, printable
from loadsched_core.errors import InputError
from loadsched_core.reporting.studies.account import Table
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.declaration import About, checked_number, quoted
from loadsched_core.scenario.typed import from_text
from loadsched_core.studies import Sizing, Study
from loadsched_core.studies.batch import MAX_SECONDS, Cost
from loadsched_core.studies.ranges import evenly

if TYPE_CHECKING:
    from loadsched_core.reporting.pages.frozen import FrozenStudy

_MAX_TIME = About("The time limit", "", "duration", low=1)
_COUNT = About("The number of values", "", "count", low=2)


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--csv", type=Path, metavar="OUT.csv", help="write a row for each run or size")
    parser.add_argument("--report", type=Path, metavar="OUT.html", help="write a page that opens offline")
    parser.add_argument("--json", action="store_true", help="print the outcome as one JSON object")
    parser.add_argument(
        "--max-time",
        metavar="DURATION",
        help="refuse a study that is estimated to take longer (default: 1 h)",
    )


def read_days(
    arguments: argparse.Namespace, generations: Sequence[Path | None]
) -> tuple[list[Scenario], list[str]]:
    """Each of `arguments.scenarios` with each generation file, and notes on how those were read."""
    refuse_overwriting([*arguments.scenarios, *generations], [arguments.csv, arguments.report])
    scenarios, notes = [], []
    for path in arguments.scenarios:
        for generation in generations:
            one = argparse.Namespace(**{**vars(arguments), "scenario": path, "generation": generation})
            try:
                scenario, more = read_scenario(one)
            except InputError as error:
                if len(arguments.scenarios) == 1:
                    raise
                raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None
            scenarios.append(scenario)
            notes += more
    return scenarios, list(dict.fromkeys(notes))


def value_of(text: str, about: About, flag: str) -> float:
    """A share needs its % sign: 0.5 is half in a scenario file, and half a per cent in a form."""
    try:
        value = from_text(text, about)
        if about.kind == "share" and value and not text.strip().endswith("%"):
            raise InputError(f"{quoted(text)} can be read two ways. Write a share with its sign, like 20%.")
        return checked_number(value, about)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def values_of(
    text: str, about: About, flag: str, between: Callable[[float, float], Sequence[float]]
) -> Sequence[float]:
    """From `A,B,C`, from `FROM:TO:COUNT`, or from `FROM:TO`, which `between` fills."""
    parts = text.split(":")
    if len(parts) == 1:
        return [value_of(each, about, flag) for each in text.split(",")]
    if len(parts) > 3:
        raise InputError(f"{flag}: {quoted(text)} is no range. Write it like 1:10, 1:10:4 or 1,2,5.")
    first, last = (value_of(each, about, flag) for each in parts[:2])
    if len(parts) == 2:
        return between(first, last)
    return evenly(first, last, int(value_of(parts[2], _COUNT, flag)), whole=about.kind == "count")


def carry_out(
    arguments: argparse.Namespace,
    cost: Cost,
    run: Callable[..., Study],
    notes: Sequence[str],
    figure: str = "",
    has_interims: bool = False,
) -> None:
    """Run the study, write the files that are asked for, and print the outcome."""
    from loadsched_core.reporting.pages.frozen import FrozenStudy

    limit_s = value_of(arguments.max_time, _MAX_TIME, "--max-time") if arguments.max_time else MAX_SECONDS
    with progress_bar(str(cost)) as progress:
        extra = {"interim": _standings()} if has_interims and sys.stderr.isatty() else {}
        frozen = FrozenStudy.of(run(progress=progress, max_seconds=limit_s, **extra), figure)
    _write_files(arguments, frozen)
    account = frozen.account()
    captions = [block.caption for block in account.blocks if not isinstance(block, Table) and block.caption]
    notes = [*notes, *captions, *account.notes]
    if arguments.json:
        print(json.dumps(_as_json(frozen, account.grounds, notes), indent=2))
        return
    print_paragraph(account.verdict)
    print_list("This rests on", account.grounds)
    tables = [block if isinstance(block, Table) else block.table for block in account.blocks]
    for table in [each for each in tables if each and not each.folded] or filter(None, tables):
        _print_table(table)
    print_list("Notes", notes)


def _standings() -> Callable[[Sizing], None]:
    """Prints above the progress bar whenever another size leads."""
    from tqdm import tqdm

    from loadsched_core.reporting.studies.sizing.goals import standing

    said: set[str] = set()

    def say(study: Sizing) -> None:
        if (text := standing(study)) not in said:
            said.add(text)
            tqdm.write(printable(f"So far, {text}."), sys.stderr)

    return say


def _write_files(arguments: argparse.Namespace, frozen: FrozenStudy) -> None:
    from loadsched_core.reporting.pages.page import report_html
    from loadsched_core.reporting.studies.view import study_csv

    if arguments.csv:
        with open_output(arguments.csv) as file:
            file.write(study_csv(frozen.study))
    if arguments.report:
        with open_output(arguments.report) as file:
            file.write(report_html(frozen))


def _as_json(frozen: FrozenStudy, grounds: Sequence[str], notes: list[str]) -> dict[str, Any]:
    study, frame = frozen.study, frozen.study.to_frame()
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    outcome: dict[str, Any] = {"verdict": frozen.verdict, "grounds": list(grounds)}
    if isinstance(study, Sizing):
        outcome["goal"] = study.goal.model_dump()
        outcome["recommended"] = None if study.recommended_row is None else rows[study.recommended_row]
    if isinstance(study, Sizing) and study.goal.kind == "value":
        outcome |= study.model_dump(
            mode="json", include={"costs", "costs_are_examples", "stages", "foresights"}
        )
    if isinstance(study, Sizing) and study.remedies:
        outcome |= study.model_dump(mode="json", include={"remedies"})
    return {**outcome, "rows": rows, "notes": notes}


def _print_table(table: Table) -> None:
    """A row with fewer cells, such as a problem, runs on past the columns."""
    joint = "{} {}" if table.look == "map" else "{} ({})"
    rows = [
        [printable(joint.format(cell.text, cell.detail) if cell.detail else cell.text) for cell in row]
        for row in (table.headings, *table.rows)
        if row
    ]
    widths = [
        max(len(row[column]) for row in rows if column == 0 or len(row) == len(rows[0]))
        for column in range(len(rows[0]))
    ]
    print(f"\n{table.title}" + (f": {table.caption}" if table.caption else ""))
    for row in rows:
        print("  ".join(text.ljust(width) for text, width in zip(row, widths, strict=False)).rstrip())
