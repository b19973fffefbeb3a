/* The moving map of a device's newest sound. What a file's map learns from a first pass is learnt
 * from the recent sound, so the first map comes after a quarter of a second, and a call may take
 * long when a capsule fails or the sound needs other frames. All times are the stream's. An object
 * serves one thread at a time. */
#pragma once

#include "eg-content.h"
#include "eg-settings.h"

typedef struct EgLiveMap EgLiveMap;

/* `name` is the device's, for messages. The settings have no recording, and the map is of the total
 * sound whatever they say. Fails as eg_input_open does where the array, --channels or --references
 * do not fit the inputs. */
EgLiveMap *eg_live_map_new (const EgSettings *settings, const char *name, int inputs,
                            double rate_hz, GPtrArray *warnings, GError **error);
void eg_live_map_free (EgLiveMap *live);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgLiveMap, eg_live_map_free)

/* Whether only the picture's settings differ, so that it can go on; then it takes them. */
bool eg_live_map_adopt (EgLiveMap *live, const EgSettings *settings);

/* samples: [frames][inputs], in blocks of any size; they may hold NaN */
void eg_live_map_hear (EgLiveMap *live, const float *samples, int frames);

/* Sound was left out here, and no map spans the cut. */
void eg_live_map_break (EgLiveMap *live);

/* Kept content of the newest sound over `panorama`, which may be NULL. Its level_db is NULL for
 * silence or too little sound, and its notes are the warnings that hold now. */
EgFigureContent *eg_live_map_content (EgLiveMap *live, cairo_surface_t *panorama);
