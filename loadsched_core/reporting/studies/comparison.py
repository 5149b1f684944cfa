"""A comparison's account."""

from __future__ import annotations

import re
from collections.abc import Iterator

from loadsched_core.formatting import listed, period, quantity
from loadsched_core.reporting.studies.account import Account, Cell, Chart, Table
from loadsched_core.reporting.studies.contrasts import contrast
from loadsched_core.reporting.studies.differences import UNSET, differing_inputs
from loadsched_core.reporting.studies.likeness import compares, differ_in_demand, differ_in_length
from loadsched_core.reporting.studies.measures import (
    IDEAL_NOTE,
    OF_BATTERY,
    REAL_NOTE,
    SERVED,
    UNMATCHED,
    Measure,
    bears_on,
    currency_of,
    is_ideal,
    measures_for,
)
from loadsched_core.reporting.studies.overlay import overlay
from loadsched_core.reporting.studies.worth_of_mpc import worth_of_mpc
from loadsched_core.studies.aims import aim_of
from loadsched_core.studies.comparison import TIMERS, Comparison, NamedRun
from loadsched_core.studies.records import titled

_LONGEST_TITLE = 80
_GOES_BY = {
    "cost": "blackouts and failed starts, and then by cost: the bill, battery wear and any starting charge "
    "that was not put back, at the mean import price",
    "import": "blackouts and failed starts, and then by import, with any starting charge that was not "
    "put back",
    "blackouts": "failed starts and blackouts, and then by any starting charge that was not put back",
    "match": "unmatched energy: spill, shortfall and any starting charge that was not put back",
}


def account_of(study: Comparison) -> Account:
    runs, scenarios = study.runs, [run.scenario for run in study.runs]
    keys = [Cell(""), *(Cell(run.name, look=f"run run-{row}", row=row) for row, run in enumerate(runs))]
    blocks: list[Table | Chart] = [overlay(study), Table("Figures", keys, list(_figure_rows(study)), "runs")]
    if differences := differing_inputs(scenarios):
        rows = [[Cell(label), *map(Cell, texts)] for label, texts in differences.items()]
        blocks.append(Table("Inputs that differ", [key._replace(row=None) for key in keys], rows, "runs"))
    verdict = worth_of_mpc(runs) if study.of_controllers else contrast(runs)
    return Account(
        title="Is MPC worth it?" if study.of_controllers else _title(runs),
        verdict=verdict.sentence,
        grounds=verdict.grounds,
        is_warning=verdict.is_warning,
        blocks=blocks,
        notes=list(_notes(study, bool(differences))),
        clickable="a name in the table of figures",
    )


def _figure_rows(study: Comparison) -> Iterator[list[Cell]]:
    scenarios, figures = [run.scenario for run in study.runs], [run.figures for run in study.runs]
    if differ_in_length(scenarios):
        yield [Cell("Length"), *(Cell(period(each.duration_s)) for each in scenarios)]
    measures = [UNMATCHED] if study.of_controllers and aim_of(scenarios) == "match" else []
    measures += [*measures_for(scenarios, figures), *([SERVED] if differ_in_demand(*figures) else [])]
    yield from (_figure_row(measure, study.runs) for measure in measures)


def _figure_row(measure: Measure, runs: tuple[NamedRun, ...]) -> list[Cell]:
    def applies(run: NamedRun) -> bool:
        lacks_battery = run.scenario.battery.is_absent and measure.key in OF_BATTERY
        return bears_on(measure.key, run.scenario) and measure.applies_to(run.figures) and not lacks_battery

    def cell(run: NamedRun) -> Cell:
        if not applies(run):
            return Cell(UNSET)
        own, value = measure._replace(currency=currency_of(run.scenario)), measure.of(run.figures)
        has_base = applies(runs[0]) and compares(measure, runs[0].scenario, run.scenario)
        base = measure.of(runs[0].figures) if has_base else value
        if not measure.differs((value, base)):
            return Cell(own.show(value))
        gain = measure.better * (value - base)
        look = "better" if gain > 0 else "worse" if gain < 0 else ""
        return Cell(own.show(value), own.show_change(value - base), look)

    return [Cell(measure.label), *map(cell, runs)]


def _title(runs: tuple[NamedRun, ...]) -> str:
    """Names that were made up to tell runs apart, or that run on, belong in the table."""
    title = f"{runs[0].name} against {listed([run.name for run in runs[1:]])}"
    if len(title) <= _LONGEST_TITLE and not re.search(r":|\(\d+\)", title):
        return title
    sites = {run.scenario.name for run in runs}
    return titled(sites.pop() if len(sites) == 1 else "", f"{len(runs)} options compared")


def _notes(study: Comparison, inputs_differ: bool) -> Iterator[str]:
    yield f"Differences are from “{study.runs[0].name}”."
    if study.of_controllers:
        margin = quantity(study.runs[0].scenario.controller.margin_kw, "kW")
        rule = study.runs[0].scenario
        aim = aim_of([rule])
        yield f"The answer goes by needs met, {'and ' * (aim == 'match')}then by {_GOES_BY[aim]}."
        if rule.loads:
            yield (
                f"The rule may take {margin} from the battery: "
                "of the margins tried, the best for this very run."
            )
        if aim == "cost" and not rule.battery.is_absent:
            yield "The rule’s battery only stores surplus and covers demand. The others’ follow prices."
        if study.runs[-1].name == TIMERS:
            yield "Timers run each need from its set time, whatever the sun does, and nothing beyond it."
        if any(load.max_starts_per_day for load in study.runs[0].scenario.loads):
            yield (
                "The rule does not ration its starts: it keeps back only those that a need requires, so "
                "passing clouds can use up the rest early."
            )
        yield REAL_NOTE
    elif any(is_ideal(run.scenario) for run in study.runs):
        yield IDEAL_NOTE
    if not inputs_differ:
        yield "These runs have the same inputs."
    calendars = [run.scenario.calendar for run in study.runs]
    if all(each.is_dated for each in calendars) and len({each.origin.date() for each in calendars}) > 1:
        yield "The runs begin on different dates. The chart lays their first days over each other."
