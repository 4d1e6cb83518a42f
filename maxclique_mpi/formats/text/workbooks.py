"""An Excel workbook's one sheet, as the CSV that then goes the way of any table."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.text.libraries import optional_library, parsing

# Only a spreadsheet program stores a formula's result. Without it the cell would seem empty.
UNCOMPUTED = re.compile(rb'<c(?![^>]*t="str")[^>]*><f[^>]*>(?:[^<]*</f>)?(?:</c>|<v ?/>|<v></v>)')
REMARKS = re.compile(r"(?i)read[ _-]?me|notes?|about|info|legend|description")


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float):
        return repr(value).removesuffix(".0")
    text = " ".join(str(value).splitlines())
    return '"' + text.replace('"', '""') + '"'


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs declare too few, which would cut the table
    return iter(sheet.iter_rows(values_only=True))


def _is_filled(sheet: Any) -> bool:
    return any(value is not None for row in _rows(sheet) for value in row)


def sheet_as_csv(data: bytes) -> Iterator[bytes]:
    """A line for each row, so that messages name the sheet's own row numbers."""
    openpyxl = optional_library("openpyxl", "an Excel workbook")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        if any(UNCOMPUTED.search(archive.read(name)) for name in names):
            raise InputError("a formula has no result yet; open the workbook and save it again")
    with (
        parsing("the workbook is damaged"),
        closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book,
    ):
        sheets = list(filter(_is_filled, book.worksheets))
        sheets = [sheet for sheet in sheets if not REMARKS.fullmatch(sheet.title)] or sheets
        if len(sheets) > 1:
            titles = ", ".join(repr(sheet.title) for sheet in sheets)
            raise InputError(f"the workbook has several sheets ({titles}); save the graph's as CSV")
        for row in _rows(sheets[0]) if sheets else ():
            yield (",".join(map(_cell, row)) + "\n").encode()
