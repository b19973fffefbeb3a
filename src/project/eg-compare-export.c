#include "eg-compare-export.h"

#include "eg-background.h"
#include "eg-compare-report.h"
#include "eg-map-export.h"
#include "eg-number.h"
#include "eg-output.h"

static EgFigureContent *
content_of (const EgComparison *comparison, EgComparisonMap which, const char *title,
            cairo_surface_t *panorama, GPtrArray *warnings)
{
  const EgSide side = which == EG_MAP_AFTER ? EG_AFTER : EG_BEFORE;
  const EgMapStyle style = eg_map_style (comparison->settings[EG_BEFORE],
                                         eg_sphere_map_top (comparison->reduction->basis_db).value);
  g_autoptr (EgSettings) settings = eg_settings_copy (comparison->settings[side]);
  eg_settings_set_numbers (settings, EG_SET_SCALE, (EgVector){ style.low_db, style.high_db, 0 }, 3);
  eg_settings_set (settings, EG_SET_TITLE, title, NULL);
  EgMapResult shown = which == EG_MAP_REDUCTION ? *comparison->reduction : *comparison->maps[side];
  shown.warnings = warnings;
  return eg_map_content_new (&shown, settings, panorama, NULL, NULL);
}

EgFigureContent *
eg_comparison_content (const EgComparison *comparison, EgComparisonMap which,
                       cairo_surface_t *panorama)
{
  g_autofree char *title =
      which == EG_MAP_REDUCTION ? g_strdup (_ ("Reduction"))
      : which == EG_MAP_AFTER
          ? g_strdup_printf (_ ("After: %s"), comparison->maps[EG_AFTER]->recording_name)
          : g_strdup_printf (_ ("Before: %s"), comparison->maps[EG_BEFORE]->recording_name);
  g_autoptr (GPtrArray) none = eg_warnings_new ();
  return content_of (comparison, which, title, panorama, none);
}

static EgFigure *
figure_of (const EgComparison *comparison, EgComparisonMap which, cairo_surface_t *panorama)
{
  g_autoptr (EgFigureContent) content = eg_comparison_content (comparison, which, panorama);
  return eg_figure_new (content);
}

static bool
save_report (const EgComparison *comparison, cairo_surface_t *const *panoramas, const char *path,
             GError **error)
{
  g_autoptr (EgFigure) before = figure_of (comparison, EG_MAP_BEFORE, panoramas[EG_BEFORE]);
  g_autoptr (EgFigure) after = figure_of (comparison, EG_MAP_AFTER, panoramas[EG_AFTER]);
  g_autoptr (EgFigure) reduction = figure_of (comparison, EG_MAP_REDUCTION, panoramas[EG_BEFORE]);
  return eg_compare_report_save (&(EgComparisonReport){ comparison, before, after, reduction },
                                 path, error);
}

bool
eg_comparison_second_panorama (const EgComparison *comparison, cairo_surface_t *first,
                               cairo_surface_t **second, const EgProgress *progress, GError **error)
{
  const EgSettings *before = comparison->settings[EG_BEFORE];
  g_autoptr (EgSettings) after = eg_settings_copy (comparison->settings[EG_AFTER]);
  bool is_firsts = eg_background_is_same (before, after);
  if (!is_firsts && eg_settings_has (after, EG_SET_BACKGROUND) &&
      eg_settings_agree (before, after, EG_SET_BACKGROUND)) {
    eg_background_pin (after, progress, comparison->warnings);
    is_firsts = eg_is_clip (eg_settings_text (after, EG_SET_BACKGROUND)) &&
                isnan (eg_settings_number (after, EG_SET_OFFSET));
  }
  if (!is_firsts)
    return eg_background_read (after, second, progress, comparison->warnings, error);
  *second = cairo_surface_reference (first);
  return eg_progress_update (progress, 1, error);
}

bool
eg_comparison_save (const EgComparison *comparison, const char *path, const EgProgress *progress,
                    GError **error)
{
  EgFigureFormat format = EG_FIGURE_PNG;
  if (!eg_figure_format_of (path, &format, error))
    return false;
  const EgProgress first = eg_progress_part (progress, 0, 0.4);
  const EgProgress second = eg_progress_part (progress, 0.4, 0.8);
  g_autoptr (cairo_surface_t) before = NULL;
  g_autoptr (cairo_surface_t) after = NULL;
  EgSettings *const *settings = comparison->settings;
  if (!eg_background_read (settings[EG_BEFORE], &before, &first, comparison->warnings, error))
    return false;
  if (format == EG_FIGURE_PDF)
    return eg_comparison_second_panorama (comparison, before, &after, &second, error) &&
           save_report (comparison, (cairo_surface_t *const[]){ before, after }, path, error);
  g_autofree char *title = eg_comparison_title (comparison);
  g_autoptr (EgFigureContent) content =
      content_of (comparison, EG_MAP_REDUCTION, title, before, comparison->warnings);
  g_autoptr (EgFigure) figure = eg_figure_new (content);
  return eg_map_save_figure (figure, settings[EG_BEFORE], path, error);
}

bool
eg_comparison_save_table (const EgComparison *comparison, const char *path, GError **error)
{
  g_autoptr (GArray) bands = eg_comparison_bands (comparison, comparison->spectra[EG_BEFORE]->kind);
  g_autoptr (GString) csv =
      g_string_new ("centre_hz,low_hz,high_hz,before_db,after_db,reduction_db,uncertainty_db\n");
  for (guint i = 0; i < bands->len; i++) {
    const EgChange *change = &g_array_index (bands, EgChange, i);
    g_string_append (csv, eg_number (change->frequencies_hz[EG_BEFORE]).text);
    eg_csv_append (csv, change->band.low_hz, 3);
    eg_csv_append (csv, change->band.high_hz, 3);
    eg_csv_append (csv, change->levels_db[EG_BEFORE], 2);
    eg_csv_append (csv, change->levels_db[EG_AFTER], 2);
    eg_csv_append (csv, change->reduction_db, 2);
    eg_csv_append (csv, change->uncertainty_db, 3);
    g_string_append_c (csv, '\n');
  }
  return eg_output_write (path, csv->str, csv->len, error);
}
