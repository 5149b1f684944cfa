"""A comparison's chart: its runs, laid over each other."""

from __future__ import annotations

from typing import Any

from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies import panels
from loadsched_core.reporting.studies.account import Chart
from loadsched_core.reporting.studies.likeness import connections_of
from loadsched_core.scenario.run_clock import Clock
from loadsched_core.studies.comparison import Comparison

# study.css gives the tables' keys the same colours and dashes.
_LINES = (("#7d8691", "solid"), ("#14a0b0", "solid"), ("#c9569f", "5px,6px"), ("#4d86d0", "2px,4px"))
_SO_FAR = "spilled_or_short_kwh"


def overlay(study: Comparison) -> Chart:
    clock, titles = panels.common_clock([run.scenario for run in study.runs]), _titles(study)
    has_own_panel, has_any = "generation_kw" in titles, any(study.runs[0].generation_kw)
    traces = [_common_sun(study, clock)] if has_any and not has_own_panel else []
    for row, (run, (colour, dash)) in enumerate(zip(study.runs, _LINES, strict=False)):
        pen = {"color": colour, "dash": dash, "width": 2 if row else 1.5}
        look = {"name": style.label(run.name), "legendgroup": str(row), "line": pen}
        for panel, key in enumerate(titles):
            if key != "soc" or not run.scenario.battery.is_absent:
                values = [round(soc * 100, 3) for soc in run.soc] if key == "soc" else getattr(run, key)
                means = None if key == _SO_FAR else study.means
                traces.append(panels.line(run.scenario, clock, values, panel, means, **look))
                traces[-1]["showlegend"] = panel == 0
    figure = panels.stacked(clock, list(titles.values()), traces)
    return Chart(
        figure, "The runs laid over each other. The table of figures sums them up.", 170 + 100 * len(titles)
    )


def _titles(study: Comparison) -> dict[str, str]:
    """By the curve that each panel shows. Suns that differ get a panel, where each has its run's colour."""
    runs, sites = study.runs, [run.scenario for run in study.runs]
    if len({run.generation_kw for run in runs}) > 1:
        names = {"generation_kw": "Generation", "load_kw": "Demand"}
    else:
        names = {"load_kw": "Generation and demand" if any(runs[0].generation_kw) else "Demand"}
    titles = {key: panels.title(name, "kW", study.means) for key, name in names.items()}
    if any(not site.battery.is_absent for site in sites):
        titles["soc"] = panels.title("State of charge", "%", study.means)
    if len(connections_of(sites)) == 1 and any(run.spilled_or_short_kwh[-1] for run in runs):
        off_grid = "Curtailed plus unserved" if sites[0].grid else "Spill plus shortfall"
        titles[_SO_FAR] = panels.title(
            f"{'Import plus export' if sites[0].connection else off_grid} so far", "kWh"
        )
    return titles


def _common_sun(study: Comparison, clock: Clock) -> dict[str, Any]:
    return panels.line(
        study.runs[0].scenario,
        clock,
        study.runs[0].generation_kw,
        0,
        study.means,
        name="Generation",
        line={"color": style.SUN, "width": 1.6},
        fill="tozeroy",
        fillcolor=style.translucent(style.SUN, 0.1),
        showlegend=True,
    )
