#include "eg-overlay.h"
#include "film-scenes.h"

/* Straight from the recommendations' formulae. */
static double
code_value (const EgYuvFormat *format, int plane, guint32 rgb)
{
  const double kr = (const double[]){ 0.2126, 0.299, 0.2627 }[format->matrix];
  const double kb = (const double[]){ 0.0722, 0.114, 0.0593 }[format->matrix];
  const double r = (rgb >> 16) / 255.0, g = (rgb >> 8 & 0xff) / 255.0, b = (rgb & 0xff) / 255.0;
  const double y = kr * r + (1 - kr - kb) * g + kb * b, depth = format->bits == 8 ? 1 : 4;
  if (plane == 0)
    return format->is_full_range ? y * (256 * depth - 1) : (16 + 219 * y) * depth;
  const double c = plane == 1 ? (b - y) / (2 - 2 * kb) : (r - y) / (2 - 2 * kr);
  return 128 * depth + c * (format->is_full_range ? 256 * depth - 1 : 224 * depth);
}

static double
image_sample (cairo_surface_t *image, const EgYuvFormat *format, int plane, int x, int y)
{
  if (plane == 0)
    return code_value (format, 0, rgb_at (image, x, y));
  double sum = 0;
  for (int i = 0; i < 4; i++)
    sum += code_value (format, plane, rgb_at (image, 2 * x + i % 2, 2 * y + i / 2));
  return fmin (sum / 4, (1 << format->bits) - 1);
}

/* Any colours, one for each 2×2 pixels, which is what 4:2:0 can hold. */
static cairo_surface_t *
chequered_image (int width, int height)
{
  cairo_surface_t *image = speckled_image (width, height);
  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++)
      eg_image_row (image, y)[x] = eg_image_row (image, y & ~1)[x & ~1];
  return image;
}

/* Of every `step`th pair of rows. */
static void
set_rows (const EgYuv *picture, cairo_surface_t *image, int step)
{
  const EgYuvFormat *format = &picture->format;
  for (int plane = 0; plane < 3; plane++)
    for (int y = 0, shift = plane > 0; y < format->height >> shift; y++)
      for (int x = 0; (y >> !shift) % step == 0 && x < format->width >> shift; x++)
        eg_yuv_set_sample (eg_yuv_address (picture, plane, 0, y), format->bits, x,
                           (int) lround (image_sample (image, format, plane, x, y)));
}

/* Compares every `step`th pair of rows. The tolerance is in code values of 8 bits. */
static void
assert_like_figure (const EgFilmParams *params, int step, double tolerance)
{
  const EgYuvFormat *format = &params->panorama;
  g_autoptr (EgSphereMap) map = cone_map (eg_direction (170, 25), 0.15);
  g_autoptr (cairo_surface_t) image = chequered_image (format->width, format->height);
  g_autoptr (EgYuv) panorama = eg_yuv_new (*format);
  set_rows (panorama, image, step);
  g_autoptr (EgFilm) film = eg_film_new (params);
  g_autoptr (EgYuv) frame = frame_over (film, panorama, (EgFilmMoment){ .level_db = map });

  g_autoptr (EgProjection) projection = eg_projection_new (&params->camera);
  g_autoptr (EgView) view = eg_projection_view (projection, map);
  eg_overlay_paint (&(EgOverlay){ view, image, params->style, NULL }, image, 0, format->height);
  for (int plane = 0; plane < 3; plane++)
    for (int y = 0, shift = plane > 0; y < format->height >> shift; y++)
      for (int x = 0; (y >> !shift) % step == 0 && x < format->width >> shift; x++)
        assert_near (sample_at (frame, plane, x, y), image_sample (image, format, plane, x, y),
                     tolerance * (1 << (format->bits - 8)));
}

