#include "eg-figure-private.h"
#include "scenes.h"

#define TITLE "Run <3> & 4"
#define SETTINGS "map \"a&b.wav\" (20 µPa"

#define assert_holds(file, literal) g_assert_true (holds (file, literal, sizeof (literal) - 1))

static bool
holds (GBytes *file, const char *bytes, size_t size)
{
  return memmem (g_bytes_get_data (file, NULL), g_bytes_get_size (file), bytes, size) != NULL;
}

static GBytes *
described_file (EgFigureFormat format, bool bare, const char *title)
{
  const EgMarker marker = { eg_direction (40, 10), 80 };
  g_autoptr (EgSphereMap) map = cone_map (marker.direction, 0.3);
  EgFigureContent content = plain_content (map);
  content.style.isoline_db = 3;
  content.markers = &marker;
  content.marker_count = 1;
  content.title = title;
  content.settings = SETTINGS;
  return exported (&content, format, bare);
}

static void
test_png (void)
{
  for (int bare = 0; bare <= 1; bare++) {
    g_autoptr (GBytes) file = described_file (EG_FIGURE_PNG, bare, "20 µPa");
    assert_holds (file, "iTXtTitle\0\0\0\0\0"
                        "20 µPa");
    assert_holds (file, "iTXtSoftware\0\0\0\0\0Earglobe " EG_VERSION);
    assert_holds (file, "iTXtDescription\0\0\0\0\0" SETTINGS);
    g_autoptr (cairo_surface_t) image = decode_png (file);
    g_assert_cmpint (cairo_image_surface_get_width (image), ==, bare ? 2048 : 2000);
    g_assert_cmphex (rgb_at (image, 0, cairo_image_surface_get_height (image) - 1), ==,
                     bare ? 0xeeeeee : 0xffffff);
  }
}

static void
test_png_is_lossless (void)
{
  g_autoptr (cairo_surface_t) image = speckled_image (333, 201);
  g_autoptr (GBytes) file = eg_png_from_image (image, NULL, NULL, NULL);
  g_autoptr (cairo_surface_t) decoded = decode_png (file);
  for (int y = 0; y < 201; y++)
    for (int x = 0; x < 333; x++)
      g_assert_cmphex (rgb_at (decoded, x, y), ==, rgb_at (image, x, y));

  g_autoptr (GError) error = NULL;
  g_autoptr (cairo_surface_t) mask = cairo_image_surface_create (CAIRO_FORMAT_A8, 4, 4);
  g_assert_null (eg_png_from_image (mask, NULL, NULL, &error));
  g_assert_error (error, EG_ERROR, EG_ERROR_OUTPUT);
}

static void
test_pdf (void)
{
  for (int bare = 0; bare <= 1; bare++) {
    g_autoptr (GBytes) file = described_file (EG_FIGURE_PDF, bare, TITLE);
    g_assert_cmpmem (g_bytes_get_data (file, NULL), 7, "%PDF-1.", 7);
    assert_holds (file, "%%EOF");
    assert_holds (file, "/Title (" TITLE ")");
    assert_holds (file, "/Creator (Earglobe " EG_VERSION ")");
    assert_holds (file, "/Subject <FEFF006D006100700020"); /* "map " in UTF-16 */
    assert_holds (file, "/Subtype /Image");
    g_assert_cmpint (holds (file, "/FontFile", 9), ==, !bare);
  }
}

/* A bracket would end the string, and what follows it would be read as PDF. */
static void
test_pdf_title_stays_text (void)
{
  g_autoptr (GBytes) file = described_file (EG_FIGURE_PDF, true, ")/A(\\");
  assert_holds (file, "/Title <FEFF0029002F00410028005C>");
}

static void
note_text (GMarkupParseContext *context, const char *text, gsize size, gpointer found,
           G_GNUC_UNUSED GError **error)
{
  g_string_append_printf (found, "[%s=%.*s]", g_markup_parse_context_get_element (context),
                          (int) size, text);
}

static void
test_svg (void)
{
  g_autoptr (GBytes) file = described_file (EG_FIGURE_SVG, false, TITLE "\x01\xff");
  const GMarkupParser parser = { .text = note_text };
  g_autoptr (GString) found = g_string_new (NULL);
  g_autoptr (GMarkupParseContext) context = g_markup_parse_context_new (&parser, 0, found, NULL);
  g_assert_true (g_markup_parse_context_parse (context, g_bytes_get_data (file, NULL),
                                               (gssize) g_bytes_get_size (file), NULL));
  g_assert_true (g_markup_parse_context_end_parse (context, NULL));
  g_assert_nonnull (strstr (found->str, "[title=" TITLE " \uFFFD]"));
  g_assert_nonnull (strstr (found->str, "[desc=" SETTINGS "]"));
  g_assert_nonnull (strstr (found->str, "[dc:creator=Earglobe " EG_VERSION "]"));
  assert_holds (file, "data:image/png;base64,");
  assert_holds (file, "<path");
}

static void
test_format_of (void)
{
  EgFigureFormat format;
  g_autoptr (GError) error = NULL;
  g_assert_true (eg_figure_format_of ("a.png/b.PDF", &format, NULL));
  g_assert_cmpint (format, ==, EG_FIGURE_PDF);
  g_assert_true (eg_figure_format_of ("b.svg", &format, NULL));
  g_assert_cmpint (format, ==, EG_FIGURE_SVG);
  g_assert_false (eg_figure_format_of ("b.jpg", &format, &error));
  assert_refusal (error, "b.jpg", ".png", ".pdf", ".svg");
}

