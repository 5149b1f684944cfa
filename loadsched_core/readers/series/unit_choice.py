"""The unit of the chosen values: given, stated by the file, guessed with a note, or asked for."""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.readers.cells import vocabulary as words
from loadsched_core.readers.cells.money import is_price
from loadsched_core.readers.cells.numbers import counts_up
from loadsched_core.readers.cells.units import FOREIGN, UNITS, is_solar, scaled_unit_in
from loadsched_core.readers.columns.candidates import Candidate
from loadsched_core.readers.context import FEW_VALUES, ReadContext
from loadsched_core.readers.options import ARRAY_OPTIONS, mention

# Without a unit, a peak up to the first is taken for kW and one above the second for W. Between them lie
# small roofs in W, large plants in kW and all irradiance.
KW_UP_TO, WATTS_FROM = 100.0, 1500.0
_PU_UP_TO = 1.5
_SURELY_KW_UP_TO = 10  # even a dull day or an idle house passes this in W
_ENERGY_OR_POWER = ("Wh", "kWh", "MWh", "W", "kW")
_STATION_COLUMNS = 9  # so many nameless columns come from a weather station


def settle_unit(chosen: Candidate, values: Floats, candidates: list[Candidate], context: ReadContext) -> str:
    options = context.options
    _check_stated(chosen, context)
    unit = options.unit or chosen.unit
    if unit is None or unit == FOREIGN:
        unit = _unstated(chosen, values[np.isfinite(values)], candidates, context)
    elif unit == "%" and not (options.unit or options.peak_kw) and 0 < np.nanmax(values) <= _PU_UP_TO:
        # A spreadsheet stores a cell that shows 85 % as 0.85.
        question = f'"{chosen.name}" peaks at {np.nanmax(values):g}. Is 1 the whole plant (PU), or 1 % of it?'
        context.ask("unit", question, ("PU", "%"))
    context.settled["unit"] = unit
    if UNITS[unit].is_relative and not (options.plant_kw or options.peak_kw):
        context.ask("plant_kw", f"The values are in {UNITS[unit].label}. How large is the plant, in kW?")
    _note_tilt(unit, context)
    if options.plant_kw and not UNITS[unit].is_relative:
        context.note(
            f"The values are in {unit}, so the plant size was not used. "
            f"To resize them, set {mention('peak_kw')}."
        )
    return unit


def _note_tilt(unit: str, context: ReadContext) -> None:
    options = context.options
    given = [key for key in ARRAY_OPTIONS if getattr(options, key) is not None]
    if is_solar(unit) and not options.tilt:
        context.note(
            "The plant gives its size at 1000 W/m², with no losses, which is usually too much. "
            f"To model a real array, set its {mention('tilt')}."
            + (f" Without it, {mention(given[0])} has no effect." if given else "")
        )
    elif given and not is_solar(unit):
        context.note(f"The values are in {unit}, and no weather, so {mention(given[0])} was not used.")


def _check_stated(chosen: Candidate, context: ReadContext) -> None:
    stated, given = chosen.unit, context.options.unit
    says_energy, says_power = "energ" in chosen.text, bool(words.POWER.search(chosen.text))
    if scaled := scaled_unit_in(chosen.name):
        if context.options.peak_kw:
            return
        unknown = f'"{scaled}" is not a unit that can be read'
        if given:
            context.note(f"{unknown}, and {given} was used. Correct the size with {mention('peak_kw')}.")
        else:
            context.ask("unit", f"{unknown}. Choose the nearest, and set the size with {mention('peak_kw')}.")
    elif given:
        if stated in UNITS and given != stated:
            context.note(f"The file says {stated}, but the values were read as {given}, as you chose.")
    elif stated == FOREIGN and is_price(chosen.said):
        context.ask(
            "unit",
            f'"{chosen.name}" looks like a price, which belongs with the grid (--price). '
            "If it is power or energy after all, in what unit?",
        )
    elif stated == FOREIGN:
        context.ask(
            "unit", f'"{chosen.name}" is in a unit of neither power nor energy. What should it be read as?'
        )
    elif stated in UNITS and says_energy != says_power == UNITS[stated].is_energy:
        context.note(
            f'The name "{chosen.name}" does not fit its unit, {stated}. The unit was believed: check it.'
        )


def _unstated(chosen: Candidate, values: Floats, candidates: list[Candidate], context: ReadContext) -> str:
    peak, is_rescaled = float(np.abs(values).max()), bool(context.options.peak_kw)
    silent = f'The file gives no unit for "{chosen.name}"'
    if len(values) >= FEW_VALUES and counts_up(values):
        context.ask("unit", f"{silent}, which counts up like a meter. What is it?", _ENERGY_OR_POWER)
        return "kWh"
    if (words.ENERGY.search(chosen.text) or "yield" in chosen.text) and not words.POWER.search(chosen.text):
        if not is_rescaled:
            context.ask("unit", f"{silent}, which reaches {peak:g}. What is it?", _ENERGY_OR_POWER)
        return "kWh"
    unit = _relative_unit(chosen, peak, len(candidates), context)
    if unit is None:
        unit = "kW" if peak <= KW_UP_TO else "W"
        if is_rescaled:
            return unit
        if context.options.plant_kw or not _size_tells(chosen, values, candidates):
            context.ask("unit", f"{silent}, which peaks at {peak:g}. What is it?")
            return unit
    context.note(
        f"{silent}, which peaks at {peak:g}. {UNITS[unit].label} is a guess: "
        f"if it is wrong, set {mention('unit')}."
    )
    return unit


def _relative_unit(chosen: Candidate, peak: float, columns: int, context: ReadContext) -> str | None:
    """Irradiance or PU, where the name or a given plant size points to one."""
    has_plant = bool(context.options.plant_kw or context.options.tilt)
    if words.IRRADIANCE.search(chosen.text) and peak <= WATTS_FROM:
        return "W/m2" if peak > _PU_UP_TO else "kW/m2"
    if peak <= _PU_UP_TO and (has_plant or words.PER_UNIT.search(chosen.text)):
        return "PU"
    could_be_sunlight = KW_UP_TO < peak <= WATTS_FROM and not words.POWER.search(chosen.text)
    is_station = columns >= _STATION_COLUMNS and not chosen.text
    return "W/m2" if could_be_sunlight and (has_plant or is_station) else None


def _size_tells(chosen: Candidate, values: Floats, candidates: list[Candidate]) -> bool:
    """Whether the values are power, and too large for kW or too fine for W."""
    if words.IRRADIANCE.search(chosen.text) or not (
        len(candidates) == 1 or words.speaks_of_power(chosen.text)
    ):
        return False
    peak = np.abs(values).max()
    if peak > KW_UP_TO or peak == 0:
        return not 0 < peak <= WATTS_FROM
    # A dull day in W is as small as a fine one in kW. A few values were typed, and the forms speak in kW.
    may_be_watts = len(values) >= FEW_VALUES and peak > _SURELY_KW_UP_TO
    return not may_be_watts and not any(each.unit in ("W", "Wh") for each in candidates)
