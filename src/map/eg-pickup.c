#include "eg-pickup.h"

#include "eg-parallel.h"
#include "eg-sampled-steering.h"

typedef struct {
  EgPickup *pickup;
  const EgPlan *plan;
  const EgVector *toward;
} Aiming;

EgMatrix *
eg_capsule_selection (const int *capsules, int count, int channels)
{
  EgMatrix *selection = eg_matrix_new (count, channels);
  for (int row = 0; row < count; row++)
    EG_AT (selection, row, capsules[row]) = 1;
  return selection;
}

static void
aim_line (int index, gpointer user_data)
{
  const Aiming *aiming = user_data;
  const EgPlan *plan = aiming->plan;
  const EgLinePlan *line = &plan->lines[index];
  if (line->is_silent)
    return;
  g_autoptr (EgMatrix) signals =
      line->encoder ? eg_matrix_copy (line->encoder)
                    : eg_capsule_selection (plan->capsules, plan->array->count, plan->channels);
  g_autoptr (EgResponse) response =
      line->encoder ? NULL : eg_response_new (plan->array, line->frequency_hz);
  g_autoptr (EgMatrix) diffuse = response ? eg_response_diffuse (response) : NULL;
  const double mean_norm = diffuse ? eg_matrix_trace (diffuse) : signals->rows;
  EgMatrix *mixes;
  if (aiming->toward) {
    g_autoptr (EgMatrix) steering = eg_steering_matrix (response, line->order, aiming->toward, 1);
    mixes = eg_matrix_product (steering, EG_ADJOINT, signals, EG_AS_IS);
    eg_matrix_scale (mixes, 1 / eg_audible_norm (eg_matrix_inner (steering, steering), mean_norm));
  } else {
    mixes = eg_matrix_top (signals, response ? signals->rows : 1);
    eg_matrix_scale (mixes, response ? 1 / sqrt (mean_norm) : 1);
  }
  aiming->pickup->mixes[index] = mixes;
}

EgPickup *
eg_pickup_new_silent (int lines)
{
  EgPickup *pickup = g_malloc0 (sizeof (EgPickup) + lines * sizeof (EgMatrix *));
  pickup->count = lines;
  return pickup;
}

EgPickup *
eg_pickup_new (const EgPlan *plan, const EgVector *toward)
{
  EgPickup *pickup = eg_pickup_new_silent (plan->grid->count);
  eg_parallel_for (pickup->count, aim_line, &(Aiming){ pickup, plan, toward });
  return pickup;
}

void
eg_pickup_free (EgPickup *pickup)
{
  for (int line = 0; line < pickup->count; line++)
    eg_matrix_free (pickup->mixes[line]);
  g_free (pickup);
}

typedef struct {
  const EgPickup *pickup;
  const EgSpectra *spectra;
  EgSpectrum *spectrum;
  EgWaveformLevels *waveform;
} Hearing;

static void
hear_line (int line, gpointer user_data)
{
  const Hearing *hearing = user_data;
  const EgMatrix *mixes = hearing->pickup->mixes[line];
  if (!mixes)
    return;
  g_autofree float complex *signals = eg_spectra_mix (hearing->spectra, line, mixes, mixes->rows);
  if (hearing->spectrum)
    eg_spectrum_add (hearing->spectrum, hearing->spectra, line, signals, mixes->rows);
  if (hearing->waveform)
    eg_waveform_levels_put (hearing->waveform, hearing->spectra, line, signals);
}

void
eg_pickup_hear (const EgPickup *pickup, const EgSpectra *spectra, EgSpectrum *spectrum,
                EgWaveformLevels *waveform)
{
  eg_parallel_for (pickup->count, hear_line, &(Hearing){ pickup, spectra, spectrum, waveform });
  if (waveform)
    eg_waveform_levels_advance (waveform, spectra);
}
