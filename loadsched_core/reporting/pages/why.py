"""The "Why this decision?" panel."""

from __future__ import annotations

import math
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from loadsched_core.decimation import compact, extreme_indices
from loadsched_core.formatting import duration, listed, number
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.pages import day_plan
from loadsched_core.reporting.rendering import render
from loadsched_core.reporting.words.reasons import time_named, told
from loadsched_core.result import Result
from loadsched_core.scenario.run_clock import Clock

if TYPE_CHECKING:
    from loadsched_core.result.explanation.options import Option, Weighing

_DASHES = ("6px,3px", "2px,2px", "8px,3px,2px,3px")  # one for each alternative shown
_MOST_MOVES = 4
TERM_LABELS = {
    "tracking": "Tracking",
    "power": "Power (C1)",
    "empty": "Empty (C2)",
    "high": "Overcharge (C3)",
    "low": "Reserve (C4)",
    "shortfall": "Shortfall",
    "plans": "Starts and priority",
}


class Column(NamedTuple):
    label: str
    moves: str
    option: Option
    dash: str


def why_of(result: Result, index: int) -> dict[str, Any]:
    """The panel's `html` and `figure`, for static/view.js. Only jobs may load the solver."""
    from loadsched_core.result.explanation.choices import choices_of
    from loadsched_core.result.explanation.options import weigh

    weighing = weigh(result, index)
    columns = [Column("Chosen", _moves(weighing, weighing.chosen), weighing.chosen, "solid")]
    for label, dash, option in zip(
        ascii_uppercase, _DASHES, weighing.alternatives(len(_DASHES)), strict=False
    ):
        columns.append(Column(label, _moves(weighing, option), option, dash))
    decision, is_mpc = weighing.decision, result.scenario.controller.kind == "mpc"
    # Where prices settled every load, the tracking cost decided nothing and would only distract.
    is_moot = not weighing.opposite and (result.scenario.has_prices or not result.scenario.loads)
    weighed = is_mpc and decision.is_complete and not is_moot
    ahead = decision.ahead
    html = render(
        "why.html",
        moment=time_named(result.scenario, weighing.time_s),
        weighing=weighing,
        reasons=told(choices_of(weighing), result.scenario, weighing.time_s),
        columns=columns,
        costs=_cost_rows(columns),
        combinations=_combinations(weighing),
        weighed=weighed,
        day_plan=day_plan.intentions(result.scenario, ahead, weighing.time_s) if ahead else [],
    )
    if weighed:
        return {"html": html, "figure": _figure(weighing, columns)}
    return {"html": html, "figure": ahead and day_plan.figure(result.scenario, ahead)}


def _moves(weighing: Weighing, option: Option) -> str:
    """What an option switches and when, soonest first."""
    loads, interval_s = weighing.scenario.loads, weighing.scenario.steps.interval_s
    switches = sorted(
        (at, load) for load in range(len(loads)) if (at := weighing.switch_at(option, load)) >= 0
    )
    moves = [
        f"{'stop' if weighing.was_on(load) else 'start'} {loads[load].name} "
        + (f"in {duration(at * interval_s)}" if at else "now")
        for at, load in switches
    ]
    if len(moves) > _MOST_MOVES + 1:
        moves[_MOST_MOVES:] = [f"make {len(moves) - _MOST_MOVES} more switches"]
    return listed(moves) or "switch nothing"


def _cost_rows(columns: list[Column]) -> dict[str, list[str]]:
    rows = {
        label: [getattr(column.option.terms, term) for column in columns]
        for term, label in TERM_LABELS.items()
    }
    rows = {label: costs for label, costs in rows.items() if any(costs) or label == TERM_LABELS["tracking"]}
    rows["Total"] = [column.option.cost for column in columns]
    return {label: [number(cost) for cost in costs] for label, costs in rows.items()}


def _combinations(weighing: Weighing) -> str:
    count = math.prod(len(weighing.decision.plans_of(load)) for load in range(len(weighing.scenario.loads)))
    return f"{count:,}" if count < 1e7 else f"about 10{str(round(math.log10(count))).translate(_RAISED)}"


_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def _figure(weighing: Weighing, columns: list[Column]) -> style.Figure:
    scenario, chosen = weighing.scenario, weighing.chosen
    clock = Clock.of(scenario)
    forecast_kw = weighing.decision.forecast_kw
    kept = extreme_indices(
        [forecast_kw, *(column.option.load_kw for column in columns)], len(forecast_kw), 120
    )
    x = [
        clock.iso(time_s, weighing.time_s)
        for time_s in weighing.time_s + (kept + 1) * scenario.steps.sample_s
    ]

    def line(uid: str, name: str, power_kw: np.ndarray, **look: Any) -> dict[str, Any]:
        y = compact(power_kw[kept])
        return {
            "uid": uid,
            "name": name,
            "x": x,
            "y": y,
            "mode": "lines",
            "hovertemplate": "%{y:,.2f} kW",
            "line": look,
        }

    data = [
        line("sun", "Forecast", forecast_kw, color=style.SUN, width=3),
        *(
            line(
                f"option{each.label}",
                each.label,
                each.option.load_kw,
                color=style.OTHER_LOADS,
                width=1.6,
                dash=each.dash,
            )
            for each in columns[1:]
        ),
        line("demand", "Chosen", chosen.load_kw, color=style.INK, width=2),
    ]
    layout = style.base_layout(
        xaxis=style.time_axis(clock, fixedrange=True, nticks=6),
        yaxis=style.axis(fixedrange=True, nticks=5),
        annotations=[style.panel_title("<b>Forecast and each plan's demand</b>, kW", 1)],
    )
    return {"data": data, "layout": layout, "config": style.CONFIG}
