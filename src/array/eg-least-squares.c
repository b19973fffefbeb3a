/* H = (Y Cᴴ / Q) (C Cᴴ / Q + λI)⁻¹ over a t-design. */
#include "eg-ambisonics.h"
#include "eg-grids.h"
#include "eg-inversions.h"

enum {
  BISECTIONS = 14,
  EXPANSION_ORDER = 10, /* the highest whose products the t-design sums exactly */
};

static const double LEAST_REGULARISATION = 1e-9;

/* With C Cᴴ / Q = U diag(powers) Uᴴ, the encoder is targets · diag(1 / (powers + λ)) · Uᴴ. */
typedef struct {
  EgMatrix *targets;
  EgMatrix *basis;
  double powers[EG_MAX_CHANNELS];
} Spectrum;

static void
clear_spectrum (Spectrum *spectrum)
{
  eg_matrix_free (spectrum->targets);
  eg_matrix_free (spectrum->basis);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Spectrum, clear_spectrum)

static Spectrum
decompose (const EgMatrix *target, const EgMatrix *sampled, double weight)
{
  g_autoptr (EgMatrix) gram = eg_matrix_product (sampled, EG_AS_IS, sampled, EG_ADJOINT);
  g_autoptr (EgMatrix) overlap = eg_matrix_product (target, EG_AS_IS, sampled, EG_ADJOINT);
  eg_matrix_scale (gram, weight);
  eg_matrix_scale (overlap, weight);
  Spectrum spectrum;
  spectrum.basis = eg_matrix_eigen (gram, spectrum.powers);
  spectrum.targets = eg_matrix_product (overlap, EG_AS_IS, spectrum.basis, EG_AS_IS);
  return spectrum;
}

static EgMatrix *
regularised (const Spectrum *spectrum, double lambda)
{
  EgMatrix *matrix = eg_matrix_copy (spectrum->targets);
  for (int column = 0; column < matrix->columns; column++) {
    const double factor = 1 / (fmax (spectrum->powers[column], 0) + lambda);
    for (int row = 0; row < matrix->rows; row++)
      EG_AT (matrix, row, column) *= factor;
  }
  return matrix;
}

static EgMatrix *
solve (const Spectrum *spectrum, double lambda)
{
  g_autoptr (EgMatrix) solved = regularised (spectrum, lambda);
  return eg_matrix_product (solved, EG_AS_IS, spectrum->basis, EG_ADJOINT);
}

static bool
is_within_gain (const Spectrum *spectrum, double lambda, double max_gain, bool is_n3d)
{
  g_autoptr (EgMatrix) matrix = regularised (spectrum, lambda);
  if (is_n3d)
    eg_rows_to_sn3d (matrix);
  return eg_matrix_gain_is_under (matrix, max_gain);
}

/* No target has a gain above 1, so the bounding λ is always enough. */
static double
least_lambda (const Spectrum *spectrum, double max_gain, bool is_n3d)
{
  double high = eg_bounding_lambda (max_gain), low = fmin (LEAST_REGULARISATION, 1e-3 * high);
  if (is_within_gain (spectrum, low, max_gain, is_n3d))
    return low;
  for (int i = 0; i < BISECTIONS; i++) {
    const double middle = sqrt (low * high);
    *(is_within_gain (spectrum, middle, max_gain, is_n3d) ? &high : &low) = middle;
  }
  return high;
}

EgMatrix *
eg_invert_kirkeby (const EgInversionProblem *problem)
{
  g_auto (Spectrum) spectrum =
      decompose (problem->target, problem->sampled, 1.0 / problem->sampled->columns);
  return solve (&spectrum, problem->lambda > 0 ? problem->lambda
                                               : least_lambda (&spectrum, problem->max_gain,
                                                               problem->sps_microphones == 0));
}

EgMatrix *
eg_invert_least_squares (const EgInversionProblem *problem)
{
  g_auto (Spectrum) spectrum =
      decompose (problem->target, problem->sampled, 1.0 / problem->sampled->columns);
  return solve (&spectrum, eg_bounding_lambda (problem->max_gain));
}

static gpointer
create_expansion (G_GNUC_UNUSED gpointer unused)
{
  const EgGrid *grid = eg_grid_t_design ();
  EgMatrix *expansion = eg_harmonics_matrix (EXPANSION_ORDER, grid->directions, grid->count);
  eg_matrix_scale (expansion, 1.0 / grid->count);
  return expansion;
}

EgMatrix *
eg_invert_in_harmonics (const EgInversionProblem *problem)
{
  static GOnce once = G_ONCE_INIT;
  const EgMatrix *expansion = g_once (&once, create_expansion, NULL);
  g_autoptr (EgMatrix) target = eg_matrix_product (problem->target, EG_AS_IS, expansion, EG_AS_IS);
  g_autoptr (EgMatrix) heard = eg_matrix_product (problem->sampled, EG_AS_IS, expansion, EG_AS_IS);
  g_auto (Spectrum) spectrum = decompose (target, heard, 1);
  return solve (&spectrum, eg_bounding_lambda (problem->max_gain));
}

EgMatrix *
eg_invert_within_gain (const EgMatrix *target, const EgMatrix *matrix, double max_gain)
{
  g_auto (Spectrum) spectrum = decompose (target, matrix, 1);
  return solve (&spectrum, least_lambda (&spectrum, max_gain, false));
}
