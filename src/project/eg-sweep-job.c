#include "eg-sweep-job.h"

#include "eg-number.h"
#include "eg-sound-writer.h"
#include "eg-speaker-layout.h"

enum {
  BLOCK_FRAMES = 4096
};

static const double LEAD_IN_S = 0.5;

bool
eg_sweep_of (const EgSettings *settings, double rate_hz, EgSweep *sweep, GError **error)
{
  *sweep = (EgSweep){ .length_s = eg_settings_number (settings, EG_SET_SWEEP),
                      .decay_s = eg_settings_number (settings, EG_SET_DECAY),
                      .rate_hz = rate_hz };
  eg_settings_span (settings, EG_SET_SWEEP_BAND, &sweep->band.low_hz, &sweep->band.high_hz);
  return 2 * sweep->band.low_hz <= fmin (sweep->band.high_hz, rate_hz / 2) ||
         EG_FAIL (error, EG_ERROR_USAGE, _ ("--sweep-band %s must span an octave under %s Hz"),
                  eg_settings_text (settings, EG_SET_SWEEP_BAND), eg_number (rate_hz / 2).text);
}

bool
eg_sweep_job (const EgSettings *settings, const char *path, EgSweepResult *result,
              const EgProgress *progress, GError **error)
{
  EgSpeakerLayout layout;
  EgSweep sweep;
  if (!eg_speaker_layout_load (settings, &layout, error) ||
      !eg_sweep_of (settings, eg_settings_number (settings, EG_SET_RATE), &sweep, error) ||
      !eg_settings_check_output (settings, path, error))
    return false;
  const int channels = layout.speakers.count;
  const double spacing_s = eg_sweep_spacing_s (&sweep);
  *result = (EgSweepResult){
    channels, LEAD_IN_S + (channels - 1) * spacing_s + sweep.length_s + sweep.decay_s, spacing_s
  };
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open (path, channels, sweep.rate_hz, EG_SAMPLES_24_BIT, NULL, error);
  int length = 0;
  g_autofree float *signal = eg_sweep_signal (&sweep, &length);
  g_autofree float *block = g_malloc_n (BLOCK_FRAMES * channels, sizeof (float));
  const gint64 total = llround (result->duration_s * sweep.rate_hz);
  for (gint64 done = 0; writer && done < total; done += BLOCK_FRAMES) {
    for (int channel = 0; channel < channels; channel++) {
      const gint64 first = done - llround (LEAD_IN_S * sweep.rate_hz) -
                           llround (channel * spacing_s * sweep.rate_hz);
      for (int i = 0; i < BLOCK_FRAMES; i++)
        block[i * channels + channel] =
            first + i >= 0 && first + i < length ? signal[first + i] : 0;
    }
    if (!eg_sound_writer_write (writer, block, (int) MIN (BLOCK_FRAMES, total - done), error) ||
        !eg_progress_update (progress, (double) done / total, error))
      return false;
  }
  return writer && eg_sound_writer_commit (writer, error);
}
