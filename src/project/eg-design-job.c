#include "eg-design-job.h"

#include <string.h>

#include "eg-array-loader.h"
#include "eg-design-report.h"
#include "eg-encoder-filters.h"
#include "eg-encoding.h"
#include "eg-filter-file.h"
#include "eg-number.h"
#include "eg-output.h"
#include "eg-sound-writer.h"
#include "eg-undo.h"

static const double GAIN_STEP =
    1.02; /* between the frequencies at which the noise gain is sought */
static const double LOWEST_HZ = 20;
static const double NOTABLE_EXCESS_DB = 2;

static void
clear_design (EgDesign *design)
{
  g_free (design->label);
  eg_array_free (design->array);
  eg_filters_free (design->filters);
  eg_filter_spectra_free (design->spectra);
  eg_filter_spectra_free (design->camera);
  eg_matrix_free (design->to_n3d);
  g_ptr_array_unref (design->warnings);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (EgDesign, clear_design)

static bool
check_outputs (const EgSettings *settings, const EgDesignOutputs *outputs, GError **error)
{
  EgFigureFormat format = EG_FIGURE_PDF;
  if (outputs->filters && outputs->report && eg_same_file (outputs->filters, outputs->report))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("%s and %s both name %s"), "-o", "--report",
                    outputs->report);
  return (!outputs->filters || (eg_sound_writer_check_name (outputs->filters, error) &&
                                eg_settings_check_output (settings, outputs->filters, error))) &&
         (!outputs->report || (eg_figure_format_of (outputs->report, &format, error) &&
                               eg_settings_check_output (settings, outputs->report, error)));
}

static bool
shape_lambda (EgDesign *design, GError **error)
{
  const EgSettings *settings = design->settings;
  if (!eg_settings_has (settings, EG_SET_LAMBDA))
    return true;
  const EgVector values = eg_settings_triple (settings, EG_SET_LAMBDA);
  EgLambdaShape *shape = &design->params.lambda;
  *shape = (EgLambdaShape){
    values.x, values.y, values.z, { 0, 0 }, eg_settings_number (settings, EG_SET_TRANSITION)
  };
  eg_settings_span (settings, EG_SET_LAMBDA_BAND, &shape->band.low_hz, &shape->band.high_hz);
  return design->params.encoder.inversion == EG_INVERSION_KIRKEBY ||
         EG_FAIL (error, EG_ERROR_USAGE, _ ("--lambda goes with --method kirkeby"));
}

static bool
load_array (EgDesign *design, const char *name, GError **error)
{
  const EgSettings *settings = design->settings;
  eg_settings_fluid (settings, design->warnings);
  design->label = eg_array_label (name);
  EgArray *array = design->array = eg_input_load_array (settings, name, design->warnings, error);
  if (!array)
    return false;
  const EgVector angles_deg = eg_settings_triple (settings, EG_SET_ARRAY_ROTATION);
  const EgRotation rotation = eg_rotation (angles_deg.x, angles_deg.y, angles_deg.z);
  eg_array_rotate (array, &rotation);
  const bool has_method = eg_settings_has (settings, EG_SET_DESIGN_METHOD);
  const EgEncoderParams encoder = {
    eg_settings_choice (settings, has_method ? EG_SET_DESIGN_METHOD : EG_SET_ENCODER),
    eg_settings_number (settings, EG_SET_MAX_GAIN),
    eg_settings_has (settings, EG_SET_ORDER) ? (int) eg_settings_number (settings, EG_SET_ORDER)
                                             : eg_array_highest_order (array),
  };
  if (eg_harmonic_count (encoder.order) > array->count)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("--order %d needs %d channels, and %s gives %d"),
                    encoder.order, eg_harmonic_count (encoder.order), design->label, array->count);
  design->params = eg_encoding_params (settings, encoder);
  return eg_encoding_check_order (encoder.order, design->label, error) &&
         eg_array_check_inversion (array, design->label, encoder.inversion, error) &&
         shape_lambda (design, error);
}

static EgMatrix *
look_up (double frequency_hz, gconstpointer user_data)
{
  return eg_filter_spectra_at (user_data, frequency_hz);
}

