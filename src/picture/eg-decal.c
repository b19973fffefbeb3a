#include "eg-decal.h"

#include "eg-image.h"
#include "eg-patch.h"
#include "eg-vector.h"

enum {
  FULL_SIZE_PIXELS = 1920, /* narrower panoramas have larger units */
  MOST_TAPS = 3,
  ONE_TAP_PIXELS = 2400,
  SIDE_POINTS = 32,
  RIM_TEXELS = 2, /* transparent, so that the edges need no case of their own */
};

static const double SMALLEST_UNIT_DEG = 0.19;
static const double CRAMPED_UNIT_DEG = 0.26;
static const double LARGEST_UNIT_DEG = 0.38;
static const double UNIT_GROWTH = 0.65;

/* At this density, bilinear sampling smooths about as much as a mean over the tap's area. */
static const double TEXELS_PER_TAP = 1.4;

struct EgDecal {
  EgYuvFormat format;
  EgBox box;
  int taps; /* along each side of a pixel */
  cairo_surface_t *image;
  cairo_matrix_t to_image;
  EgPatch *patch;
  bool is_projected;
  EgVector centre; /* of that projection */
};

/* Working space for one row of taps. */
typedef struct {
  int count;
  float *cosines; /* of the azimuth from the plane's */
  float *sines;
  int *xs; /* in 256ths of a texel */
  int *ys;
} Taps;

static double
unit_of (const EgYuvFormat *panorama)
{
  const double shortfall = (double) FULL_SIZE_PIXELS / MIN (panorama->width, 2 * panorama->height);
  return eg_radians (
      fmin (SMALLEST_UNIT_DEG * pow (fmax (shortfall, 1), UNIT_GROWTH), LARGEST_UNIT_DEG));
}

EgPlane
eg_plane (const EgYuvFormat *panorama, EgVector centre)
{
  const EgVector right = eg_direction (eg_azimuth_deg (centre) - 90, 0);
  return (EgPlane){ centre, right, eg_vector_cross (centre, right), unit_of (panorama) };
}

bool
eg_plane_is_cramped (const EgYuvFormat *panorama)
{
  return unit_of (panorama) > eg_radians (CRAMPED_UNIT_DEG);
}

EgVector
eg_plane_direction (const EgPlane *plane, EgSpot spot)
{
  const EgVector beside = eg_vector_add (plane->centre, spot.x * plane->unit, plane->right);
  return eg_vector_unit (eg_vector_add (beside, spot.y * plane->unit, plane->down));
}

EgSpot
eg_plane_spot (const EgPlane *plane, EgVector direction)
{
  const double depth = fmax (eg_vector_dot (direction, plane->centre), 1e-6) * plane->unit;
  return (EgSpot){ eg_vector_dot (direction, plane->right) / depth,
                   eg_vector_dot (direction, plane->down) / depth };
}

EgDecal *
eg_decal_new (const EgYuvFormat *panorama, EgBox box)
{
  EgDecal *decal = g_new0 (EgDecal, 1);
  decal->format = *panorama;
  decal->box = box;
  decal->patch = eg_patch_new (panorama);
  /* Small text needs a sharper filter and finer places for its letters. */
  const int pixels = MAX (panorama->width, 2 * panorama->height);
  decal->taps = MIN ((ONE_TAP_PIXELS + pixels - 1) / pixels, MOST_TAPS);

  const double density = TEXELS_PER_TAP * decal->taps * unit_of (panorama) / G_PI;
  const double across = density * panorama->width / 2, down = density * panorama->height;
  const EgSpot corner = eg_box_corner (box, 0);
  cairo_matrix_init (&decal->to_image, across, 0, 0, down, RIM_TEXELS - corner.x * across,
                     RIM_TEXELS - corner.y * down);
  decal->image = eg_image_new_clear ((int) ceil (box.width * across) + 2 * RIM_TEXELS,
                                     (int) ceil (box.height * down) + 2 * RIM_TEXELS);
  return decal;
}

void
eg_decal_free (EgDecal *decal)
{
  cairo_surface_destroy (decal->image);
  eg_patch_free (decal->patch);
  g_free (decal);
}

