#include "eg-spectrum-pickups.h"

#include "eg-motion.h"
#include "eg-number.h"

static EgPickup *
pick_up_pressure (const EgStudy *study, const EgInput *input, const EgLines *lines,
                  const EgVector *toward)
{
  EgAnalysis regular = *study->analysis;
  regular.prefers_harmonics = false;
  g_autoptr (EgPlan) plan = eg_analysis_plan (&regular, input, lines, NULL);
  return eg_pickup_new (plan, toward);
}

EgSpectrumPickups
eg_spectrum_pickups (const EgStudy *study, const EgLines *lines, EgQuantity quantity,
                     const EgVector *toward, bool has_waveform)
{
  if (quantity != EG_QUANTITY_PRESSURE) {
    g_auto (EgOwnedPlanParams) owned = eg_analysis_plan_params (study->analysis, study->input);
    return (EgSpectrumPickups){ eg_motion_pickup_new (lines, study->input->count, &owned.params,
                                                      toward),
                                NULL, toward ? 1 : EG_MOTION_AXES };
  }
  EgSpectrumPickups pickups = { pick_up_pressure (study, study->input, lines, toward), NULL, 1 };
  if (has_waveform && study->input->array && !toward) {
    EgInput unencoded = *study->input;
    unencoded.encoder.order = 0;
    pickups.capsules = pick_up_pressure (study, &unencoded, lines, NULL);
    pickups.signals = study->analysis->health.count;
  }
  return pickups;
}

void
eg_spectrum_pickups_clear (EgSpectrumPickups *pickups)
{
  g_clear_pointer (&pickups->bands, eg_pickup_free);
  g_clear_pointer (&pickups->capsules, eg_pickup_free);
}

bool
eg_study_motion_range (const EgStudy *study, EgBand *usable, GPtrArray *warnings, GError **error)
{
  const EgInput *input = study->input;
  const char *name = input->array ? input->label : input->info->name;
  g_auto (EgOwnedPlanParams) owned = eg_analysis_plan_params (study->analysis, input);
  if (input->array && owned.params.encoder.order < 1)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("Particle motion needs four working capsules that do not lie in one plane, "
                       "which %s lacks; choose pressure with --quantity"),
                    name);
  *usable = eg_motion_range (&owned.params, input->info->rate_hz / 2);
  const EgNumberText low = eg_number_fixed (usable->low_hz, 0),
                     high = eg_number_fixed (usable->high_hz, 0);
  if (usable->high_hz <= usable->low_hz)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s gives a true first order at no frequency, and so no particle motion; "
                       "encode with more --max-gain, or choose pressure with --quantity"),
                    name);
  if (usable->high_hz <= study->band.low_hz || usable->low_hz >= study->band.high_hz)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s gives particle motion from %s to %s Hz only; choose a --band there"),
                    name, low.text, high.text);
  if (isinf (usable->high_hz))
    eg_warn (warnings,
             _ ("%s does not say where its first order holds, so no band is flagged; keep to the "
                "probe's range with --band"),
             name);
  else if (!eg_band_holds (*usable, study->band))
    eg_warn (
        warnings,
        _ ("%s gives particle motion from %s to %s Hz only. Bands beyond that are flagged, and "
           "left out of the total"),
        name, low.text, high.text);
  return true;
}
