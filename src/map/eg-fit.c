#include "eg-fit.h"

#include <string.h>

#include "eg-nnls.h"
#include "eg-parallel.h"

enum {
  UNKNOWNS = EG_MAX_SOURCES + EG_BACKGROUNDS,
  LONGEST_STRIDE = 256,
};

static const double REFINING_REACH_DEG = 30;
static const double SETTLED_DEG = 0.05;
static const double LEAST_NOISE_SHARE = 1e-4;
static const double LEAST_DIMENSIONS = 3; /* a small array still has pressure and its gradient */
static const double CHANCE_IN_MANY_BANDS = 3;
static const double CHANCE_IN_ONE_BAND = 13;

static size_t
size_of (const EgField *field)
{
  return sizeof (EgFit) + field->count * sizeof (EgBandPowers);
}

/* A band of one channel has no directions, and all of it counts as diffuse. */
static void
solve_band (const EgFit *fit, const EgFieldBand *band, EgBandPowers *powers)
{
  const int size = band->cross->rows, waves = size > 1 ? fit->count : 0;
  const int count = waves + EG_BACKGROUNDS;
  EgMatrix *const *backgrounds = band->backgrounds;
  const int plain = band->response ? EG_NOISE : EG_DIFFUSE; /* which is the identity */
  double gram[UNKNOWNS * UNKNOWNS], projection[UNKNOWNS], solution[UNKNOWNS] = { 0 };
  /* These come first, since they read each matrix in order and leave it in the cache. */
  for (int i = 0; i < EG_BACKGROUNDS; i++) {
    projection[waves + i] =
        i == plain ? eg_matrix_trace (band->cross) : eg_matrix_inner (backgrounds[i], band->cross);
    for (int j = 0; j < EG_BACKGROUNDS; j++)
      gram[(waves + i) * count + waves + j] = band->overlaps[i][j];
  }
  g_autoptr (EgMatrix) steering = eg_matrix_new (waves, size);
  for (int i = 0; i < waves; i++) {
    double complex *own = &EG_AT (steering, i, 0);
    const double norm = eg_band_steer (band, fit->directions[i], own);
    projection[i] = eg_matrix_form (band->cross, own);
    for (int j = 0; j <= i; j++)
      gram[i * count + j] = gram[j * count + i] =
          eg_norm (eg_dot (own, &EG_AT (steering, j, 0), size));
    for (int j = waves; j < count; j++)
      gram[i * count + j] = gram[j * count + i] =
          j - waves == plain ? norm : eg_matrix_form (backgrounds[j - waves], own);
  }

  const double explained = eg_nnls (gram, projection, count, solution);
  *powers = (EgBandPowers){ 0 };
  for (int i = 0; i < EG_BACKGROUNDS; i++)
    powers->backgrounds[i] = solution[waves + i];
  for (int i = 0; i < waves; i++)
    powers->waves[i] = solution[i];
  powers->misfit =
      sqrt (fmax (0, eg_matrix_inner (band->cross, band->cross) - explained)) / band->mean_norm;
}

static void
solve_one (int index, gpointer user_data)
{
  EgFit *fit = user_data;
  solve_band (fit, &fit->field->bands[index], &fit->bands[index]);
}

static void
solve (EgFit *fit)
{
  eg_parallel_for (fit->field->count, solve_one, fit);
  fit->misfit = 0;
  for (int wave = 0; wave < fit->count; wave++)
    fit->powers[wave] = 0;
  for (int i = 0; i < fit->field->count; i++) {
    fit->misfit += fit->bands[i].misfit;
    for (int wave = 0; wave < fit->count; wave++)
      fit->powers[wave] += fit->bands[i].waves[wave];
  }
}

EgFit *
eg_fit_new (const EgField *field, const EgPeak *peaks, int count)
{
  EgFit *fit = g_malloc0 (size_of (field));
  fit->field = field;
  fit->count = MIN (count, EG_MAX_SOURCES);
  for (int wave = 0; wave < fit->count; wave++)
    fit->directions[wave] = eg_shape_fold (&field->shape, peaks[wave].direction);
  solve (fit);
  return fit;
}

