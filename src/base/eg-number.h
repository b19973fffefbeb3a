/* Numbers as text, with a decimal point in every locale, and decibels. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdbool.h>

/* Returned by value so that it can stand in a printf call: `eg_number (x).text`. */
typedef struct {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
} EgNumberText;

/* The shortest text that reads back as the same value. */
EgNumberText eg_number (double value);

/* With this many decimals, and never "-0.0". */
EgNumberText eg_number_fixed (double value, int decimals);

/* A comma and then that, or nothing more for a value that is not finite. */
void eg_csv_append (GString *row, double value, int decimals);

double eg_round_to (double value, int decimals);

/* Reads a whole string as one finite decimal number. A typographic minus will do. */
bool eg_number_parse (const char *text, double *value);

/* -INFINITY for silence. */
static inline double
eg_db_from_power (double power)
{
  return power > 0 ? 10 * log10 (power) : -INFINITY;
}

static inline double
eg_power_from_db (double level_db)
{
  return pow (10, level_db / 10);
}

static inline double
eg_gain_from_db (double gain_db)
{
  return pow (10, gain_db / 20);
}

/* The median, or the upper of the two middle values. Sorts `values`; count ≥ 1. */
double eg_median (double *values, int count);

/* The value that `percent` of them stay under, between neighbouring ranks. Sorts them too. */
double eg_percentile (double *values, int count, double percent);

/* In an order that depends only on the count. */
float eg_sum (const float *values, int count);
