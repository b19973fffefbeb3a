#include "eg-curve.h"

#include <glib.h>
#include <math.h>

static size_t
size_of (int count)
{
  return sizeof (EgCurve) + count * sizeof (EgCurvePoint);
}

EgCurve *
eg_curve_new (int count)
{
  EgCurve *curve = g_malloc0 (size_of (count));
  curve->count = count;
  return curve;
}

EgCurve *
eg_curve_copy (const EgCurve *curve)
{
  return curve ? g_memdup2 (curve, size_of (curve->count)) : NULL;
}

double
eg_curve_db (const EgCurve *curve, double frequency_hz)
{
  if (!curve)
    return 0;
  const EgCurvePoint *low = curve->points, *high = low + curve->count - 1;
  if (frequency_hz <= low->frequency_hz || frequency_hz >= high->frequency_hz)
    return frequency_hz <= low->frequency_hz ? low->gain_db : high->gain_db;
  while (high - low > 1) {
    const EgCurvePoint *middle = low + (high - low) / 2;
    *(middle->frequency_hz <= frequency_hz ? &low : &high) = middle;
  }
  /* 0 Hz has no place on a logarithmic axis. */
  const double share = low->frequency_hz > 0 ? log (frequency_hz / low->frequency_hz) /
                                                   log (high->frequency_hz / low->frequency_hz)
                                             : frequency_hz / high->frequency_hz;
  return low->gain_db + share * (high->gain_db - low->gain_db);
}

EgBand
eg_curve_span (const EgCurve *curve)
{
  return (EgBand){ curve->points[0].frequency_hz, curve->points[curve->count - 1].frequency_hz };
}

bool
eg_curve_equal (const EgCurve *a, const EgCurve *b)
{
  if (!a || !b || a->count != b->count)
    return a == b;
  for (int i = 0; i < a->count; i++)
    if (a->points[i].frequency_hz != b->points[i].frequency_hz ||
        a->points[i].gain_db != b->points[i].gain_db)
      return false;
  return true;
}
