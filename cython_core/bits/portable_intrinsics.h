/* The checked build runs the AVX-512 code on any processor, by SIMDe (Debian's libsimde-dev). */
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

/* SIMDe 0.7 lacks the rest. A later version's are replaced, so that there is one case to test. */
#define __mmask8 simde__mmask8
#define __mmask16 simde__mmask16
#define __mmask64 simde__mmask64
#undef _mm512_cmpeq_epu64_mask
#undef _mm512_cmplt_epi32_mask
#undef _mm512_testn_epi8_mask
#undef _mm512_maskz_loadu_epi64
#undef _mm512_reduce_min_epi32
#define _mm512_cmpeq_epu64_mask _mm512_cmpeq_epi64_mask
#define _mm512_cmplt_epi32_mask(a, b) _mm512_cmpgt_epi32_mask(b, a)
#define _mm512_testn_epi8_mask(a, b) (~_mm512_test_epi8_mask(a, b))
#define _load_mask32(at) (*(at))
#define _store_mask32(at, mask) (*(at) = (mask))
typedef simde__m512i __m512i_u __attribute__((aligned(1), may_alias));

static inline __m512i _mm512_maskz_loadu_epi64(unsigned mask, const uint64_t *source) {
    uint64_t words[8];
    for (int i = 0; i < 8; i++) words[i] = mask >> i & 1 ? source[i] : 0;
    return _mm512_loadu_si512(words);
}

static inline int32_t _mm512_reduce_min_epi32(__m512i vector) {
    int32_t lanes[16], least = INT32_MAX;
    _mm512_storeu_si512(lanes, vector);
    for (int i = 0; i < 16; i++) least = lanes[i] < least ? lanes[i] : least;
    return least;
}
