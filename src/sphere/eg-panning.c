#include "eg-panning.h"

#include <string.h>

#include "eg-hull.h"

enum {
  MOST_POINTS = 3 * EG_MAX_CHANNELS + 16
};

static const double LEAST_APART_DEG = 2;
static const double LEVEL_WITHIN_DEG = 5, STEEPEST_LEVEL_DEG = 30;
static const double WIDEST_BASE_DEG = 170; /* beyond it a pair's vectors all but cancel */
static const double NEAREST_FACET = 0.2;   /* and likewise those of a triple */

/* A loudspeaker, or an imaginary one that plays through the real ones around it. */
typedef struct {
  int count;
  EgVector directions[MOST_POINTS];
  float feeds[MOST_POINTS][EG_MAX_CHANNELS];
} Points;

typedef struct {
  int points[3];
  EgVector duals[3]; /* a direction's product with each is that point's gain */
} Triple;

struct EgPanner {
  EgSpeakers speakers;
  double azimuths_deg[EG_MAX_CHANNELS];
  Points *points; /* NULL for a level layout, as are the triples */
  GArray *triples;
};

/* The plane through the first loudspeaker and the two that span most with it. */
typedef struct {
  EgVector normal;
  double nearest; /* of all loudspeakers, along it */
  double farthest;
} Plane;

static Plane
find_plane (const EgSpeakers *speakers)
{
  const EgVector *at = speakers->directions;
  EgVector widest = speakers->count == 2 ? eg_vector_cross (at[0], at[1]) : (EgVector){ 0, 0, 0 };
  for (int i = 1; i < speakers->count; i++)
    for (int j = 1; j < i; j++) {
      const EgVector normal =
          eg_vector_cross (eg_vector_add (at[i], -1, at[0]), eg_vector_add (at[j], -1, at[0]));
      if (eg_vector_length (normal) > eg_vector_length (widest))
        widest = normal;
    }
  Plane plane = {
    eg_vector_unit (eg_vector_scaled (widest, copysign (1, eg_vector_dot (widest, at[0])))), 1, -1
  };
  for (int i = 0; i < speakers->count; i++) {
    plane.nearest = fmin (plane.nearest, eg_vector_dot (plane.normal, at[i]));
    plane.farthest = fmax (plane.farthest, eg_vector_dot (plane.normal, at[i]));
  }
  return plane;
}

static bool
holds_listener (Plane plane)
{
  return fmax (-plane.nearest, plane.farthest) < sin (eg_radians (LEVEL_WITHIN_DEG));
}

bool
eg_speakers_are_level (const EgSpeakers *speakers)
{
  double lowest_deg = 90, highest_deg = -90;
  for (int i = 0; i < speakers->count; i++) {
    lowest_deg = fmin (lowest_deg, eg_elevation_deg (speakers->directions[i]));
    highest_deg = fmax (highest_deg, eg_elevation_deg (speakers->directions[i]));
  }
  const Plane plane = find_plane (speakers);
  return highest_deg - lowest_deg <= LEVEL_WITHIN_DEG ||
         (holds_listener (plane) && fabs (plane.normal.z) > cos (eg_radians (STEEPEST_LEVEL_DEG)));
}

/* From 0 to 360, to the left. */
static double
turn_deg (double from_deg, double to_deg)
{
  return to_deg - from_deg + (to_deg < from_deg ? 360 : 0);
}

double
eg_speakers_widest_gap_deg (const EgSpeakers *speakers, int *from, int *to)
{
  double widest_deg = 0;
  for (int i = 0; i < speakers->count; i++) {
    double gap_deg = 360;
    int next = i;
    for (int other = 0; other < speakers->count; other++) {
      const double angle_deg = turn_deg (eg_azimuth_deg (speakers->directions[i]),
                                         eg_azimuth_deg (speakers->directions[other]));
      if (other != i && angle_deg < gap_deg) {
        gap_deg = angle_deg;
        next = other;
      }
    }
    if (gap_deg > widest_deg) {
      widest_deg = gap_deg;
      *from = i;
      *to = next;
    }
  }
  return widest_deg;
}

