/* Where the array's front pointed by the compass, and so a direction's bearing from north. */
#pragma once

#include "eg-recording.h"
#include "eg-settings.h"

/* A frame's UTC, as eg-file-time.h counts and as "utc-offset" corrects it; or NAN. */
double eg_frame_utc_s (const EgRecording *recording, const EgSettings *settings, gint64 frame);

typedef struct EgHeading EgHeading;

static inline bool
eg_settings_have_heading (const EgSettings *settings)
{
  return eg_settings_has (settings, EG_SET_HEADING) ||
         eg_settings_has (settings, EG_SET_HEADING_TABLE);
}

/* For settings that have one. It never changes, so threads may share it. */
EgHeading *eg_heading_load (const EgSettings *settings, const EgRecording *recording,
                            GPtrArray *warnings, GError **error);
void eg_heading_free (EgHeading *heading);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgHeading, eg_heading_free)

typedef struct {
  double time_s; /* on the recording's clock */
  double utc_s;
  double duration_s;
} EgMomentSpan;

/* Clockwise from north, 0 to 360. NAN beyond the table, and where the array turned too much in
 * those seconds for one azimuth to mean a bearing. */
double eg_heading_bearing_deg (const EgHeading *heading, EgMomentSpan span, double azimuth_deg);
