#include "eg-live-stitch.h"

#include "eg-rig-fit.h"
#include "eg-sound-wire.h"
#include "eg-stitcher.h"

/* A camera's first pictures may be too dark to fit by, or the user may mend the rig's order. */
static const double REFIT_S = 10;

struct EgLiveStitch {
  EgRig rig;
  EgYuvFormat formats[EG_MAX_LENSES]; /* of the last fit, as is the width */
  int width;
  double fitted_s;
  GPtrArray *doubts;
  EgStitcher *stitcher; /* and the panorama; NULL if that failed */
  EgYuv *panorama;
};

EgLiveStitch *
eg_live_stitch_new (const EgRig *rig)
{
  EgLiveStitch *stitch = g_new0 (EgLiveStitch, 1);
  stitch->rig = *rig;
  stitch->doubts = eg_warnings_new ();
  return stitch;
}

void
eg_live_stitch_free (EgLiveStitch *stitch)
{
  g_ptr_array_unref (stitch->doubts);
  g_clear_pointer (&stitch->stitcher, eg_stitcher_free);
  g_free (stitch->panorama);
  g_free (stitch);
}

static void
fit (EgLiveStitch *stitch, const EgYuv *const *pictures, int count, int width)
{
  g_autoptr (EgRig) rig = g_memdup2 (&stitch->rig, sizeof stitch->rig);
  EgRigMoment moment = { 0 };
  for (int i = 0; i < count; i++) {
    moment.pictures[i] = pictures[i];
    stitch->formats[i] = pictures[i]->format;
  }
  stitch->width = width;
  stitch->fitted_s = eg_monotonic_s ();
  g_ptr_array_set_size (stitch->doubts, 0);
  g_clear_pointer (&stitch->stitcher, eg_stitcher_free);
  g_clear_pointer (&stitch->panorama, g_free);
  g_autoptr (GError) cause = NULL;
  if (eg_rig_arrange (rig, stitch->formats, count, &cause)) {
    eg_rig_fit (rig, &moment, 1, stitch->doubts);
    stitch->stitcher = eg_stitcher_new (rig, stitch->formats, count, width, &cause);
  }
  if (stitch->stitcher)
    stitch->panorama = eg_yuv_new (*eg_stitcher_format (stitch->stitcher));
  else
    eg_warn (stitch->doubts, "%s", cause->message);
}

const EgYuv *
eg_live_stitch_run (EgLiveStitch *stitch, const EgYuv *const *pictures, int count, int width,
                    GPtrArray *warnings)
{
  const EgYuv *suited[EG_MAX_LENSES];
  bool has_all = true;
  bool is_due = width != stitch->width ||
                (stitch->doubts->len > 0 && eg_monotonic_s () > stitch->fitted_s + REFIT_S);
  for (int i = 0; i < count; i++) {
    const bool suits =
        pictures[i] && eg_yuv_formats_equal (&pictures[i]->format, &stitch->formats[i]);
    suited[i] = suits ? pictures[i] : NULL;
    has_all &= pictures[i] != NULL;
    is_due |= !suits;
  }
  if (has_all && is_due)
    fit (stitch, pictures, count, width);
  eg_warn_all (warnings, stitch->doubts);
  if (stitch->stitcher)
    eg_stitcher_run (stitch->stitcher, has_all ? pictures : suited, stitch->panorama);
  return stitch->panorama;
}
