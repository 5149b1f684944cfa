"""The EnergyPlus weather format, which has no headings, as an ordinary table."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from loadsched_core.readers.formats.grid import Grid

_HEADER_ROWS = 8
_PVGIS_LAG = re.compile(r"(Irradiance Time Offset) \(h\): ?(-?[\d.]+)", re.IGNORECASE)  # in a comment
_DATE, _HOUR, _RADIATION = [0, 1, 2], 3, [13, 14, 15]
_RADIATION_NAMES = ("Global horizontal", "Direct normal", "Diffuse horizontal")
_MISSING = ("9999", "9999.", "9999.0", "9999.00")
# By field, its name and its codes for a missing value.
_AIR = {6: ("Dry bulb (°C)", ("99.9", "99.90")), 21: ("Wind speed (m/s)", ("999", "999.", "999.0"))}


def epw_table(grid: Grid) -> Grid | None:
    """The dates, times, sunlight, temperature and wind. None if the grid is no EPW file."""
    header = grid.rows(0, _HEADER_ROWS)
    last = next((number for number, row in enumerate(header) if row[0] == "DATA PERIODS"), None)
    if last is None or header[0][0] != "LOCATION" or len(header[0]) <= max(_RADIATION):
        return None
    air = {index: each for index, each in _AIR.items() if index < len(header[0])}
    per_hour = int(header[last][2]) if re.fullmatch(r"[1-9][0-9]?", header[last][2]) else 1
    body = np.strings.strip(grid.cells[last + 1 :, : max(_AIR) + 1])
    ends = [_period_end(hour, row % per_hour, per_hour) for row, hour in enumerate(body[:, _HOUR].tolist())]
    radiation = np.where(np.isin(body[:, _RADIATION], _MISSING), "", body[:, _RADIATION])
    # The format's Wh/m² equal W/m² for an hour. For shorter records it leaves open which is meant.
    suffix = "(Wh/m2)" if per_hour == 1 else "irradiance"
    headings = ["Year", "Month", "Day", "Period end", *(f"{name} {suffix}" for name in _RADIATION_NAMES)]
    headings += [name for name, _ in air.values()]
    measured = [np.where(np.isin(body[:, i], missing), "", body[:, i]) for i, (_, missing) in air.items()]
    records = np.column_stack([body[:, _DATE], np.array(ends, dtype=body.dtype), radiation, *measured])
    cells = np.vstack([np.array(headings, dtype=body.dtype), records])
    facts = dict(zip(("latitude", "longitude", "time zone"), header[0][6:], strict=False))
    if lag := _PVGIS_LAG.search(" ".join(cell for row in header for cell in row)):
        facts[lag[1]] = lag[2]
    return replace(grid, cells=cells, skipped=last, facts=facts)


def _period_end(hour: str, place: int, per_hour: int) -> str:
    """Hour 1 runs from 00:00 to 01:00. The minute field is no help: hourly files write both 0 and 60."""
    if not re.fullmatch(r"0?[1-9]|1[0-9]|2[0-4]", hour):
        return hour
    minutes = (int(hour) - 1) * 60 + (place + 1) * 60 // per_hour
    return f"{minutes // 60:02}:{minutes % 60:02}"
