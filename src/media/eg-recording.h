/* One or more sound files, read as one stream. An object serves one thread at a time. */
#pragma once

#include "eg-error.h"
#include "eg-file-time.h"
#include "eg-filter-stage.h"
#include "eg-sound-tags.h"

typedef enum {
  EG_JOIN_AUTO,
  EG_JOIN_CHANNELS, /* side by side, cut to the shortest */
  EG_JOIN_TIME,     /* one after another */
  EG_JOIN_CLOCK,    /* by their times, with silence in the gaps; what does not fit is skipped */
} EgJoin;

typedef struct {
  char *name;   /* for messages and titles: the file, or "first.wav and 5 more" */
  char *format; /* for people: "WAV, 24 bit" */
  int channels;
  int filtered_channels; /* so many of the last are not stored, but made by filters */
  gint64 frames;
  double rate_hz;
  int files_side_by_side;
  int parts_in_time;
  EgSoundTags tags;
  bool is_clip; /* the first file is one, and frame 0 is the moment of its first picture */
  EgTimeSource time_source;
} EgRecordingInfo;

typedef struct EgRecording EgRecording;

/* Fails with EG_ERROR_NO_SOUND for a clip that has none.
 *
 * paths:           at least one, ended by NULL
 * needed_channels: how many channels the named array and references need, or 0 if none is named
 */
EgRecording *eg_recording_open (const char *const *paths, EgJoin join, int needed_channels,
                                GPtrArray *warnings, GError **error);
void eg_recording_free (EgRecording *recording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgRecording, eg_recording_free)

const EgRecordingInfo *eg_recording_info (const EgRecording *recording);

static inline int
eg_stored_channels (const EgRecordingInfo *info)
{
  return info->channels - info->filtered_channels;
}

/* From now on the filters' outputs follow the stored channels, in time with them, and the tags are
 * these. Call it at most once. */
void eg_recording_filter (EgRecording *recording, const EgFiltering *filtering,
                          const EgSoundTags *tags);

typedef struct {
  gint64 first_frame;
  gint64 end_frame;
} EgStretch;

/* Of EgStretch: where there is sound, in order. Only EG_JOIN_CLOCK gives more than one. */
const GArray *eg_recording_stretches (const EgRecording *recording);

/* The first of those that ends after this frame; their number if there is none. */
guint eg_recording_stretch_from (const EgRecording *recording, gint64 frame);

/* How many of these frames are sound rather than gap. */
gint64 eg_recording_sound_frames (const EgRecording *recording, EgStretch span);

typedef struct {
  const char *path; /* the first file of that time, or in a gap the one before; borrowed */
  double offset_s;  /* from that file's start */
  double time_s;    /* on the recorder's clock, as eg-file-time.h counts; or NAN */
} EgFilePlace;

EgFilePlace eg_recording_place (const EgRecording *recording, gint64 frame);

/* Adds the files' names, lengths and places, but not their folders. */
void eg_recording_sum_up (const EgRecording *recording, GChecksum *checksum);

bool eg_recording_seek (EgRecording *recording, gint64 frame, GError **error);

/* Returns the frames read, fewer than asked for only at the end, or -1 with an error. Full scale is
 * ±1; float files come as they are. Damage that ends the sound early adds a warning.
 *
 * samples: [frames][channels], written
 */
int eg_recording_read (EgRecording *recording, float *samples, int frames, GPtrArray *warnings,
                       GError **error);
