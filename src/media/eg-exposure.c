#include "eg-exposure.h"

#include "eg-matrix.h"
#include "eg-number.h"
#include "eg-rig-optics.h"

enum {
  DIRECTIONS = 40000, /* about one a square degree */
  LEAST_SPOTS = 16,
};

static const double RIM_DEG = 2;
static const double DARKEST = 0.03, BRIGHTEST = 0.92; /* beyond which a lens may have clipped */
static const double MOST_GAIN = 2.5, MOST_CAST = 0.2;
static const double PULL_SPOTS = 0.1; /* of each lens towards no correction */
static const double LEAST_VARIANCE = 1e-3;

/* A direction near a seam, in the two lenses that meet there. */
typedef struct {
  int lenses[2]; /* ascending */
  float x[2];
  float y[2];
} Spot;

struct EgExposure {
  int lens_count;
  int sources[EG_MAX_LENSES];
  GArray *spots;
};

/* Sums over the spots of two lenses. */
typedef struct {
  double count;
  double levels[2][3];
  double squares[2]; /* of luma, as is the next */
  double product;
} Overlap;

static void
add_spot (EgExposure *exposure, const EgRig *rig, EgVector direction)
{
  EgRigSight sights[EG_MAX_LENSES];
  int best = -1, second = -1;
  for (int i = 0; i < rig->lens_count; i++) {
    sights[i] = eg_rig_sight (rig, i, direction);
    if (best < 0 || sights[i].margin_deg > sights[best].margin_deg) {
      second = best;
      best = i;
    } else if (second < 0 || sights[i].margin_deg > sights[second].margin_deg) {
      second = i;
    }
  }
  if (second < 0 || sights[second].margin_deg < RIM_DEG ||
      sights[best].margin_deg - sights[second].margin_deg > 2 * rig->feather_deg)
    return;
  const int a = MIN (best, second), b = MAX (best, second);
  const Spot spot = { { a, b },
                      { (float) sights[a].x, (float) sights[b].x },
                      { (float) sights[a].y, (float) sights[b].y } };
  g_array_append_val (exposure->spots, spot);
}

EgExposure *
eg_exposure_new (const EgRig *rig)
{
  EgExposure *exposure = g_new0 (EgExposure, 1);
  exposure->lens_count = rig->lens_count;
  exposure->spots = g_array_new (FALSE, FALSE, sizeof (Spot));
  for (int i = 0; i < rig->lens_count; i++)
    exposure->sources[i] = rig->lenses[i].source;
  const double golden_deg = 180 * (3 - sqrt (5));
  for (int i = 0; i < DIRECTIONS; i++)
    add_spot (exposure, rig,
              eg_direction (i * golden_deg, eg_degrees (asin ((2 * i + 1.0) / DIRECTIONS - 1))));
  return exposure;
}

void
eg_exposure_free (EgExposure *exposure)
{
  g_array_unref (exposure->spots);
  g_free (exposure);
}

/* Returns [lenses][lenses], of which the part above the diagonal is used. */
static Overlap *
sum_overlaps (const EgExposure *exposure, const EgYuv *const *pictures)
{
  const int count = exposure->lens_count;
  Overlap *overlaps = g_new0 (Overlap, (size_t) count * count);
  for (guint s = 0; s < exposure->spots->len; s++) {
    const Spot *spot = &g_array_index (exposure->spots, Spot, s);
    const EgYuv *both[2];
    double luma[2];
    for (int i = 0; i < 2; i++) {
      both[i] = pictures[exposure->sources[spot->lenses[i]]];
      luma[i] = both[i] ? eg_rig_level (both[i], 0, spot->x[i], spot->y[i]) : 0;
    }
    if (MIN (luma[0], luma[1]) < DARKEST || MAX (luma[0], luma[1]) > BRIGHTEST)
      continue;
    Overlap *overlap = &overlaps[spot->lenses[0] * count + spot->lenses[1]];
    overlap->count++;
    overlap->product += luma[0] * luma[1];
    for (int i = 0; i < 2; i++) {
      overlap->levels[i][0] += luma[i];
      overlap->squares[i] += luma[i] * luma[i];
      for (int plane = 1; plane < 3; plane++)
        overlap->levels[i][plane] += eg_rig_level (both[i], plane, spot->x[i], spot->y[i]);
    }
  }
  return overlaps;
}

