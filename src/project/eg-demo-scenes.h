/* The simulated sound of the demos. Directions match the drawn panoramas. */
#pragma once

#include "eg-annotations.h"
#include "eg-array.h"
#include "eg-json.h"

enum {
  EG_DEMO_RATE_HZ = 48000,
  EG_DEMO_FRAMES = 8 * EG_DEMO_RATE_HZ,
  EG_CABIN_REFERENCES = 4,
};

typedef struct {
  const EgArray *array;
  double full_scale_db;
  int channels;
  float *samples;   /* [EG_DEMO_FRAMES][channels], silent at first */
  JsonArray *truth; /* gets an object for each source */
} EgDemoTake;

/* After the capsules come accelerometers on the engine and on the rear left and front right wheel
 * hubs, and a tachometer with one pulse a turn. */
void eg_simulate_cabin_anc_off (const EgDemoTake *take);
void eg_simulate_cabin_anc_on (const EgDemoTake *take);

void eg_simulate_dive (const EgDemoTake *take);

/* Each names the sources in an empty table. Of the dive's calls only the first is named, and the
 * others are left for a review to find. */
void eg_annotate_cabin (EgAnnotations *annotations);
void eg_annotate_dive (EgAnnotations *annotations);
