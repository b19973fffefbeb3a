/* Where an array's capsules are and what they hear. */
#pragma once

#include <stdbool.h>

#include "eg-bands.h"
#include "eg-deviations.h"
#include "eg-limits.h"
#include "eg-response-series.h"
#include "eg-rotation.h"

typedef enum {
  EG_BAFFLE_OPEN,
  EG_BAFFLE_RIGID,
  EG_BAFFLE_SAMPLED, /* any body, known by its measured or simulated responses */
} EgBaffle;

typedef struct {
  EgVector position_m;
  EgVector facing;
  double gain_db; /* how much louder and later than an ideal capsule it is */
  double delay_s;
  int row; /* in the series and the deviations */
} EgCapsule;

typedef struct {
  EgBaffle baffle;
  double pressure_share; /* 1 for omnis, 0.5 for cardioids */
  double sound_speed_m_s;
  int count;
  EgCapsule capsules[EG_MAX_CHANNELS];
  double focus_m;           /* the sources' distance from the centre; 0 for plane waves */
  EgDeviations *deviations; /* or NULL */

  /* Of a sampled array. */
  EgResponseSeries *series;
  EgRotation orientation;
  double lowest_wavenumber;
  double highest_wavenumber;
} EgArray;

/* Each takes NULL. */
EgArray *eg_array_copy (const EgArray *array);
void eg_array_free (EgArray *array);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgArray, eg_array_free)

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

/* And of the innermost. */
double eg_array_least_radius_m (const EgArray *array);

/* Where its responses are known. Beyond that they are only guessed. */
EgBand eg_array_band (const EgArray *array);

/* Whether its capsules are omnis in free field, whatever their deviations. Takes NULL. */
bool eg_array_has_open_omnis (const EgArray *array);

/* Whether each capsule hears the undisturbed pressure, but for its gain and delay. Takes NULL. */
bool eg_array_hears_pressure (const EgArray *array);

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
