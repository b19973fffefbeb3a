#include "eg-spectrogram-job.h"

#include <string.h>

#include "eg-fft.h"
#include "eg-input.h"
#include "eg-number.h"

enum {
  MOST_CAPSULES = 3,
  MOST_FRAMES = 8, /* in a column */
  SHORTEST_FRAME = 64,
  COLUMNS_IN_A_FRAME = 12,
};

static const double LOWEST_HZ = 20, LONGEST_FRAME_S = 0.08;

typedef struct {
  EgTape *tape;
  int count;
  int channels[MOST_CAPSULES];
  double rate_hz;
  EgFft *fft;
  const float *window;
  float *samples; /* [the FFT's size][count] */
  float *highest; /* [bins], in this column */
} Reading;

double
eg_spectrogram_frequency_hz (const EgSpectrogram *spectrogram, double share)
{
  return spectrogram->band.high_hz *
         pow (spectrogram->band.low_hz / spectrogram->band.high_hz, share);
}

double
eg_spectrogram_share (const EgSpectrogram *spectrogram, double frequency_hz)
{
  return log (frequency_hz / spectrogram->band.high_hz) /
         log (spectrogram->band.low_hz / spectrogram->band.high_hz);
}

const EgSpectrogramColumn *
eg_spectrogram_column_at (const EgSpectrogram *spectrogram, double time_s)
{
  const EgSpectrogramParams *view = &spectrogram->view;
  const double share = (time_s - view->from_s) / (view->to_s - view->from_s);
  return &spectrogram->columns[(int) CLAMP (share * view->columns, 0, view->columns - 1)];
}

static EgSpectrogramColumn
describe_column (const EgInput *input, double from_s, double to_s)
{
  const double rate_hz = input->info->rate_hz;
  const gint64 first = MIN (llround (from_s * rate_hz), input->info->frames - 1);
  const EgStretch span = { first,
                           CLAMP (llround (to_s * rate_hz), first + 1, input->info->frames) };
  const GArray *stretches = eg_recording_stretches (input->recording);
  const EgStretch next =
      g_array_index (stretches, EgStretch, eg_recording_stretch_from (input->recording, first));
  return (EgSpectrogramColumn){
    eg_recording_place (input->recording, first).time_s - first / rate_hz,
    (double) eg_recording_sound_frames (input->recording, span) / (double) (span.end_frame - first),
    next.first_frame / rate_hz, next.end_frame / rate_hz
  };
}

static bool
add_frame (const Reading *reading, double middle_s, GError **error)
{
  EgFft *fft = reading->fft;
  if (!eg_tape_read (reading->tape, llround (middle_s * reading->rate_hz) - fft->size / 2,
                     fft->size, reading->channels, reading->count, reading->samples, reading->count,
                     error))
    return false;
  eg_clear_invalid (reading->samples, (size_t) fft->size * reading->count);
  for (int channel = 0; channel < reading->count; channel++) {
    double mean = 0;
    for (int i = 0; i < fft->size; i++)
      mean += reading->samples[i * reading->count + channel] * reading->window[i] * 2 / fft->size;
    for (int i = 0; i < fft->size; i++)
      fft->samples[i] =
          (reading->samples[i * reading->count + channel] - (float) mean) * reading->window[i];
    eg_fft_forward (fft);
    for (int bin = 0; bin <= fft->size / 2; bin++)
      reading->highest[bin] = MAX (reading->highest[bin], (float) eg_norm (fft->spectrum[bin]));
  }
  return true;
}

static void
fill_column (const Reading *reading, int column, EgSpectrogram *spectrogram)
{
  const int rows = spectrogram->view.rows;
  const double bin_hz = reading->rate_hz / reading->fft->size;
  for (int row = 0, high = reading->fft->size / 2; row < rows; row++) {
    const int low =
        (int) lround (eg_spectrogram_frequency_hz (spectrogram, (row + 1.0) / rows) / bin_hz);
    float power = reading->highest[MAX (high, 1)];
    for (int bin = low + 1; bin < high; bin++)
      power = MAX (power, reading->highest[bin]);
    spectrogram->levels_db[row * spectrogram->view.columns + column] =
        (float) eg_db_from_power (power);
    high = low;
  }
}

