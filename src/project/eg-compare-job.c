#include "eg-compare-job.h"

#include <string.h>

#include "eg-number.h"
#include "eg-output.h"

static const double LEAST_RISE_DB = 1, LEAST_NEW_DB = 6;
static const double LEAST_NOTED_MOVE = 0.005, MOST_QUIET_MOVE = 0.04; /* of a frequency */
static const double DEEPEST_NOTED_DB = 40;                            /* under the total */
static const double SAME_DB = 0.005, SAME_PLACE = 1e-5;

static bool
is_shared (EgSettingId id)
{
  const EgSettingGroup groups =
      EG_GROUP_BAND | EG_GROUP_ANALYSIS | EG_GROUP_PART | EG_GROUP_SPECTRUM;
  return (eg_setting (id)->groups & groups && id != EG_SET_TITLE) ||
         (id >= EG_SET_SCALE && id <= EG_SET_GREY);
}

static void
share_settings (EgSettings *before, EgSettings *after)
{
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (is_shared (id))
      eg_settings_set (after, id,
                       eg_settings_has (before, id) ? eg_settings_text (before, id) : NULL, NULL);
  if (eg_settings_has (after, EG_SET_TRIM_ON))
    eg_settings_set (after, EG_SET_TRIM, eg_settings_text (after, EG_SET_TRIM_ON), NULL);
  const EgSettingId unused[] = { EG_SET_NORMALISE, EG_SET_ATTAINABLE, EG_SET_TRIM_ON };
  for (size_t i = 0; i < G_N_ELEMENTS (unused); i++) {
    eg_settings_set (before, unused[i], NULL, NULL);
    eg_settings_set (after, unused[i], NULL, NULL);
  }
}

static bool
is_apart (EgVector a, EgVector b)
{
  return eg_vector_length (eg_vector_add (a, -1, b)) > SAME_PLACE;
}

static bool
is_other_array (const EgInput *a, const EgInput *b)
{
  if (a->count != b->count || !a->array != !b->array ||
      is_apart (a->rotation.forward, b->rotation.forward) ||
      is_apart (a->rotation.up, b->rotation.up) || a->encoder.order != b->encoder.order)
    return true;
  if (!a->array)
    return (a->filtering.filters || b->filtering.filters) && !g_str_equal (a->name, b->name);
  bool is_other = a->array->baffle != b->array->baffle ||
                  a->array->pressure_share != b->array->pressure_share ||
                  a->array->sound_speed_m_s != b->array->sound_speed_m_s ||
                  a->array->focus_m != b->array->focus_m ||
                  a->encoder.inversion != b->encoder.inversion ||
                  a->encoder.max_gain_db != b->encoder.max_gain_db;
  for (int i = 0; i < a->count; i++)
    is_other |= is_apart (a->array->capsules[i].position_m, b->array->capsules[i].position_m) ||
                a->array->capsules[i].delay_s != b->array->capsules[i].delay_s;
  return is_other;
}

static bool
has_other_gains (const EgInput *a, const EgInput *b)
{
  for (int i = 0; a->array && b->array && i < MIN (a->count, b->count); i++)
    if (fabs (a->array->capsules[i].gain_db - b->array->capsules[i].gain_db) > SAME_DB)
      return true;
  return false;
}

static char *
describe_levels (const EgLevels *levels)
{
  return levels->is_calibrated ? g_strdup_printf (_ ("full scale %s %s"),
                                                  eg_number_fixed (levels->full_scale_db, 2).text,
                                                  eg_levels_unit (levels))
                               : g_strdup (_ ("no calibration"));
}

