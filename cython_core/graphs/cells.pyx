"""This module cuts the lines of a table into cells, numbers its names and reads its numbers.

A separator of 0 means runs of blanks. Quotes work as in CSV, but never span lines. A
`literal` table has neither quotes nor remarks at the end of a row.
"""

cimport cython
from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_Resize
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memchr, strchr

import numpy as np

ctypedef const unsigned char* Cursor

include "graphs/name_table.pxi"
include "graphs/cell_numbers.pxi"


cdef inline bint is_blank(unsigned char letter) noexcept:
    return letter == c" " or c"\t" <= letter <= c"\r"


@cython.final
cdef class Splitter:
    """This steps through a line's cells. The current one is `length` bytes from `cell`."""

    cdef Cursor at, stop, cell
    cdef Py_ssize_t length, column
    cdef unsigned char separator
    cdef bint unclosed, literal
    cdef bytearray unquoted

    def __cinit__(self, bint literal):
        self.unquoted, self.literal = bytearray(), literal

    cdef inline void begin(self, Cursor at, Cursor stop, unsigned char separator) noexcept:
        self.at, self.stop, self.separator = at, stop, separator
        self.column, self.unclosed = -1, False

    cdef inline bint advance(self) except -1:
        cdef Cursor at = self.at, stop = self.stop
        cdef unsigned char separator = self.separator
        while at < stop and is_blank(at[0]) and at[0] != separator:
            at += 1
        if at >= stop:
            return False
        self.column += 1
        if self.column >= 2 and (at[0] == c"#" or at[0] == c"{") and self.ends_row(at):
            return False
        if at[0] == c'"' and not self.literal and self.read_quoted(at):
            return True
        self.cell = at
        if separator:
            while at < stop and at[0] != separator:
                at += 1
        else:
            while at < stop and not is_blank(at[0]):
                at += 1
        self.at = at + 1
        while at > self.cell and is_blank((at - 1)[0]):
            at -= 1
        self.length = at - self.cell
        return True

    cdef inline Py_ssize_t read_digits(self, double* values, const char* roles) noexcept:
        """Take the cells that are one digit and a separator, while their role is a value."""
        cdef Cursor at = self.at
        cdef unsigned char gap = self.separator if self.separator else c" "
        cdef Py_ssize_t count = 0
        while roles[count] == c"v" and at + 1 < self.stop and at[1] == gap and is_digit(at[0]):
            values[count] = at[0] - c"0"
            count += 1
            at += 2
        self.at = at
        self.column += count
        return count

    cdef bint ends_row(self, Cursor at) noexcept:
        """Tell whether a comment begins here, or the attributes that networkx writes."""
        cdef bint has_attributes = at[0] == c"{" and (at[1] == c"}" or at[1] == c"'")
        return not self.literal and (has_attributes or not self.separator)

    cdef bint read_quoted(self, Cursor at) except -1:
        """Read a cell that begins with a quote, unless it is just a word that does."""
        cdef Cursor close = <Cursor>memchr(at + 1, c'"', self.stop - at - 1)
        if close and close + 1 < self.stop and close[1] == self.separator and not (
            is_blank(at[1]) or is_blank((close - 1)[0])
        ):  # The usual case needs no copy.
            self.cell, self.length, self.at = at + 1, close - at - 1, close + 2
            return True
        if len(self.unquoted) < self.stop - at:
            PyByteArray_Resize(self.unquoted, self.stop - at)
        cdef unsigned char* text = <unsigned char*>PyByteArray_AS_STRING(self.unquoted)
        cdef Py_ssize_t first = 0, length = 0
        cdef bint inside = True
        at += 1
        while at < self.stop and (inside or (self.separator and at[0] != self.separator)):
            if inside and at[0] == c'"':
                at += 1
                inside = at < self.stop and at[0] == c'"'
                if not inside:
                    continue
            text[length] = at[0]
            length += 1
            at += 1
        self.unclosed |= inside
        if not self.separator and (inside or (at < self.stop and not is_blank(at[0]))):
            return False
        while self.separator and length and is_blank(text[length - 1]):
            length -= 1
        while self.separator and first < length and is_blank(text[first]):
            first += 1
        self.cell, self.length, self.at = text + first, length - first, at + 1
        return True

    cdef void allow_retyped_tab(self) except *:
        """A tab that was retyped as spaces still leaves two words."""
        cdef Cursor at = self.at
        cdef int words = 0
        if self.separator != c"\t" or memchr(at, c"\t", self.stop - at):
            return
        while at < self.stop:
            words += not is_blank(at[0]) and (at == self.at or is_blank((at - 1)[0]))
            at += 1
        if words == 2:
            self.separator = 0


cdef inline Cursor line_end(Cursor at, Cursor end) noexcept:
    at = <Cursor>memchr(at, c"\n", end - at)
    return at if at else end


cdef inline Cursor next_row(Cursor at, Cursor end, const char* comments) noexcept:
    """Find the first line that is no comment and has more than blanks and separators."""
    cdef Cursor line = at
    while at < end:
        while at[0] != c"\n" and is_blank(at[0]):
            at += 1
        if at[0] != c"\n" and at[0] and strchr(comments, at[0]):
            at = line_end(at, end)
        while at[0] != c"\n" and (is_blank(at[0]) or (at[0] and strchr(',;|"', at[0]))):
            at += 1
        if at < end and at[0] != c"\n":
            return line
        at += 1
        line = at
    return end


