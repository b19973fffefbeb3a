/* For M = A + iB and d = x + iy, dᴴ M d = (x + y)ᵀ S x + (y − x)ᵀ S y with S = A + B, since A is
 * symmetric and B antisymmetric. That is half the work of a complex product. It is also the inner
 * product of S and W = (x + y) xᵀ + (y − x) yᵀ, which is half again where many S share each W. */
#include "eg-quadratics.h"

#include <math.h>
#include <string.h>

#include "eg-vector.h"

enum {
  FEWEST_TO_SHARE = 4,
  SLICE = 128, /* elements of W that are made at once, and stay in the first cache */
};

typedef struct {
  float *factor; /* [rows][size], the real and the imaginary part of each row; or NULL */
  int rows;      /* in whole tiles */
  int place;     /* among the sums, without a factor */
} Form;

struct EgQuadratics {
  int size;
  int most;
  size_t sum_step;
  float *sums; /* [most, in whole tiles][sum_step], each S */
  int sum_count;
  int count;
  Form forms[];
};

EgQuadratics *
eg_quadratics_new (int size, int most)
{
  EgQuadratics *self = g_malloc0 (sizeof (EgQuadratics) + most * sizeof (Form));
  self->size = size;
  self->most = most;
  self->sum_step = eg_spread_floats ((size_t) eg_tiled_rows (size) * size);
  self->sums = g_new (float, eg_tiled_rows (most) * self->sum_step);
  return self;
}

void
eg_quadratics_free (EgQuadratics *quadratics)
{
  for (int i = 0; i < quadratics->count; i++)
    g_free (quadratics->forms[i].factor);
  g_free (quadratics->sums);
  g_free (quadratics);
}

EG_WIDELY_VECTORISED static double
add_hermitian (EgQuadratics *self, const EgMatrix *matrix)
{
  const int size = self->size, place = self->sum_count++;
  self->forms[self->count++] = (Form){ .rows = eg_tiled_rows (size), .place = place };
  float *restrict sum = self->sums + place * self->sum_step;
  double scale = 0;
  for (int i = 0; i < size; i++)
    scale += fabs (creal (EG_AT (matrix, i, i)));
  const double factor = scale > 0 ? 1 / scale : 0, *parts = (const double *) matrix->values;
  for (int i = 0; i < size * size; i++)
    sum[i] = factor * (parts[2 * i] + parts[2 * i + 1]);
  /* What fills up a tile is multiplied too, and must not be slow. */
  const bool opens_tile = place % EG_TILE_ROWS == 0 && place >= FEWEST_TO_SHARE;
  memset (sum + size * size, 0,
          ((opens_tile ? EG_TILE_ROWS : 1) * self->sum_step - size * size) * sizeof (float));
  return scale;
}

EG_WIDELY_VECTORISED static double
add_factor (EgQuadratics *self, const EgMatrix *matrix)
{
  const int size = self->size, rows = eg_tiled_rows (MAX (1, 2 * matrix->rows));
  float *restrict parts = g_new0 (float, (size_t) rows *size);
  self->forms[self->count++] = (Form){ .factor = parts, .rows = rows };
  const double scale = eg_matrix_inner (matrix, matrix), factor = scale > 0 ? 1 / sqrt (scale) : 0;
  for (int row = 0; row < matrix->rows; row++)
    for (int i = 0; i < size; i++) {
      parts[2 * row * size + i] = factor * creal (EG_AT (matrix, row, i));
      parts[(2 * row + 1) * size + i] = factor * cimag (EG_AT (matrix, row, i));
    }
  return scale;
}

double
eg_quadratics_add (EgQuadratics *quadratics, const EgMatrix *matrix, bool is_factor)
{
  g_assert (quadratics->count < quadratics->most && matrix->columns == quadratics->size);
  return (is_factor ? add_factor : add_hermitian) (quadratics, matrix);
}

/* products: [form->rows], overwritten
 * values:   [EG_SHEAF], written
 */
