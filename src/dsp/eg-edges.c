#include "eg-edges.h"

#include <cblas.h>
#include <glib.h>
#include <math.h>

#include "eg-vector.h"

enum {
  HIGHEST_ORDER = 96,
  LEAST_HISTORY = 3072,
  LEAST_REACH = 8,
};

static const double LEAST_RESIDUAL = 1e-12; /* of the energy; below it lies rounding */
static const double MOST_MISPREDICTION = 1.5;
static const double MOST_OVERSHOOT = 2;

/* A sample is the dot product of `weights` with the `order` samples before it, oldest first. The
 * same holds with time reversed. */
typedef struct {
  int order;
  double weights[HIGHEST_ORDER];
} Predictor;

/* OpenBLAS's drotm has no vector code. */
EG_WIDELY_VECTORISED static void
reflect (double *restrict forward, double *restrict backward, int count, double reflection)
{
  for (int i = 0; i < count; i++) {
    const double own = forward[i];
    forward[i] = own + reflection * backward[i];
    backward[i] += reflection * own;
  }
}

/* Burg's method, whose predictions never grow without bound. */
static Predictor
fit_predictor (const double *samples, int count)
{
  g_autofree double *forward = g_memdup2 (samples, count * sizeof (double));
  g_autofree double *backward = g_memdup2 (samples, count * sizeof (double));
  double filter[HIGHEST_ORDER + 1] = { 1 };
  const double least = LEAST_RESIDUAL * cblas_ddot (count, samples, 1, samples, 1);
  Predictor predictor = { 0 };
  for (int order = 1; order <= MIN (HIGHEST_ORDER, count / 4); order++) {
    const int pairs = count - order;
    double *later = forward + order;
    const double energy =
        cblas_ddot (pairs, later, 1, later, 1) + cblas_ddot (pairs, backward, 1, backward, 1);
    if (energy <= least)
      break;
    const double reflection = -2 * cblas_ddot (pairs, later, 1, backward, 1) / energy;
    reflect (later, backward, pairs, reflection);
    for (int i = 0; 2 * i <= order; i++) {
      const double low = filter[i], high = filter[order - i];
      filter[i] = low + reflection * high;
      filter[order - i] = high + reflection * low;
    }
    predictor.order = order;
  }
  for (int i = 0; i < predictor.order; i++)
    predictor.weights[i] = -filter[predictor.order - i];
  return predictor;
}

/* Writes `count` samples from `next` on, by those before it. */
static void
predict (const Predictor *predictor, double *next, int count)
{
  for (int i = 0; i < count; i++) {
    const double value =
        cblas_ddot (predictor->order, predictor->weights, 1, next + i - predictor->order, 1);
    next[i] = fabs (value) > 1e-60 ? value : 0; /* denormal numbers are slow */
  }
}

static double
peak (const double *samples, int count)
{
  return fabs (samples[cblas_idamax (count, samples, 1)]);
}

/* Both `cut[-1 - i]` and `inward[i]` lie i samples inside the cut. A sound that begins or ends near
 * the cut is predicted badly, and gets a shorter fade or none. */
static int
trusted_reach (const double *cut, int history, const double *inward, int reach)
{
  if (peak (cut, reach) > MOST_OVERSHOOT * peak (cut - history, history))
    return 0;
  int trusted = 0;
  double energy = 0, error = 0;
  for (int i = 0; i < reach; i++) {
    energy += cut[-1 - i] * cut[-1 - i];
    error += (cut[-1 - i] - inward[i]) * (cut[-1 - i] - inward[i]);
    if (error <= MOST_MISPREDICTION * energy)
      trusted = i + 1;
  }
  return trusted;
}

void
eg_edge_soften (float *outermost, EgEdge edge, int available, int reach)
{
  const gssize outward = edge;
  reach = MIN (reach, available / 2);
  if (reach < LEAST_REACH)
    return;

  const int history = MIN (available, MAX (LEAST_HISTORY, 2 * reach));
  g_autofree double *samples = g_new0 (double, history + reach + HIGHEST_ORDER);
  double *cut = samples + history;
  for (int i = 0; i < history; i++)
    cut[-1 - i] = outermost[-outward * i];
  const Predictor predictor = fit_predictor (samples, history);
  predict (&predictor, cut, MAX (reach, predictor.order));

  /* The same sound inside the cut, without what could not be predicted. */
  g_autofree double *reversed = g_new0 (double, HIGHEST_ORDER + reach);
  double *inward = reversed + HIGHEST_ORDER;
  for (int i = 0; i < predictor.order; i++)
    inward[-1 - i] = cut[i];
  predict (&predictor, inward, reach);

  const int trusted = trusted_reach (cut, history, inward, reach);
  for (int i = 0; i < trusted; i++) {
    const double angle = G_PI / 4 * (1 + sin (G_PI / 2 * (i + 0.5) / trusted));
    outermost[-outward * i] -= (float) ((1 - sin (angle)) * inward[i]);
    outermost[outward * (i + 1)] += (float) (cos (angle) * cut[i]);
  }
}
