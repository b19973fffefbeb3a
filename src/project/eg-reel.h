/* The picture and the map of any moment within the chosen seconds. Unless it is set, the scale
 * reaches up to the loudest moment so far, since finding the loudest of all would keep the user
 * waiting. An object serves one thread at a time. */
#pragma once

#include "eg-annotations.h"
#include "eg-content.h"
#include "eg-map-job.h"

typedef struct EgReel EgReel;

/* On the recording's clock. */
typedef struct {
  double from_s;
  double to_s;
  double origin_s; /* at which a picture begins */
  double frame_s;  /* from one picture to the next */
} EgReelTimes;

/* Goes through the chosen seconds. The progress's cancellable must outlive the result, which is of
 * no use once that is cancelled. */
EgReel *eg_reel_new (const EgSettings *settings, const EgProgress *progress, GPtrArray *warnings,
                     GError **error);
void eg_reel_free (EgReel *reel);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgReel, eg_reel_free)

/* Whether a reel of one can be dressed with the other. */
bool eg_reel_suits_both (const EgSettings *a, const EgSettings *b);

/* Says how moments are drawn, before the first and whenever that changes. `still` is the panorama
 * unless the background is a clip; it and the annotations are referenced, and it may be NULL. A
 * clip without an offset in the settings starts with the recording. */
bool eg_reel_dress (EgReel *reel, const EgSettings *settings, cairo_surface_t *still,
                    EgAnnotations *annotations, GError **error);

EgReelTimes eg_reel_times (const EgReel *reel);
const EgHealth *eg_reel_health (const EgReel *reel);

/* Kept content, with a clip's picture `width` pixels wide, a multiple of 16. Labels stay for at
 * least `hold_s`. Times that ascend in small steps are the quickest. */
EgFigureContent *eg_reel_moment (EgReel *reel, double time_s, double hold_s, int width,
                                 GError **error);
