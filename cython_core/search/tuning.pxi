# These are the tuned numbers of the bitset search and the pivot tree. None affects an answer.

cdef enum:
    # Copying a node's subgraph into fewer words makes its descendants quicker. It pays if so many
    # vertices may need a branch, or certainly do. Each word makes a colouring dearer, so a
    # node with NARROW_FIRST_AT candidates a class is copied before it is coloured.
    NARROW_AT = 12
    NARROW_OPENED_AT = 6
    NARROW_FIRST_AT = 6
    NARROW_PIVOTING_AT = 8  # The pivot tree finishes a smaller pool sooner than it copies it.
    # A degeneracy order of its own costs more than a copy, and gives a node fewer classes. It needs
    # so many leftovers: without weights, with them, and where the order is mostly by weight.
    RESORT_AT = 26
    WEIGHTED_RESORT_AT = 16
    SPARSE_RESORT_AT = 64
    RESORT_NEED = 3  # With fewer classes the order hardly matters.
    SORTED_ROOT = 8192  # Presolve's order ignores the weights, but a larger root keeps it.

    # Stronger reasoning saves nodes and makes each dearer. So many classes of two are probed for
    # each leftover in the order of a partition. In a degeneracy order that does not pay.
    FAILED_LITERAL_PROBES = 4
    PROOF_PROBES = 8  # The checker knows no relaxation, so a proof's dense nodes probe instead.
    # With fewer classes, or longer ones on average, too few turn into units for relaxation to pay.
    DENSE_NEED = 20
    DENSE_CLASS_SIZE = 7
    CLASSES_PER_REFUTATION = 3  # Relaxation refutes one more leftover for so many classes.
    PAY_OFF_AT = 24  # A weighted child with fewer candidates is quicker to search than to refute.
    FAILURES_IN_A_ROW = 6  # After so many, the dual values are too far spent to try further.
    COLOUR_FROM = 3  # The pivot tree's degrees prune as much as colours if it needs fewer vertices.

    # A shorter search would not repay the trials of slicing, and fewer children fill no batch.
    FIRST_SLICED_NODE = 5000
    FEWEST_SLICED_LEFTOVERS = 6
    SLICED_A_NODE = 8  # So many count as one node, since limits in nodes stand for time.
    WEIGHT_CLASSES = 48  # More classes round the weights less, and take more passes.
    # Sliced work counts the pairs of blocks of 8 vertices. A block itself costs so many, without
    # and with weights, and so does a batch. So much of it takes as long as a unit of opening.
    BLOCK_WORK = 10
    WEIGHTED_BLOCK_WORK = 28
    BATCH_WORK = 100
    SLICED_WORK_A_UNIT = 3
    MOST_SLICED_WORK = 250_000  # It gives up after this much, which takes under a millisecond.
    # A kind's trials are ever further apart, up to so many visits. More of them learn sooner, and
    # cost more. One that is likely to lose gets so many times the cost of opening.
    MOST_TRIAL_SPACING = 1000
    TRIAL_ALLOWANCE = 2
    TRIALS_REMEMBERED = 16

    # Below the first density, the weights shape the order. Below the second, classes are so large
    # that it pays to choose their dual values before their members, and waste some.
    WEIGHT_ORDER_PERCENT = 76
    ROUND_DUALS_PERCENT = 58
    # The least dual value is then the mean weight over this. In the order, a mean weight counts as
    # the mean conflicts over this.
    WEIGHT_PARTS = 5

    # A branch's work is guessed to grow as a power of its candidates: at most the first without
    # weights, and the second with them. A frame with under 1 / NEGLIGIBLE of the work is ignored.
    STEEPEST_GROWTH = 10
    WEIGHTED_GROWTH = 5
    NEGLIGIBLE = 64
    # Larger chunks save messages, and smaller ones let the workers end together. No piece exceeds
    # both 1 / PIECES_LEFT of what the manager has left and twice what was asked for.
    PIECES_LEFT = 64
    LARGEST_BATCH = 2048
    RUN_VERTICES = 1024  # Up to this size, a frame is loaded as quickly as one of its children.

    # Longer steps save overhead, and shorter ones answer messages sooner. The clock is read after
    # so many candidates, or the pivot tree's words, which take some tens of microseconds.
    WORK_BETWEEN_CLOCKS = 4000
    WORDS_BETWEEN_CLOCKS = 1 << 15
    CLIQUE_BATCH = 1 << 17  # So many entries of listed cliques end a slice, after a millisecond.
    WALK_PER_LOAD = 4  # The pivot tree walks a frame for so many times what loading it cost.
    ROWS_AHEAD = 4  # A sparse row is fetched from memory while so many others are read.
