# This memory grows on demand, without the GIL. Where an allocation fails, its size is noted, and
# the caller stops its work and later raises a MemoryError with that size.

cdef enum:
    CACHE_LINE = 64

cdef struct Buffer:
    char* allocation
    char* data  # It is aligned to a cache line.
    size_t capacity

cdef struct Numbers:
    int64_t* data
    size_t length
    size_t capacity

cdef size_t refused_bytes = 0


cdef void* noted(void* memory, size_t size) noexcept nogil:
    """Pass on what an allocator returned, and note the size if that is NULL."""
    global refused_bytes
    if memory == NULL:
        refused_bytes = size
    return memory


cdef inline size_t whole_lines(size_t size) noexcept nogil:
    return (size + CACHE_LINE - 1) & ~(<size_t>CACHE_LINE - 1)


cdef bint grow(Buffer* buffer, size_t size) noexcept nogil:
    """Make room for `size` bytes, dropping the contents. Tell whether there was memory."""
    if size <= buffer.capacity:
        return True
    free(buffer.allocation)
    buffer.allocation = <char*>noted(calloc(size + CACHE_LINE, 1), size + CACHE_LINE)
    buffer.data = <char*>whole_lines(<size_t>buffer.allocation)
    buffer.capacity = size if buffer.allocation else 0
    return buffer.allocation != NULL


cdef int64_t* append_to(Numbers* numbers, size_t count) noexcept nogil:
    """Append `count` entries for the caller to fill, or return NULL if memory has run out."""
    cdef size_t length = numbers.length + count, size = (2 * length + 64) * sizeof(int64_t)
    cdef void* moved
    if length > numbers.capacity or numbers.data == NULL:
        moved = noted(realloc(numbers.data, size), size)
        if moved == NULL:
            return NULL
        numbers.data = <int64_t*>moved
        numbers.capacity = 2 * length + 64
    numbers.length = length
    return numbers.data + length - count


cdef int raise_if(bint out_of_memory) except -1:
    if out_of_memory:
        raise MemoryError(refused_bytes)
    return 0


cdef new_numbers(size_t count):
    try:
        return np.zeros(count, dtype=np.int64)
    except MemoryError:
        raise MemoryError(count * sizeof(int64_t)) from None


cdef void* zeroed(list owner, size_t size) except NULL:
    """Return memory that is aligned to a cache line, and lives as long as `owner`."""
    cdef int64_t[::1] memory = new_numbers((size + CACHE_LINE) // sizeof(int64_t) + 1)
    owner.append(memory)
    return <void*>whole_lines(<size_t>&memory[0])


cdef object drain(Numbers* numbers):
    """Empty `numbers` into a new array."""
    array = new_numbers(numbers.length)
    cdef int64_t[::1] view = array
    if numbers.length:
        memcpy(&view[0], numbers.data, numbers.length * sizeof(int64_t))
    numbers.length = 0
    return array
