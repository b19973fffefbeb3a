#include "eg-references.h"

#include "eg-fft.h"
#include "eg-leads.h"
#include "eg-number.h"

enum {
  BLOCK_FRAMES = 4096,
  LEAST_STRETCH = 64,
  FEWEST_STRETCHES = 3,
  DRIFT_ROUNDS = 2,
};

static const double STRETCH_S = 2;
/* Where each stretch lies in the selection. The first two measure the drift. */
static const double PLACES[] = { 0, 1, 0.5, 0.25, 0.75, 0.125, 0.625, 0.375, 0.875 };
static const double BAND_WIDENING = 4;
static const double LEAST_DRIFT = 2e-7, MOST_DRIFT = 1e-3;
static const double SILENT_POWER = 1e-18;
static const double NOTABLE_S = 0.05, NOTABLE_SHARE = 0.02; /* of missing signal */
static const double LEAST_GAP_S = 0.25; /* a pulse train has shorter runs of zeros */

typedef struct {
  double lead_s;
  gint64 shift;      /* the recording's frame at which its own first is read */
  gint64 zeros;      /* in a row, up to the last frame measured */
  gint64 gap_frames; /* in long runs of zeros */
  gint64 first_gap;
} Track;

struct EgReferences {
  EgInput *input;
  GPtrArray *warnings;
  GArray *sensors;
  Track *tracks; /* [sensors->len] */
  EgMeter *meter;

  EgRecording *file; /* NULL if there is none */
  EgTape *file_tape;
  gint64 file_offset;
};

static int
count_of (const EgReferences *references)
{
  return (int) references->sensors->len;
}

static const EgSensor *
sensor_at (const EgReferences *references, int index)
{
  return &g_array_index (references->sensors, EgSensor, index);
}

/* Negative for one in the recording itself. */
static int
channel_in_file (const EgReferences *references, int index)
{
  return sensor_at (references, index)->channel - eg_stored_channels (references->input->info);
}

static EgTape *
tape_of (const EgReferences *references, int index)
{
  return channel_in_file (references, index) < 0 ? references->input->tape : references->file_tape;
}

static void
set_lead (const EgReferences *references, int index, double frames)
{
  Track *track = &references->tracks[index];
  track->lead_s = frames / references->input->info->rate_hz;
  track->shift = (isnan (frames) ? 0 : llround (frames)) +
                 (channel_in_file (references, index) < 0 ? 0 : references->file_offset);
}

static bool
open_file (EgReferences *references, const EgSettings *settings, GError **error)
{
  const char *path = eg_settings_text (settings, EG_SET_REFERENCE_FILE);
  if (!path)
    return true;
  references->file = eg_recording_open ((const char *const[]){ path, NULL }, EG_JOIN_AUTO, 0,
                                        references->warnings, error);
  if (!references->file)
    return false;
  const EgRecordingInfo *info = eg_recording_info (references->file);
  if (info->channels > EG_MOST_RESAMPLED_CHANNELS)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has %d channels, and a reference file may have %d"), info->name,
                    info->channels, EG_MOST_RESAMPLED_CHANNELS);
  const double rate_hz = references->input->info->rate_hz;
  references->file_tape = eg_tape_new (references->file, rate_hz, references->warnings);
  references->file_offset =
      llround (eg_settings_number (settings, EG_SET_REFERENCE_OFFSET) * rate_hz);
  return true;
}

EgReferences *
eg_references_open (EgInput *input, const EgSettings *settings, EgSettingId id, GPtrArray *warnings,
                    GError **error)
{
  g_autoptr (EgReferences) references = g_new0 (EgReferences, 1);
  references->input = input;
  references->warnings = warnings ? g_ptr_array_ref (warnings) : eg_warnings_new ();
  if (!open_file (references, settings, error))
    return NULL;
  g_autoptr (GArray) all = eg_sensors_list (
      settings, eg_stored_channels (input->info),
      references->file ? eg_recording_info (references->file)->channels : 0, error);
  if (!all || !(references->sensors = eg_sensors_pick (all, settings, id, error)))
    return NULL;
  if (count_of (references) == 0)
    return g_steal_pointer (&references);
  eg_input_share (input, warnings);
  references->tracks = g_new0 (Track, count_of (references));
  references->meter = eg_meter_new (count_of (references));
  for (int i = 0; i < count_of (references); i++)
    set_lead (references, i, NAN);
  return g_steal_pointer (&references);
}

