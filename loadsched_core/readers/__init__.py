"""Reads the files that people have: power series and load tables.

A series goes bytes -> `sheets` -> `layout` -> `timeline` and `columns` -> `samples` -> `curve` -> `Reading`.
"""

from loadsched_core.readers.findings import Question
from loadsched_core.readers.grid import MAX_BYTES
from loadsched_core.readers.options import ReadOptions
from loadsched_core.readers.reading import Preview, Reading
from loadsched_core.readers.series import read_series, series_template

__all__ = ["MAX_BYTES", "Preview", "Question", "ReadOptions", "Reading", "read_series", "series_template"]
