"""A result as files: its time series, its switching schedule and its months."""

from __future__ import annotations

import csv
import heapq
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from loadsched_core.formatting import safe_cell
from loadsched_core.reporting.charts.traces import run_spans_s
from loadsched_core.reporting.words.months import month_records
from loadsched_core.result import Result
from loadsched_core.result.flows import Flows
from loadsched_core.scenario.run_clock import Clock

_VALUES_AT_A_TIME = 2**15  # as text they take several times the room, and a slow download holds them
_ROWS_AT_A_TIME = 2000


def series_csv(result: Result, with_names: bool = False) -> Iterator[str]:
    """`Result.to_frame` at full precision, in parts. Columns for people come last, so that none moves."""
    for piece in result.pieces(values=_VALUES_AT_A_TIME):
        columns = piece.columns() | (_for_people(piece) if with_names else {})
        if piece.samples.start == 0:
            yield _lines([columns])
        yield _lines(zip(*(values.tolist() for values in columns.values()), strict=True))


def _for_people(piece: Flows) -> dict[str, NDArray[Any]]:
    """The local date and time of `time_s`, and each load's power under its name."""
    calendar, names = piece.scenario.calendar, [load.name for load in piece.scenario.loads]
    columns = {}
    if calendar.is_dated:
        since_ms = np.round((calendar.wall_s(piece.time_s) - calendar.begins_s) * 1000).astype("m8[ms]")
        unit: Literal["s", "ms"] = "s" if float(piece.scenario.steps.sample_s).is_integer() else "ms"
        moments = np.datetime_as_string(np.datetime64(calendar.origin, "ms") + since_ms, unit)
        columns["local_time"] = np.strings.replace(moments, "T", " ")
    for number, (name, power_kw) in enumerate(zip(names, piece.load_power_kw, strict=True), start=1):
        columns[safe_cell(f"{name} ({f'load {number}, ' * (names.count(name) > 1)}kW)")] = power_kw
    return columns


def schedule_csv(result: Result) -> Iterator[str]:
    """A row for each stretch in which a load is on, in order of time and in parts."""
    clock, loads = Clock.of(result.scenario), result.scenario.loads
    yield _lines(
        [["load", "on_at_s", "off_at_s", "duration_s", *([] if clock.is_elapsed else ["on_at", "off_at"])]]
    )
    runs = heapq.merge(*(_runs(result, index) for index in range(len(loads))))
    while some := list(islice(runs, _ROWS_AT_A_TIME)):
        yield _lines(
            [safe_cell(loads[index].name), *_times(clock, start_s, end_s)] for start_s, index, end_s in some
        )


def _runs(result: Result, load: int) -> Iterator[tuple[float, int, float]]:
    return ((float(start_s), load, float(end_s)) for start_s, end_s in run_spans_s(result, load))


def _times(clock: Clock, start_s: float, end_s: float) -> list[str]:
    seconds = [f"{value:.12g}" for value in (start_s, end_s, end_s - start_s)]
    moments = () if clock.is_elapsed else (clock.moment(start_s), clock.moment(end_s))
    return [*seconds, *(each.isoformat(" ", "seconds") for each in moments)]


def _lines(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def months_csv(result: Result) -> str:
    """A row for each calendar month. It holds no text of the user's."""
    records, text = month_records(result), io.StringIO()
    writer = csv.DictWriter(text, list(records[0]), lineterminator="\n")
    writer.writeheader()
    for record in records:
        writer.writerow(
            {key: f"{each:z.10g}" if isinstance(each, float) else each for key, each in record.items()}
        )
    return text.getvalue()


def file_stem(title: str) -> str:
    """A title as the start of a file name that is safe in any header and on any system.

    >>> file_stem("Paper: start at 50 %"), file_stem("../Kühlhaus"), file_stem("")
    ('paper-start-at-50', 'kuhlhaus', 'scenario')
    """
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall("[a-z0-9]+", plain))[:60] or "scenario"
