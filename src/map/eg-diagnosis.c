#include "eg-diagnosis.h"

#include "eg-number.h"
#include "eg-parallel.h"
#include "eg-rewiring.h"

enum {
  LEAST_CAPSULES = 4,
  LEAST_BANDS = 3,
  SCALES = 15,
  SCALE_HALVINGS = 4,
  WAVES_OF_A_GLANCE = 2,
};

static const double SMALLEST_SCALE = 0.09; /* millimetres read as centimetres */
static const double SCALE_STEP = 1.27;
static const double LEAST_SCALE_ERROR = 1.2; /* a housing or a near source gives less */

/* Shares of what the capsules hear in common. */
static const double FAULTLESS = 0.02;
static const double LEAST_BLAMED = 0.04;
static const double MOST_MENDED = 0.25;
static const double MOST_FITTING = 0.2;
static const double MOST_FITTING_OF_FEW = 0.08;
static const double LEAST_UNALIKE = 0.03;
static const double MOST_IMPOSSIBLE = 0.15;

/* By how much a remedy must divide what is unexplained. Few capsules give few numbers, which a
 * wrong remedy fits more easily, and the more so the more steps it takes. */
static const double RELIEF_OF_MANY = 2;
static const double RELIEF_OF_FEW = 3;
static const double RELIEF_PER_STEP = 1.5;
static const double DOUBTING_SHARE = 0.7; /* of that, for the geometry not to be called right */

static const double MOST_SPREAD_DB = 8; /* which the fit takes for gains */
static const double EXCUSE_RATIO = 2;
static const double RIVAL_RATIO = 1.3;

typedef struct {
  const EgSuspects *suspects;
  const EgClues *clues;
  GCancellable *cancellable;
  double glances[SCALES];
} Inquiry;

static EgWaveFit *
fit_array (const Inquiry *self, const EgArray *array, double scale, int waves)
{
  g_autoptr (EgWaveModel) model = eg_wave_model_new (array, scale, self->clues);
  return eg_fit_waves (model, self->clues,
                       g_cancellable_is_cancelled (self->cancellable) ? 1 : waves);
}

static double
left_at_scale (const Inquiry *self, double scale, int waves)
{
  if (g_cancellable_is_cancelled (self->cancellable))
    return INFINITY;
  g_autoptr (EgWaveFit) fit = fit_array (self, self->suspects->array, scale, waves);
  return eg_wave_fit_unexplained (fit, NULL);
}

static void
glance (int index, gpointer user_data)
{
  Inquiry *self = user_data;
  self->glances[index] =
      left_at_scale (self, SMALLEST_SCALE * pow (SCALE_STEP, index), WAVES_OF_A_GLANCE);
}

/* 1 if no other is worth a word. */
static double
find_scale (Inquiry *self)
{
  eg_parallel_for (SCALES, glance, self);
  int best = 0;
  for (int i = 1; i < SCALES; i++)
    best = self->glances[i] < self->glances[best] ? i : best;
  double scale = SMALLEST_SCALE * pow (SCALE_STEP, best), step = SCALE_STEP;
  if (isinf (self->glances[best]) || fabs (log (scale)) < log (LEAST_SCALE_ERROR) / 2)
    return 1;
  double least = left_at_scale (self, scale, EG_MOST_FITTED_WAVES);
  for (int halving = 0; halving < SCALE_HALVINGS; halving++) {
    step = sqrt (step);
    const double sides[] = { scale * step, scale / step };
    for (int side = 0; side < 2; side++) {
      const double left = left_at_scale (self, sides[side], EG_MOST_FITTED_WAVES);
      if (left < least) {
        least = left;
        scale = sides[side];
        break;
      }
    }
  }
  return fabs (log (scale)) < log (LEAST_SCALE_ERROR) ? 1 : scale;
}

static EgFitFinding
explain_lack (const EgClues *clues)
{
  const int most = MAX (clues->tonal, MAX (clues->brief, clues->incoherent));
  return most == 0                   ? EG_FINDING_SILENT
         : most == clues->incoherent ? EG_FINDING_INCOHERENT
         : most == clues->brief      ? EG_FINDING_BRIEF
                                     : EG_FINDING_TONAL;
}

/* What is left if every capsule is taken to hear the same. */
static double
unalike_share (const EgClues *clues)
{
  const int size = clues->capsules;
  double explained = 0;
  for (int band = 0; band < clues->count; band++) {
    double sum = -eg_matrix_trace (clues->cross[band]);
    for (int i = 0; i < size * size; i++)
      sum += creal (clues->cross[band]->values[i]);
    explained += sum * sum / (size * (size - 1));
  }
  return 1 - explained / clues->count;
}

