/* The ear filters that the settings "hrtf" and "headphones" name. */
#pragma once

#include "eg-ears.h"
#include "eg-settings.h"

typedef struct {
  char *path; /* of the head */
  char *name; /* for people */
  EgResponseSet *head;
  EgResponseSet *headphones; /* or NULL */
} EgListener;

EgListener *eg_listener_load (const EgSettings *settings, GPtrArray *warnings, GError **error);
void eg_listener_free (EgListener *listener);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgListener, eg_listener_free)

/* For eg_binaural_new. */
EgFilters *eg_listener_ears (const EgListener *listener, const EgAperture *aperture);

typedef struct {
  int order;
  int taps;
  double rate_hz;
} EgEarsResult;

/* Writes a channel for each harmonic of AmbiX: its filter to the left ear, then that to the right.
 */
bool eg_ears_job (const EgSettings *settings, const char *path, EgEarsResult *result,
                  GPtrArray *warnings, GError **error);
