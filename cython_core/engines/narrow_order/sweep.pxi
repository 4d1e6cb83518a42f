# Take states through a stretch of layers, a bucket of near keys at a time.
#
# A state is a row: its bits, its value, and a tail. That is a bit for each earlier vertex that was
# chosen or, in a count, the number of such choices in 32-bit digits. Within a stretch the first
# kind of tail is one word: the row that it came from, and the choices since.

cdef enum:
    DIGIT_BITS = 32
    MOST_RANGES = 256  # A range waits to be split for each bit of a key, and each halving.

cdef struct Keyed:
    word key
    int64_t row

cdef struct Span:
    int64_t first, end

cdef struct Table:
    word* rows
    int32_t* slots  # They hold a row's number plus 1, by the hash of its bits.
    int32_t count
    int shift
    int key_words  # A count of every size keeps states of different values apart.

COUNT_DIGIT_BITS = DIGIT_BITS


cdef inline int merge_into(
    Table* table, int words, int width, bint counting
) noexcept nogil:
    """Take in the row that was written behind the last, and return its number."""
    cdef word* row = table.rows + <size_t>table.count * width
    cdef word* known
    cdef word slot = 0, differ
    cdef int w, key_words = table.key_words if counting else words
    for w in range(key_words):
        slot = (slot >> 29 ^ slot ^ row[w]) * 0x9e3779b97f4a7c15ULL
    slot >>= table.shift
    while table.slots[slot]:
        known, differ = table.rows + <size_t>(table.slots[slot] - 1) * width, 0
        for w in range(key_words):
            differ |= known[w] ^ row[w]
        if not differ:
            if row[words] > known[words]:
                copy_bits(known + words, row + words, width - words)
            elif counting and row[words] == known[words]:
                for w in range(words + 1, width):
                    known[w] += row[w]
            return table.slots[slot] - 1
        slot = (slot + 1) & (~(<word>0) >> table.shift)
    table.count += 1
    table.slots[slot] = table.count
    return table.count - 1


cdef Keyed* sort_keys(Keyed* items, Keyed* spare, int count) noexcept nogil:
    """Sort by the bytes that vary, from the lowest. Return the array that ends up sorted."""
    cdef int starts[257]
    cdef int i, shift
    cdef word varying = 0
    for i in range(count):
        varying |= items[i].key ^ items[0].key
    for shift in range(0, 64, 8):
        if not varying >> shift & 255:
            continue
        memset(starts, 0, sizeof(starts))
        for i in range(count):
            starts[(items[i].key >> shift & 255) + 1] += 1
        for i in range(256):
            starts[i + 1] += starts[i]
        for i in range(count):
            spare[starts[items[i].key >> shift & 255]] = items[i]
            starts[items[i].key >> shift & 255] += 1
        items, spare = spare, items
    return items