static void
test_colours_are_the_figures (void)
{
  for (int i = 0; i < 12; i++) {
    EgFilmParams params = bare_params (0, 0);
    params.panorama = (EgYuvFormat){ 720, 362, i % 2 ? 10 : 8, i / 2 % 2, i / 4 };
    params.camera = (EgCamera){ eg_rotation (25, -15, 10), { 0.1, 0, 0.3 }, 2 };
    params.style = (EgMapStyle){ 70, 79, i % 3 ? 0.65 : 0.35, i % 5 == 0, 0, i % 5 == 2, false };
    assert_like_figure (&params, 3, 3);
  }
}

static void
test_large_frames_too (void)
{
  const EgYuvFormat formats[] = { { 2562, 1282, 8, false, EG_YUV_BT709 },
                                  { 2560, 1280, 10, true, EG_YUV_BT2020 },
                                  { 2560, 1280, 8, false, EG_YUV_BT601 } };
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    EgFilmParams params = bare_params (0, 0);
    params.panorama = formats[i];
    params.camera.rotation = eg_rotation (20 * i, 35 * i, 0);
    params.style.opacity = 0.65;
    params.style.grey = i == 2;
    assert_like_figure (&params, 5, 3);
  }
}

/* One film paints all six, so nothing may stay behind from the frame before. */
static void
test_map_is_in_its_place (void)
{
  const EgVector sources[] = { { 1, 0, 0 },  { -1, 0, 0 }, { 0, 1, 0 },
                               { 0, -1, 0 }, { 0, 0, 1 },  { 0, 0, -1 } };
  const EgCamera cameras[] = { { .rotation = eg_rotation (0, 0, 0) },
                               { .rotation = eg_rotation (50, 20, -30) },
                               { eg_rotation (-90, 0, 0), { 0.3, -0.2, 0.4 }, 2 } };
  for (guint i = 0; i < G_N_ELEMENTS (cameras); i++) {
    EgFilmParams params = bare_params (640, 320);
    params.camera = cameras[i];
    g_autoptr (EgFilm) film = eg_film_new (&params);
    g_autoptr (EgYuv) panorama = grey_picture (params.panorama);
    for (guint k = 0; k < G_N_ELEMENTS (sources); k++) {
      g_autoptr (EgSphereMap) map = cone_map (sources[k], 1);
      g_autoptr (EgYuv) frame = frame_over (film, panorama, (EgFilmMoment){ .level_db = map });
      const EgVector seen =
          eg_vector_add (eg_vector_scaled (sources[k], 2), -1, cameras[i].offset_m);
      assert_direction (painted_direction (frame),
                        eg_vector_unit (eg_unrotate (&cameras[i].rotation, seen)), 0.4);
    }
  }
}

/* Its rows are longer than its width, and hold any values. */
static EgYuv *
padded_noise (EgYuvFormat format)
{
  EgYuvFormat wider = format;
  wider.width += 12;
  EgYuv *picture = eg_yuv_new (wider);
  guint32 state = 1;
  for (int i = 0; i < wider.width * wider.height * 3 / 2; i++) {
    state = state * 1664525 + 1013904223;
    eg_yuv_set_sample (picture->planes[0], format.bits, i, (int) (state >> (32 - format.bits)));
  }
  picture->format = format;
  return picture;
}

