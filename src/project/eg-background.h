/* The picture or clip that maps are painted on, and the camera that took it. */
#pragma once

#include "eg-camera.h"
#include "eg-footage.h"
#include "eg-sync-job.h"

EgCamera eg_background_camera (const EgSettings *settings);
EgLayout eg_background_layout (const EgSettings *settings);

/* Sets the background, "offset" and "clip-starts". Without a rig the first clip is the background,
 * and the others are kept for when one is chosen.
 *
 * paths:    [count], from 1 to EG_MAX_LENSES
 * starts_s: [count], the recording's time at each clip's first picture
 */
void eg_background_set_clips (EgSettings *settings, const char *const *paths,
                              const double *starts_s, int count);

bool eg_background_has_rig (const EgSettings *settings);

/* The rig of settings that have one, with their distance. Free with g_free. */
EgRig *eg_background_rig (const EgSettings *settings, GError **error);

/* What a rig stitches: the background's files, or else the recording's. Ended by NULL. */
const char *const *eg_background_files (const EgSettings *settings);

/* Opens those. Their starts are the setting "clip-starts", or else found by their sound. */
EgFootage *eg_background_footage (const EgSettings *settings, const EgProgress *progress,
                                  GPtrArray *warnings, GError **error);

/* Refuses a camera that is further from the array than the sources are. */
bool eg_background_check (const EgSettings *settings, GError **error);

/* Whether a file that a user opens is a background rather than a recording: a picture, or a clip
 * that comes with another recording or has too few channels to be one. */
bool eg_background_is_meant (const char *path, bool has_other_recording);

/* The setting, or else the recording if that is one clip whose pictures can be shown, or NULL. */
const char *eg_background_path (const EgSettings *settings, GPtrArray *warnings);

/* These two open that path, or stitch all the files if there is a rig. */
EgClip *eg_background_open_clip (const EgSettings *settings, const char *path,
                                 const EgProgress *progress, GPtrArray *warnings, GError **error);
cairo_surface_t *eg_background_read_still (const EgSettings *settings, const char *path,
                                           GPtrArray *warnings, GError **error);

/* As the settings say, or else by the clip's sound. Without a search the confidence is NAN. */
bool eg_background_align (const EgSettings *settings, const char *clip, EgSync *sync,
                          const EgProgress *progress, GPtrArray *warnings, GError **error);

static inline double
eg_sync_pace (const EgSync *sync)
{
  return 1 + 1e-6 * sync->drift_ppm;
}

/* Checks the camera and reads the panorama; of a clip, the picture from the middle of the chosen
 * seconds. `*panorama` stays NULL where there is no background. */
bool eg_background_read (const EgSettings *settings, cairo_surface_t **panorama,
                         const EgProgress *progress, GPtrArray *warnings, GError **error);

/* Sets the offset, drift and starts that the clips' sound gives, so that no later job searches for
 * them again. Where none is found it leaves them, and the warning, to those jobs. */
void eg_background_pin (EgSettings *settings, const EgProgress *progress, GPtrArray *warnings);

/* Whether both settings give the same panorama. */
bool eg_background_is_same (const EgSettings *a, const EgSettings *b);
