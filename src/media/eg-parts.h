/* Decides which files of a recording lie side by side and which follow each other. */
#pragma once

#include "eg-recording.h"
#include "eg-sound-file.h"

/* A stretch of time. */
typedef struct {
  GPtrArray *files; /* EgSoundFile, borrowed, side by side */
  int channels;
  gint64 first_frame;
  gint64 frames;
  double time_s; /* of its first frame, as eg-file-time.h counts; or NAN */
} EgRecordingPart;

/* Returns EgRecordingPart in the order of time, all with one rate and number of channels.
 *
 * files: EgSoundFile, at least one, which must outlive the result
 * source: of the parts' times, written
 */
GPtrArray *eg_parts_arrange (const GPtrArray *files, EgJoin join, int needed_channels,
                             EgTimeSource *source, GPtrArray *warnings, GError **error);

/* The index of the last part that begins at or before the frame, or else 0. */
guint eg_parts_find (const GPtrArray *parts, gint64 frame);
