/* A clip's pictures, or a still picture's repeats, as whole panoramas. They are decoded ahead on a
 * thread of their own. Clip time is 0 at the first picture. An object serves one thread at a time.
 */
#pragma once

#include <cairo.h>

#include "eg-layout.h"
#include "eg-yuv.h"

typedef struct {
  EgYuvFormat format; /* of the panoramas */
  int primaries;      /* and transfer: code points of ITU-T H.273 */
  int transfer;
  double duration_s; /* as the file says; a damaged one may end sooner */
  double fps;        /* the mean */
  int ticks_per_s;   /* every picture's time is a whole number of these */
} EgClipInfo;

typedef struct {
  EgYuv pixels; /* only to be read, and only until the next call */
  double time_s;
  double duration_s; /* until the next picture */
} EgClipPicture;

typedef struct EgClip EgClip;
typedef struct EgFootage EgFootage;

/* Whether the file is a clip rather than a still picture or anything else. */
bool eg_is_clip (const char *path);

EgClip *eg_clip_open (const char *path, const EgLayout *layout, GPtrArray *warnings,
                      GError **error);

/* Stitches the clips of a rig, and keeps a reference to them. */
EgClip *eg_clip_of_footage (EgFootage *footage, GError **error);

/* Shows an RGB24 panorama, or a plain dark background for NULL, `fps` times a second. */
EgClip *eg_clip_of_still (cairo_surface_t *panorama, double fps, double duration_s, GError **error);

void eg_clip_free (EgClip *clip);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgClip, eg_clip_free)

const EgClipInfo *eg_clip_info (const EgClip *clip);

/* Before the first read: starts with the picture that shows at this time. Past the end there is
 * none. */
void eg_clip_start_at (EgClip *clip, double time_s);

/* Returns 1 with the next picture, 0 at the end, or -1 with an error. Damage that ends the clip
 * early adds a warning. */
int eg_clip_read (EgClip *clip, EgClipPicture *picture, GPtrArray *warnings, GError **error);

/* Ends the reading before the clip does, and warns of what came before the last picture. */
void eg_clip_stop (EgClip *clip, GPtrArray *warnings);

/* The picture that shows at this time, or the nearest, as a new RGB24 image of 2:1. */
cairo_surface_t *eg_clip_still (const char *path, const EgLayout *layout, double time_s,
                                GPtrArray *warnings, GError **error);
