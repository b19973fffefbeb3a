#include "eg-measure-job.h"

#include <cblas.h>

#include "eg-direct-sound.h"
#include "eg-filter-file.h"
#include "eg-input.h"
#include "eg-number.h"
#include "eg-realign.h"
#include "eg-sofa.h"
#include "eg-sound-writer.h"
#include "eg-sweep-job.h"
#include "eg-sweep-recording.h"
#include "eg-text.h"

static const double FREE_FIELD_S = 0.005, HEADPHONES_S = 0.03;
static const EgVector EARS_M[EG_EARS] = { { 0, 0.09, 0 }, { 0, -0.09, 0 } }; /* SOFA's default */

typedef struct {
  const EgSettings *settings;
  GPtrArray *warnings;
  EgSpeakerLayout layout;
  EgRecording *recording;
  EgArray *array; /* or NULL */
  int channels[EG_MAX_CHANNELS];
  EgSweepRecording take;
  EgMeasured kind;
} Measuring;

static void
measuring_clear (Measuring *self)
{
  g_clear_pointer (&self->recording, eg_recording_free);
  eg_array_free (self->array);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Measuring, measuring_clear)

static bool
choose_channels (Measuring *self, GError **error)
{
  const EgRecordingInfo *info = eg_recording_info (self->recording);
  int count = 0;
  if (!eg_input_list_channels (self->settings, EG_SET_CHANNELS, info, self->channels, &count,
                               error))
    return false;
  if (count == 0)
    for (; count < info->channels; count++)
      self->channels[count] = count;
  self->take.count = count;
  const int wanted = self->kind == EG_MEASURED_ARRAY ? self->array->count : EG_EARS;
  return count == wanted ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s gives %d channels, and %s has %d; pick them with --channels, or name "
                     "their array with --array"),
                  info->name, count,
                  self->kind == EG_MEASURED_ARRAY ? _ ("the array") : _ ("a head"), wanted);
}

static bool
prepare (Measuring *self, const char *path, GError **error)
{
  const EgSettings *settings = self->settings;
  const char *array = eg_settings_text (settings, EG_SET_ARRAY);
  if (!eg_speaker_layout_load (settings, &self->layout, error))
    return false;
  self->kind = self->layout.is_headphones ? EG_MEASURED_HEADPHONES
                                          : (array ? EG_MEASURED_ARRAY : EG_MEASURED_HEAD);
  const bool is_sofa = self->kind != EG_MEASURED_HEADPHONES;
  if (is_sofa && !eg_has_extension (path, ".sofa"))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("Cannot write %s: its name must end in .sofa"), path);
  if ((!is_sofa && !eg_sound_writer_check_name (path, error)) ||
      !eg_settings_check_output (settings, path, error) ||
      (array && !(self->array = eg_input_load_array (settings, array, NULL, error))) ||
      !(self->recording = eg_input_open_files (settings, self->warnings, error)))
    return false;
  const double usual_s = is_sofa ? FREE_FIELD_S : HEADPHONES_S;
  self->take = (EgSweepRecording){ self->recording, self->channels, .layout = &self->layout,
                                   .length_s = eg_settings_has (settings, EG_SET_LENGTH)
                                                   ? eg_settings_number (settings, EG_SET_LENGTH)
                                                   : usual_s };
  return choose_channels (self, error) &&
         eg_sweep_of (settings, eg_recording_info (self->recording)->rate_hz, &self->take.sweep,
                      error);
}

static EgResponseSet *
read_centre (const Measuring *self, const EgProgress *progress, GError **error)
{
  const char *const paths[] = { eg_settings_text (self->settings, EG_SET_CENTRE), NULL };
  g_autoptr (EgRecording) recording =
      eg_recording_open (paths, EG_JOIN_AUTO, 0, self->warnings, error);
  if (!recording)
    return NULL;
  const EgRecordingInfo *info = eg_recording_info (recording);
  if (info->rate_hz != self->take.sweep.rate_hz) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s is sampled at %s Hz, and --centre needs the recording's %s Hz"),
                  info->name, eg_number (info->rate_hz).text,
                  eg_number (self->take.sweep.rate_hz).text);
    return NULL;
  }
  if (info->channels > 1)
    eg_warn (self->warnings, _ ("%s has %d channels, and --centre takes the first"), info->name,
             info->channels);
  EgSweepRecording take = self->take;
  take.recording = recording;
  take.channels = &(int){ 0 };
  take.count = 1;
  return eg_sweep_recording_read (&take, progress, self->warnings, error);
}

