#include "eg-rewiring.h"

#include "eg-parallel.h"

enum {
  MOST_STEPS = 4,
  TRIED_OF_MANY = 4, /* of few capsules, every change gets a fit of its own */
};

static const double LEAST_RELIEF = 1.5; /* by which a step divides what its capsules leave */
static const double LEAST_LEFT = 0.02;
static const double RIVAL_RATIO = 1.3;
static const double RIVAL_MARGIN = 0.003;

typedef struct {
  int a;
  int b; /* the same as `a` for its polarity */
  double promise;
  EgWaveFit *fit;
} Change;

typedef struct {
  const EgWaveModel *model;
  const EgClues *clues;
  const EgWiring *wiring;
  GCancellable *cancellable;
  Change *changes;
} Trial;

static EgWiring
changed (const EgWiring *wiring, const Change *change)
{
  EgWiring other = *wiring;
  other.order[change->a] = wiring->order[change->b];
  other.order[change->b] = wiring->order[change->a];
  other.signs[change->a] = wiring->signs[change->b];
  other.signs[change->b] = (change->a == change->b ? -1 : 1) * wiring->signs[change->a];
  return other;
}

/* How much better the sound would agree with the field as it is fitted now.
 *
 * agreement: [capsules][capsules], of each channel's row with each capsule's
 */
static double
promise_of (const EgMatrix *agreement, int a, int b)
{
  if (a == b)
    return -2 * creal (EG_AT (agreement, a, a));
  return creal (EG_AT (agreement, a, b) + EG_AT (agreement, b, a) - EG_AT (agreement, a, a) -
                EG_AT (agreement, b, b));
}

static int
by_promise (gconstpointer a, gconstpointer b)
{
  const double first = ((const Change *) a)->promise, second = ((const Change *) b)->promise;
  return (first < second) - (first > second);
}

static GArray *
list_changes (const EgClues *clues, const EgWaveFit *fit)
{
  const int size = clues->capsules;
  g_autoptr (EgMatrix) agreement = eg_matrix_new (size, size);
  for (int band = 0; band < clues->count; band++) {
    g_autoptr (EgMatrix) heard = eg_matrix_copy (clues->cross[band]);
    for (int i = 0; i < size; i++)
      EG_AT (heard, i, i) = 0;
    g_autoptr (EgMatrix) own = eg_matrix_product (heard, EG_AS_IS, fit->explained[band], EG_AS_IS);
    /* The entry that two capsules share stays in their rows, as its conjugate. */
    for (int a = 0; a < size; a++)
      for (int b = 0; b < size; b++)
        EG_AT (own, a, b) += EG_AT (heard, a, b) * EG_AT (fit->explained[band], a, b);
    eg_matrix_add (agreement, 1, own);
  }
  GArray *changes = g_array_new (FALSE, FALSE, sizeof (Change));
  for (int a = 0; a < size; a++)
    for (int b = a; b < size; b++)
      g_array_append_vals (changes, &(Change){ a, b, promise_of (agreement, a, b), NULL }, 1);
  g_array_sort (changes, by_promise);
  return size > EG_FEW_CAPSULES ? g_array_set_size (changes, TRIED_OF_MANY) : changes;
}

static void
try_change (int index, gpointer user_data)
{
  const Trial *trial = user_data;
  Change *change = &trial->changes[index];
  const EgWiring wiring = changed (trial->wiring, change);
  g_autoptr (EgClues) clues = eg_clues_rewired (trial->clues, &wiring);
  change->fit =
      eg_fit_waves (trial->model, clues,
                    g_cancellable_is_cancelled (trial->cancellable) ? 1 : EG_MOST_FITTED_WAVES);
  change->promise = -eg_wave_fit_unexplained (change->fit, NULL);
}

static bool
take_step (EgRewiring *self, const EgWaveModel *model, const EgClues *clues, const EgWaveFit *now,
           GCancellable *cancellable)
{
  g_autoptr (EgClues) rewired = eg_clues_rewired (clues, &self->wiring);
  g_autoptr (GArray) list = list_changes (rewired, now);
  Change *changes = (Change *) list->data;
  eg_parallel_for ((int) list->len, try_change,
                   &(Trial){ model, clues, &self->wiring, cancellable, changes });
  g_array_sort (list, by_promise);
  bool is_touched[EG_MAX_CHANNELS] = { false };
  is_touched[changes->a] = is_touched[changes->b] = true;
  const double before = eg_wave_fit_unexplained (now, is_touched);
  const double relief = eg_wave_fit_unexplained (now, NULL) + changes->promise;
  const bool helps = before > LEAST_LEFT && relief > 0 &&
                     before > LEAST_RELIEF * eg_wave_fit_unexplained (changes->fit, is_touched);
  if (helps) {
    /* The runner-up of an earlier step may simply be the next one. */
    self->has_rival = -changes[1].promise < RIVAL_RATIO * -changes->promise + RIVAL_MARGIN &&
                      changes->promise - changes[1].promise < relief / 4;
    self->wiring = changed (&self->wiring, changes);
    g_clear_pointer (&self->fit, eg_wave_fit_free);
    self->fit = g_steal_pointer (&changes->fit);
  }
  for (guint i = 0; i < list->len; i++)
    g_clear_pointer (&changes[i].fit, eg_wave_fit_free);
  return helps;
}

EgRewiring
eg_rewire (const EgWaveModel *model, const EgClues *clues, const EgWaveFit *straight,
           GCancellable *cancellable)
{
  EgRewiring self = { .wiring = eg_wiring_straight () };
  while (self.steps < MOST_STEPS && !g_cancellable_is_cancelled (cancellable) &&
         take_step (&self, model, clues, self.fit ? self.fit : straight, cancellable))
    self.steps++;
  /* A few steps reach most orders of few capsules, and only one path was followed. */
  self.has_rival |= self.steps > 1 && clues->capsules <= EG_FEW_CAPSULES;
  for (int i = 0; i < clues->capsules; i++)
    self.is_changed[i] = self.wiring.order[i] != i || self.wiring.signs[i] < 0;
  return self;
}
