# A number in a table has a decimal point or a decimal comma, and perhaps an exponent.

from libc.math cimport INFINITY, NAN


cdef extern from "Python.h":
    double PyOS_string_to_double(const char* text, char** end, void* overflow) except? -1.0

cdef enum:
    # A number's comma is of two kinds: 1,234 could group thousands, and 0,5 could not.
    GROUPING = 1
    DECIMAL = 2
    # Up to this many digits, and their power of ten, are exact in a double.
    EXACT_DIGITS = 15


cdef inline bint is_digit(unsigned char letter) noexcept:
    return c"0" <= letter <= c"9"


cdef inline Cursor skip_digits(Cursor at, Cursor end) noexcept:
    while at < end and is_digit(at[0]):
        at += 1
    return at


cdef bint is_number(Cursor at, Py_ssize_t length) noexcept:
    cdef Cursor end = at + length, digits
    at += at < end and (at[0] == c"-" or at[0] == c"+")
    digits = at
    at = skip_digits(at, end)
    if at + 1 < end and (at[0] == c"." or at[0] == c",") and is_digit(at[1]):
        at = skip_digits(at + 1, end)
    elif at > digits and at < end and at[0] == c".":
        at += 1
    if at == digits:
        return False
    if at < end and (at[0] | 32) == c"e":
        at += 1
        at += at < end and (at[0] == c"-" or at[0] == c"+")
        return at < end and skip_digits(at, end) == end
    return at == end


@cython.final
cdef class ValueReader:
    cdef NameTable words
    cdef double[::1] meanings
    #: These kinds of comma have been met so far.
    cdef int commas

    def __cinit__(self, dict words):
        cdef bytes word
        self.words, self.meanings = NameTable(), np.array(list(words.values()), np.float64)
        for word in words:
            self.words.number(word, len(word), hash_of(word, len(word)))

    cdef inline double value(self, Cursor at, Py_ssize_t length) except? -1.0:
        if length == 1 and is_digit(at[0]):
            return at[0] - c"0"
        if not length:
            return -INFINITY
        if is_number(at, length):
            return self.number(at, length)
        cdef Py_ssize_t word = self.words.find(at, length)
        return self.meanings[word] if word >= 0 else NAN

    cdef double number(self, Cursor text, Py_ssize_t length) except? -1.0:
        cdef Cursor end = text + length, first = text + (text[0] == c"-" or text[0] == c"+")
        cdef Cursor mark = skip_digits(first, end), at = first
        cdef double digits = 0, scale = 1
        if mark < end and mark[0] == c",":
            if end - mark == 4 and 1 <= mark - first <= 3 and first[0] != c"0":
                self.commas |= GROUPING
            else:
                self.commas |= DECIMAL
        while at < end and (at[0] | 32) != c"e":
            if at != mark:
                digits = 10 * digits + (at[0] - c"0")
                scale *= 10 if at > mark else 1
            at += 1
        if at == end and end - first <= EXACT_DIGITS:
            return (-digits if text[0] == c"-" else digits) / scale
        cdef bytes copy = text[:length]
        if mark < end and mark[0] == c",":
            copy = copy.replace(b",", b".")
        return PyOS_string_to_double(copy, NULL, NULL)