static bool
are_apart (const EgPanner *panner, bool is_level, EgPanningFault *fault)
{
  const EgVector *directions = panner->speakers.directions;
  for (int second = 1; second < panner->speakers.count; second++)
    for (int first = 0; first < second; first++) {
      const double between_deg =
          remainder (panner->azimuths_deg[first] - panner->azimuths_deg[second], 360);
      *fault = (EgPanningFault){ EG_PANNING_COINCIDENT, first, second };
      if (eg_angle_between_deg (directions[first], directions[second]) < LEAST_APART_DEG ||
          (is_level && fabs (between_deg) < LEAST_APART_DEG))
        return false;
    }
  return true;
}

static void
add_imaginary (Points *points, EgVector direction, const int *around, int count)
{
  float *feeds = points->feeds[points->count];
  double power = 0;
  for (int speaker = 0; speaker < EG_MAX_CHANNELS; speaker++) {
    for (int i = 0; i < count; i++)
      feeds[speaker] += points->feeds[around[i]][speaker];
    power += feeds[speaker] * feeds[speaker];
  }
  for (int speaker = 0; speaker < EG_MAX_CHANNELS; speaker++)
    feeds[speaker] /= sqrt (power);
  points->directions[points->count++] = direction;
}

/* A layout in one plane has no hull until it gets a point behind the listener. */
static bool
leave_plane (const EgSpeakers *speakers, Points *points)
{
  const Plane plane = find_plane (speakers);
  int all[EG_MAX_CHANNELS];
  for (int i = 0; i < speakers->count; i++)
    all[i] = i;
  if (plane.farthest - plane.nearest < 0.01)
    add_imaginary (points, eg_vector_scaled (plane.normal, -1), all, speakers->count);
  return !holds_listener (plane);
}

/* A hole, or else a face of more than three corners, which no diagonal divides evenly. */
static const EgFacet *
worst_facet (const GArray *facets)
{
  const EgFacet *worst = NULL;
  for (guint i = 0; i < facets->len; i++) {
    const EgFacet *facet = &g_array_index (facets, EgFacet, i);
    if ((facet->distance < NEAREST_FACET || facet->vertices->len > 3) &&
        (!worst || facet->distance < worst->distance))
      worst = facet;
  }
  return worst;
}

static void
add_triple (EgPanner *panner, const int *corners)
{
  const EgVector *at = panner->points->directions;
  Triple triple;
  for (int i = 0; i < 3; i++) {
    const EgVector across = eg_vector_cross (at[corners[(i + 1) % 3]], at[corners[(i + 2) % 3]]);
    triple.points[i] = corners[i];
    triple.duals[i] = eg_vector_scaled (across, 1 / eg_vector_dot (across, at[corners[i]]));
  }
  g_array_append_val (panner->triples, triple);
}

static bool
triangulate (EgPanner *panner)
{
  Points *points = panner->points = g_new0 (Points, 1);
  panner->triples = g_array_new (FALSE, FALSE, sizeof (Triple));
  for (; points->count < panner->speakers.count; points->count++) {
    points->directions[points->count] = panner->speakers.directions[points->count];
    points->feeds[points->count][points->count] = 1;
  }
  if (!leave_plane (&panner->speakers, points))
    return false;
  while (panner->triples->len == 0) {
    g_autoptr (GArray) facets = eg_hull_facets (points->directions, points->count);
    if (!facets || points->count == MOST_POINTS)
      return false;
    const EgFacet *worst = worst_facet (facets);
    if (worst)
      add_imaginary (points, worst->normal, &g_array_index (worst->vertices, int, 0),
                     (int) worst->vertices->len);
    for (guint i = 0; !worst && i < facets->len; i++)
      add_triple (panner, &g_array_index (g_array_index (facets, EgFacet, i).vertices, int, 0));
  }
  return true;
}

