/* Every intrinsic of the kernel is here, and each has a plain C twin. */
#ifndef MAXCLIQUE_BITS_H
#define MAXCLIQUE_BITS_H

#include <stdint.h>
#include <time.h>
#if defined(__AVX2__) || defined(MC_PORTABLE_INTRINSICS)
#define MC_AVX2
#endif
#if defined(__AVX512VBMI__) || defined(MC_PORTABLE_INTRINSICS)
#define MC_AVX512
#endif
#if defined(MC_PORTABLE_INTRINSICS)
#include "bits/portable_intrinsics.h"
#elif defined(MC_AVX2)
#include <immintrin.h>
#endif

#define MC_INLINE static inline __attribute__((always_inline))
/* Cython's `inline` must be an order: a width is a constant only where the call is inlined. */
#undef CYTHON_INLINE
#define CYTHON_INLINE inline __attribute__((always_inline))

#if defined(MC_AVX2) && !defined(MC_AVX512) /* GCC passes a wider vector through memory. */
typedef uint64_t mc_block __attribute__((vector_size(32), aligned(8), may_alias));
#else
typedef uint64_t mc_block __attribute__((vector_size(64), aligned(8), may_alias));
#endif

MC_INLINE int mc_lowest(uint64_t x) { return __builtin_ctzll(x); }
MC_INLINE int mc_highest(uint64_t x) { return 63 - __builtin_clzll(x); }

MC_INLINE int mc_popcount(uint64_t x) {
#if defined(__x86_64__) && !defined(__POPCNT__) /* The builtin would be a library call. */
    x -= (x >> 1) & 0x5555555555555555u;
    x = (x & 0x3333333333333333u) + ((x >> 2) & 0x3333333333333333u);
    return (int)((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fu) * 0x0101010101010101u) >> 56);
#else
    return __builtin_popcountll(x);
#endif
}

/* Pack the bits of x that mask selects to the low end. `fast` is mc_compress_is_fast(). */
MC_INLINE uint64_t mc_compress(uint64_t x, uint64_t mask, int fast) {
#ifdef __BMI2__
    if (fast) return _pext_u64(x, mask);
#endif
    uint64_t packed = 0;
    for (x &= mask; x; x &= x - 1) packed |= (uint64_t)1 << mc_popcount(mask & (x - 1) & ~x);
    return packed;
}

/* AMD processors before Zen 3 run pext in microcode. */
static inline int mc_compress_is_fast(void) {
#ifdef __BMI2__
    return !__builtin_cpu_is("amdfam15h") && !__builtin_cpu_is("amdfam17h");
#else
    return 0;
#endif
}

/* Another thread may raise the value meanwhile. */
MC_INLINE int64_t mc_load_shared(const int64_t *value) {
    return __atomic_load_n(value, __ATOMIC_RELAXED);
}

MC_INLINE double mc_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

MC_INLINE void mc_swap_quadrants(uint64_t *block, const int size, const uint64_t mask) {
    for (int start = 0; start < 64; start += 2 * size)
        for (int i = start; i < start + size; i++) {
            uint64_t moved = ((block[i] >> size) ^ block[i + size]) & mask;
            block[i] ^= moved << size;
            block[i + size] ^= moved;
        }
}

/* Transpose a 64 by 64 bit matrix in place. */
static inline void mc_transpose(uint64_t *block) {
    mc_swap_quadrants(block, 32, 0x00000000ffffffffu);
    mc_swap_quadrants(block, 16, 0x0000ffff0000ffffu);
    mc_swap_quadrants(block, 8, 0x00ff00ff00ff00ffu);
    mc_swap_quadrants(block, 4, 0x0f0f0f0f0f0f0f0fu);
    mc_swap_quadrants(block, 2, 0x3333333333333333u);
    mc_swap_quadrants(block, 1, 0x5555555555555555u);
}

