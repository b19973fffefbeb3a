#include "eg-map-export.h"

#include "eg-background.h"
#include "eg-number.h"
#include "eg-output.h"

static const double LEAST_RATIO_SCALE_DB = 3;

EgMarker
eg_map_marker (const EgSource *source, const EgLevels *levels)
{
  return (EgMarker){ source->direction, eg_level_db (levels, source->power) };
}

char *
eg_map_title (const EgMapResult *result, const EgSettings *settings)
{
  const char *own = eg_settings_text (settings, EG_SET_TITLE);
  return g_utf8_make_valid (own ? own : result->recording_name, -1);
}

EgMapStyle
eg_map_style (const EgSettings *settings, double top_db)
{
  /* Rounded as the legend prints it. */
  const double high_db = isfinite (top_db) ? eg_round_to (top_db, 1) : 0;
  EgMapStyle style = { .low_db = high_db - eg_settings_number (settings, EG_SET_RANGE),
                       .high_db = high_db,
                       .opacity = eg_settings_number (settings, EG_SET_OPACITY),
                       .colours = eg_settings_choice (settings, EG_SET_COLOURS),
                       .isoline_db = eg_settings_number (settings, EG_SET_ISOLINES),
                       .grey = eg_settings_flag (settings, EG_SET_GREY) };
  eg_settings_span (settings, EG_SET_SCALE, &style.low_db, &style.high_db);
  return style;
}

EgMapStyle
eg_map_style_of (const EgMapResult *result, const EgSettings *settings, double top_db)
{
  if (result->showing == EG_SHOW_COHERENT && result->findings &&
      !eg_explained_is_clear (result->findings->ranking->all))
    top_db = fmax (top_db, eg_level_db (&result->levels, 2 * result->findings->ranking->all.floor) +
                               eg_settings_number (settings, EG_SET_RANGE));
  EgMapStyle style = eg_map_style (settings, top_db);
  if (result->showing == EG_SHOW_NORMALISED && style.low_db >= 0) {
    style.low_db -= style.high_db;
    style.high_db = 0;
  }
  return style;
}

char *
eg_weigh_unit (const char *unit, EgWeighting weighting)
{
  if (weighting == EG_WEIGHTING_Z)
    return g_strdup (unit);
  const int symbol = g_str_has_prefix (unit, "dBFS") ? 4 : 2;
  return g_strdup_printf ("%.*s(%s)%s", symbol, unit,
                          eg_setting (EG_SET_WEIGHTING)->words[weighting], unit + symbol);
}

char *
eg_weighted_unit (const EgLevels *levels, EgWeighting weighting)
{
  return eg_weigh_unit (eg_levels_unit (levels), weighting);
}

char *
eg_map_weighted_unit (const EgMapResult *result)
{
  return eg_weighted_unit (&result->levels, result->weighting);
}

static EgNumberText
hertz (double frequency_hz)
{
  return eg_number (eg_round_to (frequency_hz, frequency_hz < 100 ? 1 : 0));
}

char *
eg_describe_sound (EgBand band, EgWeighting weighting, const char *part)
{
  g_autofree char *weighted =
      weighting == EG_WEIGHTING_Z
          ? g_strdup (_ ("unweighted"))
          : g_strdup_printf (_ ("%s-weighted"), eg_setting (EG_SET_WEIGHTING)->words[weighting]);
  return g_strdup_printf ("%s%s%s–%s Hz, %s", part ? part : "", part ? " · " : "",
                          hertz (band.low_hz).text, hertz (band.high_hz).text, weighted);
}

char *
eg_map_describe_analysis (const EgMapResult *result)
{
  g_autofree char *sound = eg_describe_sound (result->band, result->weighting, result->part);
  return g_strdup_printf ("%s · %s", eg_method (result->method.method)->label, sound);
}

char *
eg_map_describe (const EgMapResult *result)
{
  g_autofree char *analysis = eg_map_describe_analysis (result);
  return g_strdup_printf ("%s · %s–%s s · %s", analysis,
                          eg_number (eg_round_to (result->from_s, 3)).text,
                          eg_number (eg_round_to (result->to_s, 3)).text, result->array_label);
}

char *
eg_map_describe_moving (const EgMapResult *overall, double average_s)
{
  g_autofree char *analysis = eg_map_describe_analysis (overall);
  return g_strdup_printf (_ ("%s · %s\u00a0ms\u00a0average"), analysis,
                          eg_number (eg_round_to (1000 * average_s, 1)).text);
}

