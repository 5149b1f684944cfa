"""A result as files: its time series, its switching schedule and its months."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterator

from loadsched_core.formatting import safe_cell
from loadsched_core.reporting.charts.traces import run_spans_s
from loadsched_core.reporting.words.months import month_records
from loadsched_core.result import Result
from loadsched_core.scenario.run_clock import Clock

_ROWS_AT_A_TIME = 20_000


def series_csv(result: Result) -> Iterator[str]:
    """`Result.to_frame` at full precision, in pieces."""
    frame = result.to_frame()
    for first in range(0, len(frame), _ROWS_AT_A_TIME):
        yield frame[first : first + _ROWS_AT_A_TIME].to_csv(
            index=False, header=first == 0, lineterminator="\n"
        )


def schedule_csv(result: Result) -> str:
    """A row for each stretch in which a load is on, in order of time."""
    clock, text = Clock.of(result.scenario), io.StringIO()
    runs = sorted(
        (start_s, index, end_s)
        for index in range(len(result.scenario.loads))
        for start_s, end_s in run_spans_s(result, index).tolist()
    )
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(
        ["load", "on_at_s", "off_at_s", "duration_s", *([] if clock.is_elapsed else ["on_at", "off_at"])]
    )
    for start_s, index, end_s in runs:
        seconds = [f"{value:.12g}" for value in (start_s, end_s, end_s - start_s)]
        times = (
            []
            if clock.is_elapsed
            else [clock.moment(each).isoformat(" ", "seconds") for each in (start_s, end_s)]
        )
        writer.writerow([safe_cell(result.scenario.loads[index].name), *seconds, *times])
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