static void
warn_of_differences (EgInput *const *inputs, const EgLevels *levels, GPtrArray *warnings)
{
  const EgInput *a = inputs[EG_BEFORE], *b = inputs[EG_AFTER];
  g_autofree char *first = describe_levels (&levels[EG_BEFORE]);
  g_autofree char *second = describe_levels (&levels[EG_AFTER]);
  if (!g_str_equal (first, second))
    eg_warn (warnings,
             _ ("The calibrations differ: %s has %s, and %s has %s. Any error in either is in "
                "every reduction"),
             a->info->name, first, b->info->name, second);
  else if (!eg_curve_equal (a->sensitivity_table, b->sensitivity_table))
    eg_warn (warnings, _ ("The calibrations differ: %s and %s have other tables of sensitivity"),
             a->info->name, b->info->name);
  else if (has_other_gains (a, b))
    eg_warn (warnings, _ ("The calibrations differ: %s and %s have other gains for their capsules"),
             a->info->name, b->info->name);
  if (is_other_array (a, b))
    eg_warn (warnings,
             _ ("The arrays differ, or their rotation or encoder: %s is read as %s, and %s as %s. "
                "The maps then differ even where the sound does not"),
             a->info->name, a->label, b->info->name, b->label);
}

static void
warn_of_shared_band (EgInput *const *inputs, const EgBand *bands, EgBand shared,
                     GPtrArray *warnings)
{
  const double nyquist_hz =
      fmin (inputs[EG_BEFORE]->info->rate_hz, inputs[EG_AFTER]->info->rate_hz) / 2;
  const bool have_other_tops = bands[EG_BEFORE].high_hz != bands[EG_AFTER].high_hz;
  const bool ends_by_rate = have_other_tops && shared.high_hz == nyquist_hz;
  if (ends_by_rate)
    eg_warn (warnings, _ ("The sample rates differ, so both are compared up to %s Hz"),
             eg_number (shared.high_hz).text);
  if (bands[EG_BEFORE].low_hz != bands[EG_AFTER].low_hz || !ends_by_rate)
    eg_warn (warnings,
             _ ("The arrays are known in different bands, so both are compared from %s to %s Hz"),
             eg_number_fixed (shared.low_hz, 0).text, eg_number_fixed (shared.high_hz, 0).text);
}

/* A band that only one of them holds whole would pass for a reduction. */
static bool
share_band (const EgComparison *comparison, EgInput *const *inputs, GError **error)
{
  EgBand bands[EG_SIDES];
  for (EgSide side = 0; side < EG_SIDES; side++)
    if (!eg_study_band (comparison->settings[side], inputs[side], &bands[side], NULL, error))
      return false;
  const EgBand a = bands[EG_BEFORE], b = bands[EG_AFTER];
  if ((a.low_hz == b.low_hz && a.high_hz == b.high_hz) ||
      eg_settings_has (comparison->settings[EG_BEFORE], EG_SET_ENGINE_ORDER))
    return true;
  const EgBand shared = { fmax (a.low_hz, b.low_hz), fmin (a.high_hz, b.high_hz) };
  if (shared.low_hz >= shared.high_hz)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("The recordings have no band in common: the first gives %s to %s Hz, and "
                       "the second %s to %s Hz"),
                    eg_number_fixed (a.low_hz, 0).text, eg_number_fixed (a.high_hz, 0).text,
                    eg_number_fixed (b.low_hz, 0).text, eg_number_fixed (b.high_hz, 0).text);
  warn_of_shared_band (inputs, bands, shared, comparison->warnings);
  g_autofree char *span =
      g_strconcat (eg_number (shared.low_hz).text, ":", eg_number (shared.high_hz).text, NULL);
  return eg_settings_set (comparison->settings[EG_BEFORE], EG_SET_BAND, span, error) &&
         eg_settings_set (comparison->settings[EG_AFTER], EG_SET_BAND, span, error);
}