void
eg_references_free (EgReferences *references)
{
  g_clear_pointer (&references->file_tape, eg_tape_free);
  g_clear_pointer (&references->file, eg_recording_free);
  g_clear_pointer (&references->meter, eg_meter_free);
  g_clear_pointer (&references->sensors, g_array_unref);
  g_ptr_array_unref (references->warnings);
  g_free (references->tracks);
  g_free (references);
}

GArray *
eg_references_sensors (const EgReferences *references)
{
  return references->sensors;
}

static bool
read_raw (const EgReferences *references, gint64 first_frame, int frames, float *samples,
          GError **error)
{
  const int count = count_of (references);
  for (int done = 0; done < frames; done += BLOCK_FRAMES)
    for (int i = 0; i < count; i++) {
      const int in_file = channel_in_file (references, i);
      const int channel = in_file < 0 ? sensor_at (references, i)->channel : in_file;
      if (!eg_tape_read (tape_of (references, i), first_frame + done - references->tracks[i].shift,
                         MIN (BLOCK_FRAMES, frames - done), &channel, 1,
                         samples + (size_t) done * count + i, count, error))
        return false;
    }
  return true;
}

static bool
read_finite (gint64 first_frame, int frames, float *samples, gpointer user_data, GError **error)
{
  if (!read_raw (user_data, first_frame, frames, samples, error))
    return false;
  eg_clear_invalid (samples, (size_t) frames * count_of (user_data));
  return true;
}

EgReader
eg_references_reader (EgReferences *references)
{
  return (EgReader){ read_finite, references, count_of (references) };
}

/* W, or the sum of the capsules at equal levels, so that a faulty one does no harm. */
static void
mix_sound (const EgInput *input, float *samples, int frames, float *sound)
{
  g_autoptr (EgMeter) meter = eg_meter_new (input->count);
  eg_meter_add (meter, samples, frames);
  float gains[EG_MAX_CHANNELS] = { 1 };
  for (int c = 0; input->array && c < input->count; c++) {
    const double power = eg_meter_mean_square (meter, c);
    gains[c] = power > SILENT_POWER ? 1 / sqrt (power) : 0;
  }
  for (size_t i = 0; i < (size_t) frames; i++) {
    sound[i] = 0;
    for (int c = 0; c < input->count; c++)
      sound[i] += gains[c] * samples[i * input->count + c];
  }
}

typedef struct {
  EgBand band;
  gint64 first_frame;
  gint64 spare_frames; /* of the span, beyond one stretch */
  int size;
} Stretches;

static bool
hear_stretch (EgReferences *references, gint64 first_frame, int size, EgLeads *leads,
              GError **error)
{
  const EgInput *input = references->input;
  const size_t count = count_of (references);
  g_autofree float *samples = g_new (float, (size_t) size * input->count);
  g_autofree float *sensors = g_new (float, size *count);
  g_autofree float *sound = g_new (float, size);
  for (size_t done = 0; done < (size_t) size; done += BLOCK_FRAMES) {
    const int frames = MIN (BLOCK_FRAMES, size - (int) done);
    if (eg_input_read (input, first_frame + (gint64) done, samples + done * input->count, frames,
                       NULL, error) < 0 ||
        !read_finite (first_frame + (gint64) done, frames, sensors + done * count, references,
                      error))
      return false;
  }
  mix_sound (input, samples, size, sound);
  eg_leads_add (leads, sound, sensors);
  return true;
}

static bool
are_all_found (const EgLeads *leads, int count)
{
  for (int i = 0; i < count; i++)
    if (isnan (eg_leads_find (leads, i)))
      return false;
  return true;
}

