/* Colour many nodes of one subgraph at once. A slice is a vector with a byte for each node.
 *
 * A vertex's slice has a bit for each of eight colour classes. The classes that a vertex cannot
 * join are the union of its earlier neighbours' slices. A table has the 16 unions of each four
 * vertices, so one load serves four of the graph's columns, in all the nodes. */
#ifndef MAXCLIQUE_SLICES_H
#define MAXCLIQUE_SLICES_H

#include "bits/bits.h"

#if defined(MC_AVX512)
#define MC_SLICE_NODES 64
#elif defined(MC_AVX2)
#define MC_SLICE_NODES 32
#else
#define MC_SLICE_NODES 16
#endif
#define MC_SLICE_VERTICES 256

typedef uint8_t mc_slice __attribute__((vector_size(MC_SLICE_NODES), may_alias));
typedef int8_t mc_signed_slice __attribute__((vector_size(MC_SLICE_NODES)));
typedef uint64_t mc_slice_words __attribute__((vector_size(MC_SLICE_NODES), may_alias, aligned(8)));

/* It must start as zeros, since no one writes a table's empty union. */
typedef struct {
    mc_slice unions[MC_SLICE_VERTICES / 8][32];
    mc_slice uncoloured[MC_SLICE_VERTICES / 8]; /* Bit i of entry b is vertex 8 b + i. */
    mc_slice lacking[MC_SLICE_VERTICES];        /* With weights: the classes yet to be joined. */
} mc_sliced_colouring;

MC_INLINE int mc_any(mc_slice slice) {
#if defined(MC_AVX512)
    return _mm512_test_epi64_mask((__m512i)slice, (__m512i)slice) != 0;
#elif defined(MC_AVX2)
    return !_mm256_testz_si256((__m256i)slice, (__m256i)slice);
#else
    return (((mc_slice_words)slice)[0] | ((mc_slice_words)slice)[1]) != 0;
#endif
}

MC_INLINE void mc_swap_bytes(mc_slice_words *words, const int distance, const uint64_t mask) {
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++) {
        if (i & distance) continue;
        mc_slice_words low = words[i], high = words[i + distance];
        words[i] = (low & mask) | (high << 8 * distance & ~mask);
        words[i + distance] = (low >> 8 * distance & mask) | (high & ~mask);
    }
}

/* Turn a word for each node into a slice for each of its eight bytes, or back. */
MC_INLINE void mc_transpose_bytes(const void *source, void *target) {
    mc_slice_words words[8];
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++) words[i] = ((const mc_slice_words *)source)[i];
    mc_swap_bytes(words, 4, 0x00000000ffffffffu);
    mc_swap_bytes(words, 2, 0x0000ffff0000ffffu);
    mc_swap_bytes(words, 1, 0x00ff00ff00ff00ffu);
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++) ((mc_slice_words *)target)[i] = words[i];
}

#if defined(MC_AVX512)
#define MC_BYTEWISE(name, a, b) ((mc_slice)_mm512_##name((__m512i)(a), (__m512i)(b)))
#define MC_TABLE(...) _mm512_broadcast_i32x4(_mm_setr_epi8(__VA_ARGS__))
#elif defined(MC_AVX2)
#define MC_BYTEWISE(name, a, b) ((mc_slice)_mm256_##name((__m256i)(a), (__m256i)(b)))
#define MC_TABLE(...) _mm256_broadcastsi128_si256(_mm_setr_epi8(__VA_ARGS__))
#endif

#ifdef MC_BYTEWISE
#define MC_LOOK_UP(index, ...) MC_BYTEWISE(shuffle_epi8, MC_TABLE(__VA_ARGS__), index)
/* Do what mc_join_several does, for four classes. The tables have the first and second free bit of
 * each nibble, then its third and fourth, and then which of those are wanted. */
