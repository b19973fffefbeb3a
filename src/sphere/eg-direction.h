/* Points and directions: x forward, y left, z up. Azimuth grows to the left, elevation upward. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdbool.h>

/* A direction is a vector of length 1. */
typedef struct {
  double x;
  double y;
  double z;
} EgVector;

static inline double
eg_radians (double degrees)
{
  return degrees * (G_PI / 180);
}

static inline double
eg_degrees (double radians)
{
  return radians * (180 / G_PI);
}

static inline bool
eg_vector_equal (EgVector a, EgVector b)
{
  return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline double
eg_vector_dot (EgVector a, EgVector b)
{
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline double
eg_vector_length (EgVector a)
{
  return sqrt (eg_vector_dot (a, a));
}

static inline EgVector
eg_vector_scaled (EgVector a, double factor)
{
  return (EgVector){ a.x * factor, a.y * factor, a.z * factor };
}

/* a + factor · b */
static inline EgVector
eg_vector_add (EgVector a, double factor, EgVector b)
{
  return (EgVector){ a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z };
}

EgVector eg_vector_cross (EgVector a, EgVector b);

/* Forward for the zero vector. */
EgVector eg_vector_unit (EgVector a);

EgVector eg_direction (double azimuth_deg, double elevation_deg);
double eg_azimuth_deg (EgVector direction);
double eg_elevation_deg (EgVector direction);
double eg_angle_between_deg (EgVector a, EgVector b);

/* The direction `distance_deg` away along a great circle. Bearing 0 is to the left and 90 upward.
 */
EgVector eg_direction_moved (EgVector direction, double bearing_deg, double distance_deg);

/* The direction `share` of the way along the shorter great circle; between opposites, to the left.
 */
EgVector eg_direction_between (EgVector from, EgVector to, double share);
