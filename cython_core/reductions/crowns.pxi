# The LP reduction of Nemhauser and Trotter is a maximum flow, which push-relabel finds.
#
# Vertex v has a supplier 2v and a consumer 2v + 1, each of its weight; a supplier may send any
# amount to its neighbours' consumers. Take a set of nodes that no residual arc leaves, with no
# demand unmet and no vertex twice. Its suppliers are independent, and outweigh every part of their
# neighbourhood that they could replace: they are a crown, which some optimum contains.
#
# Every stage advances in small steps, so that the work can stop anywhere. The graph must not change
# until the last stage.

cdef enum Stage:
    NOT_STARTED
    LABELLING
    PUSHING
    CONDENSING
    TAKING

cdef enum:
    FAR = 0x7fffffff  # A node with this label can reach no unmet demand.

cdef enum Verdict:
    UNSEEN
    ON_STACK
    SPOILED  # The node is on the stack, and is known to reach one that is outside.
    OUTSIDE
    IN_CROWN

cdef struct FlowNode:
    int64_t excess  # It is negative for unmet demand.
    int32_t label  # It bounds the distance to unmet demand, and later is the order of discovery.
    int32_t next_arc
    int32_t low  # This is Tarjan's low link.
    uint8_t verdict

cdef struct Flow:
    Stage stage
    FlowNode* nodes
    int64_t* first_arcs  # Each vertex's entries of `received` begin here.
    Buffer received  # For each arc, the tail's consumer gets this int64 from the head's supplier.
    int64_t arc_count, next_labelling
    Queue pending  # These nodes await a label or a discharge. Later the ring is Tarjan's stack.
    uint32_t* path
    int64_t depth, discovered
    int64_t cursor  # It runs through the nodes of the graph, and then through `crown`.
    int32_t* crown
    int32_t crown_size


cdef void destroy_flow(Flow* flow) noexcept nogil:
    free(flow.nodes)
    free(flow.first_arcs)
    free(flow.received.allocation)
    free(flow.pending.ring)
    free(flow.path)
    free(flow.crown)


cdef inline int64_t node_count(Conflicts* graph) noexcept nogil:
    return 2 * <int64_t>(graph.end - graph.first)


cdef inline uint32_t node_at(Conflicts* graph, int64_t index) noexcept nogil:
    return 2 * <uint32_t>graph.order[graph.first + (index >> 1)] + (index & 1)


cdef inline uint32_t across(Conflicts* graph, uint32_t node, int32_t index) noexcept nogil:
    return 2 * <uint32_t>neighbour(graph, node >> 1, index) + (~node & 1)


cdef inline int64_t* flow_on(
    Conflicts* graph, Flow* flow, uint32_t node, int32_t index
) noexcept nogil:
    cdef Arc arc = graph.vertices[node >> 1].row[index]
    if node & 1:
        return <int64_t*>flow.received.data + flow.first_arcs[node >> 1] + index
    return <int64_t*>flow.received.data + flow.first_arcs[arc.head] + arc.back


cdef inline bint is_residual(
    Conflicts* graph, Flow* flow, uint32_t node, int32_t index
) noexcept nogil:
    return not node & 1 or flow_on(graph, flow, node, index)[0] > 0


cdef void start_flow(Conflicts* graph, Flow* flow) noexcept nogil:
    cdef int32_t place, v
    if flow.nodes == NULL:
        flow.nodes = <FlowNode*>allocate(graph, graph.size, 2 * sizeof(FlowNode))
        flow.first_arcs = <int64_t*>allocate(graph, graph.size, sizeof(int64_t))
        flow.pending.ring = <uint32_t*>allocate(graph, graph.size, 2 * sizeof(uint32_t))
        flow.path = <uint32_t*>allocate(graph, graph.size, 2 * sizeof(uint32_t))
        flow.crown = <int32_t*>allocate(graph, graph.size, sizeof(int32_t))
        if graph.out_of_memory:
            return
    flow.arc_count = flow.crown_size = 0
    flow.pending = Queue(flow.pending.ring, 0, 0, node_count(graph))
    for place in range(graph.first, graph.end):
        v = graph.order[place]
        flow.first_arcs[v] = flow.arc_count
        flow.arc_count += degree(graph, v)
        # Before any flow, the exact labels are known.
        flow.nodes[2 * <int64_t>v] = FlowNode(weight(graph, v), 1, 0, 0, UNSEEN)
        flow.nodes[2 * <int64_t>v + 1] = FlowNode(-weight(graph, v), 0, 0, 0, UNSEEN)
    cdef size_t size = (flow.arc_count + 1) * sizeof(int64_t)
    if size <= flow.received.capacity:
        memset(flow.received.data, 0, size)
    graph.out_of_memory |= not grow(&flow.received, size)
    start_pushing(graph, flow)


