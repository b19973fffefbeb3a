#include "eg-undo.h"

#include "eg-filter-quality.h"
#include "eg-inversions.h"
#include "eg-number.h"
#include "eg-parallel.h"

static const double MOST_GAIN_DB = 40, WORST_ERROR_DB = -40;

typedef struct {
  const EgFilterSpectra *camera;
  double usual_gain;
  EgFilterSpectra *undo;
} Undoing;

static void
undo_bin (int bin, gpointer user_data)
{
  const Undoing *self = user_data;
  g_autoptr (EgMatrix) camera = eg_filter_spectra_at (self->camera, bin * self->camera->bin_hz);
  g_autoptr (EgMatrix) identity = eg_matrix_identity (camera->columns);
  eg_matrix_scale (camera, 1 / self->usual_gain);
  g_autoptr (EgMatrix) inverse =
      eg_invert_within_gain (identity, camera, eg_gain_from_db (MOST_GAIN_DB));
  const size_t pairs = (size_t) inverse->rows * inverse->columns;
  for (size_t pair = 0; pair < pairs; pair++)
    self->undo->values[bin * pairs + pair] = inverse->values[pair] / self->usual_gain;
}

/* The median over the octaves, since the matrix was measured at any level. */
static double
usual_gain (const EgFilterSpectra *camera)
{
  double gains[32] = { 0 };
  int count = 0;
  for (int bin = 1; bin < camera->bins; bin *= 2) {
    g_autoptr (EgMatrix) matrix = eg_filter_spectra_at (camera, bin * camera->bin_hz);
    gains[count++] = eg_matrix_gain (matrix);
  }
  return fmax (eg_median (gains, count), FLT_MIN);
}

EgFilterSpectra *
eg_undo_spectra (const EgFilterSpectra *camera)
{
  EgFilterSpectra *undo =
      eg_filter_spectra_blank (camera->inputs, camera->outputs, camera->bins, camera->bin_hz);
  eg_parallel_for (camera->bins, undo_bin, &(Undoing){ camera, usual_gain (camera), undo });
  return undo;
}

EgBand
eg_undo_band (const EgFilters *undo, const EgFilters *camera, int camera_delay, double rate_hz)
{
  const int taps = undo->taps;
  g_autoptr (EgFilterSpectra) second = eg_trial_spectra (undo, taps, taps / 2, rate_hz);
  g_autoptr (EgFilterSpectra) first = eg_trial_spectra (camera, taps, camera_delay, rate_hz);
  g_autofree bool *is_undone = g_new0 (bool, first->bins);
  for (int bin = 1; bin < first->bins; bin++) {
    g_autoptr (EgMatrix) a = eg_filter_spectra_at (second, bin * first->bin_hz);
    g_autoptr (EgMatrix) b = eg_filter_spectra_at (first, bin * first->bin_hz);
    g_autoptr (EgMatrix) error = eg_matrix_product (a, EG_AS_IS, b, EG_AS_IS);
    eg_matrix_add_diagonal (error, -1);
    is_undone[bin] = eg_matrix_gain_is_under (error, eg_gain_from_db (WORST_ERROR_DB));
  }
  return eg_widest_run (is_undone, first->bins, first->bin_hz);
}
