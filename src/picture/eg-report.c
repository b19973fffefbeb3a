#include "eg-report.h"

#include "eg-output.h"
#include "eg-png.h"

enum {
  A4_HEIGHT = 1414,
  MARGIN = 76,
  SHEET_MARGIN = 26,
  FOOT = 26,
  GAP = 10,
  POINT_INDENT = 20,
  CELL_SIZE = 14,
  CELL_PADDING = 8,
  ROW_PADDING = 3,
  MOST_LINES = 40,
  MOST_COLUMNS = 8,
  ROOM_UNDER_HEADING = 110,
  SHEET_PIXELS = 2000,
};

static const double A4_WIDTH_PT = 595.28, SHEET_WIDTH_PT = 800;

static const struct {
  EgFont font;
  double before;
  double after;
} TEXTS[] = {
  [EG_TEXT_TITLE] = { { .size = 27, .rgb = EG_INK, .bold = true }, 0, 6 },
  [EG_TEXT_HEADLINE] = { { .size = 23, .rgb = EG_SECOND_INK, .bold = true }, 20, 8 },
  [EG_TEXT_HEADING] = { { .size = 18, .rgb = EG_INK, .bold = true }, 22, 8 },
  [EG_TEXT_BODY] = { { .size = 15, .rgb = EG_INK }, 0, 6 },
  [EG_TEXT_POINT] = { { .size = 15, .rgb = EG_INK }, 0, 4 },
  [EG_TEXT_SMALL] = { { .size = 13, .rgb = EG_SOFT_INK }, 4, 0 },
  [EG_TEXT_ALARM] = { { .size = 15, .rgb = EG_ALARM_INK, .bold = true }, 2, 4 },
};

struct EgReport {
  const EgReportParams *params;
  const char *title;
  cairo_t *cr; /* NULL while it is measured */
  double margin;
  double y;
  int page;
  int pages;
  const EgColumn *columns;
  int column_count;
};

static double
width_of (const EgReport *report)
{
  return EG_PAGE_WIDTH - 2 * report->margin;
}

static void
draw_foot (const EgReport *report)
{
  if (!report->cr || !report->params->is_paged)
    return;
  const double y = A4_HEIGHT - MARGIN + FOOT;
  const EgFont left = { .size = 12, .rgb = EG_SOFT_INK, .max_width = 0.6 * width_of (report) };
  const EgFont right = { .size = 12, .rgb = EG_SOFT_INK, .align = EG_ALIGN_RIGHT };
  g_autofree char *place =
      g_strdup_printf (_ ("%s · page %d of %d"), EG_SOFTWARE, report->page, report->pages);
  eg_lettering_draw (report->cr, &left, MARGIN, y, report->title);
  eg_lettering_draw (report->cr, &right, EG_PAGE_WIDTH - MARGIN, y, place);
}

void
eg_report_keep (EgReport *report, double height)
{
  if (!report->params->is_paged || report->y <= MARGIN || report->y + height <= A4_HEIGHT - MARGIN)
    return;
  draw_foot (report);
  if (report->cr)
    cairo_show_page (report->cr);
  report->page++;
  report->y = MARGIN;
}

void
eg_report_gap (EgReport *report)
{
  report->y += GAP;
}

static void
put_text (const EgReport *report, const EgFont *font, double x, const char *text)
{
  if (report->cr)
    eg_lettering_draw (report->cr, font, report->margin + x, report->y + 0.6 * font->size, text);
}

void
eg_report_text (EgReport *report, EgTextKind kind, const char *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  g_autofree char *raw = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  g_autofree char *text = eg_lettering_clean (raw);
  const double indent = kind == EG_TEXT_POINT ? POINT_INDENT : 0;
  EgFont font = TEXTS[kind].font;
  font.max_width = width_of (report) - indent;
  font.extra_lines = MOST_LINES;
  const double height = eg_lettering_measure (&font, text).height;
  eg_report_keep (report,
                  TEXTS[kind].before + height + (kind == EG_TEXT_HEADING ? ROOM_UNDER_HEADING : 0));
  if (report->y > report->margin)
    report->y += TEXTS[kind].before;
  if (kind == EG_TEXT_POINT)
    put_text (report, &font, 3, "•");
  put_text (report, &font, indent, text);
  report->y += height + TEXTS[kind].after;
}

void
eg_report_chart (EgReport *report, const EgChart *chart, double height)
{
  eg_report_keep (report, GAP + height);
  if (report->cr) {
    cairo_save (report->cr);
    cairo_translate (report->cr, report->margin, report->y + GAP);
    eg_chart_draw (chart, report->cr, width_of (report), height);
    cairo_restore (report->cr);
  }
  report->y += GAP + height;
}

void
eg_report_polars (EgReport *report, const EgPolarRow *row)
{
  const double height = eg_polar_row_height (width_of (report));
  eg_report_keep (report, height);
  if (report->cr) {
    cairo_save (report->cr);
    cairo_translate (report->cr, report->margin, report->y);
    eg_polar_row_draw (row, report->cr, width_of (report));
    cairo_restore (report->cr);
  }
  report->y += height;
}

