/* Schmidt's MUSIC as a weight on the regular beam: pwd / (1 + 100 ‖Uₙᴴ d‖² / ‖d‖²). */
#include "eg-methods.h"

static const double SHARPNESS = 100;
static const double NOISE_UNDER_LARGEST = 0.01;
static const double NOISE_OVER_MEDIAN = 3;

/* eigenvalues: [size], ascending */
static int
signal_dimensions (const double *eigenvalues, int size, gconstpointer user_data)
{
  const EgMethodParams *params = user_data;
  if (params->music_sources > 0)
    return MIN (params->music_sources, size - 1);
  const double limit = fmax (NOISE_UNDER_LARGEST * eigenvalues[size - 1],
                             NOISE_OVER_MEDIAN * eigenvalues[(size - 1) / 2]);
  int count = 0;
  while (count < size && eigenvalues[count] < limit)
    count++;
  return size - count;
}

void
eg_music_form (const EgFieldBand *band, const EgMethodParams *params, EgForm *form)
{
  eg_form_borrow (form, band);
  form->spared = eg_matrix_subspace (band->cross, signal_dimensions, params);
  form->penalty = SHARPNESS;
}