/* Write the submatrix of `members`, in any order, by picking 64 bytes of a row at once. */
#ifdef MC_AVX512
#define MC_PICKED_WORDS 64
static inline void mc_pick_submatrix(const uint64_t *rows, int source_words, const int32_t *members,
                                     int count, uint64_t *target, int words) {
    for (int w = 0; w < words; w++) {
        uint8_t places[64] = {0}, masks[MC_PICKED_WORDS / 16][64] = {{0}};
        unsigned parts = 0; /* A permutation reaches one part of a row, of 16 words. */
        for (int i = 0; i < 64 && 64 * w + i < count; i++) {
            int member = members[64 * w + i];
            places[i] = (uint8_t)(member >> 3);
            masks[member >> 10][i] = (uint8_t)(1 << (member & 7));
            parts |= 1u << (member >> 10);
        }
        const __m512i place = _mm512_loadu_si512(places);
        for (int i = 0; !parts && i < count; i++) target[(size_t)i * words + w] = 0;
        for (uint64_t earlier = 0; parts; parts &= parts - 1, earlier = 1) {
            const int part = mc_lowest(parts), length = source_words - 16 * part;
            const __m512i mask = _mm512_loadu_si512(masks[part]);
            const unsigned held = length < 16 ? (1u << length) - 1 : 0xffff;
            for (int i = 0; i < count; i++) {
                const uint64_t *row = rows + (size_t)members[i] * source_words + 16 * part;
                __m512i picked = _mm512_maskz_loadu_epi64((__mmask8)held, row);
                if (length <= 8) {
                    picked = _mm512_permutexvar_epi8(place, picked);
                } else {
                    __m512i upper = _mm512_maskz_loadu_epi64((__mmask8)(held >> 8), row + 8);
                    picked = _mm512_permutex2var_epi8(picked, place, upper);
                }
                uint64_t *cell = target + (size_t)i * words + w;
                *cell = _mm512_test_epi8_mask(picked, mask) | (earlier ? *cell : 0);
            }
        }
    }
}
#else
#define MC_PICKED_WORDS 0
#define mc_pick_submatrix(...) __builtin_trap()
#endif

/* Subtract `amount` from counts[v] for every bit v of one word. */
MC_INLINE void mc_subtract_at_bits(int32_t *counts, uint64_t bits, int32_t amount) {
#if defined(MC_AVX512)
    for (int i = 0; i < 64; i += 16) {
        __m512i old = _mm512_loadu_si512(counts + i);
        _mm512_storeu_si512(counts + i, _mm512_mask_sub_epi32(old, (__mmask16)(bits >> i), old,
                                                              _mm512_set1_epi32(amount)));
    }
#elif defined(MC_AVX2)
    const __m256i lanes = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
    for (int i = 0; i < 64; i += 8) {
        __m256i *at = (__m256i *)(counts + i);
        __m256i set = _mm256_cmpeq_epi32(_mm256_set1_epi32((int)(bits >> i)) & lanes, lanes);
        _mm256_storeu_si256(
            at, _mm256_sub_epi32(_mm256_loadu_si256(at), set & _mm256_set1_epi32(amount)));
    }
#else
    for (; bits; bits &= bits - 1) counts[mc_lowest(bits)] -= amount;
#endif
}

/* Do the same for a whole row, and return the last position of the least count afterwards. */
static inline int mc_subtract_and_find_least(int32_t *counts, const uint64_t *row, int words,
                                             int32_t amount) {
#if defined(MC_AVX512)
    __m512i least = _mm512_set1_epi32(INT32_MAX);
    for (int w = 0; w < words; w++) {
        mc_subtract_at_bits(counts + 64 * w, row[w], amount);
        const __m512i_u *at = (const __m512i_u *)(counts + 64 * w);
        least = _mm512_min_epi32(least, _mm512_min_epi32(_mm512_min_epi32(at[0], at[1]),
                                                         _mm512_min_epi32(at[2], at[3])));
    }
    least = _mm512_set1_epi32(_mm512_reduce_min_epi32(least));
    for (int w = words - 1;; w--) {
        const __m512i_u *at = (const __m512i_u *)(counts + 64 * w);
        uint64_t equal = 0;
        for (int i = 0; i < 4; i++)
            equal |= (uint64_t)_mm512_cmpeq_epi32_mask(at[i], least) << (16 * i);
        if (equal) return 64 * w + mc_highest(equal);
    }
#else
    int32_t least = INT32_MAX, last = 0;
    for (int w = 0; w < words; w++) mc_subtract_at_bits(counts + 64 * w, row[w], amount);
    for (int i = 0; i < 64 * words; i++) least = counts[i] < least ? counts[i] : least;
    for (int i = 0; i < 64 * words; i++) { /* An early exit would not be vectorised. */
        int32_t here = counts[i] == least ? i : 0;
        last = here > last ? here : last;
    }
    return last;
#endif
}

/* Order at most 256 vertices by degeneracy. A 16-bit lane holds a degree above its vertex's
 * complement, so that one minimum finds the vertex. Return how many form the `least`-core. */
