/* An array's numbered capsules, and its orders' usable ranges. Lengths are in pixels. */
#pragma once

#include "eg-array-inks.h"
#include "eg-array.h"
#include "eg-bands.h"

/* is_blamed: [array->count]; those are drawn in the colour of alarm, and square */
void eg_draw_capsules (cairo_t *cr, EgExtent size, const EgArrayInks *inks, const EgArray *array,
                       const bool *is_blamed);

typedef struct {
  int orders;
  EgBand usable[EG_MAX_ORDER]; /* from order 1; all zeros for none */
  double top_hz;               /* of the axis */
} EgOrderRanges;

int eg_order_ranges_height (const EgOrderRanges *ranges);
void eg_draw_order_ranges (cairo_t *cr, double width, const EgArrayInks *inks,
                           const EgOrderRanges *ranges);

/* "35 Hz – 8.9 kHz". Free with g_free. */
char *eg_order_range_text (EgBand usable);