cairo_t *
eg_decal_redraw (EgDecal *decal)
{
  decal->is_projected = false;
  cairo_t *cr = cairo_create (decal->image);
  cairo_rectangle (cr, RIM_TEXELS, RIM_TEXELS,
                   cairo_image_surface_get_width (decal->image) - 2 * RIM_TEXELS,
                   cairo_image_surface_get_height (decal->image) - 2 * RIM_TEXELS);
  cairo_clip (cr);
  cairo_set_operator (cr, CAIRO_OPERATOR_CLEAR);
  cairo_paint (cr);
  cairo_set_operator (cr, CAIRO_OPERATOR_OVER);
  cairo_set_matrix (cr, &decal->to_image);
  return cr;
}

/* In degrees to the right of the plane's centre, and below the zenith. */
typedef struct {
  double left;
  double right;
  double top;
  double bottom;
} Bounds;

static Bounds
bounds_of (EgBox box, const EgPlane *plane)
{
  Bounds bounds = { 180, -180, 180, 0 };
  const double centre_deg = eg_azimuth_deg (plane->centre);
  double last_deg = NAN;
  for (int i = 0; i <= 4 * SIDE_POINTS; i++) {
    const EgSpot from = eg_box_corner (box, i / SIDE_POINTS % 4);
    const EgSpot to = eg_box_corner (box, (i / SIDE_POINTS + 1) % 4);
    const double share = (double) (i % SIDE_POINTS) / SIDE_POINTS;
    const EgVector ray = eg_plane_direction (
        plane, (EgSpot){ from.x + share * (to.x - from.x), from.y + share * (to.y - from.y) });
    const double right_deg = remainder (centre_deg - eg_azimuth_deg (ray), 360);
    const double down_deg = 90 - eg_elevation_deg (ray);
    /* The border passes close by a pole or behind it. */
    if (fabs (right_deg - last_deg) > 20) {
      bounds.left = -180;
      bounds.right = 180;
      bounds.top = down_deg < 90 ? 0 : bounds.top;
      bounds.bottom = down_deg > 90 ? 180 : bounds.bottom;
    }
    bounds = (Bounds){ fmin (bounds.left, right_deg), fmax (bounds.right, right_deg),
                       fmin (bounds.top, down_deg), fmax (bounds.bottom, down_deg) };
    last_deg = right_deg;
  }
  return bounds;
}

static EgPatchArea
area_of (const EgDecal *decal, const EgPlane *plane)
{
  const int blocks = decal->format.width / 2, pairs = decal->format.height / 2;
  const Bounds bounds = bounds_of (decal->box, plane);
  const double centre_deg = 180 - eg_azimuth_deg (plane->centre);
  const int left = (int) floor ((centre_deg + bounds.left) / 360 * blocks) - 1;
  const int right = (int) ceil ((centre_deg + bounds.right) / 360 * blocks) + 1;
  const int top = MAX ((int) floor (bounds.top / 180 * pairs) - 1, 0);
  const int bottom = MIN ((int) ceil (bounds.bottom / 180 * pairs) + 1, pairs);
  return (EgPatchArea){ 2 * ((left + 2 * blocks) % blocks), 2 * top, 2 * MIN (right - left, blocks),
                        2 * (bottom - top) };
}

/* Where the taps at one elevation meet the image. Those that miss it land on its rim. */
EG_VECTORISED static void
aim_taps (const EgDecal *decal, const EgPlane *plane, double elevation, const Taps *taps)
{
  const double up = plane->centre.z, out = hypot (plane->centre.x, plane->centre.y);
  const double height = sin (elevation), radius = cos (elevation);
  const double across = 256 * decal->to_image.xx / plane->unit;
  const double down = 256 * decal->to_image.yy / plane->unit;
  const float depth_0 = height * up, depth_1 = radius * out, x_1 = radius * across;
  const float y_0 = -height * out * down, y_1 = radius * up * down;
  const float left = 256 * (decal->to_image.x0 - 0.5), top = 256 * (decal->to_image.y0 - 0.5);
  const float last_x = 256 * (cairo_image_surface_get_width (decal->image) - RIM_TEXELS);
  const float last_y = 256 * (cairo_image_surface_get_height (decal->image) - RIM_TEXELS);
  int *restrict xs = taps->xs, *restrict ys = taps->ys;
  for (int i = 0, count = taps->count; i < count; i++) {
    const float depth = depth_0 + depth_1 * taps->cosines[i];
    const float nearness = 1 / (fabsf (depth) + 1e-9F);
    const float x = left + x_1 * taps->sines[i] * nearness;
    const float y = top + (y_0 + y_1 * taps->cosines[i]) * nearness;
    const bool hits = (depth > 0) & (x > 0) & (x < last_x) & (y > 0) & (y < last_y);
    xs[i] = (int) (hits ? x : 0);
    ys[i] = (int) (hits ? y : 0);
  }
}

