/* The convex hull of points, by Qhull. */
#pragma once

#include "eg-direction.h"

typedef struct {
  EgVector normal;  /* outward */
  double distance;  /* of its plane from the origin; negative if that lies outside */
  GArray *vertices; /* int, the points' indices */
} EgFacet;

/* An array of EgFacet, in which triangles of nearly one plane are merged. NULL if all points lie in
 * a plane. */
GArray *eg_hull_facets (const EgVector *points, int count);
