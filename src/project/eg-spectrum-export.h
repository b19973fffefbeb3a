/* A spectrum as a chart and as a table. */
#pragma once

#include "eg-report.h"
#include "eg-spectrum-job.h"

/* The direction, part, band and weighting in one line. Free with g_free. */
char *eg_spectrum_describe (const EgSpectrumResult *result);

/* Where their widths change, in one line. Free with g_free. */
char *eg_millidecades_describe (void);

/* A chart with all that it points to. */
typedef struct {
  EgChart chart;
  char *quantity;
  GArray *points[2];
  double marks_hz[EG_MAX_TONES];
} EgLevelChart;

/* Of one spectrum, or with `second` of a before and an after. NULL if it holds no whole band. */
EgLevelChart *eg_level_chart_new (const EgSpectrumResult *first, const EgSpectrumResult *second,
                                  EgBandKind kind);
void eg_level_chart_free (EgLevelChart *chart);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgLevelChart, eg_level_chart_free)

bool eg_spectrum_save_chart (const EgSpectrumResult *result, const EgSettings *settings,
                             const char *path, GError **error);

/* docs/formats.md has the columns. */
bool eg_spectrum_save_table (const EgSpectrumResult *result, const char *path, GError **error);
