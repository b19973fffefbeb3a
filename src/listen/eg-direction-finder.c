#include "eg-direction-finder.h"

#include <cblas.h>

#include "eg-parallel.h"
#include "eg-vector.h"

enum {
  DIRECTIONS = 360,
  NEIGHBOURS = 8,
  TERMS = 5, /* x, y, x², xy, y² */
  MOST_BINS = 32,
};

/* Bins share their steering while it turns by under half a radian across the array. */
static const double GROUP_TURNS = 0.08;
static const double GROUP_SHARE = 0.125; /* of its frequency */

typedef struct {
  int first_bin;
  int bins;
  float complex *matched; /* [DIRECTIONS][channels], dᴴ / ‖d‖ */
  int channels[DIRECTIONS];
  float complex factors[DIRECTIONS]; /* from that channel to the pressure */
} Group;

/* For the top of a quadratic through the scores around a direction. */
typedef struct {
  EgVector across;
  EgVector along;
  int neighbours[NEIGHBOURS];
  double fit[TERMS][NEIGHBOURS];
} Patch;

struct EgDirectionFinder {
  int channels;
  int bins;
  EgVector directions[DIRECTIONS];
  Patch *patches; /* [DIRECTIONS]; NULL on a ring, whose steps are fine enough */
  GArray *groups;
  float complex scores[MOST_BINS + 1][DIRECTIONS];
};

typedef struct {
  EgDirectionFinder *finder;
  const EgAperture *aperture;
  double bin_hz;
  bool is_centred;
} Design;

/* W, or the first omni, or else the capsule that hears this direction best. */
static int
choose_signal (const EgAperture *aperture, const EgMatrix *steering, int direction)
{
  int best = 0;
  for (int i = 1; aperture->array && !eg_aperture_is_faceless (aperture) && i < steering->rows; i++)
    if (eg_norm (EG_AT (steering, i, direction)) > eg_norm (EG_AT (steering, best, direction)))
      best = i;
  return best;
}

static void
steer_group (int index, gpointer user_data)
{
  const Design *design = user_data;
  const EgAperture *aperture = design->aperture;
  Group *group = &g_array_index (design->finder->groups, Group, index);
  const double frequency_hz = (group->first_bin + (group->bins - 1) / 2.0) * design->bin_hz;
  g_autoptr (EgMatrix) steering =
      eg_aperture_steering (aperture, frequency_hz, design->finder->directions, DIRECTIONS);
  g_autoptr (EgMatrix) identity = eg_matrix_identity (aperture->signals);
  g_autoptr (EgMatrix) signals = eg_aperture_on_channels (aperture, frequency_hz, identity);
  g_autoptr (EgMatrix) matched = eg_matrix_product (steering, EG_ADJOINT, signals, EG_AS_IS);
  for (int i = 0; i < DIRECTIONS; i++) {
    double norm = 1e-12;
    for (int signal = 0; signal < aperture->signals; signal++)
      norm += eg_norm (EG_AT (steering, signal, i));
    eg_matrix_scale_row (matched, i, 1 / sqrt (norm));

    const int signal = choose_signal (aperture, steering, i);
    const bool is_as_heard = eg_aperture_is_faceless (aperture) && !design->is_centred;
    const double complex heard = is_as_heard ? 1 : EG_AT (steering, signal, i);
    group->channels[i] = aperture->array ? aperture->capsules[signal] : 0;
    group->factors[i] =
        EG_AT (signals, signal, group->channels[i]) * conj (heard) / fmax (eg_norm (heard), 0.01);
  }
  group->matched = eg_matrix_to_single (matched, DIRECTIONS, 1);
}

static void
find_neighbours (const EgVector *directions, int centre, int *neighbours)
{
  bool is_taken[DIRECTIONS] = { false };
  is_taken[centre] = true;
  for (int n = 0; n < NEIGHBOURS; n++) {
    double nearest = -2;
    neighbours[n] = centre;
    for (int i = 0; i < DIRECTIONS; i++)
      if (!is_taken[i] && eg_vector_dot (directions[i], directions[centre]) > nearest) {
        nearest = eg_vector_dot (directions[i], directions[centre]);
        neighbours[n] = i;
      }
    is_taken[neighbours[n]] = true;
  }
}