cdef Py_ssize_t most_rows(Cursor at, Cursor end, Py_ssize_t row_limit) noexcept:
    cdef Py_ssize_t count = 1, position
    if 0 <= row_limit < 1 << 20:
        return row_limit
    for position in range(1, end - at):
        count += (at[position] == c"\n") & (at[position - 1] != c"\n")
    return count if row_limit < 0 else min(count, row_limit)


def find_row(bytes text not None, Py_ssize_t start, bytes comments not None):
    """Return where the first row from byte `start` begins, or the text's length."""
    cdef Cursor begin = text
    return next_row(begin + min(max(start, 0), len(text)), begin + len(text), comments) - begin


def split_row(
    bytes text not None, Py_ssize_t start, bytes separator not None, Py_ssize_t most,
    bint retyped=False, bint literal=False,
):
    """Return (the first `most` cells, the width) of a row, without empty cells at its end."""
    cdef Cursor begin = text, at = begin + min(max(start, 0), len(text))
    cdef Splitter splitter = Splitter(literal)
    cdef Py_ssize_t width = 0
    cells = []
    splitter.begin(at, line_end(at, begin + len(text)), separator[0] if separator else 0)
    if retyped:
        splitter.allow_retyped_tab()
    while splitter.advance():
        if splitter.column < most:
            cells.append(splitter.cell[:splitter.length].decode("utf-8", "replace"))
        if splitter.length:
            width = splitter.column + 1
    return cells[:width], width


cdef class CellScan:
    """This scan reads up to `row_limit` rows of a table, from byte `start`.

    `roles` has a letter for each column: n for a name, v for a value, anything else to pass it
    over. Without roles, every cell that is not empty is a name, and `widths` counts those.
    """

    #: Each row has a position, and a width up to its last cell that is not empty.
    cdef readonly object positions, widths
    #: Names are numbered by first use, and listed row after row. An empty cell is -1.
    cdef readonly object ids
    #: A value is a number, a value of `words`, -inf if empty, or else NaN. Rows follow each other.
    cdef readonly object values
    #: Each distinct name is followed by a line feed, and has a flag for being a number.
    cdef readonly bytes names
    cdef readonly object is_number
    #: The first row with an open quote begins here, or this is -1.
    cdef readonly Py_ssize_t unclosed
    #: This row has a value such as 1,234, and no other value shows what a comma means; or it is -1.
    cdef readonly Py_ssize_t unclear_comma

    def __init__(
        self, bytes text not None, Py_ssize_t start, bytes separator not None, bytes roles, *,
        bytes comments=b"", Py_ssize_t row_limit=-1, dict words=None, bint retyped=False,
        bint literal=False,
    ):
        cdef Cursor begin = text, end = begin + len(text), stop
        cdef Cursor at = begin + min(max(start, 0), len(text))
        cdef bint listing = roles is None
        roles = roles or b""
        cdef const char* role = roles
        cdef Py_ssize_t role_count = len(roles), rows = 0, id_count = 0, value_count = 0
        cdef Py_ssize_t capacity = most_rows(at, end, row_limit), column, width, digits
        cdef unsigned char between = separator[0] if separator else 0
        cdef Splitter splitter = Splitter(literal)
        cdef NameTable names = NameTable()
        cdef ValueReader reader = ValueReader(words or {})
        # Pages of these upper bounds that stay untouched cost no memory.
        cdef int64_t[::1] positions = np.empty(capacity, np.int64)
        cdef int64_t[::1] widths = np.empty(capacity, np.int64)
        cdef double[::1] values = np.empty(capacity * roles.count(b"v"))
        cdef int64_t[::1] ids = np.empty(
            (end - at) // 2 + 1 if listing else capacity * roles.count(b"n"), np.int64
        )
        self.unclosed = self.unclear_comma = -1
        at = next_row(at, end, comments)
        while at < end and rows < capacity:
            stop, width = line_end(at, end), 0
            splitter.begin(at, stop, between)
            if retyped:
                splitter.allow_retyped_tab()
            column = 0
            while True:
                # A matrix is mostly single digits, which need no splitting.
                if column < role_count and role[column] == c"v":
                    digits = splitter.read_digits(&values[value_count], &role[column])
                    if digits:
                        value_count += digits
                        column = width = column + digits
                if not splitter.advance():
                    break
                if splitter.length:
                    width = width + 1 if listing else column + 1
                if (listing and splitter.length) or (column < role_count and role[column] == c"n"):
                    names.queue(splitter.cell, splitter.length, &ids[id_count])
                    id_count += 1
                elif column < role_count and role[column] == c"v":
                    values[value_count] = reader.value(splitter.cell, splitter.length)
                    value_count += 1
                column += 1
            for column in range(column, role_count):
                if role[column] == c"n":
                    ids[id_count] = -1
                    id_count += 1
                elif role[column] == c"v":
                    values[value_count] = -INFINITY
                    value_count += 1
            if splitter.unclosed and self.unclosed < 0:
                self.unclosed = at - begin
            if reader.commas == GROUPING and self.unclear_comma < 0:
                self.unclear_comma = at - begin
            positions[rows], widths[rows] = at - begin, width
            rows += 1
            at = next_row(min(stop + 1, end), end, comments)
        names.flush()
        if reader.commas & DECIMAL:
            self.unclear_comma = -1
        self.positions, self.widths = positions.base[:rows], widths.base[:rows]
        self.ids, self.values = ids.base[:id_count], values.base[:value_count]
        self.names, self.is_number = names.text(), names.numeric()
