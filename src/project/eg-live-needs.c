#include "eg-live-needs.h"

#include <string.h>

#include "eg-ambisonic-check.h"
#include "eg-fft.h"

enum {
  REMEMBERED_LOOKS = 8,
  MOST_CAPSULES_HEARD = 4, /* they all hear much the same spectrum */
};

static const double PROMPT_FRAME_S = 0.05; /* a frame shows sound later by half its length */
static const double PATIENCE_S = 5;
static const double NARROW_LEEWAY = 0.5;
static const double MOST_OVERRATED_SHARE = 0.03; /* costs at most 0.13 dB */
static const double MOST_UNDERRATED_SHARE = 0.1;

struct EgLiveNeeds {
  EgAnalysis *analysis;
  const EgInput *input;
  EgFft *fft;
  float *window; /* [window_size] */
  int window_size;
  int looks;
  double unseen_s;
  int shortest_frame;
  int frame_size;
  double too_long_s; /* for which a shorter frame would have done */
  double too_blunt_s;
  GPtrArray *warnings;
};

EgLiveNeeds *
eg_live_needs_new (EgAnalysis *analysis, const EgInput *input, double average_s)
{
  analysis->cross = eg_cross_spectra_new_powers (analysis->lines, input->count);
  EgLiveNeeds *needs = g_new (EgLiveNeeds, 1);
  *needs = (EgLiveNeeds){
    .analysis = analysis,
    .input = input,
    .fft = eg_fft_new (analysis->lines->frame_size),
    .shortest_frame = eg_lines_fitting_frame (analysis->lines, fmin (average_s, PROMPT_FRAME_S)),
    .warnings = eg_warnings_new (),
  };
  return needs;
}

void
eg_live_needs_free (EgLiveNeeds *needs)
{
  eg_fft_free (needs->fft);
  g_free (needs->window);
  g_ptr_array_unref (needs->warnings);
  g_free (needs);
}

/* power: [fft->size / 2 + 1], written */
static void
measure_channel (EgLiveNeeds *needs, const EgRecent *recent, int channel, float *power)
{
  EgFft *fft = needs->fft;
  const int size = needs->window_size;
  double sum = 0;
  for (int done = 0, run; done < size; done += run) {
    const float *samples = eg_recent_run (recent, size - done, &run) + channel;
    for (int i = 0; i < run; i++)
      sum += fft->samples[done + i] = samples[(size_t) i * needs->input->count];
  }
  const float offset = (float) (sum / size);
  for (int i = 0; i < size; i++)
    fft->samples[i] = (fft->samples[i] - offset) * needs->window[i];
  memset (fft->samples + size, 0, (fft->size - size) * sizeof (float));
  eg_fft_forward (fft);
  for (int bin = 0; bin <= fft->size / 2; bin++)
    power[bin] = (float) eg_norm (fft->spectrum[bin]);
}

/* Each look counts the same however loud it is, so that a bang does not hide what follows it.
 * Returns false for silence. */
static bool
measure (EgLiveNeeds *needs, const EgRecent *recent)
{
  const EgAnalysis *analysis = needs->analysis;
  const EgLines *lines = analysis->lines;
  const int size = MIN (eg_recent_frames (recent), lines->frame_size);
  if (size != needs->window_size) {
    needs->looks = size > needs->window_size ? 0 : needs->looks; /* the earlier ones were blurred */
    needs->window_size = size;
    g_free (needs->window);
    needs->window = eg_hann_window (size);
  }

  const bool has_capsules = needs->input->array != NULL;
  const int sound = analysis->health.count;
  const int count = has_capsules ? MIN (sound, MOST_CAPSULES_HEARD) : sound;
  const size_t bins = lines->frame_size / 2 + 1;
  g_autofree float *powers = g_new0 (float, count *bins);
  double in_band = 0;
  for (int i = 0; i < count; i++) {
    measure_channel (needs, recent, analysis->health.sound[i * sound / count], powers + i * bins);
    for (int bin = 0; (has_capsules || i == 0) && bin < lines->bins; bin++)
      in_band += lines->weights[bin] * powers[i * bins + lines->first_bin + bin];
  }
  if (!(in_band > 0 && isfinite (in_band)))
    return false;
  needs->looks = MIN (needs->looks + 1, REMEMBERED_LOOKS);
  const double share = 1.0 / needs->looks;
  for (int i = 0; i < count; i++)
    eg_cross_spectra_blend_power (analysis->cross, i, 1 - share, share / in_band,
                                  powers + i * bins);
  return true;
}

