"""What the formats for meters and markets share: values by channel and period, and safe XML."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime, timedelta, timezone
from functools import lru_cache
from itertools import chain
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from loadsched_core.errors import InputError
from loadsched_core.readers.formats.grid import Grid, cell_text, cells_of


class Interval(NamedTuple):
    channel: str
    start_s: int  # since 1970, in UTC
    length_s: int
    value: float | None
    unit: str
    offset_s: int = 0  # of the local clock


def interval_grid(intervals: Iterable[Interval], notes: Sequence[str] = ()) -> Grid:
    """A long-format table, which the rest of the reader takes like any other."""
    rows = (
        [_period(each.start_s, each.length_s, each.offset_s), each.channel, cell_text(each.value), each.unit]
        for each in intervals
    )
    return Grid(
        cells_of(chain([["Period", "Channel", "Value", "Unit"]], rows)), row_word="value", notes=notes
    )


@lru_cache(maxsize=512)
def _period(start_s: int, length_s: int, offset_s: int) -> str:
    start = datetime.fromtimestamp(start_s, timezone(timedelta(seconds=offset_s)))
    end = start + timedelta(seconds=length_s)
    return f"{start.isoformat()}/{end.isoformat()}" if length_s else start.isoformat()


def epoch_s(moment: datetime) -> int:
    return int((moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp())


def read_xml(text: str, standard: Callable[[Element], Grid]) -> Grid:
    try:
        return standard(_parsed(text))
    except InputError:
        raise
    except (ValueError, OverflowError, OSError):
        raise InputError("A time or a value in the XML is faulty. Export it again.") from None


def _parsed(text: str) -> Element:
    """Tags lose their namespaces. Without a document type there are no entities or outside references."""
    if re.search(r"<!(DOCTYPE|ENTITY)", text, re.IGNORECASE):
        raise InputError("The XML declares a document type or entities, which are not read. Remove them.")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"The XML is broken: {error}. Export it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def text_at(element: Element | None, path: str, default: str = "") -> str:
    return (element is not None and (element.findtext(path) or "").strip()) or default