static cairo_surface_t *
drawn (const EgFigure *figure, int width)
{
  cairo_surface_t *image = eg_image_new (width, (int) (width * eg_figure_aspect (figure)));
  g_autoptr (cairo_t) cr = cairo_create (image);
  eg_figure_draw (figure, cr, width);
  g_assert_cmpint (cairo_status (cr), ==, CAIRO_STATUS_SUCCESS);
  cairo_surface_flush (image);
  return image;
}

static guint32
rgb_towards (const EgFigure *figure, cairo_surface_t *image, double azimuth_deg,
             double elevation_deg)
{
  const double scale = (double) cairo_image_surface_get_width (image) / EG_PAGE_WIDTH;
  const double x = EG_FRAME_LEFT + (180 - azimuth_deg) / 360 * EG_FRAME_WIDTH;
  const double y = figure->frame_top + (90 - elevation_deg) / 180 * EG_FRAME_HEIGHT;
  return rgb_at (image, (int) (x * scale), (int) (y * scale));
}

/* The panorama's upper left quarter is blue, and the marker leaves its spot in view. */
static void
test_picture_on_the_page (void)
{
  const EgMarker marker = { eg_direction (100, -40), 80 };
  g_autoptr (EgSphereMap) map = cone_map (eg_direction (100, -40), 1);
  g_autoptr (cairo_surface_t) panorama = eg_image_new (4000, 2000);
  for (int y = 0; y < 1000; y++)
    for (int x = 0; x < 2000; x++)
      eg_image_row (panorama, y)[x] = 0x0000ff;
  EgFigureContent content = plain_content (map);
  content.panorama = panorama;
  content.camera.rotation = eg_rotation (20, 0, 0);
  content.style.high_db = 77;
  content.markers = &marker;
  content.marker_count = 1;
  g_autoptr (EgFigure) figure = eg_figure_new (&content);

  for (int width = 500; width <= 2000; width *= 2) {
    g_autoptr (cairo_surface_t) image = drawn (figure, width);
    g_assert_cmphex (rgb_towards (figure, image, 80, -40), ==, 0x7a0403);
    g_assert_cmphex (rgb_towards (figure, image, -80, -40), ==, 0);
    g_assert_cmphex (rgb_towards (figure, image, 2, 2), ==, 0x0000ff);
    g_assert_cmphex (rgb_towards (figure, image, -2, 2), ==, 0);
    g_assert_cmphex (rgb_towards (figure, image, 2, -2), ==, 0);
  }
}

static void
test_silence_and_notes (void)
{
  EgFigureContent content = plain_content (NULL);
  content.beam_width_deg = NAN;
  content.style.low_db = content.style.high_db = -INFINITY;
  g_autoptr (EgFigure) figure = eg_figure_new (&content);
  g_autoptr (cairo_surface_t) image = drawn (figure, 1000);
  g_assert_cmphex (rgb_towards (figure, image, 5, 12), ==, 0xffffff);
  g_assert_cmphex (rgb_towards (figure, image, 5, 20), ==, 0xeeeeee);

  g_autofree char *long_note = g_strnfill (400, 'n');
  content.notes = (const char *const[]){ long_note, NULL };
  g_autoptr (EgFigure) noted = eg_figure_new (&content);
  g_assert_cmpfloat (eg_figure_aspect (noted), >, eg_figure_aspect (figure) + 0.03);
}

static gpointer
export_in_thread (gpointer figure)
{
  g_bytes_unref (eg_figure_export (figure, EG_FIGURE_PDF, false, NULL));
  return eg_figure_export (figure, EG_FIGURE_PNG, false, NULL);
}

static void
test_threads_agree (void)
{
  g_autoptr (EgSphereMap) map = cone_map (eg_direction (0, 0), 0.2);
  EgFigureContent content = plain_content (map);
  content.style.isoline_db = 2;
  content.title = TITLE;
  g_autoptr (EgFigure) figure = eg_figure_new (&content);
  GThread *threads[3];
  for (int i = 0; i < 3; i++)
    threads[i] = g_thread_new ("export", export_in_thread, figure);
  for (int i = 0; i < 5; i++)
    cairo_surface_destroy (drawn (figure, 1200));

  g_autoptr (GBytes) expected = eg_figure_export (figure, EG_FIGURE_PNG, false, NULL);
  for (int i = 0; i < 3; i++) {
    g_autoptr (GBytes) file = g_thread_join (threads[i]);
    g_assert_true (g_bytes_equal (file, expected));
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/export/png", test_png);
  g_test_add_func ("/export/png-is-lossless", test_png_is_lossless);
  g_test_add_func ("/export/pdf", test_pdf);
  g_test_add_func ("/export/pdf-title-stays-text", test_pdf_title_stays_text);
  g_test_add_func ("/export/svg", test_svg);
  g_test_add_func ("/export/format-of", test_format_of);
  g_test_add_func ("/figure/picture-on-the-page", test_picture_on_the_page);
  g_test_add_func ("/figure/silence-and-notes", test_silence_and_notes);
  g_test_add_func ("/figure/threads-agree", test_threads_agree);
  return g_test_run ();
}
