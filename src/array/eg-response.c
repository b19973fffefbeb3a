#include "eg-response.h"

#include <cblas.h>

#include "eg-grids.h"
#include "eg-harmonics.h"
#include "eg-number.h"
#include "eg-phasor.h"
#include "eg-sphere-modes.h"
#include "eg-vector.h"

enum {
  BLOCK = 32,         /* of signals, whose series stay in registers */
  MOST_SUMMED = 4000, /* directions */
};

static const double NEGLIGIBLE_NEAR_ORDER = 0.01; /* of the amplitude */
static const double LEAST_RADIANS = 1e-3; /* to a near source, where its gradient is finite */

struct EgResponse {
  const EgArray *array;
  double wavenumber;
  double size;
  double complex *deviations; /* [capsules], or NULL */
  EgMatrix *series;           /* [harmonics][capsules], of a sampled array */
  double beyond;              /* the wavenumber less the nearest at which it was sampled */
  int terms;
  double complex modes[]; /* [terms], of a rigid sphere */
};

static double
nearness (const EgArray *array)
{
  return array->focus_m > 0 ? eg_array_radius_m (array) / array->focus_m : 0;
}

static void
take_series (EgResponse *response)
{
  const EgArray *array = response->array;
  const double known =
      CLAMP (response->wavenumber, array->lowest_wavenumber, array->highest_wavenumber);
  g_autoptr (EgMatrix) all = eg_response_series_at (array->series, known);
  response->beyond = response->wavenumber - known;
  response->series = eg_matrix_new (all->rows, array->count);
  for (int row = 0; row < all->rows; row++)
    for (int c = 0; c < array->count; c++)
      EG_AT (response->series, row, c) = EG_AT (all, row, array->capsules[c].row);
}

EgResponse *
eg_response_new (const EgArray *array, double frequency_hz)
{
  const double wavenumber = 2 * G_PI * frequency_hz / array->sound_speed_m_s;
  const double size = wavenumber * eg_array_radius_m (array);
  const bool is_rigid = array->baffle == EG_BAFFLE_RIGID;
  const int most = is_rigid ? eg_sphere_most_modes (size, nearness (array)) : 0;
  EgResponse *response = g_malloc0 (sizeof (EgResponse) + most * sizeof (double complex));
  response->array = array;
  response->wavenumber = wavenumber;
  response->size = size;
  response->terms = is_rigid ? eg_sphere_modes (size, nearness (array), response->modes) : 0;
  if (array->series)
    take_series (response);
  response->deviations = array->deviations ? g_new (double complex, array->count) : NULL;
  for (int c = 0; array->deviations && c < array->count; c++)
    response->deviations[c] =
        eg_deviation (array->deviations, array->capsules[c].row, frequency_hz);
  return response;
}

void
eg_response_free (EgResponse *response)
{
  if (!response)
    return;
  eg_matrix_free (response->series);
  g_free (response->deviations);
  g_free (response);
}

const EgArray *
eg_response_array (const EgResponse *response)
{
  return response->array;
}

double complex
eg_response_deviation (const EgResponse *response, int capsule)
{
  return response->deviations ? response->deviations[capsule] : 1;
}

/* cosines: [BLOCK] */
EG_WIDELY_VECTORISED static void
sum_legendre_series (const double complex *factors, int terms, const double *cosines, int count,
                     double complex *sums)
{
  double before[BLOCK], current[BLOCK], real[BLOCK], imaginary[BLOCK];
  for (int i = 0; i < BLOCK; i++) {
    before[i] = real[i] = imaginary[i] = 0;
    current[i] = 1;
  }
  for (int n = 0; n < terms; n++) {
    const double fall = n / (n + 1.0), rise = 1 + fall;
    for (int i = 0; i < BLOCK; i++) {
      real[i] += creal (factors[n]) * current[i];
      imaginary[i] += cimag (factors[n]) * current[i];
      const double next = rise * cosines[i] * current[i] - fall * before[i];
      before[i] = current[i];
      current[i] = next;
    }
  }
  for (int i = 0; i < count; i++)
    sums[i] = real[i] + I * imaginary[i];
}

/* gain · e^{2πi·turns} */
EG_VECTORISED static void
turn_phasors (const double *gains, const double *turns, int count, double complex *phasors)
{
  double *parts = (double *) phasors;
  for (int i = 0; i < count; i++) {
    const EgPhasor turn = eg_phasor (turns[i]);
    parts[2 * i] = gains[i] * turn.cosine;
    parts[2 * i + 1] = gains[i] * turn.sine;
  }
}

