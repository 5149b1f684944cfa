"""The day plan in the "Why this decision?" panel: what it intends, in words and as a chart."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from loadsched_core.arrays import Flags, Floats
from loadsched_core.decimation import compact
from loadsched_core.formatting import listed, percent
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.words.reasons import time_named
from loadsched_core.result.explanation.plan_ahead import IDLE_KW, PlanAhead
from loadsched_core.scenario import Scenario
from loadsched_core.scenario.run_clock import Clock

_MOST_SPELLS = 3


class Intention(NamedTuple):
    name: str
    text: str
    colour: str


def intentions(scenario: Scenario, ahead: PlanAhead, now_s: float) -> list[Intention]:
    """For each load that the plan runs, and for the battery."""

    def when(flags: Flags) -> str:
        spells = [_spell(scenario, start_s, end_s, now_s) for start_s, end_s in ahead.spells_s(flags)]
        if len(spells) > _MOST_SPELLS + 1:
            spells[_MOST_SPELLS:] = [f"{len(spells) - _MOST_SPELLS} more times"]
        return listed(spells)

    found = [
        Intention(load.name, f"runs {when(runs)}", style.load_colour(index))
        for index, (load, runs) in enumerate(zip(scenario.loads, ahead.runs, strict=True))
        if runs.any()
    ]
    if not scenario.battery.is_absent:
        buys = (ahead.battery_kw > IDLE_KW) & (ahead.import_kw > IDLE_KW)
        parts = [f"charges from the grid {when(buys)}"] if scenario.connection and buys.any() else []
        peak = int(ahead.soc.argmax())
        peak_s = ahead.begins_s[0] + peak * ahead.slot_s
        parts += (
            [f"peaks at {percent(ahead.soc[peak])} by {time_named(scenario, peak_s, now_s)}"] if peak else []
        )
        parts += [f"ends the plan at {percent(ahead.soc[-1])}"]
        found.append(Intention("Battery", "; ".join(parts), style.BATTERY))
    return found


def _spell(scenario: Scenario, start_s: float, end_s: float, now_s: float) -> str:
    end = time_named(scenario, end_s, max(start_s, now_s))
    return f"until {end}" if start_s <= now_s else f"from {time_named(scenario, start_s, now_s)} to {end}"


def figure(scenario: Scenario, ahead: PlanAhead) -> style.Figure:
    clock, first_s = Clock.of(scenario), float(ahead.begins_s[0])
    x = [clock.iso(time_s, first_s) for time_s in (*ahead.begins_s, ahead.begins_s[-1] + ahead.slot_s)]

    def steps(
        uid: str, name: str, power_kw: Floats, colour: str, width: float, fill: float
    ) -> dict[str, Any]:
        return {
            "uid": uid,
            "name": name,
            "x": x,
            "y": compact(np.append(power_kw, power_kw[-1])),
            "mode": "lines",
            "hovertemplate": "%{y:,.2f} kW",
            "line": {"color": colour, "width": width, "shape": "hv"},
            "fill": "tozeroy",
            "fillcolor": style.translucent(colour, fill),
        }

    data = [steps("sun", "Generation", ahead.generation_kw, style.SUN, 1.6, 0.14)]
    if scenario.connection:
        import_kw = ahead.import_kw.clip(0, scenario.grid_limits_kw[0])
        data.append(steps("import", "Import", import_kw, style.IMPORT, 0, 0.55))
    data.append(steps("demand", "Demand", ahead.demand_kw, style.INK, 1.2, 0))
    layout = style.base_layout(
        showlegend=True,
        xaxis=style.time_axis(clock, fixedrange=True, nticks=4),
        yaxis=style.axis(fixedrange=True, nticks=5, ticksuffix=" kW"),
    )
    return {"data": data, "layout": layout, "config": style.CONFIG}
