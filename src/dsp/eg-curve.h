/* A gain that is known at some frequencies. */
#pragma once

#include <stdbool.h>

#include "eg-bands.h"

typedef struct {
  double frequency_hz;
  double gain_db;
} EgCurvePoint;

typedef struct {
  int count;             /* at least 1 */
  EgCurvePoint points[]; /* [count], rising in frequency */
} EgCurve;

/* Its points are zeros. Free each with g_free; the copy of NULL is NULL. */
EgCurve *eg_curve_new (int count);
EgCurve *eg_curve_copy (const EgCurve *curve);

/* Straight between the points on a logarithmic axis, and level beyond them. NULL is 0 dB. */
double eg_curve_db (const EgCurve *curve, double frequency_hz);

/* From its first point to its last. */
EgBand eg_curve_span (const EgCurve *curve);

/* Either may be NULL. */
bool eg_curve_equal (const EgCurve *a, const EgCurve *b);