static bool
check_pair (const EgComparison *comparison, GError **error)
{
  EgSettings *const *settings = comparison->settings;
  EgLevels levels[EG_SIDES];
  g_autoptr (EgInput) a =
      eg_input_open_calibrated (settings[EG_BEFORE], &levels[EG_BEFORE], NULL, error);
  g_autoptr (EgInput) b =
      a ? eg_input_open_calibrated (settings[EG_AFTER], &levels[EG_AFTER], NULL, error) : NULL;
  if (!b)
    return false;
  const bool is_one_recording = eg_same_file (eg_settings_recording (settings[EG_BEFORE])[0],
                                              eg_settings_recording (settings[EG_AFTER])[0]);
  if (is_one_recording && a->first_frame < b->first_frame + b->frames &&
      b->first_frame < a->first_frame + a->frames)
    eg_warn (comparison->warnings,
             _ ("Both are the same seconds of %s, in part or whole; choose the second's with "
                "--trim-on"),
             a->info->name);
  const char *file = eg_settings_text (settings[EG_BEFORE], EG_SET_REFERENCE_FILE);
  const char *other = eg_settings_text (settings[EG_AFTER], EG_SET_REFERENCE_FILE);
  if (file && other && !is_one_recording && eg_same_file (file, other) &&
      eg_settings_agree (settings[EG_BEFORE], settings[EG_AFTER], EG_SET_REFERENCE_OFFSET))
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("%s cannot hold the references of both recordings; give each a project "
                       "with its own reference-file"),
                    file);
  warn_of_differences ((EgInput *const[]){ a, b }, levels, comparison->warnings);
  return share_band (comparison, (EgInput *const[]){ a, b }, error);
}

static void
take_warnings (const EgComparison *comparison, EgSide side, const GPtrArray *own)
{
  const char *name = comparison->maps[side]->recording_name;
  for (guint i = 0; i < own->len; i++)
    if (strstr (own->pdata[i], name))
      eg_warn (comparison->warnings, "%s", (const char *) own->pdata[i]);
    else
      eg_warn (comparison->warnings, "%s: %s", name, (const char *) own->pdata[i]);
}

static bool
study_side (EgComparison *comparison, EgSide side, const EgProgress *progress, GError **error)
{
  const EgProgress mapping = eg_progress_part (progress, side / 2.0, side / 2.0 + 0.3);
  const EgProgress listening = eg_progress_part (progress, side / 2.0 + 0.3, (side + 1) / 2.0);
  const EgSettings *settings = comparison->settings[side];
  g_autoptr (EgStudy) study = NULL;
  if (!(comparison->maps[side] =
            eg_map_job_keeping (settings, side == EG_BEFORE ? EG_STUDY_RANKED : EG_STUDY_PART,
                                &study, &mapping, error)) ||
      !(comparison->spectra[side] = eg_spectrum_of_study (study, settings, &listening, error)))
    return false;
  take_warnings (comparison, side, comparison->maps[side]->warnings);
  take_warnings (comparison, side, comparison->spectra[side]->warnings);
  return comparison->maps[side]->map->power ||
         EG_FAIL (error, EG_ERROR_INPUT, _ ("%s is silent in this band, and cannot be compared"),
                  comparison->maps[side]->recording_name);
}

static EgChange
change_of (const EgComparison *comparison, EgEstimate before, EgEstimate after)
{
  EgChange change = { .levels_db = {
                          eg_level_db (&comparison->spectra[EG_BEFORE]->levels, before.power),
                          eg_level_db (&comparison->spectra[EG_AFTER]->levels, after.power) } };
  change.reduction_db = change.levels_db[EG_BEFORE] - change.levels_db[EG_AFTER];
  change.uncertainty_db = eg_ratio_uncertainty_db (before, after);
  change.is_louder =
      -change.reduction_db > change.uncertainty_db && -change.reduction_db >= LEAST_RISE_DB &&
      change.levels_db[EG_AFTER] > comparison->total.levels_db[EG_AFTER] - DEEPEST_NOTED_DB;
  return change;
}

static bool
changes_band (double before_hz, double after_hz)
{
  return fabs (after_hz / before_hz - 1) > LEAST_NOTED_MOVE &&
         eg_band_slice (fmin (before_hz, after_hz) * (1 - LEAST_NOTED_MOVE), 3) !=
             eg_band_slice (fmax (before_hz, after_hz) * (1 + LEAST_NOTED_MOVE), 3);
}

