# This hash table with linear probing numbers distinct names by their first use.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcmp, memcpy


cdef extern from *:
    void __builtin_prefetch(const void*) nogil

# A lookup in a large table misses the cache three times; a batch waits for them all at once.
cdef enum:
    BATCH = 64
    BATCH_BYTES = 4096

# The seed differs between runs, as Python's hashes do, so that no file can be made to collide.
cdef uint64_t HASH_SEED = <int64_t>hash(b"names")


cdef inline uint64_t hash_of(Cursor name, Py_ssize_t length) noexcept:
    """Return a hash of 32 bits."""
    cdef uint64_t mixed = HASH_SEED
    cdef Py_ssize_t index
    for index in range(length):
        mixed = (mixed ^ name[index]) * 0x9E3779B97F4A7C15ULL
        mixed ^= mixed >> 29
    return (mixed * 0x9E3779B97F4A7C15ULL) >> 32


@cython.final
cdef class NameTable:
    #: Each name is followed by a line feed, and name i begins at `starts[i]`.
    cdef bytearray letters
    cdef int64_t[::1] starts
    #: A slot has a hash in its high half and the number plus one in its low. At most half are used.
    cdef uint64_t[::1] slots
    cdef Py_ssize_t count
    # These names wait for their numbers.
    cdef Py_ssize_t queued
    cdef unsigned char[BATCH_BYTES] queue_letters
    cdef Py_ssize_t[BATCH + 1] queue_starts
    cdef uint64_t[BATCH] codes
    cdef int64_t* targets[BATCH]

    def __cinit__(self):
        self.letters = bytearray()
        self.starts, self.slots = np.zeros(129, np.int64), np.zeros(256, np.uint64)

    cdef inline Py_ssize_t slot_of(self, Cursor name, Py_ssize_t length, uint64_t code) noexcept:
        cdef Py_ssize_t mask = self.slots.shape[0] - 1, slot = code & mask, number
        cdef const char* letters = PyByteArray_AS_STRING(self.letters)
        while self.slots[slot]:
            if self.slots[slot] >> 32 == code:
                number = <int32_t>self.slots[slot] - 1
                if self.starts[number + 1] - self.starts[number] == length + 1 and not memcmp(
                    letters + self.starts[number], name, length
                ):
                    break
            slot = (slot + 1) & mask
        return slot

    cdef inline Py_ssize_t find(self, Cursor name, Py_ssize_t length) noexcept:
        return <int32_t>self.slots[self.slot_of(name, length, hash_of(name, length))] - 1

    cdef Py_ssize_t number(self, Cursor name, Py_ssize_t length, uint64_t code) except -2:
        """Return the name's number, a new one if need be, or -1 for the empty name."""
        if not length:
            return -1
        cdef Py_ssize_t slot = self.slot_of(name, length, code), start = self.starts[self.count]
        if self.slots[slot]:
            return <int32_t>self.slots[slot] - 1
        if start + length >= len(self.letters):
            PyByteArray_Resize(self.letters, 2 * (start + length) + 1)
        memcpy(PyByteArray_AS_STRING(self.letters) + start, name, length)
        PyByteArray_AS_STRING(self.letters)[start + length] = c"\n"
        self.count += 1
        self.starts[self.count] = start + length + 1
        self.slots[slot] = code << 32 | self.count
        if 2 * self.count == self.slots.shape[0]:
            self.grow()
        return self.count - 1

    cdef inline void queue(self, Cursor name, Py_ssize_t length, int64_t* target) except *:
        """Have the name's number written to `target`, at the latest by `flush`."""
        if self.queued == BATCH or self.queue_starts[self.queued] + length > BATCH_BYTES:
            self.flush()
        if not 0 < length <= BATCH_BYTES:
            target[0] = self.number(name, length, hash_of(name, length))
            return
        cdef Py_ssize_t start = self.queue_starts[self.queued]
        memcpy(&self.queue_letters[start], name, length)
        self.codes[self.queued], self.targets[self.queued] = hash_of(name, length), target
        __builtin_prefetch(&self.slots[self.codes[self.queued] & (self.slots.shape[0] - 1)])
        self.queued += 1
        self.queue_starts[self.queued] = start + length

    cdef void flush(self) except *:
        cdef Py_ssize_t index, start, mask = self.slots.shape[0] - 1
        cdef int32_t[BATCH] numbers
        for index in range(self.queued):
            numbers[index] = max(<int32_t>self.slots[self.codes[index] & mask] - 1, 0)
            __builtin_prefetch(&self.starts[numbers[index]])
        for index in range(self.queued):
            __builtin_prefetch(PyByteArray_AS_STRING(self.letters) + self.starts[numbers[index]])
        for index in range(self.queued):
            start = self.queue_starts[index]
            self.targets[index][0] = self.number(
                &self.queue_letters[start], self.queue_starts[index + 1] - start, self.codes[index]
            )
        self.queued = 0

    cdef void grow(self) except *:
        cdef uint64_t[::1] old = self.slots
        cdef Py_ssize_t mask = 2 * old.shape[0] - 1, index, slot
        if self.count >= 1 << 30:
            raise MemoryError
        self.slots = np.zeros(mask + 1, np.uint64)
        self.starts = np.concatenate([self.starts, np.empty(self.count, np.int64)])
        for index in range(old.shape[0]):
            if old[index]:
                slot = (old[index] >> 32) & mask
                while self.slots[slot]:
                    slot = (slot + 1) & mask
                self.slots[slot] = old[index]

    cdef bytes text(self):
        return PyByteArray_AS_STRING(self.letters)[:self.starts[self.count]]

    cdef object numeric(self):
        cdef uint8_t[::1] flags = np.empty(self.count, np.uint8)
        cdef Cursor letters = <Cursor>PyByteArray_AS_STRING(self.letters)
        cdef Py_ssize_t number
        for number in range(self.count):
            flags[number] = is_number(
                letters + self.starts[number], self.starts[number + 1] - self.starts[number] - 1
            )
        return flags.base.view(bool)
