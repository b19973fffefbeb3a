#include "eg-drawing.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>

#include "eg-png.h"
#include "eg-text.h"

bool
eg_figure_format_of (const char *path, EgFigureFormat *format, GError **error)
{
  static const char *const extensions[] = {
    [EG_FIGURE_PNG] = ".png", [EG_FIGURE_PDF] = ".pdf", [EG_FIGURE_SVG] = ".svg"
  };
  for (guint i = 0; i < G_N_ELEMENTS (extensions); i++)
    if (eg_has_extension (path, extensions[i])) {
      *format = i;
      return true;
    }
  g_autofree char *name = g_filename_display_name (path);
  return EG_FAIL (error, EG_ERROR_USAGE, _ ("%s: a figure’s name must end in .png, .pdf or .svg"),
                  name);
}

bool
eg_drawing_check (cairo_status_t status, GError **error)
{
  return status == CAIRO_STATUS_SUCCESS ||
         EG_FAIL (error, EG_ERROR_OUTPUT, _ ("The picture cannot be drawn: %s"),
                  cairo_status_to_string (status));
}

GBytes *
eg_png_from_image (cairo_surface_t *image, const char *title, const char *settings, GError **error)
{
  if (!eg_drawing_check (cairo_surface_status (image), error))
    return NULL;
  const cairo_format_t format = cairo_image_surface_get_format (image);
  const int width = cairo_image_surface_get_width (image);
  const int height = cairo_image_surface_get_height (image);
  if ((format != CAIRO_FORMAT_RGB24 && format != CAIRO_FORMAT_ARGB32) || width < 1 || height < 1) {
    eg_drawing_check (CAIRO_STATUS_INVALID_FORMAT, error);
    return NULL;
  }
  g_autoptr (EgPng) png = eg_png_new (width, height, title, settings);
  return eg_png_add_rows (png, image, error) ? eg_png_finish (png, error) : NULL;
}

static GBytes *
export_png (const EgDrawing *drawing, GError **error)
{
  const int height = (int) lround (drawing->width_pixels * drawing->aspect);
  g_autoptr (cairo_surface_t) image =
      cairo_image_surface_create (CAIRO_FORMAT_RGB24, drawing->width_pixels, height);
  g_autoptr (cairo_t) cr = cairo_create (image);
  drawing->draw (cr, drawing->width_pixels, drawing->user_data);
  if (!eg_drawing_check (cairo_status (cr), error))
    return NULL;
  cairo_surface_flush (image);
  return eg_png_from_image (image, drawing->title, drawing->settings, error);
}

static cairo_status_t
append_bytes (gpointer file, const unsigned char *bytes, unsigned int size)
{
  g_string_append_len (file, (const char *) bytes, size);
  return CAIRO_STATUS_SUCCESS;
}

static cairo_surface_t *
new_pdf (const EgDrawing *drawing, GString *file, double height_pt)
{
  cairo_surface_t *page =
      cairo_pdf_surface_create_for_stream (append_bytes, file, drawing->width_pt, height_pt);
  cairo_pdf_surface_set_metadata (page, CAIRO_PDF_METADATA_TITLE, drawing->title);
  cairo_pdf_surface_set_metadata (page, CAIRO_PDF_METADATA_CREATOR, EG_SOFTWARE);
  cairo_pdf_surface_set_metadata (page, CAIRO_PDF_METADATA_SUBJECT, drawing->settings);
  return page;
}

/* Cairo has no way to write these. They go first in the root element. */
static void
insert_svg_metadata (const EgDrawing *drawing, GString *file)
{
  const char *root = strstr (file->str, "<svg");
  const char *end = root ? strchr (root, '>') : NULL;
  g_return_if_fail (end);
  g_autofree char *elements = g_markup_printf_escaped (
      "\n<title>%s</title>\n<desc>%s</desc>\n<metadata>"
      "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\""
      " xmlns:dc=\"http://purl.org/dc/elements/1.1/\"><rdf:Description rdf:about=\"\">"
      "<dc:title>%s</dc:title><dc:creator>%s</dc:creator><dc:description>%s</dc:description>"
      "</rdf:Description></rdf:RDF></metadata>",
      drawing->title, drawing->settings, drawing->title, EG_SOFTWARE, drawing->settings);
  g_string_insert (file, end + 1 - file->str, elements);
}

GBytes *
eg_drawing_export (const EgDrawing *drawing, EgFigureFormat format, GError **error)
{
  if (format == EG_FIGURE_PNG)
    return export_png (drawing, error);
  const double height_pt = drawing->width_pt * drawing->aspect;
  g_autoptr (GString) file = g_string_new (NULL);
  g_autoptr (cairo_surface_t) page =
      format == EG_FIGURE_PDF
          ? new_pdf (drawing, file, height_pt)
          : cairo_svg_surface_create_for_stream (append_bytes, file, drawing->width_pt, height_pt);
  g_autoptr (cairo_t) cr = cairo_create (page);
  drawing->draw (cr, drawing->width_pt, drawing->user_data);
  cairo_surface_finish (page);
  if (!eg_drawing_check (cairo_status (cr), error) ||
      !eg_drawing_check (cairo_surface_status (page), error))
    return NULL;
  if (format == EG_FIGURE_SVG)
    insert_svg_metadata (drawing, file);
  return g_string_free_to_bytes (g_steal_pointer (&file));
}
