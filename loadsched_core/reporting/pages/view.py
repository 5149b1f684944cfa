"""The result view, as the dashboard, lessons, shared pages and reports all show it (see static/view.js)."""

from __future__ import annotations

from typing import Any

from loadsched_core.reporting.charts import run as charts
from loadsched_core.reporting.charts.plans import has_plans
from loadsched_core.reporting.charts.playback import playback_of
from loadsched_core.reporting.charts.traces import BUCKETS, Window, failures_to_mark
from loadsched_core.reporting.charts.year import year_of
from loadsched_core.reporting.exports import file_stem, months_csv
from loadsched_core.reporting.rendering import render
from loadsched_core.reporting.words.headline import Headline, headline_of
from loadsched_core.reporting.words.months import month_table
from loadsched_core.result import Result
from loadsched_core.scenario import Series
from loadsched_core.scenario.run_clock import Clock


def view_of(result: Result, headline: Headline | None = None, buckets: int = BUCKETS) -> dict[str, Any]:
    """Plain JSON for `loadsched.View.show`. More `buckets` give detail where no server can add it.

    A long run has a `year` in place of the `stretch` that is played, and each of its days is such a stretch.
    """
    headline, scenario, clock = headline or headline_of(result), result.scenario, Clock.of(result.scenario)
    year = year_of(result) if clock.is_long else None
    demand = scenario.base_demand_kw
    html = render(
        "view.html",
        **dict(headline),
        scenario=scenario,
        clock=clock,
        year=year,
        months=month_table(result) if year else None,
        months_csv=months_csv(result) if year else "",
        has_plans=has_plans(scenario),
        has_forecast=next(result.pieces()).forecast_kw is not None,
        has_base_demand=any(demand.values) if isinstance(demand, Series) else bool(demand),
        has_failures=bool(failures_to_mark(result)),
        file_stem=file_stem(scenario.name),
        timeline_px=charts.timeline_height_px(scenario),
    )
    return {
        "html": html,
        "axis": f"{clock.iso(0)} {clock.end_s}",  # runs that share it can be compared
        "year": year,
        "stretch": None if year else _whole_run(result, Window(0, clock.end_s, buckets)),
        "figures": {
            figure.key: {"values": figure.values, "unit": figure.unit} for figure in headline.figures
        },
    }


def _whole_run(result: Result, window: Window) -> dict[str, Any]:
    return {"chart": charts.Charts(result).figure(window), "playback": playback_of(result, window)}