EgFit *
eg_fit_copy (const EgFit *fit)
{
  return g_memdup2 (fit, size_of (fit->field));
}

void
eg_fit_add (EgFit *fit, EgVector direction)
{
  g_assert (fit->count < EG_MAX_SOURCES);
  fit->directions[fit->count++] = eg_shape_fold (&fit->field->shape, direction);
  solve (fit);
}

void
eg_fit_remove (EgFit *fit, int wave)
{
  for (fit->count--; wave < fit->count; wave++)
    fit->directions[wave] = fit->directions[wave + 1];
  solve (fit);
}

/* The fitted cross-spectra of a band, without the wave `except`, which may be -1. */
static EgMatrix *
model (const EgFit *fit, int index, int except)
{
  const EgFieldBand *band = &fit->field->bands[index];
  const EgBandPowers *powers = &fit->bands[index];
  EgMatrix *matrix = eg_matrix_new (band->cross->rows, band->cross->rows);
  for (EgBackground kind = 0; kind < EG_BACKGROUNDS; kind++)
    eg_matrix_add (matrix, powers->backgrounds[kind], band->backgrounds[kind]);
  for (int wave = 0; wave < fit->count; wave++)
    if (wave != except && powers->waves[wave] > 0) {
      double complex steering[EG_MAX_CHANNELS];
      eg_band_steer (band, fit->directions[wave], steering);
      eg_matrix_add_outer (matrix, powers->waves[wave], steering);
    }
  return matrix;
}

typedef struct {
  const EgFit *fit;
  int wave;
  EgForms *forms;
} Forming;

static void
model_band (int index, gpointer user_data)
{
  const Forming *self = user_data;
  self->forms->forms[index].numerator = model (self->fit, index, -1);
}

EgForms *
eg_fit_forms (const EgFit *fit)
{
  EgForms *forms = eg_forms_new (fit->field);
  eg_parallel_for (fit->field->count, model_band, &(Forming){ .fit = fit, .forms = forms });
  return forms;
}

/* Least squares favours the largest dᴴ R d / ‖d‖², whatever the array's own pattern. */
static double
match (EgVector direction, gconstpointer user_data)
{
  const EgForms *rest = user_data;
  double sum = 0;
  for (int i = 0; i < rest->field->count; i++) {
    const EgForm *form = &rest->forms[i];
    double complex steering[EG_MAX_CHANNELS];
    const double norm =
        form->numerator ? eg_band_steer (&rest->field->bands[i], direction, steering) : 0;
    if (norm > 0)
      sum += form->scale * eg_matrix_form (form->numerator, steering) / norm;
  }
  return sum;
}

/* A band counts by the wave's share of it. */
static void
isolate_wave (int index, gpointer user_data)
{
  const Forming *self = user_data;
  const EgFieldBand *band = &self->fit->field->bands[index];
  const double power = self->fit->bands[index].waves[self->wave];
  if (power <= 1e-5 * self->fit->powers[self->wave])
    return;
  EgForm *form = &self->forms->forms[index];
  g_autoptr (EgMatrix) others = model (self->fit, index, self->wave);
  form->numerator = eg_matrix_copy (band->cross);
  eg_matrix_add (form->numerator, -1, others);
  form->scale = fmin (1, power / band->power) / band->mean_norm;
}

static void
move_wave (EgFit *fit, int wave)
{
  g_autoptr (EgForms) rest = eg_forms_new (fit->field);
  eg_parallel_for (fit->field->count, isolate_wave, &(Forming){ fit, wave, rest });
  fit->directions[wave] =
      eg_climb_on_threads (match, rest, fit->directions[wave], REFINING_REACH_DEG).direction;
}

/* What moving the waves lowers. */
static double
cost (const EgFit *fit)
{
  double sum = 0;
  for (int i = 0; i < fit->field->count; i++)
    sum += fit->bands[i].misfit * fit->bands[i].misfit / fit->field->bands[i].power;
  return sum;
}

