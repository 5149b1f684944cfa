"""Which of a weather file's columns hold what."""

from __future__ import annotations

import re
from typing import Literal

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.readers.cells import vocabulary as words
from loadsched_core.readers.cells.units import is_solar
from loadsched_core.readers.cells.vocabulary import any_of
from loadsched_core.readers.columns.candidates import Candidate
from loadsched_core.readers.columns.sunlight import BEAM, DIFFUSE, UNWANTED, faces_the_sun

# The beam on a plane that faces the sun is `dni`, and on the ground `bhi`.
Quantity = Literal["ghi", "dni", "bhi", "dhi", "poa", "air", "wind"]
_ON_PLANE = any_of("g[bdr]_i")
_AIR = any_of("t2m temp tamb ta tair dry_bulb", "temperat")
_WIND = any_of("ws ws10m ws2m wspd wvel", "wind_speed wind_vel windgeschw")
_TO_M_S = {r"\bkm ?h\b": 1 / 3.6, r"\bmp ?h\b": 0.447, r"\b(kn|knots)\b": 0.514}


def sunlight_kind(text: str) -> Quantity:
    """
    >>> [sunlight_kind(each) for each in ("direct radiation", "beam irradiance", "g i", "radiation")]
    ['bhi', 'dni', 'poa', 'ghi']
    """
    if _ON_PLANE.search(text):
        return "poa"
    if DIFFUSE.search(text):
        return "dhi"
    if BEAM.search(text):
        return "dni" if faces_the_sun(text) else "bhi"
    return "poa" if words.IN_PLANE.search(text) else "ghi"


def weather_columns(candidates: list[Candidate]) -> dict[Quantity, Candidate]:
    """The likeliest column for each quantity that the file has."""
    found: dict[Quantity, Candidate] = {}
    has_units = any(is_solar(each.unit) for each in candidates)
    for each in candidates:
        if UNWANTED.search(each.text) or not np.isfinite(each.sample).any():
            continue
        if is_solar(each.unit) or (not (has_units or each.unit) and words.IRRADIANCE.search(each.text)):
            found.setdefault(sunlight_kind(each.text), each)
        elif _AIR.search(each.text):
            found.setdefault("air", each)
        elif _WIND.search(each.text):
            found.setdefault("wind", each)
    return found


def in_celsius(values: Floats, text: str) -> Floats | None:
    """None where they are no temperatures of the air in a known unit, such as tenths of a degree."""
    if re.search(r"\b(f|degf|fahrenheit)\b", text):
        values = (values - 32) / 1.8
    elif np.median(values) > 220:
        values = values - 273.15
    return values if np.percentile(np.abs(values), 99) < 60 else None


def in_metres_a_second(values: Floats, text: str) -> Floats:
    return values.clip(0) * next((factor for unit, factor in _TO_M_S.items() if re.search(unit, text)), 1)