static bool
fill (const EgInput *input, EgSpectrogram *spectrogram, const EgProgress *progress, GError **error)
{
  const EgSpectrogramParams *view = &spectrogram->view;
  const double rate_hz = input->info->rate_hz,
               column_s = (view->to_s - view->from_s) / view->columns;
  const int size = eg_power_of_two_above (
      fmax (SHORTEST_FRAME, rate_hz * fmin (COLUMNS_IN_A_FRAME * column_s, LONGEST_FRAME_S)));
  const double needed = ceil (2 * column_s * rate_hz / size);
  const int frames = (int) fmin (needed, MOST_FRAMES);
  spectrogram->is_sampled = needed > frames;
  const double step_s = spectrogram->is_sampled ? size / 2.0 / rate_hz : column_s / frames;

  g_autoptr (EgFft) fft = eg_fft_new (size);
  g_autofree float *window = eg_hann_window (size);
  g_autofree float *samples = g_malloc_n (size, MOST_CAPSULES * sizeof (float));
  g_autofree float *highest = g_new (float, size / 2 + 1);
  Reading reading = { input->tape, input->array ? MIN (input->count, MOST_CAPSULES) : 1,
                      { 0 },       rate_hz,
                      fft,         window,
                      samples,     highest };
  for (int i = 0; i < reading.count; i++)
    reading.channels[i] = input->channels[i * input->count / reading.count];
  eg_tape_reserve (input->tape, size);
  for (int column = 0; column < view->columns; column++) {
    memset (highest, 0, (size / 2 + 1) * sizeof *highest);
    const double from_s = view->from_s + column * column_s;
    spectrogram->columns[column] = describe_column (input, from_s, from_s + column_s);
    const double start_s =
        spectrogram->is_sampled ? fmax (from_s, spectrogram->columns[column].sound_from_s) : from_s;
    for (int i = 0; i < frames && spectrogram->columns[column].sound_share > 0; i++)
      if (!add_frame (&reading, start_s + (i + 0.5) * step_s, error))
        return false;
    fill_column (&reading, column, spectrogram);
    if (!eg_progress_update (progress, (column + 1.0) / view->columns, error))
      return false;
  }
  return true;
}

EgSpectrogram *
eg_spectrogram_job (const EgSettings *settings, EgSpectrogramParams params,
                    const EgProgress *progress, GError **error)
{
  g_autoptr (EgSettings) whole = eg_settings_copy (settings);
  eg_settings_keep (whole, EG_TAKEN_TO_READ);
  eg_settings_set (whole, EG_SET_TRIM, NULL, NULL);
  g_autoptr (EgInput) input = eg_input_open (whole, NULL, error);
  if (!input)
    return NULL;
  eg_input_share (input, NULL);
  const double duration_s = input->frames / input->info->rate_hz;
  params.to_s = fmin (params.to_s, duration_s);
  params.from_s = params.from_s < params.to_s ? params.from_s : 0;
  /* An even number of levels, so that the columns behind them are aligned. */
  const size_t levels = ((size_t) params.columns * params.rows + 1) / 2 * 2;
  g_autofree EgSpectrogram *spectrogram =
      g_malloc (sizeof (EgSpectrogram) + sizeof (float) * levels +
                sizeof (EgSpectrogramColumn) * params.columns);
  *spectrogram = (EgSpectrogram){ params,
                                  duration_s,
                                  { LOWEST_HZ, input->info->rate_hz / 2 },
                                  false,
                                  (EgSpectrogramColumn *) (spectrogram->levels_db + levels) };
  return fill (input, spectrogram, progress, error) ? g_steal_pointer (&spectrogram) : NULL;
}
