/* The scene on headphones, for a head that may turn. */
#pragma once

#include "eg-ears.h"
#include "eg-renderer.h"

typedef struct EgBinaural EgBinaural;

/* `ears` are from eg_ear_filters, for the aperture's order and rate. */
EgBinaural *eg_binaural_new (const EgAperture *aperture, const EgFilters *ears,
                             const EgRotation *head);

/* It is also the way to free it. */
EgRenderer *eg_binaural_renderer (EgBinaural *binaural);

/* Any thread may call this while it plays. The change fades in over the next 5 ms. */
void eg_binaural_turn (EgBinaural *binaural, const EgRotation *head);