/* Waves within each other's lobes creep along a valley, so go on the way that they went. */
static void
stride_on (EgFit *fit, const EgVector *before)
{
  g_autofree EgFit *trial = eg_fit_copy (fit);
  EgVector steps[EG_MAX_SOURCES];
  const int count = fit->count;
  for (int wave = 0; wave < count; wave++)
    steps[wave] = eg_vector_add (fit->directions[wave], -1, before[wave]);
  for (int stride = 1; stride <= LONGEST_STRIDE; stride *= 2) {
    for (int wave = 0; wave < count; wave++)
      trial->directions[wave] =
          eg_vector_unit (eg_vector_add (fit->directions[wave], stride, steps[wave]));
    solve (trial);
    if (cost (trial) >= cost (fit))
      return;
    memcpy (fit, trial, size_of (fit->field));
  }
}

void
eg_fit_refine (EgFit *fit, int rounds)
{
  for (int round = 0; round < rounds && !g_cancellable_is_cancelled (fit->field->cancellable);
       round++) {
    EgVector before[EG_MAX_SOURCES];
    memcpy (before, fit->directions, sizeof before);
    for (int wave = 0; wave < fit->count; wave++)
      move_wave (fit, wave);
    solve (fit);
    if (fit->count > 1 && round % 2 == 1)
      stride_on (fit, before);
    double moved_deg = 0;
    for (int wave = 0; wave < fit->count; wave++) {
      fit->directions[wave] = eg_shape_fold (&fit->field->shape, fit->directions[wave]);
      moved_deg = fmax (moved_deg, eg_angle_between_deg (before[wave], fit->directions[wave]));
    }
    if (moved_deg < SETTLED_DEG && (fit->count == 1 || round % 2 == 1))
      break;
  }
}

/* The misfit spreads over as many dimensions as the square of the band's directivity. */
double
eg_fit_significance (const EgFit *fit, int wave)
{
  double own = 0, lent = 0;
  for (int i = 0; i < fit->field->count; i++) {
    const double power = fit->bands[i].waves[wave];
    own += power * power;
    lent += power * fit->bands[i].misfit / fit->field->bands[i].directivity;
  }
  return lent > 0 ? own / lent : INFINITY;
}

/* Twice the log-likelihood ratio of a wave in diffuse noise against the noise alone, for n values
 * in M dimensions and a ratio r of wave to noise: 2n · (M ln (1 + r) − ln (1 + M r)). */
static double
band_evidence (const EgFit *fit, int index, int wave)
{
  const EgFieldBand *band = &fit->field->bands[index];
  const double *waves = fit->bands[index].waves;
  const double total = eg_matrix_trace (band->cross) / band->mean_norm;
  double noise = total;
  for (int i = 0; i < fit->count; i++)
    noise -= waves[i];
  const double ratio = waves[wave] / fmax (noise, LEAST_NOISE_SHARE * total);
  const double dimensions = fmax (band->directivity, LEAST_DIMENSIONS);
  return 2 * band->width_hz * fit->field->duration_s *
         (dimensions * log1p (ratio) - log1p (dimensions * ratio));
}

/* Bands count by the wave's power in them. Chance does best where one band decides. */
double
eg_fit_evidence (const EgFit *fit, int wave)
{
  double mean = 0, concentration = 0;
  for (int i = 0; i < fit->field->count; i++)
    if (fit->bands[i].waves[wave] > 0) {
      const double share = fit->bands[i].waves[wave] / fit->powers[wave];
      mean += share * band_evidence (fit, i, wave);
      concentration += share * share;
    }
  return mean / (CHANCE_IN_MANY_BANDS + CHANCE_IN_ONE_BAND * concentration);
}

double
eg_fit_lobe (const EgFit *fit, int wave, EgVector direction)
{
  double picked_up = 0;
  for (int i = 0; i < fit->field->count; i++) {
    const EgFieldBand *band = &fit->field->bands[i];
    if (fit->bands[i].waves[wave] <= 0)
      continue;
    double complex own[EG_MAX_CHANNELS], beam[EG_MAX_CHANNELS];
    const double norms =
        eg_band_steer (band, fit->directions[wave], own) * eg_band_steer (band, direction, beam);
    if (norms > 0)
      picked_up +=
          fit->bands[i].waves[wave] * eg_norm (eg_dot (beam, own, band->cross->rows)) / norms;
  }
  return fit->powers[wave] > 0 ? picked_up / fit->powers[wave] : 1;
}
