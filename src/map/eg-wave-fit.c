/* Matching pursuit on the cross-spectra, with non-negative powers in each band. */
#include "eg-wave-fit.h"

#include "eg-climb.h"
#include "eg-nnls.h"

enum {
  DIFFUSE = 0, /* the first part; the waves follow */
  FEWEST_WAVES = 3,
  MOST_PARTS = 1 + EG_MOST_FITTED_WAVES,
};

static const double MOST_GAIN = 1.6;   /* 4 dB either way */
static const double ENOUGH = 0.002;    /* unexplained */
static const double LEAST_STEP = 0.03; /* of what is left, for another wave to be tried */

typedef struct {
  const EgWaveModel *model;
  const EgClues *clues;
  int size;
  int parts;
  EgVector directions[MOST_PARTS];
  double gains[EG_MAX_CHANNELS];
  double powers[EG_CLUE_BANDS][MOST_PARTS];
  EgMatrix *shapes[EG_CLUE_BANDS][MOST_PARTS]; /* without gains or diagonal */
  EgMatrix *rest[EG_CLUE_BANDS];               /* without diagonal */
} Pursuit;

static void
clear_diagonal (EgMatrix *matrix)
{
  for (int i = 0; i < matrix->rows; i++)
    EG_AT (matrix, i, i) = 0;
}

static void
aim (Pursuit *self, int part, EgVector direction)
{
  self->directions[part] = direction;
  for (int band = 0; band < self->clues->count; band++) {
    double complex signals[EG_MAX_CHANNELS];
    eg_response_at (self->model->responses[band], direction, signals);
    g_clear_pointer (&self->shapes[band][part], eg_matrix_free);
    self->shapes[band][part] = eg_matrix_new (self->size, self->size);
    eg_matrix_add_outer (self->shapes[band][part], 1, signals);
    clear_diagonal (self->shapes[band][part]);
  }
}

/* The band's cross-spectra with the gains undone. */
static void
reset_rest (Pursuit *self, int band)
{
  for (int i = 0; i < self->size; i++)
    for (int j = 0; j < self->size; j++)
      EG_AT (self->rest[band], i, j) = EG_AT (self->clues->cross[band], i, j) *
                                       (i == j ? 0 : 1 / (self->gains[i] * self->gains[j]));
}

/* Returns the mean share that is left. */
static double
fit_powers (Pursuit *self)
{
  double left = 0, all = 0;
  for (int band = 0; band < self->clues->count; band++) {
    EgMatrix *const *shapes = self->shapes[band];
    double gram[MOST_PARTS * MOST_PARTS], projection[MOST_PARTS];
    reset_rest (self, band);
    all += eg_matrix_inner (self->rest[band], self->rest[band]);
    for (int a = 0; a < self->parts; a++) {
      projection[a] = eg_matrix_inner (shapes[a], self->rest[band]);
      for (int b = 0; b <= a; b++)
        gram[a * self->parts + b] = gram[b * self->parts + a] =
            eg_matrix_inner (shapes[a], shapes[b]);
    }
    eg_nnls (gram, projection, self->parts, self->powers[band]);
    for (int part = 0; part < self->parts; part++)
      eg_matrix_add (self->rest[band], -self->powers[band][part], shapes[part]);
    left += eg_matrix_inner (self->rest[band], self->rest[band]);
  }
  return left / all;
}

static void
fit_gains (Pursuit *self)
{
  double factors[EG_MAX_CHANNELS];
  for (int i = 0; i < self->size; i++) {
    double along = 0, squares = G_MINDOUBLE;
    for (int band = 0; band < self->clues->count; band++)
      for (int j = 0; j < self->size; j++) {
        const double complex rest = EG_AT (self->rest[band], i, j);
        const double complex fitted =
            EG_AT (self->clues->cross[band], i, j) / (self->gains[i] * self->gains[j]) - rest;
        along += i == j ? 0 : creal (conj (fitted) * rest);
        squares += i == j ? 0 : eg_norm (fitted);
      }
    factors[i] = 1 + along / squares;
  }
  for (int i = 0; i < self->size; i++)
    self->gains[i] = CLAMP (self->gains[i] * factors[i], 1 / MOST_GAIN, MOST_GAIN);
}

/* What a wave takes from the rest, given dᴴ·rest·d, Σ|d|² and Σ|d|⁴. */
static double
taken (double form, double squares, double fourths)
{
  return form > 0 ? form * form / fmax (squares * squares - fourths, G_MINDOUBLE) : 0;
}

static double
taken_from (EgVector direction, gconstpointer user_data)
{
  const Pursuit *self = user_data;
  double sum = 0;
  for (int band = 0; band < self->clues->count; band++) {
    double complex signals[EG_MAX_CHANNELS];
    double squares = 0, fourths = 0;
    eg_response_at (self->model->responses[band], direction, signals);
    for (int i = 0; i < self->size; i++) {
      squares += eg_norm (signals[i]);
      fourths += eg_norm (signals[i]) * eg_norm (signals[i]);
    }
    sum += taken (eg_matrix_form (self->rest[band], signals), squares, fourths);
  }
  return sum;
}

