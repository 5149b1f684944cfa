"""Reading a series of power or prices from a file, stage by stage."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from zoneinfo import ZoneInfo

from loadsched_core.arrays import Floats
from loadsched_core.curves import Curve
from loadsched_core.errors import InputError
from loadsched_core.readers.cells import vocabulary as words
from loadsched_core.readers.cells.numbers import counts_up
from loadsched_core.readers.cells.units import UNITS, is_solar
from loadsched_core.readers.columns.candidates import Candidate, demand_among
from loadsched_core.readers.columns.choice import choose_column
from loadsched_core.readers.columns.sheet import Sheet, best_sheet, units_for
from loadsched_core.readers.columns.totals import export_beside
from loadsched_core.readers.context import in_quotes
from loadsched_core.readers.formats.sheets import read_sheets
from loadsched_core.readers.options import Purpose, ReadOptions, mention
from loadsched_core.readers.prices.reading import PriceReading
from loadsched_core.readers.prices.steps import price_curve
from loadsched_core.readers.prices.unit_choice import settle_price_unit
from loadsched_core.readers.series import conventions, file_clock
from loadsched_core.readers.series.behind_pv import demand_behind_pv, net_of
from loadsched_core.readers.series.blanks import on_own_step, with_blanks_settled
from loadsched_core.readers.series.days import SPANS_NO_TIME, choose_days
from loadsched_core.readers.series.gaps import with_days_filled
from loadsched_core.readers.series.hourly_statistics import as_log_of_changes
from loadsched_core.readers.series.plausibility import note_implausible
from loadsched_core.readers.series.power import power_curve, retimed
from loadsched_core.readers.series.reading import Reading
from loadsched_core.readers.series.samples import Samples, samples_of
from loadsched_core.readers.series.unit_choice import settle_unit
from loadsched_core.readers.tables.reshaping import upright_tables
from loadsched_core.readers.weather.clock import stamps_zone_h
from loadsched_core.readers.weather.conversion import array_power, sunlight_first
from loadsched_core.readers.weather.place import Place, place_of
from loadsched_core.scenario.declaration import declarations
from loadsched_core.scenario.sections.series import Series

_AUTOMATIC = ReadOptions()


def read_series(
    data: bytes,
    name: str,
    options: ReadOptions = _AUTOMATIC,
    purpose: Purpose = "generation",
    generation: Series | None = None,
    site_zone: ZoneInfo | None = None,
) -> Reading:
    """Work out what a file holds. What it cannot tell becomes a question; a refusal is an `InputError`.

    `generation` is the site's own, for a demand that is metered behind PV. In the `site_zone`, the days
    of a file in UTC are local ones.
    """
    name = name.encode(errors="replace").decode()
    try:
        _check_options(options, purpose)
        grids, notes = read_sheets(data)
        try:
            sheet = best_sheet([table for grid in grids for table in upright_tables(grid)], options, purpose)
        except InputError as error:  # how the cells were got may be why no table was found
            raise InputError(" ".join([str(error), *notes])) from None
        sheet.context.notes[:0] = notes
        sheet.context.generation, sheet.context.site_zone = generation, site_zone
        return _read(name, sheet)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _check_options(options: ReadOptions, purpose: Purpose) -> None:
    if options.unit and options.unit not in units_for(purpose):
        among = in_quotes(list(units_for(purpose)))
        raise InputError(f"{options.unit} is no unit of {purpose}. Set {mention('unit')} to one of {among}.")
    if options.behind_pv and purpose != "demand":
        raise InputError(f"{mention('behind_pv')} is for a file of demand. Clear it.")


def _read(name: str, sheet: Sheet) -> Reading:
    table, _, candidates, context = sheet
    is_price, is_generation = context.purpose == "price", context.purpose == "generation"
    offered = sunlight_first(candidates) if context.options.tilt and is_generation else candidates
    chosen = choose_column(table, offered, context)
    place = place_of(table) if is_generation else Place()
    context.zone = file_clock.stated_zone(sheet, stamps_zone_h(place, sheet, chosen))
    samples, settled, curve = _values_of(chosen, place, sheet)
    days, start_s, stop_s = choose_days(settled, curve, context)
    note_implausible(samples, curve.between(start_s, stop_s), context)
    fixed = {key: about.choices for key, about in declarations(ReadOptions).items() if about.choices}
    others = [each for each in candidates if each.name != chosen.name]
    demand = (demand_among(others) or demand_among([chosen])) if is_generation else None
    return (PriceReading if is_price else Reading)(
        name=name,
        understood=context.options.model_copy(update=context.settled),
        stated_unit=context.options.unit or (chosen.unit if chosen.unit in context.choices["unit"] else None),
        choices=fixed | context.choices,
        days=days,
        may_be_utc=context.may_be_utc,
        demand_column=demand.name if demand else None,
        notes=tuple(context.notes),
        questions=tuple(context.questions),
        _samples=samples,
        _curve=curve,
        _selected_s=(float(start_s), float(stop_s)),
        _clock=file_clock.clock_of(samples, (start_s, stop_s), context),
    )


def _values_of(chosen: Candidate, place: Place, sheet: Sheet) -> tuple[Samples, Samples, Curve]:
    """The rows as written and with their blanks settled, and their curve, all on the file's settled clock."""
    context = sheet.context
    written = on_own_step(samples_of(sheet.table, sheet.timeline, chosen, context), context)
    if context.purpose == "price":
        settled, curve = written, _prices_of(written, chosen, sheet)
    else:
        settled, curve = _power_of(written, chosen, place, sheet)
    if context.purpose == "demand":
        curve = _as_metered(curve, chosen, sheet)
    file_clock.settle_zone(written, sheet.table.preamble, context)
    samples = file_clock.on_its_clock(written, context)
    curve = Curve(curve.time_s + (samples.time_s[0] - written.time_s[0]), curve.power)
    if context.options.behind_pv:
        curve = demand_behind_pv(curve, samples, UNITS[context.settled["unit"]].factor, context)
    return samples, replace(samples, values=settled.values), curve