static void
warn_of_speed (EgComparison *comparison)
{
  const EgSpectrumResult *a = comparison->spectra[EG_BEFORE], *b = comparison->spectra[EG_AFTER];
  if (a->showing == EG_SHOW_ORDER &&
      (fabs (b->band.low_hz / a->band.low_hz - 1) > MOST_QUIET_MOVE ||
       fabs (b->band.high_hz / a->band.high_hz - 1) > MOST_QUIET_MOVE)) {
    comparison->has_moved = true;
    eg_warn (
        comparison->warnings,
        _ ("The speeds differ: first %s, then %s. Bands change for that alone; choose the same "
           "speeds with --trim and --trim-on"),
        a->part, b->part);
  }
  for (int i = 0; i < comparison->tone_count && !comparison->has_moved; i++) {
    const double *hz = comparison->tones[i].frequencies_hz;
    if (!changes_band (hz[EG_BEFORE], hz[EG_AFTER]) &&
        !(fabs (hz[EG_AFTER] / hz[EG_BEFORE] - 1) > MOST_QUIET_MOVE))
      continue;
    comparison->has_moved = true;
    eg_warn (
        comparison->warnings,
        _ ("The speeds differ: the tone at %s Hz moved to %s Hz. Where a tone crosses a band's "
           "edge, both bands change for that alone, so go by the tones"),
        eg_number_fixed (hz[EG_BEFORE], 1).text, eg_number_fixed (hz[EG_AFTER], 1).text);
  }
}

/* Such as the howl of an unstable controller. */
static void
warn_of_new_tones (const EgComparison *comparison)
{
  const EgSpectrumResult *a = comparison->spectra[EG_BEFORE], *b = comparison->spectra[EG_AFTER];
  EgTone tones[EG_MAX_TONES];
  g_autoptr (GString) list = g_string_new (NULL);
  for (int i = 0, count = eg_tones_find (b->spectrum, b->band, tones); i < count; i++) {
    const double hz = tones[i].frequency_hz,
                 level_db = eg_level_db (&b->levels, tones[i].level.power);
    const double reach_hz = fmax (LEAST_NOTED_MOVE * hz, 3 * eg_spectrum_bin_hz (a->spectrum));
    const EgEstimate before =
        eg_spectrum_power (a->spectrum, (EgBand){ hz - reach_hz, hz + reach_hz });
    bool is_new = level_db > eg_level_db (&a->levels, before.power) + LEAST_NEW_DB &&
                  level_db > comparison->total.levels_db[EG_AFTER] - DEEPEST_NOTED_DB;
    for (int k = 0; k < comparison->tone_count; k++)
      is_new &= !(fabs (comparison->tones[k].frequencies_hz[EG_AFTER] - hz) <= reach_hz);
    if (is_new)
      g_string_append_printf (list, "%s%s Hz (%s dB)", list->len ? ", " : "",
                              eg_number_fixed (hz, 1).text, eg_number_fixed (level_db, 1).text);
  }
  if (list->len > 0 && comparison->tone_count < EG_MAX_TONES)
    eg_warn (comparison->warnings, _ ("Tones that only %s has: %s"), b->recording_name, list->str);
}

static void
measure_changes (EgComparison *comparison)
{
  const EgSpectrumResult *a = comparison->spectra[EG_BEFORE], *b = comparison->spectra[EG_AFTER];
  comparison->total.levels_db[EG_AFTER] = eg_spectrum_result_total_db (b);
  comparison->total = change_of (comparison, eg_spectrum_power (a->spectrum, a->band),
                                 eg_spectrum_power (b->spectrum, b->band));
  comparison->total.band = a->band;
  if (isnan (comparison->total.uncertainty_db))
    eg_warn (comparison->warnings,
             _ ("The recordings are too short to tell how uncertain the reductions are"));

  EgTone tones[EG_MAX_TONES], followed[EG_MAX_TONES];
  comparison->tone_count = eg_tones_follow (a->spectrum, b->spectrum, a->band, tones, followed);
  for (int i = 0; i < comparison->tone_count; i++) {
    EgChange *change = &comparison->tones[i];
    *change = change_of (comparison, tones[i].level, followed[i].level);
    change->frequencies_hz[EG_BEFORE] = tones[i].frequency_hz;
    change->frequencies_hz[EG_AFTER] = followed[i].is_buried ? NAN : followed[i].frequency_hz;
    change->is_at_least = followed[i].is_buried;
    change->is_louder &= !change->is_at_least;
  }
}

