"""A fixed array's AC power, by pvlib's models with the defaults of NREL's PVWatts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.readers.weather.columns import Quantity

LOSSES_PERCENT = 14.0  # soiling, wiring, mismatch and the like
DC_AC_RATIO = 1.2
AIR_C, WIND_M_S = 20.0, 1.0  # where the file has none
_ALBEDO = 0.2
_POWER_PER_KELVIN = -0.0037  # of crystalline silicon
_INVERTER_EFFICIENCY = 0.96
_LOWEST_SUN = np.cos(np.radians(87))  # lower than this, dividing by its height only magnifies errors

Weather = Mapping[Quantity, Floats]  # in W/m², °C and m/s


class Array(NamedTuple):
    tilt: float
    azimuth: float
    dc_kw: float


class Sun(NamedTuple):
    zenith: Floats
    azimuth: Floats
    day_of_year: Floats


def sun_at(utc_s: Floats, latitude: float, longitude: float) -> Sun:
    import pandas as pd
    from pvlib import solarposition

    times = pd.to_datetime(np.round(utc_s).astype(np.int64), unit="s", utc=True)
    position = solarposition.spa_python(times, latitude, longitude)
    return Sun(
        position.apparent_zenith.to_numpy(), position.azimuth.to_numpy(), times.day_of_year.to_numpy(float)
    )


def sun_during(starts_s: Floats, stops_s: Floats, latitude: float, longitude: float) -> Sun:
    """In the middle of the part of each period for which it is up."""
    if np.max(stops_s - starts_s) > 600:
        first, last = (90 - sun_at(each, latitude, longitude).zenith for each in (starts_s, stops_s))
        crosses = first * last < 0
        horizon_s = starts_s + (stops_s - starts_s) * first / np.where(crosses, first - last, 1)
        starts_s = np.where(crosses & (first < 0), horizon_s, starts_s)
        stops_s = np.where(crosses & (last < 0), horizon_s, stops_s)
    return sun_at((starts_s + stops_s) / 2, latitude, longitude)


def ac_power_kw(
    weather: Weather, sun: Sun | None, arrays: list[Array], losses_percent: float, inverter_kw: float
) -> Floats:
    """The arrays share one inverter. Without a `sun`, the sunlight is already that on their plane."""
    from pvlib import inverter, pvsystem, temperature

    mounting = temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_polymer"]
    dc_kw = 0.0
    for array in arrays:
        on_plane, absorbed = _on_plane(weather, sun, array) if sun else (weather["poa"],) * 2
        air_c, wind_m_s = weather.get("air", AIR_C), weather.get("wind", WIND_M_S)
        cell_c = temperature.sapm_cell(on_plane, air_c, wind_m_s, **mounting)
        dc_kw += pvsystem.pvwatts_dc(absorbed, cell_c, array.dc_kw, _POWER_PER_KELVIN)
    net_kw = dc_kw * (1 - losses_percent / 100)
    return inverter.pvwatts(net_kw, inverter_kw / _INVERTER_EFFICIENCY, _INVERTER_EFFICIENCY)


def _on_plane(weather: Weather, sun: Sun, array: Array) -> tuple[Floats, Floats]:
    """What falls on the array, and what of it the glass lets through."""
    from pvlib import iam, irradiance

    ghi, dni, dhi = _components(weather, sun)
    angles = array.tilt, array.azimuth, sun.zenith, sun.azimuth
    above_air = irradiance.get_extra_radiation(sun.day_of_year)
    with np.errstate(all="ignore"):  # Perez's model divides by the diffuse light, which may be none
        parts = irradiance.get_total_irradiance(
            *angles, dni, ghi, dhi, above_air, albedo=_ALBEDO, model="perez"
        )
    beam, sky, ground = (
        np.nan_to_num(parts[f"poa_{each}"]) for each in ("direct", "sky_diffuse", "ground_diffuse")
    )
    return beam + sky + ground, beam * iam.physical(irradiance.aoi(*angles)) + sky + ground


def _components(weather: Weather, sun: Sun) -> tuple[Floats, Floats, Floats]:
    """Global, direct and diffuse. Any two give the third, and Erbs's model splits the global alone."""
    from pvlib import irradiance

    height = np.cos(np.radians(sun.zenith)).clip(0)
    beam = weather["dni"] * height if "dni" in weather else weather.get("bhi")
    ghi = weather["ghi"] if "ghi" in weather else weather["dhi"] + (0 if beam is None else beam)
    if beam is None and "dhi" not in weather:
        split = irradiance.erbs(ghi, sun.zenith, sun.day_of_year)
        return ghi, split["dni"], split["dhi"]
    beam = (ghi - weather["dhi"]).clip(0) if beam is None else beam
    dni = weather.get("dni", (beam / np.maximum(height, _LOWEST_SUN)).clip(max=1100))
    return ghi, dni * (height > 0), weather.get("dhi", (ghi - beam).clip(0))
