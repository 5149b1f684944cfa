"""Reading a series of power or prices from a file, stage by stage."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.errors import InputError
from loadsched_core.readers.cells.money import PRICE_UNITS
from loadsched_core.readers.cells.numbers import counts_up
from loadsched_core.readers.cells.units import UNITS
from loadsched_core.readers.cells.vocabulary import plain
from loadsched_core.readers.columns.candidates import Candidate, candidates_of, demand_among
from loadsched_core.readers.columns.choice import choose_column, column_named
from loadsched_core.readers.columns.ranking import title_score
from loadsched_core.readers.columns.totals import with_sums
from loadsched_core.readers.context import FEW_VALUES, ReadContext, in_quotes, not_found
from loadsched_core.readers.formats.grid import Grid
from loadsched_core.readers.formats.sheets import read_sheets
from loadsched_core.readers.options import Purpose, ReadOptions, mention
from loadsched_core.readers.prices.reading import PriceReading
from loadsched_core.readers.prices.steps import price_curve
from loadsched_core.readers.prices.unit_choice import settle_price_unit
from loadsched_core.readers.series import conventions
from loadsched_core.readers.series.blanks import on_own_step, with_blanks_settled
from loadsched_core.readers.series.curve import Curve
from loadsched_core.readers.series.days import SPANS_NO_TIME, choose_days
from loadsched_core.readers.series.gaps import with_days_filled
from loadsched_core.readers.series.hourly_statistics import as_log_of_changes
from loadsched_core.readers.series.plausibility import note_implausible
from loadsched_core.readers.series.power import power_curve
from loadsched_core.readers.series.reading import Reading
from loadsched_core.readers.series.samples import Samples, samples_of
from loadsched_core.readers.series.unit_choice import settle_unit
from loadsched_core.readers.tables.layout import Table, find_table
from loadsched_core.readers.tables.reshaping import upright_tables
from loadsched_core.readers.times.time_search import find_timeline
from loadsched_core.readers.times.timeline import Timeline
from loadsched_core.scenario.clock import DAY_S, HOUR_S
from loadsched_core.scenario.declaration import declarations

_AUTOMATIC = ReadOptions()


class _Sheet(NamedTuple):
    table: Table
    timeline: Timeline
    candidates: list[Candidate]
    context: ReadContext

    @property
    def time_text(self) -> str:
        """All that is said of the time columns, simplified."""
        return plain(" ".join(self.table.headings[index].text for index in self.timeline.columns))


def read_series(
    data: bytes, name: str, options: ReadOptions = _AUTOMATIC, purpose: Purpose = "generation"
) -> Reading:
    """Work out what a file holds. What it cannot tell becomes a question; a refusal is an `InputError`."""
    name = name.encode(errors="replace").decode()
    try:
        if options.unit and options.unit not in _units_for(purpose):
            among = in_quotes(list(_units_for(purpose)))
            raise InputError(
                f"{options.unit} is no unit of {purpose}. Set {mention('unit')} to one of {among}."
            )
        grids, notes = read_sheets(data)
        try:
            sheet = _best_sheet([table for grid in grids for table in upright_tables(grid)], options, purpose)
        except InputError as error:  # how the cells were got may be why no table was found
            raise InputError(" ".join([str(error), *notes])) from None
        sheet.context.notes[:0] = notes
        return _read(name, sheet)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _units_for(purpose: Purpose) -> dict[str, str]:
    return {name: unit.label for name, unit in (PRICE_UNITS if purpose == "price" else UNITS).items()}


def _best_sheet(grids: list[Grid], options: ReadOptions, purpose: Purpose) -> _Sheet:
    wanted = [
        grid for grid in grids if options.sheet is None or grid.name.casefold() == options.sheet.casefold()
    ]
    if grids and not wanted:
        raise not_found("sheet", str(options.sheet), [grid.name for grid in grids if grid.name])
    sheets, refusals = [], []
    for grid in wanted:
        try:
            sheets.append(
                _examined(grid, ReadContext(options, purpose, choices={"unit": _units_for(purpose)}))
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


def _settle_sheet(ranked: list[_Sheet], names: list[str]) -> None:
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


def _examined(grid: Grid, context: ReadContext) -> _Sheet:
    table = find_table(grid)
    timeline = find_timeline(table, context)
    candidates = with_sums(candidates_of(table, timeline, context), context.purpose)
    if not candidates:
        raise InputError("No column of numbers stands beside the times. Add a column of values.")
    return _Sheet(table, timeline, candidates, context)


def _merit(sheet: _Sheet) -> tuple[bool, bool, bool, bool, bool, float, bool]:
    """Has the wanted column, has times, has several a day, is not hidden, is no summary, is likeliest.

    Of equals, the table that joins others has all that they have.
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
    )


