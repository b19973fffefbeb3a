#include "eg-soundtrack.h"

#include "eg-calibration.h"
#include "eg-encoding.h"
#include "eg-listening.h"
#include "eg-number.h"

enum {
  WAVEFORM_STEPS = 8192,
  RENDERED_FRAMES = 4096,
};

static const double SAFE_PEAK_DB = -1; /* resampling and AAC overshoot a little */

struct EgSoundtrack {
  EgInput *input;
  EgFilters *filters; /* or else the renderer */
  EgRenderer *renderer;
  EgStream *stream;
  gint64 first_frame; /* from the first chosen one, as is the next */
  gint64 position;
  double gain_db;
  EgWaveform waveform;
  float ranges[WAVEFORM_STEPS][2];
};

/* An omni in free field hears the pressure at every frequency, which no sum of distant ones does.
 */
static EgFilters *
first_capsule (const EgInput *input)
{
  EgFilters *filters = eg_filters_new (1, input->count, 1);
  filters->coefficients[0] = eg_gain_from_db (-input->array->capsules[0].gain_db);
  return filters;
}

static EgFilters *
design (EgInput *input, const EgSoundtrackParams *params, GError **error)
{
  if (params->highest_order > 0 && !eg_encoding_check (input, error))
    return NULL;
  if (input->array)
    eg_input_keep (input, params->health->sound, params->health->count);
  if (params->highest_order == 0 && input->array && eg_array_hears_pressure (input->array))
    return first_capsule (input);
  input->encoder.order = MIN (input->encoder.order, params->highest_order);
  eg_input_face (input, &params->camera);
  EgBand usable[EG_MAX_ORDER];
  return eg_encoding_filters (input, NULL, usable);
}

static EgRenderer *
design_binaural (const EgInput *input, const EgSoundtrackParams *params)
{
  const EgSoundTags *tags = &input->info->tags;
  g_autoptr (EgAperture) aperture =
      eg_input_aperture (input, params->health, tags->usable, tags->usable_orders);
  g_autoptr (EgFilters) ears = eg_listener_ears (params->listener, aperture);
  return eg_binaural_renderer (eg_binaural_new (aperture, ears, &params->camera));
}

/* What an earlier stream left in the renderer has passed before this one's first frame. */
static EgStream *
open_stream (const EgSoundtrack *track, gint64 first_frame)
{
  if (track->filters)
    return eg_stream_filtered (track->input, track->filters, first_frame);
  return eg_stream_rendered (track->input, track->renderer, (EgShaper){ 0 }, RENDERED_FRAMES,
                             first_frame);
}

static gint64
frame_at (const EgSoundtrack *track, double time_s)
{
  return llround (time_s * track->input->info->rate_hz) - track->input->first_frame;
}

/* Returns the peak of all channels. */
static float
measure_block (EgSoundtrack *track, const float *samples, gint64 first, int frames, gint64 length)
{
  const int channels = eg_soundtrack_channels (track);
  float peak = 0;
  for (int i = 0; i < frames * channels; i++)
    peak = MAX (peak, fabsf (samples[i]));
  for (int i = 0; i < frames; i++) {
    float *range = track->ranges[(first + i - track->first_frame) * track->waveform.count / length];
    range[0] = fminf (range[0], samples[i * channels]);
    range[1] = fmaxf (range[1], samples[i * channels]);
  }
  return peak;
}

static bool
measure (EgSoundtrack *track, gint64 length, float *peak, const EgProgress *progress,
         GError **error)
{
  const gint64 begin = MAX (track->first_frame, 0);
  const gint64 end = MIN (track->first_frame + length, track->input->frames);
  g_autoptr (EgStream) stream = open_stream (track, begin);
  for (int i = 0; i < WAVEFORM_STEPS; i++)
    track->ranges[i][0] = track->ranges[i][1] = NAN;
  int frames = 0;
  for (gint64 at = begin; at < end; at += frames) {
    const float *samples = eg_stream_next (stream, end - at, &frames, error);
    if (!samples ||
        !eg_progress_update (progress, (double) (at - begin) / (double) (end - begin), error))
      return false;
    *peak = fmaxf (*peak, measure_block (track, samples, at, frames, length));
  }
  return true;
}

EgSoundtrack *
eg_soundtrack_new (const EgSettings *settings, const EgSoundtrackParams *params,
                   const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgSoundtrack) track = g_new0 (EgSoundtrack, 1);
  EgLevels levels;
  if (!(track->input = eg_input_open_calibrated (settings, &levels, NULL, error)))
    return NULL;
  if (params->listener)
    track->renderer = design_binaural (track->input, params);
  else if (!(track->filters = design (track->input, params, error)))
    return NULL;
  track->first_frame = track->position = frame_at (track, params->from_s);
  const gint64 length = MAX (1, frame_at (track, params->to_s) - track->first_frame);
  track->waveform = (EgWaveform){ params->from_s, params->to_s, (int) MIN (length, WAVEFORM_STEPS),
                                  track->ranges[0] };
  float peak = 0;
  if (!measure (track, length, &peak, progress, error))
    return NULL;

  const double asked_db = eg_settings_number (settings, EG_SET_VOLUME);
  const double most_db = floor (10 * (SAFE_PEAK_DB - eg_db_from_power (peak * peak))) / 10;
  track->gain_db = fmin (asked_db, most_db);
  if (most_db < asked_db)
    eg_warn (warnings, _ ("The video's sound has a gain of %s dB so that it does not clip"),
             eg_number_fixed (most_db, 1).text);
  track->stream = open_stream (track, track->first_frame);
  return g_steal_pointer (&track);
}

void
eg_soundtrack_free (EgSoundtrack *track)
{
  g_clear_pointer (&track->stream, eg_stream_free);
  g_clear_pointer (&track->filters, eg_filters_free);
  g_clear_pointer (&track->renderer, eg_renderer_free);
  g_clear_pointer (&track->input, eg_input_free);
  g_free (track);
}

int
eg_soundtrack_channels (const EgSoundtrack *track)
{
  return track->filters ? track->filters->outputs : track->renderer->kind.outputs;
}

double
eg_soundtrack_rate_hz (const EgSoundtrack *track)
{
  return track->input->info->rate_hz;
}

double
eg_soundtrack_gain_db (const EgSoundtrack *track)
{
  return track->gain_db;
}

const EgWaveform *
eg_soundtrack_waveform (const EgSoundtrack *track)
{
  return &track->waveform;
}

bool
eg_soundtrack_write (EgSoundtrack *track, double until_s, EgVideoWriter *writer, GError **error)
{
  const float gain = (float) eg_gain_from_db (track->gain_db);
  const gint64 end = frame_at (track, until_s);
  const int channels = eg_soundtrack_channels (track);
  for (int frames = 0; track->position < end; track->position += frames) {
    float *samples = eg_stream_next (track->stream, end - track->position, &frames, error);
    if (!samples)
      return false;
    for (int i = 0; i < frames * channels; i++)
      samples[i] *= gain;
    if (!eg_video_writer_add_sound (writer, samples, frames, error))
      return false;
  }
  return true;
}
