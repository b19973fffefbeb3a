#include "eg-compare-summary.h"

#include "eg-lettering.h"
#include "eg-map-export.h"

static const double NOTED_DB = 25; /* under the total, for a band or tone to be singled out */
static const double LEAST_NOTED_REDUCTION_DB = 1;

double
eg_stated_uncertainty_db (double uncertainty_db)
{
  return ceil (10 * uncertainty_db) / 10;
}

static char *
amount_of (const EgChange *change)
{
  const EgNumberText amount = eg_number_fixed (fabs (change->reduction_db), 1);
  if (change->is_at_least)
    return g_strdup_printf (_ ("at least %s dB"), amount.text);
  if (isnan (change->uncertainty_db))
    return g_strdup_printf ("%s dB", amount.text);
  return g_strdup_printf (
      "%s ± %s dB", amount.text,
      eg_number_fixed (eg_stated_uncertainty_db (change->uncertainty_db), 1).text);
}

char *
eg_comparison_headline (const EgComparison *comparison)
{
  const EgChange *total = &comparison->total;
  g_autofree char *amount = amount_of (total);
  if (fabs (total->reduction_db) <= fmax (0.05, total->uncertainty_db))
    return g_strdup_printf (_ ("No clear change (%s)"), amount);
  return g_strdup_printf (total->reduction_db > 0 ? _ ("%s quieter") : _ ("%s louder"), amount);
}

/* NULL unless one that matters fell clearly. */
static const EgChange *
most_reduced (const EgComparison *comparison, const EgChange *changes, int count)
{
  const EgChange *best = NULL;
  for (int i = 0; i < count; i++)
    if (changes[i].levels_db[EG_BEFORE] > comparison->total.levels_db[EG_BEFORE] - NOTED_DB &&
        isfinite (changes[i].reduction_db) &&
        changes[i].reduction_db > fmax (LEAST_NOTED_REDUCTION_DB, changes[i].uncertainty_db) &&
        (!best || changes[i].reduction_db > best->reduction_db))
      best = &changes[i];
  return best;
}

static char *
list_louder (const GArray *bands)
{
  g_autoptr (GString) list = g_string_new (NULL);
  for (guint i = 0; i < bands->len; i++) {
    const EgChange *band = &g_array_index (bands, EgChange, i);
    if (band->is_louder)
      g_string_append_printf (list, "%s%s Hz (+%s dB)", list->len ? ", " : "",
                              eg_number (band->frequencies_hz[EG_BEFORE]).text,
                              eg_number_fixed (-band->reduction_db, 1).text);
  }
  return list->len > 0 ? g_strdup_printf (_ ("Third octaves that got louder: %s."), list->str)
                       : g_strdup (_ ("No third octave got clearly louder."));
}

static char *
describe_total (const EgComparison *comparison)
{
  const EgSpectrumResult *a = comparison->spectra[EG_BEFORE], *b = comparison->spectra[EG_AFTER];
  g_autofree char *first = eg_weighted_unit (&a->levels, a->weighting);
  g_autofree char *second = eg_weighted_unit (&b->levels, b->weighting);
  const bool is_one_unit = g_str_equal (first, second);
  return g_strdup_printf (_ ("The level went from %s%s%s to %s %s."),
                          eg_lettering_number (comparison->total.levels_db[EG_BEFORE], 1).text,
                          is_one_unit ? "" : " ", is_one_unit ? "" : first,
                          eg_lettering_number (comparison->total.levels_db[EG_AFTER], 1).text,
                          second);
}

GPtrArray *
eg_comparison_points (const EgComparison *comparison)
{
  GPtrArray *points = g_ptr_array_new_with_free_func (g_free);
  g_ptr_array_add (points, describe_total (comparison));
  const EgChange *tone = most_reduced (comparison, comparison->tones, comparison->tone_count);
  if (tone) {
    g_autofree char *amount = amount_of (tone);
    g_ptr_array_add (points,
                     g_strdup_printf (_ ("Of the tones, the one at %s Hz fell most: by %s."),
                                      eg_number_fixed (tone->frequencies_hz[EG_BEFORE], 0).text,
                                      amount));
  }
  g_autoptr (GArray) bands = eg_comparison_bands (comparison, EG_BANDS_THIRD);
  const EgChange *band =
      most_reduced (comparison, (const EgChange *) bands->data, (int) bands->len);
  if (band && !comparison->has_moved) {
    g_autofree char *amount = amount_of (band);
    g_ptr_array_add (points,
                     g_strdup_printf (_ ("Of the third octaves, %s Hz fell most: by %s."),
                                      eg_number (band->frequencies_hz[EG_BEFORE]).text, amount));
  }
  if (bands->len > 0 && !isnan (comparison->total.uncertainty_db) &&
      !(comparison->has_moved && comparison->spectra[EG_BEFORE]->showing == EG_SHOW_ORDER))
    g_ptr_array_add (points, list_louder (bands));
  const EgMapResult *map = comparison->maps[EG_BEFORE];
  if (map->findings && map->showing == EG_SHOW_TOTAL && !comparison->spectra[EG_BEFORE]->is_aimed)
    g_ptr_array_add (
        points, g_strdup_printf (
                    _ ("With these reference sensors, an ideal system could cancel about %s dB."),
                    eg_number_fixed (eg_attainable_db (map->findings->ranking->all), 1).text));
  return points;
}
