/* Each of 64 colour classes has a byte, and each member a bit. Each intrinsic has a plain twin. */
#ifndef MAXCLIQUE_BYTES_H
#define MAXCLIQUE_BYTES_H

#include "bits/bits.h"

typedef struct __attribute__((aligned(64))) {
    uint8_t of[64];
} mc_bytes;

/* Find the classes `among` that have at most `count` bits. */
MC_INLINE uint64_t mc_with_at_most(const mc_bytes *sets, const int count, uint64_t among) {
    uint64_t few = 0;
#if defined(MC_AVX512)
    __m512i rest = _mm512_load_si512(sets);
    for (int i = 0; i < count; i++) rest &= _mm512_sub_epi8(rest, _mm512_set1_epi8(1));
    few = _mm512_testn_epi8_mask(rest, rest);
#elif defined(MC_AVX2)
    for (int half = 0; half < 2; half++) {
        __m256i rest = ((const __m256i *)sets)[half];
        for (int i = 0; i < count; i++) rest &= _mm256_sub_epi8(rest, _mm256_set1_epi8(1));
        rest = _mm256_cmpeq_epi8(rest, _mm256_setzero_si256());
        few |= (uint64_t)(uint32_t)_mm256_movemask_epi8(rest) << 32 * half;
    }
#else
    mc_bytes rest = *sets;
    for (int k = 0; k < 64; k++) {
        for (int i = 0; i < count; i++) rest.of[k] &= rest.of[k] - 1;
        rest.of[k] = !rest.of[k];
    }
    for (int k = 0; k < 64; k += 8) { /* The product gathers eight flags in its top byte. */
        uint64_t flags;
        __builtin_memcpy(&flags, rest.of + k, 8);
        if (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__) flags = __builtin_bswap64(flags);
        few |= (flags * 0x0102040810204080u) >> 56 << k;
    }
#endif
    return few & among;
}

/* Take `killed` out of `alive`. Return which of the classes `among` lost a member. */
MC_INLINE uint64_t mc_kill(mc_bytes *alive, const mc_bytes *killed, uint64_t among) {
    mc_bytes lost;
#if defined(MC_AVX512)
    *(__m512i *)&lost = *(__m512i *)alive & *(const __m512i *)killed;
    *(__m512i *)alive ^= *(__m512i *)&lost;
#else
    for (int k = 0; k < 64; k++) {
        lost.of[k] = alive->of[k] & killed->of[k];
        alive->of[k] ^= lost.of[k];
    }
#endif
    return among & ~mc_with_at_most(&lost, 0, among);
}

/* Member j of class k is literals[j][k]: a vertex if it is below 512. The rest is an index. */
typedef struct __attribute__((aligned(64))) {
    uint16_t literals[8][64];
#ifdef MC_AVX2
    mc_bytes bytes[8], masks[8]; /* They say where a row has each literal's bit. */
#else
    uint64_t listed[8];   /* These vertices have been given a place. */
    uint16_t places[512]; /* Each is 64 j + k, which another literal may have taken since. */
#endif
} mc_lanes;

MC_INLINE void mc_index_literal(mc_lanes *lanes, int j, int k) {
    uint16_t literal = lanes->literals[j][k];
#ifdef MC_AVX2
    uint8_t low = (uint8_t)literal, mask = low & 1 ? 2 : 1; /* Only fixed shifts vectorise. */
    mask = low & 2 ? mask << 2 : mask;
    mask = low & 4 ? mask << 4 : mask;
    lanes->bytes[j].of[k] = literal >> 3 & 63;
    lanes->masks[j].of[k] = literal < 512 ? mask : 0;
#else
    if (literal >= 512) return;
    lanes->listed[literal >> 6] |= (uint64_t)1 << (literal & 63);
    lanes->places[literal] = (uint16_t)(64 * j + k);
#endif
}

/* Start the index afresh, with the `members` of the classes `among` at least. */
static inline void mc_index_lanes(mc_lanes *lanes, const mc_bytes *members, uint64_t among) {
#ifdef MC_AVX2
    (void)members, (void)among;
    for (int j = 0; j < 8; j++)
        for (int k = 0; k < 64; k++) mc_index_literal(lanes, j, k);
#else
    for (int w = 0; w < 8; w++) lanes->listed[w] = 0;
    for (int j = 0; j < 8; j++)
        for (uint64_t rest = among &= ~mc_with_at_most(members, j, among); rest; rest &= rest - 1)
            mc_index_literal(lanes, j, mc_lowest(rest));
#endif
}

