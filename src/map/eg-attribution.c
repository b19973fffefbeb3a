#include "eg-attribution.h"

#include "eg-parallel.h"

typedef struct {
  const EgAttribution *attribution;
  EgReferenceSet set;
  EgPart part;
  EgMatrix **estimates; /* [lines] */
} Division;

static void
divide_line (int line, gpointer user_data)
{
  const Division *division = user_data;
  const EgAttribution *attribution = division->attribution;
  if (attribution->plan && attribution->plan->lines[line].is_silent)
    return;
  double rank;
  g_autoptr (EgMatrix) explained =
      eg_coherence_explained (attribution->coherence, division->set, line, &rank);
  const double restored = attribution->averages / (attribution->averages - rank);
  const bool is_rest = division->part == EG_PART_RESIDUAL;
  EgMatrix *part = division->estimates[line] = eg_cross_spectra_matrix (attribution->cross, line);
  eg_matrix_scale (part, is_rest ? restored : 1 - restored);
  eg_matrix_add (part, is_rest ? -restored : restored, explained);
}

GPtrArray *
eg_attribution_estimates (const EgAttribution *attribution, EgReferenceSet set, EgPart part)
{
  const int lines = eg_cross_spectra_lines (attribution->cross)->count;
  GPtrArray *estimates = g_ptr_array_new_full (lines, (GDestroyNotify) eg_matrix_free);
  g_ptr_array_set_size (estimates, lines);
  eg_parallel_for (lines, divide_line,
                   &(Division){ attribution, set, part, (EgMatrix **) estimates->pdata });
  return estimates;
}

EgField *
eg_attribution_field (const EgAttribution *attribution, EgReferenceSet set, EgPart part)
{
  g_autoptr (GPtrArray) estimates = eg_attribution_estimates (attribution, set, part);
  return eg_field_new_estimated (attribution->plan, attribution->cross,
                                 (EgMatrix **) estimates->pdata);
}
