/* A clip file's pictures as panoramas on the clip's clock, decoded when they are asked for. */
#pragma once

#include "eg-clip.h"
#include "eg-picture-timeline.h"

typedef struct EgClipSource EgClipSource;

/* Fills in `info` but for the duration and the rate. */
EgClipSource *eg_clip_source_open (const char *path, const EgLayout *layout, EgClipInfo *info,
                                   GPtrArray *warnings, GError **error);

/* Its info is the footage's, so it is not measured. */
EgClipSource *eg_clip_source_of_footage (EgFootage *footage, GError **error);

void eg_clip_source_free (EgClipSource *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgClipSource, eg_clip_source_free)

/* Fills in those two, for which it may have to read the whole file. */
bool eg_clip_source_measure (const EgClipSource *source, EgClipInfo *info, GError **error);

/* Before the first read: goes to the picture that shows at this time, or to the nearest. */
bool eg_clip_source_seek (EgClipSource *source, double time_s, GError **error);

/* Returns 1 with a new frame in the format of the info, 0 at the end, or -1 with an error. */
int eg_clip_source_read (EgClipSource *source, EgTimedFrame *picture, GError **error);

/* Tells of the damage that reading has met so far, and of the cameras of a rig that were missing
 * before this time. */
void eg_clip_source_warn (const EgClipSource *source, double before_s, GPtrArray *warnings);
