"""This module turns numeric lines into arrays. What a line means is the caller's business.

A bytes object ends with a zero byte that no inner loop passes, so they need no bounds test.
"""

from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memchr, strchr

import numpy as np

ctypedef const unsigned char* Cursor


cdef inline bint is_digit(unsigned char letter) noexcept nogil:
    return c"0" <= letter <= c"9"


cdef inline bint is_blank(unsigned char letter) noexcept nogil:
    return letter == c" " or letter == c"\t" or letter == c"\r" or letter == c'"'


cdef inline bint is_gap(unsigned char letter) noexcept nogil:
    return is_blank(letter) or letter == c"," or letter == c";"


cdef inline bint ends_line(unsigned char letter) noexcept nogil:
    return letter == c"\n" or letter == 0


cdef inline Cursor skip_blanks(Cursor at, unsigned char separator) noexcept nogil:
    while is_blank(at[0]) and at[0] != separator:
        at += 1
    return at


cdef inline Cursor next_line(Cursor at, Cursor end) noexcept nogil:
    if at[0] != c"\n":
        at = <Cursor>memchr(at, c"\n", end - at)
    return at + 1 if at else end


cdef inline Cursor read_digits(Cursor at, int64_t* value) noexcept nogil:
    """Read a natural number; the value is -1 if there is none or it overflows."""
    cdef int64_t total = 0 if is_digit(at[0]) else -1
    while is_digit(at[0]):
        if total >= INT64_MAX // 10 and (total > INT64_MAX // 10 or at[0] > c"7"):
            total = -1
            break
        total = 10 * total + (at[0] - c"0")
        at += 1
    value[0] = total
    return at


cdef Py_ssize_t count_lines(Cursor at, Cursor end) noexcept nogil:
    cdef Py_ssize_t count = 1, position
    for position in range(end - at):
        count += at[position] == c"\n"
    return count


cdef inline Cursor read_cell(
    Cursor at, unsigned char separator, bint padded, int64_t* value
) noexcept nogil:
    """Read a cell that is one natural number, and its separator; else the value is -1."""
    at = skip_blanks(at, separator)
    cdef Cursor digits_end = read_digits(at, value)
    if not padded and at[0] == c"0" and digits_end - at > 1:
        value[0] = -1
    at = skip_blanks(digits_end, separator)
    if separator and at[0] == separator:
        return at + 1
    if not (ends_line(at[0]) or (not separator and at > digits_end)):
        value[0] = -1
    return at


cdef inline Cursor count_extras(
    Cursor at, unsigned char separator, int* extras, bint* all_zero
) noexcept nogil:
    """Count the further cells that are not empty, up to a comment or a dictionary."""
    cdef bint in_cell = False, in_exponent = False
    extras[0], all_zero[0] = 0, True
    while not ends_line(at[0]):
        if at[0] == separator or (not separator and is_blank(at[0])):
            in_cell = in_exponent = False
        elif not is_blank(at[0]):
            if not in_cell and (at[0] == c"#" or at[0] == c"{"):
                break
            extras[0] += not in_cell
            in_exponent |= in_cell and (at[0] == c"e" or at[0] == c"E")
            in_cell = True
            if not in_exponent and not (at[0] == c"0" or c"+" <= at[0] <= c"."):
                all_zero[0] = False
        at += 1
    all_zero[0] &= extras[0] > 0
    return at


