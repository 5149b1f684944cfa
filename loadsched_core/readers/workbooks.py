"""The sheets of a workbook (xlsx, xls, ods) as grids."""

from __future__ import annotations

import io
import re
import zipfile

from loadsched_core.errors import InputError
from loadsched_core.readers.grid import Grid, cell_text, cells_of, check_size
from loadsched_core.readers.workbook_limits import DAMAGED, check_archive

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLSX_ERROR = re.compile(rb"""(<(?:\w+:)?c [^<>]*?)\bt=["']e["']""")
_ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*?calcext:value-type="error"[^<>]*(?<!/)(?=>)')


def read_workbook(data: bytes, shows_errors: bool = False) -> list[Grid]:
    """An error cell such as #DIV/0! is empty, or with `shows_errors` its text, except in xls."""
    from python_calamine import CalamineWorkbook

    if data.startswith(ZIP_MARK):
        check_archive(data)
    grids: list[Grid] = []
    try:
        if shows_errors and data.startswith(ZIP_MARK):
            data = _with_errors_as_text(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            if sheet.height and sheet.end:
                check_size(sheet.end[0] + 1, sheet.end[1] + 1)
                rows = (list(map(cell_text, row)) for row in sheet.iter_rows())
                grids.append(Grid(cells_of(rows), name, "row"))
                check_size(sum(grid.cells.size for grid in grids) // 100, 100)  # all sheets, as one table
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in the Rust library is not an Exception
        raise InputError(DAMAGED) from None
    return grids


def _with_errors_as_text(data: bytes) -> bytes:
    """The workbook library cannot tell an error from an empty cell, so errors are retyped for it."""
    output = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as archive,
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as retyped,
    ):
        for name in dict.fromkeys(archive.namelist()):
            content = _XLSX_ERROR.sub(rb'\1t="str"', archive.read(name))
            retyped.writestr(name, _ODS_ERROR.sub(_as_ods_text, content))
    return output.getvalue()


def _as_ods_text(tag: re.Match[bytes]) -> bytes:
    return re.sub(rb'\s(office|calcext):[\w-]+="[^"]*"', b"", tag[0]) + b' office:value-type="string"'
