/* A comparison's figures and files. */
#pragma once

#include "eg-compare-job.h"
#include "eg-content.h"

typedef enum {
  EG_MAP_BEFORE,
  EG_MAP_AFTER,
  EG_MAP_REDUCTION,
  EG_COMPARISON_MAPS,
} EgComparisonMap;

/* Kept content, without the warnings. Both recordings have one scale. */
EgFigureContent *eg_comparison_content (const EgComparison *comparison, EgComparisonMap which,
                                        cairo_surface_t *panorama);

/* As eg_background_read. A clip of the first recording that holds none of the second one's sound
 * lends it the first's picture. */
bool eg_comparison_second_panorama (const EgComparison *comparison, cairo_surface_t *first,
                                    cairo_surface_t **second, const EgProgress *progress,
                                    GError **error);

/* A report for a PDF, and the map of reductions for a PNG or SVG. What goes wrong with a background
 * is added to the comparison's warnings. */
bool eg_comparison_save (const EgComparison *comparison, const char *path,
                         const EgProgress *progress, GError **error);

/* docs/formats.md has the columns. */
bool eg_comparison_save_table (const EgComparison *comparison, const char *path, GError **error);
