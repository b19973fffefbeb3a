/* A row of level meters, on dark. */
#pragma once

#include "eg-cairo.h"
#include "eg-input-lines.h"
#include "eg-level-meters.h"

typedef struct {
  int count;
  const EgLevelMeter *meters; /* [count], as are the next two */
  const EgInputLine *lines;   /* or NULL */
  const bool *is_tapped;      /* or NULL */
  int chosen;                 /* or −1 */
  double width;
  double height;
} EgMeterRow;

/* The scale, the numbers and the names, which lie over the bars and seldom change. */
void eg_meter_row_draw_labels (const EgMeterRow *row, cairo_t *cr);
void eg_meter_row_draw_bars (const EgMeterRow *row, cairo_t *cr);

/* −1 beside them. */
int eg_meter_row_input_at (const EgMeterRow *row, double x);
