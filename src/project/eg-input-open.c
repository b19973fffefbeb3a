/* From the settings and the files' tags to an input. */
#include "eg-input.h"

#include <string.h>

#include "eg-geometry.h"
#include "eg-input-filters.h"
#include "eg-number.h"
#include "eg-sensors.h"
#include "eg-take-log.h"

/* Times are a take's own, so they are only of use where it stands alone. */
static void
warn_of_takes (const EgSettings *settings, const EgRecordingInfo *info, GPtrArray *warnings)
{
  const char *const *paths = eg_settings_recording (settings);
  double from_s = 0, to_s = paths[1] ? INFINITY : (double) info->frames / info->rate_hz;
  if (!paths[1])
    eg_settings_span (settings, EG_SET_TRIM, &from_s, &to_s);
  for (const char *const *path = paths; warnings && *path; path++) {
    g_autoptr (EgTakeLog) log = eg_take_log_read (*path, warnings);
    if (!log || log->rate_hz != info->rate_hz)
      continue;
    g_autoptr (GPtrArray) own = eg_warnings_new ();
    char *ending = eg_take_log_explain_ending (log);
    if (ending)
      g_ptr_array_add (own, ending);
    eg_take_log_warn (log, from_s, to_s, own);
    for (guint i = 0; i < own->len; i++)
      eg_warn (warnings, "%s%s%s", paths[1] ? *path : "", paths[1] ? ": " : "",
               (const char *) own->pdata[i]);
  }
}

static EgRecording *
open_files (const EgSettings *settings, const EgArray *array, GPtrArray *warnings, GError **error)
{
  int channels[EG_MAX_CHANNELS], sensors[EG_MAX_CHANNELS];
  const int chosen = eg_settings_channels (settings, EG_SET_CHANNELS, channels);
  const int others = eg_settings_has (settings, EG_SET_REFERENCE_FILE)
                         ? 0
                         : eg_sensor_channels (settings, EG_MAX_CHANNELS, sensors);
  int needed = array ? array->count + others : 0;
  for (int i = 0; i < chosen + others; i++)
    needed = MAX (needed, 1 + (i < chosen ? channels[i] : sensors[i - chosen]));
  EgRecording *recording =
      eg_recording_open (eg_settings_recording (settings),
                         eg_settings_choice (settings, EG_SET_JOIN), needed, warnings, error);
  if (recording)
    warn_of_takes (settings, eg_recording_info (recording), warnings);
  return recording;
}

EgRecording *
eg_input_open_files (const EgSettings *settings, GPtrArray *warnings, GError **error)
{
  const char *name = eg_settings_text (settings, EG_SET_ARRAY);
  g_autoptr (EgArray) array = name ? eg_input_load_array (settings, name, NULL, NULL) : NULL;
  return open_files (settings, array, warnings, error);
}

bool
eg_input_list_channels (const EgSettings *settings, EgSettingId id, const EgRecordingInfo *info,
                        int *channels, int *count, GError **error)
{
  *count = eg_settings_channels (settings, id, channels);
  for (int i = 0; i < *count; i++)
    if (channels[i] >= eg_stored_channels (info))
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s has %d channels, and --%s asks for channel %d"),
                      info->name, eg_stored_channels (info), eg_setting (id)->name,
                      channels[i] + 1);
  return true;
}

static bool
choose_channels (EgInput *input, const EgSettings *settings, GError **error)
{
  int references[EG_MAX_CHANNELS], count = 0;
  if ((!eg_settings_has (settings, EG_SET_REFERENCE_FILE) &&
       !eg_input_list_channels (settings, EG_SET_REFERENCES, input->info, references, &count,
                                error)) ||
      !eg_input_list_channels (settings, EG_SET_CHANNELS, input->info, input->channels,
                               &input->count, error))
    return false;
  count = eg_sensor_channels (settings, input->info->channels, references);
  bool is_reference[EG_MAX_CHANNELS] = { false };
  for (int i = 0; i < count; i++)
    is_reference[references[i]] = true;
  for (int i = 0; i < input->count; i++)
    if (is_reference[input->channels[i]])
      return EG_FAIL (error, EG_ERROR_USAGE,
                      _ ("Channel %d is in both --channels and --references"),
                      input->channels[i] + 1);
  if (input->count == 0)
    for (int channel = 0; channel < input->info->channels; channel++)
      if (!is_reference[channel])
        input->channels[input->count++] = channel;
  return true;
}

