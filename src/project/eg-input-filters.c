#include "eg-input-filters.h"

#include <string.h>

#include "eg-array-guess.h"
#include "eg-fft.h"
#include "eg-filter-file.h"
#include "eg-filter-quality.h"
#include "eg-number.h"
#include "eg-sps-format.h"

static const double FINEST_STEP_HZ = 6;
static const double NOTABLE_GAIN_DB = 0.5;
static const double CLEAR_MERIT = 1.1;

/* Our own files say how many orders their array gave. */
static int
count_usable (const EgSoundTags *tags, int order)
{
  return tags->usable_orders > 0 ? MIN (order, tags->usable_orders) : order;
}

/* The outputs become further channels of the recording. */
static bool
check_room (const EgInput *input, int outputs, GError **error)
{
  const int stored = input->info->channels;
  return stored + outputs <= EG_MAX_CHANNELS ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s has %d channels and the filters add %d, and at most %d can be used"),
                  input->info->name, stored, outputs, EG_MAX_CHANNELS);
}

bool
eg_input_fit_sps (EgInput *input, EgSoundTags *tags, GError **error)
{
  if (!eg_is_sps_count (input->count))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s gives %d channels, and SPS has 32 or 122; pick them with --channels"),
                    input->info->name, input->count);
  g_autoptr (EgMatrix) gains =
      eg_sps_to_n3d (input->count, count_usable (tags, eg_sps_order (input->count)));
  if (!check_room (input, gains->rows, error))
    return false;
  eg_rows_to_sn3d (gains);
  input->filtering.filters = eg_filters_from_gains (gains);
  /* Between 32 microphones the pattern's own higher orders alias, and few arrays give 122 more than
   * the fourth. */
  const int safe_order = input->count == 32 ? 3 : 4;
  input->encoder.order = tags->usable_orders > 0 ? eg_ambisonic_order (gains->rows) : safe_order;
  input->name = g_strdup ("sps");
  input->label = g_strdup_printf (_ ("SPS, %d microphones"), input->count);
  return true;
}

/* The way from the file's outputs to AmbiX. */
static EgMatrix *
to_ambix (const EgFilterFileHeader *file, int inputs, const EgSettings *settings, const char *path,
          GError **error)
{
  const int outputs = file->outputs, order = eg_ambisonic_order (outputs);
  const int stated = eg_settings_choice (settings, EG_SET_INPUT);
  const EgConvention convention = stated == EG_INPUT_SPS ? EG_AMBIX : MAX (stated, 0);
  if (file->tags.content == EG_CONTENT_CAPSULES) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s only undoes a camera's matrix; give “design --undo” an --array too"),
                  path);
    return NULL;
  }
  EgMatrix *gains = NULL;
  if (eg_is_sps_count (outputs) && (stated < 0 || stated == EG_INPUT_SPS))
    gains = eg_sps_to_n3d (outputs, count_usable (&file->tags, CLAMP ((int) sqrt (inputs) - 1, 1,
                                                                      eg_sps_order (outputs))));
  else if (stated != EG_INPUT_SPS && order >= 1 &&
           order <= (convention == EG_FUMA ? EG_MAX_FUMA_ORDER : EG_MAX_ORDER))
    gains = eg_convention_to_n3d (convention, order);
  else
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s has %d channels, one for each output, and they are neither Ambisonics of "
                     "order 1 to %d nor the 32 or 122 of SPS, or not what --input says"),
                  path, outputs, EG_MAX_ORDER);
  if (gains)
    eg_rows_to_sn3d (gains);
  return gains;
}

/* Other programs' filters need not peak in their middle. */
static int
find_latency (const EgFilters *filters)
{
  const int peak = eg_filters_peak (filters), middle = filters->taps / 2;
  return abs (peak - middle) <= filters->taps / 16 ? middle : peak;
}

/* Makers' filters have gains of their own, which a calibration takes out. */
static void
level_trial (const EgTrial *trial, EgMatrix *to_n3d, const char *path, GPtrArray *warnings)
{
  const double size_hz =
      trial->array->sound_speed_m_s / (2 * G_PI * eg_array_radius_m (trial->array));
  EgOrderQuality qualities[EG_MAX_ORDER + 1] = { 0 };
  eg_trial_judge (trial, size_hz / 2, qualities);
  const double gain_db = qualities[0].level_db;
  if (!isfinite (gain_db) || fabs (gain_db) <= NOTABLE_GAIN_DB)
    return;
  eg_matrix_scale (to_n3d, eg_gain_from_db (-gain_db));
  eg_warn (warnings,
           _ ("%s has a gain of %s dB, which levels include unless they are calibrated with it"),
           path, eg_number_fixed (gain_db, 1).text);
}

