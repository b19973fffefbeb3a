/* The loudspeakers that the setting "speakers" names. */
#pragma once

#include "eg-panning.h"
#include "eg-settings.h"

typedef struct {
  char name[256]; /* for messages */
  EgSpeakers speakers;
  bool has_distances;
  double distances_m[EG_MAX_CHANNELS]; /* 1 where they are not given */
  bool is_headphones;
} EgSpeakerLayout;

bool eg_speaker_layout_load (const EgSettings *settings, EgSpeakerLayout *layout, GError **error);

/* Says why a layout cannot be panned, and warns of one that is panned poorly. */
EgPanner *eg_speaker_layout_panner (const EgSpeakerLayout *layout, GPtrArray *warnings,
                                    GError **error);

/* Refuses all but the even ring that an EgPattern is designed for. */
bool eg_speaker_layout_check_ring (const EgSpeakerLayout *layout, GError **error);
