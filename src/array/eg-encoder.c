#include "eg-encoder.h"

#include "eg-ambisonics.h"
#include "eg-grids.h"
#include "eg-number.h"
#include "eg-parallel.h"
#include "eg-quality.h"

enum {
  BISECTIONS = 14
};

static const double LEAST_REGULARISATION = 1e-9;

/* With C Cᴴ / Q = U diag(powers) Uᴴ, the encoder is targets · diag(1 / (powers + λ)) · Uᴴ. */
typedef struct {
  const EgMatrix *targets;
  const double *powers;
  double max_gain;
} Problem;

static EgMatrix *
regularised (const Problem *problem, double lambda)
{
  EgMatrix *matrix = eg_matrix_copy (problem->targets);
  for (int column = 0; column < matrix->columns; column++) {
    const double factor = 1 / (fmax (problem->powers[column], 0) + lambda);
    for (int row = 0; row < matrix->rows; row++)
      EG_AT (matrix, row, column) *= factor;
  }
  return matrix;
}

static void
scale_to_sn3d (EgMatrix *n3d)
{
  for (int row = 0; row < n3d->rows; row++)
    eg_matrix_scale_row (n3d, row, 1 / sqrt (2 * eg_harmonic_order (row) + 1));
}

static double
least_squares_lambda (const Problem *problem)
{
  return 1 / (4 * problem->max_gain * problem->max_gain);
}

static bool
is_within_gain (const Problem *problem, double lambda)
{
  g_autoptr (EgMatrix) matrix = regularised (problem, lambda);
  scale_to_sn3d (matrix);
  return eg_matrix_gain_is_under (matrix, problem->max_gain);
}

static double
kirkeby_lambda (const Problem *problem)
{
  double low = LEAST_REGULARISATION, high = least_squares_lambda (problem);
  if (is_within_gain (problem, low))
    return low;
  for (int i = 0; i < BISECTIONS; i++) {
    const double middle = sqrt (low * high);
    *(is_within_gain (problem, middle) ? &high : &low) = middle;
  }
  return high;
}

static double (*const INVERSIONS[]) (const Problem *) = {
  [EG_INVERSION_KIRKEBY] = kirkeby_lambda,
  [EG_INVERSION_LEAST_SQUARES] = least_squares_lambda,
};

EgMatrix *
eg_encoder_sample (const EgResponse *response)
{
  const EgGrid *grid = eg_grid_t_design ();
  return eg_response_matrix (response, grid->directions, grid->count);
}

EgMatrix *
eg_encoder_design (const EgEncoderParams *params, const EgMatrix *sampled)
{
  g_autoptr (EgMatrix) ideal =
      eg_matrix_top (eg_quality_ideal (), eg_harmonic_count (params->order));
  g_autoptr (EgMatrix) gram = eg_matrix_product (sampled, EG_AS_IS, sampled, EG_ADJOINT);
  g_autoptr (EgMatrix) overlap = eg_matrix_product (ideal, EG_AS_IS, sampled, EG_ADJOINT);
  eg_matrix_scale (gram, 1.0 / sampled->columns);
  eg_matrix_scale (overlap, 1.0 / sampled->columns);

  double powers[EG_MAX_CHANNELS];
  g_autoptr (EgMatrix) basis = eg_matrix_eigen (gram, powers);
  g_autoptr (EgMatrix) targets = eg_matrix_product (overlap, EG_AS_IS, basis, EG_AS_IS);
  const Problem problem = { targets, powers, eg_gain_from_db (params->max_gain_db) };
  g_autoptr (EgMatrix) solved = regularised (&problem, INVERSIONS[params->inversion](&problem));
  return eg_matrix_product (solved, EG_AS_IS, basis, EG_ADJOINT);
}

typedef struct {
  const EgArray *array;
  const EgEncoderParams *params;
  double bin_hz;
  const float complex *spectra; /* of the finished filters */
  bool *is_usable;              /* [bins][EG_MAX_ORDER + 1] */
} Design;

static void
apply_capsule_errors (EgMatrix *encoder, const EgArray *array, double frequency_hz, int exponent)
{
  for (int column = 0; column < encoder->columns; column++) {
    const double complex error = eg_capsule_error (&array->capsules[column], frequency_hz);
    const double complex factor = exponent > 0 ? error : 1 / error;
    for (int row = 0; row < encoder->rows; row++)
      EG_AT (encoder, row, column) *= factor;
  }
}

static EgMatrix *
wanted_response (double frequency_hz, gconstpointer user_data)
{
  const Design *design = user_data;
  g_autoptr (EgResponse) response = eg_response_new (design->array, frequency_hz);
  g_autoptr (EgMatrix) sampled = eg_encoder_sample (response);
  EgMatrix *encoder = eg_encoder_design (design->params, sampled);
  scale_to_sn3d (encoder);
  apply_capsule_errors (encoder, design->array, frequency_hz, -1);
  return encoder;
}

static void
judge_bin (int bin, gpointer user_data)
{
  const Design *design = user_data;
  const int order = design->params->order;
  g_autoptr (EgMatrix) delivered = eg_matrix_new (eg_harmonic_count (order), design->array->count);
  const size_t pairs = (size_t) delivered->rows * delivered->columns;
  for (size_t pair = 0; pair < pairs; pair++)
    delivered->values[pair] = design->spectra[bin * pairs + pair];
  apply_capsule_errors (delivered, design->array, bin * design->bin_hz, 1);
  for (int row = 0; row < delivered->rows; row++)
    eg_matrix_scale_row (delivered, row, sqrt (2 * eg_harmonic_order (row) + 1));

  g_autoptr (EgResponse) response = eg_response_new (design->array, bin * design->bin_hz);
  g_autoptr (EgMatrix) sampled = eg_encoder_sample (response);
  g_autoptr (EgMatrix) obtained = eg_matrix_product (delivered, EG_AS_IS, sampled, EG_AS_IS);
  for (int n = 1; n <= order; n++)
    design->is_usable[bin * (EG_MAX_ORDER + 1) + n] = eg_quality_of_order (obtained, n).is_usable;
}

/* The widest run in octaves. */
static EgBand
usable_range (const Design *design, int bins, int order)
{
  EgBand widest = { 0, 0 };
  for (int bin = 1, first = 1; bin < bins; bin++) {
    if (!design->is_usable[bin * (EG_MAX_ORDER + 1) + order])
      first = bin + 1;
    else if (bin > first && bin * widest.low_hz >= first * widest.high_hz)
      widest = (EgBand){ first * design->bin_hz, bin * design->bin_hz };
  }
  return widest;
}

EgFilters *
eg_encoder_filters (const EgArray *array, const EgEncoderParams *params, int taps, double rate_hz,
                    EgBand *usable)
{
  const int bins = taps / 2 + 1;
  g_autofree bool *is_usable = g_new0 (bool, (size_t) bins *(EG_MAX_ORDER + 1));
  Design design = { array, params, rate_hz / taps, NULL, is_usable };
  EgFilters *filters = eg_filters_from_response (eg_harmonic_count (params->order), array->count,
                                                 taps, rate_hz, wanted_response, &design);
  g_autofree float complex *spectra = eg_filters_spectra (filters);
  design.spectra = spectra;
  eg_parallel_for (bins, judge_bin, &design);
  for (int order = 1; order <= params->order; order++)
    usable[order - 1] = usable_range (&design, bins, order);
  return filters;
}
