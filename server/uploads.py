"""Uploaded series. The browser holds a `file`: the id of its bytes, its name and the options that are set."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from loadsched_core import InputError
from loadsched_core.readers import Reading, ReadOptions, read_series
from loadsched_core.readers.options import ARRAY_OPTIONS, Purpose
from loadsched_core.readers.scripted import series_of
from loadsched_core.readers.series.days import YEAR_DAYS
from loadsched_core.readers.weather import example
from loadsched_core.readers.zone_fit import zone_fits
from loadsched_core.scenario import PriceSeries, Series
from loadsched_core.scenario.zones import named_zone
from server.backend import backend
from server.drafts import held_series, series_in

File = dict[str, Any]
Held = dict[str, Any]  # a draft's series, with its `file` and `days`
Days = dict[str, str]

PURPOSES: dict[str, Purpose] = {"demand": "demand", "import_price": "price", "export_price": "price"}
_EXTENT = ("whole", "first_day", "last_day")
_CLOCK, _PLANT, _MEANING = ("zone", "shift_h"), ("plant_kw", *ARRAY_OPTIONS), ("unit", "energy", "sign")


class Site(NamedTuple):
    """What the rest of a draft says about how to read a file."""

    sun: Held | None  # for a series that follows the generation
    zone: ZoneInfo | None
    device_zone: ZoneInfo | None = None  # given while the zone is not the user's own
    beside: Mapping[str, Held] = {}  # by slot, the other series in use, which that must suit too

    @classmethod
    def of(cls, request: Mapping[str, Any]) -> Site:
        zone, device_zone = (_zone_or_none(request.get(key)) for key in ("zone", "device_zone"))
        return cls(request["sun"], zone, device_zone, request.get("beside", {}))


def stored_file(data: bytes, name: str) -> File:
    return {"id": backend().temporary.put_upload(data), "name": name, "options": {}, "is_new": True}


def example_file() -> File:
    return {
        **stored_file(example.example_weather(), example.NAME),
        "options": example.OPTIONS,
        "is_example": True,
    }


def read_at_site(slot: str, file: File, site: Site) -> tuple[File, Reading, Site]:
    """The site takes the device's zone if that suits all its files, and else has none."""
    if site.device_zone is None:
        return *_read_on_days(slot, file, site), site
    unzoned = site._replace(zone=None)
    on_days, reading = _read_on_days(slot, file, unzoned)
    if reading.questions:
        return on_days, reading, site
    if not _suits(site.device_zone, {slot: series_from(reading, file), **_series_in(site.beside)}):
        return on_days, reading, unzoned
    site = site._replace(zone=site.device_zone)
    if _goes_by_zone(reading):
        on_days, reading = _read_on_days(slot, file, site)
    return on_days, reading, site


def series_from(reading: Reading, file: File) -> dict[str, Any]:
    return reading.to_series_dict() | ({"example": True} if file.get("is_example") else {})


def held_of(series: dict[str, Any], file: File, reading: Reading) -> Held:
    return {
        **held_series(series),
        "file": file,
        "goes_by_zone": _goes_by_zone(reading),
        "scale": reading.scale,
    }


def shares_days(reading: Reading, sun: Held | None) -> bool:
    days = sun["days"] if sun else {}
    return bool(days) and any(days["first_day"] <= str(day) <= days["last_day"] for day in reading.days)


def kept_in_step(others: dict[str, Held], before: Held, site: Site) -> dict[str, Held]:
    """Those of the other series that go along with a change of the `site`'s sun, its days or clock."""
    moved = {}
    for slot, held in others.items():
        with suppress(InputError):  # it has expired, or raises a question: then it stays as it is
            file = _following(slot, held, before, site)
            is_rescaled = slot == "forecast" and (site.sun or {}).get("scale", 1) != (
                before.get("scale") or 1
            )
            if file != held["file"] or is_rescaled or file["options"].get("behind_pv") == "yes":
                file, reading = _on_the_suns_scale(slot, file, _reading(slot, file, site), site)
                moved[slot] = held_of(series_from(reading, file), file, reading)
    return moved


def _read_on_days(slot: str, file: File, site: Site) -> tuple[File, Reading]:
    """Unless its options say, a year is wanted whole, and a forecast or a demand on the sun's days."""
    is_new, file = file.get("is_new"), {key: each for key, each in file.items() if key != "is_new"}
    reading = _reading(slot, file, site)
    if site.sun:
        extent = _extent_for(reading, site.sun["days"])
    else:
        extent = {"whole": "yes"} if is_new and reading.days_spanned >= YEAR_DAYS else {}
    if extent and not file["options"].keys() & _EXTENT and PURPOSES.get(slot) != "price":
        file = _with_options(file, extent)
        reading = _reading(slot, file, site)
    return _on_the_suns_scale(slot, file, reading, site)


