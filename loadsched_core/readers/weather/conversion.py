"""A file's sunlight, temperature and wind to the AC power of the arrays that the options describe."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta, tzinfo

import numpy as np

from loadsched_core.arrays import Floats
from loadsched_core.errors import InputError
from loadsched_core.formatting import listed, number
from loadsched_core.readers.cells.units import UNITS, is_solar
from loadsched_core.readers.columns.candidates import Candidate
from loadsched_core.readers.columns.sheet import Sheet
from loadsched_core.readers.context import ReadContext, in_quotes
from loadsched_core.readers.options import mention
from loadsched_core.readers.series.power import periods
from loadsched_core.readers.series.samples import Samples, moment_at, samples_of
from loadsched_core.readers.weather import array, columns
from loadsched_core.readers.weather.array import Array, Sun, Weather
from loadsched_core.readers.weather.clock import hours_from_utc
from loadsched_core.readers.weather.columns import Quantity
from loadsched_core.readers.weather.place import Place
from loadsched_core.scenario.clock import HOUR_S


def sunlight_first(candidates: list[Candidate]) -> list[Candidate]:
    """With a tilt, the sunlight that can be turned to any plane comes before a file's own power."""
    found = columns.weather_columns(candidates)
    parts = found.get("dhi") if found.keys() & {"dni", "bhi"} else None
    best = found.get("ghi") or parts or found.get("poa")
    if best is None:
        return candidates
    return [replace(best, score=candidates[0].score + 5), *(each for each in candidates if each is not best)]


def array_power(samples: Samples, chosen: Candidate, stamps: str, place: Place, sheet: Sheet) -> Samples:
    """In kW, at the same stamps."""
    context = sheet.context
    if not samples.is_dated or context.settled.get("energy") == "counter":
        raise InputError(
            f"A tilt needs sunlight by date and time, and no running total. Clear the {mention('tilt')}."
        )
    spans_s = periods(samples, stamps) if stamps in ("start", "end") else (samples.time_s, samples.time_s)
    arrays = _arrays(place, context)
    weather = _weather(samples, chosen, np.subtract(*spans_s[::-1]), place, sheet)
    if place.lag_s is not None:
        spans_s = (samples.time_s + place.lag_s,) * 2
    sun = None if "poa" in weather else _sun(spans_s, samples, weather, place, sheet)
    settled, options = context.settled, context.options
    settled["losses"] = _losses_percent(context)
    settled["inverter_kw"] = options.inverter_kw or round((options.plant_kw or 1) / array.DC_AC_RATIO, 9)
    if context.asks("latitude") or context.asks("longitude"):
        return samples  # their shape serves for the preview
    power_kw = array.ac_power_kw(weather, sun, arrays, settled["losses"], settled["inverter_kw"])
    if sun:
        _note_arrays(arrays, context)
    return replace(samples, values=np.where(np.isnan(samples.values), np.nan, power_kw))


def _losses_percent(context: ReadContext) -> float:
    given = context.options.losses
    if given is not None and 0 < given < 1:
        context.note(f"Losses of {given:g} were read as a share: {given * 100:g} %.")
        return given * 100
    return array.LOSSES_PERCENT if given is None else given


def _arrays(place: Place, context: ReadContext) -> list[Array]:
    options = context.options
    latitude = place.latitude if options.latitude is None else options.latitude
    facing = context.settled["azimuth"] = options.azimuth or (0.0 if (latitude or 0) < 0 else 180.0,)
    tilts, azimuths, shares = np.broadcast_arrays(options.tilt or 0, facing, options.shares or 1)
    tilts, azimuths, shares = (np.atleast_1d(each).astype(float) for each in (tilts, azimuths, shares))
    sizes_kw = shares / shares.sum() * (options.plant_kw or 1)
    return [Array(*each) for each in zip(tilts.tolist(), azimuths.tolist(), sizes_kw.tolist(), strict=True)]


def _weather(samples: Samples, chosen: Candidate, lengths_s: Floats, place: Place, sheet: Sheet) -> Weather:
    context, unit = sheet.context, sheet.context.settled["unit"]
    kind = columns.sunlight_kind(chosen.text)
    is_sum_or_flat = (len(chosen.sources) > 1 and kind != "poa") or (kind == "poa" and place.slope == 0)
    kind = "ghi" if is_sum_or_flat else kind
    weather = {kind: _in_w_m2(np.nan_to_num(samples.values), unit, lengths_s)}
    wanted = {"air", "wind"} if kind == "poa" else {"air", "wind", "ghi", "dni", "bhi", "dhi"} - {kind}
    beside = {key: each for key, each in columns.weather_columns(sheet.candidates).items() if key in wanted}
    for key, each in beside.items():
        if (values := _values_beside(key, each, samples, lengths_s, sheet)) is not None:
            weather[key] = values
    if not (weather.keys() & {"ghi", "poa"} or ("dhi" in weather and weather.keys() & {"dni", "bhi"})):
        raise InputError(
            f'"{chosen.name}" is only a part of the sunlight. Export the global irradiance too, '
            f"or clear the {mention('tilt')}."
        )
    _note_weather(weather, [chosen, *(each for key, each in beside.items() if key in weather)], context)
    return weather


