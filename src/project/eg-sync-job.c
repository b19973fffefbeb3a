#include "eg-sync-job.h"

#include "eg-alignment.h"
#include "eg-number.h"
#include "eg-sync-channels.h"

enum {
  CENTRING_CELLS = 8,
  CENTRING_TERMS = 4, /* the lag at the centre, and its gradient */
};

static const double ECHO_SHARE = 0.6;
static const double USUAL_DRIFT_PPM = 50; /* of two ordinary clocks */
static const double NOTABLE_SLIP_S = 1e-3;
static const double FIRST_TRY_SHARE = 0.9;

typedef struct {
  EgInput *input;         /* NULL where no array is named */
  EgRecording *files;     /* then these stand in for it */
  EgRecording *recording; /* borrowed from either */
  EgRecording *clip;
  EgSyncChannels recording_channels;
  EgSyncChannels clip_channels;
  EgMonoReader *recording_reader;
  EgMonoReader *clip_reader;
  GPtrArray *warnings; /* borrowed */
} Job;

static void
job_clear (Job *job)
{
  g_clear_pointer (&job->recording_reader, eg_mono_reader_free);
  g_clear_pointer (&job->clip_reader, eg_mono_reader_free);
  g_clear_pointer (&job->input, eg_input_free);
  g_clear_pointer (&job->files, eg_recording_free);
  g_clear_pointer (&job->clip, eg_recording_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Job, job_clear)

static bool
open_recording (Job *job, const EgSettings *settings, GError **error)
{
  g_autoptr (EgSettings) whole = eg_settings_copy (settings);
  eg_settings_set (whole, EG_SET_TRIM, NULL, NULL);
  g_autoptr (GError) cause = NULL;
  if ((job->input = eg_input_open (whole, job->warnings, &cause))) {
    job->recording = job->input->recording;
    return eg_sync_channels_of_input (job->input, &job->recording_channels, error);
  }
  if (!g_error_matches (cause, EG_ERROR, EG_ERROR_ARRAY_NEEDED)) {
    g_propagate_error (error, g_steal_pointer (&cause));
    return false;
  }
  job->recording = job->files = eg_input_open_files (whole, job->warnings, error);
  return job->files &&
         eg_sync_channels_of_files (job->files, whole, &job->recording_channels, error);
}

static bool
open_sound (const char *path, EgRecording **sound, EgSyncChannels *channels, GPtrArray *warnings,
            GError **error)
{
  *sound =
      eg_recording_open ((const char *const[]){ path, NULL }, EG_JOIN_AUTO, 0, warnings, error);
  return *sound && eg_sync_channels_of_files (*sound, NULL, channels, error);
}

static bool
open_clip (Job *job, const char *path, GError **error)
{
  g_autoptr (GError) cause = NULL;
  if (open_sound (path, &job->clip, &job->clip_channels, job->warnings, &cause))
    return true;
  if (g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s; without its sound, align the clip with --offset"), cause->message);
  g_propagate_error (error, g_steal_pointer (&cause));
  return false;
}

static void
read_as (EgMonoReader **reader, EgRecording *recording, const EgMix *mix, GPtrArray *warnings)
{
  g_clear_pointer (reader, eg_mono_reader_free);
  *reader = eg_mono_reader_new (recording, mix, warnings);
}

static bool
try_channels (Job *job, const EgMix *recording, const EgMix *clip, EgAlignment *alignment,
              const EgProgress *progress, GError **error)
{
  read_as (&job->recording_reader, job->recording, recording, job->warnings);
  read_as (&job->clip_reader, job->clip, clip, job->warnings);
  return eg_align (eg_mono_reader_signal (job->recording_reader),
                   eg_mono_reader_signal (job->clip_reader), alignment, progress, error);
}

static const EgMix *
second_choice (const EgSyncChannels *channels)
{
  return channels->second.count > 0 ? &channels->second : &channels->first;
}

/* A channel may hold nothing but hum or hiss, which its level does not betray. */
static bool
align (Job *job, EgAlignment *alignment, const EgProgress *progress, GError **error)
{
  const EgSyncChannels *recording = &job->recording_channels, *clip = &job->clip_channels;
  const EgProgress first = eg_progress_part (progress, 0, FIRST_TRY_SHARE);
  const EgProgress second = eg_progress_part (progress, FIRST_TRY_SHARE, 1);
  if (!try_channels (job, &recording->first, &clip->first, alignment, &first, error))
    return false;
  if (alignment->verdict == EG_ALIGNED || alignment->verdict == EG_SEVERAL_MATCHES ||
      recording->second.count + clip->second.count == 0)
    return true;
  return try_channels (job, second_choice (recording), second_choice (clip), alignment, &second,
                       error);
}

static bool
refuse (const Job *job, const EgAlignment *alignment, GError **error)
{
  const char *recording = eg_recording_info (job->recording)->name;
  const char *clip = eg_recording_info (job->clip)->name;
  if (alignment->verdict == EG_NO_MATCH)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("No sound of %s was found in %s (the best match scores %.0f, and %.0f is "
                       "needed); if they belong together, align them with --offset"),
                    clip, recording, floor (alignment->score), ceil (alignment->needed_score));
  if (alignment->verdict == EG_SEVERAL_MATCHES)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("The sound of %s matches %s at several offsets, such as %s s and %s s; "
                       "give the right one with --offset"),
                    clip, recording, eg_number_fixed (alignment->lag_s, 3).text,
                    eg_number_fixed (alignment->rival_lag_s, 3).text);
  return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s is silent; align the clip with --offset"),
                  alignment->verdict == EG_CLIP_SILENT ? clip : recording);
}

