#include "eg-sampling.h"

#include <cblas.h>

#include "eg-matrix.h"
#include "eg-vector.h"

enum {
  HALF_TURN = EG_MAP_COLUMNS / 2
};

static const int STEPS[EG_SAMPLINGS] = { 4, 6, 10, 16, 22, 30, 38, 48, 60, 76, 96, 124, 180 };

/* Dirichlet's kernel for an even number of points on a circle. */
static double
periodic_sinc (double angle, int points)
{
  const double sine = sin (angle / 2);
  return fabs (sine) < 1e-12 ? 1 : sin (points * angle / 2) * cos (angle / 2) / (points * sine);
}

static gpointer
create (gpointer index)
{
  const int steps = STEPS[GPOINTER_TO_INT (index)], points = 2 * steps;
  const double step_deg = 180.0 / steps;
  EgVector *directions = g_new (EgVector, (steps + 1) * points);
  for (int row = 0; row <= steps; row++)
    for (int column = 0; column < points; column++)
      directions[row * points + column] =
          eg_direction (180 - column * step_deg, 90 - row * step_deg);

  float *interpolation = g_new (float, 2 * steps * EG_MAP_ROWS);
  for (int point = 0; point < steps; point++)
    for (int degree = 0; degree < EG_MAP_ROWS; degree++) {
      const double angle = eg_radians (degree - point * step_deg);
      const double near = periodic_sinc (angle, points), far = periodic_sinc (angle - G_PI, points);
      interpolation[point * EG_MAP_ROWS + degree] = (near + far) / 2;
      interpolation[(steps + point) * EG_MAP_ROWS + degree] = (near - far) / 2;
    }

  EgSampling *sampling = g_new (EgSampling, 1);
  *sampling = (EgSampling){ GPOINTER_TO_INT (index), steps, (steps + 1) * points, directions,
                            interpolation };
  return sampling;
}

const EgSampling *
eg_sampling_for_degree (double degree)
{
  static GOnce once[EG_SAMPLINGS];
  int index = 0;
  while (index < EG_SAMPLINGS - 1 && STEPS[index] <= degree)
    index++;
  return g_once (&once[index], create, GINT_TO_POINTER (index));
}

/* Each value and the one half a turn on become their sum and their difference, or the reverse. */
EG_VECTORISED static void
fold (float *restrict first, float *restrict second, int count)
{
  for (int i = 0; i < count; i++) {
    const float sum = first[i] + second[i];
    second[i] = first[i] - second[i];
    first[i] = sum;
  }
}

/* Those two parts are interpolated apart, which halves the work.
 *
 * torus: [2 steps][2 steps], overwritten
 */
static void
interpolate (const EgSampling *sampling, float *torus, float *values)
{
  const int steps = sampling->steps, points = 2 * steps;
  for (int row = 0; row < points; row++)
    fold (torus + row * points, torus + row * points + steps, steps);
  fold (torus, torus + steps * points, steps * points);

  eg_blas_init ();
  g_autofree float *tall = g_new (float, EG_MAP_ROWS *points);
  cblas_sgemm (CblasRowMajor, CblasTrans, CblasNoTrans, EG_MAP_ROWS, points, points, 1,
               sampling->interpolation, EG_MAP_ROWS, torus, points, 0, tall, points);
  for (int part = 0; part < 2; part++)
    cblas_sgemm (CblasRowMajor, CblasNoTrans, CblasNoTrans, EG_MAP_ROWS, HALF_TURN, steps, 1,
                 tall + part * steps, points, sampling->interpolation + part * steps * EG_MAP_ROWS,
                 EG_MAP_ROWS, 0, values + part * HALF_TURN, EG_MAP_COLUMNS);
  for (float *row = values; row < values + EG_MAP_CELLS; row += EG_MAP_COLUMNS)
    fold (row, row + HALF_TURN, HALF_TURN);
}

double
eg_sampling_restore_scaled (const EgSampling *sampling, const double *samples, float *values)
{
  const int steps = sampling->steps, points = 2 * steps;
  g_assert (steps > 0 && points > 0);
  double least = samples[0], most = samples[0];
  for (int i = 1; i < sampling->count; i++) {
    least = MIN (least, samples[i]);
    most = MAX (most, samples[i]);
  }
  const double scale = MAX (most, -least), factor = scale > 0 ? 1 / scale : 0;
  if (least == most) {
    for (int cell = 0; cell < EG_MAP_CELLS; cell++)
      values[cell] = 1;
    return most;
  }
  if (sampling->count == EG_MAP_CELLS) {
    for (int cell = 0; cell < EG_MAP_CELLS; cell++)
      values[cell] = factor * samples[cell];
    return scale;
  }

  /* Past the lower pole the rows come again, half a turn away. */
  g_autofree float *torus = g_new (float, points *points);
  for (int row = 0; row < points; row++)
    for (int half = 0; half < 2; half++) {
      const double *from = row <= steps ? samples + row * points + half * steps
                                        : samples + (points - row) * points + !half * steps;
      for (int i = 0; i < steps; i++)
        torus[row * points + half * steps + i] = factor * from[i];
    }
  interpolate (sampling, torus, values);
  return scale;
}

EG_VECTORISED void
eg_sampling_restore (const EgSampling *sampling, const double *samples, EgSphereMap *map)
{
  g_autofree float *values = g_new (float, EG_MAP_CELLS);
  const double scale = eg_sampling_restore_scaled (sampling, samples, values);
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    map->values[cell] += scale * values[cell];
}
