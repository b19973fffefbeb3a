#include "eg-rig-fit.h"

#include "eg-exposure.h"
#include "eg-number.h"
#include "eg-pair-fit.h"

static const double LEAST_AGREEMENT = 0.5;
static const double CLEARLY_BETTER = 0.1;

/* NAN where no moment has detail. */
static double
agreement_of (const EgRig *rig, const EgRigMoment *moments, int count)
{
  g_autoptr (EgExposure) exposure = eg_exposure_new (rig);
  double most = NAN;
  for (int i = 0; i < count; i++)
    most = fmax (most, eg_exposure_agreement (exposure, moments[i].pictures));
  return most;
}

/* Cameras that lie on the other side match just as those that go round the other way, with the
 * panorama upside down. So upright pictures choose the way, and the way chooses the side. */
static void
reverse_ring (EgRig *rig)
{
  for (int i = 0; i < rig->lens_count; i++) {
    EgRigLens *lens = &rig->lenses[i];
    const EgVector angles_deg = eg_rotation_angles_deg (&lens->rotation);
    if (lens->columns > lens->rows) {
      lens->rotation = eg_rotation (angles_deg.x, 0, -angles_deg.z);
    } else {
      lens->rotation = eg_rotation (-angles_deg.x, 0, 0);
      lens->position_m.y *= -1;
    }
  }
}

void
eg_rig_fit (EgRig *rig, const EgRigMoment *moments, int count, GPtrArray *warnings)
{
  if (rig->wants_fit && !eg_pair_fit (rig, moments, count))
    eg_warn (warnings,
             _ ("The two lenses show too little in common to refine the rig %s, so their field of "
                "view is taken as %s°"),
             rig->name, eg_number (rig->lenses[0].fov_deg).text);
  double agreement = agreement_of (rig, moments, count);
  if (rig->kind == EG_RIG_RING) {
    EgRig reversed = *rig;
    reverse_ring (&reversed);
    const double other = agreement_of (&reversed, moments, count);
    if (other > fmax (LEAST_AGREEMENT, agreement + CLEARLY_BETTER)) {
      *rig = reversed;
      agreement = other;
    }
  }
  if (agreement < LEAST_AGREEMENT)
    eg_warn (warnings,
             _ ("The pictures do not match at the seams of the rig %s (their correlation is %s); "
                "check the rig, and the order of the files"),
             rig->name, eg_number_fixed (agreement, 2).text);
}
