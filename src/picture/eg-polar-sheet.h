/* Polar patterns in rows and columns, seen from above with the front at the top. */
#pragma once

#include <stdbool.h>

#include "eg-cairo.h"

enum {
  EG_POLAR_POINTS = 120, /* from the front to the left */
  EG_POLAR_COLUMNS = 10,
};

typedef struct {
  double gains[EG_POLAR_POINTS];
} EgPolar;

/* One row. The ring is the gain 1. */
typedef struct {
  const char *title;
  EgPolar ideal;
  int count;
  const char *labels[EG_POLAR_COLUMNS];
  EgPolar obtained[EG_POLAR_COLUMNS];
  bool is_usable[EG_POLAR_COLUMNS];
} EgPolarRow;

double eg_polar_row_height (double width);

/* From the origin. */
void eg_polar_row_draw (const EgPolarRow *row, cairo_t *cr, double width);
