"""How much a zipped workbook (xlsx, ods) would take to open, found without opening it."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from loadsched_core.errors import InputError
from loadsched_core.readers.formats.grid import MAX_BYTES, check_size

MAX_UNPACKED_BYTES = 6 * MAX_BYTES
_BLOCK_BYTES = 2**22
_FILLED_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c [^>]*?\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^>]*(?<!/)>""")
_UNPLACED_XLSX_CELL = re.compile(rb"<(?:\w+:)?c(?: (?![^>]*\br=)[^>]*)?(?<!/)>")
_XLSX_ROW = re.compile(rb"""row [^>]*?\br=["'](\d{1,10})["'][^>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>")
DAMAGED = "The workbook is damaged or locked by a password. Open it and save it again as xlsx or CSV."


def check_archive(data: bytes) -> None:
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
                check(blocks_of(archive, name))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        raise error if isinstance(error, InputError) else InputError(DAMAGED) from None


def blocks_of(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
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
