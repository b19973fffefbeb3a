#include "eg-array-check.h"

#include "eg-calibration.h"
#include "eg-geometry.h"
#include "eg-health.h"
#include "eg-number.h"
#include "eg-sensors.h"

enum {
  STRETCHES = 4,
  BLOCK_FRAMES = 8192,
};

static const double STRETCH_S = 1.5;
static const double TOP_OF_RATE = 0.45; /* above it a converter's filter sets in */
static const double NEAR_RADII[] = { 1.51, 2, 2.8, 4, 8, 1000 }; /* the last undoes a focus */

void
eg_array_check_free (EgArrayCheck *check)
{
  g_clear_pointer (&check->array, eg_array_free);
  g_free (check->name);
  g_free (check->label);
  g_free (check->remedy_text);
  g_free (check);
}

bool
eg_array_check_blames (const EgArrayCheck *check, int capsule)
{
  return capsule >= check->channels || check->order[capsule] != capsule ||
         check->is_inverted[capsule];
}

/* All of a short choice, or else stretches that are spread over it. */
static bool
gather (const EgInput *input, EgGathering *gathering, EgMeter *meter, const EgProgress *progress,
        GError **error)
{
  const gint64 most = llround (STRETCH_S * input->info->rate_hz);
  const int stretches = input->frames > STRETCHES * most ? STRETCHES : 1;
  const gint64 length = stretches > 1 ? most : input->frames;
  g_autofree float *samples = g_new (float, (size_t) BLOCK_FRAMES * input->info->channels);
  for (int i = 0; i < stretches; i++) {
    const gint64 first = input->first_frame + (input->frames - length) * i / (STRETCHES - 1);
    EgCrossSpectra *cross = eg_gathering_begin (gathering);
    eg_input_correct (input, cross);
    for (gint64 done = 0; done < length; done += BLOCK_FRAMES) {
      const int frames = eg_input_read (input, first + done, samples,
                                        (int) MIN (BLOCK_FRAMES, length - done), NULL, error);
      if (frames < 0 ||
          !eg_progress_update (progress, (i + (double) done / length) / stretches, error))
        return false;
      eg_meter_add (meter, samples, frames);
      eg_cross_spectra_add (cross, samples, frames);
    }
    eg_gathering_end (gathering);
  }
  return true;
}

/* The arrays that one changed setting gives. */
typedef struct {
  const EgSettings *settings;
  const EgArrayCheck *check;
  const char *name;
  const EgHealth *health;
  GPtrArray *arrays; /* ended by NULL */
  EgSettingId ids[EG_MAX_CHANNELS];
  const char *texts[EG_MAX_CHANNELS];
} Variants;

static void
add_variant (Variants *self, EgSettingId id, const char *text)
{
  g_autoptr (EgSettings) settings = eg_settings_copy (self->settings);
  g_autoptr (EgSettings) change = eg_settings_new ();
  if (!eg_settings_set (change, id, text, NULL))
    return;
  eg_settings_override (settings, change);
  g_autoptr (EgArray) array =
      eg_input_load_array (settings, id == EG_SET_ARRAY ? text : self->name, NULL, NULL);
  if (!array || array->count != self->check->array->count ||
      eg_array_equal (array, self->check->array))
    return;
  eg_array_keep (array, self->health->sound, self->health->count);
  self->ids[self->arrays->len] = id;
  self->texts[self->arrays->len] = g_intern_string (text);
  g_ptr_array_add (self->arrays, g_steal_pointer (&array));
}

static void
add_rivals (Variants *self)
{
  const EgArray *array = self->check->array;
  for (const EgPreset *preset = eg_presets (); preset->name; preset++)
    if (preset->capsules == array->count && preset->baffle != EG_BAFFLE_SAMPLED) /* slow to load */
      add_variant (self, EG_SET_ARRAY, preset->name);
  if (array->baffle == EG_BAFFLE_SAMPLED)
    return;
  add_variant (self, EG_SET_BAFFLE, array->baffle == EG_BAFFLE_RIGID ? "open" : "rigid");
  add_variant (self, EG_SET_PATTERN, array->pressure_share < 1 ? "omni" : "cardioid");
  add_variant (self, EG_SET_MEDIUM,
               eg_calibrated_medium (self->settings) == EG_MEDIUM_AIR ? "water" : "air");
}