def _read(name: str, sheet: _Sheet) -> Reading:
    table, timeline, candidates, context = sheet
    chosen = choose_column(table, candidates, context)
    samples = on_own_step(samples_of(table, timeline, chosen, context), context)
    is_price = context.purpose == "price"
    settled, curve = (_prices_of if is_price else _curve_of)(samples, chosen, sheet)
    days, start_s, stop_s = choose_days(settled, curve, context)
    note_implausible(samples, curve.between(start_s, stop_s), sheet.time_text, context)
    fixed = {key: about.choices for key, about in declarations(ReadOptions).items() if about.choices}
    demand = demand_among([each for each in candidates if each.name != chosen.name])
    return (PriceReading if is_price else Reading)(
        name=name,
        understood=context.options.model_copy(update=context.settled),
        stated_unit=context.options.unit or (chosen.unit if chosen.unit in context.choices["unit"] else None),
        choices=fixed | context.choices,
        days=days,
        may_be_utc=context.may_be_utc,
        demand_column=demand.name if demand and context.purpose == "generation" else None,
        notes=tuple(context.notes),
        questions=tuple(context.questions),
        _samples=samples,
        _curve=curve,
        _selected_s=(float(start_s), float(stop_s)),
    )


def _curve_of(samples: Samples, chosen: Candidate, sheet: _Sheet) -> tuple[Samples, Curve]:
    """Settles what the values mean: their unit, whether they count up, and what their stamps mark."""
    context = sheet.context
    unit = settle_unit(chosen, samples.values, sheet.candidates, context)
    if UNITS[unit].is_energy:
        sign = -1 if context.options.sign == "flip" else 1
        conventions.settle_energy(chosen, sign * samples.values, context)
    settled = with_blanks_settled(samples, context)
    stamped, stamps = _stamped(settled, chosen, sheet)
    curve = power_curve(stamped, unit, stamps, context)
    if curve.time_s[-1] - curve.time_s[0] < 1e-3:
        raise InputError(SPANS_NO_TIME)
    return settled, with_days_filled(curve, stamped, stamps, context)


def _prices_of(samples: Samples, chosen: Candidate, sheet: _Sheet) -> tuple[Samples, Curve]:
    settle_price_unit(chosen, samples.values, sheet.context)
    stamped, stamps = _stamped(samples, chosen, sheet)
    curve = price_curve(stamped, stamps, sheet.context)
    return samples, with_days_filled(curve, stamped, stamps, sheet.context)


def _stamped(samples: Samples, chosen: Candidate, sheet: _Sheet) -> tuple[Samples, str]:
    if log := as_log_of_changes(samples, sheet.time_text, sheet.context):
        return log, "hold"
    clues = conventions.Clues(sheet.timeline, sheet.time_text, sheet.table.preamble, lambda: _meter(sheet))
    return samples, conventions.settle_stamps(samples, chosen, clues, sheet.context)


def _meter(sheet: _Sheet) -> Floats | None:
    """The readings of an energy counter beside the power, if there is one."""
    for each in sheet.candidates:
        if each.is_energy and counts_up(each.sample):
            with suppress(InputError):
                return samples_of(
                    sheet.table, sheet.timeline, each, ReadContext(sheet.context.options)
                ).values
    return None
