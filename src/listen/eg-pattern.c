#include "eg-pattern.h"

#include "eg-matrix.h"
#include "eg-nnls.h"
#include "eg-number.h"

enum {
  HALF_TURN_DEG = 180
};

static const double AIR_M_S = 343;

/* The level difference that puts an image on the earlier loudspeaker falls with the delay. The
 * paper draws Franssen's curve without numbers; this line has the 11 dB at 0.312 ms that fit its
 * pattern, and its crosstalk limit at no delay. */
static const double CROSSTALK_DB = 15, TRADE_DB_PER_S = 4 / 0.312e-3;

/* In steps from one channel to the next. The law itself is above the crosstalk limit at one step.
 */
static const double BOUNDED_FROM = 1.25, SILENT_FROM = 1.5;

static double
step_deg (const EgPattern *pattern)
{
  return 360.0 / pattern->channels;
}

double
eg_pattern_gain (const EgPattern *pattern, double angle_deg)
{
  const double cosine = cos (eg_radians (angle_deg));
  double gain = 0;
  for (int power = pattern->degree; power >= 0; power--)
    gain = gain * cosine + pattern->coefficients[power];
  return gain;
}

double
eg_pattern_lead_s (const EgPattern *pattern, double angle_deg)
{
  return pattern->radius_m / AIR_M_S * cos (eg_radians (angle_deg));
}

double
eg_pattern_largest_delay_s (const EgPattern *pattern)
{
  return eg_pattern_lead_s (pattern, 0) - eg_pattern_lead_s (pattern, step_deg (pattern));
}

double
eg_pattern_aim (const EgPattern *pattern, double angle_deg)
{
  const double own = eg_radians (fabs (angle_deg)), half_step = G_PI / pattern->channels;
  if (fabs (angle_deg) > step_deg (pattern) || pattern->law == EG_LAW_JOHNSTON)
    return NAN;
  if (pattern->law == EG_LAW_TANGENT)
    return sin (2 * half_step - own) / hypot (sin (2 * half_step - own), sin (own));
  const double full_db =
      fmax (0, CROSSTALK_DB - TRADE_DB_PER_S * eg_pattern_largest_delay_s (pattern));
  const double ratio = eg_power_from_db (full_db * sin (half_step - own) / sin (half_step));
  return sqrt (ratio / (1 + ratio));
}

static void
design_johnston (EgPattern *pattern)
{
  const double next = cos (eg_radians (step_deg (pattern)));
  const double zero = cos (eg_radians (fmin (2 * step_deg (pattern), HALF_TURN_DEG)));
  /* (x − zero) (a + b x), with 1 at x = 1 and √½ at x = next */
  const double b = (1 / (1 - zero) - sqrt (0.5) / (next - zero)) / (1 - next);
  const double a = 1 / (1 - zero) - b;
  pattern->degree = 2;
  pattern->coefficients[0] = -zero * a;
  pattern->coefficients[1] = a - zero * b;
  pattern->coefficients[2] = b;
}

/* The polynomials with a zero at every channel that is no neighbour: [degree + 1][unknowns]. */
static EgMatrix *
zeroed_basis (const EgPattern *pattern)
{
  double factor[EG_HIGHEST_PATTERN_DEGREE + 2] = { 1 };
  int zeros = 0;
  for (int channel = 2; channel <= pattern->channels / 2; channel++, zeros++)
    for (int power = zeros + 1; power >= 0; power--)
      factor[power] = (power > 0 ? factor[power - 1] : 0) -
                      cos (eg_radians (channel * step_deg (pattern))) * factor[power];
  EgMatrix *basis = eg_matrix_new (pattern->degree + 1, pattern->degree + 1 - zeros);
  for (int unknown = 0; unknown < basis->columns; unknown++)
    for (int power = 0; power <= zeros; power++)
      EG_AT (basis, unknown + power, unknown) = factor[power];
  return basis;
}

/* For the gains g = S x at each degree, the nearest to the aims with |g| within the limit. It is
 * the free solution less `spread` times the multipliers of the bounds, which are the unknowns of
 * the dual problem. The bound that is broken most joins them in each round.
 *
 * aims:   [degrees], from which the multipliers are taken
 * spread: [degrees][degrees], S (Sᵀ W S)⁻¹ Sᵀ
 */
