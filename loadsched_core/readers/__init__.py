"""Reads the files that people have: series of power, prices and load tables.

`formats/` turns any file into grids of text, `tables/` finds the table in one, `times/` the time of each row
and `columns/` the values. `series/`, `prices/`, `weather/` and `loads/` read on from there. Start with
`pipeline`. The `options` are what a user can say about a file, and a `context` collects what the stages
settle, note and ask.
"""

from loadsched_core.readers.context import Question
from loadsched_core.readers.formats.grid import MAX_BYTES
from loadsched_core.readers.loads.table import LoadRows, loads_csv, read_loads, read_pasted_loads
from loadsched_core.readers.options import ReadOptions
from loadsched_core.readers.pipeline import read_series
from loadsched_core.readers.scripted import example_year
from loadsched_core.readers.series.reading import Preview, Reading
from loadsched_core.readers.series.template import price_template, series_template

__all__ = [
    "MAX_BYTES",
    "LoadRows",
    "Preview",
    "Question",
    "ReadOptions",
    "Reading",
    "example_year",
    "loads_csv",
    "price_template",
    "read_loads",
    "read_pasted_loads",
    "read_series",
    "series_template",
]
