"""A small chart of a whole uploaded file, with the part in use shaded."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

import numpy as np

from loadsched_core.readers import Preview
from loadsched_core.reporting.charts import style

# One day of many is too narrow to show behind the curve.
_OUTLINED = {"layer": "above", "line": {"color": style.BATTERY, "width": 1}}
# With the year on a line of its own, the labels stay apart on a phone.
_BY_MONTH = {"tickformatstops": [{"dtickrange": ["M1", None], "value": "%b\n%Y"}]}


def preview_figure(preview: Preview, days: Sequence[date] = ()) -> style.Figure:
    """With `days`, each point carries the one that a click on it picks."""
    dated = np.issubdtype(preview.time.dtype, np.datetime64)
    unit = style.label(preview.unit or "")
    trace = {
        "x": np.datetime_as_string(preview.time, "s").tolist() if dated else (preview.time / 3600).tolist(),
        "y": [None if np.isnan(value) else value for value in preview.values.round(4).tolist()],
        "mode": "lines",
        "line": {"color": style.SUN, "width": 1.2},
        "hovertemplate": f"%{{y:,.4~r}} {unit}<extra></extra>",
    }
    if days:
        known = np.array(days, "M8[D]")
        latest = np.searchsorted(known, preview.time.astype("M8[D]"), "right") - 1
        trace["customdata"] = np.datetime_as_string(known[latest.clip(0)]).tolist()
    is_all = list(preview.selected) == preview.time[[0, -1]].tolist()
    hint = " (pick a day on it)" if days else "" if is_all else " (the part in use is shaded)"
    selected = [str(end) if dated else float(end) / 3600 for end in preview.selected]
    layout = style.base_layout(
        hovermode="x",
        hoverdistance=-1,
        margin={"l": 44, "r": 8, "t": 20, "b": 36},
        xaxis=style.axis(nticks=6, tickangle=0, **(_BY_MONTH if dated else {"ticksuffix": " h"})),
        yaxis=style.axis(fixedrange=True, nticks=4),
        shapes=[style.shaded(*selected) | _OUTLINED],
        annotations=[style.panel_title(f"<b>The whole file</b>{unit and ', '}{unit}{hint}", 1)],
    )
    return {"data": [trace], "layout": layout}