static void
hold_bounds (const EgMatrix *spread, int first_deg, EgMatrix *aims)
{
  const double limit = eg_gain_from_db (-CROSSTALK_DB);
  g_autoptr (EgMatrix) free_aims = eg_matrix_copy (aims);
  g_autoptr (EgMatrix) free_gains = eg_matrix_product (spread, EG_AS_IS, aims, EG_AS_IS);
  int angles[EG_NNLS_MAX_UNKNOWNS];
  double signs[EG_NNLS_MAX_UNKNOWNS], excesses[EG_NNLS_MAX_UNKNOWNS];
  for (int count = 1; count <= EG_NNLS_MAX_UNKNOWNS; count++) {
    g_autoptr (EgMatrix) gains = eg_matrix_product (spread, EG_AS_IS, aims, EG_AS_IS);
    int worst = first_deg;
    for (int angle = first_deg; angle <= HALF_TURN_DEG; angle++)
      worst = cabs (gains->values[angle]) > cabs (gains->values[worst]) ? angle : worst;
    if (cabs (gains->values[worst]) <= limit * 1.0001)
      return;
    angles[count - 1] = worst;
    signs[count - 1] = copysign (1, creal (gains->values[worst]));
    excesses[count - 1] = signs[count - 1] * creal (free_gains->values[worst]) - limit;

    double gram[EG_NNLS_MAX_UNKNOWNS * EG_NNLS_MAX_UNKNOWNS], multipliers[EG_NNLS_MAX_UNKNOWNS];
    for (int i = 0; i < count; i++)
      for (int j = 0; j < count; j++)
        gram[i * count + j] = signs[i] * signs[j] * creal (EG_AT (spread, angles[i], angles[j]));
    eg_nnls (gram, excesses, count, multipliers);
    eg_matrix_clear (aims);
    eg_matrix_add (aims, 1, free_aims);
    for (int i = 0; i < count; i++)
      aims->values[angles[i]] -= signs[i] * multipliers[i];
  }
}

/* The paper's equation 16. Its own pattern also stays at zero from one and a half steps on. */
static void
design_constrained (EgPattern *pattern)
{
  g_autoptr (EgMatrix) powers = eg_matrix_new (HALF_TURN_DEG + 1, pattern->degree + 1);
  g_autoptr (EgMatrix) aims = eg_matrix_new (powers->rows, 1);
  for (int angle = 0; angle < powers->rows; angle++) {
    aims->values[angle] = angle <= step_deg (pattern) ? eg_pattern_aim (pattern, angle) : 0;
    for (int power = 0; power <= pattern->degree; power++)
      EG_AT (powers, angle, power) = pow (cos (eg_radians (angle)), power);
  }
  g_autoptr (EgMatrix) basis = zeroed_basis (pattern);
  g_autoptr (EgMatrix) sampled = eg_matrix_product (powers, EG_AS_IS, basis, EG_AS_IS);
  g_autoptr (EgMatrix) counted = eg_matrix_copy (sampled);
  for (int angle = 0; angle < powers->rows; angle++)
    if (angle > step_deg (pattern) && angle < SILENT_FROM * step_deg (pattern))
      eg_matrix_scale_row (counted, angle, 0);
  g_autoptr (EgMatrix) gram = eg_matrix_product (counted, EG_ADJOINT, counted, EG_AS_IS);
  g_autoptr (EgMatrix) inverse = eg_matrix_inverse (gram);
  g_autoptr (EgMatrix) solver = eg_matrix_product (inverse, EG_AS_IS, sampled, EG_ADJOINT);
  g_autoptr (EgMatrix) spread = eg_matrix_product (sampled, EG_AS_IS, solver, EG_AS_IS);
  hold_bounds (spread, (int) ceil (BOUNDED_FROM * step_deg (pattern)), aims);

  g_autoptr (EgMatrix) unknowns = eg_matrix_product (solver, EG_AS_IS, aims, EG_AS_IS);
  g_autoptr (EgMatrix) coefficients = eg_matrix_product (basis, EG_AS_IS, unknowns, EG_AS_IS);
  for (int power = 0; power <= pattern->degree; power++)
    pattern->coefficients[power] = creal (coefficients->values[power]);
}

EgPattern
eg_pattern_design (EgPanningLaw law, int channels, double radius_m, int degree)
{
  const int usual = law == EG_LAW_TANGENT ? 5 : 6;
  EgPattern pattern = { law, channels, radius_m, degree > 0 ? degree : usual, { 0 } };
  if (law == EG_LAW_JOHNSTON)
    design_johnston (&pattern);
  else
    design_constrained (&pattern);
  return pattern;
}

EgVector
eg_pattern_intensity (const EgPattern *pattern, double source_deg, double frequency_hz,
                      EgVector place_m)
{
  double complex pressure = 0, along_x = 0, along_y = 0;
  for (int channel = 0; channel < pattern->channels; channel++) {
    const EgVector axis = eg_direction (channel * step_deg (pattern), 0);
    const double angle_deg = source_deg - channel * step_deg (pattern);
    const double lead_s =
        eg_pattern_lead_s (pattern, angle_deg) + eg_vector_dot (axis, place_m) / AIR_M_S;
    const double complex wave =
        eg_pattern_gain (pattern, angle_deg) * cexp (2 * G_PI * I * frequency_hz * lead_s);
    pressure += wave;
    along_x += wave * axis.x;
    along_y += wave * axis.y;
  }
  return (EgVector){ creal (pressure * conj (along_x)), creal (pressure * conj (along_y)), 0 };
}
