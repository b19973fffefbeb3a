/* Where an array's capsules are and what they hear. */
#pragma once

#include <stdbool.h>

#include "eg-limits.h"
#include "eg-rotation.h"

typedef enum {
  EG_BAFFLE_OPEN,
  EG_BAFFLE_RIGID,
} EgBaffle;

typedef struct {
  EgVector position_m;
  EgVector facing;
  double gain_db; /* how much louder and later than an ideal capsule it is */
  double delay_s;
} EgCapsule;

typedef struct {
  EgBaffle baffle;
  double pressure_share; /* 1 for omnis, 0.5 for cardioids */
  double sound_speed_m_s;
  int count;
  EgCapsule capsules[EG_MAX_CHANNELS];
} EgArray;

typedef enum {
  EG_SHAPE_SOLID,
  EG_SHAPE_FLAT, /* hears a direction and its mirror image alike */
  EG_SHAPE_LINE, /* hears every direction on a cone alike */
} EgShapeKind;

typedef struct {
  EgShapeKind kind;
  EgVector axis; /* the line, or the plane's normal on its upper, front or left side */
} EgShape;

/* The distance of the outermost capsule from the centre. */
double eg_array_radius_m (const EgArray *array);

/* The longest time between a wave's arrivals at two capsules. */
double eg_array_crossing_s (const EgArray *array);

/* The highest order of harmonics that the capsules' directions keep apart; 0 for a flat array. */
int eg_array_highest_order (const EgArray *array);

void eg_array_rotate (EgArray *array, const EgRotation *rotation);

/* Keeps the capsules `indices`, which ascend. */
void eg_array_keep (EgArray *array, const int *indices, int count);

/* In every number. Either may be NULL. */
bool eg_array_equal (const EgArray *a, const EgArray *b);

EgShape eg_array_shape (const EgArray *array);

/* Of the directions that this shape cannot tell from `direction`, the one to report. */
EgVector eg_shape_fold (const EgShape *shape, EgVector direction);
