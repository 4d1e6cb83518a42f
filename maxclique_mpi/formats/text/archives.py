"""The one graph in a zip or tar archive, and the limit on what any file may unpack to."""

import io
import re
import zlib
from collections.abc import Sequence

from maxclique_mpi.errors import InputError
from maxclique_mpi.memory import require_memory

# A file may unpack to this much, and beyond it to this many times its packed size. Real graphs
# shrink about tenfold, and even the edge lines of a complete graph under a hundredfold.
FREE_UNPACKED_BYTES = 1 << 27
MAX_UNPACKING_RATIO = 250
# What collections and file managers put beside a graph. KONECT's graph is `out.NAME`.
COMPANION = (
    r"(?i)(.*/)?(__MACOSX/.*|\.[^/]*|(readme|licen[cs]e|copying|citation)\b[^/]*|thumbs\.db"
    r"|[^/]*\.(html?|md|pdf|bib|png|jpe?g|svg))"
)
KONECT_COMPANION = r"(.*/)?(meta|ent|rel)\.[^/]*"
SHOWN_NAMES = 6


#: A member is its name and its content.
Member = tuple[str, bytes]


def require_unpackable(plain_bytes: int, packed_bytes: int) -> None:
    if plain_bytes > max(FREE_UNPACKED_BYTES, MAX_UNPACKING_RATIO * packed_bytes):
        raise InputError(
            f"it unpacks to more than the limit of {FREE_UNPACKED_BYTES >> 20} MiB and "
            f"{MAX_UNPACKING_RATIO} times its size; if it is a graph, unpack it first"
        )
    require_memory(2 * plain_bytes, "the decompressed text")


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_tar(data: bytes) -> bool:
    return data[257:263] == b"ustar\0" or data[257:265] == b"ustar  \0"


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


def from_zip(data: bytes, file_bytes: int) -> Member | None:
    """The graph's file, a workbook's sheet as CSV, or None for numpy's arrays."""
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            names = [entry.filename for entry in entries]
            # zipfile cannot bound what the other methods unpack in one step.
            if {e.compress_type for e in entries} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise InputError("the zip archive is not compressed by deflate; unpack it first")
            require_unpackable(sum(entry.file_size for entry in entries), file_bytes)
            if "xl/workbook.xml" in names:
                from maxclique_mpi.formats.text.workbooks import sheet_as_csv

                text = io.BytesIO()
                for line in sheet_as_csv(data):
                    text.write(line)
                    if text.tell() > FREE_UNPACKED_BYTES:
                        require_unpackable(text.tell(), file_bytes)
                return "", text.getvalue()
            if "mimetype" in names or "[Content_Types].xml" in names:
                raise InputError("this is an office document other than .xlsx; save it as CSV")
            if names and all(name.endswith(".npy") for name in names):
                return None
            entry = entries[_only_graph(names)]
            with archive.open(entry) as member:
                return entry.filename, member.read(entry.file_size + 1)
    except (zipfile.BadZipFile, EOFError, zlib.error, RuntimeError) as error:
        raise InputError(f"the zip archive is cut short, damaged or locked ({error})") from None


def from_tar(data: bytes, file_bytes: int) -> Member:
    import tarfile

    try:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            entries = [entry for entry in archive if entry.isfile()]
            entry = entries[_only_graph([entry.name for entry in entries])]
            require_unpackable(entry.size, file_bytes)
            member = archive.extractfile(entry)
            assert member is not None
            return entry.name, member.read()
    except (tarfile.TarError, EOFError) as error:
        raise InputError(f"the tar archive is cut short or damaged ({error})") from None
