/* The target is the covariance of sharp beams (Vilkamo and Delikaris-Manias 2015, equation 6). */
#include "eg-synthesis.h"

/* Of the sharp beams' power over the omnidirectional one, which for distant sources is at most 1.
 */
static const double BELIEVED_EXCESS = 1.1, DISBELIEVED_EXCESS = 1.5;

EgMatrix *
eg_sharp_beams (double frequency_hz, gconstpointer user_data)
{
  const EgBeamDesign *design = user_data;
  return eg_analysis_beams (design, frequency_hz, design->table->gains);
}

/* More is the capsules' mismatch or noise, which in the bass of a real array would turn a source
 * round. The quiet beams then keep their own, wider image. */
static void
find_target (const EgEvidence *evidence, EgMatrix *target)
{
  const double sharp_power = eg_matrix_trace (evidence->analysed);
  const double quiet_power = eg_matrix_trace (evidence->quiet);
  eg_matrix_clear (target);
  if (!(sharp_power > 0 && quiet_power > 0))
    return;
  const double excess = sharp_power / evidence->omni_power;
  const double belief =
      CLAMP ((DISBELIEVED_EXCESS - excess) / (DISBELIEVED_EXCESS - BELIEVED_EXCESS), 0, 1);
  eg_matrix_add (target, belief / sharp_power, evidence->analysed);
  eg_matrix_add (target, (1 - belief) / quiet_power, evidence->quiet);
}

EgRenderer *
eg_covariance_new (const EgSpeakerParams *params)
{
  const int beams = eg_panner_speakers (params->panner)->count;
  return eg_synthesis_new (params, (EgParametrisation){ beams, eg_sharp_beams, find_target });
}
