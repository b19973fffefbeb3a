#include "eg-filter-quality.h"

#include "eg-grids.h"
#include "eg-number.h"
#include "eg-parallel.h"
#include "eg-response.h"
#include "eg-sps-format.h"

enum {
  PROBES_PER_OCTAVE = 48
};

static double
nearest_hz (const EgTrial *trial, double frequency_hz)
{
  return trial->filters->bin_hz * round (frequency_hz / trial->filters->bin_hz);
}

/* [outputs][capsules], from ideal capsules. */
static EgMatrix *
matrix_at (const EgTrial *trial, double frequency_hz)
{
  g_autoptr (EgMatrix) own = eg_filter_spectra_at (trial->filters, frequency_hz);
  g_autoptr (EgMatrix) camera =
      trial->camera ? eg_filter_spectra_at (trial->camera, frequency_hz) : NULL;
  EgMatrix *matrix =
      camera ? eg_matrix_product (own, EG_AS_IS, camera, EG_AS_IS) : g_steal_pointer (&own);
  for (int column = 0; column < matrix->columns; column++) {
    const double complex error =
        eg_capsule_error (&trial->array->capsules[column], nearest_hz (trial, frequency_hz));
    for (int row = 0; row < matrix->rows; row++)
      EG_AT (matrix, row, column) *= error;
  }
  return matrix;
}

static EgMatrix *
respond (const EgTrial *trial, const EgMatrix *matrix, double frequency_hz,
         const EgVector *directions, int count)
{
  g_autoptr (EgResponse) response =
      eg_response_new (trial->array, nearest_hz (trial, frequency_hz));
  g_autoptr (EgMatrix) sampled = eg_response_matrix (response, directions, count);
  return eg_matrix_product (matrix, EG_AS_IS, sampled, EG_AS_IS);
}

EgMatrix *
eg_trial_patterns (const EgTrial *trial, double frequency_hz, const EgVector *directions, int count)
{
  g_autoptr (EgMatrix) matrix = matrix_at (trial, frequency_hz);
  return respond (trial, matrix, frequency_hz, directions, count);
}

void
eg_trial_judge (const EgTrial *trial, double frequency_hz, EgOrderQuality *qualities)
{
  const EgGrid *grid = eg_grid_t_design ();
  g_autoptr (EgMatrix) matrix = matrix_at (trial, frequency_hz);
  g_autoptr (EgMatrix) encoder = eg_matrix_product (trial->to_n3d, EG_AS_IS, matrix, EG_AS_IS);
  g_autoptr (EgMatrix) obtained =
      respond (trial, encoder, frequency_hz, grid->directions, grid->count);
  for (int order = 0; eg_harmonic_count (order) <= obtained->rows; order++)
    qualities[order] = eg_quality_of_order (obtained, order);
}

EgBand
eg_widest_run (const bool *holds, int bins, double bin_hz)
{
  EgBand widest = { 0, 0 };
  for (int bin = 1, first = 1; bin < bins; bin++) {
    if (!holds[bin])
      first = bin + 1;
    else if (bin > first && bin * widest.low_hz >= first * widest.high_hz)
      widest = (EgBand){ first * bin_hz, bin * bin_hz };
  }
  return widest;
}

typedef struct {
  const EgTrial *trial;
  const GArray *probes; /* int, bins */
  unsigned *orders;     /* [bins], a bit for each usable order */
} Search;

static unsigned
usable_orders (const EgTrial *trial, int bin)
{
  const double frequency_hz = bin * trial->filters->bin_hz;
  if (!eg_band_holds (eg_array_band (trial->array), (EgBand){ frequency_hz, frequency_hz }))
    return 0;
  EgOrderQuality qualities[EG_MAX_ORDER + 1] = { 0 };
  eg_trial_judge (trial, frequency_hz, qualities);
  unsigned orders = 0;
  for (int order = 1; order <= EG_MAX_ORDER; order++)
    orders |= (unsigned) qualities[order].is_usable << order;
  return orders;
}

static void
judge_probe (int index, gpointer user_data)
{
  const Search *search = user_data;
  const int bin = g_array_index (search->probes, int, index);
  search->orders[bin] = usable_orders (search->trial, bin);
}

/* Only where two probes differ is every bin between them judged. */
static void
fill_gap (int index, gpointer user_data)
{
  const Search *search = user_data;
  const int *ends = &g_array_index (search->probes, int, index);
  const unsigned first = search->orders[ends[0]], last = search->orders[ends[1]];
  for (int bin = ends[0] + 1; bin < ends[1]; bin++)
    search->orders[bin] = first == last ? first : usable_orders (search->trial, bin);
}

void
eg_trial_usable (const EgTrial *trial, EgBand *usable)
{
  const int bins = trial->filters->bins;
  g_autoptr (GArray) probes = g_array_new (FALSE, FALSE, sizeof (int));
  /* Odd steps, so that the probes fall both on and between the filters' own frequencies. */
  for (int bin = 1; bin < bins - 1;
       bin += 1 + 2 * (int) (bin * (exp2 (1.0 / PROBES_PER_OCTAVE) - 1) / 2))
    g_array_append_val (probes, bin);
  g_array_append_vals (probes, &(int){ bins - 1 }, 1);
  g_autofree unsigned *orders = g_new0 (unsigned, bins);
  Search search = { trial, probes, orders };
  eg_parallel_for ((int) probes->len, judge_probe, &search);
  eg_parallel_for ((int) probes->len - 1, fill_gap, &search);

  g_autofree bool *is_usable = g_new (bool, bins);
  for (int order = 1; eg_harmonic_count (order) <= trial->to_n3d->rows; order++) {
    for (int bin = 0; bin < bins; bin++)
      is_usable[bin] = orders[bin] >> order & 1;
    usable[order - 1] = eg_widest_run (is_usable, bins, trial->filters->bin_hz);
  }
}

static double
correlate_patterns (const EgMatrix *obtained, double pressure_share, int exponent)
{
  const EgGrid *grid = eg_grid_t_design ();
  g_autoptr (EgMatrix) ideal =
      eg_sps_patterns (obtained->rows, pressure_share, exponent, grid->directions, grid->count);
  double mean = 0;
  for (int row = 0; row < obtained->rows; row++) {
    const double complex *own = &EG_AT (obtained, row, 0), *aim = &EG_AT (ideal, row, 0);
    const double powers = creal (eg_dot (own, own, grid->count) * eg_dot (aim, aim, grid->count));
    mean += powers > 0 ? cabs (eg_dot (aim, own, grid->count)) / sqrt (powers) / obtained->rows : 0;
  }
  return mean;
}

EgSpsQuality
eg_trial_judge_sps (const EgTrial *trial, double frequency_hz)
{
  const EgGrid *grid = eg_grid_t_design ();
  g_autoptr (EgMatrix) obtained =
      eg_trial_patterns (trial, frequency_hz, grid->directions, grid->count);
  EgSpsQuality quality = {
    .correlation = correlate_patterns (obtained, EG_SPS_PRESSURE_SHARE, EG_SPS_EXPONENT),
    .restoring_db = -eg_db_from_power (eg_matrix_inner (obtained, obtained) / grid->count),
  };
  for (int kind = 0; kind < 2; kind++)
    for (int exponent = kind; exponent <= EG_SPS_EXPONENT; exponent++) {
      const double own =
          correlate_patterns (obtained, kind ? 0.5 : EG_SPS_PRESSURE_SHARE, exponent);
      if (own > quality.own_correlation) {
        quality.own_correlation = own;
        quality.is_cardioid = kind;
        quality.exponent = exponent;
      }
    }
  return quality;
}
