"""The figures that the goal limits, along the capacities at one power."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from loadsched_core.formatting import quantity
from loadsched_core.reporting.charts import style
from loadsched_core.reporting.studies.account import Chart
from loadsched_core.reporting.studies.sizing import parts
from loadsched_core.studies.sizing.sizes import Size, Sizing

_FLAT_SHARE = 1e-4


class _Curve(NamedTuple):
    name: str
    shares: list[float]
    goal_share: float
    colour: str
    symbol: str


def chart_of(study: Sizing, chosen: Size) -> Chart | None:
    """None if it is the starts that decide, and capacity makes no difference."""
    # No battery would seem to do well if it is only its starts that fail.
    line = [
        size
        for size in parts.along_capacity(study, chosen)
        if size.capacity_kwh or "starts" not in size.failures
    ]
    curves = _curves(study, line)
    is_flat = not line or all(max(each.shares) - min(each.shares) < _FLAT_SHARE for each in curves)
    if is_flat and study.goal.checks_starts:
        return None
    dashed = " (goals dashed)" * any(0 < each.goal_share < 1 for each in curves)
    subject = " and ".join(each.name.lower() for each in curves).capitalize()
    title = f"<b>{subject}</b> at {quantity(line[-1].power_kw, 'kW', 4)}, %{dashed}"
    layout = style.base_layout(
        showlegend=True,
        legend={"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "top"},
        annotations=[style.panel_title(title, 1)],
        xaxis=parts.capacity_axis(),
        yaxis=style.axis(rangemode="tozero", fixedrange=True),
    )
    data = [trace for each in curves for trace in _traces(study, line, each)]
    description = f"{subject} against capacity. The table of every size has the same numbers."
    return Chart({"data": data, "layout": layout}, description, 260)


def _curves(study: Sizing, line: Sequence[Size]) -> list[_Curve]:
    """Unlimited curtailment is left out: it is often so large that it would flatten the blackouts."""
    words, goal = parts.words_of(study), study.goal
    short, spilled = [size.shortfall_share for size in line], [size.spilled_share for size in line]
    curves = [_Curve(words.shortfall.capitalize(), short, goal.max_shortfall_share, style.FAULT, "circle")]
    if parts.has_sun(study) and (goal.limits_spill or not goal.checks_starts):
        curves += [_Curve(words.spilled.capitalize(), spilled, goal.max_spilled_share, style.SUN, "diamond")]
    return curves


def _traces(study: Sizing, line: Sequence[Size], curve: _Curve) -> Iterator[dict[str, Any]]:
    x, pen = list(map(parts.capacity_tick, line)), {"color": curve.colour, "width": 2}
    yield {
        "x": x,
        "y": [share * 100 for share in curve.shares],
        "name": curve.name,
        "customdata": list(map(study.sizes.index, line)),
        "cliponaxis": False,
        "mode": "lines+markers",
        "line": pen,
        "marker": {"size": 8, "symbol": curve.symbol},
        "hovertemplate": "%{y:.2f} %",
    }
    if 0 < curve.goal_share < 1:
        dashes = {"mode": "lines", "line": {**pen, "width": 1, "dash": "4px,3px"}, "hoverinfo": "skip"}
        yield {"x": x, "y": [curve.goal_share * 100] * len(x), "showlegend": False, **dashes}