static void
test_the_rest_is_untouched (void)
{
  const EgYuvFormat formats[] = {
    { 64, 32, 8, false, EG_YUV_BT601 },     { 642, 322, 10, false, EG_YUV_BT2020 },
    { 1000, 1000, 8, true, EG_YUV_BT709 },  { 16384, 34, 8, false, EG_YUV_BT709 },
    { 2562, 1282, 8, false, EG_YUV_BT601 },
  };
  const EgMarker source = { eg_direction (-178, 20), 80 };
  g_autoptr (EgSphereMap) map = cone_map (source.direction, 0.25);
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    if (map->values[cell] < 65)
      map->values[cell] = cell % 2 ? -INFINITY : NAN;

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    EgFilmParams params = bare_params (0, 0);
    const EgYuvFormat *format = &formats[i];
    params.panorama = *format;
    params.is_bare = false;
    params.style.isoline_db = 3;
    params.legend_direction = source.direction;
    g_autoptr (EgFilm) film = eg_film_new (&params);
    g_autoptr (EgYuv) panorama = padded_noise (*format);
    g_autoptr (EgYuv) frame = frame_over (film, panorama, (EgFilmMoment){ 0, map, &source });
    const double reach_deg = MIN (format->width, 2 * format->height) > 900 ? 40.6 : 55;
    int changed = 0;
    for (int plane = 0; plane < 3; plane++)
      for (int y = 0, side = plane ? 2 : 1; y < format->height / side; y++)
        for (int x = 0; x < format->width / side; x++)
          if (sample_at (frame, plane, x, y) != sample_at (panorama, plane, x, y)) {
            changed++;
            assert_direction (ray_at (format, (x + 0.5) * side, (y + 0.5) * side), source.direction,
                              reach_deg);
          }
    g_assert_cmpint (changed, >, format->width * format->height / 12);
  }
}

static void
test_no_map (void)
{
  EgFilmParams params = bare_params (128, 64);
  g_autoptr (EgYuv) panorama = padded_noise (params.panorama);
  for (int grey = 0; grey < 2; grey++) {
    params.style.grey = grey;
    g_autoptr (EgFilm) film = eg_film_new (&params);
    g_autoptr (EgYuv) frame = frame_over (film, panorama, (EgFilmMoment){ 0 });
    for (int plane = 0; plane < 3; plane++)
      for (int y = 0, shift = plane > 0; y < 64 >> shift; y++)
        for (int x = 0; x < 128 >> shift; x++)
          g_assert_cmpint (sample_at (frame, plane, x, y), ==,
                           grey && plane ? 128 : sample_at (panorama, plane, x, y));
  }
}

/* The levels 78, 75 and 72 dB lie 8°, 20° and 32° from the peak. */
static void
test_isolines (void)
{
  const EgVector peak = eg_direction (-170, 10);
  g_autoptr (EgSphereMap) map = cone_map (peak, 0.25);
  EgFilmParams params = bare_params (1440, 720);
  params.is_bare = false;
  params.style.opacity = 0;
  g_autoptr (EgYuv) plain = frame_on_grey (&params, (EgFilmMoment){ .level_db = map });
  params.style.isoline_db = 3;
  g_autoptr (EgYuv) lined = frame_on_grey (&params, (EgFilmMoment){ .level_db = map });

  bool is_drawn[3][36] = { { false } };
  for (int y = 0; y < 720; y++)
    for (int x = 0; x < 1440; x++) {
      const int gain = sample_at (lined, 0, x, y) - sample_at (plain, 0, x, y);
      const EgVector ray =
          gain ? ray_at (&params.panorama, x + 0.5, y + 0.5) : params.legend_direction;
      if (ray.x > 0)
        continue;
      const double angle_deg = eg_angle_between_deg (ray, peak);
      const int line = CLAMP ((int) lround ((angle_deg - 8) / 12), 0, 2);
      assert_near (angle_deg, 8 + 12 * line, gain > 20 ? 0.25 : 0.45);
      if (gain > 20)
        is_drawn[line][(int) ((atan2 (ray.z - peak.z, ray.y - peak.y) / G_PI + 1) * 17.999)] = true;
    }
  g_assert_null (memchr (is_drawn, false, sizeof is_drawn));

  params.is_bare = true;
  g_autoptr (EgYuv) bare = frame_on_grey (&params, (EgFilmMoment){ .level_db = map });
  g_autoptr (EgYuv) grey = grey_picture (params.panorama);
  g_assert_true (frames_equal (bare, grey));
}

static const EgYuvFormat STRIP_PANORAMA = { 800, 400, 8, false, EG_YUV_BT709 };

