#include "eg-capsule-layout.h"

enum {
  MOST_OF_ONE_PIECE = 8, /* more capsules on a sphere hide each other */
  NUDGES = 200,
};

static const double SPHERE_TOLERANCE = 0.3; /* a head-shaped housing will do */
static const double EQUATOR_SINE = 1e-3;
static const double GOLDEN_ANGLE = 2.39996;

static bool
is_crowded_sphere (const EgArray *array)
{
  const double radius_m = eg_array_radius_m (array);
  for (int i = 0; i < array->count; i++)
    if (eg_vector_length (array->capsules[i].position_m) < (1 - SPHERE_TOLERANCE) * radius_m)
      return false;
  return array->count > MOST_OF_ONE_PIECE;
}

int
eg_capsule_views (const EgArray *array, EgCapsuleViewKind *kinds)
{
  const EgShape shape = eg_array_shape (array);
  const EgVector axis = { fabs (shape.axis.x), fabs (shape.axis.y), fabs (shape.axis.z) };
  const bool has_halves = shape.kind == EG_SHAPE_SOLID && is_crowded_sphere (array);
  kinds[0] = has_halves ? EG_VIEW_UPPER_HALF : EG_VIEW_ABOVE;
  kinds[1] = has_halves ? EG_VIEW_LOWER_HALF : EG_VIEW_RIGHT;
  if (shape.kind == EG_SHAPE_SOLID)
    return 2;
  if (shape.kind == EG_SHAPE_LINE)
    kinds[0] = axis.z > 0.7 ? EG_VIEW_RIGHT : EG_VIEW_ABOVE;
  else if (axis.z < fmax (axis.x, axis.y))
    kinds[0] = axis.x > axis.y ? EG_VIEW_FRONT : EG_VIEW_RIGHT;
  return 1;
}

/* False if the capsule is on the other half. */
static bool
project (EgCapsuleViewKind kind, EgVector place, EgSpot *spot)
{
  const EgVector direction = eg_vector_unit (place);
  const double stretch = 1 / sqrt (1 + fabs (direction.z)); /* Lambert's */
  switch (kind) {
  case EG_VIEW_ABOVE:
    *spot = (EgSpot){ -place.y, -place.x };
    return true;
  case EG_VIEW_RIGHT:
    *spot = (EgSpot){ place.x, -place.z };
    return true;
  case EG_VIEW_FRONT:
    *spot = (EgSpot){ place.y, -place.z };
    return true;
  case EG_VIEW_UPPER_HALF:
    *spot = (EgSpot){ -stretch * direction.y, -stretch * direction.x };
    return direction.z > -EQUATOR_SINE;
  default:
    *spot = (EgSpot){ stretch * direction.y, -stretch * direction.x };
    return direction.z <= -EQUATOR_SINE;
  }
}

/* Returns whether any had to move. */
static bool
nudge (EgCapsuleView *view, double tag_width)
{
  bool has_moved = false;
  for (int a = 0; a < view->count; a++)
    for (int b = 0; b < a; b++) {
      EgSpot *first = &view->tags[a], *second = &view->tags[b];
      const double x = first->x - second->x, y = first->y - second->y, gap = hypot (x, y);
      if (gap >= tag_width)
        continue;
      /* Tags in one place, or on one line, need a side to give way to. */
      const double angle =
          gap > 1e-6 ? atan2 (y, x) + 0.2 * sin (a * GOLDEN_ANGLE) : a * GOLDEN_ANGLE;
      const double push = 0.51 * (tag_width - gap) + 0.01 * tag_width;
      *first = (EgSpot){ first->x + push * cos (angle), first->y + push * sin (angle) };
      *second = (EgSpot){ second->x - push * cos (angle), second->y - push * sin (angle) };
      has_moved = true;
    }
  return has_moved;
}

void
eg_capsule_view_lay_out (EgCapsuleView *view, EgCapsuleViewKind kind, const EgArray *array,
                         double tag_width)
{
  const double radius_m = fmax (eg_array_radius_m (array), G_MINFLOAT);
  view->kind = kind;
  view->count = 0;
  for (int i = 0; i < array->count; i++)
    if (project (kind, eg_vector_scaled (array->capsules[i].position_m, 1 / radius_m),
                 &view->places[view->count])) {
      view->tags[view->count] = view->places[view->count];
      view->capsules[view->count++] = i;
    }
  for (int round = 0; round < NUDGES && nudge (view, tag_width);)
    round++;
}
