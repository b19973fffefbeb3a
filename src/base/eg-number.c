#include "eg-number.h"

#include <stdlib.h>
#include <string.h>

#include "eg-vector.h"

EgNumberText
eg_number (double value)
{
  static const char *const formats[] = { "%.15g", "%.16g", "%.17g" };
  EgNumberText number;
  for (size_t i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_ascii_formatd (number.text, sizeof number.text, formats[i], value + 0.0);
    if (g_ascii_strtod (number.text, NULL) == value)
      break;
  }
  return number;
}

double
eg_round_to (double value, int decimals)
{
  const double scale = pow (10, decimals);
  if (isinf (value * scale))
    return value;
  return round (value * scale) / scale + 0.0; /* the sum turns -0 into 0 */
}

EgNumberText
eg_number_fixed (double value, int decimals)
{
  if (fabs (value) >= 1e15) /* all its digits might not fit */
    return eg_number (value);
  EgNumberText number;
  char format[16];
  g_snprintf (format, sizeof format, "%%.%df", decimals);
  g_ascii_formatd (number.text, sizeof number.text, format, eg_round_to (value, decimals));
  return number;
}

bool
eg_number_parse (const char *text, double *value)
{
  g_autoptr (GString) plain = g_string_new (text);
  g_string_replace (plain, "−", "-", 0);
  g_string_replace (plain, "–", "-", 0);
  const char *digits = g_strstrip (plain->str);
  if (!*digits || digits[strspn (digits, "0123456789+-.eE")])
    return false;
  char *end = NULL;
  const double parsed = g_ascii_strtod (digits, &end);
  if (*end || !isfinite (parsed))
    return false;
  *value = parsed;
  return true;
}

static int
compare_doubles (const void *a, const void *b)
{
  const double left = *(const double *) a, right = *(const double *) b;
  return (left > right) - (left < right);
}

double
eg_median (double *values, int count)
{
  qsort (values, count, sizeof *values, compare_doubles);
  return values[count / 2];
}

void
eg_csv_append (GString *row, double value, int decimals)
{
  g_string_append_printf (row, ",%s",
                          isfinite (value) ? eg_number_fixed (value, decimals).text : "");
}

double
eg_percentile (double *values, int count, double percent)
{
  eg_median (values, count);
  const double rank = percent / 100 * (count - 1), share = rank - floor (rank);
  return (1 - share) * values[(int) floor (rank)] + share * values[(int) ceil (rank)];
}

EG_VECTORISED float
eg_sum (const float *values, int count)
{
  float lanes[EG_LANES] = { 0 }, sum = 0;
  int i = 0;
  for (; i + EG_LANES <= count; i += EG_LANES)
    for (int lane = 0; lane < EG_LANES; lane++)
      lanes[lane] += values[i + lane];
  for (; i < count; i++)
    sum += values[i];
  for (int lane = 0; lane < EG_LANES; lane++)
    sum += lanes[lane];
  return sum;
}
