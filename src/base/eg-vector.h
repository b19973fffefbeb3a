/* Run-time choice of vector code, so that the build stays portable. */
#pragma once

#include <stdint.h>

/* Put before a function whose loops gain from wider registers. The results do not depend on the
 * choice, since no version reorders or fuses operations. ThreadSanitizer cannot start a program
 * that has such functions. The wide kind is for loops that are long or whole multiples of 16. */
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define EG_VECTORISED __attribute__ ((target_clones ("avx2", "default")))
#define EG_WIDELY_VECTORISED __attribute__ ((target_clones ("avx512f", "avx2", "default")))
#else
#define EG_WIDELY_VECTORISED
#define EG_VECTORISED
#endif

enum {
  EG_LANES = 8
};

/* For a loop that compilers do not keep in registers by themselves. */
typedef float EgLanes
    __attribute__ ((vector_size (EG_LANES * sizeof (float)), aligned (4), may_alias));

/* Only for a processor whose registers are that wide. */
typedef float EgWideLanes
    __attribute__ ((vector_size (2 * EG_LANES * sizeof (float)), aligned (4), may_alias));

/* Magnitudes are in the order of their bits, and a running extreme of those vectorises. */
typedef union {
  float value;
  int32_t bits;
} EgSingle;
