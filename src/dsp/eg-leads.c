#include "eg-leads.h"

#include <math.h>

#include "eg-fft.h"
#include "eg-limits.h"
#include "eg-matrix.h"
#include "eg-number.h"

enum {
  KEPT_STRETCHES = 2,
  GROUP_BINS = 128,
};

static const double LOWEST_OCTAVE_HZ = 50; /* all below counts as one octave */
static const double LEAST_SCORE = 25;      /* chance reaches it once in e²⁵ lags */
static const double LEAST_GROUP_SCORE = 15, LEAST_SLIP_SCORE = 25;
static const double BINS_PER_VALUE = 1.94; /* that a Hann window makes alike */

struct EgLeads {
  int size;
  int references;
  int stretches;
  int first_bin;
  int bins;
  double weight_power;
  float *weights; /* [bins] */
  float *window;
  EgFft *fft;
  EgComplexFft *inverse;
  float complex *sums;                 /* [references][bins] */
  float complex *kept[KEPT_STRETCHES]; /* each the same */
};

EgLeads *
eg_leads_new (int size, int references, double rate_hz, EgBand band)
{
  const double bin_hz = rate_hz / size;
  EgLeads *leads = g_new0 (EgLeads, 1);
  leads->size = size;
  leads->references = references;
  leads->first_bin = CLAMP ((int) (band.low_hz / bin_hz), 2, size / 2 - 1);
  leads->bins = MAX (1, MIN ((int) (band.high_hz / bin_hz), size / 2) - leads->first_bin);
  leads->weights = g_new (float, leads->bins);
  for (int i = 0; i < leads->bins; i++) {
    leads->weights[i] = 1 / sqrt ((leads->first_bin + i) * bin_hz + LOWEST_OCTAVE_HZ);
    leads->weight_power += leads->weights[i] * leads->weights[i];
  }
  leads->window = eg_hann_window (size);
  leads->fft = eg_fft_new (size);
  leads->inverse = eg_complex_fft_new (size, EG_FFT_INVERSE);
  leads->sums = g_new0 (float complex, (size_t) references * leads->bins);
  for (int i = 0; i < KEPT_STRETCHES; i++)
    leads->kept[i] = g_new0 (float complex, (size_t) references * leads->bins);
  return leads;
}

void
eg_leads_free (EgLeads *leads)
{
  g_free (leads->weights);
  g_free (leads->window);
  eg_fft_free (leads->fft);
  eg_complex_fft_free (leads->inverse);
  g_free (leads->sums);
  for (int i = 0; i < KEPT_STRETCHES; i++)
    g_free (leads->kept[i]);
  g_free (leads);
}

/* Returns [bins] of magnitude 1, valid until the next call. */
static const float complex *
phases_of (const EgLeads *leads, const float *samples, size_t stride)
{
  for (int i = 0; i < leads->size; i++)
    leads->fft->samples[i] = samples[i * stride] * leads->window[i];
  eg_fft_forward (leads->fft);
  float complex *phases = leads->fft->spectrum + leads->first_bin;
  for (int i = 0; i < leads->bins; i++) {
    const double power = eg_norm (phases[i]);
    phases[i] = power > 0 ? phases[i] * (1 / sqrt (power)) : 0;
  }
  return phases;
}

void
eg_leads_add (EgLeads *leads, const float *sound, const float *references)
{
  g_autofree float complex *heard =
      g_memdup2 (phases_of (leads, sound, 1), leads->bins * sizeof *heard);
  float complex *kept = leads->stretches < KEPT_STRETCHES ? leads->kept[leads->stretches] : NULL;
  for (size_t reference = 0; reference < (size_t) leads->references; reference++) {
    const float complex *own = phases_of (leads, references + reference, leads->references);
    for (int i = 0; i < leads->bins; i++) {
      const float complex product = heard[i] * conjf (own[i]);
      leads->sums[reference * leads->bins + i] += product;
      if (kept)
        kept[reference * leads->bins + i] = product;
    }
  }
  leads->stretches++;
}

static double
score_at (const EgLeads *leads, int lag, bool has_phase)
{
  const float complex value = leads->inverse->output[(lag + leads->size) % leads->size];
  return has_phase ? crealf (value) * fabsf (crealf (value)) : eg_norm (value);
}

/* Of the correlation whose spectrum is a sum of `terms` phases. A path's own phase is unknown, so
 * without `has_phase` it is the peak of the envelope. */
static double
find_peak (const EgLeads *leads, const float complex *spectrum, int terms, bool has_phase)
{
  for (int i = 0; i < leads->bins; i++)
    leads->inverse->input[leads->first_bin + i] = leads->weights[i] * spectrum[i];
  eg_complex_fft_run (leads->inverse);
  int best = 0;
  for (int lag = -leads->size / 4; lag <= leads->size / 4; lag++)
    if (score_at (leads, lag, has_phase) > score_at (leads, best, has_phase))
      best = lag;
  const double top = score_at (leads, best, has_phase);
  if (top <= LEAST_SCORE * BINS_PER_VALUE * terms * leads->weight_power)
    return NAN;
  const double before = score_at (leads, best - 1, has_phase);
  const double after = score_at (leads, best + 1, has_phase);
  const double curvature = 2 * top - before - after;
  return best + (curvature > 0 ? CLAMP ((after - before) / (2 * curvature), -0.5, 0.5) : 0);
}

double
eg_leads_find (const EgLeads *leads, int reference)
{
  return find_peak (leads, leads->sums + (size_t) reference * leads->bins, leads->stretches, false);
}

/* Bins without coherence roughen the correlation's peak, so a line is fitted to the phases of the
 * others. A slip that is within its own error becomes 0. */
static double
refine_slip (const EgLeads *leads, const float complex *changes, double slip)
{
  double moment = 0, information = 0;
  for (int first = 0; !isnan (slip) && first + GROUP_BINS <= leads->bins; first += GROUP_BINS) {
    double complex mean = 0;
    for (int i = first; i < first + GROUP_BINS; i++)
      mean += changes[i] * cexp (2 * G_PI * I * (leads->first_bin + i) * slip / leads->size);
    const double share = fmin (eg_norm (mean / GROUP_BINS), 0.99);
    const double score = share * GROUP_BINS / BINS_PER_VALUE;
    if (score < LEAST_GROUP_SCORE)
      continue;
    const double radians = 2 * G_PI * (leads->first_bin + first + GROUP_BINS / 2.0) / leads->size;
    const double weight = 2 * score / (1 - share);
    moment += weight * radians * carg (mean);
    information += weight * radians * radians;
  }
  const double refined = information > 0 ? slip - moment / information : NAN;
  return refined * refined * information < LEAST_SLIP_SCORE ? 0 : refined;
}

/* The path is the same in both stretches, so its phase drops out. */
double
eg_leads_slip (const EgLeads *leads, const int *references, int count)
{
  g_autofree float complex *changes = g_new0 (float complex, leads->bins);
  double slips[EG_MAX_REFERENCES];
  int found = 0;
  for (int k = 0; k < count; k++) {
    const size_t first = (size_t) references[k] * leads->bins;
    for (int i = 0; i < leads->bins; i++)
      changes[i] = leads->kept[1][first + i] * conjf (leads->kept[0][first + i]);
    slips[found] = refine_slip (leads, changes, find_peak (leads, changes, 1, true));
    found += !isnan (slips[found]);
  }
  return found > 0 ? eg_median (slips, found) : NAN;
}