/* A point source in free field. A directional capsule also hears the wave's curvature. */
static double complex
open_near (const EgResponse *response, const EgCapsule *capsule, EgVector direction)
{
  const double distance_m = response->array->focus_m, share = response->array->pressure_share;
  const EgVector way_m =
      eg_vector_add (eg_vector_scaled (direction, distance_m), -1, capsule->position_m);
  const double own_m = eg_vector_length (way_m);
  const double cosine = eg_vector_dot (capsule->facing, way_m) / own_m;
  const double complex gradient = 1 - I / fmax (response->wavenumber * own_m, LEAST_RADIANS);
  return (share + (1 - share) * cosine * gradient) * distance_m / own_m *
         cexp (I * response->wavenumber * (distance_m - own_m));
}

/* Beyond its samples, only the free-field delay goes on. signals: [capsules][count] */
static void
sum_series (const EgResponse *response, const EgVector *directions, int count,
            double complex *signals)
{
  const EgArray *array = response->array;
  const int harmonics = response->series->rows, width = 2 * array->count;
  g_autofree double *values = g_malloc_n ((size_t) count * harmonics, sizeof (double));
  g_autofree double complex *sums = g_new (double complex, (size_t) count * array->count);
  for (int i = 0; i < count; i++)
    eg_harmonics (eg_harmonic_order (harmonics - 1),
                  eg_unrotate (&array->orientation, directions[i]), values + i * harmonics);
  cblas_dgemm (CblasRowMajor, CblasNoTrans, CblasNoTrans, count, width, harmonics, 1, values,
               harmonics, (const double *) response->series->values, width, 0, (double *) sums,
               width);
  for (int c = 0; c < array->count; c++)
    for (int i = 0; i < count; i++) {
      const double lead_m = eg_vector_dot (array->capsules[c].position_m, directions[i]);
      signals[c * count + i] = sums[i * array->count + c] *
                               (response->beyond ? cexp (I * response->beyond * lead_m) : 1);
    }
}

/* Pairs capsules with directions; a step of 0 repeats the first. */
static void
respond (const EgResponse *response, const EgCapsule *capsules, int capsule_step,
         const EgVector *directions, int direction_step, int count, double complex *signals)
{
  const double share = response->array->pressure_share;
  const double turns_per_m = response->wavenumber / (2 * G_PI);
  for (int first = 0; first < count; first += BLOCK) {
    const int size = MIN (BLOCK, count - first);
    double cosines[BLOCK] = { 0 }, turns[BLOCK];
    for (int i = 0; i < size; i++) {
      const EgCapsule *capsule = &capsules[(first + i) * capsule_step];
      const EgVector direction = directions[(first + i) * direction_step];
      cosines[i] = eg_vector_dot (capsule->facing, direction);
      turns[i] = turns_per_m * eg_vector_dot (capsule->position_m, direction);
    }
    if (response->array->baffle == EG_BAFFLE_RIGID) {
      sum_legendre_series (response->modes, response->terms, cosines, size, signals + first);
    } else if (response->array->focus_m > 0) {
      for (int i = first; i < first + size; i++)
        signals[i] =
            open_near (response, &capsules[i * capsule_step], directions[i * direction_step]);
    } else {
      for (int i = 0; i < size; i++)
        cosines[i] = share + (1 - share) * cosines[i];
      turn_phasors (cosines, turns, size, signals + first);
    }
  }
}

/* signals: [capsules][count] */
static void
apply_deviations (const EgResponse *response, int count, double complex *signals)
{
  for (int c = 0; response->deviations && c < response->array->count; c++)
    cblas_zscal (count, &response->deviations[c], signals + (size_t) c * count, 1);
}

void
eg_response_at (const EgResponse *response, EgVector direction, double complex *signals)
{
  if (response->series)
    sum_series (response, &direction, 1, signals);
  else
    respond (response, response->array->capsules, 1, &direction, 0, response->array->count,
             signals);
  apply_deviations (response, 1, signals);
}

EgMatrix *
eg_response_matrix (const EgResponse *response, const EgVector *directions, int count)
{
  EgMatrix *matrix = eg_matrix_new (response->array->count, count);
  if (response->series)
    sum_series (response, directions, count, matrix->values);
  for (int row = 0; !response->series && row < matrix->rows; row++)
    respond (response, &response->array->capsules[row], 0, directions, 1, count,
             &EG_AT (matrix, row, 0));
  apply_deviations (response, count, matrix->values);
  return matrix;
}

double complex
eg_capsule_error (const EgCapsule *capsule, double frequency_hz)
{
  return eg_gain_from_db (capsule->gain_db) *
         cexp (-2 * G_PI * I * frequency_hz * capsule->delay_s);
}