static void
take_wiring (EgArrayCheck *check, const EgWiring *wiring, const EgHealth *health)
{
  bool has_swap = false, has_inversion = false;
  for (int i = 0; i < health->count; i++) {
    check->order[health->sound[i]] = health->sound[wiring->order[i]];
    check->is_inverted[health->sound[wiring->order[i]]] = wiring->signs[i] < 0;
    has_swap |= wiring->order[i] != i;
    has_inversion |= wiring->signs[i] < 0;
  }
  /* Of several orders that fit, the wrong ones would turn or mirror the map unseen. */
  if (!has_swap || has_inversion || check->is_ambiguous)
    return;
  GString *list = g_string_new (NULL);
  for (int first = 0, last = 0; first < check->channels; first = ++last) {
    const int channel = check->file_channels[check->order[first]];
    while (last + 1 < check->channels &&
           check->file_channels[check->order[last + 1]] == channel + last + 1 - first)
      last++;
    g_string_append_printf (list, "%s%d", first ? "," : "", channel + 1);
    if (last > first)
      g_string_append_printf (list, "-%d", channel + 1 + last - first);
  }
  check->remedy = EG_SET_CHANNELS;
  check->remedy_text = g_string_free (list, FALSE);
}

static void
diagnose (EgArrayCheck *check, const EgSettings *settings, const char *name, const EgClues *clues,
          const EgHealth *health, GCancellable *cancellable)
{
  g_autoptr (GPtrArray) others =
      g_ptr_array_new_null_terminated (1, (GDestroyNotify) eg_array_free, TRUE);
  g_autoptr (GPtrArray) nearer =
      g_ptr_array_new_null_terminated (1, (GDestroyNotify) eg_array_free, TRUE);
  Variants rivals = { settings, check, name, health, .arrays = others };
  Variants near = { settings, check, name, health, .arrays = nearer };
  const double radius_m = eg_array_radius_m (check->array);
  add_rivals (&rivals);
  for (size_t i = 0; check->array->baffle != EG_BAFFLE_SAMPLED && i < G_N_ELEMENTS (NEAR_RADII);
       i++)
    add_variant (&near, EG_SET_SOURCE_DISTANCE, eg_number (NEAR_RADII[i] * radius_m).text);
  g_autoptr (EgArray) array = eg_array_copy (check->array);
  eg_array_keep (array, health->sound, health->count);
  const EgSuspects suspects = { array, (const EgArray *const *) others->pdata,
                                (const EgArray *const *) nearer->pdata };
  const EgDiagnosis diagnosis = eg_diagnose (&suspects, clues, cancellable);
  check->finding = diagnosis.finding;
  check->explained = diagnosis.unexplained > 1 ? 0 : 1 - diagnosis.unexplained;
  check->explained_if_mended = 1 - diagnosis.mended;
  check->is_ambiguous = diagnosis.is_ambiguous;
  take_wiring (check, &diagnosis.wiring, health);
  if (diagnosis.finding == EG_FINDING_RIVAL) {
    check->remedy = rivals.ids[diagnosis.rival];
    check->remedy_text = g_strdup (rivals.texts[diagnosis.rival]);
  } else if (diagnosis.finding == EG_FINDING_SCALE) {
    const double found_m = diagnosis.scale * radius_m;
    check->radius_m = eg_round_to (found_m, 1 - (int) floor (log10 (found_m))); /* two digits */
    check->remedy = EG_SET_RADIUS;
    check->remedy_text = g_strdup (eg_number (check->radius_m).text);
  }
}

