# The reductions of the maximum (weight) independent set problem are tried here, cheapest first.
# Each rule tells whether it applied.

cdef enum Rule:
    PENDANT = 1  # It takes isolated vertices too.
    DEGREE_TWO = 2
    SIMPLICIAL = 4
    UNCONFINED = 8
    FUNNEL = 16
    STRUCTION = 32
    CROWN = 64

include "reductions/conflict_graph.pxi"
include "reductions/postsolve.pxi"
include "reductions/neighbourhoods.pxi"
include "reductions/unconfined.pxi"
include "reductions/struction.pxi"
include "reductions/crowns.pxi"
include "reductions/crown_search.pxi"


cdef inline bint apply_tier(Conflicts* graph, int rules, int tier, int32_t v) noexcept nogil:
    if tier == 0:
        if degree(graph, v) <= 1 and rules & PENDANT:
            transfer_simplicial(graph, v)
            return True
        return degree(graph, v) == 2 and rules & DEGREE_TWO and reduce_degree_two(graph, v)
    cdef bint applied, on_credit = degree(graph, v) > graph.free_degree
    if degree(graph, v) == 0 or on_credit and graph.credit <= 0:
        return False
    cdef int64_t start = graph.work
    if tier == 1:
        applied = (
            rules & SIMPLICIAL and reduce_simplicial(graph, v)
            or rules & UNCONFINED and remove_unconfined(graph, v)
        )
    else:  # These add edges, which may hide what the other rules look for: so they come last.
        applied = (
            rules & FUNNEL and reduce_funnel(graph, v)
            or rules & STRUCTION and graph.weighted and apply_struction(graph, v)
        )
    if applied:
        graph.credit += graph.reward * (graph.work - start)
    elif on_credit:
        graph.credit -= graph.work - start
    return applied


cdef bint apply_local_rules(Conflicts* graph, int rules, int64_t last_work) noexcept nogil:
    """Empty the queues, cheapest tier first, and tell whether the work sufficed."""
    cdef int tier = 0
    cdef int32_t v
    while tier < TIERS:
        if graph.queues[tier].length == 0:
            tier += 1
            continue
        if graph.work >= last_work or graph.out_of_memory:
            return False
        graph.work += 1
        v = dequeue(graph, tier)
        if is_alive(graph, v) and apply_tier(graph, rules, tier, v):
            tier = 0
    return True