/* A few stretches do, unless a reference is heard only now and then. */
static EgLeads *
hear_leads (EgReferences *references, const Stretches *stretches, const EgProgress *progress,
            GError **error)
{
  const int count = count_of (references);
  g_autoptr (EgLeads) leads =
      eg_leads_new (stretches->size, count, references->input->info->rate_hz, stretches->band);
  const gint64 most =
      MIN (2 * stretches->spare_frames / stretches->size + 1, G_N_ELEMENTS (PLACES));
  for (int i = 0; i < most && (i != FEWEST_STRETCHES || !are_all_found (leads, count)); i++)
    if (!eg_progress_update (progress, (double) i / (double) most, error) ||
        !hear_stretch (references,
                       stretches->first_frame +
                           (gint64) (PLACES[i] * (double) stretches->spare_frames),
                       stretches->size, leads, error))
      return NULL;
  return g_steal_pointer (&leads);
}

/* The share by which the file must be stretched; 0 if no reference is in it, and NAN if unknown. */
static double
find_drift (const EgReferences *references, const EgLeads *leads, const Stretches *stretches)
{
  int in_file[EG_MAX_REFERENCES], count = 0;
  for (int i = 0; i < count_of (references); i++)
    if (channel_in_file (references, i) >= 0)
      in_file[count++] = i;
  const double drift =
      count > 0 ? eg_leads_slip (leads, in_file, count) / (double) stretches->spare_frames : 0;
  return fabs (drift) < MOST_DRIFT ? drift : NAN;
}

/* Drift blurs the stretches by which it is measured, so what is left of it is measured again. */
static EgLeads *
hear_without_drift (EgReferences *references, const Stretches *stretches,
                    const EgProgress *progress, GError **error)
{
  EgLeads *leads = hear_leads (references, stretches, progress, error);
  double drift = leads ? find_drift (references, leads, stretches) : 0, whole = 0;
  if (isnan (drift))
    eg_warn (
        references->warnings,
        are_all_found (leads, count_of (references))
            ? _ ("The clock of %s could not be checked; if it is not the recording's, its "
                 "references explain too little")
            : _ ("Whether %s keeps step with the recording could not be checked; if it has a clock "
                 "or start of its own, its references explain too little. Check "
                 "--reference-offset"),
        eg_recording_info (references->file)->name);
  for (int round = 0;
       round < DRIFT_ROUNDS && fabs (drift) > 0 && fabs (whole + drift) > LEAST_DRIFT; round++) {
    whole += drift;
    eg_tape_free (references->file_tape);
    references->file_tape = eg_tape_new (
        references->file, references->input->info->rate_hz * (1 + whole), references->warnings);
    eg_leads_free (leads);
    leads = hear_leads (references, stretches, NULL, error);
    drift = leads ? find_drift (references, leads, stretches) : 0;
  }
  if (whole != 0)
    eg_warn (references->warnings, _ ("The clock of %s is %s ppm off the recording's; corrected"),
             eg_recording_info (references->file)->name, eg_number_fixed (-1e6 * whole, 1).text);
  return leads;
}

bool
eg_references_align (EgReferences *references, EgBand band, const EgProgress *progress,
                     GError **error)
{
  const EgInput *input = references->input;
  Stretches stretches = {
    { band.low_hz / BAND_WIDENING, band.high_hz * BAND_WIDENING }, input->first_frame, 0, 0
  };
  gint64 end_frame = input->first_frame + input->frames;
  eg_references_cover (references, &stretches.first_frame, &end_frame);
  const double frames = (double) (end_frame - stretches.first_frame);
  if (frames < 2 * LEAST_STRETCH)
    return true;
  stretches.size = eg_power_of_two_above (fmin (STRETCH_S * input->info->rate_hz, frames / 3));
  stretches.spare_frames = (gint64) frames - stretches.size;
  g_autoptr (EgLeads) leads = hear_without_drift (references, &stretches, progress, error);
  for (int i = 0; leads && i < count_of (references); i++)
    set_lead (references, i, eg_leads_find (leads, i));
  eg_references_reserve (references, 0);
  return leads != NULL;
}

double
eg_references_lead_s (const EgReferences *references, int index)
{
  return references->tracks[index].lead_s;
}

