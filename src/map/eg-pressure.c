#include "eg-pressure.h"

#include "eg-vector.h"

enum {
  BINS_AT_ONCE = 256
};

/* One channel in one mix over some bins. A mix's terms follow each other. */
typedef struct {
  int first_bin; /* among the lines' */
  int bins;
  int channel;
  float complex weight;
  bool ends_mix;
} Term;

struct EgPressure {
  GArray *terms;
  bool needs[EG_MAX_CHANNELS];
};

static EgPressure *
pressure_new (void)
{
  EgPressure *pressure = g_new0 (EgPressure, 1);
  pressure->terms = g_array_new (FALSE, FALSE, sizeof (Term));
  return pressure;
}

static void
add_mixes (EgPressure *pressure, const EgMatrix *mixes, int first_bin, int end_bin)
{
  for (; first_bin < end_bin; first_bin += BINS_AT_ONCE)
    for (int row = 0; row < mixes->rows; row++) {
      for (int channel = 0; channel < mixes->columns; channel++) {
        const Term term = { first_bin, MIN (BINS_AT_ONCE, end_bin - first_bin), channel,
                            (float complex) EG_AT (mixes, row, channel), false };
        if (eg_norm (term.weight) > 1e-20) {
          g_array_append_val (pressure->terms, term);
          pressure->needs[channel] = true;
        }
      }
      if (pressure->terms->len > 0)
        g_array_index (pressure->terms, Term, pressure->terms->len - 1).ends_mix = true;
    }
}

static bool
are_same (const EgMatrix *a, const EgMatrix *b)
{
  if (!a || !b || a->rows != b->rows)
    return false;
  for (int i = 0; i < a->rows * a->columns; i++)
    if ((float complex) a->values[i] != (float complex) b->values[i])
      return false;
  return true;
}

EgPressure *
eg_pressure_new (const EgPlan *plan)
{
  const EgLines *grid = plan->grid;
  g_autoptr (EgPickup) pickup = eg_pickup_new (plan, NULL);
  EgPressure *pressure = pressure_new ();
  for (int first = 0, end = 1; first < grid->count; first = end++) {
    while (end < grid->count && are_same (pickup->mixes[first], pickup->mixes[end]))
      end++;
    if (pickup->mixes[first])
      add_mixes (pressure, pickup->mixes[first], grid->lines[first].first_bin - grid->first_bin,
                 grid->lines[end - 1].first_bin + grid->lines[end - 1].bins - grid->first_bin);
  }
  return pressure;
}

EgPressure *
eg_pressure_new_of_omnis (const EgLines *lines, const int *channels, int count)
{
  g_autoptr (EgMatrix) mixes = eg_matrix_new (count, EG_MAX_CHANNELS);
  for (int i = 0; i < count; i++)
    EG_AT (mixes, i, channels[i]) = 1 / sqrt (count);
  EgPressure *pressure = pressure_new ();
  add_mixes (pressure, mixes, 0, lines->bins);
  return pressure;
}

void
eg_pressure_free (EgPressure *pressure)
{
  g_array_unref (pressure->terms);
  g_free (pressure);
}

bool
eg_pressure_needs (const EgPressure *pressure, int channel)
{
  return pressure->needs[channel];
}

static inline float
power_of (float complex value)
{
  return crealf (value) * crealf (value) + cimagf (value) * cimagf (value);
}

EG_VECTORISED void
eg_pressure_hear (const EgPressure *pressure, const EgSpectra *spectra, float *powers)
{
  memset (powers, 0, spectra->lines->bins * sizeof *powers);
  float complex mix[BINS_AT_ONCE];
  bool is_begun = false;
  for (guint index = 0; index < pressure->terms->len; index++) {
    const Term term = g_array_index (pressure->terms, Term, index);
    const float complex *restrict values =
        spectra->values + term.channel * spectra->channel_stride + term.first_bin;
    float *restrict own = powers + term.first_bin;
    if (!is_begun && term.ends_mix) {
      for (int i = 0; i < term.bins; i++)
        own[i] += power_of (term.weight) * power_of (values[i]);
      continue;
    }
    if (!is_begun)
      memset (mix, 0, term.bins * sizeof *mix);
    for (int i = 0; i < term.bins; i++)
      mix[i] += term.weight * values[i];
    for (int i = 0; term.ends_mix && i < term.bins; i++)
      own[i] += power_of (mix[i]);
    is_begun = !term.ends_mix;
  }
}
