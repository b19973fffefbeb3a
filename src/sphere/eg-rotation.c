#include "eg-rotation.h"

EgRotation
eg_rotation (double yaw_deg, double pitch_deg, double roll_deg)
{
  const EgVector forward = eg_direction (yaw_deg, pitch_deg);
  const EgVector level_left = eg_direction (yaw_deg + 90, 0);
  const double roll = eg_radians (roll_deg);
  const EgVector left = eg_vector_add (eg_vector_scaled (level_left, cos (roll)), sin (roll),
                                       eg_vector_cross (forward, level_left));
  return (EgRotation){ forward, left, eg_vector_cross (forward, left) };
}

EgVector
eg_rotate (const EgRotation *rotation, EgVector vector)
{
  const EgVector ahead = eg_vector_scaled (rotation->forward, vector.x);
  return eg_vector_add (eg_vector_add (ahead, vector.y, rotation->left), vector.z, rotation->up);
}

EgVector
eg_unrotate (const EgRotation *rotation, EgVector vector)
{
  return (EgVector){ eg_vector_dot (rotation->forward, vector),
                     eg_vector_dot (rotation->left, vector), eg_vector_dot (rotation->up, vector) };
}

EgVector
eg_rotation_angles_deg (const EgRotation *rotation)
{
  const double yaw_deg = eg_azimuth_deg (rotation->forward);
  const double pitch_deg = eg_elevation_deg (rotation->forward);
  const EgRotation upright = eg_rotation (yaw_deg, pitch_deg, 0);
  const EgVector left = eg_unrotate (&upright, rotation->left);
  return (EgVector){ yaw_deg, pitch_deg, eg_degrees (atan2 (left.z, left.y)) };
}

EgRotation
eg_rotation_within (const EgRotation *outer, const EgRotation *inner)
{
  return (EgRotation){ eg_rotate (outer, inner->forward), eg_rotate (outer, inner->left),
                       eg_rotate (outer, inner->up) };
}