cdef void start_labelling(Conflicts* graph, Flow* flow) noexcept nogil:
    cdef int64_t index
    cdef FlowNode* node
    flow.stage, flow.pending.length = LABELLING, 0
    graph.work += node_count(graph)
    for index in range(node_count(graph)):
        node = &flow.nodes[node_at(graph, index)]
        node.label, node.next_arc = 0 if node.excess < 0 else FAR, 0
        if node.excess < 0:
            push_back(&flow.pending, node_at(graph, index))


cdef inline void label_predecessors(Conflicts* graph, Flow* flow, uint32_t node) noexcept nogil:
    cdef int32_t index
    cdef uint32_t other
    graph.work += 1 + degree(graph, node >> 1)
    for index in range(degree(graph, node >> 1)):
        other = across(graph, node, index)
        if flow.nodes[other].label == FAR and (node & 1 or flow_on(graph, flow, node, index)[0]):
            flow.nodes[other].label = flow.nodes[node].label + 1
            push_back(&flow.pending, other)


cdef void start_pushing(Conflicts* graph, Flow* flow) noexcept nogil:
    cdef int64_t index
    cdef uint32_t node
    flow.stage = PUSHING
    graph.work += node_count(graph)
    flow.next_labelling = graph.work + PUSHES_PER_LABELLING * (node_count(graph) + flow.arc_count)
    for index in range(node_count(graph)):
        node = node_at(graph, index)
        if flow.nodes[node].excess > 0 and flow.nodes[node].label != FAR:
            push_back(&flow.pending, node)


cdef inline void push_along(
    Conflicts* graph, Flow* flow, uint32_t node, int32_t index
) noexcept nogil:
    cdef FlowNode* target = &flow.nodes[across(graph, node, index)]
    cdef int64_t* carried = flow_on(graph, flow, node, index)
    cdef int64_t amount = flow.nodes[node].excess
    if node & 1:
        amount = min(amount, carried[0])
    elif target.excess < 0 <= target.excess + amount:
        # Only meet the demand. The nearest that is then unmet is at least two arcs away.
        amount, target.label = -target.excess, 2
    carried[0] += -amount if node & 1 else amount
    flow.nodes[node].excess -= amount
    if target.excess <= 0 < target.excess + amount:
        push_back(&flow.pending, across(graph, node, index))
    target.excess += amount


cdef void relabel(Conflicts* graph, Flow* flow, uint32_t node) noexcept nogil:
    cdef int32_t index, label, lowest = FAR
    graph.work += degree(graph, node >> 1)
    for index in range(degree(graph, node >> 1)):
        if is_residual(graph, flow, node, index):
            label = flow.nodes[across(graph, node, index)].label
            if label < lowest:
                lowest, flow.nodes[node].next_arc = label, index
    flow.nodes[node].label = lowest + 1 if lowest < min(node_count(graph), FAR - 1) else FAR


cdef void discharge(Conflicts* graph, Flow* flow, uint32_t node) noexcept nogil:
    cdef FlowNode* state = &flow.nodes[node]
    while state.excess > 0 and state.label != FAR:
        graph.work += 1
        if state.next_arc == degree(graph, node >> 1):
            relabel(graph, flow, node)
        elif (
            is_residual(graph, flow, node, state.next_arc)
            and flow.nodes[across(graph, node, state.next_arc)].label == state.label - 1
        ):
            push_along(graph, flow, node, state.next_arc)
        else:
            state.next_arc += 1
