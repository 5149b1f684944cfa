"""The result view, as the dashboard, lessons, shared pages and reports all show it (see static/view.js)."""

from __future__ import annotations

from typing import Any

from loadsched_core.reporting.charts import run as charts
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.charts.playback import playback_of
from loadsched_core.reporting.charts.traces import BUCKETS
from loadsched_core.reporting.exports import file_stem
from loadsched_core.reporting.rendering import render
from loadsched_core.reporting.words.headline import Headline, headline_of
from loadsched_core.result import Result


def view_of(result: Result, headline: Headline | None = None, buckets: int = BUCKETS) -> dict[str, Any]:
    """Plain JSON for `loadsched.View.show`. More `buckets` give detail where no server can add it."""
    headline, scenario = headline or headline_of(result), result.scenario
    chart = charts.whole_run(result, buckets)
    html = render(
        "view.html",
        **dict(headline),
        scenario=scenario,
        drawn={trace["uid"] for trace in chart["data"]},
        file_stem=file_stem(scenario.name),
        timeline_px=charts.timeline_height_px(scenario),
    )
    return {
        "html": html,
        "chart": {**chart, "config": style.CONFIG},
        "playback": playback_of(result),
        "figures": {
            figure.key: {"values": figure.values, "unit": figure.unit} for figure in headline.figures
        },
    }