/* Moves the offset from one capsule of a wide array to its centre, by a plane through the lags of
 * all capsules at the clearest moment. */
static bool
move_to_centre (Job *job, EgClockFit *fit, const EgProgress *progress, GError **error)
{
  const EgMix *outer = &job->recording_channels.outer_capsules;
  const EgArray *array = job->input->array;
  const int cell = (int) lround (fit->strongest.time_s / EG_CELL_S) - CENTRING_CELLS / 2;
  g_autoptr (EgMatrix) normal = eg_matrix_new (CENTRING_TERMS, CENTRING_TERMS);
  double complex moments[CENTRING_TERMS] = { 0 }, plane[CENTRING_TERMS];
  for (int i = 0; i < outer->count; i++) {
    const EgCapsule *capsule = &array->capsules[outer->channels[i]];
    read_as (&job->recording_reader, job->recording,
             &(EgMix){ 1, { job->input->channels[outer->channels[i]] } }, job->warnings);
    EgLag lag;
    if (!eg_progress_update (progress, 1, error) ||
        !eg_lag_measure (eg_mono_reader_signal (job->clip_reader),
                         eg_mono_reader_signal (job->recording_reader), cell, CENTRING_CELLS,
                         fit->strongest.lag_s, &lag, error))
      return false;
    const double later_s =
        lag.lag_s - capsule->delay_s - fit->offset_s - fit->drift_ppm * 1e-6 * lag.time_s;
    if (lag.score < EG_MATCH_SCORE || fabs (later_s) > eg_array_crossing_s (array) + NOTABLE_SLIP_S)
      continue;
    const EgVector place =
        eg_vector_scaled (capsule->position_m, 1 / fmax (eg_array_radius_m (array), 1e-3));
    const double complex terms[CENTRING_TERMS] = { 1, place.x, place.y, place.z };
    eg_matrix_add_outer (normal, 1, terms);
    for (int term = 0; term < CENTRING_TERMS; term++)
      moments[term] += terms[term] * later_s;
  }
  /* A flat array says nothing about the gradient across it, which is then taken as none. */
  for (int term = 1; term < CENTRING_TERMS; term++)
    EG_AT (normal, term, term) += 0.01;
  g_autoptr (EgMatrix) inverse = eg_matrix_inverse (normal);
  if (inverse) {
    eg_matrix_apply (inverse, moments, plane);
    fit->offset_s += creal (plane[0]);
  }
  return true;
}