EgPanner *
eg_panner_new (const EgSpeakers *speakers, EgPanningFault *fault)
{
  g_autoptr (EgPanner) panner = g_atomic_rc_box_new0 (EgPanner);
  panner->speakers = *speakers;
  for (int i = 0; i < speakers->count; i++)
    panner->azimuths_deg[i] = eg_azimuth_deg (speakers->directions[i]);
  const bool is_level = eg_speakers_are_level (speakers);
  *fault = (EgPanningFault){ .kind = EG_PANNING_TOO_FEW };
  if (speakers->count < 2 || !are_apart (panner, is_level, fault))
    return NULL;
  *fault = (EgPanningFault){ .kind = EG_PANNING_UPRIGHT };
  return is_level || triangulate (panner) ? g_steal_pointer (&panner) : NULL;
}

EgPanner *
eg_panner_ref (const EgPanner *panner)
{
  return g_atomic_rc_box_acquire ((EgPanner *) panner);
}

static void
panner_clear (gpointer data)
{
  EgPanner *panner = data;
  g_free (panner->points);
  g_clear_pointer (&panner->triples, g_array_unref);
}

void
eg_panner_unref (EgPanner *panner)
{
  g_atomic_rc_box_release_full (panner, panner_clear);
}

const EgSpeakers *
eg_panner_speakers (const EgPanner *panner)
{
  return &panner->speakers;
}

static void
pan_on_ring (const EgPanner *panner, double azimuth_deg, double *gains)
{
  int right = 0, left = 0;
  double past_deg = 361, short_deg = -1;
  for (int i = 0; i < panner->speakers.count; i++) {
    const double angle_deg = turn_deg (panner->azimuths_deg[i], azimuth_deg);
    if (angle_deg < past_deg) {
      past_deg = angle_deg;
      right = i;
    }
    if (angle_deg > short_deg) {
      short_deg = angle_deg;
      left = i;
    }
  }
  short_deg = 360 - short_deg;
  const double base_deg = past_deg + short_deg;
  const double squeeze = base_deg > WIDEST_BASE_DEG ? 90 / base_deg : 1;
  gains[right] = sin (eg_radians (squeeze * short_deg));
  gains[left] = sin (eg_radians (squeeze * past_deg));
}

static void
pan_on_sphere (const EgPanner *panner, EgVector direction, double *gains)
{
  const Triple *triples = &g_array_index (panner->triples, Triple, 0), *best = triples;
  double best_least = -INFINITY;
  for (guint i = 0; i < panner->triples->len && best_least < 0; i++) {
    double least = INFINITY;
    for (int corner = 0; corner < 3; corner++)
      least = MIN (least, eg_vector_dot (triples[i].duals[corner], direction));
    if (least > best_least) {
      best_least = least;
      best = &triples[i];
    }
  }
  for (int corner = 0; corner < 3; corner++) {
    const double gain = fmax (0, eg_vector_dot (best->duals[corner], direction));
    for (int i = 0; i < panner->speakers.count; i++)
      gains[i] += gain * panner->points->feeds[best->points[corner]][i];
  }
}

void
eg_panner_gains (const EgPanner *panner, EgVector direction, double *gains)
{
  const int count = panner->speakers.count;
  memset (gains, 0, count * sizeof *gains);
  if (panner->points)
    pan_on_sphere (panner, direction, gains);
  else
    pan_on_ring (panner, eg_azimuth_deg (direction), gains);
  double power = 0;
  for (int i = 0; i < count; i++)
    power += gains[i] * gains[i];
  const double factor = 1 / sqrt (power);
  for (int i = 0; i < count; i++)
    gains[i] *= factor;
}

EgMatrix *
eg_panner_matrix (const EgPanner *panner, const EgVector *directions, int count)
{
  EgMatrix *matrix = eg_matrix_new (panner->speakers.count, count);
  for (int column = 0; column < count; column++) {
    double gains[EG_MAX_CHANNELS];
    eg_panner_gains (panner, directions[column], gains);
    for (int row = 0; row < matrix->rows; row++)
      EG_AT (matrix, row, column) = gains[row];
  }
  return matrix;
}
