"""Workbooks (xlsx, xls, ods), and the HTML or XML tables that some portals save as .xls."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from html.parser import HTMLParser

from loadsched_core.errors import InputError
from loadsched_core.readers.grid import MAX_BYTES, Grid, cell_text, cells_of, check_size

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAX_UNPACKED_BYTES = 6 * MAX_BYTES
_BLOCK_BYTES = 2**22
_FILLED_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c [^>]*?\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^>]*(?<!/)>""")
_UNPLACED_XLSX_CELL = re.compile(rb"<(?:\w+:)?c(?: (?![^>]*\br=)[^>]*)?(?<!/)>")
_XLSX_ROW = re.compile(rb"""row [^>]*?\br=["'](\d{1,10})["'][^>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>")
_XLSX_ERROR = re.compile(rb"""(<(?:\w+:)?c [^<>]*?)\bt=["']e["']""")
_ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*?calcext:value-type="error"[^<>]*(?<!/)(?=>)')
_DAMAGED = "The workbook is damaged or locked by a password. Open it and save it again as xlsx or CSV."


def read_workbook(data: bytes, shows_errors: bool = False) -> list[Grid]:
    """An error cell such as #DIV/0! is empty, or with `shows_errors` its text, except in xls."""
    from python_calamine import CalamineWorkbook

    if data.startswith(ZIP_MARK):
        _check_archive(data)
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
                check_size(sum(grid.cells.size for grid in grids) // 100, 100)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in the Rust library is not an Exception
        raise InputError(_DAMAGED) from None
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


def _check_archive(data: bytes) -> None:
    """Refuses what would exhaust memory, before the workbook library allocates for it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
            if "content.xml" not in names and not any(name.startswith("xl/") for name in names):
                raise InputError("The file is a zip archive. Unpack it and give the CSV or workbook inside.")
            if "xl/workbook.bin" in names:
                raise InputError("The workbook is in the binary xlsb format. Save it as xlsx or CSV.")
            if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"The workbook unpacks to {size >> 20:,} MB; the limit is {MAX_UNPACKED_BYTES >> 20} MB. "
                    "Save the sheet that you need as CSV."
                )
            for name in names:  # reading to the end also proves the declared sizes true
                check = _check_ods_extent if name == "content.xml" else _check_xlsx_extent
                check(_blocks(archive, name))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        raise error if isinstance(error, InputError) else InputError(_DAMAGED) from None


def _blocks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A member's bytes, cut between tags."""
    rest = b""
    with archive.open(name) as member:
        while block := member.read(_BLOCK_BYTES):
            whole, end, rest = (rest[-_BLOCK_BYTES:] + block).rpartition(b">")
            yield whole + end


def _check_xlsx_extent(blocks: Iterator[bytes]) -> None:
    """One stray cell far from the rest makes the library fill in the whole rectangle."""
    rows = columns = 0
    for block in blocks:
        if cells := _FILLED_XLSX_CELL.findall(block):
            rows = max(rows, max(int(row) for _, row in cells))
            columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
        if _UNPLACED_XLSX_CELL.search(block):  # such cells follow each other in their row
            rows = max([rows, *map(int, _XLSX_ROW.findall(block))])
            columns = max(columns, *(len(_UNPLACED_XLSX_CELL.findall(row)) for row in block.split(b"row>")))
        check_size(rows, columns)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _check_ods_extent(blocks: Iterator[bytes]) -> None:
    """A few bytes can say that a filled cell repeats a million times each way."""
    row = column = widest = 0
    for block in blocks:
        for tag, attributes in _ODS_TAG.findall(block):
            repeat = re.search(rb"-repeated=.(\d{1,18})", attributes) if b"-repeated" in attributes else None
            count = int(repeat[1]) if repeat else 1
            if tag == b"table":
                row = widest = 0
            elif tag == b"table-row":
                row, column = row + count, 0
            else:
                column += count
                if b"value-type" in attributes:
                    widest = max(widest, column)
                    check_size(row, widest)


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "row"):
            self.rows.append([])
            self.in_cell = False
        elif tag in ("td", "th", "cell") and self.rows:
            position = dict(attrs).get("ss:index") or ""
            skipped = int(position) - 1 - len(self.rows[-1]) if re.fullmatch(r"\d{1,3}", position) else 0
            self.rows[-1] += [""] * (1 + max(skipped, 0))
            self.in_cell = True

    def handle_endtag(self, tag: str) -> None:
        self.in_cell &= tag not in ("td", "th", "cell")

    def handle_data(self, data: str) -> None:
        if self.in_cell:
            self.rows[-1][-1] += data


def read_markup(text: str) -> Grid:
    parser = _TableParser()
    try:
        parser.feed(text)
    except AssertionError:  # how the parser reports a malformed declaration
        parser.rows = []
    if not parser.rows:
        raise InputError("The file is a web page or XML with no table. Export the data as CSV, JSON or xlsx.")
    return Grid(cells_of(parser.rows), row_word="row")