static void
warn_of_doubts (const Job *job, const EgClockFit *fit)
{
  const EgRecordingInfo *clip = eg_recording_info (job->clip),
                        *recording = eg_recording_info (job->recording);
  if (fit->strays > 0)
    eg_warn (job->warnings,
             _ ("%s does not keep step with %s: %d of %d windows lie up to %s ms off, the first at "
                "%s s of the clip. The offset fits windows from %s to %s s. Samples were dropped, "
                "the clip was edited, or the sources or the camera moved"),
             clip->name, recording->name, fit->strays, fit->windows,
             eg_number_fixed (1000 * fabs (fit->widest_stray_s), 1).text,
             eg_number_fixed (fit->first_stray_s, 0).text, eg_number_fixed (fit->from_s, 0).text,
             eg_number_fixed (fit->to_s, 0).text);
  if (fit->strongest.echo_share > ECHO_SHARE)
    eg_warn (job->warnings,
             _ ("%s matches almost as well %s ms from the offset, as an echo or a second source "
                "does; the offset may be off by that much"),
             clip->name, eg_number_fixed (1000 * fabs (fit->strongest.echo_s), 1).text);
  const double start_s = fmax (0, -fit->offset_s);
  const double end_s =
      fmin (clip->frames / clip->rate_hz, recording->frames / recording->rate_hz - fit->offset_s);
  const double slip_s = USUAL_DRIFT_PPM * 1e-6 *
                        fmax (fit->strongest.time_s - start_s, end_s - fit->strongest.time_s);
  if (!fit->has_drift && slip_s > NOTABLE_SLIP_S)
    eg_warn (job->warnings,
             _ ("%s is aligned at its %s s, but shares too little sound to show the drift; clocks "
                "%s ppm apart would slip by up to %s ms. Give --drift if you know it"),
             clip->name, eg_number_fixed (fit->strongest.time_s, 0).text,
             eg_number (USUAL_DRIFT_PPM).text, eg_number_fixed (1000 * slip_s, 0).text);
}

bool
eg_sync_job (const EgSettings *settings, const char *clip, EgSync *sync, const EgProgress *progress,
             GPtrArray *warnings, GError **error)
{
  g_auto (Job) job = { .warnings = warnings };
  EgAlignment alignment;
  if (!open_recording (&job, settings, error) || !open_clip (&job, clip, error) ||
      !align (&job, &alignment, progress, error))
    return false;
  if (alignment.verdict != EG_ALIGNED)
    return refuse (&job, &alignment, error);
  EgClockFit *fit = &alignment.fit;
  if (job.recording_channels.outer_capsules.count > 0 &&
      !move_to_centre (&job, fit, progress, error))
    return false;
  warn_of_doubts (&job, fit);
  const double scale = eg_mono_reader_time_scale (job.recording_reader);
  const double ratio = scale / eg_mono_reader_time_scale (job.clip_reader);
  *sync = (EgSync){
    .offset_s = scale * fit->offset_s,
    .drift_ppm = fit->has_drift ? (1e6 + fit->drift_ppm) * ratio - 1e6 : 0,
    .has_drift = fit->has_drift,
    .confidence = (1 - alignment.needed_score / alignment.score / 2) *
                  (fit->windows - fit->strays) / fit->windows,
    .matched_s = (fit->from_s + fit->to_s) / 2,
  };
  return eg_progress_update (progress, 1, error);
}

static bool
refuse_clips (const char *other, const char *clip, EgAlignmentVerdict verdict, GError **error)
{
  if (verdict == EG_NO_MATCH)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("No sound of %s was found in %s"), clip, other);
  if (verdict == EG_SEVERAL_MATCHES)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("The sound of %s matches %s at several offsets"),
                    clip, other);
  return EG_FAIL (error, verdict == EG_CLIP_SILENT ? EG_ERROR_INPUT : EG_ERROR_NO_SOUND,
                  _ ("%s is silent"), verdict == EG_CLIP_SILENT ? clip : other);
}

bool
eg_sync_clips (const char *other, const char *clip, EgClipLag *lag, const EgProgress *progress,
               GError **error)
{
  g_auto (Job) job = { 0 };
  EgAlignment alignment;
  if (!open_sound (other, &job.files, &job.recording_channels, NULL, error))
    return false;
  job.recording = job.files;
  g_autoptr (GError) cause = NULL;
  if (!open_sound (clip, &job.clip, &job.clip_channels, NULL, &cause))
    return EG_FAIL (error, EG_ERROR_INPUT, "%s", cause->message);
  if (!align (&job, &alignment, progress, error))
    return false;
  if (alignment.verdict != EG_ALIGNED)
    return refuse_clips (other, clip, alignment.verdict, error);
  const EgClockFit *fit = &alignment.fit;
  const double drift = fit->has_drift ? 1e-6 * fit->drift_ppm : 0;
  *lag = (EgClipLag){ fit->offset_s + drift * (fit->from_s + fit->to_s) / 2,
                      fabs (drift) * (fit->to_s - fit->from_s) / 2 };
  return true;
}