/* What a correction adds to: the logarithm of luma, or chroma over luma. */
static double
tone_of (const double *levels, int plane)
{
  return plane == 0 ? log (levels[0]) : levels[plane] / levels[0];
}

/* Takes away the median of the lenses that have a neighbour.
 *
 * values: [lenses]
 */
static void
centre (double *values, const EgMatrix *normal)
{
  double linked[EG_MAX_LENSES];
  int count = 0;
  for (int i = 0; i < normal->rows; i++)
    if (creal (EG_AT (normal, i, i)) >= LEAST_SPOTS)
      linked[count++] = values[i];
  if (count == 0)
    return;
  const double upper = eg_median (linked, count), median = (upper + linked[(count - 1) / 2]) / 2;
  for (int i = 0; i < normal->rows; i++)
    if (creal (EG_AT (normal, i, i)) >= LEAST_SPOTS)
      values[i] -= median;
}

/* Least squares over all overlaps at once, so that a ring closes. */
void
eg_exposure_measure (const EgExposure *exposure, const EgYuv *const *pictures,
                     EgCorrection *corrections)
{
  const int count = exposure->lens_count;
  g_autofree Overlap *overlaps = sum_overlaps (exposure, pictures);
  g_autoptr (EgMatrix) normal = eg_matrix_new (count, count);
  double complex moments[3][EG_MAX_LENSES] = { 0 };
  for (int pair = 0; pair < count * count; pair++) {
    const Overlap *overlap = &overlaps[pair];
    if (overlap->count < LEAST_SPOTS)
      continue;
    double complex signs[EG_MAX_LENSES] = { 0 };
    signs[pair / count] = 1;
    signs[pair % count] = -1;
    eg_matrix_add_outer (normal, overlap->count, signs);
    for (int plane = 0; plane < 3; plane++) {
      const double step = tone_of (overlap->levels[1], plane) - tone_of (overlap->levels[0], plane);
      moments[plane][pair / count] += overlap->count * step;
      moments[plane][pair % count] -= overlap->count * step;
    }
  }
  eg_matrix_add_diagonal (normal, PULL_SPOTS);
  g_autoptr (EgMatrix) inverse = eg_matrix_inverse (normal);
  for (int plane = 0; plane < 3; plane++) {
    double complex solution[EG_MAX_LENSES];
    double values[EG_MAX_LENSES] = { 0 };
    eg_matrix_apply (inverse, moments[plane], solution);
    for (int i = 0; i < count; i++)
      values[i] = creal (solution[i]);
    centre (values, normal);
    for (int i = 0; i < count; i++)
      if (plane == 0)
        corrections[i].gain = (float) CLAMP (exp (values[i]), 1 / MOST_GAIN, MOST_GAIN);
      else
        corrections[i].casts[plane - 1] = (float) CLAMP (values[i], -MOST_CAST, MOST_CAST);
  }
}

double
eg_exposure_agreement (const EgExposure *exposure, const EgYuv *const *pictures)
{
  g_autofree Overlap *overlaps = sum_overlaps (exposure, pictures);
  double covariance = 0, variance = 0, count = 0;
  for (int pair = 0; pair < exposure->lens_count * exposure->lens_count; pair++) {
    const Overlap *overlap = &overlaps[pair];
    if (overlap->count < LEAST_SPOTS)
      continue;
    const double a = overlap->levels[0][0], b = overlap->levels[1][0], n = overlap->count;
    covariance += overlap->product - a * b / n;
    variance += (overlap->squares[0] - a * a / n + overlap->squares[1] - b * b / n) / 2;
    count += n;
  }
  return variance > LEAST_VARIANCE * count ? covariance / variance : NAN;
}