/* The middle of the strip's white, or NAN. */
static double
cursor_x (const EgYuv *frame)
{
  double sum = 0, weight = 0;
  for (int x = 0; x < frame->format.width; x++) {
    const int light = MAX (0, sample_at (frame, 0, x, STRIP_PANORAMA.height + 1) - 40);
    sum += light * (x + 0.5);
    weight += light;
  }
  return weight > 0 ? sum / weight : NAN;
}

static void
test_cursor (void)
{
  const EgWaveform waveform = { -2, 8, 1, (const float[]){ -0.1F, 0.1F } };
  EgFilmParams params = bare_params (STRIP_PANORAMA.width, STRIP_PANORAMA.height);
  params.waveform = &waveform;
  g_autoptr (EgFilm) film = eg_film_new (&params);
  const EgYuvFormat format = eg_film_format (film);
  g_assert_cmpint (format.height, >, STRIP_PANORAMA.height + 40);
  g_assert_cmpint (format.height % 2, ==, 0);

  g_autoptr (EgYuv) panorama = grey_picture (params.panorama);
  const double times_s[] = { 3, -1.98, 0.123, 7.98, 8.5, -3 };
  for (guint i = 0; i < G_N_ELEMENTS (times_s); i++) {
    g_autoptr (EgYuv) frame = frame_over (film, panorama, (EgFilmMoment){ .time_s = times_s[i] });
    g_assert_cmpmem (frame->planes[0], 800 * 400, panorama->planes[0], 800 * 400);
    if (times_s[i] >= -2 && times_s[i] <= 8)
      assert_near (cursor_x (frame), (times_s[i] + 2) * 80, 0.2);
    else
      g_assert_true (isnan (cursor_x (frame)));
  }
}

/* The envelope is the strip's only blue. */
static int
blue_rows (const EgYuv *frame, int x)
{
  int count = 0;
  for (int y = STRIP_PANORAMA.height / 2; y < frame->format.height / 2; y++)
    count += 2 * (sample_at (frame, 1, x / 2, y) > 141);
  return count;
}

static void
test_envelope_and_spans (void)
{
  float ranges[8000][2];
  for (int i = 0; i < 8000; i++) {
    ranges[i][1] = i < 2000 ? 0.25F : i >= 6000 ? NAN : i == 4003 || i == 4017 ? 0.5F : 0;
    ranges[i][0] = -ranges[i][1];
  }
  const EgWaveform waveform = { 0, 8, 8000, ranges[0] };
  const EgAnnotation annotation = { .begin_s = 2.5, .end_s = 3.5, .text = "Span" };
  EgFilmParams params = bare_params (STRIP_PANORAMA.width, STRIP_PANORAMA.height);
  params.waveform = &waveform;
  params.annotations = &annotation;
  params.annotation_count = 1;
  g_autoptr (EgYuv) frame = frame_on_grey (&params, (EgFilmMoment){ .time_s = -1 });

  g_assert_cmpint (blue_rows (frame, 400), >, 30);
  assert_near (blue_rows (frame, 100), blue_rows (frame, 400) / 2.0, 3);
  g_assert_cmpint (blue_rows (frame, 500), <=, 2);
  g_assert_cmpint (blue_rows (frame, 700), ==, 0);
  for (int x = 0; x < 800; x++)
    g_assert_cmpint (sample_at (frame, 0, x, STRIP_PANORAMA.height + 1) > 128, ==,
                     x >= 250 && x < 350);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/film/colours-are-the-figures", test_colours_are_the_figures);
  g_test_add_func ("/film/large-frames-too", test_large_frames_too);
  g_test_add_func ("/film/map-is-in-its-place", test_map_is_in_its_place);
  g_test_add_func ("/film/the-rest-is-untouched", test_the_rest_is_untouched);
  g_test_add_func ("/film/no-map", test_no_map);
  g_test_add_func ("/film/isolines", test_isolines);
  g_test_add_func ("/film/cursor", test_cursor);
  g_test_add_func ("/film/envelope-and-spans", test_envelope_and_spans);
  return g_test_run ();
}