/* A short delay of the camera's is undone too, and a long one would not fit the filters. */
static bool
undo_camera (EgDesign *design, const char *path, GError **error)
{
  EgDesignResult *result = &design->result;
  g_auto (EgImpulseFile) file = { 0 };
  const bool has_rate = eg_settings_has (design->settings, EG_SET_RATE);
  if (!eg_filter_file_read (path, design->array ? design->array->count : 0,
                            has_rate ? result->rate_hz : NAN, &file, design->warnings, error))
    return false;
  if (file.filters->outputs < file.filters->inputs)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s mixes %d capsules into %d channels, which cannot be undone"), path,
                    file.filters->inputs, file.filters->outputs);
  result->rate_hz = file.rate_hz;
  result->taps = eg_encoding_taps (design->settings, result->rate_hz);
  if (design->array &&
      !eg_encoding_check_size (&design->params, design->array, result->taps, error))
    return false;
  const int peak = eg_filters_peak (file.filters);
  result->latency_samples = peak > result->taps / 8 ? peak : 0;
  design->camera =
      eg_trial_spectra (file.filters, result->taps, result->latency_samples, result->rate_hz);
  g_autoptr (EgFilterSpectra) inverse = eg_undo_spectra (design->camera);
  g_autoptr (EgFilters) undo = eg_filters_from_response (
      inverse->outputs, inverse->inputs, result->taps, result->rate_hz, look_up, inverse);
  result->undone = eg_undo_band (undo, file.filters, result->latency_samples, result->rate_hz);
  if (result->undone.high_hz <= 2 * result->undone.low_hz)
    eg_warn (design->warnings,
             _ ("%s is not undone within −40 dB over any octave: it is nearly singular, or needs "
                "more --taps"),
             path);
  design->filters = design->array
                        ? eg_encoder_filters_after (design->array, &design->params, inverse,
                                                    result->taps, result->rate_hz)
                        : g_steal_pointer (&undo);
  return true;
}

static void
judge (EgDesign *design)
{
  EgDesignResult *result = &design->result;
  result->inputs = design->filters->inputs;
  result->outputs = design->filters->outputs;
  result->latency_samples += result->taps / 2;
  design->spectra =
      eg_trial_spectra (design->filters, result->taps, result->taps / 2, result->rate_hz);
  result->noise_gain_db = -INFINITY;
  for (int bin = (int) ceil (LOWEST_HZ / design->spectra->bin_hz); bin < design->spectra->bins;
       bin = MAX (bin + 1, bin * GAIN_STEP))
    result->noise_gain_db = fmax (result->noise_gain_db,
                                  eg_design_noise_gain_db (design, bin * design->spectra->bin_hz));
  if (!design->array)
    return;
  result->order = design->params.encoder.order;
  result->sps_microphones = design->params.sps_microphones;
  design->to_n3d = eg_delivery_to_n3d (&design->params);
  const EgTrial trial = eg_design_trial (design);
  eg_trial_usable (&trial, result->usable);
  eg_encoding_warn (design->array, design->label, result->usable, result->order, result->rate_hz,
                    design->warnings);
  if (result->noise_gain_db > design->params.encoder.max_gain_db + NOTABLE_EXCESS_DB)
    eg_warn (design->warnings,
             _ ("These filters amplify noise by up to %s dB, more than --max-gain"),
             eg_number_fixed (result->noise_gain_db, 1).text);
}

static bool
make_filters (EgDesign *design, GError **error)
{
  const EgSettings *settings = design->settings;
  const char *array = eg_settings_text (settings, EG_SET_ARRAY);
  const char *undo = eg_settings_text (settings, EG_SET_UNDO);
  if (!array && !undo)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("Name the array with --array"));
  if (array && !load_array (design, array, error))
    return false;
  EgDesignResult *result = &design->result;
  result->rate_hz = eg_settings_number (settings, EG_SET_RATE);
  if (undo)
    return undo_camera (design, undo, error);
  result->taps = eg_encoding_taps (settings, result->rate_hz);
  if (!eg_encoding_check_size (&design->params, design->array, result->taps, error))
    return false;
  design->filters = eg_encoder_filters_after (design->array, &design->params, NULL, result->taps,
                                              result->rate_hz);
  return true;
}

static bool
write_filters (const EgDesign *design, const char *path, GError **error)
{
  const EgDesignResult *result = &design->result;
  EgSoundTags tags = { .content = result->sps_microphones ? EG_CONTENT_SPS : EG_CONTENT_AMBISONICS,
                       .usable_orders = result->order };
  if (!design->array)
    tags.content = EG_CONTENT_CAPSULES;
  memcpy (tags.usable, result->usable, sizeof tags.usable);
  return eg_filter_file_write (path, design->filters, result->rate_hz, &tags, error);
}

bool
eg_design_job (const EgSettings *settings, const EgDesignOutputs *outputs, EgDesignResult *result,
               const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  static const EgDesignOutputs none = { 0 };
  outputs = outputs ? outputs : &none;
  g_auto (EgDesign) design = { .settings = settings, .warnings = eg_warnings_new () };
  if (outputs->report && !eg_settings_has (settings, EG_SET_ARRAY))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("--report judges an array; name it with --array"));
  if (!check_outputs (settings, outputs, error) || !eg_progress_update (progress, 0, error) ||
      !make_filters (&design, error) || !eg_progress_update (progress, 0.7, error))
    return false;
  judge (&design);
  *result = design.result;
  eg_warn_all (warnings, design.warnings);
  return eg_progress_update (progress, 0.8, error) &&
         (!outputs->report || eg_design_report_save (&design, outputs->report, error)) &&
         (!outputs->filters || write_filters (&design, outputs->filters, error)) &&
         eg_progress_update (progress, 1, error);
}
