#include "eg-array.h"

#include "eg-harmonics.h"

/* Bounds on the condition number of the harmonics at the capsules. With no capsule to spare, a
 * badly conditioned order aliases from the start. */
static const double WORST_CONDITION = 10;
static const double WORST_CONDITION_WITHOUT_SPARES = 3;

static const double THINNEST_SOLID = 0.02; /* thickness over width */

EgArray *
eg_array_copy (const EgArray *array)
{
  if (array && array->series)
    eg_response_series_ref (array->series);
  if (array && array->deviations)
    g_atomic_rc_box_acquire (array->deviations);
  return g_memdup2 (array, sizeof *array);
}

void
eg_array_free (EgArray *array)
{
  if (array && array->series)
    eg_response_series_unref (array->series);
  if (array && array->deviations)
    g_atomic_rc_box_release (array->deviations);
  g_free (array);
}

EgBand
eg_array_band (const EgArray *array)
{
  const double hz_m = array->sound_speed_m_s / (2 * G_PI);
  return array->series
             ? (EgBand){ array->lowest_wavenumber * hz_m, array->highest_wavenumber * hz_m }
             : (EgBand){ 0, INFINITY };
}

bool
eg_array_has_open_omnis (const EgArray *array)
{
  return array && array->baffle == EG_BAFFLE_OPEN && array->pressure_share == 1;
}

bool
eg_array_hears_pressure (const EgArray *array)
{
  return eg_array_has_open_omnis (array) && !array->deviations;
}

double
eg_array_radius_m (const EgArray *array)
{
  double radius_m = 0;
  for (int i = 0; i < array->count; i++)
    radius_m = fmax (radius_m, eg_vector_length (array->capsules[i].position_m));
  return radius_m;
}

double
eg_array_least_radius_m (const EgArray *array)
{
  double radius_m = INFINITY;
  for (int i = 0; i < array->count; i++)
    radius_m = fmin (radius_m, eg_vector_length (array->capsules[i].position_m));
  return radius_m;
}

double
eg_array_crossing_s (const EgArray *array)
{
  /* Behind a sphere the wave creeps along the surface. */
  const double radii = array->baffle == EG_BAFFLE_OPEN ? 2 : 1 + G_PI / 2;
  return radii * eg_array_radius_m (array) / array->sound_speed_m_s;
}

static bool
separates_order (const EgArray *array, int order)
{
  EgVector directions[EG_MAX_CHANNELS];
  for (int i = 0; i < array->count; i++)
    directions[i] = array->capsules[i].facing;
  g_autoptr (EgMatrix) sampled = eg_harmonics_matrix (order, directions, array->count);
  g_autoptr (EgMatrix) gram = eg_matrix_product (sampled, EG_ADJOINT, sampled, EG_AS_IS);
  double values[EG_MAX_HARMONICS];
  eg_matrix_free (eg_matrix_eigen (gram, values));
  const double worst = gram->rows < array->count ? WORST_CONDITION : WORST_CONDITION_WITHOUT_SPARES;
  return values[0] * worst * worst >= values[gram->rows - 1];
}

int
eg_array_highest_order (const EgArray *array)
{
  int order = 0;
  while (order < EG_MAX_ORDER && eg_harmonic_count (order + 1) <= array->count &&
         separates_order (array, order + 1))
    order++;
  return eg_array_shape (array).kind == EG_SHAPE_SOLID ? order : 0;
}

void
eg_array_rotate (EgArray *array, const EgRotation *rotation)
{
  for (int i = 0; i < array->count; i++) {
    array->capsules[i].position_m = eg_rotate (rotation, array->capsules[i].position_m);
    array->capsules[i].facing = eg_rotate (rotation, array->capsules[i].facing);
  }
  const EgRotation *own = &array->orientation;
  array->orientation =
      (EgRotation){ eg_rotate (rotation, own->forward), eg_rotate (rotation, own->left),
                    eg_rotate (rotation, own->up) };
}

void
eg_array_keep (EgArray *array, const int *indices, int count)
{
  for (int i = 0; i < count; i++)
    array->capsules[i] = array->capsules[indices[i]];
  array->count = count;
}

