/* On the seam, each small error of a pair shifts the pictures by a constant or by one wave a turn.
 * Across it, the field of view gives the constant and a tilt the wave; along it, a roll and the
 * centres do. What then remains across it is the parallax of near things. */
#include "eg-pair-fit.h"

#include "eg-rig-optics.h"
#include "eg-seam-match.h"

enum {
  WAVE_STEPS = 7, /* to either side */
  PARALLAX_STEPS = 40,
  PARALLAXES = 2 * PARALLAX_STEPS + 1,
};

/* The first reaches lenses of 183° to 220° from 195°. */
static const EgShifts PASSES[] = { { 0.6, { 36, 8 } }, { 0.3, { 8, 5 } }, { 0.15, { 5, 4 } } };
static const EgShifts PARALLAX = { 0.2, { PARALLAX_STEPS, 0 } };
static const double LEAST_SCORE = 0.08; /* the mean over the sectors */
static const double SHIFT_COST = 0.01;  /* in scores a degree, which settles ties */
static const double PARALLAX_COST = 0.02, BEND_COST = 0.08;

/* constant + cosine · cos φ + sine · sin φ, in steps. */
typedef struct {
  int constant;
  int cosine;
  int sine;
} Wave;

/* scores: [sectors][2 · reach + 1] */
static Wave
best_wave (const float *scores, int reach, double step_deg, double *mean_score)
{
  Wave best = { 0 };
  double most = -INFINITY;
  for (int cosine = -WAVE_STEPS; cosine <= WAVE_STEPS; cosine++)
    for (int sine = -WAVE_STEPS; sine <= WAVE_STEPS; sine++) {
      int swings[EG_RIG_SECTORS];
      for (int sector = 0; sector < EG_RIG_SECTORS; sector++) {
        const double around = 2 * G_PI * sector / EG_RIG_SECTORS;
        swings[sector] = (int) lround (cosine * cos (around) + sine * sin (around));
      }
      for (int constant = -reach; constant <= reach; constant++) {
        double sum = -SHIFT_COST * step_deg * (abs (constant) + abs (cosine) + abs (sine));
        for (int sector = 0; sector < EG_RIG_SECTORS; sector++)
          if (abs (constant + swings[sector]) <= reach)
            sum += scores[sector * (2 * reach + 1) + reach + constant + swings[sector]];
        if (sum > most) {
          most = sum;
          best = (Wave){ constant, cosine, sine };
        }
      }
    }
  *mean_score = most / EG_RIG_SECTORS;
  return best;
}

/* The best wave on one axis, given that on the other; without one, each sector has its own best. */
static Wave
search (const EgSeamMatch *match, EgShiftAxis axis, const Wave *other, double *mean_score)
{
  const EgShifts *shifts = &match->shifts;
  const int reach = shifts->reach[axis], other_reach = shifts->reach[!axis];
  g_autofree float *scores = g_new0 (float, (size_t) EG_RIG_SECTORS *(2 * reach + 1));
  for (int sector = 0; sector < EG_RIG_SECTORS; sector++) {
    const double around = 2 * G_PI * sector / EG_RIG_SECTORS;
    int from = -other_reach, to = other_reach;
    if (other)
      from = to = other->constant +
                  (int) lround (other->cosine * cos (around) + other->sine * sin (around));
    for (int aside = MAX (from, -other_reach); aside <= MIN (to, other_reach); aside++)
      for (int shift = -reach; shift <= reach; shift++) {
        const size_t index = axis == EG_ACROSS ? eg_seam_match_index (shifts, sector, shift, aside)
                                               : eg_seam_match_index (shifts, sector, aside, shift);
        float *score = &scores[sector * (2 * reach + 1) + reach + shift];
        *score = fmaxf (*score, match->scores[index]);
      }
  }
  return best_wave (scores, reach, shifts->step_deg, mean_score);
}