EG_WIDELY_VECTORISED static void
apply_one (const EgQuadratics *self, const Form *form, const EgSheafRow *d, const EgSheafRow *next,
           EgSheafRow *products, float *values)
{
  const int size = self->size;
  eg_product (
      &(EgProduct){ .rows = form->rows,
                    .depth = size,
                    .columns = EG_TILE_COLUMNS,
                    .a = form->factor ? form->factor : self->sums + form->place * self->sum_step,
                    .a_row_step = size,
                    .a_depth_step = 1,
                    .b = (const float *) d,
                    .c = (float *) products,
                    .next = (const float *) next,
                    .next_count = form == self->forms ? (size_t) size * EG_TILE_COLUMNS : 0 });
  float sums[EG_SHEAF] = { 0 };
  for (int row = 0; form->factor && row < form->rows; row += 2)
#pragma GCC unroll 1
    for (int i = 0; i < EG_SHEAF; i++) {
      const float x = products[row].real[i] - products[row + 1].imaginary[i];
      const float y = products[row].imaginary[i] + products[row + 1].real[i];
      sums[i] += x * x + y * y;
    }
  for (int row = 0; !form->factor && row < size; row++)
#pragma GCC unroll 1
    for (int i = 0; i < EG_SHEAF; i++) {
      const float x = d[row].real[i], y = d[row].imaginary[i];
      sums[i] += (x + y) * products[row].real[i] + (y - x) * products[row].imaginary[i];
    }
  memcpy (values, sums, sizeof sums);
}

/* outer: [size][2 EG_SHEAF], of which each row's first EG_SHEAF are written with one row of W */
EG_WIDELY_VECTORISED static void
multiply_out (const EgSheafRow *restrict d, int size, int row, float *restrict outer)
{
  float sum[EG_SHEAF], difference[EG_SHEAF];
  for (int i = 0; i < EG_SHEAF; i++) {
    sum[i] = d[row].real[i] + d[row].imaginary[i];
    difference[i] = d[row].imaginary[i] - d[row].real[i];
  }
  for (int column = 0; column < size; column++, outer += 2 * EG_SHEAF)
#pragma GCC unroll 1
    for (int i = 0; i < EG_SHEAF; i++)
      outer[i] = sum[i] * d[column].real[i] + difference[i] * d[column].imaginary[i];
}

/* room: for a slice. Returns the values after it: [sums, in whole tiles][2 EG_SHEAF]. */
static const float *
apply_shared (const EgQuadratics *self, const EgSheafRow *sheaves, const EgSheafRow *next,
              float *room)
{
  const int size = self->size, most_rows = MAX (1, SLICE / size);
  float *values = room + most_rows * size * EG_TILE_COLUMNS;
  for (int top = 0; top < size; top += most_rows) {
    const int rows = MIN (most_rows, size - top);
    for (int row = 0; row < rows; row++)
      for (int half = 0; half < 2; half++)
        multiply_out (sheaves + half * size, size, top + row,
                      room + row * size * EG_TILE_COLUMNS + half * EG_SHEAF);
    eg_product (&(EgProduct){ .rows = eg_tiled_rows (self->sum_count),
                              .depth = rows * size,
                              .columns = EG_TILE_COLUMNS,
                              .a = self->sums + top * size,
                              .a_row_step = self->sum_step,
                              .a_depth_step = 1,
                              .b = room,
                              .c = values,
                              .adds = top > 0,
                              .next = (const float *) (next + 2 * top),
                              .next_count = (size_t) 2 * rows * EG_TILE_COLUMNS });
  }
  return values;
}

void
eg_quadratics_apply (const EgQuadratics *quadratics, const EgSheafRow *sheaves,
                     const EgSheafRow *next, float *values, size_t step)
{
  const int size = quadratics->size;
  const size_t room_rows = MAX (SLICE, eg_tiled_rows (2 * size));
  float *room =
      eg_scratch_floats ((2 * room_rows + eg_tiled_rows (quadratics->most)) * EG_TILE_COLUMNS);
  const bool is_shared = quadratics->sum_count >= FEWEST_TO_SHARE;
  const float *shared =
      is_shared ? apply_shared (quadratics, sheaves, next, room + room_rows * EG_TILE_COLUMNS)
                : room;
  for (int i = 0; i < quadratics->count; i++, values += step) {
    const Form *form = &quadratics->forms[i];
    if (is_shared && !form->factor) {
      memcpy (values, shared + form->place * EG_TILE_COLUMNS, EG_TILE_COLUMNS * sizeof (float));
      continue;
    }
    for (int half = 0; half < 2; half++)
      apply_one (quadratics, form, sheaves + half * size, next + half * size, (EgSheafRow *) room,
                 values + half * EG_SHEAF);
  }
}
