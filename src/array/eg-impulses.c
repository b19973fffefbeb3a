#include "eg-impulses.h"

#include <string.h>

#include "eg-fft.h"
#include "eg-limits.h"
#include "eg-number.h"
#include "eg-parallel.h"

static const double SHORTEST_REACH_S = 0.004, LONGEST_REACH_S = 0.02; /* to each side of the peak */
static const double NEGLIGIBLE_ENERGY = 1e-4, NOTABLE_ENERGY = 0.02;
static const double FADE = 0.25;      /* of the reach */
static const double OVERSAMPLING = 4; /* of the reach, so that the spectra can be interpolated */
static const double WEAKEST_CENTRE = 1e-6; /* of its strongest bin's power */
static const double MOST_BYTES = 1e9;

/* The samples from `before` the peak to `after` it. Those before the first wrap around. */
typedef struct {
  int peak;
  int before;
  int after;
  int reach;
} Cut;

/* [taps], the energy of all filters at each. */
static double *
sum_energy (const EgFilters *filters)
{
  double *energy = g_new0 (double, filters->taps);
  for (int pair = 0; pair < filters->outputs * filters->inputs; pair++)
    for (int tap = 0; tap < filters->taps; tap++) {
      const double sample = filters->coefficients[(size_t) pair * filters->taps + tap];
      energy[tap] += sample * sample;
    }
  return energy;
}

static double
energy_between (const double *energy, int taps, int first, int end)
{
  double sum = 0;
  for (int tap = first; tap < end; tap++)
    sum += energy[(tap + taps) % taps];
  return sum;
}

/* An inverse FFT leaves what comes before time 0 at the end. */
static Cut
cut_of_reach (const double *energy, int taps, int peak, int reach)
{
  const int part = MAX (1, taps / 16);
  const double middle = energy_between (energy, taps, taps / 2, taps / 2 + part);
  const bool wraps = fmin (energy_between (energy, taps, 0, part),
                           energy_between (energy, taps, taps - part, taps)) > 4 * middle &&
                     MIN (peak, taps - peak) < taps / 8;
  const int before = wraps ? taps / 2 : peak;
  return (Cut){ peak, MIN (reach, before), MIN (reach, taps - before), reach };
}

static Cut
choose_cut (const double *energy, int taps, double rate_hz, int longest, double *lost_share)
{
  int peak = 0;
  for (int tap = 0; tap < taps; tap++)
    peak = energy[tap] > energy[peak] ? tap : peak;
  const double total = energy_between (energy, taps, 0, taps);
  for (int reach = MIN (longest, (int) ceil (SHORTEST_REACH_S * rate_hz));;
       reach = MIN (longest, 2 * reach)) {
    const Cut cut = cut_of_reach (energy, taps, peak, reach);
    *lost_share = 1 - energy_between (energy, taps, peak - cut.before, peak + cut.after) / total;
    if (*lost_share < NEGLIGIBLE_ENERGY || reach == longest)
      return cut;
  }
}

static void
transform_one (const float *samples, int taps, Cut cut, EgFft *fft)
{
  memset (fft->samples, 0, fft->size * sizeof (float));
  for (int i = -cut.before; i < cut.after; i++) {
    const double left = (cut.reach - abs (i)) / (FADE * cut.reach);
    fft->samples[(i + fft->size) % fft->size] =
        samples[(cut.peak + i + taps) % taps] * (left < 1 ? eg_rise (left) : 1);
  }
  eg_fft_forward (fft);
}

typedef struct {
  const EgImpulses *impulses;
  Cut cut;
  int size;
  double mean_delay_s;
  const double complex *factors; /* [frequencies], on every response */
  EgResponseTable *table;
} Transforming;

