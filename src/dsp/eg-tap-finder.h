/* Tells which channel's sensor a finger has tapped: the one in which a sudden sound is far stronger
 * than in all others. */
#pragma once

#include <glib.h>

typedef struct {
  int number;  /* counts the sudden sounds from 1; 0 before the first */
  int channel; /* −1 where several heard it alike, as they do a clap */
} EgTap;

typedef struct EgTapFinder EgTapFinder;

/* Free with g_free. */
EgTapFinder *eg_tap_finder_new (int channels, double rate_hz);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgTapFinder, g_free)

/* Returns the latest tap.
 *
 * samples: [frames][channels], in blocks of any size; they may hold NaN
 */
EgTap eg_tap_finder_add (EgTapFinder *finder, const float *samples, int frames);
