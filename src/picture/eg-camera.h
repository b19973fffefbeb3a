/* Where the camera stands and looks, relative to the array. */
#pragma once

#include <stdbool.h>

#include "eg-rotation.h"

typedef struct {
  EgRotation rotation;
  EgVector offset_m; /* in the array's frame; shorter than the distance */
  double distance_m; /* of the sources from the array */
} EgCamera;

/* The direction from the array of what the camera sees along `ray`, and the way back. */
EgVector eg_camera_to_array (const EgCamera *camera, EgVector ray);
EgVector eg_camera_from_array (const EgCamera *camera, EgVector direction);

bool eg_camera_equal (const EgCamera *a, const EgCamera *b);

bool eg_camera_is_offset (const EgCamera *camera);

/* By more than a twentieth of a degree. */
bool eg_camera_is_turned (const EgCamera *camera);