def _on_the_suns_scale(slot: str, file: File, reading: Reading, site: Site) -> tuple[File, Reading]:
    """A forecast from the generation's own file is rescaled with it, unless the user gave it a peak."""
    sun = site.sun or {}
    is_twin = slot == "forecast" and (sun.get("file") or {}).get("id") == file["id"]
    if not is_twin or reading.questions or file["options"].get("peak_kw", "") != file.get("filled_peak", ""):
        return file, reading
    scale = sun.get("scale", 1)
    peak = "" if scale == 1 else f"{max(reading.to_series().kw) / reading.scale * scale:.9g}"
    if peak in (file.get("filled_peak", ""), "0"):
        return file, reading
    file = {**_with_options(file, {"peak_kw": peak}), "filled_peak": peak}
    return file, _reading(slot, file, site)


def _goes_by_zone(reading: Reading) -> bool:
    return reading.is_absolute or bool(reading.understood.behind_pv)


def _suits(zone: ZoneInfo, by_slot: dict[str, dict[str, Any]]) -> bool:
    series = {
        slot: (PriceSeries if PURPOSES.get(slot) == "price" else Series).model_validate(each)
        for slot, each in by_slot.items()
    }
    sun = series.pop("generation", None)
    return zone_fits(zone, sun if isinstance(sun, Series) else None, series.values())


def _series_in(by_slot: Mapping[str, Held]) -> dict[str, dict[str, Any]]:
    found = {}
    for slot, held in by_slot.items():
        with suppress(InputError):  # it has expired, which its own place says
            found[slot] = series_in(held)
    return found


def _zone_or_none(name: str | None) -> ZoneInfo | None:
    """A fault in a typed one is marked at its field."""
    with suppress(InputError):
        return named_zone(name.strip()) if name else None
    return None


@contextmanager
def _by_label() -> Iterator[None]:
    """Leaves out the keys of what is wrong, which mean nothing beside a form."""
    try:
        yield
    except InputError as error:
        raise InputError(*(each.message for each in error.problems)) from None


def _following(slot: str, held: Held, before: Held, site: Site) -> File:
    """Only what it shared with the generation follows, and what nobody chose."""
    file, options, now = held["file"], held["file"]["options"], site.sun or {}
    is_same_column = _options_of(held, ("column",)) == _options_of(before, ("column",))
    groups = (_CLOCK, _PLANT, _MEANING * is_same_column) if slot == "forecast" else (_CLOCK,)
    for keys in groups if file["id"] == now["file"]["id"] else ():
        if _options_of(held, keys) == _options_of(before, keys):
            file = _with_options(file, _options_of(now, keys))
    shared_days = held["days"] == before["days"] or (
        options.get("whole") == "yes" and _count(before["days"]) > 2
    )
    if before["days"] != now["days"] and (shared_days or not options.keys() & _EXTENT):
        free = _with_options(file, dict.fromkeys(_EXTENT, ""))
        if extent := _extent_for(_reading(slot, free, site), now["days"]):
            return _with_options(free, extent)
    return file


def _extent_for(reading: Reading, days: Days) -> dict[str, str]:
    """The same days if the file has them. Beside a long generation of other days, all of a file as long."""
    own = list(map(str, reading.days))
    if len(own) < 2 or not days:
        return {}
    if set(days.values()) <= set(own) and [days["first_day"], days["last_day"]] != [own[0], own[-1]]:
        return days
    if _count(days) > 2:
        return {"whole": "yes"} if reading.days_spanned >= _count(days) - 1 else {}
    return days if set(days.values()) <= set(own) else {}


def _count(days: Days) -> int:
    return (
        (date.fromisoformat(days["last_day"]) - date.fromisoformat(days["first_day"])).days + 1 if days else 0
    )


def _options_of(held: Held, keys: tuple[str, ...]) -> dict[str, str]:
    return {key: (held.get("file") or {}).get("options", {}).get(key, "") for key in keys}


def _with_options(file: File, options: dict[str, str]) -> File:
    return {**file, "options": {key: text for key, text in (file["options"] | options).items() if text}}


def _reading(slot: str, file: File, site: Site) -> Reading:
    data = backend().temporary.get_upload(file["id"])
    with _by_label():
        options = ReadOptions.from_texts(file["options"])
    generation = series_of(series_in(site.sun)) if site.sun and options.behind_pv else None
    return read_series(data, file["name"], options, PURPOSES.get(slot, "generation"), generation, site.zone)