/* Each side as its own ear hears it. */
static bool
write_headphones (const Measuring *self, const EgResponseSet *raw, const char *path, int *taps,
                  GError **error)
{
  const EgFilters *heard = raw->filters;
  if (eg_response_set_is_mirrored (raw))
    return EG_FAIL (
        error, EG_ERROR_INPUT,
        _ ("In %s the first channel hears the right side; swap them with --channels 2,1"),
        eg_recording_info (self->recording)->name);
  g_autoptr (EgResponseSet) own = eg_response_set_new (1, EG_EARS, heard->taps, raw->rate_hz);
  for (int ear = 0; ear < EG_EARS; ear++)
    cblas_scopy (heard->taps, EG_FILTER (heard, ear, ear), 1, EG_FILTER (own->filters, 0, ear), 1);
  g_autoptr (EgResponseSet) direct =
      eg_direct_sound (own, &(EgDirectSoundParams){ .length_s = self->take.length_s });
  *taps = direct->filters->taps;
  g_autoptr (EgFilters) by_ear = eg_filters_new (EG_EARS, 1, *taps);
  cblas_scopy (EG_EARS * *taps, direct->filters->coefficients, 1, by_ear->coefficients, 1);
  return eg_filter_file_write (path, by_ear, raw->rate_hz, NULL, error);
}

static bool
write_sofa (const Measuring *self, const EgResponseSet *set, const char *path, GError **error)
{
  const char *name = eg_recording_info (self->recording)->name;
  const bool is_head = self->kind == EG_MEASURED_HEAD;
  if (is_head && eg_response_set_is_mirrored (set))
    eg_warn (self->warnings,
             _ ("In %s the first channel hears the right side better; swap them with --channels "
                "2,1, or check that the layout's azimuths grow to the left"),
             name);
  EgVector capsules_m[EG_MAX_CHANNELS];
  for (int i = 0; !is_head && i < self->array->count; i++)
    capsules_m[i] = self->array->capsules[i].position_m;
  g_autofree char *options = eg_settings_to_options (self->settings);
  g_autofree char *comment = g_strconcat (
      options, self->layout.has_distances ? "" : "; the sources' distances are nominal", NULL);
  const EgSofaParams params = { is_head, is_head ? EARS_M : capsules_m, self->layout.distances_m,
                                name, comment };
  return eg_sofa_write (path, set, &params, error);
}

bool
eg_measure_job (const EgSettings *settings, const char *path, EgMeasureResult *result,
                const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  g_auto (Measuring) self = { .settings = settings, .warnings = warnings };
  const EgProgress first = eg_progress_part (progress, 0, 0.8);
  const EgProgress second = eg_progress_part (progress, 0.8, 1);
  g_autoptr (EgResponseSet) raw =
      prepare (&self, path, error) ? eg_sweep_recording_read (&self.take, &first, warnings, error)
                                   : NULL;
  if (!raw)
    return false;
  *result = (EgMeasureResult){ self.kind, raw->filters->outputs, self.take.count, 0, raw->rate_hz };
  if (self.kind == EG_MEASURED_HEADPHONES)
    return write_headphones (&self, raw, path, &result->taps, error);

  g_autoptr (EgResponseSet) centre = NULL;
  if (!eg_settings_has (settings, EG_SET_CENTRE))
    eg_warn (warnings, _ ("Each loudspeaker's own response and level stay in the file; --centre "
                          "takes them out"));
  else if (!(centre = read_centre (&self, &second, error)))
    return false;
  g_autoptr (EgResponseSet) set =
      eg_direct_sound (raw, &(EgDirectSoundParams){ self.take.length_s, centre,
                                                    eg_sweep_top_hz (&self.take.sweep) });
  if (self.kind == EG_MEASURED_ARRAY && !centre) {
    g_autoptr (EgFilters) rough = set->filters;
    set->filters = eg_realign (rough, set->directions, self.array, set->rate_hz);
  }
  result->taps = set->filters->taps;
  return write_sofa (&self, set, path, error);
}
