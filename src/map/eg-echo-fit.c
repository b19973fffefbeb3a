/* The two directions whose responses span most of the sound, by alternating projection (Ziskind and
 * Wax). */
#include "eg-climb.h"
#include "eg-wave-fit.h"

enum {
  SEARCHES = 4,
  CLIMBS = 6,
};

static const double LEAST_APART = 1e-6; /* of a response's power, beside the other one */

typedef struct {
  const EgWaveModel *model;
  const EgClues *clues;
  double complex other[EG_CLUE_BANDS][EG_MAX_CHANNELS]; /* of length 1, or 0 at first */
} Pair;

/* Makes it a unit vector at right angles to the other wave's, or 0 if it has no such part. */
static void
set_apart (const Pair *self, int band, double complex *signals)
{
  const int size = self->clues->capsules;
  const double power = creal (eg_dot (signals, signals, size));
  const double complex along = eg_dot (self->other[band], signals, size);
  const double apart = power - eg_norm (along);
  const double factor = apart > LEAST_APART * power ? 1 / sqrt (apart) : 0;
  for (int i = 0; i < size; i++)
    signals[i] = factor * (signals[i] - along * self->other[band][i]);
}

static double
added_power (EgVector direction, gconstpointer user_data)
{
  const Pair *self = user_data;
  double power = 0;
  for (int band = 0; band < self->clues->count; band++) {
    double complex signals[EG_MAX_CHANNELS];
    eg_response_at (self->model->responses[band], direction, signals);
    set_apart (self, band, signals);
    power += eg_matrix_form (self->clues->cross[band], signals);
  }
  return power;
}

static void
hold (Pair *self, EgVector direction)
{
  const int size = self->clues->capsules;
  for (int band = 0; band < self->clues->count; band++) {
    double complex *signals = self->other[band];
    eg_response_at (self->model->responses[band], direction, signals);
    const double length = sqrt (creal (eg_dot (signals, signals, size)) + G_MINDOUBLE);
    for (int i = 0; i < size; i++)
      signals[i] /= length;
  }
}

static EgVector
search (const Pair *self)
{
  EgPeak best = { .value = -1 };
  for (int q = 0; q < self->model->count; q++) {
    const double power = added_power (self->model->directions[q], self);
    if (power > best.value)
      best = (EgPeak){ self->model->directions[q], power };
  }
  return best.direction;
}

EgWaveFit *
eg_fit_echo (const EgWaveModel *model, const EgClues *clues)
{
  g_autofree Pair *self = g_new0 (Pair, 1);
  self->model = model;
  self->clues = clues;
  EgVector held = { 1, 0, 0 }, moved = held;
  for (int turn = 0; turn < SEARCHES + CLIMBS; turn++) {
    const EgVector start = turn < SEARCHES ? search (self) : moved;
    moved = held;
    held = eg_climb (added_power, self, start, model->spacing_deg).direction;
    hold (self, held);
  }
  EgMatrix *explained[EG_CLUE_BANDS];
  for (int band = 0; band < clues->count; band++) {
    double complex signals[EG_MAX_CHANNELS];
    eg_response_at (model->responses[band], moved, signals);
    set_apart (self, band, signals);
    g_autoptr (EgMatrix) projector = eg_matrix_new (clues->capsules, clues->capsules);
    eg_matrix_add_outer (projector, 1, signals);
    eg_matrix_add_outer (projector, 1, self->other[band]);
    explained[band] = eg_matrix_transform (projector, clues->cross[band]);
  }
  return eg_wave_fit_new (clues, explained);
}