#if defined(MC_AVX2) && !defined(MC_AVX512)
/* A shuffle reaches 16 bytes, and gives 0 for an index whose top bit is set. */
MC_INLINE void mc_look_up_members(const mc_bytes *bytes, const mc_bytes *masks, const uint64_t *row,
                                  int words, const int parts, uint64_t among, mc_bytes *missing) {
    const __m256i zero = _mm256_setzero_si256();
    __m256i part[4];
    for (int p = 0; p < parts - 1; p++)
        part[p] = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)row + p));
    part[parts - 1] = _mm256_blend_epi32(_mm256_set1_epi64x((long long)row[2 * parts - 2]),
                                         _mm256_set1_epi64x((long long)row[words - 1]), 0xcc);
    for (int half = 0; half < 2; half++) {
        __m256i present = ~zero;
        if (!half || among >> 32) {
            __m256i flags[2] = {zero, zero};
#pragma GCC unroll 8
            for (int j = 0; j < 8; j++) {
                __m256i at = ((const __m256i *)(bytes + j))[half], picked = zero;
                for (int p = 0; p < parts; p++) { /* Other parts' indices get the top bit. */
                    __m256i own = at;
                    if (p && p == parts - 1) own = _mm256_sub_epi8(at, _mm256_set1_epi8(16 * p));
                    else if (parts > 1)
                        own = _mm256_add_epi8(at ^ _mm256_set1_epi8(16 * p), _mm256_set1_epi8(0x70));
                    picked |= _mm256_shuffle_epi8(part[p], own);
                }
                __m256i absent = ~picked & ((const __m256i *)(masks + j))[half];
                /* An average with 0 or 255 shifts that bit in at the top. */
                flags[j / 4] = _mm256_avg_epu8(flags[j / 4], _mm256_cmpeq_epi8(absent, zero));
            }
            present = _mm256_srli_epi16(flags[0], 4) | flags[1];
        }
        ((__m256i *)missing)[half] = ~present;
    }
}
#endif

/* Find the vertices that a row of at most 8 words lacks, exactly for the classes `among`. */
MC_INLINE void mc_missing_members(const mc_lanes *lanes, const uint64_t *row, int words,
                                  uint64_t among, mc_bytes *missing) {
#if defined(MC_AVX512)
    (void)among;
    const mc_bytes *bytes = lanes->bytes, *masks = lanes->masks;
    const __m512i absent = ~_mm512_maskz_loadu_epi64((__mmask8)((1 << words) - 1), row);
    __m512i found[2] = {_mm512_setzero_si512(), _mm512_setzero_si512()}; /* Two chains overlap. */
#pragma GCC unroll 8
    for (int j = 0; j < 8; j++) {
        __mmask64 hit =
            _mm512_test_epi8_mask(_mm512_permutexvar_epi8(_mm512_load_si512(bytes + j), absent),
                                  _mm512_load_si512(masks + j));
        __m512i member = _mm512_set1_epi8((char)(1 << j));
        found[j & 1] = _mm512_mask_add_epi8(found[j & 1], hit, found[j & 1], member);
    }
    _mm512_store_si512(missing, found[0] | found[1]);
#elif defined(MC_AVX2)
    const mc_bytes *bytes = lanes->bytes, *masks = lanes->masks;
    if (words <= 2) mc_look_up_members(bytes, masks, row, words, 1, among, missing);
    else if (words <= 4) mc_look_up_members(bytes, masks, row, words, 2, among, missing);
    else mc_look_up_members(bytes, masks, row, 8, 4, among, missing);
#else
    (void)among;
    *missing = (mc_bytes){{0}};
    for (int w = 0; w < words; w++)
        for (uint64_t rest = lanes->listed[w] & ~row[w]; rest; rest &= rest - 1) {
            int vertex = 64 * w + mc_lowest(rest);
            int j = lanes->places[vertex] >> 6, k = lanes->places[vertex] & 63;
            missing->of[k] |= (lanes->literals[j][k] == vertex) << j;
        }
#endif
}

#endif