/* Of W, or of the capsules that were heard. Free with g_free. */
static double *
spectrum_of (const EgLiveNeeds *needs)
{
  const EgAnalysis heard = {
    .lines = needs->analysis->lines,
    .cross = needs->analysis->cross,
    .health = { .count = MIN (needs->analysis->health.count, MOST_CAPSULES_HEARD),
                .sound = { 0, 1, 2, 3 } },
  };
  return eg_analysis_spectrum (&heard, needs->input);
}

static int
first_true_frame (const EgLines *lines, int size, const double *spectrum, double leeway)
{
  while (!eg_lines_keep_level (lines, size, spectrum, leeway))
    size *= 2;
  return size;
}

static bool
choose_frame (EgLiveNeeds *needs, const double *spectrum, double elapsed_s)
{
  const EgLines *lines = needs->analysis->lines;
  const int before = needs->frame_size;
  needs->frame_size = first_true_frame (lines, MAX (before, needs->shortest_frame), spectrum, 1);
  int ample = needs->shortest_frame;
  while (ample < before && !eg_lines_keep_level (lines, ample, spectrum, NARROW_LEEWAY))
    ample *= 2;
  needs->too_long_s =
      ample < before && needs->frame_size == before ? needs->too_long_s + elapsed_s : 0;
  if (needs->too_long_s >= PATIENCE_S) {
    needs->frame_size = ample;
    needs->too_long_s = 0;
  }
  return needs->frame_size != before;
}

static bool
choose_orders (EgLiveNeeds *needs, const double *spectrum, double elapsed_s)
{
  EgAnalysis *analysis = needs->analysis;
  const EgLines *lines = analysis->lines;
  const int highest = needs->input->encoder.order;
  EgBand usable[EG_MAX_ORDER] = { 0 };
  g_ptr_array_set_size (needs->warnings, 0);
  eg_check_convention (needs->input, analysis->cross, needs->warnings);
  eg_check_orders (needs->input, analysis->cross, usable, needs->warnings);

  double total = 0, overrated = 0, underrated = 0;
  for (int i = 0; i < lines->bins; i++) {
    const double frequency_hz = (lines->first_bin + i) * lines->bin_hz;
    const double power = lines->weights[i] * spectrum[lines->first_bin + i];
    const int used =
        eg_usable_order (highest, analysis->usable, analysis->usable_orders, frequency_hz);
    const int present = eg_usable_order (highest, usable, highest, frequency_hz);
    total += power;
    overrated += used > present ? power : 0;
    underrated += used < present ? power : 0;
  }
  needs->too_blunt_s =
      underrated > MOST_UNDERRATED_SHARE * total ? needs->too_blunt_s + elapsed_s : 0;
  if (overrated <= MOST_OVERRATED_SHARE * total && needs->too_blunt_s < PATIENCE_S)
    return false;

  /* Before its time no range widens, or chance would move them to and fro. */
  for (int n = 0; needs->too_blunt_s < PATIENCE_S && n < analysis->usable_orders; n++)
    usable[n] = (EgBand){ fmax (usable[n].low_hz, analysis->usable[n].low_hz),
                          fmin (usable[n].high_hz, analysis->usable[n].high_hz) };
  memcpy (analysis->usable, usable, sizeof usable);
  analysis->usable_orders = highest;
  needs->too_blunt_s = 0;
  return true;
}

bool
eg_live_needs_look (EgLiveNeeds *needs, const EgRecent *recent, double elapsed_s)
{
  const EgLines *lines = needs->analysis->lines;
  const bool is_first = needs->frame_size == 0;
  const int size = MIN (eg_recent_frames (recent), lines->frame_size);
  needs->unseen_s += elapsed_s;
  /* Long frames that overlap by more than half tell nothing new, and nor do blurred ones. */
  if (!is_first && (needs->unseen_s < size / lines->rate_hz / 2 || size < needs->window_size))
    return false;
  const double seen_s = needs->unseen_s;
  needs->unseen_s = 0;
  if (!measure (needs, recent) && !is_first)
    return false;
  g_autofree double *spectrum = spectrum_of (needs);
  const bool has_other_frame = choose_frame (needs, spectrum, seen_s);
  return (!needs->input->array && choose_orders (needs, spectrum, seen_s)) || has_other_frame;
}

int
eg_live_needs_frame_size (const EgLiveNeeds *needs)
{
  return needs->frame_size;
}

const GPtrArray *
eg_live_needs_warnings (const EgLiveNeeds *needs)
{
  return needs->warnings;
}