void
eg_report_figure (EgReport *report, const EgFigure *figure)
{
  const double aspect = eg_figure_aspect (figure);
  const double width = fmin (width_of (report), (A4_HEIGHT / 2.0 - MARGIN - 1) / aspect);
  eg_report_keep (report, width * aspect);
  if (report->cr) {
    cairo_save (report->cr);
    cairo_translate (report->cr, (EG_PAGE_WIDTH - width) / 2, report->y);
    eg_figure_draw (figure, report->cr, width);
    cairo_restore (report->cr);
  }
  report->y += width * aspect;
}

static EgFont
font_of_cell (const EgReport *report, int column, EgFont font)
{
  font.align = report->columns[column].align;
  font.max_width = report->columns[column].share * width_of (report) - CELL_PADDING;
  font.extra_lines = MOST_LINES;
  return font;
}

static double
height_of_row (const EgReport *report, const char *const *cells, EgFont font)
{
  double height = 0;
  for (int i = 0; i < report->column_count; i++) {
    const EgFont own = font_of_cell (report, i, font);
    g_autofree char *text = eg_lettering_clean (cells[i]);
    height = fmax (height, eg_lettering_measure (&own, text).height);
  }
  return height + 2 * ROW_PADDING;
}

static void
put_row (EgReport *report, const char *const *cells, EgFont font, guint32 rule_rgb)
{
  const double bottom = report->y + height_of_row (report, cells, font);
  report->y += ROW_PADDING;
  double left = 0;
  for (int i = 0; i < report->column_count; i++) {
    const EgFont own = font_of_cell (report, i, font);
    g_autofree char *text = eg_lettering_clean (cells[i]);
    const double right = left + report->columns[i].share * width_of (report);
    put_text (report, &own, own.align == EG_ALIGN_RIGHT ? right : left, text);
    left = right;
  }
  report->y = bottom;
  if (report->cr) {
    eg_trace_line (report->cr, report->margin, bottom, report->margin + left, bottom);
    eg_stroke (report->cr, rule_rgb, 0.6);
  }
}

static void
put_head (EgReport *report)
{
  const char *titles[MOST_COLUMNS] = { NULL };
  for (int i = 0; i < report->column_count; i++)
    titles[i] = report->columns[i].title;
  if (titles[0])
    put_row (report, titles, (EgFont){ .size = CELL_SIZE - 1, .rgb = EG_INK, .bold = true },
             EG_INK);
}

void
eg_report_table (EgReport *report, const EgColumn *columns, int count)
{
  g_assert (count <= MOST_COLUMNS);
  report->columns = columns;
  report->column_count = count;
  eg_report_keep (report, ROOM_UNDER_HEADING - GAP);
  put_head (report);
}

void
eg_report_row (EgReport *report, const char *const *cells, bool is_alarm)
{
  const EgFont font = { .size = CELL_SIZE, .rgb = is_alarm ? EG_ALARM_INK : EG_INK };
  const int page = report->page;
  eg_report_keep (report, height_of_row (report, cells, font));
  if (report->page != page)
    put_head (report);
  put_row (report, cells, font, EG_FAINT_INK);
}

static EgReport
compose (EgReport report, cairo_t *cr)
{
  report.cr = cr;
  report.y = report.margin;
  report.pages = report.page;
  report.page = 1;
  report.params->compose (&report, report.params->user_data);
  draw_foot (&report);
  return report;
}

static void
draw (cairo_t *cr, double width, gconstpointer measured)
{
  eg_set_source_colour (cr, EG_PAPER, 1);
  cairo_paint (cr);
  cairo_scale (cr, width / EG_PAGE_WIDTH, width / EG_PAGE_WIDTH);
  compose (*(const EgReport *) measured, cr);
}

static GBytes *
file_of (const EgReportParams *params, EgFigureFormat format, GError **error)
{
  g_autofree char *title = eg_lettering_clean (params->title);
  g_autofree char *settings = eg_lettering_clean (params->settings);
  const EgReport measured = compose (
      (EgReport){ params, title, .margin = params->is_paged ? MARGIN : SHEET_MARGIN }, NULL);
  const EgDrawing drawing = {
    .draw = draw,
    .user_data = &measured,
    .aspect = (params->is_paged ? A4_HEIGHT : measured.y + SHEET_MARGIN) / EG_PAGE_WIDTH,
    .width_pixels = SHEET_PIXELS,
    .width_pt = params->is_paged ? A4_WIDTH_PT : SHEET_WIDTH_PT,
    .title = title,
    .settings = settings,
  };
  return eg_drawing_export (&drawing, format, error);
}

bool
eg_report_save (const EgReportParams *params, const char *path, GError **error)
{
  EgFigureFormat format = EG_FIGURE_PNG;
  g_autoptr (GBytes) bytes =
      eg_figure_format_of (path, &format, error) ? file_of (params, format, error) : NULL;
  return bytes &&
         eg_output_write (path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
}
