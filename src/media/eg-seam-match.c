#include "eg-seam-match.h"

#include "eg-parallel.h"
#include "eg-rig-optics.h"

static const double PATCH_DEG = 3;      /* to either side of the seam */
static const double RIM_DEG = 1.5;      /* of a lens's picture, which is dark or blurred */
static const double NOISE_LEVEL = 0.01; /* of luma, under which detail does not count */

/* The surroundings of the seam, unrolled. Rows go from the first lens's side to the second's. */
typedef struct {
  const EgRig *rig;
  const EgRigMoment *moment;
  EgSeamMatch *match;
  float share; /* of the moment */
  int patch;   /* rows to either side */
  int half;    /* likewise, with room for the shifts */
  int columns;
  float *levels; /* [lenses][2 · half + 1][columns]; negative outside a lens's picture */
} Strips;

typedef struct {
  double count;
  double levels[2];
  double squares[2];
  double product;
} Sums;

static float *
row_of (const Strips *strips, int lens, int row)
{
  const size_t index = (size_t) lens * (2 * strips->half + 1) + strips->half + row;
  return strips->levels + index * strips->columns;
}

/* Of four places within a step, since the picture may be much finer than that. */
static double
mean_level (const EgYuv *picture, EgRigSight sight, double step_pixels)
{
  double sum = 0;
  for (int x = -1; x <= 1; x += 2)
    for (int y = -1; y <= 1; y += 2)
      sum +=
          eg_rig_level (picture, 0, sight.x + x * step_pixels / 4, sight.y + y * step_pixels / 4);
  return fmax (0, sum / 4);
}

static void
unroll_row (int index, gpointer user_data)
{
  const Strips *strips = user_data;
  const EgRig *rig = strips->rig;
  const int row = index - strips->half;
  const double step_deg = strips->match->shifts.step_deg, past = eg_radians (row * step_deg);
  for (int column = 0; column < strips->columns; column++) {
    const double around = eg_radians (column * step_deg);
    const EgVector direction =
        eg_rotate (&rig->lenses[0].rotation,
                   (EgVector){ -sin (past), cos (past) * cos (around), cos (past) * sin (around) });
    for (int i = 0; i < 2; i++) {
      const EgRigLens *lens = &rig->lenses[i];
      const EgRigSight sight = eg_rig_sight (rig, i, direction);
      row_of (strips, i, row)[column] =
          sight.margin_deg < RIM_DEG
              ? -1
              : (float) mean_level (strips->moment->pictures[lens->source], sight,
                                    step_deg * eg_rig_lens_pixels_per_deg (lens));
    }
  }
}

/* From one sector's middle to the next one's. Each lens takes half of the shift across. */
static Sums
sum_sector (const Strips *strips, int sector, int across, int along)
{
  const int width = strips->columns / EG_RIG_SECTORS, from = sector * width;
  Sums sums = { 0 };
  for (int row = -strips->patch; row <= strips->patch; row++) {
    const float *first = row_of (strips, 0, row + across / 2);
    const float *second = row_of (strips, 1, row + across / 2 - across);
    int other = (from + along + strips->columns) % strips->columns;
    for (int column = from; column < from + width; column++) {
      const double a = first[column], b = second[other];
      other = other + 1 < strips->columns ? other + 1 : 0;
      if (a >= 0 && b >= 0)
        sums = (Sums){ sums.count + 1,
                       { sums.levels[0] + a, sums.levels[1] + b },
                       { sums.squares[0] + a * a, sums.squares[1] + b * b },
                       sums.product + a * b };
    }
  }
  return sums;
}

/* The correlation, to a power that leaves little of a chance likeness. */
static double
score_of (const Sums *before, const Sums *after, double least_count)
{
  const double count = before->count + after->count;
  if (count < least_count)
    return 0;
  double means[2], variances[2];
  for (int i = 0; i < 2; i++) {
    means[i] = (before->levels[i] + after->levels[i]) / count;
    variances[i] = (before->squares[i] + after->squares[i]) / count - means[i] * means[i] +
                   NOISE_LEVEL * NOISE_LEVEL;
  }
  const double covariance = (before->product + after->product) / count - means[0] * means[1];
  const double square = covariance * covariance / (variances[0] * variances[1]);
  return covariance > 0 ? square * square : 0;
}

static void
score_shift (int index, gpointer user_data)
{
  const Strips *strips = user_data;
  const EgShifts *shifts = &strips->match->shifts;
  const int across = index - shifts->reach[EG_ACROSS];
  const double half_patch = (2.0 * strips->patch + 1) * strips->columns / EG_RIG_SECTORS;
  for (int along = -shifts->reach[EG_ALONG]; along <= shifts->reach[EG_ALONG]; along++) {
    Sums before = sum_sector (strips, EG_RIG_SECTORS - 1, across, along);
    for (int sector = 0; sector < EG_RIG_SECTORS; sector++) {
      const Sums after = sum_sector (strips, sector, across, along);
      strips->match->scores[eg_seam_match_index (shifts, sector, across, along)] +=
          strips->share * (float) score_of (&before, &after, half_patch);
      before = after;
    }
  }
}

EgSeamMatch *
eg_seam_match_new (const EgRig *rig, const EgRigMoment *moments, int count, EgShifts shifts)
{
  const int reach = shifts.reach[EG_ACROSS];
  const size_t scores =
      (size_t) EG_RIG_SECTORS * (2 * reach + 1) * (2 * shifts.reach[EG_ALONG] + 1);
  EgSeamMatch *match = g_malloc0 (sizeof (EgSeamMatch) + scores * sizeof (float));
  match->shifts = shifts;
  Strips strips = { rig, .match = match, .share = 1.0F / (float) count,
                    .patch = (int) lround (PATCH_DEG / shifts.step_deg),
                    .columns = (int) lround (360 / shifts.step_deg) };
  strips.half = strips.patch + (reach + 1) / 2;
  g_autofree float *levels = g_new (float, (size_t) 2 * (2 * strips.half + 1) * strips.columns);
  strips.levels = levels;
  for (strips.moment = moments; strips.moment < moments + count; strips.moment++) {
    eg_parallel_for (2 * strips.half + 1, unroll_row, &strips);
    eg_parallel_for (2 * reach + 1, score_shift, &strips);
  }
  return match;
}
