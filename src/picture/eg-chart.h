/* Decibels over frequency, on a logarithmic axis. */
#pragma once

#include "eg-bands.h"
#include "eg-page.h"

enum {
  EG_FIRST_INK = 0x7d848d,
  EG_SECOND_INK = 0x1f62b0,
  EG_ALARM_INK = 0xb9312b,
};

typedef struct {
  EgBand band;
  double value_db; /* not finite where there is none */
  double error_db; /* the length of a whisker to each side; 0 or NAN for none */
} EgChartPoint;

typedef struct {
  const char *name; /* for the key, or NULL */
  guint32 rgb;
  const GArray *points; /* EgChartPoint, ascending */
} EgSeries;

typedef enum {
  EG_CHART_BARS, /* over third octaves or octaves */
  EG_CHART_LINES,
  EG_CHART_CHANGES, /* bars from 0 dB: red below it, and grey within their whiskers */
} EgChartKind;

/* Its ends need not lie on a tick. All zeros lets the values choose. */
typedef struct {
  double least;
  double most;
  double limit; /* where a dashed line lies; or NAN */
} EgChartAxis;

typedef struct {
  EgChartKind kind;
  const char *quantity; /* with its unit */
  EgBand span;
  int count;
  EgSeries series[8];
  int mark_count;
  const double *marks_hz; /* peaks of the first series that are labelled, as far as there is room */
  const char *doubt; /* NULL, or the key's word for all that is beyond `trusted`, which is grey */
  EgBand trusted;
  EgChartAxis axis;
} EgChart;

/* From the origin, with its axes and key inside the size. */
void eg_chart_draw (const EgChart *chart, cairo_t *cr, double width, double height);
