"""The unit of prices. A factor of 100 or 1000 is never guessed without a word."""

from __future__ import annotations

import re

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.readers.cells.money import PER_KWH, PER_MWH, PRICE_UNITS, is_price, names_currency
from loadsched_core.readers.cells.units import FOREIGN
from loadsched_core.readers.columns.candidates import Candidate
from loadsched_core.readers.context import ReadContext
from loadsched_core.readers.options import mention

_SURELY_PER_KWH = 1.0  # a usual price below this is in neither cents nor per MWh
_DEAREST_PER_KWH = 4.0  # in crowns; more than this may be cents
_STRONG_CURRENCY = re.compile(r"[€£]|eur|usd|gbp|chf", re.IGNORECASE)


def settle_price_unit(chosen: Candidate, values: Floats, context: ReadContext) -> str:
    given, stated = context.options.unit, chosen.unit if chosen.unit in PRICE_UNITS else None
    usual = float(np.nanmedian(np.abs(values)))
    if given and stated and given != stated:
        context.note(f"The file says {stated}, but the prices were read as {given}, as you chose.")
    unit = context.settled["unit"] = given or _unaided(chosen, stated, usual, context)
    per_kwh = usual * PRICE_UNITS[unit].factor
    is_dear = per_kwh > _DEAREST_PER_KWH and (given or _STRONG_CURRENCY.search(chosen.said))
    if (is_dear or 0 < per_kwh < 0.002) and not context.questions:
        context.note(f"The usual price comes to {per_kwh:.3g} per kWh. Check the {mention('unit')}.")
    return unit


def _unaided(chosen: Candidate, stated: str | None, usual: float, context: ReadContext) -> str:
    about = f'"{chosen.name}", which is usually about {usual:.3g}'
    if chosen.unit == FOREIGN and not is_price(chosen.said):
        context.ask("unit", f'"{chosen.name}" does not look like a price. What should it be read as?')
    elif stated == PER_KWH and usual > _DEAREST_PER_KWH and not names_currency(chosen.said):
        context.ask("unit", f"The file names no currency for {about}. Is that in cents?")
    elif stated:
        return stated
    elif usual < _SURELY_PER_KWH:
        context.note(
            f"The file gives no unit for {about}. Per kWh is a guess: if it is wrong, set {mention('unit')}."
        )
    else:
        context.ask("unit", f"The file gives no unit for {about}. Is that per kWh, per MWh or in cents?")
        return PER_MWH
    return PER_KWH
