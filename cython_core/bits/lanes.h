/* These vectors of 32-bit lanes are as wide as the instruction set allows. */
#ifndef MAXCLIQUE_LANES_H
#define MAXCLIQUE_LANES_H

#include "bits/bits.h"

#if defined(MC_AVX512)
#define MC_LANES 16
#elif defined(MC_AVX2)
#define MC_LANES 8
#else
#define MC_LANES 4
#endif

typedef int32_t mc_lanes __attribute__((vector_size(4 * MC_LANES), may_alias));
typedef uint32_t mc_unsigned_lanes __attribute__((vector_size(4 * MC_LANES)));
typedef float mc_float_lanes __attribute__((vector_size(4 * MC_LANES), may_alias));

MC_INLINE mc_lanes mc_splat(int32_t value) { return (mc_lanes){0} + value; }

MC_INLINE mc_lanes mc_lane_numbers(void) {
    static const int32_t numbers[16] __attribute__((aligned(64))) = {0, 1, 2,  3,  4,  5,  6,  7,
                                                                     8, 9, 10, 11, 12, 13, 14, 15};
    return *(const mc_lanes *)numbers;
}

/* Work out, lane by lane, `a < b ? yes : no`. */
MC_INLINE mc_lanes mc_if_less(mc_lanes a, mc_lanes b, mc_lanes yes, mc_lanes no) {
#if MC_LANES == 16
    __mmask16 less = _mm512_cmplt_epi32_mask((__m512i)a, (__m512i)b);
    return (mc_lanes)_mm512_mask_blend_epi32(less, (__m512i)no, (__m512i)yes);
#else
    return no ^ ((a < b) & (yes ^ no));
#endif
}

/* Set a bit for each lane in which a < b. */
MC_INLINE unsigned mc_lanes_less(mc_lanes a, mc_lanes b) {
#if MC_LANES == 16
    return _mm512_cmplt_epi32_mask((__m512i)a, (__m512i)b);
#elif MC_LANES == 8
    return (unsigned)_mm256_movemask_ps((__m256)(a < b));
#elif defined(__SSE__)
    return (unsigned)__builtin_ia32_movmskps((mc_float_lanes)(a < b));
#else
    mc_lanes bits = (a < b) & (mc_lanes){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

MC_INLINE unsigned mc_lanes_nonzero(mc_lanes a) {
#if MC_LANES == 16
    return _mm512_test_epi32_mask((__m512i)a, (__m512i)a);
#else
    return mc_lanes_less(a != 0, mc_splat(0));
#endif
}

MC_INLINE mc_lanes mc_lesser(mc_lanes a, mc_lanes b) {
#if MC_LANES == 16
    return (mc_lanes)_mm512_min_epi32((__m512i)a, (__m512i)b);
#elif MC_LANES == 8
    return (mc_lanes)_mm256_min_epi32((__m256i)a, (__m256i)b);
#else
    return mc_if_less(a, b, a, b);
#endif
}

MC_INLINE int32_t mc_least_lane(mc_lanes a) {
#if MC_LANES == 16
    return _mm512_reduce_min_epi32((__m512i)a);
#elif MC_LANES == 8
    __m128i half = _mm_min_epi32(_mm256_castsi256_si128((__m256i)a),
                                 _mm256_extracti128_si256((__m256i)a, 1));
    half = _mm_min_epi32(half, _mm_shuffle_epi32(half, 0x4e));
    return _mm_cvtsi128_si32(_mm_min_epi32(half, _mm_shuffle_epi32(half, 0xb1)));
#else
    int32_t low = a[0] < a[1] ? a[0] : a[1], high = a[2] < a[3] ? a[2] : a[3];
    return low < high ? low : high;
#endif
}

MC_INLINE mc_lanes mc_count_in_lanes(mc_lanes a) {
#if MC_LANES == 16
    return (mc_lanes)_mm512_popcnt_epi32((__m512i)a);
#elif MC_LANES == 8
    const __m256i counts = _mm256_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4,
                                            0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
    __m256i bytes = _mm256_add_epi8(_mm256_shuffle_epi8(counts, (__m256i)(a & 0x0f0f0f0f)),
                                    _mm256_shuffle_epi8(counts, (__m256i)(a >> 4 & 0x0f0f0f0f)));
    return (mc_lanes)_mm256_madd_epi16(_mm256_maddubs_epi16(bytes, _mm256_set1_epi8(1)),
                                       _mm256_set1_epi16(1));
#else
    mc_unsigned_lanes x = (mc_unsigned_lanes)a;
    x -= (x >> 1) & 0x55555555;
    x = (x & 0x33333333) + ((x >> 2) & 0x33333333);
    x = (x + (x >> 4)) & 0x0f0f0f0f;
    x += x >> 8;
    return (mc_lanes)((x + (x >> 16)) & 63);
#endif
}

MC_INLINE mc_float_lanes mc_as_floats(mc_lanes a) {
    return __builtin_convertvector(a, mc_float_lanes);
}

/* Positive numbers are ordered as their bits are. */
MC_INLINE mc_lanes mc_bits_of(mc_float_lanes a) { return (mc_lanes)a; }

/* Return the position of the set bit that has `rank` set bits below it. */
MC_INLINE int mc_nth_bit(uint32_t bits, int rank) {
#ifdef __BMI2__
    return __builtin_ctz(_pdep_u32(1u << rank, bits));
#else
    while (rank--) bits &= bits - 1;
    return __builtin_ctz(bits);
#endif
}

#endif