static char *
subtitle_of (const EgMapResult *result, const char *unit)
{
  g_autofree char *description = eg_map_describe (result);
  if (!result->map->power || isnan (result->map->total_power))
    return g_steal_pointer (&description);
  g_autoptr (GString) total = g_string_new (
      eg_number_fixed (eg_level_db (&result->levels, result->map->total_power), 1).text);
  g_string_replace (total, "-", "−", 1);
  return g_strdup_printf (result->part ? _ ("%s · in all %s %s") : _ ("%s · total %s %s"),
                          description, total->str, unit);
}

GPtrArray *
eg_map_notes (const EgMapResult *result, const GPtrArray *warnings)
{
  GPtrArray *notes = g_ptr_array_new ();
  if (result->is_simulated)
    g_ptr_array_add (notes, (gpointer) _ ("Simulated sound, not a measurement."));
  if (!result->levels.is_calibrated)
    g_ptr_array_add (notes, (gpointer) _ ("Not calibrated: 0 dBFS is a signal whose RMS is 1."));
  if (result->method.method == EG_METHOD_SPS && result->method.sps_sum_to_total)
    g_ptr_array_add (notes, (gpointer) _ ("The virtual microphones add up to the total, so the "
                                          "map lies below the sources' levels."));
  if (result->showing == EG_SHOW_ATTAINABLE)
    g_ptr_array_add (notes, (gpointer) _ ("What an ideal linear feed-forward system could cancel "
                                          "with these references, causality aside."));
  if (result->showing == EG_SHOW_REDUCTION)
    g_ptr_array_add (notes, (gpointer) _ ("Blue got quieter and red louder."));
  if (result->basis_db)
    g_ptr_array_add (
        notes,
        (gpointer) _ ("Blank where the sound is below the range of its own map. Markers give this "
                      "map's value, which includes what a beam hears of other sources."));
  g_ptr_array_extend (notes, result->warnings, NULL, NULL);
  for (guint i = 0; warnings && i < warnings->len; i++)
    g_ptr_array_add (notes, warnings->pdata[i]);
  g_ptr_array_add (notes, NULL);
  return notes;
}

void
eg_map_drop_repeats (const EgMapResult *result, GPtrArray *warnings)
{
  for (guint own = 0; own < result->warnings->len; own++)
    for (guint i = warnings->len; i-- > 0;)
      if (g_str_has_suffix (warnings->pdata[i], result->warnings->pdata[own]))
        g_ptr_array_remove_index (warnings, i);
}

GArray *
eg_labels_between (const EgAnnotations *annotations, double from_s, double to_s)
{
  GArray *labels = g_array_new (FALSE, FALSE, sizeof (EgFigureLabel));
  for (int i = 0; annotations && i < eg_annotations_count (annotations); i++) {
    const EgAnnotation *item = &eg_annotations_items (annotations)[i];
    if (item->waypoint_count == 0 || item->verdict == EG_REJECTED ||
        !eg_annotation_overlaps (item, from_s, to_s))
      continue;
    const double time_s = (fmax (item->begin_s, from_s) + fmin (item->end_s, to_s)) / 2;
    const EgFigureLabel label = { eg_annotation_direction (item, time_s), item->text, i };
    g_array_append_val (labels, label);
  }
  return labels;
}

/* Positive where the sound's own map would show. */
static EgSphereMap *
mask_of (const EgMapResult *result, const EgSettings *settings)
{
  if (!result->basis_db)
    return NULL;
  const double low_db = eg_map_style (settings, eg_sphere_map_top (result->basis_db).value).low_db;
  EgSphereMap *mask_db = eg_sphere_map_new ();
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    mask_db->values[cell] = result->basis_db->values[cell] - low_db;
  return mask_db;
}

