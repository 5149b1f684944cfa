"""The chosen column's numbers and their unit."""

from __future__ import annotations

import re

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.errors import InputError
from loadsched_core.readers import vocabulary as words
from loadsched_core.readers.columns import Candidate
from loadsched_core.readers.findings import Findings, counted
from loadsched_core.readers.layout import Table
from loadsched_core.readers.meters import counts_up
from loadsched_core.readers.numbers import (
    COMMA,
    POINT,
    Spelling,
    mark_by_size,
    numbers_of,
    shown_marks,
    spelling_of,
)
from loadsched_core.readers.options import mention
from loadsched_core.readers.units import FOREIGN, UNITS
from loadsched_core.scenario.declaration import quoted

# Without a unit, a peak up to the first is taken for kW and one above the second for W. Between them lie
# small roofs in W, large plants in kW and all irradiance.
KW_UP_TO, WATTS_FROM = 100.0, 1500.0
_PU_UP_TO = 1.5
_FEW_VALUES = 12
_ENERGY_OR_POWER = ("Wh", "kWh", "MWh", "W", "kW")
_STATION_COLUMNS = 8  # so many nameless columns come from a weather station
_POWER_WORDS = (words.POWER, words.SOLAR, words.GENERATED, words.CONSUMED)
_SENTINELS = (
    -99, -99.9, -99.99, -999, -999.9, -999.99, -6999, -7999, -9900, -9999, -9999.9, -9999.99, -99999, -999999,
    -32768, -(2**31), 999.9, 9999, 9999.9, 99999, 999999, 32767, 65535, 6553.5, 2**31 - 1, 2**32 - 1,
)  # fmt: skip


def read_numbers(table: Table, index: int, rows: np.ndarray, findings: Findings) -> Floats:
    """The numbers in these rows of a column; NaN where there is none."""
    cells = table.body[rows, index].tolist()
    mark = findings.options.decimal or _decimal_mark(table, cells, findings)
    findings.settled["decimal"] = mark
    values = numbers_of(cells, mark)
    garbled = [row for row in np.flatnonzero(np.isnan(values)) if re.search(r"\d", cells[row])]
    if garbled:
        first = f"{quoted(cells[garbled[0]])} in {table.place(rows[garbled[0]])}"
        if len(garbled) > max(1, 0.05 * len(cells)):
            raise InputError(
                f"{counted(len(garbled), 'value')} cannot be read as numbers, such as {first}. "
                f"Correct them, or choose another {mention('column')}."
            )
        findings.note(f"{counted(len(garbled), 'unreadable value')} counted as missing, such as {first}.")
    return _without_sentinels(values, findings)


def _spellings(cells: list[str]) -> list[Spelling]:
    return [spelling for cell in dict.fromkeys(cells) if (spelling := spelling_of(cell))]