/* A pixel's four bytes, each in 16 bits of its own. */
static const guint64 LOW_BYTES = 0x00ff00ff00ff00ff;
static const guint64 LOW_WORDS = 0x0000ffff0000ffff;

static inline guint64
spread (guint32 argb)
{
  return (argb | (guint64) argb << 24) & LOW_BYTES;
}

static inline guint64
mixed (guint64 a, guint64 b, unsigned int weight)
{
  return (a * (256 - weight) + b * weight + 0x0080008000800080) >> 8 & LOW_BYTES;
}

static void
add_taps (const EgDecal *decal, const Taps *taps, guint64 *sums)
{
  const guint32 *texels = eg_image_row (decal->image, 0);
  const int stride = cairo_image_surface_get_stride (decal->image) / 4;
  for (int i = 0, count = taps->count; i < count; i++) {
    const int x = taps->xs[i], y = taps->ys[i];
    const guint32 *above = texels + (y >> 8) * stride + (x >> 8), *below = above + stride;
    if (above[0] | above[1] | below[0] | below[1])
      sums[i] += mixed (mixed (spread (above[0]), spread (above[1]), x & 0xff),
                        mixed (spread (below[0]), spread (below[1]), x & 0xff), y & 0xff);
  }
}

/* From the sums down each column of taps. */
EG_VECTORISED static void
average_taps (const guint64 *sums, int taps, int width, guint32 *pixels)
{
  if (taps == 1) {
    for (int x = 0; x < width; x++)
      pixels[x] = (guint32) (sums[x] | sums[x] >> 24);
    return;
  }

  const guint64 share = (65536 + taps * taps / 2) / (taps * taps), half = 0x0000800000008000;
  for (int x = 0; x < width; x++, sums += taps) {
    guint64 sum = 0;
    for (int i = 0; i < taps; i++)
      sum += sums[i];
    const guint64 blue_green = ((sum & LOW_WORDS) * share + half) >> 16 & LOW_WORDS;
    const guint64 red_alpha = ((sum >> 16 & LOW_WORDS) * share + half) & ~LOW_WORDS;
    const guint64 mean = blue_green | red_alpha;
    pixels[x] = (guint32) (mean | mean >> 24);
  }
}

static void
project (EgDecal *decal, EgVector centre)
{
  const EgPlane plane = eg_plane (&decal->format, centre);
  const EgPatchArea area = area_of (decal, &plane);
  const int side = decal->taps, count = area.width * side;
  g_autofree float *angles = g_new (float, 2 * count);
  g_autofree int *places = g_new (int, 2 * count);
  g_autofree guint64 *sums = g_new (guint64, count);
  g_autofree guint32 *pixels = g_new (guint32, 2 * area.width);
  const Taps taps = { count, angles, angles + count, places, places + count };
  const double centre_from_left = eg_radians (180 - eg_azimuth_deg (centre));
  for (int i = 0; i < count; i++) {
    const double x = area.left + (i + 0.5) / side;
    const float angle = 2 * G_PI * x / decal->format.width - centre_from_left;
    taps.cosines[i] = cosf (angle);
    taps.sines[i] = sinf (angle);
  }

  cairo_surface_flush (decal->image);
  eg_patch_begin (decal->patch, area);
  for (int row = 0; row < area.height; row++) {
    memset (sums, 0, count * sizeof *sums);
    for (int i = 0; i < side; i++) {
      const double y = area.top + row + (i + 0.5) / side;
      aim_taps (decal, &plane, G_PI * (0.5 - y / decal->format.height), &taps);
      add_taps (decal, &taps, sums);
    }
    average_taps (sums, side, area.width, pixels + row % 2 * area.width);
    if (row % 2)
      eg_patch_add_pair (decal->patch, pixels, pixels + area.width);
  }
}

void
eg_decal_paint (EgDecal *decal, EgVector centre, const EgYuv *frame)
{
  if (!decal->is_projected || !eg_vector_equal (centre, decal->centre))
    project (decal, centre);
  decal->is_projected = true;
  decal->centre = centre;
  eg_patch_paint (decal->patch, frame);
}
