# This local search holds one vertex of every class and removes the conflicts among them, after
# Rosin's ULSA. It only ever supplies incumbents, never bounds.

cdef enum:
    # A count has so many bits. One that wraps misleads a move, but the list of conflicts is exact.
    PLANES = 6

# This is the best change found so far, drawn evenly from the ties.
cdef struct Move:
    int gain
    int ties
    int class_
    int value

cdef struct Walk:
    Layout layout
    Lanes* unchosen
    Lanes* chosen
    Lanes* counts  # Bit planes count the chosen vertices that conflict with each vertex.
    int32_t* values  # Each class has chosen this one.
    int64_t* changed  # Each class last changed at this move.
    int64_t* dropped  # It was last left out of a clique at this move.
    int32_t* conflicts  # Each is a pair of classes, with CLASS_BITS for each.
    int conflict_count
    int64_t moves
    word random_state


cdef inline int random_below(Walk* walk, uint32_t count) noexcept nogil:
    walk.random_state = walk.random_state * 6364136223846793005ULL + 1442695040888963407ULL
    return (walk.random_state >> 32) * count >> 32


cdef inline uint32_t plane_of(Walk* walk, int class_, int tier, int plane) noexcept nogil:
    cdef size_t block = tier * walk.layout.blocks + <uint32_t>class_ // LANES
    return (<uint32_t*>(walk.counts + block * PLANES + plane))[<uint32_t>class_ % LANES]


cdef inline int conflicts_of(Walk* walk, int class_) noexcept nogil:
    cdef int plane, count = 0, value = walk.values[class_]
    cdef int tier = 0 if walk.layout.tiers == 1 else value >> 5
    for plane in range(PLANES):
        count |= (plane_of(walk, class_, tier, plane) >> (value & 31) & 1) << plane
    return count


cdef inline void consider(Walk* walk, int class_, Move* move) noexcept nogil:
    """Offer the other values of the class that have the fewest conflicts."""
    cdef int tier, plane, count, gain, ties, drawn
    cdef uint32_t best, without
    for tier in range(walk.layout.tiers):
        best, count = lane_of(walk.layout, walk.unchosen, class_, tier)[0], 0
        for plane in range(PLANES - 1, -1, -1):
            without = best & ~plane_of(walk, class_, tier, plane)
            count += count + (without == 0)
            best = without | best & -<uint32_t>(without == 0)
        gain = conflicts_of(walk, class_) + 1 - count  # The count includes its own choice.
        if best and gain >= move.gain:
            ties = popcount(best)
            move.ties = ties + (move.ties if gain == move.gain else 0)
            move.gain = gain
            drawn = random_below(walk, move.ties)
            if drawn < ties:
                move.class_, move.value = class_, 32 * tier + nth_bit(best, drawn)


cdef inline void toggle_choice(Walk* walk, int class_) noexcept nogil:
    toggle_value(walk.layout, walk.chosen, class_, walk.values[class_])
    toggle_value(walk.layout, walk.unchosen, class_, walk.values[class_])


