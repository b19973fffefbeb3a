#include "eg-decorrelator.h"

#include <math.h>
#include <stdbool.h>

#include "eg-limits.h"

enum {
  SEED = 2015
};

static const double NARROWEST_BAND_HZ = 100, BAND_SHARE = 0.17; /* about a Bark */
static const double LOWEST_DELAYS_S[] = { 0.025, 0.080 }, HIGHEST_DELAYS_S[] = { 0.007, 0.014 };

/* An onset is a peak that stands this far above the running mean. Steady noise hardly ever does. */
static const double PEAK_FALL_S = 0.05, MEAN_S = 0.2, ONSET_RATIO = 4;

typedef struct {
  double peak;
  double mean;
} Envelope;

struct EgDecorrelator {
  EgBanding banding;
  int channels;
  int slots;
  int newest;
  Envelope envelopes[EG_MOST_BANDS];
  int delays_hops[EG_MOST_BANDS][EG_MAX_CHANNELS];
  float complex *turns;   /* [channels][bins], the rest of each delay */
  float complex *history; /* [slots][channels][bins], a ring */
};

EgBanding
eg_banding (int size, int hop, double rate_hz)
{
  EgBanding banding = { size, hop, size / 2 + 1, rate_hz, 0, { 0 } };
  for (int bin = 0; bin < banding.bins; banding.edges[++banding.bands] = bin) {
    const int width = (int) lround (fmax (NARROWEST_BAND_HZ * size / rate_hz, BAND_SHARE * bin));
    const bool is_last = banding.bands == EG_MOST_BANDS - 1 || bin + 1.5 * width > banding.bins;
    bin = is_last ? banding.bins : bin + MAX (1, width);
  }
  return banding;
}

/* A frame that is turned within its Hann window overlaps the synthesis window less. */
static void
set_delay (EgDecorrelator *self, int band, int channel, double delay_s)
{
  const EgBanding *banding = &self->banding;
  const int hops = (int) lround (delay_s * banding->rate_hz / banding->hop);
  const double turn = 2 * G_PI * (delay_s * banding->rate_hz - hops * banding->hop) / banding->size;
  self->delays_hops[band][channel] = hops;
  self->slots = MAX (self->slots, hops + 1);
  for (int bin = banding->edges[band]; bin < banding->edges[band + 1]; bin++)
    self->turns[channel * banding->bins + bin] = cexp (-I * turn * bin) * 3 / (2 + cos (turn));
}

EgDecorrelator *
eg_decorrelator_new (const EgBanding *banding, int channels)
{
  EgDecorrelator *self = g_new0 (EgDecorrelator, 1);
  self->banding = *banding;
  self->channels = channels;
  self->turns = g_malloc_n (channels * banding->bins, sizeof (float complex));
  g_autoptr (GRand) random = g_rand_new_with_seed (SEED);
  for (int band = 0; band < banding->bands; band++) {
    const double height = band / fmax (1, banding->bands - 1);
    double ends_s[2];
    for (int end = 0; end < 2; end++)
      ends_s[end] =
          LOWEST_DELAYS_S[end] * pow (HIGHEST_DELAYS_S[end] / LOWEST_DELAYS_S[end], height);
    /* The channels draw lots for even shares of the range, so that no two delays are close. */
    int shares[EG_MAX_CHANNELS] = { 0 };
    for (int i = 0; i < channels; i++) {
      const int other = g_rand_int_range (random, 0, i + 1);
      shares[i] = shares[other];
      shares[other] = i;
    }
    for (int i = 0; i < channels; i++) {
      const double place = (shares[i] + g_rand_double_range (random, 0.35, 0.65)) / channels;
      set_delay (self, band, i, ends_s[0] + place * (ends_s[1] - ends_s[0]));
    }
  }
  self->history = g_malloc0_n (self->slots * channels * banding->bins, sizeof (float complex));
  return self;
}

void
eg_decorrelator_free (EgDecorrelator *decorrelator)
{
  g_free (decorrelator->turns);
  g_free (decorrelator->history);
  g_free (decorrelator);
}

static float
onset_gain (EgDecorrelator *self, const float complex *spectra, int band)
{
  const EgBanding *banding = &self->banding;
  double power = 1e-60; /* keeps the envelope clear of denormal numbers */
  for (int channel = 0; channel < self->channels; channel++)
    for (int bin = banding->edges[band]; bin < banding->edges[band + 1]; bin++) {
      const float complex value = spectra[channel * banding->bins + bin];
      power += crealf (value) * crealf (value) + cimagf (value) * cimagf (value);
    }
  Envelope *envelope = &self->envelopes[band];
  const double hop_s = banding->hop / banding->rate_hz;
  envelope->peak = fmax (power, envelope->peak * (1 - hop_s / PEAK_FALL_S));
  const double gain = fmin (1, ONSET_RATIO * envelope->mean / envelope->peak);
  envelope->mean += (power - envelope->mean) * hop_s / MEAN_S;
  return (float) gain;
}

void
eg_decorrelator_process (EgDecorrelator *decorrelator, const float complex *spectra,
                         float complex *copies)
{
  EgDecorrelator *self = decorrelator;
  const EgBanding *banding = &self->banding;
  const size_t slot_size = (size_t) self->channels * banding->bins;
  self->newest = (self->newest + self->slots - 1) % self->slots;
  float complex *now = self->history + self->newest * slot_size;
  for (int band = 0; band < banding->bands; band++) {
    const float gain = onset_gain (self, spectra, band);
    for (int channel = 0, row = 0; channel < self->channels; channel++, row += banding->bins) {
      const float complex *then =
          self->history +
          (self->newest + self->delays_hops[band][channel]) % self->slots * slot_size;
      for (int i = row + banding->edges[band]; i < row + banding->edges[band + 1]; i++) {
        now[i] = gain * spectra[i];
        copies[i] = then[i] * self->turns[i];
      }
    }
  }
}
