#include "eg-relief.h"

#include <string.h>

#include "eg-vector.h"

enum {
  OWN_COLUMNS = 24, /* of a patch */
  LEAD = 4,         /* cells before a patch's first point */
  PATCHES_AROUND = EG_MAP_COLUMNS / OWN_COLUMNS,
  FIRST_ROW = -6, /* that lattices and patches reach */
  ROWS = 216,
  WIDEST = 6 * EG_TILE_COLUMNS,
  MOST_STEPS = 60,
};

/* Each has four points or more to the shortest wave that has any height on its finest grid, which
 * is twice the array's size kr. */
static const EgLattice LATTICES[] = { { 6, 6, 36, 64, 36 * 64 },
                                      { 4, 4, 48, 96, 48 * 96 },
                                      { 2, 4, 96, WIDEST, 96 * WIDEST } };
static const int FINEST_STEPS[] = { 26, 30, MOST_STEPS };

const EgLattice *
eg_lattice_for (const EgSampling *grid)
{
  for (size_t i = 0; i < G_N_ELEMENTS (LATTICES); i++)
    if (grid->steps <= FINEST_STEPS[i])
      return &LATTICES[i];
  return NULL;
}

EgReliefPatch
eg_lattice_patch (const EgLattice *lattice, int point)
{
  const int row = (point / lattice->columns - 1) * lattice->step_deg;
  const int own = lattice->patch_rows;
  const int column = (point % lattice->columns - 1) * lattice->step_deg;
  return (EgReliefPatch){ (row + own / 2) / own * own - LEAD,
                          column / OWN_COLUMNS * OWN_COLUMNS - LEAD };
}

void
eg_lattice_clear_patch (const EgLattice *lattice, EgReliefPatch patch, float *values)
{
  const int step = lattice->step_deg, last = (patch.row + LEAD) / step + 1;
  for (int row = last - lattice->patch_rows / step + 1; row <= last; row++)
    memset (values + row * lattice->columns + (patch.column + LEAD) / step + 1, 0,
            OWN_COLUMNS / step * sizeof (float));
}

void
eg_lattice_clear_rim (const EgLattice *lattice, float *values)
{
  const int columns = lattice->columns, own = EG_MAP_COLUMNS / lattice->step_deg;
  const int last = (EG_MAP_ROWS - 1) / lattice->step_deg + 1;
  memset (values, 0, (columns + 1) * sizeof (float));
  for (int row = 1; row <= last; row++)
    memset (values + row * columns + own + 1, 0, (columns - own) * sizeof (float));
  memset (values + (last + 1) * columns, 0,
          (size_t) (lattice->rows - last - 1) * columns * sizeof (float));
}

/* From the points of a circle to other places on it. They last as long as the process. */
typedef struct {
  float *down;                              /* [ROWS][points] */
  float *patches;                           /* [PATCHES_AROUND][points][EG_PATCH_COLUMNS] */
  float *lattices[G_N_ELEMENTS (LATTICES)]; /* [points][its columns] */
} Weights;

/* weights: [points][count], written */
static void
weigh_across (const float *kernels, int points, int first_deg, int step_deg, int count,
              float *weights)
{
  for (int point = 0; point < points; point++)
    for (int i = 0; i < count; i++)
      weights[point * count + i] =
          kernels[(first_deg + i * step_deg + EG_MAP_COLUMNS) % EG_MAP_COLUMNS * points + point];
}

static gpointer
find_weights (gpointer steps)
{
  const int points = 2 * GPOINTER_TO_INT (steps);
  g_autofree float *kernels = g_new (float, (size_t) EG_MAP_COLUMNS *points);
  for (int degree = 0; degree < EG_MAP_COLUMNS; degree++)
    for (int point = 0; point < points; point++)
      kernels[degree * points + point] =
          eg_periodic_sinc (eg_radians (degree) - 2 * G_PI * point / points, points);

  Weights *weights = g_new (Weights, 1);
  weights->down = eg_aligned_floats ((size_t) ROWS * points);
  for (int row = 0; row < ROWS; row++)
    memcpy (weights->down + row * points,
            kernels + (row + FIRST_ROW + EG_MAP_COLUMNS) % EG_MAP_COLUMNS * points,
            points * sizeof (float));
  weights->patches = eg_aligned_floats ((size_t) PATCHES_AROUND * points * EG_PATCH_COLUMNS);
  for (int i = 0; i < PATCHES_AROUND; i++)
    weigh_across (kernels, points, i * OWN_COLUMNS - LEAD, 1, EG_PATCH_COLUMNS,
                  weights->patches + i * points * EG_PATCH_COLUMNS);
  for (size_t i = 0; i < G_N_ELEMENTS (LATTICES); i++) {
    const EgLattice *lattice = &LATTICES[i];
    weights->lattices[i] = eg_aligned_floats ((size_t) points * lattice->columns);
    weigh_across (kernels, points, -lattice->step_deg, lattice->step_deg, lattice->columns,
                  weights->lattices[i]);
  }
  return weights;
}

