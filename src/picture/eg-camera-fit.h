/* A camera's rotation, from sources that were both heard and seen. */
#pragma once

#include "eg-camera.h"

typedef struct {
  EgVector heard; /* from the array */
  EgVector seen;  /* in the camera's frame */
} EgSighting;

typedef struct {
  EgRotation rotation;
  bool is_whole;    /* else only the yaw is new: there is one sighting, or all lie on one axis */
  double error_deg; /* the largest that remains */
} EgCameraFit;

/* The best rotation for a camera that stays in its place; count ≥ 1. */
EgCameraFit eg_camera_fit (const EgCamera *camera, const EgSighting *sightings, int count);