#if defined(MC_AVX2) && !defined(MC_AVX512)
#define MC_SHORT_KEYS 256
MC_INLINE int mc_peel_blocks(const uint64_t *rows, int size, int words, const int blocks, int least,
                             int32_t *order) {
    const __m256i bits = _mm256_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096,
                                           8192, 16384, -32768);
    union { __m256i block[16]; uint16_t of[256]; } first;
    __m256i keys[16], gone[16];
    for (int v = 0; v < 16 * blocks; v++) {
        int degree = 0;
        for (int w = 0; v < size && w < (blocks + 3) / 4; w++)
            degree += mc_popcount(rows[v * words + w]);
        first.of[v] = (uint16_t)(v < size ? 256 * degree + 255 - v : 0xffff);
    }
    for (int b = 0; b < blocks; b++) {
        keys[b] = first.block[b];
        gone[b] = _mm256_setzero_si256();
    }
    int core = 0;
    for (int left = size; left > 0; left--) {
        __m256i low = keys[0] | gone[0];
        for (int b = 1; b < blocks; b++) low = _mm256_min_epu16(low, keys[b] | gone[b]);
        __m128i found = _mm_minpos_epu16(
            _mm_min_epu16(_mm256_castsi256_si128(low), _mm256_extracti128_si256(low, 1)));
        int key = (uint16_t)_mm_cvtsi128_si32(found), vertex = 255 - key % 256;
        if (!core && key / 256 >= least) core = left;
        order[left - 1] = vertex;
        const uint16_t __attribute__((may_alias)) *row = (const void *)(rows + vertex * words);
        for (int b = 0; b < blocks; b++) {
            gone[b] |= _mm256_cmpeq_epi16(keys[b], _mm256_broadcastw_epi16(found));
            __m256i adjacent = _mm256_cmpeq_epi16(_mm256_set1_epi16((short)row[b]) & bits, bits);
            keys[b] = _mm256_add_epi16(keys[b], _mm256_slli_epi16(adjacent, 8));
        }
    }
    return core;
}

static inline int mc_peel_short_keys(const uint64_t *rows, int size, int words, int least,
                                     int32_t *order) {
    if (size <= 48) return mc_peel_blocks(rows, size, words, 3, least, order);
    if (size <= 64) return mc_peel_blocks(rows, size, words, 4, least, order);
    if (size <= 96) return mc_peel_blocks(rows, size, words, 6, least, order);
    if (size <= 128) return mc_peel_blocks(rows, size, words, 8, least, order);
    if (size <= 192) return mc_peel_blocks(rows, size, words, 12, least, order);
    return mc_peel_blocks(rows, size, words, 16, least, order);
}
#else
#define MC_SHORT_KEYS 0
#define mc_peel_short_keys(...) 0
#endif

/* Colour greedily with a 16-bit lane a vertex, which holds the colours of its coloured neighbours.
 * It builds up to 16 classes (laid out as for mc_scan_classes) and removes them from `uncoloured`.
 * The classes are those of the plain loop, without its mispredicted branch at the end of each. */
#if defined(MC_AVX512)
#define MC_HAS_LANES 1
typedef uint32_t __attribute__((may_alias)) mc_half_word;

MC_INLINE void mc_colour_in_lanes(const uint64_t *rows, const int words, uint64_t *uncoloured,
                                  int count, uint64_t *classes) {
    const __m512i one = _mm512_set1_epi16(1);
    __m512i seen[16]; /* More than 8 words would not fit the registers. */
    uint32_t members[16];
    for (int b = 0; b < 2 * words; b++) {
        seen[b] = _mm512_setzero_si512();
        members[b] = (uint32_t)(uncoloured[b / 2] >> (b % 2 * 32));
    }
#pragma GCC unroll 32
    for (int b = 0; b < 2 * words; b++)
        for (uint32_t rest = members[b]; rest; rest &= rest - 1) {
            unsigned lane = (unsigned)__builtin_ctz(rest);
            mc_half_word *row = (mc_half_word *)(rows + (size_t)(32 * b + lane) * words);
            __m512i taken = _mm512_permutexvar_epi16(_mm512_set1_epi16((short)lane), seen[b]);
#pragma GCC unroll 32
            for (int later = b; later < 2 * words; later++) { /* seen |= (taken + 1) & ~taken */
                __m512i next = _mm512_maskz_add_epi16(_load_mask32(row + later), taken, one);
                seen[later] = _mm512_ternarylogic_epi32(seen[later], next, taken, 0xf4);
            }
        }
    /* No neighbour has a vertex's colour, so it is still the lowest bit that its lane lacks. */
    const __m512i wanted = _mm512_set1_epi16((short)((1 << count) - 1));
#pragma GCC unroll 32
    for (int b = 0; b < 2 * words; b++) {
        seen[b] = _mm512_andnot_si512(seen[b], _mm512_maskz_add_epi16(members[b], seen[b], one));
        uncoloured[b / 2] ^= (uint64_t)_mm512_test_epi16_mask(seen[b], wanted) << (b % 2 * 32);
    }
    __m512i colour = one;
    for (int k = 0; k < count; k++, colour = _mm512_add_epi16(colour, colour))
#pragma GCC unroll 32
        for (int b = 0; b < 2 * words; b++)
            _store_mask32((mc_half_word *)(classes + 64 * (b / 2) + k) + b % 2,
                          _mm512_test_epi16_mask(seen[b], colour));
}
#else
#define MC_HAS_LANES 0
#define mc_colour_in_lanes(...) __builtin_trap()
#endif