cdef inline void forget_conflicts(Walk* walk, int class_) noexcept nogil:
    """Go from the back, so that the last conflict, which fills a gap, is never one that goes."""
    cdef int b, at
    cdef uint32_t gone
    cdef Lanes pairs
    for b in range((walk.conflict_count - 1) // LANES, -1, -1):
        pairs = (<Lanes*>walk.conflicts)[b] ^ splat(class_ << CLASS_BITS | class_)
        gone = lanes_less(lesser(pairs & splat(CLASS_MASK), pairs >> CLASS_BITS), splat(1))
        gone &= lanes_less(classes_in(b), splat(walk.conflict_count))
        while gone:
            at = highest(gone)
            gone ^= 1 << at
            walk.conflict_count -= 1
            walk.conflicts[b * LANES + at] = walk.conflicts[walk.conflict_count]


cdef inline void note_conflicts(Walk* walk, int class_, const Lanes* row) noexcept nogil:
    cdef int group, first, b, at, tier, blocks = walk.layout.blocks
    cdef word hit
    for group in range((blocks * LANES + 63) // 64):  # One loop takes the hits of 64 classes.
        first, hit = group * (64 // LANES), 0
        for b in range(min(64 // LANES, blocks - first)):
            for tier in range(walk.layout.tiers):
                at = tier * blocks + first + b
                hit |= <word>lanes_nonzero(row[at] & walk.chosen[at]) << b * LANES
        while hit:
            walk.conflicts[walk.conflict_count] = class_ << CLASS_BITS | first * LANES + lowest(hit)
            walk.conflict_count += 1
            hit &= hit - 1


cdef inline void choose(Walk* walk, int class_, int value, const Lanes* old_row) noexcept nogil:
    """Give a value to a class that has none."""
    cdef const Lanes* row = row_of(walk.layout, class_, value)
    cdef Lanes carry, falling, bits
    cdef int at, plane
    for at in range(set_length(walk.layout)):
        falling = old_row[at]
        carry = row[at] ^ falling
        for plane in range(PLANES):
            bits = walk.counts[at * PLANES + plane]
            walk.counts[at * PLANES + plane] = bits ^ carry
            carry &= bits ^ falling
    note_conflicts(walk, class_, row)
    walk.values[class_], walk.changed[class_] = value, walk.moves
    toggle_choice(walk, class_)


cdef inline void repair(Walk* walk, int conflict) noexcept nogil:
    """Change the class that has waited longer. If that costs, the other may change instead,
    unless it just did."""
    cdef int one = conflict >> CLASS_BITS, other = conflict & CLASS_MASK
    cdef int older = other if walk.changed[one] > walk.changed[other] else one
    cdef int newer = one ^ other ^ older
    cdef Move move = Move(-INT32_MAX, 0, older, 0)
    consider(walk, older, &move)
    if move.gain < 0 and walk.changed[newer] != walk.moves - 1:
        consider(walk, newer, &move)
    if move.ties:
        forget_conflicts(walk, move.class_)
        toggle_choice(walk, move.class_)
        choose(
            walk, move.class_, move.value,
            row_of(walk.layout, move.class_, walk.values[move.class_]))


cdef inline bint drop_conflicts(Walk* walk, int slack) noexcept nogil:
    """Try to end every conflict by leaving out at most `slack` classes."""
    cdef int at, one, other
    for at in range(walk.conflict_count):
        one, other = walk.conflicts[at] >> CLASS_BITS, walk.conflicts[at] & CLASS_MASK
        if walk.dropped[one] != walk.moves and walk.dropped[other] != walk.moves:
            if slack == 0:
                return False
            slack -= 1
            if conflicts_of(walk, one) > conflicts_of(walk, other):
                other = one
            walk.dropped[other] = walk.moves
    return True


cdef inline bint walk_on(Walk* kept, Layout layout, int64_t moves, int slack) noexcept nogil:
    """Return True as soon as the classes that were not dropped at this move hold a clique."""
    cdef Walk walk = kept[0]  # A copy can live in registers.
    cdef bint found = False
    walk.layout = layout
    while moves > 0 and not found:
        moves -= 1
        walk.moves += 1
        found = walk.conflict_count <= CONFLICTS_PER_DROP * slack and drop_conflicts(&walk, slack)
        if not found:
            repair(&walk, walk.conflicts[random_below(&walk, walk.conflict_count)])
    kept[0] = walk
    return found


cdef class PartitionWalk:
    cdef ConflictTable table
    cdef Walk walk

    def __init__(self, ConflictTable table not None, word seed):
        cdef int vertex, c, classes = table.layout.classes
        cdef Walk* walk = &self.walk
        self.table, walk.layout, walk.random_state = table, table.layout, seed
        walk.unchosen, walk.chosen = table.new_sets(1), table.new_sets(1)
        walk.counts = table.new_sets(PLANES)
        walk.values = <int32_t*>zeroed(table.memory, classes * sizeof(int32_t))
        walk.changed = <int64_t*>zeroed(table.memory, classes * sizeof(int64_t))
        walk.dropped = <int64_t*>zeroed(table.memory, classes * sizeof(int64_t))
        walk.conflicts = <int32_t*>zeroed(
            table.memory, (classes * classes // 2 + LANES) * sizeof(int32_t))
        for vertex in range(table.vertices.shape[0]):
            table.toggle_vertex(walk.unchosen, vertex)
        cdef Lanes* nothing = table.new_sets(1)
        cdef Move move
        for c in range(classes):
            move = Move(-INT32_MAX, 0, c, 0)
            consider(walk, c, &move)
            choose(walk, c, move.value, nothing)

    @property
    def moves(self):
        return self.walk.moves

    def run(self, int64_t incumbent, int64_t moves, double seconds):
        """Walk until a budget is spent, or return a better clique with its size."""
        cdef Layout layout = self.table.layout
        cdef int c, slack = layout.classes - min(incumbent, layout.classes) - 1
        cdef double end = clock() + seconds
        cdef bint found = False
        cdef int64_t batch
        with nogil:
            while moves > 0 and slack >= 0 and not found:
                batch = min(moves, MOVES_PER_CLOCK)
                moves -= batch
                if layout.tiers == 1:
                    found = walk_on(&self.walk, with_one_tier(layout), batch, slack)
                else:
                    found = walk_on(&self.walk, layout, batch, slack)
                if clock() >= end:
                    break
        if not found:
            return None
        clique = [
            self.table.vertex_of(c, self.walk.values[c])
            for c in range(layout.classes)
            if self.walk.dropped[c] != self.walk.moves
        ]
        return len(clique), clique