static EgVector
search (const Pursuit *self)
{
  const EgWaveModel *model = self->model;
  g_autofree double *sums = g_new0 (double, model->count);
  for (int band = 0; band < model->bands; band++) {
    const EgMatrix *steering = model->steering[band];
    g_autoptr (EgMatrix) heard = eg_matrix_product (self->rest[band], EG_AS_IS, steering, EG_AS_IS);
    for (int q = 0; q < model->count; q++) {
      double form = 0, squares = 0, fourths = 0;
      for (int i = 0; i < self->size; i++) {
        const double complex signal = EG_AT (steering, i, q);
        form += creal (signal) * creal (EG_AT (heard, i, q)) +
                cimag (signal) * cimag (EG_AT (heard, i, q));
        squares += eg_norm (signal);
        fourths += eg_norm (signal) * eg_norm (signal);
      }
      sums[q] += taken (form, squares, fourths);
    }
  }
  int best = 0;
  for (int q = 1; q < model->count; q++)
    best = sums[q] > sums[best] ? q : best;
  return model->directions[best];
}

static void
climb (Pursuit *self, int part, EgVector start)
{
  aim (self, part, eg_climb (taken_from, self, start, self->model->spacing_deg).direction);
}

/* A wave that was found alone leans towards those found after it. */
static void
aim_again (Pursuit *self)
{
  for (int part = DIFFUSE + 1; part < self->parts; part++) {
    for (int band = 0; band < self->clues->count; band++)
      eg_matrix_add (self->rest[band], self->powers[band][part], self->shapes[band][part]);
    climb (self, part, self->directions[part]);
    fit_powers (self);
  }
}

static EgWaveFit *
conclude (Pursuit *self)
{
  for (int band = 0; band < self->clues->count; band++) {
    for (int i = 0; i < self->size; i++)
      for (int j = 0; j < self->size; j++)
        EG_AT (self->rest[band], i, j) =
            EG_AT (self->clues->cross[band], i, j) -
            self->gains[i] * self->gains[j] * EG_AT (self->rest[band], i, j);
    for (int part = 0; part < self->parts; part++)
      eg_matrix_free (self->shapes[band][part]);
  }
  return eg_wave_fit_new (self->clues, self->rest);
}

EgWaveFit *
eg_fit_waves (const EgWaveModel *model, const EgClues *clues, int most_waves)
{
  Pursuit self = { model, clues, clues->capsules, .parts = 1 };
  for (int i = 0; i < self.size; i++)
    self.gains[i] = 1;
  for (int band = 0; band < clues->count; band++) {
    self.shapes[band][DIFFUSE] = eg_matrix_copy (model->diffuse[band]);
    clear_diagonal (self.shapes[band][DIFFUSE]);
    self.rest[band] = eg_matrix_new (self.size, self.size);
    reset_rest (&self, band);
  }
  /* Nearly as many waves as capsules would explain anything. */
  const int waves = MIN (most_waves, MAX (FEWEST_WAVES, self.size / 2));
  for (double before = INFINITY; self.parts <= waves;) {
    climb (&self, self.parts, search (&self));
    self.parts++;
    fit_powers (&self);
    fit_gains (&self);
    const double left = fit_powers (&self);
    if (left < ENOUGH || left > (1 - LEAST_STEP) * before)
      break;
    before = left;
  }
  aim_again (&self);
  fit_gains (&self);
  fit_powers (&self);
  return conclude (&self);
}

EgWaveFit *
eg_wave_fit_new (const EgClues *clues, EgMatrix *const *explained)
{
  EgWaveFit *fit = g_new0 (EgWaveFit, 1);
  fit->capsules = clues->capsules;
  fit->bands = clues->count;
  for (int band = 0; band < fit->bands; band++) {
    fit->explained[band] = explained[band];
    clear_diagonal (explained[band]);
    for (int i = 0; i < fit->capsules; i++)
      for (int j = 0; j < fit->capsules; j++) {
        const double complex heard = i == j ? 0 : EG_AT (clues->cross[band], i, j);
        fit->shared[i] += eg_norm (heard);
        fit->left[i] += eg_norm (heard - EG_AT (explained[band], i, j));
      }
  }
  return fit;
}

void
eg_wave_fit_free (EgWaveFit *fit)
{
  for (int band = 0; band < fit->bands; band++)
    eg_matrix_free (fit->explained[band]);
  g_free (fit);
}

double
eg_wave_fit_unexplained (const EgWaveFit *fit, const bool *chosen)
{
  double left = 0, shared = G_MINDOUBLE;
  for (int i = 0; i < fit->capsules; i++)
    if (!chosen || chosen[i]) {
      left += fit->left[i];
      shared += fit->shared[i];
    }
  return left / shared;
}
