#include "eg-stitch-mesh.h"

#include "eg-parallel.h"
#include "eg-rig-optics.h"

/* Cells of about a degree keep the error of a straight line under a tenth of a pixel. */
static const double CELL_DEG = 1;
static const double EDGE_CELLS = 1.5; /* over which the picture fades where no lens follows */

typedef struct {
  const EgRig *rig;
  EgStitchMesh *mesh;
  double cell_deg;
} Plan;

/* The lens that sees a direction furthest from its own edge has it, and shares it with those that
 * come close. Margins part twice as fast as the direction moves, so a seam is one feather wide. */
static void
place_row (int row, gpointer user_data)
{
  const Plan *plan = user_data;
  const EgRig *rig = plan->rig;
  for (int column = 0; column <= plan->mesh->columns; column++) {
    const EgVector direction =
        eg_direction (180 - column * plan->cell_deg, 90 - row * plan->cell_deg);
    EgRigSight sights[EG_MAX_LENSES];
    double weights[EG_MAX_LENSES], best_deg = 0, sum = 0;
    for (int i = 0; i < rig->lens_count; i++) {
      sights[i] = eg_rig_sight (rig, i, direction);
      best_deg = fmax (best_deg, sights[i].margin_deg);
    }
    for (int i = 0; i < rig->lens_count; i++) {
      const double margin_deg = sights[i].margin_deg;
      sum += weights[i] =
          eg_ease (1 - (best_deg - margin_deg) / rig->feather_deg) * fmax (0, margin_deg);
    }
    const double scale = sum > 0 ? fmin (1, best_deg / (EDGE_CELLS * plan->cell_deg)) / sum : 0;
    for (int i = 0; i < rig->lens_count; i++)
      plan->mesh->nodes[eg_stitch_mesh_index (plan->mesh, i, row) + column] =
          (EgMeshNode){ (float) sights[i].x, (float) sights[i].y, (float) (scale * weights[i]) };
  }
}

EgStitchMesh *
eg_stitch_mesh_new (const EgRig *rig, int width)
{
  int cell = 2;
  while (cell < 16 && 360.0 * cell / width < CELL_DEG / G_SQRT2)
    cell *= 2;
  const int columns = (width + cell - 1) / cell, rows = (width / 2 + cell - 1) / cell;
  const size_t nodes = (size_t) rig->lens_count * (rows + 1) * (columns + 1);
  EgStitchMesh *mesh = g_malloc (sizeof (EgStitchMesh) + nodes * sizeof (EgMeshNode));
  *mesh = (EgStitchMesh){ cell, columns, rows };
  eg_parallel_for (rows + 1, place_row, &(Plan){ rig, mesh, 360.0 * cell / width });
  return mesh;
}
