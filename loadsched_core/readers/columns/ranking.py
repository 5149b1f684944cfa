"""How likely a column is to hold the generation, the demand or a price, by its name, unit and shape.

Solar power scores about 8, any other power 4, energy and irradiance 3, and a name that says nothing 0.
"""

from __future__ import annotations

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.readers.cells import vocabulary as words
from loadsched_core.readers.cells.numbers import counts_up
from loadsched_core.readers.cells.units import FOREIGN, UNITS, is_solar
from loadsched_core.readers.options import Purpose

_UNUSABLE = -20.0
_PENALTIES = (
    (words.LESSER, 1.5),
    (words.CLEAR_SKY, 1.5),
    (words.PART, 1.5),
    (words.COMPONENT, 2.4),
    (words.OTHER_QUANTITY, 3),
)


def column_score(text: str, unit: str | None, sample: Floats, purpose: Purpose) -> float:
    """`text` is all that the file says of the column, simplified by `plain`."""
    if purpose == "price":
        return _price_score(text, unit, sample)
    if _is_other_quantity(text, unit) or _is_flag_of_sunlight(text, unit, sample):
        return _UNUSABLE
    score = _meaning_score(text, unit, purpose)
    score -= sum(penalty for pattern, penalty in _PENALTIES if pattern.search(text))
    if words.WHOLE.search(text) and not (unit and UNITS[unit].is_energy):
        score += 0.5
    elif words.TOTAL.search(text) and not (counts_up(sample) or counts_up(sample[::-1])):
        score += 0.9  # the total of several parts, and not that of a meter since its start
    values = sample[sample > -990]
    if len(values) == 0 or np.ptp(values) == 0:
        return score - (score > 0) * min(score, 7)
    rests_at_night = np.mean(np.abs(values) < 0.02 * values.max()) > 0.1 and len(np.unique(values)) > 3
    return score + (purpose == "generation" and rests_at_night and score < 2)


def title_score(title: str, purpose: Purpose) -> float:
    """What the name of a sheet adds to the columns in it."""
    if purpose == "price":
        return 0.5 * bool(words.PRICE.search(words.plain(title)))
    return max(min(_meaning_score(words.plain(title), None, purpose), 2), -2) / 2


def _price_score(text: str, unit: str | None, sample: Floats) -> float:
    """A column's costs are for the energy of each row, and no price."""
    if unit == FOREIGN or not np.isfinite(sample).any():
        return _UNUSABLE
    is_rate = bool(words.PRICE.search(text) or "kwh" in text or "mwh" in text)
    score = 3.0 * (unit is not None) + 3 * bool(words.PRICE.search(text)) + bool(words.TARIFF.search(text))
    score -= (0.1 if is_rate else 6) * bool(words.CHARGE.search(text))
    return score - 1.5 * bool(words.LESSER_PRICE.search(text)) - (np.nanmax(sample) == np.nanmin(sample))


def _is_other_quantity(text: str, unit: str | None) -> bool:
    if unit == FOREIGN:
        return True
    if unit not in (None, "%") or words.PER_UNIT.search(text):
        return False
    # Most percentages are humidity, cloud or charge, so one needs a name that speaks of power.
    return bool(words.OTHER_QUANTITY.search(text)) or (unit == "%" and not words.speaks_of_power(text))


def _is_flag_of_sunlight(text: str, unit: str | None, sample: Floats) -> bool:
    """Such as "1 means that the radiation is reconstructed"."""
    if unit or not words.IRRADIANCE.search(text):
        return False
    return set(np.unique(sample[np.isfinite(sample)]).tolist()) <= {0, 1}


def _meaning_score(text: str, unit: str | None, purpose: Purpose) -> float:
    if is_solar(unit) or (words.IRRADIANCE.search(text) and unit is None):
        return -9 if purpose == "demand" else _sunlight_score(text, unit)
    says_power = bool(words.POWER.search(text))
    is_energy = UNITS[unit].is_energy if unit else bool(words.ENERGY.search(text)) and not says_power
    score = (3.5 if unit else 3.0 if says_power else 2.0 if is_energy else 0.0) + 0.5 * says_power
    if is_energy:
        score -= 1.3 if words.COUNTER.search(text) else 0.9
    return score + (_demand_bonus(text) if purpose == "demand" else _generation_bonus(text, unit, is_energy))


def _sunlight_score(text: str, unit: str | None) -> float:
    surface = 0.6 if words.IN_PLANE.search(text) else 0.3 if words.GLOBAL.search(text) else 0
    return 2.6 + surface - 0.4 * bool(unit and UNITS[unit].is_energy)


def _demand_bonus(text: str) -> float:
    is_generation = bool(words.SOLAR.search(text) or words.GENERATED.search(text))
    # What a house draws from the grid is the nearest to its demand that a utility's meter knows.
    if words.FED_IN.search(text):
        return -4 - 5 * is_generation
    other_flow = 0.5 if words.DRAWN.search(text) else 2 if words.OTHER_FLOW.search(text) else 0
    is_consumed = bool(words.CONSUMED.search(text))
    is_submeter = is_consumed and bool(words.SUBMETER.search(text))
    return 4 * is_consumed - 3 * is_submeter - 9 * is_generation - other_flow


def _generation_bonus(text: str, unit: str | None, is_energy: bool) -> float:
    solar, generated = bool(words.SOLAR.search(text)), bool(words.GENERATED.search(text))
    if words.CONSUMED.search(text) or (words.OTHER_FLOW.search(text) and not text.startswith("e grid")):
        return -6 + (solar or generated)
    # "Yield" says less than "solar": a yield counter must not beat the power beside it.
    # And "solar" says little of one string among several, or of an energy in no known unit.
    weight = 1.5 if words.PART.search(text) else 0.2 if is_energy and unit is None else 4
    return weight * solar + (0.6 if is_energy else 2.0) * generated
