/* The unavoidable work of a simulation on all cores: COUNT factorisations of a complex matrix of
 * SIZE rows, in single precision. */
#include <lapacke.h>
#include <stdlib.h>

#include "eg-matrix.h"
#include "eg-parallel.h"

static void
factorise (int index, gpointer user_data)
{
  const int size = *(const int *) user_data;
  g_autofree float complex *matrix = g_malloc_n (size + 1, size * sizeof (float complex));
  g_autofree lapack_int *pivots = g_new (lapack_int, size);
  guint32 noise = index;
  for (size_t i = 0; i < (size_t) size * size; i++) {
    noise = noise * 1664525 + 1013904223;
    matrix[i] = ((noise >> 20) - 2047.5F) + I * ((noise >> 8 & 4095) - 2047.5F);
  }
  if (LAPACKE_cgetrf_work (LAPACK_COL_MAJOR, size, size, matrix, size, pivots) != 0)
    g_error ("The matrix is singular");
}

int
main (int argc, char **argv)
{
  if (argc != 3)
    g_error ("Usage: bench-lu SIZE COUNT");
  int size = (int) strtol (argv[1], NULL, 10);
  eg_blas_init ();
  eg_parallel_for ((int) strtol (argv[2], NULL, 10), factorise, &size);
  return 0;
}
