"""A sweep's account: any one of its figures as a line or a heat map."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

from loadsched_core.formatting import NBSP, counted, duration, listed
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies.account import Account, Cell, Chart, Choice, Table, headings
from loadsched_core.reporting.studies.differences import UNSET
from loadsched_core.reporting.studies.measures import (
    IDEAL_NOTE,
    MEASURES,
    MONEY,
    Measure,
    is_ideal,
    measure_of,
    measures_for,
)
from loadsched_core.reporting.studies.sweep_verdict import place_of, values_of, verdict_of
from loadsched_core.studies.inputs import Input, numeric_input
from loadsched_core.studies.sweeps import Point, Sweep

# One hue, from faint to full, which reads the same way on both themes.
_SHADES = [[0, style.translucent("#12909f", 0.08)], [1, style.translucent("#12909f", 1)]]
_FIRST_CHOICES = (
    "unserved_kwh", "missed_s", "cost", "import_kwh", "shortfall_kwh", "failed_starts", "solar_used_share",
    "outside_band_s", "rms_error_kw", "starts",
)  # fmt: skip
_MOST_PROBLEMS = 3
_MOST_TICKS = 11


def account_of(study: Sweep, figure: str = "") -> Account:
    """With no `figure`, it shows the weightiest one that changes."""
    inputs = [numeric_input(study.scenario, axis.key) for axis in study.axes]
    measures = _measures(study, figure)
    choices = {each.key: _choice(study, inputs, each) for each in measures}
    changing = [each.key for each in measures if each.differs(values_of(study, each).values())]
    first = ("outside_band_s", "peak_battery_kw") if is_ideal(study.scenario) else ()
    wanted = [figure, *(key for key in (*first, *_FIRST_CHOICES) if key in changing), *changing, *choices]
    chosen = next(choices[key] for key in wanted if key in choices)
    description = "The chosen figure at each point of the sweep. The table below has the same numbers."
    return Account(
        title="Sweep of " + listed([each.noun for each in inputs]),
        verdict=chosen.verdict,
        grounds=chosen.grounds,
        blocks=[Chart(chosen.figure, description, 440), _table(study, inputs, measures)],
        notes=list(_notes(study)),
        clickable="a point",
        choices=list(choices.values()),
        chosen=chosen.key,
    )


def _measures(study: Sweep, wanted: str) -> list[Measure]:
    """Those that any point has. A swept price may be the site's first, so a point's site is asked."""
    site = study.scenario_at(next(row for row, point in enumerate(study.points) if point.figures))
    measures = measures_for([site], [point.figures for point in study.points if point.figures])
    if wanted in MEASURES and all(each.key != wanted for each in measures):
        measures.append(measure_of(wanted, site))
    return [each for each in measures if values_of(study, each)]


def _choice(study: Sweep, inputs: list[Input], measure: Measure) -> Choice:
    verdict, draw = verdict_of(study, inputs, measure), _line if len(inputs) == 1 else _heat_map
    return Choice(measure.key, measure.label, verdict.sentence, draw(study, inputs, measure), verdict.grounds)


def _notes(study: Sweep) -> Iterator[str]:
    problems = Counter(point.problem for point in study.points if point.problem)
    if problems:
        yield f"{counted(problems.total(), 'point')} could not run, and ✕ marks where. The table says why."
        yield from list(problems)[:_MOST_PROBLEMS]
    if is_ideal(study.scenario):
        yield IDEAL_NOTE
    if any(point.figures and point.figures.cost is not None for point in study.points):
        span = duration(study.scenario.duration_s)
        yield f"Cost is the bill plus battery wear over these {span}, without what the equipment costs."
    if any(axis.key in ("battery.capacity_kwh", "battery.soc_start") for axis in study.axes):
        yield "A larger or fuller battery begins with more energy. Battery sizing corrects for that."


def _table(study: Sweep, inputs: list[Input], measures: list[Measure]) -> Table:
    rows, columns = [], [(each, values_of(study, each)) for each in measures]
    for row, point in enumerate(study.points):
        place = ", ".join(place_of(inputs, point))
        if point.figures:
            texts = (each.show(values[row]) if row in values else UNSET for each, values in columns)
            rows.append([Cell(place, row=row), *map(Cell, texts)])
        else:
            rows.append([Cell(place), Cell(point.problem, look="problem")])
    labels = ", ".join(each.about.label for each in inputs), *(each.label for each in measures)
    return Table("Every point", headings(*labels), rows, folded=True)


def _hover(inputs: list[Input], point: Point, measure: Measure, value: float | None) -> str:
    lines = [
        f"{style.label(each.about.label)}: {text}"
        for each, text in zip(inputs, place_of(inputs, point), strict=True)
    ]
    text = UNSET if value is None else measure.show(value)
    outcome = f"{measure.label}: {text}" if point.figures else "Cannot run"
    return "<br>".join([f"<b>{outcome}</b>", *lines])


def _axis(varied: Input, values: tuple[float, ...], ticks_at: list[float]) -> dict[str, Any]:
    every = -(-len(values) // _MOST_TICKS)
    texts = [varied.show(value) for value in values[::every]]
    unit = "" if varied.about.kind == "duration" else texts[0].partition(NBSP)[2]
    return style.axis(
        title={
            "text": style.label(varied.about.label, 60) + (f", {unit}" if unit else ""),
            "standoff": 8,
            "font": {"size": 12},
        },
        tickvals=ticks_at[::every],
        ticktext=[text.removesuffix(NBSP + unit) for text in texts],
        ticklabelstandoff=5,
        automargin=True,
        fixedrange=True,
        zeroline=False,
    )


def _figure(measure: Measure, data: list[dict[str, Any]], **axes: Any) -> style.Figure:
    title = style.panel_title(measure.axis_title, 1)
    return {"data": data, "layout": style.base_layout(hovermode="closest", annotations=[title], **axes)}


def _crosses(x: list[float], y: list[float]) -> dict[str, Any]:
    marker = {"symbol": "x-thin", "size": 8, "line": {"color": style.FAULT, "width": 1.5}}
    return {
        "x": x,
        "y": y,
        "mode": "markers",
        "cliponaxis": False,
        "marker": marker,
        "hovertemplate": "Cannot run<extra></extra>",
    }


def _line(study: Sweep, inputs: list[Input], measure: Measure) -> style.Figure:
    points, x = study.points, study.axes[0].values
    y = list(map(values_of(study, measure).get, range(len(points))))
    trace = {
        "x": x,
        "y": y,
        "mode": "lines+markers",
        "cliponaxis": False,
        "line": {"color": style.BATTERY, "width": 2},
        "marker": {"size": 9 if len(x) <= 50 else 4},
        "customdata": list(range(len(points))),
        "hovertext": [_hover(inputs, point, measure, value) for point, value in zip(points, y, strict=True)],
        "hoverinfo": "text",
    }
    invalid = [point.values[0] for point in points if point.problem]
    lowest = min(value for value in y if value is not None)
    return _figure(
        measure,
        [trace, _crosses(invalid, [lowest] * len(invalid))],
        xaxis=_axis(inputs[0], x, list(x)),
        yaxis=style.axis(fixedrange=True, rangemode="normal" if measure.unit in ("%", MONEY) else "tozero"),
        hoverdistance=40,
    )


def _heat_map(study: Sweep, inputs: list[Input], measure: Measure) -> style.Figure:
    """Cells are placed by their number, so that unevenly spaced values are all as easy to hit."""
    across, up = (axis.values for axis in study.axes)
    z = list(map(values_of(study, measure).get, range(len(study.points))))

    def grid(cells: list[Any]) -> list[list[Any]]:
        return [cells[row :: len(up)] for row in range(len(up))]

    trace = {
        "type": "heatmap",
        "z": grid(z),
        "customdata": grid(list(range(len(study.points)))),
        "hovertext": grid([_hover(inputs, point, measure, z[row]) for row, point in enumerate(study.points)]),
        "hoverinfo": "text",
        "hoverongaps": False,
        "colorscale": _SHADES,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "xpad": 4, "ypad": 0},
        "xgap": 1,
        "ygap": 1,
    }
    invalid = [divmod(row, len(up)) for row, point in enumerate(study.points) if point.problem]
    axes = {
        name: _axis(varied, values, list(range(len(values))))
        | {"showgrid": False, "range": [-0.5, len(values) - 0.5]}
        for name, varied, values in zip(("xaxis", "yaxis"), inputs, (across, up), strict=True)
    }
    return _figure(measure, [trace, _crosses([x for x, _ in invalid], [y for _, y in invalid])], **axes)
