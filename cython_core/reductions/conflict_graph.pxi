# The rules edit a conflict graph in place, and a search can roll their edits back.

from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport calloc, free, malloc, realloc
from libc.string cimport memcpy, memset

include "bits/checks.pxi"
include "bits/buffers.pxi"
include "bits/polling.pxi"
include "proofs/hints.pxi"
include "reductions/tuning.pxi"

cdef enum:
    NONE = -1
    TIERS = 3  # The rules are grouped by their cost.

cdef enum Edit:
    REMOVED_VERTEX
    ADDED_EDGE
    REMOVED_EDGE
    CHANGED_WEIGHT

cdef struct Arc:
    int32_t head
    int32_t back  # The reverse arc is here in the head's row, so an edge goes in O(1).

cdef struct Vertex:
    Arc* row  # It lists living neighbours in any order. A removed vertex keeps its last ones.
    int32_t degree, capacity
    int64_t weight
    int32_t place  # The vertex is here in `order`.
    uint8_t queued  # Each tier has a bit.
    uint8_t owns_row

cdef struct Queue:
    uint32_t* ring
    int64_t start, length, capacity

cdef struct Conflicts:
    int32_t size
    bint weighted
    Vertex* vertices
    Arc* arcs
    # The living vertices are order[:end]; order[first:end], a union of components, is worked on.
    int32_t* order
    int32_t first, end
    int64_t offset  # The records add this weight.
    Numbers records
    bint keeps_trail
    Numbers trail  # Each entry is an Edit, a vertex, and a vertex or a weight.
    Queue queues[TIERS]  # A vertex waits here once its surroundings have changed.
    int64_t work  # It counts the arcs visited.
    int64_t spare_weight  # Structions may yet add this to the total, which must fit in 62 bits.
    # Above `free_degree`, the dearer rules are tried only on credit. A failure costs its work, and
    # a success earns `reward` times its work.
    int64_t credit
    int32_t free_degree, reward
    # An edit that gets no memory is skipped. The graph stays safe to walk, but means nothing.
    bint out_of_memory
    # One rule at a time uses this scratch. A set is the entries of `marks` with a fresh stamp.
    int64_t stamp
    int64_t* marks
    int64_t* sums
    int32_t* lists[3]
    Hints hints
    const int32_t* checker_names  # The vertices have these numbers in a proof, or else their own.


cdef void* allocate(Conflicts* graph, size_t count, size_t size) noexcept nogil:
    cdef void* memory = noted(calloc(count + 1, size), (count + 1) * size)
    graph.out_of_memory |= memory == NULL
    return memory


cdef bint create_graph(Conflicts* graph, int32_t size, int64_t arcs) noexcept nogil:
    """Make room in a zeroed struct, and tell whether the memory sufficed."""
    cdef int index
    graph.size = size
    graph.vertices = <Vertex*>allocate(graph, size, sizeof(Vertex))
    graph.arcs = <Arc*>allocate(graph, arcs, sizeof(Arc))
    graph.order = <int32_t*>allocate(graph, size, sizeof(int32_t))
    graph.marks = <int64_t*>allocate(graph, size, sizeof(int64_t))
    graph.sums = <int64_t*>allocate(graph, size, sizeof(int64_t))
    for index in range(3):
        graph.lists[index] = <int32_t*>allocate(graph, size, sizeof(int32_t))
    for index in range(TIERS):
        graph.queues[index] = Queue(<uint32_t*>allocate(graph, size, sizeof(uint32_t)), 0, 0, size)
    return not graph.out_of_memory


cdef void free_grown_rows(Conflicts* graph) noexcept nogil:
    cdef int32_t v
    for v in range(graph.size if graph.vertices else 0):
        if graph.vertices[v].owns_row:
            free(graph.vertices[v].row)
            graph.vertices[v].owns_row = False


cdef void destroy_graph(Conflicts* graph) noexcept nogil:
    cdef int index
    free_grown_rows(graph)
    free(graph.vertices)
    free(graph.arcs)
    free(graph.order)
    free(graph.marks)
    free(graph.sums)
    free(graph.records.data)
    free(graph.trail.data)
    free(graph.hints.numbers.data)
    for index in range(3):
        free(graph.lists[index])
    for index in range(TIERS):
        free(graph.queues[index].ring)


cdef void reset_graph(
    Conflicts* graph, const int64_t* offsets, const int64_t* weights, const int32_t* members,
    int32_t count,
) noexcept nogil:
    """Hold these vertices of a graph in compressed rows, with no edge yet and nothing queued."""
    cdef int32_t index, v
    free_grown_rows(graph)
    clear_queues(graph)
    graph.first, graph.end, graph.offset = 0, count, 0
    graph.records.length = graph.trail.length = 0
    for v in range(graph.size):
        graph.vertices[v] = Vertex(
            graph.arcs + offsets[v], 0, offsets[v + 1] - offsets[v], weights[v] if weights else 1,
            graph.size, 0, False,
        )
    for index in range(count):
        graph.order[index] = members[index]
        graph.vertices[members[index]].place = index


