#include "eg-response.h"

#include "eg-number.h"
#include "eg-vector.h"

enum {
  BLOCK = 64,
  SPARE_TERMS = 14,
};

static const double NEGLIGIBLE_TERM = 1e-10;

struct EgResponse {
  const EgArray *array;
  double wavenumber;
  double size;
  int terms;
  double complex modes[]; /* [terms], a rigid sphere's factor on each Legendre polynomial */
};

/* (2n+1) iⁿ⁻¹ / (x² hₙ′(x)), with Hankel functions of the second kind, which are stable upward. */
static void
find_modes (EgResponse *response, int most)
{
  const double x = fmax (response->size, 1e-7);
  double complex hankel = I * cexp (-I * x) / x, next = hankel * (1 / x + I), turn = -I;
  for (int n = 0; n < most; n++) {
    const double complex mode = (2 * n + 1) * turn / (x * x * (n / x * hankel - next));
    if (n > x && cabs (mode) < NEGLIGIBLE_TERM)
      break;
    response->modes[response->terms++] = mode;
    const double complex after = (2 * n + 3) / x * next - hankel;
    hankel = next;
    next = after;
    turn *= I;
  }
}

EgResponse *
eg_response_new (const EgArray *array, double frequency_hz)
{
  const double wavenumber = 2 * G_PI * frequency_hz / array->sound_speed_m_s;
  const double size = wavenumber * eg_array_radius_m (array);
  const int most = array->baffle == EG_BAFFLE_RIGID ? (int) (size + cbrt (size)) + SPARE_TERMS : 0;
  EgResponse *response = g_malloc0 (sizeof (EgResponse) + most * sizeof (double complex));
  response->array = array;
  response->wavenumber = wavenumber;
  response->size = size;
  find_modes (response, most);
  return response;
}

void
eg_response_free (EgResponse *response)
{
  g_free (response);
}

EG_WIDELY_VECTORISED static void
sum_legendre_series (const double complex *factors, int terms, const double *cosines, int count,
                     double complex *sums)
{
  double before[BLOCK], current[BLOCK], real[BLOCK], imaginary[BLOCK];
  for (int i = 0; i < count; i++) {
    before[i] = real[i] = imaginary[i] = 0;
    current[i] = 1;
  }
  for (int n = 0; n < terms; n++) {
    const double rise = (2.0 * n + 1) / (n + 1), fall = n / (n + 1.0);
    for (int i = 0; i < count; i++) {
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

/* gain · e^{2πi·turns} to 10⁻⁹, from the series of the half angle; libm's would not vectorise. */
EG_VECTORISED static void
turn_phasors (const double *gains, const double *turns, int count, double complex *phasors)
{
  const double rounder = 0x1.8p52;
  double *parts = (double *) phasors;
  for (int i = 0; i < count; i++) {
    const double half = G_PI * (turns[i] - ((turns[i] + rounder) - rounder));
    double sine = 1, cosine = 1;
    for (int k = 14; k > 0; k -= 2) {
      sine = 1 - half * half * (1.0 / (k * (k + 1))) * sine;
      cosine = 1 - half * half * (1.0 / (k * (k - 1))) * cosine;
    }
    sine *= half;
    parts[2 * i] = gains[i] * (cosine * cosine - sine * sine);
    parts[2 * i + 1] = gains[i] * 2 * sine * cosine;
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
    double cosines[BLOCK], turns[BLOCK];
    for (int i = 0; i < size; i++) {
      const EgCapsule *capsule = &capsules[(first + i) * capsule_step];
      const EgVector direction = directions[(first + i) * direction_step];
      cosines[i] = eg_vector_dot (capsule->facing, direction);
      turns[i] = turns_per_m * eg_vector_dot (capsule->position_m, direction);
    }
    if (response->array->baffle == EG_BAFFLE_RIGID) {
      sum_legendre_series (response->modes, response->terms, cosines, size, signals + first);
    } else {
      for (int i = 0; i < size; i++)
        cosines[i] = share + (1 - share) * cosines[i];
      turn_phasors (cosines, turns, size, signals + first);
    }
  }
}

void
eg_response_at (const EgResponse *response, EgVector direction, double complex *signals)
{
  respond (response, response->array->capsules, 1, &direction, 0, response->array->count, signals);
}

EgMatrix *
eg_response_matrix (const EgResponse *response, const EgVector *directions, int count)
{
  EgMatrix *matrix = eg_matrix_new (response->array->count, count);
  for (int row = 0; row < matrix->rows; row++)
    respond (response, &response->array->capsules[row], 0, directions, 1, count,
             &EG_AT (matrix, row, 0));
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
open_coherence (const EgResponse *response, const EgCapsule *a, const EgCapsule *b)
{
  const EgVector gap = eg_vector_add (a->position_m, -1, b->position_m);
  const double x = response->wavenumber * eg_vector_length (gap);
  const double j0 = x < 1e-2 ? 1 - x * x / 6 + pow (x, 4) / 120 : sin (x) / x;
  const double j1_over_x = x < 1e-2 ? 1.0 / 3 - x * x / 30 : (j0 - cos (x)) / (x * x);
  const double j2 = 3 * j1_over_x - j0;
  const double p = response->array->pressure_share, q = 1 - p;
  const double along_a = eg_vector_dot (a->facing, eg_vector_unit (gap));
  const double along_b = eg_vector_dot (b->facing, eg_vector_unit (gap));
  return p * p * j0 + I * p * q * (along_a + along_b) * j1_over_x * x +
         q * q * (eg_vector_dot (a->facing, b->facing) * j1_over_x - along_a * along_b * j2);
}

EgMatrix *
eg_response_diffuse (const EgResponse *response)
{
  const EgArray *array = response->array;
  EgMatrix *matrix = eg_matrix_new (array->count, array->count);
  if (array->baffle == EG_BAFFLE_OPEN) {
    for (int row = 0; row < array->count; row++)
      for (int column = 0; column < array->count; column++)
        EG_AT (matrix, row, column) =
            open_coherence (response, &array->capsules[row], &array->capsules[column]);
    return matrix;
  }

  /* By the addition theorem this is a response too, with each mode's power for the mode. */
  g_autoptr (EgResponse) powers =
      g_memdup2 (response, sizeof (EgResponse) + response->terms * sizeof (double complex));
  for (int n = 0; n < response->terms; n++)
    powers->modes[n] = eg_norm (response->modes[n]) / (2 * n + 1);
  for (int row = 0; row < array->count; row++)
    eg_response_at (powers, array->capsules[row].facing, &EG_AT (matrix, row, 0));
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
  const double size = radius * response->size;
  return size + 2 * cbrt (size) + 2;
}

double
eg_response_order (const EgResponse *response)
{
  return eg_response_order_along (response, 1);
}
