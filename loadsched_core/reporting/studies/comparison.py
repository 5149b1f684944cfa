"""A comparison's account."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from loadsched_core.formatting import counted, listed, quantity
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies import panels
from loadsched_core.reporting.studies.account import Account, Cell, Chart, Table
from loadsched_core.reporting.studies.differences import UNSET, differing_inputs
from loadsched_core.reporting.studies.measures import (
    IDEAL_NOTE,
    MEASURES,
    OF_BATTERY,
    REAL_NOTE,
    UNMATCHED,
    Measure,
    is_ideal,
    measures_for,
)
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.run_clock import Clock
from loadsched_core.studies.comparison import Comparison, NamedRun
from loadsched_core.studies.records import Figures

# study.css gives the tables' keys the same colours and dashes.
_LINES = (("#7d8691", "solid"), ("#14a0b0", "solid"), ("#c9569f", "5px,6px"), ("#4d86d0", "2px,4px"))
_EVEN_SHARE = 0.01  # of the generation: a smaller gain in energy is no reason to choose a controller
_TELLING = ("missed_s", "solar_used_share", "shortfall_kwh", "outside_band_s", "peak_battery_kw", "starts")
_MOST_CLAUSES = 2


def account_of(study: Comparison) -> Account:
    runs, scenarios = study.runs, [run.scenario for run in study.runs]
    keys = [Cell(""), *(Cell(run.name, look=f"run run-{row}", row=row) for row, run in enumerate(runs))]
    measures = measures_for(scenarios, [run.figures for run in runs])
    if study.of_controllers:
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
        verdict=_worth(runs[0].figures, runs[1].figures, scenarios[1])
        if study.of_controllers
        else _contrast(runs),
        blocks=blocks,
        notes=list(_notes(study, bool(differences))),
        clickable="a name in the table of figures",
    )


def _figure_row(measure: Measure, runs: tuple[NamedRun, ...]) -> list[Cell]:
    def applies(run: NamedRun) -> bool:
        return not (run.scenario.battery.is_absent and measure.key in OF_BATTERY)

    def cell(run: NamedRun) -> Cell:
        value, base = measure.of(run.figures), measure.of(runs[0].figures)
        if not applies(run):
            return Cell(UNSET)
        if not applies(runs[0]) or not measure.differs((value, base)):
            return Cell(measure.show(value))
        gain = measure.better * (value - base)
        look = "better" if gain > 0 else "worse" if gain < 0 else ""
        return Cell(measure.show(value), measure.show_change(value - base), look)

    return [Cell(measure.label), *map(cell, runs)]


def _worth(rule: Figures, mpc: Figures, scenario: Scenario) -> str:
    """Needs decide first, and then unmatched energy."""

    def amounts(key: str) -> list[str]:
        """MPC's and the rule's, each empty if it shows as zero."""
        texts = (MEASURES[key].text(figures) for figures in (mpc, rule))
        return ["" if text.split()[0] == "0" else text for text in texts]

    def both(key: str) -> str:
        return " against ".join(text or "none" for text in amounts(key))

    yes = "Yes, given a perfect forecast" if scenario.forecast.kind == "perfect" else "Yes"
    if mpc.missed_s != rule.missed_s:
        answer = yes if mpc.missed_s < rule.missed_s else "Not here"
        return f"{answer}: of the needed run time, MPC misses {both('missed_s')} for the best-tuned rule."
    saved_kwh = rule.mismatch_kwh - mpc.mismatch_kwh
    is_even = abs(saved_kwh) <= _EVEN_SHARE * abs(mpc.generation_kwh)
    answer = "Hardly, on energy" if is_even else yes if saved_kwh > 0 else "Not here"
    used = MEASURES["solar_used_share"]
    clauses = [f"MPC uses {used.text(mpc)} of the sun against the best-tuned rule’s {used.text(rule)}"]
    if MEASURES["shortfall_kwh"].differs((mpc.shortfall_kwh, rule.shortfall_kwh)):
        own, rules = amounts("shortfall_kwh")
        clauses.append(f"has {f'a shortfall of {own}' if own else 'no shortfall'} against {rules or 'none'}")
    if abs(min(0, mpc.stored_kwh) - min(0, rule.stored_kwh)) > abs(saved_kwh) / 2:
        clauses.append(f"ends with a charge of {both('soc_end')}")
    clauses.append(f"makes {counted(mpc.starts, 'start')} against {rule.starts}")
    return f"{answer}: {listed(clauses)}."


def _title(runs: tuple[NamedRun, ...]) -> str:
    return f"{runs[0].name} against {listed([run.name for run in runs[1:]])}"


def _contrast(runs: tuple[NamedRun, ...]) -> str:
    """The first run against the best of the others, or where that makes no difference, the worst."""
    base, others = runs[0], sorted(runs[1:], key=_rank)
    for other in (others[0], *others[:0:-1]):
        if changes := _changes(base, other):
            standing = ", the best of the others," if other is others[0] and len(others) > 1 else ""
            return f"Compared with “{base.name}”, “{other.name}”{standing} {listed(changes[:_MOST_CLAUSES])}."
    return "These runs do equally well on energy, limits and starts."


def _rank(run: NamedRun) -> tuple[float, ...]:
    figures = run.figures
    lost_kwh = 0 if is_ideal(run.scenario) else figures.mismatch_kwh
    lost_share = lost_kwh / figures.generation_kwh if figures.generation_kwh > 0 else lost_kwh
    return figures.missed_s, lost_share, figures.outside_band_s, figures.rms_error_kw


def _changes(base: NamedRun, other: NamedRun) -> list[str]:
    both_have_batteries = not (base.scenario.battery.is_absent or other.scenario.battery.is_absent)
    before, after = base.figures, other.figures
    changed = [
        measure
        for measure in (MEASURES[key] for key in _TELLING if both_have_batteries or key not in OF_BATTERY)
        if measure.text(before) != measure.text(after) and measure.differs(map(measure.of, (before, after)))
    ]
    is_better = _rank(other) < _rank(base)
    # First what agrees with its rank, so that a better run is not introduced by what it loses.
    changed.sort(key=lambda each: (each.better * (each.of(after) - each.of(before)) > 0) != is_better)
    return [
        f"{'raises' if measure.of(after) > measure.of(before) else 'lowers'} {measure.label.lower()} "
        f"from {measure.text(before)} to {measure.text(after)}"
        for measure in changed
    ]


def _notes(study: Comparison, inputs_differ: bool) -> Iterator[str]:
    yield f"Differences are from “{study.runs[0].name}”."
    if study.of_controllers:
        margin = quantity(study.runs[0].scenario.controller.margin_kw, "kW")
        yield (
            "The answer goes by needs met, and then by unmatched energy: spill, shortfall and any starting "
            "charge that was not put back."
        )
        yield (
            f"The rule may take {margin} from the battery: of the margins tried, the best for this very run."
        )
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
        curves["spilled_or_short_kwh"] = "<b>Spill plus shortfall so far</b>, kWh"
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