static void
lay_patch (const EgVector *directions, int centre, Patch *patch)
{
  find_neighbours (directions, centre, patch->neighbours);
  patch->across = eg_direction_moved (directions[centre], 0, 90);
  patch->along = eg_vector_cross (directions[centre], patch->across);
  g_autoptr (EgMatrix) terms = eg_matrix_new (TERMS, NEIGHBOURS);
  for (int n = 0; n < NEIGHBOURS; n++) {
    const double x = eg_vector_dot (directions[patch->neighbours[n]], patch->across);
    const double y = eg_vector_dot (directions[patch->neighbours[n]], patch->along);
    const double values[TERMS] = { x, y, x * x, x * y, y * y };
    for (int term = 0; term < TERMS; term++)
      EG_AT (terms, term, n) = values[term];
  }
  g_autoptr (EgMatrix) gram = eg_matrix_product (terms, EG_AS_IS, terms, EG_ADJOINT);
  g_autoptr (EgMatrix) inverse = eg_matrix_inverse (gram);
  g_autoptr (EgMatrix) fit = eg_matrix_product (inverse, EG_AS_IS, terms, EG_AS_IS);
  for (int term = 0; term < TERMS; term++)
    for (int n = 0; n < NEIGHBOURS; n++)
      patch->fit[term][n] = creal (EG_AT (fit, term, n));
}

static void
clear_group (gpointer group)
{
  g_free (((Group *) group)->matched);
}

EgDirectionFinder *
eg_direction_finder_new (const EgAperture *aperture, int frame_size, bool is_centred)
{
  EgDirectionFinder *finder = g_new0 (EgDirectionFinder, 1);
  finder->channels = aperture->channels;
  finder->bins = frame_size / 2 + 1;
  eg_aperture_spread (aperture, finder->directions, DIRECTIONS);
  finder->patches = aperture->shape.kind == EG_SHAPE_SOLID ? g_new (Patch, DIRECTIONS) : NULL;
  for (int i = 0; finder->patches && i < DIRECTIONS; i++)
    lay_patch (finder->directions, i, &finder->patches[i]);

  const double bin_hz = aperture->rate_hz / frame_size;
  const double widest = fmin (MOST_BINS, GROUP_TURNS / eg_aperture_spread_s (aperture) / bin_hz);
  finder->groups = g_array_new (FALSE, FALSE, sizeof (Group));
  g_array_set_clear_func (finder->groups, clear_group);
  for (Group group = { 0 }; group.first_bin < finder->bins; group.first_bin += group.bins) {
    const int bins = (int) fmin (widest, GROUP_SHARE * group.first_bin);
    group.bins = CLAMP (bins, 1, finder->bins - group.first_bin);
    g_array_append_val (finder->groups, group);
  }
  eg_parallel_for ((int) finder->groups->len, steer_group,
                   &(Design){ finder, aperture, bin_hz, is_centred });
  return finder;
}

void
eg_direction_finder_free (EgDirectionFinder *finder)
{
  g_array_unref (finder->groups);
  g_free (finder->patches);
  g_free (finder);
}

/* BLAS would compare |re| + |im| of complex numbers. */
EG_VECTORISED static int
best_of (const float complex *scores)
{
  float powers[DIRECTIONS];
  for (int i = 0; i < DIRECTIONS; i++)
    powers[i] = crealf (scores[i]) * crealf (scores[i]) + cimagf (scores[i]) * cimagf (scores[i]);
  return (int) cblas_isamax (DIRECTIONS, powers, 1);
}

static EgVector
refine (const EgDirectionFinder *finder, const float complex *scores, int best)
{
  const Patch *patch = &finder->patches[best];
  const double top = sqrt (eg_norm (scores[best]));
  double c[TERMS] = { 0 };
  for (int n = 0; n < NEIGHBOURS; n++) {
    const double fall = sqrt (eg_norm (scores[patch->neighbours[n]])) - top;
    for (int term = 0; term < TERMS; term++)
      c[term] += patch->fit[term][n] * fall;
  }
  const double determinant = 4 * c[2] * c[4] - c[3] * c[3];
  const double x = (c[3] * c[1] - 2 * c[4] * c[0]) / determinant;
  const double y = (c[3] * c[0] - 2 * c[2] * c[1]) / determinant;
  if (!(determinant > 0 && x * x + y * y < 4 * G_PI / DIRECTIONS))
    return finder->directions[best];
  return eg_vector_unit (
      eg_vector_add (eg_vector_add (finder->directions[best], x, patch->across), y, patch->along));
}

void
eg_direction_finder_find (EgDirectionFinder *finder, const float complex *spectra,
                          EgArrival *arrivals)
{
  const float complex one = 1, zero = 0;
  for (guint i = 0; i < finder->groups->len; i++) {
    const Group *group = &g_array_index (finder->groups, Group, i);
    cblas_cgemm (CblasRowMajor, CblasTrans, CblasTrans, group->bins, DIRECTIONS, finder->channels,
                 &one, spectra + group->first_bin, finder->bins, group->matched, finder->channels,
                 &zero, finder->scores, DIRECTIONS);
    for (int row = 0, bin = group->first_bin; row < group->bins; row++, bin++) {
      const int best = best_of (finder->scores[row]);
      arrivals[bin] =
          (EgArrival){ finder->patches ? refine (finder, finder->scores[row], best)
                                       : finder->directions[best],
                       group->factors[best] * spectra[group->channels[best] * finder->bins + bin] };
    }
  }
}
