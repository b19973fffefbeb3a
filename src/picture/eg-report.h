/* Text, tables, charts and figures, one under another. Lengths are thousandths of the page's width.
 */
#pragma once

#include "eg-chart.h"
#include "eg-figure.h"
#include "eg-polar-sheet.h"

typedef struct EgReport EgReport;

typedef enum {
  EG_TEXT_TITLE,
  EG_TEXT_HEADLINE,
  EG_TEXT_HEADING,
  EG_TEXT_BODY,
  EG_TEXT_POINT, /* of a list */
  EG_TEXT_SMALL,
  EG_TEXT_ALARM,
} EgTextKind;

/* Adds the content. It is called twice, first to measure. */
typedef void (*EgComposeFunc) (EgReport *report, gconstpointer user_data);

typedef struct {
  EgComposeFunc compose;
  gconstpointer user_data;
  bool is_paged; /* on numbered A4 pages, for a PDF; else on one sheet of its own height */
  const char *title;
  const char *settings; /* for the file's metadata */
} EgReportParams;

/* By the path's extension. */
bool eg_report_save (const EgReportParams *params, const char *path, GError **error);

void eg_report_text (EgReport *report, EgTextKind kind, const char *format, ...)
    G_GNUC_PRINTF (3, 4);

/* Starts a new page unless this much is left on the current one. */
void eg_report_keep (EgReport *report, double height);

void eg_report_gap (EgReport *report);

void eg_report_chart (EgReport *report, const EgChart *chart, double height);

void eg_report_polars (EgReport *report, const EgPolarRow *row);

/* Small enough for two on a page. */
void eg_report_figure (EgReport *report, const EgFigure *figure);

typedef struct {
  const char *title; /* a table whose first is NULL has no head */
  double share;      /* of the width */
  EgAlign align;
} EgColumn;

/* The head comes again on each page. `columns` must last until the last row. */
void eg_report_table (EgReport *report, const EgColumn *columns, int count);

/* cells: [count], wrapped where they are long */
void eg_report_row (EgReport *report, const char *const *cells, bool is_alarm);
