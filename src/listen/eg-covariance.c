/* The target is the covariance of sharp beams (Vilkamo and Delikaris-Manias 2015, equation 6). */
#include <string.h>

#include "eg-synthesis.h"

EgMatrix *
eg_sharp_beams (double frequency_hz, gconstpointer user_data)
{
  const EgBeamDesign *design = user_data;
  return eg_analysis_beams (design, frequency_hz, design->table->gains);
}

static void
find_target (const EgMatrix *analysed, G_GNUC_UNUSED const EgTargetLayout *layout, EgMatrix *target)
{
  memcpy (target->values, analysed->values, sizeof (double complex) * target->rows * target->rows);
}

EgRenderer *
eg_covariance_new (const EgSpeakerParams *params)
{
  const int beams = eg_panner_speakers (params->panner)->count;
  return eg_synthesis_new (params, (EgParametrisation){ beams, eg_sharp_beams, find_target });
}
