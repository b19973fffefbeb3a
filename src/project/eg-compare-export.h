/* A comparison's figures and files. */
#pragma once

#include "eg-compare-job.h"

/* A report for a PDF, and the map of reductions for a PNG or SVG. What goes wrong with a background
 * is added to the comparison's warnings. */
bool eg_comparison_save (const EgComparison *comparison, const char *path,
                         const EgProgress *progress, GError **error);

/* docs/formats.md has the columns. */
bool eg_comparison_save_table (const EgComparison *comparison, const char *path, GError **error);
