"""Where a weather file says that it was measured, and on which clock."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from loadsched_core.readers.cells.vocabulary import any_of, plain
from loadsched_core.readers.tables.layout import Table

_VALUE = r"([-+−]?\d{1,5}(?:[.,]\d+)?)(?:e0)? ?°? ?([NSEW](?![a-z]))?"
_LATITUDE = any_of("lat latitude latitud latitudine breitengrad breite")
_LONGITUDE = any_of("lon long lng longitude longitud longitudine langengrad")
_SLOPE = any_of("slope slope_deg")
_LAG = re.compile("irradiance time offset")
_PVGIS = re.compile("radiation (database|db)|irradiance time offset")  # it stamps in UTC without saying so


class Place(NamedTuple):
    """None where the file is silent."""

    latitude: float | None = None
    longitude: float | None = None
    zone_h: float | None = None  # of its stamps, from UTC
    slope: float | None = None  # of the plane that it gives sunlight for
    lag_s: float | None = None  # from each stamp to when the satellite saw the sky


def place_of(table: Table) -> Place:
    facts = [(plain(name), text) for name, text in _facts(table) if re.match(_VALUE, text)]

    def first(pattern: re.Pattern[str], limit: float, per_unit: float = 1) -> float | None:
        values = (_signed(name, text) / per_unit for name, text in facts if pattern.search(name))
        return next((value for value in values if abs(value) <= limit), None)

    zone_h = first(re.compile("^utc offset seconds"), 14, 3600)
    zone_h = first(re.compile("^(time ?zone|tz)"), 14) if zone_h is None else zone_h
    latitude, longitude, lag_h = first(_LATITUDE, 90), first(_LONGITUDE, 180), first(_LAG, 1)
    if zone_h is None and any(_PVGIS.search(plain(" ".join(row)[:200])) for row in _above(table)):
        zone_h = 0.0
    lag_s = None if lag_h is None else round(lag_h * 3600)
    return Place(latitude, longitude, zone_h, first(_SLOPE, 90), lag_s)


def _above(table: Table) -> list[list[str]]:
    return [*table.grid.earlier, *table.grid.rows(0, min(table.first_row, 100))]


def _facts(table: Table) -> Iterator[tuple[str, str]]:
    """Names and values: as the format gives them, above each other, side by side, or in a column."""
    yield from table.grid.facts.items()
    above = _above(table)
    station = [cell for cell in above[0] if cell] if above else []
    if len(station) == 7 and station[0].isdigit() and all(re.fullmatch(_VALUE, cell) for cell in station[3:]):
        yield from zip(("time zone", "latitude", "longitude"), station[3:], strict=False)  # as in TMY3
    for names, values in pairwise(above):
        if sum(map(bool, names)) > 2:
            yield from zip(names, values, strict=True)
    for row in above:
        line = re.sub(r"ISO \d+", "", " ".join(row)[:500])
        if both := re.search(rf"(?i)lat\w*\W+lon\w*\W+?({_VALUE}), ?(?P<east>{_VALUE})", line):
            yield from (("latitude", both[1]), ("longitude", both["east"]))
        else:
            yield from ((found[1], found[2]) for found in re.finditer(rf"([^\d+−-]+)({_VALUE})", line))
    for heading, cells in zip(table.headings, table.sample, strict=True):
        if len(set(cells)) == 1:
            yield heading.name, cells[0]


def _signed(name: str, text: str) -> float:
    """North and east are positive, unless the name or a letter behind the number says otherwise."""
    number, side = re.findall(_VALUE, text)[0]
    value = float(number.replace(",", ".").replace("−", "-"))
    if side:
        return -abs(value) if side in "SW" else value
    return -value if re.search(r"\b(deg\w*|positive) (w|s|west|south)\b", name) else value
