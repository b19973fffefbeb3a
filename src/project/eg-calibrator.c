#include "eg-calibrator.h"

#include "eg-fft.h"
#include "eg-number.h"

enum {
  LOBE_BINS = 3
};

static const double BLOCK_S = 0.15; /* or up to twice that */
static const double SHORTEST_S = 1;
static const double LOWEST_HZ = 100; /* hum is no calibrator */
static const double LEAST_TONAL_SHARE = 0.9;
static const double MOST_STRAY_DB = 0.2;
static const double SAME_SEATING_DB = 3;
/* Further under the loudest capsule of the moment, or of all, one only overheard the tone. */
static const double OVERHEARD_NOW_DB = 6, OVERHEARD_DB = 25;
static const double NOTABLE_GAIN_DB = 4;

/* Consecutive blocks with a tone of one level. */
typedef struct {
  int blocks;
  double sum;
  bool is_clipped;
} Run;

typedef struct {
  const EgInput *input;
  int size;
  int least_blocks;
  float *window;
  EgFft *fft;
  Run current[EG_MAX_CHANNELS];
  Run best[EG_MAX_CHANNELS];
} Listener;

static double
level_db (Run run)
{
  return eg_db_from_power (run.blocks > 0 ? run.sum / run.blocks : 0);
}

/* 0 unless one tone is nearly all of the block. With clipping, it need not be. */
static double
tone_power (const Listener *listener, const float *samples, bool is_clipped)
{
  const int size = listener->size;
  for (size_t i = 0; i < (size_t) size; i++)
    listener->fft->samples[i] = samples[i * listener->input->count] * listener->window[i];
  eg_fft_forward (listener->fft);
  const float complex *spectrum = listener->fft->spectrum;
  const int first = MAX (LOBE_BINS, (int) (LOWEST_HZ * size / listener->input->info->rate_hz));
  int top = first;
  double total = 0, tone = 0;
  for (int bin = first; bin < size / 2 - LOBE_BINS; bin++) {
    total += eg_norm (spectrum[bin]);
    top = eg_norm (spectrum[bin]) > eg_norm (spectrum[top]) ? bin : top;
  }
  for (int bin = top - LOBE_BINS; bin <= top + LOBE_BINS; bin++)
    tone += eg_norm (spectrum[bin]);
  if (top == first || tone < (is_clipped ? 0.5 : LEAST_TONAL_SHARE) * total)
    return 0;
  /* Two sides in one, over the Hann window's mean square of 3/8. */
  return 2 * tone / (0.375 * size * size);
}

/* The loudest run is the calibrator's, and of several seatings the longest. */
static void
end_run (Listener *listener, int capsule)
{
  const Run run = listener->current[capsule], best = listener->best[capsule];
  const double above_db = level_db (run) - level_db (best);
  if (run.blocks >= listener->least_blocks &&
      (above_db > SAME_SEATING_DB || (above_db > -SAME_SEATING_DB && run.blocks > best.blocks)))
    listener->best[capsule] = run;
  listener->current[capsule] = (Run){ 0 };
}

static bool
hear_block (const float *samples, int frames, gpointer user_data, G_GNUC_UNUSED GError **error)
{
  Listener *listener = user_data;
  if (frames < listener->size)
    return true;
  const int count = listener->input->count;
  g_autoptr (EgMeter) meter = eg_meter_new (count);
  g_autofree float *copy = g_memdup2 (samples, sizeof *samples * frames * count);
  eg_meter_add (meter, copy, frames);
  double powers[EG_MAX_CHANNELS] = { 0 }, loudest = 0;
  for (int c = 0; c < count; c++) {
    powers[c] = tone_power (listener, samples + c, eg_meter_clipped_samples (meter, c) > 0);
    loudest = fmax (loudest, powers[c]);
  }
  for (int c = 0; c < count; c++) {
    const bool is_clipped = eg_meter_clipped_samples (meter, c) > 0;
    const double power = powers[c] > loudest * eg_power_from_db (-OVERHEARD_NOW_DB) ? powers[c] : 0;
    Run *run = &listener->current[c];
    if (!(fabs (eg_db_from_power (power) - level_db (*run)) <= MOST_STRAY_DB))
      end_run (listener, c);
    if (power > 0)
      *run = (Run){ run->blocks + 1, run->sum + power, run->is_clipped || is_clipped };
  }
  return true;
}

static bool
set_gains (EgInput *input, const Run *runs, double *mean_db, GPtrArray *warnings, GError **error)
{
  double least_db = -INFINITY, sum_db = 0;
  for (int c = 0; c < input->count; c++)
    least_db = fmax (least_db, level_db (runs[c]) - OVERHEARD_DB);
  g_autoptr (GString) missing = g_string_new (NULL);
  int heard = 0;
  for (int c = 0; c < input->count; c++) {
    if (level_db (runs[c]) <= least_db) {
      g_string_append_printf (missing, "%s%d", missing->len ? ", " : "", input->channels[c] + 1);
      continue;
    }
    if (runs[c].is_clipped)
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s: the tone is clipped in channel %d; lower the calibrator's level or "
                         "the gain"),
                      input->info->name, input->channels[c] + 1);
    /* Against the gains that the capsules had, so that those without a tone still fit in. */
    sum_db += level_db (runs[c]) - input->array->capsules[c].gain_db;
    heard++;
  }
  if (heard == 0)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has no steady tone in any channel; leave the calibrator on each capsule "
                       "for 2 s or more"),
                    input->info->name);
  *mean_db = sum_db / heard;
  for (int c = 0; c < input->count; c++) {
    if (level_db (runs[c]) <= least_db)
      continue;
    const double gain_db = level_db (runs[c]) - *mean_db;
    if (fabs (gain_db - input->array->capsules[c].gain_db) > NOTABLE_GAIN_DB)
      eg_warn (warnings,
               _ ("Channel %d is %s dB off the mean; check that the calibrator sat tight and had "
                  "one level"),
               input->channels[c] + 1, eg_number_fixed (gain_db, 1).text);
    input->array->capsules[c].gain_db = gain_db;
  }
  if (missing->len > 0)
    eg_warn (warnings,
             g_dngettext (
                 GETTEXT_PACKAGE,
                 "%s has no steady tone of its own in channel %s, whose gain stays as it was",
                 "%s has no steady tone of their own in channels %s, whose gains stay as they were",
                 input->count - heard),
             input->info->name, missing->str);
  return true;
}

bool
eg_calibrator_measure (EgInput *input, double *mean_db, const EgProgress *progress,
                       GPtrArray *warnings, GError **error)
{
  if (!input->array)
    return EG_FAIL (
        error, EG_ERROR_USAGE,
        _ ("--calibrator needs the capsules' own signals; name the array with --array"));
  const int size = eg_power_of_two_above (BLOCK_S * input->info->rate_hz);
  g_autofree float *window = eg_hann_window (size);
  g_autoptr (EgFft) fft = eg_fft_new (size);
  Listener listener = { .input = input,
                        .size = size,
                        .least_blocks = (int) (SHORTEST_S * input->info->rate_hz / size),
                        .window = window,
                        .fft = fft };
  g_autoptr (EgMeter) meter =
      eg_input_stream (input, (EgSink){ size, hear_block, &listener }, progress, warnings, error);
  for (int c = 0; c < input->count; c++)
    end_run (&listener, c);
  return meter && set_gains (input, listener.best, mean_db, warnings, error);
}
