#include "eg-response-set.h"

#include <cblas.h>

static const double SAME_COSINE = 1e-6;

EgResponseSet *
eg_response_set_new (int directions, int receivers, int taps, double rate_hz)
{
  EgResponseSet *set = g_new (EgResponseSet, 1);
  *set = (EgResponseSet){ rate_hz, eg_filters_new (directions, receivers, taps),
                          g_new0 (EgVector, directions),
                          g_malloc0_n (directions * receivers, sizeof (double)) };
  return set;
}

void
eg_response_set_free (EgResponseSet *set)
{
  eg_filters_free (set->filters);
  g_free (set->directions);
  g_free (set->delays_s);
  g_free (set);
}

int
eg_response_set_nearest (const EgResponseSet *set, EgVector direction)
{
  int nearest = 0;
  for (int i = 1; i < set->filters->outputs; i++)
    if (eg_vector_dot (set->directions[i], direction) >
        eg_vector_dot (set->directions[nearest], direction) + SAME_COSINE)
      nearest = i;
  return nearest;
}

bool
eg_response_set_is_mirrored (const EgResponseSet *set)
{
  double leaning = 0;
  for (int i = 0; i < set->filters->outputs; i++) {
    const double left = cblas_snrm2 (set->filters->taps, EG_FILTER (set->filters, i, 0), 1);
    const double right = cblas_snrm2 (set->filters->taps, EG_FILTER (set->filters, i, 1), 1);
    leaning += set->directions[i].y * (left - right) / (left + right + 1e-30);
  }
  return leaning < -0.01 * set->filters->outputs;
}
