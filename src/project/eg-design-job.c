#include "eg-design-job.h"

#include "eg-input.h"

bool
eg_design_job (const EgSettings *settings, G_GNUC_UNUSED const EgDesignOutputs *outputs,
               EgDesignResult *result, const EgProgress *progress, GPtrArray *warnings,
               GError **error)
{
  const char *name = eg_settings_text (settings, EG_SET_ARRAY);
  if (!name)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("Name the array with --array"));
  g_autofree EgArray *array = eg_input_load_array (settings, name, warnings, error);
  if (!array)
    return false;
  const EgEncoderParams params = { eg_settings_choice (settings, EG_SET_ENCODER),
                                   eg_settings_number (settings, EG_SET_MAX_GAIN),
                                   MAX (1, eg_array_highest_order (array)) };
  *result = (EgDesignResult){
    array->count, eg_harmonic_count (params.order),           4096,
    2048,         eg_settings_number (settings, EG_SET_RATE), .order = params.order
  };
  eg_filters_free (
      eg_encoder_filters (array, &params, result->taps, result->rate_hz, result->usable));
  return eg_progress_update (progress, 1, error);
}