@cython.final
cdef class Sweep:
    cdef readonly Separator separator
    cdef readonly int layer, end  # They bound the stretch in hand.
    cdef readonly int64_t nodes
    cdef const int64_t[::1] weights
    cdef const int64_t[:, ::1] states
    cdef int64_t[:, ::1] keyed
    cdef word[:, ::1] masks  # They hold what each turn clears and forbids, then the conflicts.
    cdef bint counting, by_size, out_of_memory
    cdef int bucket, words, width, made_width, waiting
    cdef Span spans[MOST_RANGES]
    cdef Survivors kept
    cdef Buffer old, new, slots, ranking
    cdef Numbers made
    cdef Hints hints
    cdef list memory

    def __init__(self, offsets, neighbours, weights, bint counting, int bucket, bint by_size=0):
        """The rows and weights go by turn. Up to `bucket` states are swept together."""
        self.separator = Separator(offsets, neighbours)
        self.weights, self.counting, self.bucket = weights, counting, bucket
        self.by_size, self.words = by_size, self.separator.words
        cdef int bits = 64 * self.words
        self.masks = np.zeros((2 * STRETCH + bits + 3, self.words), dtype=np.uint64)
        self.memory = []
        self.kept.columns = <Column*>zeroed(self.memory, MOST_BLOCKS * bits * sizeof(Column))
        self.kept.listed = <int32_t*>zeroed(self.memory, bits * sizeof(int32_t))
        self.kept.conflicts = &self.masks[2 * STRETCH, 0]
        self.kept.separator = &self.masks[2 * STRETCH + bits, 0]
        self.kept.unlisted = &self.masks[2 * STRETCH + bits + 1, 0]
        self.kept.allowed = &self.masks[2 * STRETCH + bits + 2, 0]
        self.kept.keeps_ties = counting

    def __dealloc__(self):
        free(self.old.allocation)
        free(self.new.allocation)
        free(self.slots.allocation)
        free(self.ranking.allocation)
        free(self.made.data)
        free(self.hints.numbers.data)

    def begin_proof(self):
        """Write the checker's steps from now on."""
        self.hints.on = True

    def take_steps(self):
        return take_hints(&self.hints)

    @property
    def idle(self):
        return not (self.waiting or self.out_of_memory)

    @property
    def bytes_made(self):
        return self.made.length * sizeof(int64_t)

    def load(self, int layer, states):
        cdef int count = len(states), tail = states.shape[1] - self.words - 1
        self.layer, self.end = layer, min(layer + STRETCH, self.separator.size)
        self.states, self.keyed = states, np.arange(count).repeat(2).reshape(count, 2)
        if count > self.bucket:
            np.asarray(self.keyed)[:, 0] = self.separator.keys(layer, states)
        self.spans[0], self.waiting, self.made.length = Span(0, count), count > 0, 0
        self.width = self.words + 1 + (tail if self.counting else 1)
        self.made_width = self.words + 1 + (tail + 1 if self.counting else (self.end + 63) // 64)
        self.prepare_masks()

    cdef void prepare_masks(self) noexcept:
        cdef Separator separator = self.separator
        cdef int vertex, place
        self.masks[:] = 0
        for vertex in range(self.layer, self.end):
            place = 2 * (vertex - self.layer)
            if separator.bit_of[vertex] != NOBODY:
                toggle(&self.masks[place, 0], separator.bit_of[vertex])
            separator.mark_neighbours(vertex, vertex + 1, &self.masks[place + 1, 0])
        separator.move_to(self.end)
        self.kept.unit = 1
        for place in range(64 * self.words):
            vertex = separator.holder[place]
            if vertex != NOBODY:
                toggle(<word*>self.kept.separator, place)
                separator.mark_neighbours(vertex, self.end, &self.masks[2 * STRETCH + place, 0])
                self.kept.unit = max(self.kept.unit, self.weights[vertex])

    def run(self, int64_t nodes, double seconds):
        """Sweep for about so many states or seconds."""
        cdef int64_t last = self.nodes + min(nodes, INT64_MAX >> 1)
        cdef double deadline = clock() + seconds
        with nogil:
            while self.waiting and not self.out_of_memory:
                self.waiting -= 1
                self.take_span(self.spans[self.waiting])
                if self.nodes >= last or clock() >= deadline:
                    break
        raise_if(self.out_of_memory)

    def take(self):
        """Return the states of layer `end` that have been made."""
        raise_if(self.out_of_memory)
        states = drain(&self.made).reshape(-1, self.made_width)
        self.states, self.keyed, self.waiting = None, None, 0
        return states[:, :-1].copy() if self.counting and not states[:, -1].any() else states

    cdef void take_span(self, Span span) noexcept nogil:
        cdef Keyed* keyed = <Keyed*>&self.keyed[0, 0]
        if span.end - span.first <= self.bucket:
            if self.counting or self.words > 2:
                self.sweep_bucket(span, self.words, self.width, self.counting)
            elif self.words == 2:
                self.sweep_bucket(span, 2, 4, False)
            else:
                self.sweep_bucket(span, 1, 3, False)
            return
        cdef int64_t at, middle = span.first
        cdef word varying = 0
        for at in range(span.first, span.end):
            varying |= keyed[at].key ^ keyed[middle].key
        varying = bit(highest(varying)) if varying else 0
        for at in range(span.first, span.end):
            keyed[at], keyed[middle] = keyed[middle], keyed[at]
            middle += keyed[middle].key & varying != 0
        middle = middle if varying else (span.first + span.end) // 2
        self.spans[self.waiting] = Span(span.first, middle)
        self.spans[self.waiting + 1] = Span(middle, span.end)
        self.waiting += 2

    cdef inline void sweep_bucket(
        self, Span span, int words, int width, bint counting
    ) noexcept nogil:
        cdef int i, vertex, count = span.end - span.first
        cdef word* row
        if not self.reserve(&self.old, <size_t>count * width * sizeof(word)):
            return
        for i in range(count):
            row = <word*>self.old.data + <size_t>i * width
            copy_bits(row, <word*>&self.states[self.keyed[span.first + i, 1], 0], words + 1)
            if counting:
                memcpy(row, &self.states[self.keyed[span.first + i, 1], 0], width * sizeof(word))
            else:
                row[words + 1] = self.keyed[span.first + i, 1] << STRETCH
        if self.hints.on:
            hint_two(&self.hints, STEP_PICK, count)
            for i in range(count):
                hint(&self.hints, self.keyed[span.first + i, 1])
        for vertex in range(self.layer, self.end):
            count = self.take_turn(vertex, count, words, width, counting)
        if self.by_size:
            for i in range(count):
                self.write_state(<word*>self.old.data + <size_t>i * width)
        else:
            self.keep_undominated(count, words, width)

    cdef bint reserve(self, Buffer* buffer, size_t size) noexcept nogil:
        self.out_of_memory |= size > buffer.capacity and not grow(buffer, 2 * size)
        return not self.out_of_memory

    cdef inline int take_turn(
        self, int vertex, int count, int words, int width, bint counting
    ) noexcept nogil:
        """Go from the rows in `old` to those of the next layer, which end up there too."""
        cdef const word* own = &self.masks[2 * (vertex - self.layer), 0]
        cdef const word* forbids = own + words
        cdef bint proving = self.hints.on
        cdef int i, w, number, slot_bits = highest(count | 1) + 3
        cdef word barred
        cdef const word* row
        cdef word* next_row
        self.reserve(&self.new, <size_t>2 * count * width * sizeof(word))
        if not self.reserve(&self.slots, sizeof(int32_t) << slot_bits):
            return 0
        cdef Table table = Table(
            <word*>self.new.data, <int32_t*>self.slots.data, 0, 64 - slot_bits,
            words + self.by_size)
        memset(table.slots, 0, sizeof(int32_t) << slot_bits)
        if proving:
            hint(&self.hints, STEP_TURN)
        for i in range(count):
            row, barred = <word*>self.old.data + <size_t>i * width, 0
            next_row = table.rows + <size_t>table.count * width
            copy_bits(next_row, row, width)
            for w in range(words):
                barred |= row[w] & own[w]
                next_row[w] &= ~own[w]
            number = merge_into(&table, words, width, counting)
            if proving:
                hint(&self.hints, number)
            if barred:
                continue
            next_row = table.rows + <size_t>table.count * width
            copy_bits(next_row, row, width)
            for w in range(words):
                next_row[w] |= forbids[w]
            next_row[words] += self.weights[vertex]
            if not counting:
                next_row[words + 1] |= bit(vertex - self.layer)
            number = merge_into(&table, words, width, counting)
            if proving:
                hint(&self.hints, number)
        self.old, self.new = self.new, self.old
        self.nodes += table.count
        return table.count

    cdef inline void keep_undominated(self, int count, int words, int width) noexcept nogil:
        """Of equal values, those that forbid fewer go first."""
        cdef const word* rows = <word*>self.old.data
        cdef const word* row
        cdef int i, free_bits, winner, number = 0
        cdef size_t first = self.made.length
        cdef word best = 0, worst = INT64_MAX
        if not self.reserve(&self.ranking, 2 * count * sizeof(Keyed)):
            return
        cdef Keyed* ranking = <Keyed*>self.ranking.data
        for i in range(count):
            row = rows + <size_t>i * width
            best, worst = max(best, row[words]), min(worst, row[words])
        cdef int room = 0 if (best - worst) >> 56 else 8
        for i in range(count):
            row = rows + <size_t>i * width
            ranking[i].key = (best - row[words]) << room
            ranking[i].key |= min(count_bits(row, words), (1 << room) - 1)
            ranking[i].row = i
        ranking = sort_keys(ranking, ranking + count, count)
        self.kept.count = 0
        if self.hints.on:
            hint(&self.hints, STEP_PUT)
        for i in range(count):
            row, winner = rows + <size_t>ranking[i].row * width, NOTHING
            free_bits = list_free_bits(&self.kept, row, words)
            if is_dominated(&self.kept, row[words], free_bits, words):
                winner = self.confirmed_winner(row, first) if self.hints.on else 0
            if self.hints.on:
                hint_two(&self.hints, ranking[i].row, winner)
            if winner == NOTHING:
                enlist(&self.kept, row[words], free_bits, words, number)
                self.write_state(row)
                number += 1

    cdef int confirmed_winner(self, const word* row, size_t first) noexcept nogil:
        """Return the number of a state that dominates this one in the checker's eyes too, which
        split only the vertices at stake into cliques. The bucket's states begin at `first`."""
        cdef Survivors* kept = &self.kept
        cdef int place, number, words = self.words
        cdef int64_t lead, heaviest
        cdef const word* winner
        while not (self.out_of_memory or is_empty(kept.winners.of, BLOCK_WORDS)):
            place = first_member(kept.winners.of, BLOCK_WORDS)
            toggle(kept.winners.of, place)
            number = kept.blocks[kept.winning_block].first_number + place
            winner = <word*>self.made.data + first + <size_t>number * self.made_width
            lead = winner[words] - row[words]
            copy_bits(kept.unlisted, winner, words)
            subtract(kept.unlisted, row, words)
            while not is_empty(kept.unlisted, words):
                copy_bits(kept.allowed, kept.unlisted, words)
                place, heaviest = first_member(kept.allowed, words), 0
                while place >= 0:
                    toggle(kept.unlisted, place)
                    heaviest = max(heaviest, self.weights[self.separator.holder[place]])
                    intersect(kept.allowed, kept.allowed, kept.conflicts + place * words, words)
                    place = first_member(kept.allowed, words)
                lead -= heaviest
            if lead >= 0:
                return number
        return NOTHING

    cdef void write_state(self, const word* row) noexcept nogil:
        cdef word* state = <word*>append_to(&self.made, self.made_width)
        cdef int w, tail = self.words + 1
        cdef word carry = 0
        if state == NULL:
            self.out_of_memory = True
            return
        state[self.made_width - 1] = 0
        if self.counting:
            for w in range(tail, self.width):
                carry += row[w]
                state[w], carry = carry & first_bits(DIGIT_BITS), carry >> DIGIT_BITS
            state[self.width] = carry
        else:
            copy_bits(state, <word*>&self.states[row[tail] >> STRETCH, 0], self.states.shape[1])
            state[self.made_width - 1] |= (row[tail] & first_bits(STRETCH)) << (self.layer & 63)
        copy_bits(state, row, tail)
