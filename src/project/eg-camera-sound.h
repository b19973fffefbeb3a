/* The sound of one of a rig's clips, for their stitched video. Mono, stereo and AmbiX stay as they
 * are, and other channels become their mean. */
#pragma once

#include "eg-video-writer.h"

typedef struct EgCameraSound EgCameraSound;

/* Takes the first clip that has sound, and describes it in `params`. Without one it warns and is
 * NULL. Borrows the warnings.
 *
 * starts_s: [paths], on the clock of `from_s`, which is when the video starts
 */
EgCameraSound *eg_camera_sound_open (const char *const *paths, const double *starts_s,
                                     double from_s, int highest_order, EgVideoParams *params,
                                     GPtrArray *warnings);
void eg_camera_sound_free (EgCameraSound *sound);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgCameraSound, eg_camera_sound_free)

/* Goes on to this time of the video, with silence where the clip has no sound. */
bool eg_camera_sound_write (EgCameraSound *sound, double until_s, EgVideoWriter *writer,
                            GError **error);