static bool
choose_seconds (EgInput *input, const EgSettings *settings, GPtrArray *warnings, GError **error)
{
  const EgRecordingInfo *info = input->info;
  const double duration_s = info->frames / info->rate_hz;
  const EgNumberText duration = eg_number (eg_round_to (duration_s, 3));
  double from_s = 0, to_s = duration_s;
  eg_settings_span (settings, EG_SET_TRIM, &from_s, &to_s);
  input->first_frame = llround (from_s * info->rate_hz);
  input->frames = MIN (llround (to_s * info->rate_hz), info->frames) - input->first_frame;
  if (input->frames <= 0)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s lasts %s s, and --trim %s holds none of it"),
                    info->name, duration.text, eg_settings_text (settings, EG_SET_TRIM));
  if (to_s > duration_s + 0.001)
    eg_warn (warnings, _ ("%s ends at %s s, before the end of --trim %s"), info->name,
             duration.text, eg_settings_text (settings, EG_SET_TRIM));
  return true;
}

static void
warn_of_gaps (const EgInput *input, GPtrArray *warnings)
{
  const gint64 sound_frames = eg_recording_sound_frames (
      input->recording, (EgStretch){ input->first_frame, input->first_frame + input->frames });
  if (sound_frames < input->frames)
    eg_warn (
        warnings,
        _ ("%s s of these seconds are gaps between files. They count as silence, which lowers mean "
           "levels; --trim can leave them out"),
        eg_number_fixed ((double) (input->frames - sound_frames) / input->info->rate_hz, 1).text);
}

static char *
describe_channels (const EgInput *input)
{
  const EgRecordingInfo *info = input->info;
  if (input->count == info->channels)
    return g_strdup_printf (
        g_dngettext (GETTEXT_PACKAGE, "%s has %d channel", "%s has %d channels", input->count),
        info->name, input->count);
  return g_strdup_printf (_ ("%s has %d channels in use of %d"), info->name, input->count,
                          info->channels);
}

static bool
take_as_ambisonics (EgInput *input, const EgSettings *settings, GError **error)
{
  const EgSoundTags *tags = &input->info->tags;
  const bool is_stated = eg_settings_has (settings, EG_SET_INPUT);
  input->is_convention_assumed = !is_stated && tags->content != EG_CONTENT_AMBISONICS;
  input->convention =
      is_stated ? (EgConvention) eg_settings_choice (settings, EG_SET_INPUT) : tags->convention;
  const int order = input->encoder.order = eg_ambisonic_order (input->count);
  const int highest = input->convention == EG_FUMA ? EG_MAX_FUMA_ORDER : EG_MAX_ORDER;
  if (order < 1 || order > highest) {
    g_autofree char *channels = describe_channels (input);
    g_autoptr (GString) likely = g_string_new (NULL);
    for (const EgPreset *preset = eg_presets (); preset->name; preset++)
      if (preset->capsules == input->count)
        g_string_append_printf (likely, "%s%s", likely->len ? ", " : " ", preset->name);
    return EG_FAIL (error, EG_ERROR_ARRAY_NEEDED,
                    _ ("%s, which is not %s of order 1 to %d; name the array with --array%s, or "
                       "pick channels with --channels"),
                    channels, eg_convention_label (input->convention), highest, likely->str);
  }
  input->name = g_strdup (eg_convention_word (input->convention));
  input->label =
      g_strdup_printf (_ ("%s, order %d"), eg_convention_label (input->convention), order);
  return true;
}

static bool
take_as_capsules (EgInput *input, const char *name, GError **error)
{
  const EgPreset *preset = eg_preset_find (name);
  input->name = preset ? g_strdup (preset->name) : g_filename_display_basename (name);
  input->label = eg_array_label (name);
  if (input->count != input->array->count) {
    g_autofree char *channels = describe_channels (input);
    return EG_FAIL (error, EG_ERROR_INPUT,
                    input->count > input->array->count
                        ? _ ("%s and the array %s has %d capsules; pick them with --channels, or "
                             "name the others with --references")
                        : _ ("%s and the array %s has %d capsules; choose another with --array"),
                    channels, input->name, input->array->count);
  }
  input->encoder.order = eg_array_highest_order (input->array);
  return true;
}