struct EgRelief {
  const Weights *weights;
  int points; /* around either circle */
  int width;
  float *values; /* [points][width], on a cache line of the room; past a pole the rows come again,
                    half a turn on */
  float room[];
};

/* Rows are short, and not worth a call. */
static inline void
copy_row (const float *restrict from, int count, float *restrict to)
{
  int i = 0;
  for (; i + EG_LANES <= count; i += EG_LANES)
    *(EgLanes *) (to + i) = *(const EgLanes *) (from + i);
  for (; i < count; i += 2)
    memcpy (to + i, from + i, 2 * sizeof (float));
}

EG_VECTORISED EgRelief *
eg_relief_new (const EgSamples *samples)
{
  static GOnce once[EG_SAMPLINGS];
  const int steps = samples->grid->steps, points = 2 * steps, width = eg_tiled_columns (points);
  g_assert (steps <= MOST_STEPS);
  EgRelief *relief = g_malloc (sizeof (EgRelief) +
                               ((size_t) points * width + EG_CACHE_LINE_FLOATS) * sizeof (float));
  relief->weights = g_once (&once[samples->grid->index], find_weights, GINT_TO_POINTER (steps));
  relief->points = points;
  relief->width = width;
  relief->values =
      relief->room + -((guintptr) relief->room / sizeof (float)) % EG_CACHE_LINE_FLOATS;
  for (int row = 0; row < points; row++) {
    const float *own = samples->values + (row <= steps ? row : points - row) * points;
    const int turn = row <= steps ? 0 : steps;
    float *values = relief->values + row * width;
    for (int i = width - EG_TILE_COLUMNS; i < width; i += EG_LANES)
      *(EgLanes *) (values + i) = (EgLanes){ 0 };
    copy_row (own + turn, steps, values);
    copy_row (own + steps - turn, steps, values + steps);
  }
  return relief;
}

void
eg_relief_free (EgRelief *relief)
{
  g_free (relief);
}

/* across: [points][columns]
 * values: [count][columns], written; at most EG_PATCH_ROWS
 */
static void
read_rows (const EgRelief *relief, int first_row, int count, int step_deg, const float *across,
           int columns, float *values)
{
  _Alignas(64) float rows[EG_PATCH_ROWS * (2 * MOST_STEPS + EG_TILE_COLUMNS)];
  eg_product (&(EgProduct){ .rows = count,
                            .depth = relief->points,
                            .columns = relief->width,
                            .a = relief->weights->down + (first_row - FIRST_ROW) * relief->points,
                            .a_row_step = (size_t) step_deg * relief->points,
                            .a_depth_step = 1,
                            .b = relief->values,
                            .c = rows });
  eg_product (&(EgProduct){ .rows = count,
                            .depth = relief->points,
                            .columns = columns,
                            .a = rows,
                            .a_row_step = relief->width,
                            .a_depth_step = 1,
                            .b = across,
                            .c = values });
}

void
eg_relief_on_lattice (const EgRelief *relief, const EgLattice *lattice, float *values)
{
  for (int row = 0; row < lattice->rows; row += EG_PATCH_ROWS)
    read_rows (relief, (row - 1) * lattice->step_deg, MIN (EG_PATCH_ROWS, lattice->rows - row),
               lattice->step_deg, relief->weights->lattices[lattice - LATTICES], lattice->columns,
               values + row * lattice->columns);
}

void
eg_relief_in_patch (const EgRelief *relief, EgReliefPatch patch, float *values)
{
  const int around = (patch.column + LEAD) / OWN_COLUMNS;
  read_rows (relief, patch.row, EG_PATCH_ROWS, 1,
             relief->weights->patches + around * relief->points * EG_PATCH_COLUMNS,
             EG_PATCH_COLUMNS, values);
}
