"""A zip or tar archive may hold one graph. An Excel workbook's one sheet is turned into CSV."""

import io
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.text.libraries import optional_library, parsing

# Collections and file managers put these beside a graph. KONECT's graph is `out.NAME`.
COMPANION = (
    r"(?i)(.*/)?(__MACOSX/.*|\.[^/]*|(readme|licen[cs]e|copying|citation)\b[^/]*|thumbs\.db"
    r"|[^/]*\.(html?|md|pdf|bib|png|jpe?g|svg))"
)
KONECT_COMPANION = r"(.*/)?(meta|ent|rel)\.[^/]*"
SHOWN_NAMES = 6


#: This raises an error if the archive may not unpack to so many bytes.
SizeCheck = Callable[[int], None]
# Only a spreadsheet program stores a formula's result. Without it the cell would seem empty.
UNCOMPUTED = re.compile(rb'<c(?![^>]*t="str")[^>]*><f[^>]*>(?:[^<]*</f>)?(?:</c>|<v ?/>|<v></v>)')
# XlsxWriter stores 0 instead, and marks the workbook to be computed when it is opened.
PLACEHOLDER = re.compile(rb"(?:</f>|<f\b[^>]*/>)<v>0</v>")
# Cells can repeat a long string, so a sheet's size is checked whenever it has grown by this much.
CHECKED_BYTES = 1 << 20
REMARKS = re.compile(r"(?i)read[ _-]?me|notes?|about|info|legend|description")


def _only_graph(names: Sequence[str]) -> int:
    kept = [index for index, name in enumerate(names) if not re.fullmatch(COMPANION, name)]
    if any(name.rpartition("/")[2].startswith("out.") for name in names):
        kept = [index for index in kept if not re.fullmatch(KONECT_COMPANION, names[index])]
    if len(kept) == 1:
        return kept[0]
    if not kept:
        raise InputError("there is no graph in the archive")
    listed = ", ".join(repr(names[index]) for index in kept[:SHOWN_NAMES])
    raise InputError(
        f"the archive holds {len(kept):,} files that could be the graph ({listed}); "
        "unpack it, and name one"
    )


def from_zip(data: bytes, check: SizeCheck) -> tuple[str, bytes] | None:
    """Return the graph's file, a workbook's sheet as CSV, or None for numpy's arrays."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            names = [entry.filename for entry in entries]
            # zipfile cannot bound what the other methods unpack in one step.
            if {e.compress_type for e in entries} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise InputError("the zip archive is not compressed by deflate; unpack it first")
            check(sum(entry.file_size for entry in entries))
            if "xl/workbook.xml" in names:
                return "", _sheet_as_csv(archive, data, check)
            if "mimetype" in names or "[Content_Types].xml" in names:
                raise InputError("this is an office document other than .xlsx; save it as CSV")
            if names and all(name.endswith(".npy") for name in names):
                return None
            entry = entries[_only_graph(names)]
            with archive.open(entry) as member:
                return entry.filename, member.read(entry.file_size + 1)
    except (zipfile.BadZipFile, EOFError, zlib.error, RuntimeError) as error:
        raise InputError(f"the zip archive is cut short, damaged or locked ({error})") from None


def from_tar(data: bytes, check: SizeCheck) -> tuple[str, bytes]:
    try:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            entries = [entry for entry in archive if entry.isfile()]
            entry = entries[_only_graph([entry.name for entry in entries])]
            check(entry.size)
            member = archive.extractfile(entry)
            assert member is not None
            return entry.name, member.read()
    except (tarfile.TarError, EOFError) as error:
        raise InputError(f"the tar archive is cut short or damaged ({error})") from None


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float):
        return repr(value).removesuffix(".0")
    text = " ".join(str(value).splitlines())
    return '"' + text.replace('"', '""') + '"'


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some programs declare too few, which would cut the table.
    return iter(sheet.iter_rows(values_only=True))


def _is_filled(sheet: Any) -> bool:
    return any(value is not None for row in _rows(sheet) for value in row)


def _sheet_as_csv(archive: zipfile.ZipFile, data: bytes, check: SizeCheck) -> bytes:
    """Write a line for each row, so that messages name the sheet's own row numbers."""
    openpyxl = optional_library("openpyxl", "an Excel workbook")
    names = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
    is_stale = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
    for content in map(archive.read, names):
        if UNCOMPUTED.search(content) or (is_stale and PLACEHOLDER.search(content)):
            raise InputError("a formula has no result yet; recalculate the workbook and save it")
    text = io.BytesIO()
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
            length = text.write((",".join(map(_cell, row)) + "\n").encode())
            if text.tell() % CHECKED_BYTES < length:
                check(text.tell())
    check(text.tell())
    return text.getvalue()
