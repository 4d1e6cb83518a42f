"""Input beyond a limit is refused by that limit's name."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.text import files, source


def as_zip(data):
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("graph.txt", data)
    return output.getvalue()


def as_tar(data):
    entry = tarfile.TarInfo("graph.txt")
    entry.size = len(data)
    with tarfile.open(fileobj=(output := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(entry, io.BytesIO(data))
    return output.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, as_zip, as_tar])
def test_unpacking(read, monkeypatch, pack):
    monkeypatch.setattr(files, "FREE_UNPACKED_BYTES", 1 << 16)
    honest = "".join(f"{number} {number * 7919 % 10007}\n" for number in range(20_000)).encode()
    assert len(honest) > 1 << 16 and read(pack(honest)).edge_count > 19_000
    with pytest.raises(InputError, match=r"unpacks to more than .* unpack it first"):
        read(pack(b"1 2\n" * 100_000))


@pytest.mark.parametrize("name", ["graph", "graph.csv", "graph.matrix", "graph.adjlist"])
def test_a_long_line(read, monkeypatch, name):
    monkeypatch.setattr(source, "MAX_LINE_BYTES", 1 << 20)
    with pytest.raises(InputError, match="line 1: the line is longer than the limit of 1 MiB"):
        read("1 0 " * 300_000, name)


@pytest.mark.parametrize(
    "text", ["graph [ " + "a [ " * 999 + "] " * 1000, "<graphml>" + "<a><b/>" * 999]
)
def test_deep_nesting(read, text):
    with pytest.raises(InputError, match=r"nested 1,00\d deep, beyond the limit"):
        read(text)


def test_brackets_in_labels_and_blank_lines_are_harmless(read):
    blank = "\n" * 200_000
    graph = read(f'{blank}graph [{blank}node [ id 1 label "{"[" * 999}" ]{blank}]')
    assert graph.vertex_count == 1


def test_a_sheet_of_empty_cells(read, monkeypatch):
    """The workbook stores no empty cell, so only its CSV is over the limit."""
    book = pytest.importorskip("openpyxl").Workbook()
    for row in range(1, 200):
        book.active.cell(row, 16_000, 1)
    book.save(output := io.BytesIO())
    monkeypatch.setattr(files, "FREE_UNPACKED_BYTES", 1 << 20)
    with pytest.raises(InputError, match="unpacks to more than"):
        read(output.getvalue())
