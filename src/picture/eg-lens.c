#include "eg-lens.h"

#include "eg-colours.h"
#include "eg-image.h"
#include "eg-parallel.h"
#include "eg-vector.h"

enum {
  RUN_PIXELS = 256
};

static const double LEAST_DEPTH = 0.05, ROUNDING = 1e-6;

EgLens
eg_lens_panorama (double width)
{
  return (EgLens){ .width = width, .height = width / 2 };
}

EgLens
eg_lens_perspective (double width, double height, EgRotation facing, double field_deg)
{
  return (EgLens){ width, height, fmax (width, height) / 2 / tan (eg_radians (field_deg / 2)),
                   facing };
}

EgLens
eg_lens_scaled (const EgLens *lens, double factor)
{
  return (EgLens){ lens->width * factor, lens->height * factor, lens->focal_length * factor,
                   lens->facing };
}

bool
eg_lens_holds (const EgLens *lens, EgSpot spot)
{
  return eg_box_inside ((EgBox){ spot, 0, 0 }, lens->width, lens->height, -ROUNDING);
}

/* Not of length 1. */
static EgVector
sight_line (const EgLens *lens, EgSpot spot)
{
  return eg_rotate (&lens->facing, (EgVector){ lens->focal_length, lens->width / 2 - spot.x,
                                               lens->height / 2 - spot.y });
}

EgVector
eg_lens_ray (const EgLens *lens, EgSpot spot)
{
  if (lens->focal_length > 0)
    return eg_vector_unit (sight_line (lens, spot));
  return eg_direction (180 - 360 * spot.x / lens->width, 90 - 180 * spot.y / lens->height);
}

EgSpot
eg_lens_spot (const EgLens *lens, EgVector ray)
{
  if (lens->focal_length == 0)
    return (EgSpot){ (180 - eg_azimuth_deg (ray)) * (lens->width / 360),
                     (90 - eg_elevation_deg (ray)) * (lens->height / 180) };
  const EgVector seen = eg_unrotate (&lens->facing, ray);
  const double scale = seen.x > LEAST_DEPTH ? lens->focal_length / seen.x : NAN;
  return (EgSpot){ lens->width / 2 - scale * seen.y, lens->height / 2 - scale * seen.z };
}

/* atan2 in half turns, without branches. Abramowitz and Stegun 4.4.47; it errs by 10⁻⁵ rad. */
static inline float
half_turns (float y, float x)
{
  const float across = fabsf (x), up = fabsf (y);
  const float t = MIN (across, up) / (MAX (across, up) + 1e-20F), s = t * t;
  const float octant =
      t * (0.9998660F + s * (-0.3302995F + s * (0.1801410F + s * (-0.0851330F + s * 0.0208351F)))) *
      (float) (1 / G_PI);
  const float quadrant = 0.25F + copysignf (0.25F - octant, up - across);
  return copysignf (0.5F - copysignf (0.5F - quadrant, x), y);
}

typedef struct {
  const EgLens *lens;
  const guint32 *panorama;
  int columns;
  int rows;
  int stride; /* in pixels */
  cairo_surface_t *image;
} Projecting;

/* xs, ys: [RUN_PIXELS], in 256ths of the panorama's pixels and one pixel too far; written */
EG_VECTORISED static void
find_places (const Projecting *projecting, EgSpot first, int *restrict xs, int *restrict ys)
{
  const EgVector start = sight_line (projecting->lens, first), step = projecting->lens->facing.left;
  const float x0 = start.x, y0 = start.y, z0 = start.z, dx = step.x, dy = step.y, dz = step.z;
  const float columns = projecting->columns, rows = projecting->rows;
  for (int i = 0; i < RUN_PIXELS; i++) {
    const float x = x0 - i * dx, y = y0 - i * dy, z = z0 - i * dz;
    xs[i] = (int) (128 * columns * (1 - half_turns (y, x)) + 128);
    ys[i] = (int) (256 * rows * (0.5F - half_turns (z, sqrtf (x * x + y * y))) + 128);
  }
}

static inline guint32
sample (const Projecting *projecting, int x, int y)
{
  const int columns = projecting->columns, after = x >> 8, below = y >> 8;
  const int left = after > 0 ? after - 1 : columns - 1, right = after < columns ? after : 0;
  const guint32 *upper = projecting->panorama + (size_t) MAX (below - 1, 0) * projecting->stride;
  const guint32 *lower =
      projecting->panorama + (size_t) MIN (below, projecting->rows - 1) * projecting->stride;
  return 0xff000000 | eg_colour_blend (eg_colour_blend (upper[left], upper[right], x & 0xff),
                                       eg_colour_blend (lower[left], lower[right], x & 0xff),
                                       y & 0xff);
}

static void
project_row (int row, gpointer user_data)
{
  const Projecting projecting = *(const Projecting *) user_data;
  const int width = cairo_image_surface_get_width (projecting.image);
  guint32 *pixels = eg_image_row (projecting.image, row);
  int xs[RUN_PIXELS], ys[RUN_PIXELS];
  for (int first = 0; first < width; first += RUN_PIXELS) {
    find_places (&projecting, (EgSpot){ first + 0.5, row + 0.5 }, xs, ys);
    for (int i = 0; i < MIN (RUN_PIXELS, width - first); i++)
      pixels[first + i] = sample (&projecting, xs[i], ys[i]);
  }
}

cairo_surface_t *
eg_lens_project (const EgLens *lens, cairo_surface_t *panorama)
{
  Projecting projecting = {
    lens,
    eg_image_row (panorama, 0),
    cairo_image_surface_get_width (panorama),
    cairo_image_surface_get_height (panorama),
    cairo_image_surface_get_stride (panorama) / 4,
    eg_image_new (MAX (1, (int) lround (lens->width)), MAX (1, (int) lround (lens->height))),
  };
  eg_parallel_for (cairo_image_surface_get_height (projecting.image), project_row, &projecting);
  cairo_surface_mark_dirty (projecting.image);
  return projecting.image;
}
