"""Tell which builds of the kernel this processor can run."""

from libc.stdlib cimport getenv

include "bits/checks.pxi"

cdef extern from *:
    """
    #if defined(__x86_64__)
    #include <cpuid.h>
    #include <string.h>
    /* The builtin takes only a literal. */
    #define ASK(feature) if (!strcmp(name, feature)) return __builtin_cpu_supports(feature) != 0
    static int has_feature(const char *name) {
        unsigned a, b, c, d;
        ASK("avx2"); ASK("bmi"); ASK("bmi2"); ASK("popcnt");
        ASK("avx512f"); ASK("avx512vl"); ASK("avx512bw"); ASK("avx512dq"); ASK("avx512vpopcntdq");
        ASK("avx512vbmi");
        /* Older compilers have no name for lzcnt. Where it is missing it does not fault: it runs
           as bsr, and gives another number. */
        return !strcmp(name, "lzcnt") && __get_cpuid(0x80000001, &a, &b, &c, &d) && c & bit_LZCNT;
    }
    #else
    #define has_feature(name) 0
    #endif
    """
    bint has_feature(const char *name)

# These are all the features that setup.py lets the compiler use in a build.
AVX2 = {"avx2", "bmi", "bmi2", "popcnt", "lzcnt"}
AVX512 = AVX2 | {"avx512f", "avx512vl", "avx512bw", "avx512dq", "avx512vpopcntdq", "avx512vbmi"}
NEEDS = {"baseline": set(), "avx2": AVX2, "avx512": AVX512}
DETECTED = {feature for feature in AVX512 if has_feature(feature.encode())}


def supported_instruction_sets():
    """List them, the slowest first."""
    if CHECKED:
        return ["avx512", "baseline"]  # Its intrinsics are emulated.
    return [name for name, needs in NEEDS.items() if needs <= DETECTED]


def variable(const char* name):
    """Read the environment. Through `os.environ` that would be a tenth of a small solve."""
    cdef const char* value = getenv(name)
    return value.decode("utf-8", "replace") if value else ""