/* The mean over all directions of two first-order patterns and the phase between their places. */
static double complex
open_coherence (double wavenumber, double p, const EgCapsule *a, const EgCapsule *b)
{
  const EgVector gap = eg_vector_add (a->position_m, -1, b->position_m);
  const double x = wavenumber * eg_vector_length (gap);
  const double j0 = x < 1e-2 ? 1 - x * x / 6 + pow (x, 4) / 120 : sin (x) / x;
  const double j1_over_x = x < 1e-2 ? 1.0 / 3 - x * x / 30 : (j0 - cos (x)) / (x * x);
  const double j2 = 3 * j1_over_x - j0;
  const double q = 1 - p;
  const double along_a = eg_vector_dot (a->facing, eg_vector_unit (gap));
  const double along_b = eg_vector_dot (b->facing, eg_vector_unit (gap));
  return p * p * j0 + I * p * q * (along_a + along_b) * j1_over_x * x +
         q * q * (eg_vector_dot (a->facing, b->facing) * j1_over_x - along_a * along_b * j2);
}

/* By the addition theorem this is a response too, with each mode's power for the mode. */
static EgMatrix *
sphere_diffuse (const EgResponse *response)
{
  const EgArray *array = response->array;
  EgMatrix *matrix = eg_matrix_new (array->count, array->count);
  g_autofree EgResponse *powers =
      g_memdup2 (response, sizeof (EgResponse) + response->terms * sizeof (double complex));
  for (int n = 0; n < response->terms; n++)
    powers->modes[n] = eg_norm (response->modes[n]) / (2 * n + 1);
  for (int row = 0; row < array->count; row++)
    respond (powers, array->capsules, 1, &array->capsules[row].facing, 0, array->count,
             &EG_AT (matrix, row, 0));
  return matrix;
}

static EgMatrix *
open_diffuse (const EgArray *array, double wavenumber, double pressure_share)
{
  EgMatrix *matrix = eg_matrix_new (array->count, array->count);
  for (int row = 0; row < array->count; row++)
    for (int column = 0; column < array->count; column++)
      EG_AT (matrix, row, column) = open_coherence (
          wavenumber, pressure_share, &array->capsules[row], &array->capsules[column]);
  return matrix;
}

/* Beyond the samples, the further delays are taken to be independent of the rest. */
static EgMatrix *
series_diffuse (const EgResponse *response)
{
  EgMatrix *matrix = open_diffuse (response->array, fabs (response->beyond), 1);
  g_autoptr (EgMatrix) gram =
      eg_matrix_product (response->series, EG_ADJOINT, response->series, EG_AS_IS);
  for (int i = 0; i < matrix->rows * matrix->columns; i++)
    matrix->values[i] *= conj (gram->values[i]);
  return matrix;
}

static EgMatrix *
diffuse_by_sum (const EgResponse *response)
{
  const int count = (int) fmin (3 * pow (eg_response_order (response) + 4, 2), MOST_SUMMED);
  g_autofree EgVector *directions = g_new (EgVector, count);
  eg_spread_lattice (directions, count);
  g_autoptr (EgMatrix) sampled = eg_response_matrix (response, directions, count);
  EgMatrix *matrix = eg_matrix_product (sampled, EG_AS_IS, sampled, EG_ADJOINT);
  eg_matrix_scale (matrix, 1.0 / count);
  return matrix;
}

EgMatrix *
eg_response_diffuse (const EgResponse *response)
{
  const EgArray *array = response->array;
  if (array->baffle == EG_BAFFLE_OPEN && array->focus_m > 0)
    return diffuse_by_sum (response);
  EgMatrix *matrix = array->baffle == EG_BAFFLE_OPEN
                         ? open_diffuse (array, response->wavenumber, array->pressure_share)
                         : (response->series ? series_diffuse : sphere_diffuse) (response);
  for (int row = 0; response->deviations && row < array->count; row++)
    for (int column = 0; column < array->count; column++)
      EG_AT (matrix, row, column) *=
          response->deviations[row] * conj (response->deviations[column]);
  return matrix;
}

double
eg_response_size (const EgResponse *response)
{
  return response->size;
}

double
eg_response_order_along (const EgResponse *response, double radius)
{
  const double near = nearness (response->array), usual = eg_order_of_size (response->size);
  double most = near > 0 ? log (NEGLIGIBLE_NEAR_ORDER) / log (near) + response->size : 0;
  if (response->series)
    most = eg_harmonic_order (response->series->rows - 1) - 2;
  return eg_order_of_size (radius * response->size) + fmax (0, most - usual);
}

double
eg_response_order (const EgResponse *response)
{
  return eg_response_order_along (response, 1);
}
