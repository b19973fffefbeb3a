/* One source of a rig, a video track or a still picture, upright and as planar YUV. An object
 * serves one thread at a time. */
#pragma once

#include "eg-clip.h"
#include "eg-picture-timeline.h"

typedef struct {
  const char *path;
  int stream;
  AVFrame *still;  /* or NULL for a video track; never written to */
  double start_s;  /* of its first picture */
  EgClipInfo info; /* whose format may be changed, to have the pictures converted */
} EgRigSource;

/* Appends a still picture, or each of a clip's largest video tracks. The first of those starts at
 * `start_s`. They borrow the path, and the caller frees their `still`.
 *
 * sources: of EgRigSource
 */
bool eg_rig_sources_find (GArray *sources, const char *path, double start_s, GError **error);

typedef struct EgRigTrack EgRigTrack;

/* Borrows the source. */
EgRigTrack *eg_rig_track_open (const EgRigSource *source, GError **error);
void eg_rig_track_free (EgRigTrack *track);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgRigTrack, eg_rig_track_free)

/* Goes on to the picture that shows at this time from the track's first, or to the nearest, and
 * lends it until the next call. Times must not go back. */
const EgTimedFrame *eg_rig_track_reach (EgRigTrack *track, double time_s, GError **error);

/* Tells of the damage that reading has met so far. */
void eg_rig_track_warn (const EgRigTrack *track, GPtrArray *warnings);
