/* Where a camera, an array or a head points. */
#pragma once

#include "eg-direction.h"

/* The body's own axes, in the frame around it. */
typedef struct {
  EgVector forward;
  EgVector left;
  EgVector up;
} EgRotation;

/* Turned left, then tilted up, then leant to its right. */
EgRotation eg_rotation (double yaw_deg, double pitch_deg, double roll_deg);

/* The way back: yaw, pitch and roll as x, y and z. */
EgVector eg_rotation_angles_deg (const EgRotation *rotation);

/* From the body's frame to the one around it. */
EgVector eg_rotate (const EgRotation *rotation, EgVector vector);

/* The way back. */
EgVector eg_unrotate (const EgRotation *rotation, EgVector vector);

/* A body that is turned by `inner` within one that is turned by `outer`. */
EgRotation eg_rotation_within (const EgRotation *outer, const EgRotation *inner);
