#include "eg-camera.h"

EgVector
eg_camera_to_array (const EgCamera *camera, EgVector ray)
{
  const EgVector turned = eg_rotate (&camera->rotation, ray), offset_m = camera->offset_m;
  const double offset_m2 = eg_vector_dot (offset_m, offset_m);
  if (offset_m2 == 0)
    return turned;

  /* Where the ray leaves the sphere of the sources. */
  const double along_m = eg_vector_dot (turned, offset_m);
  const double square_m2 = along_m * along_m + camera->distance_m * camera->distance_m - offset_m2;
  return eg_vector_unit (eg_vector_add (offset_m, sqrt (fmax (0, square_m2)) - along_m, turned));
}

EgVector
eg_camera_from_array (const EgCamera *camera, EgVector direction)
{
  if (eg_camera_is_offset (camera)) {
    const EgVector source_m = eg_vector_scaled (direction, camera->distance_m);
    direction = eg_vector_unit (eg_vector_add (source_m, -1, camera->offset_m));
  }
  return eg_unrotate (&camera->rotation, direction);
}

bool
eg_camera_equal (const EgCamera *a, const EgCamera *b)
{
  return eg_vector_equal (a->rotation.forward, b->rotation.forward) &&
         eg_vector_equal (a->rotation.up, b->rotation.up) &&
         eg_vector_equal (a->offset_m, b->offset_m) && a->distance_m == b->distance_m;
}

bool
eg_camera_is_offset (const EgCamera *camera)
{
  return eg_vector_length (camera->offset_m) > 0;
}

bool
eg_camera_is_turned (const EgCamera *camera)
{
  const double cosine = cos (eg_radians (0.05));
  return camera->rotation.forward.x < cosine || camera->rotation.up.z < cosine;
}