/* The first lens keeps its rotation. Centres that move apart shift nothing across the seam. */
static void
mend (EgRig *rig, Wave across, Wave along, double step_deg)
{
  const EgRotation first = rig->lenses[0].rotation;
  EgRotation *second = &rig->lenses[1].rotation;
  const EgRotation turn =
      eg_rotation (across.cosine * step_deg, across.sine * step_deg, -along.constant * step_deg);
  const EgRotation seen = { eg_unrotate (&first, second->forward),
                            eg_unrotate (&first, second->left), eg_unrotate (&first, second->up) };
  const EgRotation turned = eg_rotation_within (&turn, &seen);
  *second = eg_rotation_within (&first, &turned);

  const EgVector apart = eg_rotate (&first, (EgVector){ 0, -along.sine, along.cosine });
  const double narrowing = 90 / (90 + across.constant * step_deg / 2);
  for (int i = 0; i < 2; i++) {
    EgRigLens *lens = &rig->lenses[i];
    const double seam_pixels = 90 * eg_rig_lens_pixels_per_deg (lens);
    const EgVector move = eg_vector_scaled (eg_unrotate (&lens->rotation, apart),
                                            (i - 0.5) * eg_radians (step_deg) * seam_pixels);
    const double most_deg = 2 * eg_rig_model_reach_deg (lens->model);
    lens->area.left -= move.y / lens->columns;
    lens->area.top -= move.z / lens->rows;
    lens->fov_deg = fmin (lens->fov_deg * narrowing, most_deg);
    lens->fov_down_deg = fmin (lens->fov_down_deg * narrowing, most_deg);
    eg_rig_lens_focus (lens);
  }
}

/* Viterbi's path of the best scores and the least bending. It goes round twice, and the middle turn
 * is kept, so that it closes. */
static void
find_parallax (EgRig *rig, const EgSeamMatch *match)
{
  enum {
    STEPS = 2 * EG_RIG_SECTORS
  };
  guint8 origins[STEPS][PARALLAXES];
  double totals[2][PARALLAXES] = { 0 };
  for (int step = 0; step < STEPS; step++) {
    const double *before = totals[step % 2];
    for (int to = 0; to < PARALLAXES; to++) {
      double most = -INFINITY;
      origins[step][to] = (guint8) to;
      for (int from = 0; from < PARALLAXES; from++) {
        const double bend_deg = abs (to - from) * PARALLAX.step_deg;
        const double total = before[from] - BEND_COST * bend_deg * (1 + bend_deg);
        if (total > most) {
          most = total;
          origins[step][to] = (guint8) from;
        }
      }
      const int across = to - PARALLAX_STEPS;
      totals[(step + 1) % 2][to] =
          most - PARALLAX_COST * abs (across) * PARALLAX.step_deg +
          match->scores[eg_seam_match_index (&PARALLAX, step % EG_RIG_SECTORS, across, 0)];
    }
  }
  /* Each lens takes half, smoothed over three sectors. */
  int place = PARALLAX_STEPS;
  for (int step = STEPS - 1; step >= EG_RIG_SECTORS / 2; place = origins[step--][place])
    for (int aside = -1; aside <= 1 && step < STEPS - EG_RIG_SECTORS / 2; aside++)
      rig->parallax_deg[(step + aside) % EG_RIG_SECTORS] +=
          (place - PARALLAX_STEPS) * PARALLAX.step_deg / (aside == 0 ? 4 : 8);
}

bool
eg_pair_fit (EgRig *rig, const EgRigMoment *moments, int count)
{
  EgRig fitted = *rig;
  memset (fitted.parallax_deg, 0, sizeof fitted.parallax_deg);
  double score = 0;
  for (size_t pass = 0; pass < G_N_ELEMENTS (PASSES); pass++) {
    g_autoptr (EgSeamMatch) match = eg_seam_match_new (&fitted, moments, count, PASSES[pass]);
    Wave across = search (match, EG_ACROSS, NULL, &score);
    const Wave along = search (match, EG_ALONG, &across, &score);
    across = search (match, EG_ACROSS, &along, &score);
    mend (&fitted, across, along, PASSES[pass].step_deg);
  }
  if (score < LEAST_SCORE)
    return false;
  g_autoptr (EgSeamMatch) match = eg_seam_match_new (&fitted, moments, count, PARALLAX);
  find_parallax (&fitted, match);
  *rig = fitted;
  return true;
}