def _decimal_mark(table: Table, cells: list[str], findings: Findings) -> str:
    """By the column's own numbers, then the other columns', then their sizes. What is left is asked."""
    marked = [cell for cell in cells if "," in cell or "." in cell]
    with_commas = [cell for cell in marked if "," in cell]
    own = _spellings(marked[:: len(marked) // 1000 + 1] + with_commas[:: len(with_commas) // 200 + 1])
    ambiguous = [each for each in own if each.is_ambiguous]
    shown = shown_marks(own)
    if len(shown) == 1 or not ambiguous:
        return COMMA if shown == {COMMA} else POINT
    if not shown:
        numeric = [column for column, kind in zip(table.sample, table.kinds, strict=True) if kind == "number"]
        shown = shown_marks(_spellings([cell for column in numeric for cell in column[::5] + column[:20]]))
    if len(shown) == 1:
        return shown.pop()
    example = ambiguous[0]
    if not shown and (mark := mark_by_size(_spellings(cells[:: len(cells) // 3000 + 1]))):
        findings.note(
            f"{example.digits} was read as {abs(example.value(mark)):g}, in line with the other values."
        )
        return mark
    if not with_commas and (
        table.grid.delimiter in (",", " ") or re.search(r"(?i)decimal ?point dot", table.preamble)
    ):
        return POINT
    as_decimal = COMMA if "," in example.digits else POINT
    readings = sorted(abs(example.value(mark)) for mark in (POINT, COMMA))
    findings.ask(
        "decimal",
        f"Is {example.digits} the number {readings[0]:g} or {readings[1]:g}? Choose the decimal mark.",
    )
    return as_decimal


def _without_sentinels(values: Floats, findings: Findings) -> Floats:
    """A code such as -9999 is missing only if it stands apart: a real -999 W has neighbours."""
    coded = np.isin(values, _SENTINELS)
    if not coded.any():
        return values
    low, high = np.nanmin(values[~coded], initial=0), np.nanmax(values[~coded], initial=0)
    missing = coded & ((values < 2 * low) | ((values > 1.5 * high) & (high > 0)))
    if missing.any():
        codes = ", ".join(f"{code:.10g}" for code in np.unique(values[missing]))
        findings.note(f"{counted(int(missing.sum()), 'value')} of {codes} counted as missing.")
    return np.where(missing, np.nan, values)


def settle_unit(chosen: Candidate, values: Floats, alternatives: int, findings: Findings) -> str:
    stated, given = chosen.unit, findings.options.unit
    if given and stated in UNITS and given != stated:
        findings.note(f"The file says {stated}, but the values were read as {given}, as you chose.")
    says_energy, says_power = (bool(each.search(chosen.text)) for each in (words.ENERGY, words.POWER))
    if not given and stated in UNITS and says_energy != says_power == UNITS[stated].is_energy:
        findings.note(
            f'The name "{chosen.name}" does not fit its unit, {stated}. The unit was believed: check it.'
        )
    if given is None and stated == FOREIGN:
        findings.ask(
            "unit", f'"{chosen.name}" is in a unit of neither power nor energy. What should it be read as?'
        )
    unit = given or (stated if stated in UNITS else _guess_unit(chosen, values, alternatives, findings))
    findings.settled["unit"] = unit = str(unit)
    if UNITS[unit].is_relative and not (findings.options.plant_kw or findings.options.peak_kw):
        findings.ask("plant_kw", f"The values are in {UNITS[unit].label}. How large is the plant, in kW?")
    if findings.options.plant_kw and not UNITS[unit].is_relative:
        findings.note(
            f"The values are in {unit}, so the plant size was not used. Rescaling to a peak resizes them."
        )
    return unit


def _guess_unit(chosen: Candidate, values: Floats, alternatives: int, findings: Findings) -> str:
    peak, options = float(np.nanmax(np.abs(values))), findings.options
    silent = f'The file gives no unit for "{chosen.name}"'
    if np.count_nonzero(np.isfinite(values)) >= _FEW_VALUES and counts_up(values):
        findings.ask("unit", f"{silent}, which counts up like a meter. What is it?", _ENERGY_OR_POWER)
        return "kWh"
    if (words.ENERGY.search(chosen.text) or "yield" in chosen.text) and not words.POWER.search(chosen.text):
        if not options.peak_kw:
            findings.ask("unit", f"{silent}, which reaches {peak:g}. What is it?", _ENERGY_OR_POWER)
        return "kWh"
    could_be_sunlight = KW_UP_TO < peak <= WATTS_FROM and not words.POWER.search(chosen.text)
    if words.IRRADIANCE.search(chosen.text) and peak <= WATTS_FROM:
        unit, reason = "W/m2" if peak > _PU_UP_TO else "kW/m2", "its name"
    elif peak <= _PU_UP_TO and (options.plant_kw or words.PER_UNIT.search(chosen.text)):
        unit, reason = "PU", f"its peak of {peak:g}"
    elif could_be_sunlight and (options.plant_kw or (alternatives >= _STATION_COLUMNS and not chosen.text)):
        unit, reason = "W/m2", f"its peak of {peak:g}"
    else:
        unit, reason = "kW" if peak <= KW_UP_TO else "W", f"its peak of {peak:g}"
        if options.peak_kw:
            return unit
        is_power = alternatives == 0 or any(each.search(chosen.text) for each in _POWER_WORDS)
        if (
            KW_UP_TO < peak <= WATTS_FROM
            or options.plant_kw
            or not is_power
            or words.IRRADIANCE.search(chosen.text)
        ):
            findings.ask("unit", f"{silent}, which peaks at {peak:g}. What is it?")
            return unit
    findings.note(f"{silent}. {UNITS[unit].label} is a guess from {reason}: check it.")
    return unit