static void
transform_direction (int direction, gpointer user_data)
{
  const Transforming *self = user_data;
  const EgFilters *filters = self->impulses->filters;
  const double *delays_s = self->impulses->delays_s;
  g_autoptr (EgFft) fft = eg_fft_new (self->size);
  for (int capsule = 0; capsule < filters->inputs; capsule++) {
    transform_one (EG_FILTER (filters, direction, capsule), filters->taps, self->cut, fft);
    const double delay_s =
        delays_s ? delays_s[direction * filters->inputs + capsule] - self->mean_delay_s : 0;
    const double complex step = cexp (-2 * G_PI * I * self->table->frequencies_hz[1] * delay_s);
    double complex turn = 1;
    float complex *values = EG_TABLE_RESPONSE (self->table, direction, capsule);
    for (int bin = 0; bin < self->table->frequency_count; bin++, turn *= step)
      values[bin] = fft->spectrum[bin] * turn * self->factors[bin];
  }
}

/* The centre is cut around its own peak, since it was recorded at another time. */
static double complex *
invert_centre (const EgImpulses *impulses, int reach, int size)
{
  const int bins = size / 2;
  double complex *factors = g_new (double complex, bins);
  for (int bin = 0; bin < bins; bin++)
    factors[bin] = 1;
  const EgFilters *centre = impulses->centre;
  if (!centre)
    return factors;
  g_autofree double *energy = sum_energy (centre);
  double lost_share = 0, strongest = 0;
  const int peak = choose_cut (energy, centre->taps, impulses->rate_hz, reach, &lost_share).peak;
  g_autoptr (EgFft) fft = eg_fft_new (size);
  transform_one (centre->coefficients, centre->taps,
                 cut_of_reach (energy, centre->taps, peak, reach), fft);
  for (int bin = 0; bin < bins; bin++)
    strongest = fmax (strongest, eg_norm (fft->spectrum[bin]));
  for (int bin = 0; bin < bins; bin++)
    factors[bin] =
        conj (fft->spectrum[bin]) / fmax (eg_norm (fft->spectrum[bin]), WEAKEST_CENTRE * strongest);
  return factors;
}

EgResponseTable *
eg_impulses_transform (const EgImpulses *impulses, const char *name, GPtrArray *warnings,
                       GError **error)
{
  const EgFilters *filters = impulses->filters;
  const int pairs = filters->outputs * filters->inputs;
  const double rate_hz = impulses->rate_hz;
  g_autofree double *energy = sum_energy (filters);
  double mean_delay_s = 0, lost_share = 0;
  for (int pair = 0; impulses->delays_s && pair < pairs; pair++)
    mean_delay_s += impulses->delays_s[pair] / pairs;
  if (!isnormal (energy_between (energy, filters->taps, 0, filters->taps)) ||
      !isfinite (mean_delay_s) || !(rate_hz >= EG_MIN_RATE_HZ && rate_hz <= EG_MAX_RATE_HZ)) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s is damaged: its responses are silent or no numbers, or its rate of %s Hz "
                     "is impossible"),
                  name, eg_number (rate_hz).text);
    return NULL;
  }
  const double affordable = MOST_BYTES / pairs / sizeof (float complex) / OVERSAMPLING;
  const int longest = (int) fmax (4, fmin (LONGEST_REACH_S * rate_hz, affordable));
  const Cut cut = choose_cut (energy, filters->taps, rate_hz, longest, &lost_share);
  if (lost_share > NOTABLE_ENERGY)
    eg_warn (warnings,
             _ ("%s %% of the energy in %s lies more than %s ms from the responses' peak and is "
                "left out. They must be free of echoes, and share one clock"),
             eg_number_fixed (100 * lost_share, 0).text, name,
             eg_number_fixed (1000 * cut.reach / rate_hz, 1).text);

  const int size = eg_power_of_two_above (OVERSAMPLING * cut.reach);
  EgResponseTable *table = eg_response_table_new (filters->outputs, filters->inputs, size / 2);
  memcpy (table->directions, impulses->directions, filters->outputs * sizeof (EgVector));
  for (int bin = 0; bin < table->frequency_count; bin++)
    table->frequencies_hz[bin] = bin * rate_hz / size;
  g_autofree double complex *factors = invert_centre (impulses, cut.reach, size);
  eg_parallel_for (filters->outputs, transform_direction,
                   &(Transforming){ impulses, cut, size, mean_delay_s, factors, table });
  return table;
}
