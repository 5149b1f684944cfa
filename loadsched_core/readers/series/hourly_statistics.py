"""The hourly statistics that open a Home Assistant history, where its changes of state are no longer kept.

They share the columns of the changes, and differ only by standing on whole hours. Each is an hour's mean, or
a meter's reading at its end. Until late 2025 they were stamped at the hour's start, and since at its end.
"""

from __future__ import annotations

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from loadsched_core.formatting import counted
from loadsched_core.readers.cells import vocabulary
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.options import mention
from loadsched_core.readers.series.samples import Samples
from loadsched_core.scenario.clock import HOUR_S

_STAMPED_AT_END_SINCE_S = datetime(2025, 11, 1, tzinfo=UTC).timestamp()


def as_log_of_changes(samples: Samples, time_text: str, context: ReadContext) -> Samples | None:
    """With each statistic moved to the time from which it holds. None if the file has none."""
    is_history = vocabulary.ON_CHANGE.search(time_text) and samples.is_zoned
    if not is_history or context.options.stamps in ("instant", "hold"):
        return None
    count = int(np.argmax(np.append(samples.time_s % HOUR_S != 0, True)))
    if count < 3 or context.settled.get("energy") == "interval":
        return None
    side = context.settled["stamps"] = context.options.stamps or _side(samples, count, context)
    time_s, values = samples.time_s.copy(), samples.values.copy()
    if context.settled.get("energy") != "counter":
        time_s[:count] -= HOUR_S * (side == "end")
    elif side == "start":
        time_s[:count] += HOUR_S
        if count < len(time_s):  # the last hour ends after the first change, whose own reading serves
            time_s[count - 1], values[count - 1] = samples.time_s[count], np.nan
    return replace(samples, time_s=time_s, values=values)


def _side(samples: Samples, count: int, context: ReadContext) -> str:
    """Changes are kept for days only, so they date the export. Statistics alone may be of any age."""
    is_recent = samples.time_s[-1] >= _STAMPED_AT_END_SINCE_S
    has_changes = count < len(samples.time_s)
    if not is_recent and not has_changes and context.purpose != "price":
        context.ask(
            "stamps",
            "Home Assistant stamps hourly statistics at the end of their hour since late 2025, and did at "
            "the start before. Which holds for this export?",
            ("end", "start"),
        )
        return "end"
    side, other, when = ("end", "start", "has done since") if is_recent else ("start", "end", "did until")
    context.note(
        f"The first {counted(count, 'row')} were taken as hourly statistics, stamped at the {side} of their "
        f"hour, as Home Assistant {when} late 2025. "
        f"For another version, set {mention('stamps')} to the {other}."
    )
    return side