/* An order may be too strong as well, where the filters are for another array or convention. */
static bool
is_level (const EgTrial *trial, EgBand first_order)
{
  EgOrderQuality qualities[EG_MAX_ORDER + 1] = { 0 };
  eg_trial_judge (trial, eg_band_centre_hz (first_order), qualities);
  return first_order.high_hz > 0 && qualities[1].level_db < 2 * NOTABLE_GAIN_DB;
}

static EgFilterSpectra *
spectra_of (const EgInput *input)
{
  const double rate_hz = input->info->rate_hz;
  return eg_filter_spectra_new (input->filtering.filters,
                                eg_power_of_two_above (rate_hz / FINEST_STEP_HZ),
                                input->filtering.latency_frames, rate_hz);
}

/* N3D filters pass for AmbiX ones of a smaller array, but less well. */
static EgArray *
guess_array (const EgInput *input, const EgFilterSpectra *spectra, const EgMatrix *to_n3d,
             bool *may_be_n3d)
{
  double merit = 0, n3d_merit = 0;
  EgArray *array = eg_array_guess (spectra, to_n3d, input->fluid.sound_speed_m_s, &merit);
  g_autoptr (EgMatrix) identity = eg_matrix_identity (to_n3d->rows);
  if (*may_be_n3d)
    eg_array_free (eg_array_guess (spectra, identity, input->fluid.sound_speed_m_s, &n3d_merit));
  *may_be_n3d = n3d_merit > CLEAR_MERIT * merit;
  return array;
}

static bool
find_usable (const EgInput *input, const char *path, bool may_be_n3d, EgSoundTags *tags,
             GPtrArray *warnings, GError **error)
{
  const int order = eg_ambisonic_order (input->filtering.filters->outputs);
  g_autoptr (EgFilterSpectra) spectra = spectra_of (input);
  g_autoptr (EgMatrix) to_n3d = eg_convention_to_n3d (EG_AMBIX, order);
  g_autoptr (EgArray) array = input->array ? eg_array_copy (input->array)
                                           : guess_array (input, spectra, to_n3d, &may_be_n3d);
  if (may_be_n3d && !input->array)
    eg_warn (warnings, _ ("%s is read as filters to AmbiX, but looks like N3D; try --input n3d"),
             path);
  if (!array) {
    eg_warn (warnings,
             _ ("%s fits no spherical array, so it is unknown where its orders hold; name the "
                "array with --array, or what the filters give with --input"),
             path);
    return true;
  }
  const EgTrial trial = { array, NULL, spectra, to_n3d };
  level_trial (&trial, to_n3d, path, warnings);
  eg_trial_usable (&trial, tags->usable);
  tags->usable_orders = order;
  return !input->array || is_level (&trial, tags->usable[0]) ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s gives no true first order with the array %s; leave out --array, or say "
                     "with --input what the filters give"),
                  path, input->label);
}

bool
eg_input_load_filters (EgInput *input, const EgSettings *settings, EgSoundTags *tags,
                       GPtrArray *warnings, GError **error)
{
  const char *path = eg_settings_text (settings, EG_SET_FILTERS);
  EgFilterFileHeader header;
  if (!eg_filter_file_peek (path, input->count, &header, error))
    return false;
  g_autoptr (EgMatrix) gains = to_ambix (&header, input->count, settings, path, error);
  g_auto (EgImpulseFile) file = { 0 };
  if (!gains || !check_room (input, gains->rows, error) ||
      !eg_filter_file_read (path, input->count, input->info->rate_hz, &file, warnings, error))
    return false;
  const EgFilters *filters = input->filtering.filters = eg_filters_mix (gains, file.filters);
  input->filtering.latency_frames =
      file.tags.filter_inputs > 0 ? filters->taps / 2 : find_latency (filters);
  const bool may_be_n3d =
      !eg_settings_has (settings, EG_SET_INPUT) && !eg_is_sps_count (file.filters->outputs);
  tags->usable_orders = file.tags.usable_orders;
  memcpy (tags->usable, file.tags.usable, sizeof tags->usable);
  if ((input->array || tags->usable_orders == 0) &&
      !find_usable (input, path, may_be_n3d, tags, warnings, error))
    return false;
  input->encoder.order = eg_ambisonic_order (filters->outputs);
  g_free (input->name);
  g_free (input->label);
  input->name = g_filename_display_basename (path);
  input->label = g_strdup_printf (_ ("Filters %s, order %d"), input->name, input->encoder.order);
  return true;
}