def _values_beside(
    key: Quantity, column: Candidate, samples: Samples, lengths_s: Floats, sheet: Sheet
) -> Floats | None:
    """At the chosen column's stamps. None if the column is too faulty or too empty to use."""
    with suppress(InputError):
        trial = sheet.context.trial(decimal=sheet.context.settled.get("decimal"))
        own = samples_of(sheet.table, sheet.timeline, column, trial)
        known = np.isfinite(own.values)
        values = np.interp(samples.time_s, own.time_s[known], own.values[known])
        if key == "air":
            return columns.in_celsius(values, column.text)
        if key == "wind":
            return columns.in_metres_a_second(values, column.text)
        if known.sum() >= 0.9 * np.isfinite(samples.values).sum() and values.any():
            unit = column.unit if is_solar(column.unit) else sheet.context.settled["unit"]
            return _in_w_m2(values, str(sheet.context.options.unit or unit), lengths_s)
    return None


def _in_w_m2(values: Floats, unit: str, lengths_s: Floats) -> Floats:
    hours = np.where(lengths_s > 0, lengths_s / HOUR_S, 1) if UNITS[unit].is_energy else 1
    return values.clip(0) * UNITS[unit].factor * 1000 / hours


def _sun(
    spans_s: tuple[Floats, Floats], samples: Samples, weather: Weather, place: Place, sheet: Sheet
) -> Sun | None:
    context = sheet.context
    for key, positive in (("latitude", "north"), ("longitude", "east")):
        given = getattr(context.options, key)
        context.settled[key] = getattr(place, key) if given is None else given
        if context.settled[key] is None:
            context.ask(
                key, f"The file does not say where it is from. What is the {key}, in degrees {positive}?"
            )
    latitude, longitude = context.settled["latitude"], context.settled["longitude"]
    if latitude is None or longitude is None:
        return None
    sunlight = weather["ghi"] if "ghi" in weather else weather["dhi"]
    known = np.isfinite(samples.values)
    middles_s = np.mean(spans_s, axis=0)
    zone_h = hours_from_utc(middles_s[known], sunlight[known], _stated_h(samples, place, context), context)
    starts_s, stops_s = (each - zone_h * HOUR_S for each in spans_s)
    return array.sun_during(starts_s, stops_s, latitude, longitude)


def _stated_h(samples: Samples, place: Place, context: ReadContext) -> float | None:
    if samples.is_zoned:
        return 0
    if isinstance(context.zone, tzinfo):
        return (
            context.zone.utcoffset(moment_at(samples, samples.time_s[0])) or timedelta()
        ).total_seconds() / HOUR_S
    return place.zone_h


def _note_weather(weather: Weather, used: list[Candidate], context: ReadContext) -> None:
    context.note(f"The power was modelled from {in_quotes([each.name for each in used])}.")
    if "poa" in weather:
        context.note(
            f'"{used[0].name}" is already on a tilted plane, so your tilt and azimuth were not applied: '
            "only the temperature, the losses and the inverter."
        )
    elif not weather.keys() & {"dni", "bhi", "dhi"}:
        context.note("The file has only global irradiance, so a model split it into direct and diffuse.")
    if "air" not in weather:
        context.note(f"No temperature of the air was found, so {array.AIR_C:g} °C was assumed.")


def _note_arrays(arrays: list[Array], context: ReadContext) -> None:
    settled = context.settled
    planes = [f"{number(each.dc_kw)} kW tilted {each.tilt:g}° towards {each.azimuth:g}°" for each in arrays]
    context.note(
        f"At latitude {settled['latitude']:g} and longitude {settled['longitude']:g}: {listed(planes)}, "
        f"with {settled['losses']:g} % of losses and an inverter of {number(settled['inverter_kw'])} kW."
    )
    poleward = np.sign(settled["latitude"]) * np.cos(np.radians([each.azimuth for each in arrays]))
    if np.all(poleward > 0.7) and any(each.tilt > 5 for each in arrays):
        context.note(
            f"The array faces away from the equator. In the {mention('azimuth')}, 180 is south, 0 north."
        )
