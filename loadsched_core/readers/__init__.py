"""Reads the files that people have: power series and load tables.

A series goes `sheets` -> `layout` -> `time_search` and `columns` -> `samples` -> `power` -> `Reading`.
"""

from loadsched_core.readers.grid import MAX_BYTES
from loadsched_core.readers.inquiry import Question
from loadsched_core.readers.loads import LoadRows, loads_csv, read_loads, read_pasted_loads
from loadsched_core.readers.options import ReadOptions
from loadsched_core.readers.reading import Preview, Reading
from loadsched_core.readers.series import read_series, series_template

__all__ = [
    "MAX_BYTES",
    "LoadRows",
    "Preview",
    "Question",
    "ReadOptions",
    "Reading",
    "loads_csv",
    "read_loads",
    "read_pasted_loads",
    "read_series",
    "series_template",
]