EgComparison *
eg_compare_job (const EgSettings *before, const EgSettings *after, const EgProgress *progress,
                GError **error)
{
  g_autoptr (EgComparison) comparison = g_new0 (EgComparison, 1);
  comparison->warnings = eg_warnings_new ();
  comparison->settings[EG_BEFORE] = eg_settings_copy (before);
  comparison->settings[EG_AFTER] = eg_settings_copy (after);
  if (eg_settings_agree (before, after, EG_SET_TITLE))
    comparison->title = g_strdup (eg_settings_text (before, EG_SET_TITLE));
  share_settings (comparison->settings[EG_BEFORE], comparison->settings[EG_AFTER]);
  if (!check_pair (comparison, error) || !study_side (comparison, EG_BEFORE, progress, error) ||
      !study_side (comparison, EG_AFTER, progress, error))
    return NULL;
  comparison->reduction =
      eg_map_result_reduction (comparison->maps[EG_BEFORE], comparison->maps[EG_AFTER]);
  measure_changes (comparison);
  warn_of_speed (comparison);
  warn_of_new_tones (comparison);
  return g_steal_pointer (&comparison);
}

void
eg_comparison_free (EgComparison *comparison)
{
  for (EgSide side = 0; side < EG_SIDES; side++) {
    eg_settings_free (comparison->settings[side]);
    g_clear_pointer (&comparison->maps[side], eg_map_result_unref);
    g_clear_pointer (&comparison->spectra[side], eg_spectrum_result_free);
  }
  g_clear_pointer (&comparison->reduction, eg_map_result_unref);
  g_free (comparison->title);
  g_ptr_array_unref (comparison->warnings);
  g_free (comparison);
}

char *
eg_comparison_title (const EgComparison *comparison)
{
  return comparison->title
             ? g_strdup (comparison->title)
             : g_strdup_printf (_ ("From %s to %s"), comparison->maps[EG_BEFORE]->recording_name,
                                comparison->maps[EG_AFTER]->recording_name);
}

GArray *
eg_comparison_bands (const EgComparison *comparison, EgBandKind kind)
{
  g_autoptr (GArray) bands = eg_spectrum_result_bands (comparison->spectra[EG_BEFORE], kind);
  const EgSpectrum *after = comparison->spectra[EG_AFTER]->spectrum;
  const EgBand held = eg_spectrum_band (after);
  GArray *changes = g_array_new (FALSE, FALSE, sizeof (EgChange));
  for (guint i = 0; i < bands->len; i++) {
    const EgBandLevel *own = &g_array_index (bands, EgBandLevel, i);
    if (!eg_band_holds (held, own->band))
      continue;
    EgChange change = change_of (comparison, own->level, eg_spectrum_power (after, own->band));
    change.band = own->band;
    change.frequencies_hz[EG_BEFORE] = change.frequencies_hz[EG_AFTER] = own->centre_hz;
    g_array_append_val (changes, change);
  }
  return changes;
}

double
eg_comparison_attainable_db (const EgComparison *comparison, double frequency_hz)
{
  const EgMapResult *map = comparison->maps[EG_BEFORE];
  return map->findings && map->showing == EG_SHOW_TOTAL && !comparison->spectra[EG_BEFORE]->is_aimed
             ? eg_findings_attainable_db (map->findings, frequency_hz)
             : NAN;
}