static void
add_moment (EgMatrix *moments, EgVector v)
{
  eg_matrix_add_outer (moments, 1, (const double complex[]){ v.x, v.y, v.z });
}

/* The eigenvectors of a real matrix are real but for a common phase. */
static EgVector
principal_axis (const EgMatrix *vectors, int column)
{
  int largest = 0;
  for (int row = 1; row < 3; row++)
    if (cabs (EG_AT (vectors, row, column)) > cabs (EG_AT (vectors, largest, column)))
      largest = row;
  const double complex phase = conj (EG_AT (vectors, largest, column));
  const EgVector axis = eg_vector_unit ((EgVector){ creal (phase * EG_AT (vectors, 0, column)),
                                                    creal (phase * EG_AT (vectors, 1, column)),
                                                    creal (phase * EG_AT (vectors, 2, column)) });
  return axis.z < -0.1 ? eg_vector_scaled (axis, -1) : axis;
}

EgShape
eg_array_shape (const EgArray *array)
{
  /* Only omnis in free field do not care where the centre is. */
  const bool is_faceless = eg_array_has_open_omnis (array);
  EgVector centre = { 0, 0, 0 };
  for (int i = 0; is_faceless && i < array->count; i++)
    centre = eg_vector_add (centre, 1.0 / array->count, array->capsules[i].position_m);

  g_autoptr (EgMatrix) moments = eg_matrix_new (3, 3);
  for (int i = 0; i < array->count; i++)
    add_moment (moments, is_faceless ? eg_vector_add (array->capsules[i].position_m, -1, centre)
                                     : array->capsules[i].facing);
  double spread[3];
  g_autoptr (EgMatrix) axes = eg_matrix_eigen (moments, spread);
  const double least = THINNEST_SOLID * THINNEST_SOLID * spread[2];
  if (spread[1] <= least)
    return (EgShape){ EG_SHAPE_LINE, principal_axis (axes, 2) };
  return (EgShape){ spread[0] <= least ? EG_SHAPE_FLAT : EG_SHAPE_SOLID, principal_axis (axes, 0) };
}

EgVector
eg_shape_fold (const EgShape *shape, EgVector direction)
{
  const double along = eg_vector_dot (direction, shape->axis);
  if (shape->kind == EG_SHAPE_FLAT && along < 0)
    return eg_vector_add (direction, -2 * along, shape->axis);
  if (shape->kind != EG_SHAPE_LINE)
    return direction;
  const EgVector side = fabs (shape->axis.x) < 0.9 ? (EgVector){ 1, 0, 0 } : (EgVector){ 0, 1, 0 };
  const EgVector across =
      eg_vector_unit (eg_vector_add (side, -eg_vector_dot (side, shape->axis), shape->axis));
  return eg_vector_add (eg_vector_scaled (shape->axis, along), sqrt (fmax (0, 1 - along * along)),
                        across);
}

static bool
deviations_equal (const EgDeviations *a, const EgDeviations *b)
{
  if (!a || !b)
    return a == b;
  bool is_equal = a->capsules == b->capsules;
  for (int c = 0; is_equal && c < a->capsules; c++)
    for (int step = 0; step < EG_DEVIATION_STEPS; step++)
      is_equal &= a->logarithms[c][step] == b->logarithms[c][step];
  return is_equal;
}

bool
eg_array_equal (const EgArray *a, const EgArray *b)
{
  if (!a || !b)
    return a == b;
  bool is_equal = a->baffle == b->baffle && a->pressure_share == b->pressure_share &&
                  a->sound_speed_m_s == b->sound_speed_m_s && a->count == b->count &&
                  a->focus_m == b->focus_m && a->series == b->series &&
                  deviations_equal (a->deviations, b->deviations) &&
                  eg_vector_equal (a->orientation.forward, b->orientation.forward) &&
                  eg_vector_equal (a->orientation.up, b->orientation.up);
  for (int i = 0; is_equal && i < a->count; i++) {
    const EgCapsule *left = &a->capsules[i], *right = &b->capsules[i];
    is_equal = eg_vector_equal (left->position_m, right->position_m) &&
               eg_vector_equal (left->facing, right->facing) && left->gain_db == right->gain_db &&
               left->delay_s == right->delay_s && left->row == right->row;
  }
  return is_equal;
}