def _power_of(samples: Samples, chosen: Candidate, place: Place, sheet: Sheet) -> tuple[Samples, Curve]:
    """Settles what the values mean: their unit, whether they count up, and what their stamps mark."""
    context = sheet.context
    unit = settle_unit(chosen, samples.values, sheet.candidates, context)
    if UNITS[unit].is_energy:
        sign = -1 if context.options.sign == "flip" else 1
        conventions.settle_energy(chosen, sign * samples.values, context)
    settled = with_blanks_settled(samples, context)
    stamped, stamps = _stamped(settled, chosen, sheet, place.lag_s)
    if context.options.tilt and is_solar(unit):
        stamped, unit = array_power(stamped, chosen, stamps, place, sheet), "kW"
    if place.lag_s is not None and stamps in ("start", "end"):
        context.note(f"The file's time offset of {place.lag_s / 3600:g} h was applied.")
        stamped = retimed(stamped, stamps, place.lag_s)
    curve = power_curve(stamped, unit, stamps, context)
    if curve.time_s[-1] - curve.time_s[0] < 1e-3:
        raise InputError(SPANS_NO_TIME)
    return settled, with_days_filled(curve, stamped, stamps, context)


def _as_metered(curve: Curve, chosen: Candidate, sheet: Sheet) -> Curve:
    """A meter behind PV records import and export. Neither is the demand."""
    context = sheet.context
    fed = export_beside(chosen, sheet.candidates)
    if fed is None and curve.power.min() >= 0:
        if context.options.behind_pv:
            raise InputError(f'No export stands beside "{chosen.name}". Clear {mention("behind_pv")}.')
        if words.DRAWN.search(chosen.text):
            context.note(
                f'"{chosen.name}" is drawn from the grid. It leaves out any demand that solar covered.'
            )
        return curve
    context.settled["behind_pv"] = bool(context.options.behind_pv)
    if not context.options.behind_pv:
        context.note(
            f'The file shows export, so "{chosen.name}" is only what is drawn from the grid. It leaves out '
            f"demand that solar covered. Set {mention('behind_pv')} for import − export + generation."
        )
        return curve
    context.note(
        f'The demand is "{chosen.name}"' + (f' − "{fed.name}"' if fed else "") + " + the generation."
    )
    return net_of(curve, _export_curve(fed, sheet)) if fed else curve


def _export_curve(fed: Candidate, sheet: Sheet) -> Curve:
    """Read as the import was. Where it has no rows, as at night, nothing was exported."""
    alike = {key: sheet.context.settled.get(key) for key in ("unit", "energy", "stamps", "decimal")}
    context = sheet.context.trial(**alike, sign="keep")
    samples = on_own_step(samples_of(sheet.table, sheet.timeline, fed, context), context)
    return _power_of(samples, fed, Place(), sheet._replace(context=context))[1]


def _prices_of(samples: Samples, chosen: Candidate, sheet: Sheet) -> Curve:
    settle_price_unit(chosen, samples.values, sheet.context)
    stamped, stamps = _stamped(samples, chosen, sheet)
    curve = price_curve(stamped, stamps, sheet.context)
    return with_days_filled(curve, stamped, stamps, sheet.context)


def _stamped(
    samples: Samples, chosen: Candidate, sheet: Sheet, lag_s: float | None = None
) -> tuple[Samples, str]:
    if log := as_log_of_changes(samples, sheet.time_text, sheet.context):
        return log, "hold"
    clues = conventions.Clues(
        sheet.timeline, sheet.time_text, sheet.table.preamble, lambda: _meter(sheet), lag_s
    )
    return samples, conventions.settle_stamps(samples, chosen, clues, sheet.context)


def _meter(sheet: Sheet) -> Floats | None:
    """The readings of an energy counter beside the power, if there is one."""
    for each in sheet.candidates:
        if each.is_energy and counts_up(each.sample):
            with suppress(InputError):
                return samples_of(sheet.table, sheet.timeline, each, sheet.context.trial()).values
    return None