MC_INLINE mc_slice mc_join_in_nibble(mc_slice barred, mc_slice *lacking) {
    mc_slice wanted = MC_BYTEWISE(min_epu8, *lacking, (mc_slice){0} + 4);
    mc_slice early = MC_LOOK_UP(barred, 0x21, 0x42, 0x41, -0x7c, 0x21, -0x7e, -0x7f, 8, 0x21, 0x42,
                                0x41, 4, 0x21, 2, 1, 0);
    mc_slice late = MC_LOOK_UP(barred, -0x7c, 8, 8, 0, 8, 0, 0, 0, 4, 0, 0, 0, 0, 0, 0, 0);
    early &= MC_LOOK_UP(wanted, 0, 15, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    late &= MC_LOOK_UP(wanted, 0, 0, 0, 15, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    *lacking = MC_BYTEWISE(subs_epu8, *lacking,
                           MC_LOOK_UP(barred, 4, 3, 3, 2, 3, 2, 2, 1, 3, 2, 2, 1, 2, 1, 1, 0));
    return (early | late | (mc_slice)((mc_slice_words)(early | late) >> 4)) & 15;
}
#endif

/* Join the first classes that are not barred, until none is lacking. Return those joined. */
MC_INLINE mc_slice mc_join_several(mc_slice barred, mc_slice *lacking) {
#ifdef MC_BYTEWISE
    mc_slice low = mc_join_in_nibble(barred & 15, lacking);
    return low | (mc_slice)((mc_slice_words)mc_join_in_nibble(barred >> 4, lacking) << 4);
#else
    mc_slice joined = {0};
#pragma GCC unroll 8
    for (int bit = 1; bit < 256; bit *= 2) {
        mc_slice joins = (mc_slice)(((barred & (uint8_t)bit) == 0) & ~(*lacking == 0));
        joined |= joins & (uint8_t)bit;
        *lacking += joins;
    }
    return joined;
#endif
}

MC_INLINE void mc_write_unions(mc_slice *unions, const mc_slice *four) {
    const mc_slice low[4] = {{0}, four[0], four[1], four[0] | four[1]};
    const mc_slice high[4] = {{0}, four[2], four[3], four[2] | four[3]};
#pragma GCC unroll 16
    for (int k = 1; k < 16; k++) unions[k] = low[k & 3] | high[k >> 2];
}

/* Fill the classes that are not `closed` greedily, from the blocks of 8 vertices `first` to `end`.
 * `stride` is the bytes of a row. */
MC_INLINE void mc_fill_eight_classes(mc_sliced_colouring *colouring, const uint8_t *rows,
                                     const int stride, int first, int end, mc_slice closed,
                                     const int weighted) {
    static const uint8_t none_or_all[2][MC_SLICE_NODES] __attribute__((aligned(64))) = {
        {0}, {[0 ... MC_SLICE_NODES - 1] = 255}};
    const int flip = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 7 : 0;
    for (int block = first; block < end; block++) {
        const uint8_t *own_rows = rows + 8 * block * stride;
        mc_slice uncoloured = colouring->uncoloured[block], barred[8], joined[8];
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++)
            barred[i] = closed | (mc_slice)((uncoloured & (uint8_t)(1 << i)) == 0);
        for (int earlier = first; earlier < block; earlier++) {
            const char *low = (const char *)colouring->unions[earlier - first];
            const char *high = low + 16 * sizeof(mc_slice);
#pragma GCC unroll 8
            for (int i = 0; i < 8; i++) {
                size_t adjacent = own_rows[i * stride + (earlier ^ flip)];
                barred[i] |= *(const mc_slice *)(low + (adjacent & 15) * sizeof(mc_slice)) |
                             *(const mc_slice *)(high + (adjacent & 240) * (sizeof(mc_slice) / 16));
            }
        }
        mc_slice *unions = colouring->unions[block - first];
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++) {
            unsigned adjacent = own_rows[i * stride + (block ^ flip)];
            if (i >= 6) barred[i] |= unions[adjacent & 15]; /* Sooner, it would wait for a store. */
#pragma GCC unroll 8
            for (int j = i >= 6 ? 4 : 0; j < i; j++)
                barred[i] |= joined[j] & *(const mc_slice *)none_or_all[adjacent >> j & 1];
            mc_slice *lacking = colouring->lacking + 8 * block + i;
            if (weighted) joined[i] = mc_join_several(barred[i], lacking);
            else joined[i] = ~barred[i] & (barred[i] + 1);
            mc_slice done = weighted ? (mc_slice)(*lacking == 0) : (mc_slice)(joined[i] != 0);
            uncoloured &= ~(done & (uint8_t)(1 << i));
            if (i % 4 == 3) mc_write_unions(unions + 4 * (i - 3), joined + i - 3);
        }
        colouring->uncoloured[block] = uncoloured;
    }
}

/* Give each node as many classes as byte 1 of its budget says, at most 127. With `demands`,
 * a vertex must join so many. Return the work, in pairs of blocks. */
MC_INLINE int mc_colour_slices(mc_sliced_colouring *colouring, const uint64_t *rows, int size,
                               const int words, const uint64_t *budgets, const uint8_t *demands,
                               int block_work) {
    mc_slice budget_bytes[8];
    int first = 0, end = (size + 7) / 8, work = 0;
    mc_transpose_bytes(budgets, budget_bytes);
    for (int v = 0; demands && v < 8 * end; v++) colouring->lacking[v] = (mc_slice){0} + demands[v];
    for (mc_signed_slice classes = (mc_signed_slice)budget_bytes[1];; classes -= 8) {
        mc_slice live = (mc_slice)(classes > 0), closed = {0};
        classes &= (mc_signed_slice)live; /* Or it would wrap round. */
        while (first < end && !mc_any(colouring->uncoloured[first] & live)) first++;
        if (first == end) return work;
#pragma GCC unroll 8
        for (int8_t k = 0; k < 8; k++) closed |= (mc_slice)(classes <= k) & (uint8_t)(1 << k);
        const uint8_t *bytes = (const uint8_t *)rows;
        if (demands) mc_fill_eight_classes(colouring, bytes, 8 * words, first, end, closed, 1);
        else mc_fill_eight_classes(colouring, bytes, 8 * words, first, end, closed, 0);
        work += (end - first) * (end - first + 2 * block_work) / 2;
    }
}

/* Set word w of each node's uncoloured vertices. */
MC_INLINE void mc_set_uncoloured(mc_sliced_colouring *colouring, int w, const uint64_t *words) {
    mc_transpose_bytes(words, colouring->uncoloured + 8 * w);
}

/* List the nodes in which that word is not empty, with the words. Return how many there are. */
MC_INLINE int mc_list_uncoloured(const mc_sliced_colouring *colouring, int w, uint64_t *words,
                                 uint8_t *nodes) {
    const mc_slice *bytes = colouring->uncoloured + 8 * w;
    mc_slice some = {0};
    int count = 0;
    for (int i = 0; i < 8; i++) some |= bytes[i];
    if (!mc_any(some)) return 0;
    mc_transpose_bytes(bytes, words);
    for (int node = 0; node < MC_SLICE_NODES; node++) {
        uint64_t word = words[count] = words[node];
        nodes[count] = (uint8_t)node;
        count += word != 0;
    }
    return count;
}

#endif
