"""A comparison's account."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from loadsched_core.formatting import listed, quantity
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies import panels
from loadsched_core.reporting.studies.account import Account, Cell, Chart, Table
from loadsched_core.reporting.studies.contrasts import contrast, worth_of_mpc
from loadsched_core.reporting.studies.differences import UNSET, differing_inputs
from loadsched_core.reporting.studies.measures import (
    IDEAL_NOTE,
    OF_BATTERY,
    REAL_NOTE,
    UNMATCHED,
    Measure,
    is_ideal,
    measures_for,
)
from loadsched_core.scenario.run_clock import Clock
from loadsched_core.studies.aims import aim_of
from loadsched_core.studies.comparison import TIMERS, Comparison, NamedRun
from loadsched_core.studies.records import titled

# study.css gives the tables' keys the same colours and dashes.
_LINES = (("#7d8691", "solid"), ("#14a0b0", "solid"), ("#c9569f", "5px,6px"), ("#4d86d0", "2px,4px"))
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
    measures = measures_for(scenarios, [run.figures for run in runs])
    if study.of_controllers and aim_of(scenarios) == "match":
        measures.insert(0, UNMATCHED)
    blocks: list[Table | Chart] = [
        _overlay(runs),
        Table("Figures", keys, [_figure_row(measure, runs) for measure in measures], "runs"),
    ]
    if differences := differing_inputs(scenarios):
        rows = [[Cell(label), *map(Cell, texts)] for label, texts in differences.items()]
        blocks.append(Table("Inputs that differ", [key._replace(row=None) for key in keys], rows, "runs"))
    return Account(
        title="Is MPC worth it?" if study.of_controllers else _title(runs),
        verdict=worth_of_mpc(runs) if study.of_controllers else contrast(runs),
        blocks=blocks,
        notes=list(_notes(study, bool(differences))),
        clickable="a name in the table of figures",
    )


def _figure_row(measure: Measure, runs: tuple[NamedRun, ...]) -> list[Cell]:
    def applies(run: NamedRun) -> bool:
        lacks_battery = run.scenario.battery.is_absent and measure.key in OF_BATTERY
        return measure.applies_to(run.figures) and not lacks_battery

    def cell(run: NamedRun) -> Cell:
        if not applies(run):
            return Cell(UNSET)
        value = measure.of(run.figures)
        base = measure.of(runs[0].figures) if applies(runs[0]) else value
        if not measure.differs((value, base)):
            return Cell(measure.show(value))
        gain = measure.better * (value - base)
        look = "better" if gain > 0 else "worse" if gain < 0 else ""
        return Cell(measure.show(value), measure.show_change(value - base), look)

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


def _overlay(runs: tuple[NamedRun, ...]) -> Chart:
    clock = panels.common_clock([run.scenario for run in runs])
    curves = {"load_kw": "<b>Generation and demand</b>, kW"}
    if any(not run.scenario.battery.is_absent for run in runs):
        curves["soc"] = "<b>State of charge</b>, %"
    if any(run.spilled_or_short_kwh[-1] for run in runs):
        on_grid = all(run.scenario.connection for run in runs)
        flows = "Import plus export" if on_grid else "Spill plus shortfall"
        curves["spilled_or_short_kwh"] = f"<b>{flows} so far</b>, kWh"
    traces = list(_suns(runs, clock))
    for row, (run, (colour, dash)) in enumerate(zip(runs, _LINES, strict=False)):
        look = {"name": style.label(run.name), "legendgroup": str(row)}
        for panel, key in enumerate(curves):
            if key != "soc" or not run.scenario.battery.is_absent:
                values = [round(soc * 100, 3) for soc in run.soc] if key == "soc" else getattr(run, key)
                pen = {"color": colour, "dash": dash, "width": 2 if row else 1.5}
                traces.append(panels.line(run.scenario, clock, values, panel, line=pen, **look))
                traces[-1]["showlegend"] = panel == 0
    figure = panels.stacked(clock, list(curves.values()), traces)
    return Chart(
        figure, "The runs laid over each other. The table of figures sums them up.", 170 + 100 * len(curves)
    )


def _suns(runs: tuple[NamedRun, ...], clock: Clock) -> Iterator[dict[str, Any]]:
    distinct = {run.generation_kw: run for run in reversed(runs)}
    for run in reversed(distinct.values()):
        yield panels.line(
            run.scenario,
            clock,
            run.generation_kw,
            0,
            name="Generation" + (f": {style.label(run.name)}" if len(distinct) > 1 else ""),
            line={"color": style.SUN, "width": 1.6, "dash": _LINES[runs.index(run)][1]},
            fill="tozeroy",
            fillcolor=style.translucent(style.SUN, 0.1),
            showlegend=True,
        )