static bool
listen (EgArrayCheck *check, const EgSettings *settings, const char *name, const EgInput *input,
        const EgProgress *progress, GError **error)
{
  EgBand known = eg_array_band (check->array);
  known.high_hz = fmin (known.high_hz, TOP_OF_RATE * check->rate_hz);
  check->band = eg_clues_band (check->array, known);
  check->finding = EG_FINDING_OUT_OF_BAND;
  if (check->band.high_hz < 1.5 * check->band.low_hz)
    return true;
  const EgProgress reading = eg_progress_part (progress, 0, 0.5);
  g_autoptr (EgGathering) gathering = eg_gathering_new (check->array, check->band, check->rate_hz);
  g_autoptr (EgMeter) meter = eg_meter_new (input->count);
  if (!gather (input, gathering, meter, &reading, error))
    return false;
  check->finding = EG_FINDING_SILENT;
  EgHealth health;
  if (eg_meter_frames (meter) == 0 || !eg_health_check (input, meter, &health, NULL, NULL))
    return true;
  g_autoptr (EgClues) clues = eg_gathering_clues (gathering, health.sound, health.count);
  diagnose (check, settings, name, clues, &health, progress ? progress->cancellable : NULL);
  return eg_progress_update (progress, 1, error);
}

/* For a recording that did not open. False unless the count of its channels is why. */
static bool
miscounts (EgArrayCheck *check, const EgSettings *settings)
{
  const char *name = eg_settings_text (settings, EG_SET_ARRAY);
  check->array = name ? eg_input_load_array (settings, name, NULL, NULL) : NULL;
  g_autoptr (EgRecording) recording =
      check->array ? eg_input_open_files (settings, NULL, NULL) : NULL;
  if (!recording)
    return false;
  const EgRecordingInfo *info = eg_recording_info (recording);
  if (!eg_input_list_channels (settings, EG_SET_CHANNELS, info, check->file_channels,
                               &check->channels, NULL))
    return false;
  if (check->channels == 0) {
    int sensors[EG_MAX_CHANNELS];
    check->channels = info->channels;
    for (int i = eg_sensor_channels (settings, info->channels, sensors); i-- > 0;)
      check->channels -= sensors[i] < info->channels;
  }
  const EgPreset *preset = eg_preset_find (name);
  check->name = preset ? g_strdup (preset->name) : g_filename_display_basename (name);
  check->label = eg_array_label (name);
  check->rate_hz = info->rate_hz;
  check->finding = EG_FINDING_COUNT;
  check->verdict = EG_FIT_BAD;
  return check->channels != check->array->count;
}

EgArrayCheck *
eg_array_check_job (const EgSettings *given, const EgProgress *progress, GError **error)
{
  g_autoptr (EgSettings) settings = eg_settings_copy (given);
  if (eg_settings_has (settings, EG_SET_ARRAY)) /* the capsules count, not what is made of them */
    eg_settings_set (settings, EG_SET_FILTERS, NULL, NULL);
  g_autoptr (EgArrayCheck) check = g_new0 (EgArrayCheck, 1);
  check->explained = check->explained_if_mended = check->radius_m = NAN;
  check->remedy = EG_SETTINGS;
  for (int i = 0; i < EG_MAX_CHANNELS; i++)
    check->order[i] = i;
  g_autoptr (GError) cause = NULL;
  g_autoptr (EgInput) input = eg_input_open (settings, NULL, &cause);
  if (!input) {
    if (miscounts (check, settings))
      return g_steal_pointer (&check);
    g_propagate_error (error, g_steal_pointer (&cause));
    return NULL;
  }
  check->name = g_strdup (input->name);
  check->label = g_strdup (input->label);
  check->rate_hz = input->info->rate_hz;
  check->channels = input->count;
  if (!input->array)
    return g_steal_pointer (&check);
  for (int i = 0; i < input->count; i++)
    check->file_channels[i] = input->channels[i];
  const char *stated = eg_settings_text (settings, EG_SET_ARRAY);
  const char *name = stated ? stated : input->name; /* the file's tags may name a preset */
  check->array = eg_input_load_array (settings, name, NULL, error);
  if (!check->array || !listen (check, settings, name, input, progress, error))
    return NULL;
  check->verdict = check->finding == EG_FINDING_FITS   ? EG_FIT_GOOD
                   : check->finding < EG_FINDING_COUNT ? EG_FIT_UNKNOWN
                                                       : EG_FIT_BAD;
  return g_steal_pointer (&check);
}
