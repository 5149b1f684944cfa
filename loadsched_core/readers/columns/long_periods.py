"""Rows whose own end says that they span a day or more, among rows of hours or less."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loadsched_core.arrays import Flags
from loadsched_core.formatting import counted, exact_duration
from loadsched_core.readers.columns.labels import label_columns
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.tables.layout import Table
from loadsched_core.readers.times.timeline import Timeline
from loadsched_core.scenario.clock import DAY_S, HOUR_S


def without_long_periods(table: Table, timeline: Timeline, context: ReadContext) -> tuple[Table, Timeline]:
    """They are emptied rather than removed, so that lines keep their numbers."""
    length_s, clock_s = timeline.length_s, timeline.clock_s
    if length_s is None:
        return table, timeline
    is_spring_day = (length_s == DAY_S - HOUR_S) & (clock_s % DAY_S == 0)
    is_long = ((length_s >= DAY_S) | is_spring_day) & np.isfinite(clock_s)
    if not 0 < 2 * is_long.sum() < np.isfinite(clock_s).sum():
        return table, timeline
    if context.purpose == "price":  # a price may well hold for months, and so may another product's
        is_long &= _covers_others(timeline, is_long) & (not label_columns(table, timeline))
    if len(rows := np.flatnonzero(is_long)) == 0:
        return table, timeline
    context.note(
        f"Left out {counted(len(rows), 'row')} for a day or more, which cannot show the course of a day: "
        f"{table.place(rows[0])} spans {exact_duration(length_s[rows[0]])}."
    )
    cells = table.grid.cells.copy()
    cells[table.first_row + rows] = ""
    emptied = replace(table, grid=replace(table.grid, cells=cells))
    return emptied, replace(timeline, clock_s=np.where(is_long, np.nan, clock_s))


def _covers_others(timeline: Timeline, is_long: Flags) -> Flags:
    others_s = np.sort(timeline.clock_s[~is_long & np.isfinite(timeline.clock_s)])
    sign = -1 if timeline.stamps == "end" else 1
    middles_s = timeline.clock_s + sign * np.nan_to_num(np.asarray(timeline.length_s)) / 2
    reach_s = np.abs(middles_s - timeline.clock_s)
    return np.searchsorted(others_s, middles_s + reach_s) > np.searchsorted(
        others_s, middles_s - reach_s, "right"
    )
