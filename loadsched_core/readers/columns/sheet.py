"""A table with its times and its candidates, and the choice among a file's several tables."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from loadsched_core.errors import InputError
from loadsched_core.readers.cells.money import PRICE_UNITS
from loadsched_core.readers.cells.units import UNITS
from loadsched_core.readers.cells.vocabulary import plain
from loadsched_core.readers.columns.candidates import Candidate, candidates_of
from loadsched_core.readers.columns.choice import column_named
from loadsched_core.readers.columns.long_periods import without_long_periods
from loadsched_core.readers.columns.ranking import title_score
from loadsched_core.readers.columns.totals import with_sums
from loadsched_core.readers.context import FEW_VALUES, ReadContext, not_found
from loadsched_core.readers.formats.grid import Grid
from loadsched_core.readers.options import Purpose, ReadOptions
from loadsched_core.readers.tables.layout import Table, find_table
from loadsched_core.readers.times.time_search import find_timeline
from loadsched_core.readers.times.timeline import Timeline
from loadsched_core.scenario.clock import DAY_S, HOUR_S


class Sheet(NamedTuple):
    table: Table
    timeline: Timeline
    candidates: list[Candidate]
    context: ReadContext

    @property
    def time_text(self) -> str:
        """All that is said of the time columns, simplified."""
        return plain(" ".join(self.table.headings[index].text for index in self.timeline.columns))


def units_for(purpose: Purpose) -> dict[str, str]:
    return {name: unit.label for name, unit in (PRICE_UNITS if purpose == "price" else UNITS).items()}


def best_sheet(grids: list[Grid], options: ReadOptions, purpose: Purpose) -> Sheet:
    wanted = [
        grid for grid in grids if options.sheet is None or grid.name.casefold() == options.sheet.casefold()
    ]
    if grids and not wanted:
        raise not_found("sheet", str(options.sheet), [grid.name for grid in grids if grid.name])
    sheets, refusals = [], []
    for grid in wanted:
        try:
            sheets.append(
                _examined(grid, ReadContext(options, purpose, choices={"unit": units_for(purpose)}))
            )
        except InputError as error:
            refusals.append(error)
    if not sheets:
        raise refusals[0] if refusals else InputError("The file holds no table. Give times and values.")
    ranked = sorted(sheets, key=_merit, reverse=True)
    best, names = ranked[0], list(dict.fromkeys(grid.name for grid in grids))
    if len(names) > 1:
        _settle_sheet(ranked, names)
    return best


def _settle_sheet(ranked: list[Sheet], names: list[str]) -> None:
    best = ranked[0]
    context, name = best.context, best.table.grid.name
    context.choices["sheet"] = {each: each for each in names}
    context.settled["sheet"] = name
    if context.options.sheet is not None:
        return
    equals = [sheet.table.grid.name for sheet in ranked if _merit(sheet) == _merit(best)]
    if len(set(equals)) > 1:
        context.ask("sheet", f"Which part of the file holds the {context.purpose}?", equals)
    else:
        context.note(f'Of the file\'s {len(names)} parts, "{name}" was read.')


def _examined(grid: Grid, context: ReadContext) -> Sheet:
    context.notes += grid.notes
    table = find_table(grid)
    table, timeline = without_long_periods(table, find_timeline(table, context), context)
    candidates = with_sums(candidates_of(table, timeline, context), table, timeline, context.purpose)
    if not candidates:
        raise InputError("No column of numbers stands beside the times. Add a column of values.")
    return Sheet(table, timeline, candidates, context)


def _merit(sheet: Sheet) -> tuple[bool, bool, bool, bool, bool, float, bool, bool]:
    """Has the wanted column, has times, has several a day, is not hidden, is no summary, is likeliest.

    Of equals, the table that joins others has all that they have, and a named column beats a numbered one.
    """
    has_column = False
    with suppress(InputError):
        has_column = bool(
            sheet.context.options.column and column_named(sheet.context.options.column, sheet.candidates)
        )
    clock_s = sheet.timeline.clock_s[np.isfinite(sheet.timeline.clock_s)]
    is_fine = len(clock_s) > 1 and bool(np.abs(np.diff(clock_s)).min() < DAY_S - HOUR_S)
    best = sheet.candidates[0]
    grid = sheet.table.grid
    title = title_score("" if grid.is_joined else grid.name, sheet.context.purpose)
    return (
        has_column,
        bool(sheet.timeline.columns),
        is_fine,
        not sheet.table.grid.is_hidden,
        sheet.context.purpose != "price" or len(clock_s) >= FEW_VALUES,
        best.score + title,
        sheet.table.grid.is_joined,
        not re.fullmatch(r"column \d+", best.name),
    )
