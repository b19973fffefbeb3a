#include "eg-product.h"

#include <string.h>
#include <sys/mman.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "eg-parallel.h"
#include "eg-vector.h"

enum {
  HUGE_PAGE_BYTES = 2 << 20,
  LINE_BYTES = EG_CACHE_LINE_FLOATS * sizeof (float),
};

typedef float Four __attribute__ ((vector_size (16), aligned (4), may_alias));

/* Unrolled at any level of optimisation. */
#define EACH_SUM(tall) _Pragma ("GCC unroll 16") for (int i = 0; i < 2 * (tall); i++)

/* Two vectors of sums for each of `tall` rows stay in registers. Compilers keep a vector that is
 * wider than the processor's in memory, so each width needs its own copy of the loops. The sums
 * start from zero, or small terms would be lost on a large c. */
#define MULTIPLY_ROWS(tall, multiply_add)                                                          \
  for (; top + (tall) <= p.rows; top += (tall))                                                    \
    for (int left = 0; left < p.columns; left += 2 * lanes) {                                      \
      const float *a = p.a + top * p.a_row_step, *b = p.b + left;                                  \
      float *c = p.c + top * columns + left;                                                       \
      Register sums[2 * (tall)] = { 0 };                                                           \
      for (int k = 0; k < p.depth; k++, a += p.a_depth_step, b += columns) {                       \
        if (fetched < p.next_count) {                                                              \
          __builtin_prefetch (p.next + fetched);                                                   \
          fetched += EG_CACHE_LINE_FLOATS / 2;                                                     \
        }                                                                                          \
        EACH_SUM (tall)                                                                            \
        {                                                                                          \
          const Lanes own = ((const Lanes *) b)[i % 2];                                            \
          sums[i] = multiply_add (a[i / 2 * p.a_row_step], own, sums[i]);                          \
        }                                                                                          \
      }                                                                                            \
      EACH_SUM (tall)                                                                              \
      {                                                                                            \
        Lanes *own = (Lanes *) (c + i / 2 * columns) + i % 2;                                      \
        if (p.adds)                                                                                \
          sums[i] += *own;                                                                         \
        *own = sums[i];                                                                            \
      }                                                                                            \
    }

/* Only AVX-512 has the registers for two tiles at once. The sums have the intrinsics' own type, or
 * GCC would copy each in every step. */
#define MULTIPLY_IN(Vector, Native, multiply_add)                                                  \
  do {                                                                                             \
    const EgProduct p = *product;                                                                  \
    typedef Native Register;                                                                       \
    typedef Vector Lanes;                                                                          \
    const int lanes = sizeof (Vector) / sizeof (float);                                            \
    const size_t columns = p.columns;                                                              \
    size_t fetched = 0;                                                                            \
    int top = 0;                                                                                   \
    if (lanes == 2 * EG_LANES)                                                                     \
      MULTIPLY_ROWS (2 * EG_TILE_ROWS, multiply_add)                                               \
    MULTIPLY_ROWS (EG_TILE_ROWS, multiply_add)                                                     \
  } while (0)

#define MULTIPLY_ADD(factor, vector, sum) ((factor) * (vector) + (sum))
#define FUSE_EIGHT(factor, vector, sum) _mm256_fmadd_ps (_mm256_set1_ps (factor), vector, sum)
#define FUSE_SIXTEEN(factor, vector, sum) _mm512_fmadd_ps (_mm512_set1_ps (factor), vector, sum)

static void
product_of_fours (const EgProduct *product)
{
  MULTIPLY_IN (Four, Four, MULTIPLY_ADD);
}

#ifdef __x86_64__
__attribute__ ((target ("avx2,fma"))) static void
product_of_eights (const EgProduct *product)
{
  MULTIPLY_IN (EgLanes, __m256, FUSE_EIGHT);
}

__attribute__ ((target ("avx512f"))) static void
product_of_sixteens (const EgProduct *product)
{
  MULTIPLY_IN (EgWideLanes, __m512, FUSE_SIXTEEN);
}
#endif

int
eg_product_most_lanes (void)
{
#ifdef __x86_64__
  if (__builtin_cpu_supports ("avx512f"))
    return 16;
  if (__builtin_cpu_supports ("avx2") && __builtin_cpu_supports ("fma"))
    return 8;
#endif
  return 4;
}

void
eg_product_in_lanes (const EgProduct *product, G_GNUC_UNUSED int lanes)
{
  g_assert (product->rows % EG_TILE_ROWS == 0 && product->columns % EG_TILE_COLUMNS == 0);
#ifdef __x86_64__
  if (lanes == 16)
    product_of_sixteens (product);
  else if (lanes == 8)
    product_of_eights (product);
  else
#endif
    product_of_fours (product);
}

void
eg_product (const EgProduct *product)
{
  eg_product_in_lanes (product, eg_product_most_lanes ());
}

typedef struct {
  char *start;
  size_t bytes;
} Pages;

static void
clear_page (int index, gpointer user_data)
{
  const Pages *pages = user_data;
  const size_t before = (size_t) index * HUGE_PAGE_BYTES;
  memset (pages->start + before, 0, MIN (HUGE_PAGE_BYTES, pages->bytes - before));
}

float *
eg_aligned_floats (size_t count)
{
  if (count < 2 * HUGE_PAGE_BYTES / sizeof (float))
    return g_aligned_alloc0 (count, sizeof (float), LINE_BYTES);
  /* Large pages spare most faults, and the misses of strided access. */
  float *floats = g_aligned_alloc (count, sizeof (float), HUGE_PAGE_BYTES);
  Pages pages = { (char *) floats, count * sizeof (float) };
  madvise (floats, pages.bytes, MADV_HUGEPAGE);
  eg_parallel_for ((int) ((pages.bytes - 1) / HUGE_PAGE_BYTES + 1), clear_page, &pages);
  return floats;
}

float *
eg_scratch_floats (size_t count)
{
  static GPrivate room = G_PRIVATE_INIT (g_aligned_free);
  static _Thread_local size_t capacity;
  if (count > capacity) {
    g_private_replace (&room, eg_aligned_floats (count));
    capacity = count;
  }
  return g_private_get (&room);
}
