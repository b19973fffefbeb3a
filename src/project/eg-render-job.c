#include "eg-render-job.h"

#include "eg-number.h"
#include "eg-sound-writer.h"
#include "eg-tracker.h"

enum {
  BLOCK_FRAMES = 4096
};

typedef struct {
  EgRenderResult *result;
  EgSoundWriter *writer;
  EgTracker *tracker; /* or NULL */
  float gain;
} Rendering;

/* Waits until the clock has caught up with the sound. */
static void
follow_head (const Rendering *rendering, gint64 until_us)
{
  const int moves = eg_tracker_listen (rendering->tracker, until_us);
  const EgRotation head = eg_tracker_head (rendering->tracker);
  if (moves > 0)
    eg_binaural_turn (rendering->result->listening->binaural, &head);
  rendering->result->head_moves += moves;
}

static bool
write_all (const Rendering *rendering, const EgProgress *progress, GError **error)
{
  EgRenderResult *result = rendering->result;
  EgListening *listening = result->listening;
  const EgRendererKind *kind = &listening->renderer->kind;
  g_autoptr (EgStream) stream =
      eg_listening_stream (listening, rendering->tracker ? kind->step_frames : BLOCK_FRAMES);
  g_autoptr (EgMeter) meter = eg_meter_new (kind->outputs);
  const gint64 start_us = g_get_monotonic_time ();
  float peak = 0;
  int frames = 0;
  for (gint64 done = 0; done < listening->frames; done += frames) {
    if (rendering->tracker)
      follow_head (rendering, start_us + llround (1e6 * done / listening->aperture->rate_hz));
    float *samples = eg_stream_next (stream, listening->frames - done, &frames, error);
    if (!samples)
      return false;
    eg_meter_add (meter, samples, frames);
    for (int i = 0; i < frames * kind->outputs; i++) {
      samples[i] *= rendering->gain;
      peak = MAX (peak, fabsf (samples[i]));
    }
    if (!eg_sound_writer_write (rendering->writer, samples, frames, error) ||
        !eg_progress_update (progress, (double) (done + frames) / listening->frames, error))
      return false;
  }
  for (int i = 0; i < kind->outputs; i++)
    result->levels_db[i] =
        eg_level_db (&result->levels, pow (rendering->gain, 2) * eg_meter_mean_square (meter, i));
  result->peak_db = eg_db_from_power ((double) peak * peak);
  return eg_sound_writer_commit (rendering->writer, error);
}

EgRenderResult *
eg_render_job (const EgSettings *settings, const char *path, const EgProgress *progress,
               GPtrArray *warnings, GError **error)
{
  const bool is_tracked =
      eg_settings_has (settings, EG_SET_OSC) && eg_settings_flag (settings, EG_SET_BINAURAL);
  g_autoptr (EgTracker) tracker = NULL;
  g_autoptr (EgRenderResult) result = g_new0 (EgRenderResult, 1);
  const double prepared = is_tracked ? 0.02 : 0.4;
  const EgProgress preparing = eg_progress_part (progress, 0, prepared);
  if (!eg_sound_writer_check_name (path, error) ||
      !eg_settings_check_output (settings, path, error) ||
      (is_tracked &&
       !(tracker = eg_tracker_open (eg_settings_text (settings, EG_SET_OSC), error))) ||
      !(result->listening = eg_listening_new (settings, &preparing, warnings, error)))
    return NULL;

  const EgListening *listening = result->listening;
  const double volume_db = eg_settings_number (settings, EG_SET_VOLUME);
  result->levels = listening->study->levels;
  if (listening->study->input->sensitivity_table) {
    result->levels = (EgLevels){ .medium = result->levels.medium };
    eg_warn (warnings,
             _ ("%s keeps the hydrophones' own response, so its levels are given in dBFS; the "
                "table of sensitivity acts on maps and spectra"),
             path);
  }
  result->levels.full_scale_db -= result->levels.is_calibrated ? volume_db : 0;
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open (path, listening->renderer->kind.outputs, listening->aperture->rate_hz,
                            EG_SAMPLES_FLOAT, &listening->tags, error);
  const EgProgress writing = eg_progress_part (progress, prepared, 1);
  if (!writer || !write_all (&(Rendering){ result, writer, tracker, eg_gain_from_db (volume_db) },
                             &writing, error))
    return NULL;
  if (result->peak_db > 0)
    eg_warn (warnings,
             _ ("%s peaks %s dB above full scale. The file holds that, but players will clip; "
                "--volume %s avoids it"),
             path, eg_number_fixed (result->peak_db, 1).text,
             eg_number (floor (volume_db - result->peak_db)).text);
  if (tracker && result->head_moves == 0)
    eg_warn (warnings, _ ("No tracker sent ypr, yaw, pitch, roll or a quaternion to %s"),
             eg_tracker_address (tracker));
  return g_steal_pointer (&result);
}

void
eg_render_result_free (EgRenderResult *result)
{
  g_clear_pointer (&result->listening, eg_listening_free);
  g_free (result);
}
