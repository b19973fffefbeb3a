/* A map's figure and the files made from it. */
#pragma once

#include "eg-annotations.h"
#include "eg-figure.h"
#include "eg-map-job.h"

/* The scale of the settings, or else their range below `top_db`. */
EgMapStyle eg_map_style (const EgSettings *settings, double top_db);

/* The same, but a coherent map that is no more than chance gets a scale that starts above it, and a
 * normalised one moves a scale of sound levels down to 0 dB. */
EgMapStyle eg_map_style_of (const EgMapResult *result, const EgSettings *settings, double top_db);

EgMarker eg_map_marker (const EgSource *source, const EgLevels *levels);

/* The setting, or else the recording's name. Free with g_free. */
char *eg_map_title (const EgMapResult *result, const EgSettings *settings);

/* The small print of its figure, with `warnings`, which may be NULL. The list borrows its texts,
 * and ends with NULL. */
GPtrArray *eg_map_notes (const EgMapResult *result, const GPtrArray *warnings);

/* Removes the warnings that the result has too, such as those from the maps of annotations. */
void eg_map_drop_repeats (const EgMapResult *result, GPtrArray *warnings);

/* Of EgFigureLabel, with borrowed texts. One that moves is shown halfway through the seconds that
 * it shares with these. */
GArray *eg_labels_between (const EgAnnotations *annotations, double from_s, double to_s);

/* `warnings` are printed on the figure together with the result's own. Of `annotations`, which may
 * be NULL, those show that have a direction and overlap the map's seconds. */
EgFigureContent *eg_map_content_new (const EgMapResult *result, const EgSettings *settings,
                                     cairo_surface_t *panorama, const EgAnnotations *annotations,
                                     const GPtrArray *warnings);
EgFigure *eg_map_figure_new (const EgMapResult *result, const EgSettings *settings,
                             cairo_surface_t *panorama, const EgAnnotations *annotations,
                             const GPtrArray *warnings);

/* The unit with its weighting, such as "dB(A) re 20 µPa". Free with g_free. */
char *eg_weigh_unit (const char *unit, EgWeighting weighting);
char *eg_weighted_unit (const EgLevels *levels, EgWeighting weighting);
char *eg_map_weighted_unit (const EgMapResult *result);

/* The part of the sound, which may be NULL, its band and its weighting. Free with g_free. */
char *eg_describe_sound (EgBand band, EgWeighting weighting, const char *part);

/* Method, band and weighting in one line; and those with the seconds and the array. Free with
 * g_free. */
char *eg_map_describe_analysis (const EgMapResult *result);
char *eg_map_describe (const EgMapResult *result);

/* The first, with the time in each moving map. */
char *eg_map_describe_moving (const EgMapResult *overall, double average_s);

bool eg_map_save_figure (const EgFigure *figure, const EgSettings *settings, const char *path,
                         GError **error);

/* CSV with a row for each whole degree; silence leaves the levels empty. */
bool eg_map_save_grid (const EgMapResult *result, const EgSettings *settings, const char *path,
                       GError **error);