cdef void link_row(
    Conflicts* graph, const int64_t* offsets, const int32_t* neighbours, int32_t v
) noexcept nogil:
    """Add the edges from v to later vertices. Call this for each vertex after `reset_graph`."""
    cdef int64_t arc
    graph.work += 1 + offsets[v + 1] - offsets[v]
    for arc in range(offsets[v], offsets[v + 1]):
        if neighbours[arc] > v and is_alive(graph, neighbours[arc]):
            link(graph, neighbours[arc], v)


cdef build_graph(
    Conflicts* graph, const int64_t[::1] offsets, const int32_t[::1] neighbours,
    const int64_t[::1] weights,
):
    """Turn a zeroed struct into the whole of a graph. `weights` may be None."""
    cdef int32_t v, size = len(offsets) - 1
    cdef const int32_t[::1] everyone = np.arange(size, dtype=np.int32)
    if weights is not None and len(weights) != size:
        raise ValueError(f"there are {len(weights)} weights for {size} vertices")
    if not create_graph(graph, size, len(neighbours)):
        raise MemoryError(f"a graph of {size:,} vertices does not fit in memory")
    graph.weighted = weights is not None
    reset_graph(
        graph, &offsets[0], <int64_t*>start_of(weights) if graph.weighted else NULL,
        <int32_t*>start_of(everyone), size,
    )
    for v in range(size):
        poll_between(offsets[v], offsets[v + 1])
        link_row(graph, &offsets[0], <int32_t*>start_of(neighbours), v)


cdef inline void push_back(Queue* queue, uint32_t entry) noexcept nogil:
    cdef int64_t at = queue.start + queue.length
    queue.ring[at if at < queue.capacity else at - queue.capacity] = entry
    queue.length += 1


cdef inline uint32_t pop_front(Queue* queue) noexcept nogil:
    cdef uint32_t entry = queue.ring[queue.start]
    queue.start = queue.start + 1 if queue.start + 1 < queue.capacity else 0
    queue.length -= 1
    return entry


cdef inline void touch(Conflicts* graph, int32_t v) noexcept nogil:
    """Have every tier of rules look at v again."""
    cdef int tier
    for tier in range(TIERS):
        if not graph.vertices[v].queued >> tier & 1:
            push_back(&graph.queues[tier], v)
    graph.vertices[v].queued = (1 << TIERS) - 1


cdef void touch_all(Conflicts* graph) noexcept nogil:
    cdef int32_t place
    graph.work += graph.end - graph.first
    for place in range(graph.first, graph.end):
        touch(graph, graph.order[place])


cdef inline int32_t dequeue(Conflicts* graph, int tier) noexcept nogil:
    cdef int32_t v = pop_front(&graph.queues[tier])
    graph.vertices[v].queued &= ~(1 << tier)
    return v


cdef void clear_queues(Conflicts* graph) noexcept nogil:
    cdef int tier
    for tier in range(TIERS):
        while graph.queues[tier].length:
            dequeue(graph, tier)


cdef inline void move_to(Conflicts* graph, int32_t v, int32_t place) noexcept nogil:
    cdef int32_t other = graph.order[place], vacated = graph.vertices[v].place
    graph.order[vacated], graph.vertices[other].place = other, vacated
    graph.order[place], graph.vertices[v].place = v, place


cdef inline void link(Conflicts* graph, int32_t u, int32_t v) noexcept nogil:
    cdef Vertex* one = &graph.vertices[u]
    cdef Vertex* other = &graph.vertices[v]
    check(one.degree < one.capacity and other.degree < other.capacity, "both rows have room")
    one.row[one.degree] = Arc(v, other.degree)
    other.row[other.degree] = Arc(u, one.degree)
    one.degree += 1
    other.degree += 1


cdef inline void drop_arc(Conflicts* graph, int32_t v, int32_t index) noexcept nogil:
    cdef Vertex* vertex = &graph.vertices[v]
    vertex.degree -= 1
    cdef Arc last = vertex.row[vertex.degree]
    if index != vertex.degree:
        vertex.row[index] = last
        graph.vertices[last.head].row[last.back].back = index


cdef inline void unlink(Conflicts* graph, int32_t v, int32_t index) noexcept nogil:
    cdef Arc arc = graph.vertices[v].row[index]
    drop_arc(graph, arc.head, arc.back)
    drop_arc(graph, v, index)


include "reductions/queries.pxi"
include "reductions/edits.pxi"
include "reductions/proof.pxi"
