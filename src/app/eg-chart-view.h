/* A chart of levels, on paper, which style-dark.css turns dark. */
#pragma once

#include <gtk/gtk.h>

#include "eg-spectrum-export.h"

#define EG_TYPE_CHART_VIEW (eg_chart_view_get_type ())
G_DECLARE_FINAL_TYPE (EgChartView, eg_chart_view, EG, CHART_VIEW, GtkDrawingArea)

/* Takes over the chart. For NULL it shows `text`, which may be NULL too. */
void eg_chart_view_show (EgChartView *self, EgLevelChart *chart, const char *text);