static EgRotation
choose_rotation (const EgInput *input, const EgSettings *settings, GPtrArray *warnings)
{
  static const EgVector mountings_deg[] = {
    [EG_MOUNTED_UPSIDE_DOWN] = { 0, 0, 180 },
    [EG_MOUNTED_END_FIRE] = { 0, -90, 0 },
    [EG_MOUNTED_END_FIRE_INVERTED] = { 0, 90, 180 },
  };
  const EgSoundTags *tags = &input->info->tags;
  EgVector angles_deg = eg_settings_triple (settings, EG_SET_ARRAY_ROTATION);
  if ((input->array || eg_settings_has (settings, EG_SET_FILTERS)) &&
      tags->mounting != EG_MOUNTED_UPRIGHT && !eg_settings_has (settings, EG_SET_ARRAY_ROTATION)) {
    angles_deg = mountings_deg[tags->mounting];
    eg_warn (warnings,
             _ ("%s says that the microphone was not upright, and is read with --array-rotation "
                "0,%d,%d; check a known source"),
             input->info->name, (int) angles_deg.y, (int) angles_deg.z);
  }
  return eg_rotation (angles_deg.x, angles_deg.y, angles_deg.z);
}

static void
warn_against_tags (const EgInput *input, GPtrArray *warnings)
{
  const EgSoundTags *tags = &input->info->tags;
  if (tags->content == EG_CONTENT_AMBISONICS &&
      (input->array || input->convention != tags->convention))
    eg_warn (warnings, _ ("%s is tagged as %s but is read as %s"), input->info->name,
             eg_convention_label (tags->convention), input->label);
  if (tags->content == EG_CONTENT_CAPSULES && !input->array)
    eg_warn (warnings, _ ("%s is tagged as capsule signals but is read as %s"), input->info->name,
             input->label);
  if (tags->content == EG_CONTENT_SPS)
    eg_warn (warnings, _ ("%s is tagged as %s but is read as %s"), input->info->name, "SPS",
             input->label);
  if (input->info->is_clip && input->is_convention_assumed)
    eg_warn (warnings,
             _ ("%s does not say that its sound is Ambisonics, so it is only assumed to be AmbiX, "
                "which the channels of some cameras are not; confirm it with --input ambix, or "
                "name the array with --array"),
             input->info->name);
}

static bool
choose_encoder (EgInput *input, const EgSettings *settings, GError **error)
{
  input->encoder.inversion = eg_settings_choice (settings, EG_SET_ENCODER);
  input->encoder.max_gain_db = eg_settings_number (settings, EG_SET_MAX_GAIN);
  if (input->array &&
      !eg_array_check_inversion (input->array, input->label, input->encoder.inversion, error))
    return false;
  if (!eg_settings_has (settings, EG_SET_ORDER))
    return true;
  input->encoder.order = (int) eg_settings_number (settings, EG_SET_ORDER);
  if (eg_harmonic_count (input->encoder.order) <= input->count)
    return true;
  return EG_FAIL (error, EG_ERROR_INPUT, _ ("--order %d needs %d channels, and %s gives %d"),
                  input->encoder.order, eg_harmonic_count (input->encoder.order), input->info->name,
                  input->count);
}

/* From here on the input is the AmbiX that a matrix makes of its channels. */
static bool
take_as_filtered (EgInput *input, const EgSettings *settings, GPtrArray *warnings, GError **error)
{
  EgSoundTags tags = input->info->tags;
  tags.usable_orders = tags.content == EG_CONTENT_SPS ? tags.usable_orders : 0;
  if (!(eg_settings_has (settings, EG_SET_FILTERS)
            ? eg_input_load_filters (input, settings, &tags, warnings, error)
            : eg_input_fit_sps (input, &tags, error)))
    return false;
  const int stored = input->info->channels, outputs = input->filtering.filters->outputs;
  if (input->info->tags.content == EG_CONTENT_AMBISONICS)
    eg_warn (warnings, _ ("%s is tagged as %s but is read as %s"), input->info->name,
             eg_convention_label (tags.convention), input->label);
  memcpy (input->filtering.channels, input->channels, sizeof input->channels);
  g_clear_pointer (&input->array, eg_array_free);
  input->count = outputs;
  for (int i = 0; i < outputs; i++)
    input->channels[i] = stored + i;
  tags.content = EG_CONTENT_AMBISONICS;
  tags.convention = EG_AMBIX;
  if (input->recording)
    eg_recording_filter (input->recording, &input->filtering, &tags);
  else
    input->device->tags = tags;
  return true;
}

static bool
check_lone_options (const EgSettings *settings, GError **error)
{
  for (EgSettingId id = EG_SET_BAFFLE; id <= EG_SET_ON_AXIS_LIMIT; id++)
    if (eg_settings_has (settings, id))
      return EG_FAIL (error, EG_ERROR_USAGE, _ ("--%s describes an array; name it with --array"),
                      eg_setting (id)->name);
  return true;
}