static double
worst_capsule (const EgWaveFit *fit)
{
  double worst = 0;
  for (int i = 0; i < fit->capsules; i++)
    worst = fmax (worst, fit->left[i] / fit->shared[i]);
  return worst;
}

typedef struct {
  EgFitFinding finding;
  EgWaveFit *fit;
  const bool *capsules; /* those that it changes; NULL for all */
  int rival;
  int steps;
} Remedy;

static double
relief_over_need (const Remedy *remedy, const EgWaveFit *straight)
{
  const double before = eg_wave_fit_unexplained (straight, remedy->capsules);
  const double after = eg_wave_fit_unexplained (remedy->fit, remedy->capsules);
  const double need = straight->capsules > EG_FEW_CAPSULES
                          ? RELIEF_OF_MANY
                          : RELIEF_OF_FEW * pow (RELIEF_PER_STEP, remedy->steps - 1);
  return before > LEAST_BLAMED ? before / after / need : 0;
}

static bool
mends (const Remedy *remedy)
{
  return fmax (eg_wave_fit_unexplained (remedy->fit, remedy->capsules),
               eg_wave_fit_unexplained (remedy->fit, NULL)) < MOST_MENDED;
}

static bool
excuses (const EgWaveFit *innocent, const Remedy *remedy)
{
  return eg_wave_fit_unexplained (innocent, remedy->capsules) <
         EXCUSE_RATIO * eg_wave_fit_unexplained (remedy->fit, remedy->capsules) + FAULTLESS / 2;
}

/* No model has a source among the capsules, but omnis in free field show it by their levels. */
static bool
has_source_within (const EgArray *array, const EgClues *clues)
{
  double least = INFINITY, most = 0;
  for (int i = 0; i < clues->capsules; i++) {
    double power = 0;
    for (int band = 0; band < clues->count; band++)
      power += creal (EG_AT (clues->cross[band], i, i));
    least = fmin (least, power);
    most = fmax (most, power);
  }
  return eg_array_hears_pressure (array) && eg_db_from_power (most / least) > MOST_SPREAD_DB;
}

/* An echo or a near source bends the wave, and a wrong geometry may straighten it by chance. */
static bool
is_excused (const Inquiry *self, const EgWaveModel *model, const Remedy *remedy)
{
  g_autoptr (EgWaveFit) echo = eg_fit_echo (model, self->clues);
  bool is = excuses (echo, remedy) || (remedy->finding != EG_FINDING_RIVAL &&
                                       has_source_within (self->suspects->array, self->clues));
  for (const EgArray *const *near = self->suspects->near; *near && !is; near++) {
    g_autoptr (EgWaveFit) fit = fit_array (self, *near, 1, EG_MOST_FITTED_WAVES);
    is = excuses (fit, remedy);
  }
  return is;
}

static bool
is_impossible (const EgWaveModel *model, const EgClues *clues)
{
  if (!(eg_wave_model_impossible_share (model, clues) > MOST_IMPOSSIBLE))
    return false;
  g_autoptr (EgWaveFit) echo = eg_fit_echo (model, clues);
  return eg_wave_fit_unexplained (echo, NULL) > MOST_FITTING;
}

static void
clear_remedy (gpointer data)
{
  eg_wave_fit_free (((Remedy *) data)->fit);
}

/* A scale is tuned to the sound, so another array that does nearly as well is likelier. */
static double
rank_of (const Remedy *remedy)
{
  const double left = eg_wave_fit_unexplained (remedy->fit, NULL);
  return remedy->finding == EG_FINDING_SCALE ? 1.1 * left + FAULTLESS / 20 : left;
}

static int
by_rank (gconstpointer a, gconstpointer b)
{
  return (rank_of (a) > rank_of (b)) - (rank_of (a) < rank_of (b));
}