/* Find the `open` colour classes that have no vertex in `alive`, and those that have at most one.
 * Word w of class k is classes[64 * w + k], so that one vector holds a word of several classes. */
MC_INLINE void mc_scan_classes(const uint64_t *classes, int count, uint64_t open,
                               const uint64_t *alive, const int words, uint64_t *empty,
                               uint64_t *at_most_one) {
    uint64_t none = 0, few = 0;
#if defined(MC_AVX512)
    int k = 0;
    do {
        __m512i left = _mm512_setzero_si512();
        for (int w = 0; w < words; w++)
            left += _mm512_popcnt_epi64(_mm512_loadu_si512(classes + 64 * w + k) &
                                        _mm512_set1_epi64((long long)alive[w]));
        none |= (uint64_t)_mm512_testn_epi64_mask(left, left) << k;
        few |= (uint64_t)_mm512_cmple_epu64_mask(left, _mm512_set1_epi64(1)) << k;
    } while ((k += 8) < count);
#elif defined(MC_AVX2)
    const __m256i zero = _mm256_setzero_si256();
    for (int k = 0; k < count; k += 4) {
        __m256i any = zero, several = zero;
        for (int w = 0; w < words; w++) {
            __m256i left = _mm256_loadu_si256((const __m256i *)(classes + 64 * w + k)) &
                           _mm256_set1_epi64x((long long)alive[w]);
            several |= left & any;
            any |= left;
        }
        several |= any & (any - 1);
        none |= (uint64_t)_mm256_movemask_pd((__m256d)_mm256_cmpeq_epi64(any, zero)) << k;
        few |= (uint64_t)_mm256_movemask_pd((__m256d)_mm256_cmpeq_epi64(several, zero)) << k;
    }
#else
    (void)count;
    for (uint64_t rest = open; rest; rest &= rest - 1) {
        int k = mc_lowest(rest);
        uint64_t any = 0, several = 0;
        for (int w = 0; w < words; w++) {
            uint64_t left = classes[64 * w + k] & alive[w];
            several |= left & any;
            any |= left;
        }
        several |= any & (any - 1);
        none |= (uint64_t)(any == 0) << k;
        few |= (uint64_t)(several == 0) << k;
    }
#endif
    *empty = none & open;
    *at_most_one = few & open;
}

/* Find the `open` classes that have exactly two vertices in `alive`. */
MC_INLINE uint64_t mc_pair_classes(const uint64_t *classes, int count, uint64_t open,
                                   const uint64_t *alive, const int words) {
    uint64_t pairs = 0;
#if defined(MC_AVX512)
    for (int k = 0; k < count; k += 8) {
        __m512i left = _mm512_setzero_si512();
        for (int w = 0; w < words; w++)
            left += _mm512_popcnt_epi64(_mm512_loadu_si512(classes + 64 * w + k) &
                                        _mm512_set1_epi64((long long)alive[w]));
        pairs |= (uint64_t)_mm512_cmpeq_epu64_mask(left, _mm512_set1_epi64(2)) << k;
    }
#else
    (void)count;
    for (uint64_t rest = open; rest; rest &= rest - 1) {
        int k = mc_lowest(rest), left = 0;
        for (int w = 0; w < words; w++) left += mc_popcount(classes[64 * w + k] & alive[w]);
        pairs |= (uint64_t)(left == 2) << k;
    }
#endif
    return pairs & open;
}

#endif