/* array: the name of the one that is loaded, or NULL */
static bool
interpret (EgInput *input, const EgSettings *settings, const char *array, GPtrArray *warnings,
           GError **error)
{
  const int stated = eg_settings_choice (settings, EG_SET_INPUT);
  const bool is_sps =
      !array && (stated < 0 ? input->info->tags.content == EG_CONTENT_SPS : stated == EG_INPUT_SPS);
  input->fluid = eg_settings_fluid (settings, warnings);
  input->rotation = choose_rotation (input, settings, warnings);
  if (!choose_channels (input, settings, error) ||
      (array && !take_as_capsules (input, array, error)))
    return false;
  if (is_sps || eg_settings_has (settings, EG_SET_FILTERS)) {
    if (!take_as_filtered (input, settings, warnings, error))
      return false;
  } else if (array) {
    eg_array_rotate (input->array, &input->rotation);
  } else if (!take_as_ambisonics (input, settings, error)) {
    return false;
  }
  return (array || check_lone_options (settings, error)) && choose_encoder (input, settings, error);
}

/* Of an input whose channels turned out to be no Ambisonics. */
static bool
take_as_unplaced (EgInput *input, const EgSettings *settings, const GError *cause)
{
  if (!g_error_matches (cause, EG_ERROR, EG_ERROR_ARRAY_NEEDED) ||
      eg_settings_has (settings, EG_SET_INPUT) || input->count == 0)
    return false;
  input->is_unplaced = true;
  input->is_convention_assumed = false;
  input->encoder.order = 0;
  return true;
}

static EgInput *
open_recording (const EgSettings *settings, bool may_be_unplaced, GPtrArray *warnings,
                GError **error)
{
  g_autoptr (EgInput) input = g_new0 (EgInput, 1);
  const char *array = eg_settings_text (settings, EG_SET_ARRAY);
  if (array && !(input->array = eg_input_load_array (settings, array, warnings, error)))
    return NULL;
  input->recording = open_files (settings, input->array, warnings, error);
  if (!input->recording)
    return NULL;
  input->info = eg_recording_info (input->recording);
  if (input->info->tags.filter_inputs > 0) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s is a matrix of filters, not a recording; give it to --filters"),
                  input->info->name);
    return NULL;
  }
  if (!array && !eg_settings_has (settings, EG_SET_INPUT) &&
      !eg_settings_has (settings, EG_SET_FILTERS) &&
      input->info->tags.content == EG_CONTENT_CAPSULES && (array = input->info->tags.preset) &&
      !(input->array = eg_input_load_array (settings, array, warnings, error)))
    return NULL;

  g_autoptr (GError) cause = NULL;
  if (!interpret (input, settings, array, warnings, &cause) &&
      !(may_be_unplaced && take_as_unplaced (input, settings, cause))) {
    g_propagate_error (error, g_steal_pointer (&cause));
    return NULL;
  }
  if (!choose_seconds (input, settings, warnings, error))
    return NULL;
  if (!input->is_unplaced)
    warn_against_tags (input, warnings);
  return g_steal_pointer (&input);
}

EgInput *
eg_input_open (const EgSettings *settings, GPtrArray *warnings, GError **error)
{
  EgInput *input = open_recording (settings, false, warnings, error);
  if (input)
    warn_of_gaps (input, warnings);
  return input;
}

EgInput *
eg_input_open_for_survey (const EgSettings *settings, GPtrArray *warnings, GError **error)
{
  return open_recording (settings, true, warnings, error);
}

EgInput *
eg_input_open_live (const EgSettings *settings, const char *name, int inputs, double rate_hz,
                    GPtrArray *warnings, GError **error)
{
  if (inputs < 1 || inputs > EG_MAX_CHANNELS ||
      !(rate_hz >= EG_MIN_RATE_HZ && rate_hz <= EG_MAX_RATE_HZ)) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s has %d inputs at %s Hz, and 1 to %d at %d to %d Hz can be used"), name,
                  inputs, eg_number (rate_hz).text, EG_MAX_CHANNELS, EG_MIN_RATE_HZ,
                  EG_MAX_RATE_HZ);
    return NULL;
  }
  g_autoptr (EgInput) input = g_new0 (EgInput, 1);
  input->info = input->device = g_new (EgRecordingInfo, 1);
  *input->device = (EgRecordingInfo){ .name = g_utf8_make_valid (name, -1),
                                      .channels = inputs,
                                      .rate_hz = rate_hz };
  const char *array = eg_settings_text (settings, EG_SET_ARRAY);
  if (array && !(input->array = eg_input_load_array (settings, array, warnings, error)))
    return NULL;
  return interpret (input, settings, array, warnings, error) ? g_steal_pointer (&input) : NULL;
}
