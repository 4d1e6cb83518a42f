# Measurement chose these numbers of the reductions. None of them affects an answer.

cdef enum:
    # A vertex with more neighbours than FREE_DEGREE gets the dearer rules only on credit, so that
    # a dense graph costs a few passes. A success earns CREDIT_REWARD times its work. The credit
    # starts at one visit an arc plus LEAST_CREDIT, with which a small graph gets every rule.
    FREE_DEGREE = 24
    CREDIT_REWARD = 64
    LEAST_CREDIT = 1 << 18
    # A change can enable a rule further off than the queues reach. So all vertices are tried again
    # while a round removes one in WORTHWHILE_ROUND. The flow costs ten times as much as a round.
    WORTHWHILE_ROUND = 100
    WORTHWHILE_CROWN = 10
    # The flow relabels all nodes exactly once the pushes have cost so many times as much as that.
    PUSHES_PER_LABELLING = 2

    # These keep a hub from costing its degree each time that it loses a neighbour. A change of
    # weight queues only so many neighbours, and a struction copies only so many arcs.
    MAX_WOKEN_DEGREE = 64
    MAX_OUTER_ARCS = 512
    # Larger confining sets, and more light sets for a struction, cost time and seldom succeed.
    MAX_CONFINING_SET = 16
    MAX_ENUMERATED = 256
    # A funnel may add so many more edges than it removes. Without weights it adds none: they blur
    # the cliques that a problem was built from, and the engines' bounds rest on finding those.
    SPARE_WEIGHTED_EDGES = 16

    # The elimination may fill so many table entries, at a few nanoseconds each. The limit for each
    # pair leaves small components to the search, which is quicker there.
    ENTRIES_PER_PAIR = 256
    ENTRIES_PER_VERTEX = 1 << 18
    # Large components of a higher mean degree are seldom narrow, and slow to find that out.
    LARGE_COMPONENT = 2000
    MAX_LARGE_DEGREE = 12
    # So many breadth-first orders are tried. They suit grids and strips, where taking low degrees
    # first needs half as much width again. An order with CHEAP_ENTRIES a vertex ends the trials.
    SWEEP_ORDERS = 4
    CHEAP_ENTRIES = 256
    # Without small separators the fill soon outgrows the edges that go. An order is given up when
    # the edges have grown by a half, and by this many.
    MAX_FILL = 2000

    # The canonical optimum may read each arc so often to find simplicial vertices, which would
    # take cubic time on near-cliques.
    PEELING_EFFORT = 32
    # An exchange restarts after so many steps, and then after twice as many. One that cannot refute
    # its vertex gets only one part in LOOSE_DIVISOR of the effort.
    FIRST_RESTART = 20_000
    LOOSE_DIVISOR = 64
