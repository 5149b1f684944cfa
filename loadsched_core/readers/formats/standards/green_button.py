"""Green Button XML (NAESB's ESPI): an Atom feed whose links tie blocks of readings to their type."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from xml.etree.ElementTree import Element

from loadsched_core.errors import InputError
from loadsched_core.readers.cells.units import UNITS, unit_named
from loadsched_core.readers.formats.grid import Grid
from loadsched_core.readers.formats.standards.green_button_channels import Quantity, Run, channels_of
from loadsched_core.readers.formats.standards.green_button_clock import Clock, local_clock
from loadsched_core.readers.formats.standards.intervals import Interval, interval_grid, text_at
from loadsched_core.scenario.clock import DAY_S, HOUR_S

_UNITS = {"72": "Wh", "38": "W"}
_FLOWS = {"1": "Import", "19": "Export", "4": "Net"}
_REGISTERS = ("1", "2", "3", "9")  # kinds of accumulation that count up
_ELECTRICITY = ("0", "1", "2")  # not stated, or metered on either side of the transformer
_MAX_RUNS = 2000


def green_button_table(root: Element) -> Grid:
    clock, clock_notes = local_clock(root.find(".//LocalTimeParameters"))
    runs = _runs(root, clock)
    if not runs:
        raise InputError(
            "The Green Button file has no readings of electricity by the hour or finer. Export those."
        )
    if len(runs) > _MAX_RUNS:
        raise InputError(f"The Green Button file has over {_MAX_RUNS:,} series. Export one meter at a time.")
    channels, notes = channels_of(runs)
    return interval_grid(_named(channels), clock_notes + notes)


def _runs(root: Element, clock: Clock) -> list[Run]:
    """The readings of each MeterReading of electricity."""
    found: dict[tuple[Element, str, Quantity], list[Interval]] = {}
    for entry, kind, owner in _blocks(root):
        if quantity := _quantity(kind):
            found.setdefault((kind, owner, quantity), []).extend(_readings(entry, kind, quantity.unit, clock))
    return [
        Run(owner.rpartition("/MeterReading")[0], quantity, sorted(readings, key=lambda each: each.start_s))
        for (_, owner, quantity), readings in found.items()
        if readings
    ]


def _quantity(kind: Element) -> Quantity | None:
    unit = unit_named(text_at(kind, "unitOfMeasure") or _UNITS.get(text_at(kind, "uom", "72"), ""))
    if unit not in UNITS or text_at(kind, "commodity", "0") not in _ELECTRICITY:
        return None
    flow = _FLOWS.get(text_at(kind, "flowDirection", "1"), "Energy")
    return Quantity(flow, unit, text_at(kind, "accumulationBehaviour") in _REGISTERS)


def _readings(entry: Element, kind: Element, unit: str, clock: Clock) -> Iterator[Interval]:
    scale = 10.0 ** int(text_at(kind, "powerOfTenMultiplier", "0"))
    usual_s = text_at(kind, "intervalLength") or text_at(kind, "secondsPerInterval", "0")
    for reading in entry.iter("IntervalReading"):
        start_s = int(float(text_at(reading, "timePeriod/start")))
        length_s = int(float(text_at(reading, "timePeriod/duration", usual_s)))
        value = round(float(text) * scale, 9) if (text := text_at(reading, "value")) else None
        if length_s < DAY_S - HOUR_S:  # the totals of days and bills may stand in the same feed
            yield Interval("", start_s, length_s, value, unit, clock.offset_at(start_s))


def _named(channels: list[Run]) -> Iterator[Interval]:
    seen = Counter[str]()
    for channel in channels:
        seen[name := channel.quantity.flow + " meter" * channel.quantity.is_register] += 1
        numbered = f"{name} {seen[name]}" if seen[name] > 1 else name
        yield from (each._replace(channel=numbered) for each in channel.readings)


def _blocks(root: Element) -> Iterator[tuple[Element, Element, str]]:
    """Each entry of readings, its ReadingType and its MeterReading's address. Without links, order tells."""
    entries = list(root.iter("entry")) or [root]
    kinds = {_link(each, "self"): kind for each in entries for kind in each.iter("ReadingType")}
    owners: dict[str, Element] = {}
    for entry in entries:
        related = [link.get("href", "") for link in entry.findall("link[@rel='related']")]
        if entry.find(".//MeterReading") is not None and (
            linked := [kinds[r] for r in related if r in kinds]
        ):
            owners |= dict.fromkeys([_link(entry, "self"), *map(_above_blocks, related)], linked[0])
    # Some utilities give no type, and write the unit into the block's interval.
    kind = next(chain(root.iter("ReadingType"), root.iterfind(".//interval[unitOfMeasure]")), None)
    if kind is None:
        raise InputError("The Green Button file has no ReadingType, so its unit is unknown. Export it again.")
    for entry in entries:
        kind = next(entry.iter("ReadingType"), kind)
        if entry.find(".//IntervalReading") is not None:
            owner = _above_blocks(_link(entry, "up") or _link(entry, "self"))
            yield (entry, owners[owner], owner) if owner and owner in owners else (entry, kind, "")


def _link(entry: Element, relation: str) -> str:
    link = entry.find(f"link[@rel='{relation}']")
    return "" if link is None else link.get("href", "")


def _above_blocks(address: str) -> str:
    return address.partition("/IntervalBlock")[0]
