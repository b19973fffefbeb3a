#include "eg-camera-fit.h"

#include "eg-matrix.h"

/* Nearer to one axis, a degree of error in a click would roll the camera by more than three. */
static const double LEAST_SPREAD_DEG = 20;

/* As a camera would see it that is not turned. */
static EgVector
target_of (const EgCamera *camera, const EgSighting *sighting)
{
  const EgCamera straight = { eg_rotation (0, 0, 0), camera->offset_m, camera->distance_m };
  return eg_camera_from_array (&straight, sighting->heard);
}

static bool
are_spread (EgVector a, EgVector b)
{
  return fabs (eg_vector_dot (a, b)) < cos (eg_radians (LEAST_SPREAD_DEG));
}

static bool
fix_all_angles (const EgSighting *sightings, int count)
{
  for (int i = 0; i < count; i++)
    for (int k = 0; k < i; k++)
      if (are_spread (sightings[i].heard, sightings[k].heard) &&
          are_spread (sightings[i].seen, sightings[k].seen))
        return true;
  return false;
}

static EgRotation
fit_yaw (const EgCamera *camera, const EgSighting *sightings, int count)
{
  double sine = 0, cosine = 0;
  for (int i = 0; i < count; i++) {
    const EgVector from = eg_rotate (&camera->rotation, sightings[i].seen);
    const EgVector to = target_of (camera, &sightings[i]);
    sine += from.x * to.y - from.y * to.x;
    cosine += from.x * to.x + from.y * to.y;
  }
  const EgVector angles_deg = eg_rotation_angles_deg (&camera->rotation);
  return eg_rotation (angles_deg.x + eg_degrees (atan2 (sine, cosine)), angles_deg.y, angles_deg.z);
}

static EgVector
turned (double real, EgVector imaginary, EgVector vector)
{
  const EgVector twice = eg_vector_scaled (eg_vector_cross (imaginary, vector), 2);
  return eg_vector_add (eg_vector_add (vector, real, twice), 1, eg_vector_cross (imaginary, twice));
}

/* The best quaternion is the top eigenvector (Horn, J. Opt. Soc. Am. A 4, 1987). */
static EgRotation
fit_whole (const EgCamera *camera, const EgSighting *sightings, int count)
{
  g_autoptr (EgMatrix) matrix = eg_matrix_new (4, 4);
  for (int i = 0; i < count; i++) {
    const EgVector from = sightings[i].seen, to = target_of (camera, &sightings[i]);
    const EgVector axis = eg_vector_cross (from, to);
    const double a[] = { 0, from.x, from.y, from.z }, b[] = { 0, to.x, to.y, to.z };
    const double edge[] = { eg_vector_dot (from, to), axis.x, axis.y, axis.z };
    for (int row = 0; row < 4; row++)
      for (int column = 0; column < 4; column++)
        EG_AT (matrix, row, column) +=
            row == 0 || column == 0
                ? edge[row + column]
                : a[row] * b[column] + a[column] * b[row] - (row == column ? edge[0] : 0);
  }
  double values[4];
  g_autoptr (EgMatrix) vectors = eg_matrix_eigen (matrix, values);
  /* It comes with any phase, which its squares have twice. */
  double complex squares = 0;
  for (int row = 0; row < 4; row++)
    squares += EG_AT (vectors, row, 3) * EG_AT (vectors, row, 3);
  double parts[4];
  for (int row = 0; row < 4; row++)
    parts[row] = creal (EG_AT (vectors, row, 3) / csqrt (squares));
  const EgVector imaginary = { parts[1], parts[2], parts[3] };
  return (EgRotation){ turned (parts[0], imaginary, (EgVector){ 1, 0, 0 }),
                       turned (parts[0], imaginary, (EgVector){ 0, 1, 0 }),
                       turned (parts[0], imaginary, (EgVector){ 0, 0, 1 }) };
}

EgCameraFit
eg_camera_fit (const EgCamera *camera, const EgSighting *sightings, int count)
{
  EgCameraFit fit = { .is_whole = fix_all_angles (sightings, count) };
  fit.rotation = (fit.is_whole ? fit_whole : fit_yaw) (camera, sightings, count);
  for (int i = 0; i < count; i++)
    fit.error_deg =
        fmax (fit.error_deg, eg_angle_between_deg (eg_rotate (&fit.rotation, sightings[i].seen),
                                                   target_of (camera, &sightings[i])));
  return fit;
}
