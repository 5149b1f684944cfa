"""What each capacity is worth, and where the saving comes from."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from loadsched_core.formatting import quantity
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies.account import Cell, Chart, Table
from loadsched_core.reporting.studies.measures import currency_of
from loadsched_core.reporting.studies.sizing import parts
from loadsched_core.studies.sizing.sizes import Size, Sizing

_STAGES = {
    "pv": ("PV", style.SUN),
    "battery": ("Battery", style.BATTERY),
    "scheduling": ("Scheduling,<br>not timers", style.LOAD_COLOURS[0]),
}


def by_capacity(study: Sizing, battery: Size) -> Chart:
    title = f"<b>Net present value</b> at {quantity(battery.power_kw, 'kW', 4)}"
    return npv_bars(study, parts.along_capacity(study, battery), title)


def npv_bars(study: Sizing, sizes: Sequence[Size], title: str) -> Chart:
    """A bar for each of these sizes, until a loss would dwarf what the others gain."""
    npvs = [size.npv or 0 for size in sizes]
    peak = npvs.index(max(npvs))
    floor = -max(npvs) if max(npvs) > 0 else -float("inf")
    shown = [size for at, size in enumerate(sizes) if at <= peak + 1 or npvs[at] >= floor]
    shown = [size for size in shown if size.capacity_kwh or size.pv_kw] or shown

    def colour(size: Size) -> str:
        hue = style.BATTERY if size.passes and (size.npv or 0) > 0 else style.OTHER_LOADS
        return hue if size is study.recommended else style.translucent(hue, 0.45)

    def hover(size: Size) -> str:
        money = (style.label(parts.amount(study, each)) for each in (size.npv, size.investment, size.saving))
        return "<b>{}: {}</b><br>Costs {}<br>Saves {} a year".format(parts.label(size), *money)

    trace = {
        **_bars(),
        "x": [parts.capacity_tick(size) for size in shown],
        "y": [size.npv for size in shown],
        "marker": {"color": list(map(colour, shown))},
        "text": ["★" if size is study.recommended else "" if size.passes else "fails" for size in shown],
        "customdata": list(map(study.sizes.index, shown)),
        "hovertext": list(map(hover, shown)),
        "hoverinfo": "text",
    }
    description = "Net present value against capacity. The table by capacity has the same numbers."
    return Chart(_figure(study, trace, title, parts.capacity_axis()), description, 270)


def sources(study: Sizing) -> Chart:
    """A waterfall, from the cost with nothing to that with everything."""
    stages = study.stages
    first = "No PV" if stages[1].adds == "pv" else "Before"
    bars = [(first, style.OTHER_LOADS, 0.0, stages[0].yearly_cost)]
    for before, stage in pairwise(stages):
        bars.append((*_STAGES[stage.adds], before.yearly_cost, stage.yearly_cost - before.yearly_cost))
    bars.append(("Left to pay", style.OTHER_LOADS, 0.0, stages[-1].yearly_cost))
    names, colours, bases, changes = zip(*bars, strict=True)
    texts = [parts.amount(study, change) for change in changes]
    trace = {
        **_bars(),
        "x": names,
        "y": [abs(change) for change in changes],
        "base": [base + min(0, change) for base, change in zip(bases, changes, strict=True)],
        "marker": {"color": colours},
        "text": list(map(style.label, texts)),
        "hoverinfo": "skip",
    }
    axis = style.axis(type="category", automargin=True, fixedrange=True, tickangle=0)
    steps = [(name.replace("<br>", " "), text) for name, text in zip(names, texts, strict=True)]
    table = Table(
        "Where the saving comes from", [], [list(map(Cell, step)) for step in steps], caption="yearly cost"
    )
    figure = _figure(study, trace, "<b>Where the saving comes from</b>: yearly cost", axis)
    return Chart(figure, f"Yearly cost, step by step: {', '.join(map(' '.join, steps))}.", 250, table)


def _bars() -> dict[str, Any]:
    return {"type": "bar", "textposition": "outside", "cliponaxis": False, "constraintext": "none"}


def _figure(study: Sizing, trace: dict[str, Any], title: str, xaxis: dict[str, Any]) -> style.Figure:
    currency = style.label(currency_of(study.days[0]))
    layout = style.base_layout(
        hovermode="closest",
        annotations=[style.panel_title(title + (f", {currency}" if currency else ""), 1)],
        xaxis=xaxis,
        yaxis=style.axis(fixedrange=True, automargin=True, tickformat=",~f"),
        bargap=0.3,
    )
    return {"data": [trace], "layout": layout}
