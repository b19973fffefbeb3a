#include "eg-motion.h"

#include "eg-harmonics.h"
#include "eg-number.h"
#include "eg-parallel.h"
#include "eg-quality.h"

enum {
  STEPS_PER_OCTAVE = 48,
  HARMONICS = 1 + EG_MOTION_AXES,
};

static const double WORST_ERROR_DB = 1;
static const double LOWEST_HZ = 1;
static const double LARGEST_SIZE = 12; /* kr, far above the aliasing of any array's first order */

static double
worst_error_db (const EgMatrix *obtained, double gain)
{
  double worst_db = 0;
  for (int direction = 0; direction < obtained->columns; direction++) {
    double power = 0;
    for (int row = 1; row < HARMONICS; row++)
      power += eg_norm (EG_AT (obtained, row, direction) / gain) / EG_MOTION_AXES;
    worst_db = fmax (worst_db, fabs (eg_db_from_power (power)));
  }
  return worst_db;
}

/* From the capsules to N3D harmonics of order 0 and 1.
 *
 * is_usable: written
 */
static EgMatrix *
design (const EgPlanParams *params, const EgResponse *response, bool *is_usable)
{
  EgEncoderParams first = params->encoder;
  first.order = 1;
  g_autoptr (EgMatrix) sampled = eg_encoder_sample (response);
  EgMatrix *encoder = eg_encoder_design (&first, response, sampled);
  g_autoptr (EgMatrix) obtained = eg_matrix_product (encoder, EG_AS_IS, sampled, EG_AS_IS);
  const EgOrderQuality quality = eg_quality_of_order (obtained, 1);
  *is_usable = quality.is_usable && worst_error_db (obtained, quality.gain) <= WORST_ERROR_DB;
  if (quality.is_usable)
    eg_matrix_scale (encoder, 1 / quality.gain);
  return encoder;
}

typedef struct {
  const EgPlanParams *params;
  double highest_hz;
  bool *is_usable; /* [steps], downwards from there */
} Search;

static double
step_hz (const Search *search, int step)
{
  return search->highest_hz * exp2 (-(double) step / STEPS_PER_OCTAVE);
}

static void
judge_step (int step, gpointer user_data)
{
  const Search *search = user_data;
  g_autoptr (EgResponse) response = eg_response_new (search->params->array, step_hz (search, step));
  if (eg_response_size (response) <= LARGEST_SIZE)
    eg_matrix_free (design (search->params, response, &search->is_usable[step]));
}

EgBand
eg_motion_range (const EgPlanParams *params, double highest_hz)
{
  if (!params->array)
    return params->usable_orders > 0 ? params->usable[0] : (EgBand){ 0, INFINITY };
  const int steps =
      params->encoder.order > 0 ? (int) (STEPS_PER_OCTAVE * log2 (highest_hz / LOWEST_HZ)) : 0;
  g_autofree bool *is_usable = g_new0 (bool, steps);
  Search search = { params, highest_hz, is_usable };
  eg_parallel_for (steps, judge_step, &search);
  EgBand widest = { 0, 0 };
  for (int step = 0, first = 0, most = 0; step < steps; step++)
    if (!is_usable[step]) {
      first = step + 1;
    } else if (step - first > most) {
      most = step - first;
      widest = (EgBand){ ceil (step_hz (&search, step)), floor (step_hz (&search, first)) };
    }
  return widest;
}

typedef struct {
  EgPickup *pickup;
  const EgLines *lines;
  int channels;
  const EgPlanParams *params;
  const EgMatrix *axes; /* [1 or EG_MOTION_AXES][HARMONICS] */
} Aiming;

static EgMatrix *
harmonics_of_channels (const Aiming *aiming, int line)
{
  const EgPlanParams *params = aiming->params;
  if (!params->array)
    return eg_matrix_top (params->to_n3d, HARMONICS);
  g_autoptr (EgResponse) response =
      eg_response_new (params->array, eg_lines_centre_hz (aiming->lines, line));
  bool is_usable = false;
  g_autoptr (EgMatrix) encoder = design (params, response, &is_usable);
  g_autoptr (EgMatrix) selection =
      eg_capsule_selection (params->capsules, params->array->count, aiming->channels);
  return eg_matrix_product (encoder, EG_AS_IS, selection, EG_AS_IS);
}

static void
aim_line (int line, gpointer user_data)
{
  const Aiming *aiming = user_data;
  if (g_cancellable_is_cancelled (aiming->params->cancellable))
    return;
  g_autoptr (EgMatrix) harmonics = harmonics_of_channels (aiming, line);
  aiming->pickup->mixes[line] = eg_matrix_product (aiming->axes, EG_AS_IS, harmonics, EG_AS_IS);
}

EgPickup *
eg_motion_pickup_new (const EgLines *lines, int channels, const EgPlanParams *params,
                      const EgVector *along)
{
  /* In N3D a wave's first order is √3 times its direction. */
  double aimed[HARMONICS] = { 0 };
  if (along)
    eg_harmonics (1, *along, aimed);
  g_autoptr (EgMatrix) axes = eg_matrix_new (along ? 1 : EG_MOTION_AXES, HARMONICS);
  for (int i = 1; i < HARMONICS; i++)
    EG_AT (axes, along ? 0 : i - 1, i) = along ? aimed[i] / 3 : 1 / sqrt (3);
  EgPickup *pickup = eg_pickup_new_silent (lines->count);
  eg_parallel_for (lines->count, aim_line, &(Aiming){ pickup, lines, channels, params, axes });
  return pickup;
}
