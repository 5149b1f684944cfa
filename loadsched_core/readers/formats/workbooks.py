"""The sheets of a workbook (xlsx, xls, ods) as grids."""

from __future__ import annotations

import io
import re
import zipfile

from loadsched_core.errors import InputError
from loadsched_core.readers.formats.grid import Grid, Merge, cells_of, check_size
from loadsched_core.readers.formats.workbook_cells import workbook_text
from loadsched_core.readers.formats.workbook_limits import DAMAGED, blocks_of, check_archive

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLSX_ERROR = re.compile(rb"""(<(?:\w+:)?c [^<>]*?)\bt=["']e["']""")
_ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*?calcext:value-type="error"[^<>]*(?<!/)(?=>)')
# A result that is empty text has the type "str".
_XLSX_NO_RESULT = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_NO_RESULTS = (
    "Some formulas have no saved result, and read as empty cells. "
    "To calculate them, open the workbook in a spreadsheet and save it."
)


def read_workbook(data: bytes, shows_errors: bool = False) -> tuple[list[Grid], list[str]]:
    """Grids and notes. An error such as #DIV/0! is empty, or with `shows_errors` its text, except in xls."""
    is_zipped = data.startswith(ZIP_MARK)
    if is_zipped:
        check_archive(data)
    try:
        grids = _grids(_with_errors_as_text(data) if shows_errors and is_zipped else data)
        return grids, [_NO_RESULTS] if is_zipped and _has_formulas_without_results(data) else []
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in the Rust library is not an Exception
        raise InputError(DAMAGED) from None


def _grids(data: bytes) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    grids: list[Grid] = []
    for about in workbook.sheets_metadata:
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.height and sheet.end:
            check_size(sheet.end[0] + 1, sheet.end[1] + 1)
            cells = cells_of(list(map(workbook_text, row)) for row in sheet.iter_rows())
            # The library keeps empty rows above the first value, but may drop empty columns before it.
            dropped = sheet.end[1] + 1 - cells.shape[1]
            merged = [
                Merge(left - dropped, top, bottom)
                for (top, left), (bottom, _) in sheet.merged_cell_ranges or []
                if bottom > top and dropped <= left <= sheet.end[1]
            ]
            is_hidden = about.visible != SheetVisibleEnum.Visible
            grids.append(Grid(cells, about.name, "row", is_hidden=is_hidden, merged=merged))
            check_size(sum(grid.cells.size for grid in grids) // 100, 100)  # all sheets, as one table
    return grids


def _has_formulas_without_results(data: bytes) -> bool:
    """A script that writes a formula stores no result for it, and the library calculates none."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheets = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        blocks = (block for name in sheets for block in blocks_of(archive, name))
        return any(b"</f>" in block and _XLSX_NO_RESULT.search(block) for block in blocks)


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