const EgSensor *
eg_references_cover (const EgReferences *references, gint64 *first_frame, gint64 *end_frame)
{
  const gint64 from = *first_frame, to = *end_frame;
  const double rate_hz = references->input->info->rate_hz;
  const EgSensor *short_one = NULL;
  for (int i = 0; i < count_of (references); i++) {
    const Track *track = &references->tracks[i];
    const gint64 end = track->shift + eg_tape_frames (tape_of (references, i));
    const double lost_s = (double) (MAX (track->shift - from, 0) + MAX (to - end, 0)) / rate_hz;
    if (lost_s > (isnan (track->lead_s) ? 0 : fabs (track->lead_s)) + NOTABLE_S)
      short_one = sensor_at (references, i);
    *first_frame = MAX (*first_frame, track->shift);
    *end_frame = MIN (*end_frame, end);
  }
  return short_one;
}

void
eg_references_reserve (const EgReferences *references, gint64 frames)
{
  double least_s = 0, most_s = 0;
  for (int i = 0; i < count_of (references); i++) {
    least_s = fmin (least_s, references->tracks[i].lead_s);
    most_s = fmax (most_s, references->tracks[i].lead_s);
  }
  frames += llround ((most_s - least_s) * references->input->info->rate_hz);
  eg_tape_reserve (references->input->tape, frames);
  if (references->file_tape)
    eg_tape_reserve (references->file_tape, frames);
}

bool
eg_references_measure (EgReferences *references, gint64 first_frame, int frames, float *samples,
                       GError **error)
{
  if (!read_raw (references, first_frame, frames, samples, error))
    return false;
  const size_t count = count_of (references);
  const gint64 least_gap = llround (LEAST_GAP_S * references->input->info->rate_hz);
  for (size_t i = 0; i < count; i++) {
    Track *track = &references->tracks[i];
    for (int frame = 0; frame < frames; frame++) {
      track->zeros = samples[frame * count + i] == 0 ? track->zeros + 1 : 0;
      if (track->zeros < least_gap)
        continue;
      if (track->gap_frames == 0)
        track->first_gap = first_frame + frame + 1 - least_gap;
      track->gap_frames += track->zeros == least_gap ? least_gap : 1;
    }
  }
  eg_meter_add (references->meter, samples, frames);
  return true;
}

static void
warn_of_faults (const EgReferences *references, int index, EgBand band)
{
  const EgInput *input = references->input;
  const char *label = sensor_at (references, index)->label;
  const int in_file = channel_in_file (references, index);
  gint64 clipped = eg_meter_clipped_samples (references->meter, index);
  gint64 invalid = eg_meter_invalid_samples (references->meter, index);
  if (in_file >= 0) {
    clipped += eg_meter_clipped_samples (eg_tape_meter (references->file_tape), in_file);
    invalid += eg_meter_invalid_samples (eg_tape_meter (references->file_tape), in_file);
    const EgRecordingInfo *info = eg_recording_info (references->file);
    if (info->rate_hz / 2 < band.high_hz)
      eg_warn (references->warnings, _ ("%s holds nothing above %s Hz, and explains nothing there"),
               info->name, eg_number (info->rate_hz / 2).text);
  }
  if (clipped > 0)
    eg_warn (references->warnings,
             _ ("Reference %s is clipped, and explains less than it would at a lower gain"), label);
  if (invalid > 0)
    eg_warn (references->warnings,
             _ ("Reference %s has samples that are no numbers (NaN), which are read as silence"),
             label);
  const Track *track = &references->tracks[index];
  const double share = (double) track->gap_frames / (double) eg_meter_frames (references->meter);
  if (share > NOTABLE_SHARE)
    eg_warn (references->warnings,
             _ ("Reference %s holds only zeros for %d%% of the time, first at about %s s; if its "
                "source goes on there, choose other seconds with --trim"),
             label, (int) lround (100 * share),
             eg_number_fixed ((double) track->first_gap / input->info->rate_hz, 1).text);
}

EgReferenceSet
eg_references_check (const EgReferences *references, EgBand band)
{
  EgReferenceSet live = 0;
  for (int i = 0; i < count_of (references); i++) {
    if (eg_meter_mean_square (references->meter, i) <= SILENT_POWER) {
      eg_warn (references->warnings, _ ("Reference %s is silent, and is left out"),
               sensor_at (references, i)->label);
      continue;
    }
    warn_of_faults (references, i, band);
    live |= eg_reference_bit (i);
  }
  return live;
}