/* Isolines would run on through the blank. */
static EgMapStyle
style_of_ratios (const EgMapResult *result, const EgSettings *settings, const EgSphereMap *ratio_db,
                 const EgSphereMap *mask_db)
{
  double most_db = LEAST_RATIO_SCALE_DB;
  for (int cell = 0; ratio_db && cell < EG_MAP_CELLS; cell++)
    if (mask_db->values[cell] > 0)
      most_db = fmax (most_db, fabs (ratio_db->values[cell]));
  /* Along a null of the beam the ratio has no bound, which must not set the scale. */
  double marked_db = 0;
  for (int i = 0; i < result->map->source_count; i++)
    marked_db = fmax (marked_db, fabs (eg_db_from_power (result->map->sources[i].power)));
  if (result->showing == EG_SHOW_ATTAINABLE && result->map->source_count > 0)
    most_db = fmin (most_db, marked_db + LEAST_RATIO_SCALE_DB);
  EgMapStyle style = eg_map_style (settings, 0);
  style.high_db = ceil (most_db);
  style.low_db = result->showing == EG_SHOW_REDUCTION ? -style.high_db : 0;
  style.colours = result->showing == EG_SHOW_REDUCTION ? EG_COLOURS_DIVERGING : style.colours;
  style.isoline_db = 0;
  style.is_solid = true;
  return style;
}

EgFigureContent *
eg_map_content_new (const EgMapResult *result, const EgSettings *settings,
                    cairo_surface_t *panorama, const EgAnnotations *annotations,
                    const GPtrArray *warnings)
{
  const EgMap *map = result->map;
  EgMarker markers[EG_MAX_SOURCES];
  for (int i = 0; i < map->source_count; i++)
    markers[i] = eg_map_marker (&map->sources[i], &result->levels);
  g_autofree char *title = eg_map_title (result, settings);
  g_autofree char *unit = eg_map_weighted_unit (result);
  g_autofree char *subtitle = subtitle_of (result, unit);
  g_autofree char *options = eg_settings_to_options (settings);
  g_autoptr (GPtrArray) notes = eg_map_notes (result, warnings);
  g_autoptr (EgSphereMap) levels = eg_map_levels (result->map, &result->levels);
  g_autoptr (GArray) labels = eg_labels_between (annotations, result->from_s, result->to_s);
  g_autoptr (EgSphereMap) mask_db = mask_of (result, settings);
  const char *quantity = result->showing == EG_SHOW_REDUCTION ? _ ("Reduction") : _ ("Attainable");
  return eg_content_keep (&(EgFigureContent){
      .level_db = levels,
      .mask_db = mask_db,
      .quantity = mask_db ? quantity : NULL,
      .panorama = panorama,
      .camera = eg_background_camera (settings),
      .style = mask_db ? style_of_ratios (result, settings, levels, mask_db)
                       : eg_map_style_of (result, settings, eg_map_result_top_db (result)),
      .markers = markers,
      .marker_count = map->source_count,
      .labels = (const EgFigureLabel *) labels->data,
      .label_count = (int) labels->len,
      .beam_width_deg = map->beam_width_deg,
      .unit = unit,
      .title = title,
      .subtitle = subtitle,
      .notes = (const char *const *) notes->pdata,
      .settings = options,
  });
}

EgFigure *
eg_map_figure_new (const EgMapResult *result, const EgSettings *settings, cairo_surface_t *panorama,
                   const EgAnnotations *annotations, const GPtrArray *warnings)
{
  g_autoptr (EgFigureContent) content =
      eg_map_content_new (result, settings, panorama, annotations, warnings);
  return eg_figure_new (content);
}

bool
eg_map_save_figure (const EgFigure *figure, const EgSettings *settings, const char *path,
                    GError **error)
{
  EgFigureFormat format = EG_FIGURE_PNG;
  if (!eg_figure_format_of (path, &format, error) ||
      !eg_settings_check_output (settings, path, error))
    return false;
  g_autoptr (GBytes) bytes =
      eg_figure_export (figure, format, eg_settings_flag (settings, EG_SET_BARE), error);
  return bytes &&
         eg_output_write (path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
}

bool
eg_map_save_grid (const EgMapResult *result, const EgSettings *settings, const char *path,
                  GError **error)
{
  g_autoptr (EgSphereMap) levels = eg_map_levels (result->map, &result->levels);
  g_autoptr (GString) csv = g_string_new ("azimuth_deg,elevation_deg,level_db\n");
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    g_string_append_printf (csv, "%d,%d,%s\n", 180 - cell % EG_MAP_COLUMNS,
                            90 - cell / EG_MAP_COLUMNS,
                            levels ? eg_number_fixed (levels->values[cell], 2).text : "");
  return eg_settings_check_output (settings, path, error) &&
         eg_output_write (path, csv->str, csv->len, error);
}