cdef class PairScan:
    """This scan reads the lines `[keyword] number number [anything]`, from byte `start`.

    Blank lines, and lines that begin with one of `skipped`, are passed over. The scan stops at
    any other line, or at a number outside `lowest` to `highest`. No `separator` means blanks.
    """

    #: Each line gives one row of two numbers.
    cdef readonly object pairs
    #: The line that stopped the scan begins here, or this is -1.
    cdef readonly Py_ssize_t stop
    #: The first line with another number of cells than the first begins here, or this is -1.
    cdef readonly Py_ssize_t ragged
    #: This many lines have only zeros in their further cells.
    cdef readonly Py_ssize_t zeros

    def __init__(
        self, bytes text not None, Py_ssize_t start, *, bytes keyword=b"", bytes separator=b"",
        bytes skipped=b"", int64_t lowest=0, int64_t highest=INT64_MAX, bint padded=True,
    ):
        cdef Cursor begin = text, end = begin + len(text), line
        cdef Cursor at = begin + min(max(start, 0), len(text))
        cdef const char* skipped_letters = skipped
        cdef unsigned char key = keyword[0] if keyword else 0
        cdef unsigned char between = separator[0] if separator else 0
        cdef Py_ssize_t count = 0
        cdef int64_t tail, head
        cdef int extras, first_extras = -1
        cdef bint all_zero
        # A pair takes four bytes, which bounds their number in a text of blank lines.
        array = np.empty((min(count_lines(at, end), (end - at) // 4 + 1), 2), np.int64)
        cdef int64_t[:, ::1] pairs = array
        lowest = max(lowest, 0)
        self.stop = self.ragged = -1
        with nogil:
            while at < end:
                line = at
                at = skip_blanks(at, between)
                if key and (at[0] | 32) == key:
                    at += 1
                elif key or not is_digit(at[0]):
                    while is_gap(at[0]):
                        at += 1
                    if at == end or at[0] == c"\n" or (at[0] and strchr(skipped_letters, at[0])):
                        at = next_line(at, end)
                        continue
                    self.stop = line - begin
                    break
                at = read_cell(at, between, padded, &tail)
                at = read_cell(at, between, padded, &head)
                at = count_extras(at, between, &extras, &all_zero)
                if min(tail, head) < lowest or max(tail, head) > highest or (
                    at[0] == 0 and at < end
                ):
                    self.stop = line - begin
                    break
                if first_extras < 0:
                    first_extras = extras
                elif extras != first_extras and self.ragged < 0:
                    self.ragged = line - begin
                self.zeros += all_zero
                pairs[count, 0], pairs[count, 1] = tail, head
                count += 1
                at = next_line(at, end)
        self.pairs = array[:count]


cdef inline Cursor read_word(Cursor at, Cursor end, int64_t* value) noexcept nogil:
    """Read up to a gap: a natural number, also as 1.0 or 1.0e+00, or else -1."""
    at = read_digits(at, value)
    if at[0] == c".":
        at += 1
        while at[0] == c"0":
            at += 1
        if (at[0] | 32) == c"e" and at[1] == c"+" and at[2] == c"0":
            at += 2
            while at[0] == c"0":
                at += 1
    while at < end and at[0] != c"\n" and not is_gap(at[0]):
        value[0] = -1
        at += 1
    return at


def find_line(bytes text not None, Py_ssize_t start, bytes comments not None):
    """Find the first line that is neither blank nor a comment, or return the text's length."""
    cdef Cursor begin = text, end = begin + len(text)
    cdef Cursor at = begin + min(max(start, 0), len(text)), line = at
    while at < end:
        while at[0] == c" " or at[0] == c"\t" or at[0] == c"\r":
            at += 1
        if at < end and at[0] != c"\n" and not (at[0] and strchr(comments, at[0])):
            return line - begin
        at = line = next_line(at, end)
    return len(text)


def scan_rows(bytes text not None, Py_ssize_t start, Py_ssize_t row_limit):
    """Return (values, offsets, positions) for up to `row_limit` lines, blank ones included.

    Row r is `values[offsets[r]:offsets[r + 1]]` and begins at byte `positions[r]`; the last
    position is where the scan ended. A word that is no natural number has the value -1.
    Lines that begin with # or % are passed over.
    """
    cdef Cursor begin = text, end = begin + len(text), line
    cdef Cursor at = begin + min(max(start, 0), len(text))
    cdef Py_ssize_t rows = 0, count = 0
    row_limit = max(0, min(row_limit, count_lines(at, end)))
    # Pages of this upper bound that stay untouched cost no memory.
    value_array = np.empty((end - at) // 2 + 1, np.int64)
    offset_array = np.zeros(row_limit + 1, np.int64)
    position_array = np.zeros(row_limit + 1, np.int64)
    cdef int64_t[::1] values = value_array, offsets = offset_array, positions = position_array
    with nogil:
        while at < end and rows < row_limit:
            line = at
            at = skip_blanks(at, 0)
            if at[0] != c"#" and at[0] != c"%":
                while at < end and at[0] != c"\n":
                    if is_gap(at[0]):
                        at += 1
                    else:
                        at = read_word(at, end, &values[count])
                        count += 1
                positions[rows] = line - begin
                rows += 1
                offsets[rows] = count
            at = next_line(at, end)
        positions[rows] = at - begin
    return value_array[:count], offset_array[:rows + 1], position_array[:rows + 1]