static void
seek_remedy (Inquiry *self, const EgWaveModel *model, const EgWaveFit *straight,
             EgDiagnosis *diagnosis)
{
  const EgSuspects *suspects = self->suspects;
  g_autoptr (GArray) remedies = g_array_new (FALSE, FALSE, sizeof (Remedy));
  g_array_set_clear_func (remedies, clear_remedy);
  const EgRewiring rewiring = eg_rewire (model, self->clues, straight, self->cancellable);
  if (rewiring.fit)
    g_array_append_vals (
        remedies,
        &(Remedy){ EG_FINDING_WIRING, rewiring.fit, rewiring.is_changed, -1, rewiring.steps }, 1);
  const EgBand heard = { self->clues->frequencies_hz[0],
                         self->clues->frequencies_hz[self->clues->count - 1] };
  const bool is_blamed = diagnosis->unexplained > LEAST_BLAMED;
  const double scale =
      is_blamed && suspects->array->baffle != EG_BAFFLE_SAMPLED ? find_scale (self) : 1;
  if (scale != 1) {
    EgWaveFit *fit = fit_array (self, suspects->array, scale, EG_MOST_FITTED_WAVES);
    g_array_append_vals (remedies, &(Remedy){ EG_FINDING_SCALE, fit, NULL, -1, 1 }, 1);
  }
  for (int i = 0; is_blamed && suspects->rivals[i]; i++) {
    if (!eg_band_holds (eg_array_band (suspects->rivals[i]), heard))
      continue;
    EgWaveFit *fit = fit_array (self, suspects->rivals[i], 1, EG_MOST_FITTED_WAVES);
    g_array_append_vals (remedies, &(Remedy){ EG_FINDING_RIVAL, fit, NULL, i, 1 }, 1);
  }
  for (guint i = remedies->len; i-- > 0;) {
    const Remedy *remedy = &g_array_index (remedies, Remedy, i);
    const double relief = relief_over_need (remedy, straight);
    if (relief > DOUBTING_SHARE)
      diagnosis->finding = EG_FINDING_UNCLEAR;
    if (relief <= 1 || !mends (remedy))
      g_array_remove_index (remedies, i);
  }
  if (remedies->len == 0)
    return;
  g_array_sort (remedies, by_rank);
  const Remedy *best = &g_array_index (remedies, Remedy, 0);
  if (is_excused (self, model, best))
    return;
  diagnosis->finding = best->finding;
  diagnosis->mended = eg_wave_fit_unexplained (best->fit, NULL);
  diagnosis->rival = best->rival;
  diagnosis->scale = best->finding == EG_FINDING_SCALE ? scale : 1;
  if (best->finding == EG_FINDING_WIRING) {
    diagnosis->wiring = rewiring.wiring;
    diagnosis->is_ambiguous = rewiring.has_rival;
  }
  /* A scale that only imitates the better array is no second cause. */
  for (const Remedy *other = best + 1; other < best + remedies->len; other++)
    diagnosis->is_ambiguous |=
        (best->finding != EG_FINDING_RIVAL || other->finding != EG_FINDING_SCALE) &&
        rank_of (other) < RIVAL_RATIO * rank_of (best) + FAULTLESS / 10;
}

EgDiagnosis
eg_diagnose (const EgSuspects *suspects, const EgClues *clues, GCancellable *cancellable)
{
  EgDiagnosis diagnosis = { EG_FINDING_FITS, NAN, NAN, eg_wiring_straight (), 1, -1, false };
  if (clues->capsules < LEAST_CAPSULES || clues->count < LEAST_BANDS) {
    diagnosis.finding =
        clues->capsules < LEAST_CAPSULES ? EG_FINDING_FEW_CAPSULES : explain_lack (clues);
    return diagnosis;
  }
  g_autoptr (EgWaveModel) model = eg_wave_model_new (suspects->array, 1, clues);
  g_autoptr (EgWaveFit) straight = eg_fit_waves (model, clues, EG_MOST_FITTED_WAVES);
  diagnosis.unexplained = eg_wave_fit_unexplained (straight, NULL);
  if (worst_capsule (straight) > FAULTLESS)
    seek_remedy (&(Inquiry){ suspects, clues, .cancellable = cancellable }, model, straight,
                 &diagnosis);
  if (diagnosis.finding > EG_FINDING_COUNT)
    return diagnosis;
  if (diagnosis.unexplained > MOST_FITTING)
    diagnosis.finding = is_impossible (model, clues) ? EG_FINDING_IMPOSSIBLE : EG_FINDING_UNCLEAR;
  else if (worst_capsule (straight) > 2 * MOST_FITTING ||
           (clues->capsules <= EG_FEW_CAPSULES && diagnosis.unexplained > MOST_FITTING_OF_FEW))
    diagnosis.finding = EG_FINDING_UNCLEAR;
  else if (unalike_share (clues) < LEAST_UNALIKE)
    diagnosis.finding = EG_FINDING_ALIKE;
  return diagnosis;
}
