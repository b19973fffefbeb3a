#include "eg-sketch.h"

#include "eg-colours.h"

#define LONGEST_CHORD_PX 12.0

enum {
  MAX_HALVINGS = 14,
  ARC_STEPS = 8,
  MAX_LOOP_POINTS = EG_SKETCH_MAX_CORNERS * (ARC_STEPS + 1),
  BLOCK_RINGS = 2 * (ARC_STEPS + 1),
  BLOCK_SPOKES = 4 * (ARC_STEPS + 1),
};

typedef struct {
  double column, row;
} Pixel;

static EgVector
to_world (const EgSketch *sketch, EgVector point)
{
  const EgVector on_x_axis = eg_vector_add (sketch->origin, point.x, sketch->x_axis);
  return eg_vector_add (eg_vector_add (on_x_axis, point.y, sketch->y_axis), point.z,
                        sketch->z_axis);
}

EgSketch
eg_sketch_begin (int width)
{
  cairo_surface_t *surface = cairo_image_surface_create (CAIRO_FORMAT_RGB24, width, width / 2);
  EgSketch sketch = {
    .cr = cairo_create (surface), .width = width, .height = width / 2, .opacity = 1
  };
  cairo_surface_destroy (surface);
  eg_sketch_use_world (&sketch, 1);
  return sketch;
}

cairo_surface_t *
eg_sketch_finish (EgSketch *sketch)
{
  cairo_surface_t *surface = cairo_surface_reference (cairo_get_target (sketch->cr));
  cairo_destroy (sketch->cr);
  cairo_surface_flush (surface);
  return surface;
}

guint32
eg_sketch_mix (guint32 from_rgb, guint32 to_rgb, double share)
{
  return eg_colour_blend (from_rgb, to_rgb, (guint32) (CLAMP (share, 0, 1) * 256));
}

EgVector
eg_sketch_polar (double azimuth_deg, double elevation_deg, double distance_m)
{
  return eg_vector_scaled (eg_direction (azimuth_deg, elevation_deg), distance_m);
}

void
eg_sketch_use_world (EgSketch *sketch, double y_sign)
{
  eg_sketch_use_plane (sketch, (EgVector){ 0, 0, 0 }, (EgVector){ 1, 0, 0 }, (EgVector){ 0, 1, 0 });
  sketch->y_axis.y = y_sign;
}

void
eg_sketch_use_plane (EgSketch *sketch, EgVector origin, EgVector x_axis, EgVector y_axis)
{
  sketch->origin = origin;
  sketch->x_axis = x_axis;
  sketch->y_axis = y_axis;
  sketch->z_axis = eg_vector_cross (x_axis, eg_vector_unit (y_axis));
}

void
eg_sketch_use_billboard (EgSketch *sketch, EgVector origin, double unit_m, double tilt_deg)
{
  const EgVector right = eg_vector_unit (eg_vector_cross (origin, (EgVector){ 0, 0, 1 }));
  const EgVector up = eg_vector_unit (eg_vector_cross (right, origin));
  const double c = cos (eg_radians (tilt_deg)), s = sin (eg_radians (tilt_deg));
  eg_sketch_use_plane (
      sketch, origin, eg_vector_scaled (eg_vector_add (eg_vector_scaled (right, c), s, up), unit_m),
      eg_vector_scaled (eg_vector_add (eg_vector_scaled (up, c), -s, right), fabs (unit_m)));
}

void
eg_sketch_backdrop (EgSketch *sketch, EgSketchShader shader)
{
  cairo_surface_t *surface = cairo_get_target (sketch->cr);
  cairo_surface_flush (surface);
  guchar *data = cairo_image_surface_get_data (surface);
  if (data == NULL)
    return;
  const double step_rad = 2 * G_PI / sketch->width, c = cos (step_rad), s = sin (step_rad);
  for (int row = 0; row < sketch->height; row++) {
    guint32 *pixels = (guint32 *) (data + (gsize) row * cairo_image_surface_get_stride (surface));
    EgVector ray =
        eg_sketch_polar (180 - 180.0 / sketch->width, 90 - 180 * (row + 0.5) / sketch->height, 1);
    for (int column = 0; column < sketch->width; column++) {
      pixels[column] = 0xff000000 | shader (ray);
      ray = (EgVector){ ray.x * c + ray.y * s, ray.y * c - ray.x * s, ray.z };
    }
  }
  cairo_surface_mark_dirty (surface);
}

/* Columns run on past the seam: of the equivalent ones, this gives the nearest to near_column. */
static Pixel
project (const EgSketch *sketch, EgVector point, double near_column)
{
  const double column = (0.5 - atan2 (point.y, point.x) / (2 * G_PI)) * sketch->width;
  return (Pixel){ column + sketch->width * round ((near_column - column) / sketch->width),
                  acos (CLAMP (eg_vector_unit (point).z, -1, 1)) / G_PI * sketch->height };
}

/* Straight edges are curves on the canvas, so they are halved until the chords are short. */
static void
append_edge (const EgSketch *sketch, GArray *pixels, EgVector from, EgVector to, int halvings)
{
  const Pixel start = g_array_index (pixels, Pixel, pixels->len - 1);
  const Pixel end = project (sketch, to, start.column);
  if (halvings == MAX_HALVINGS ||
      fabs (end.column - start.column) + fabs (end.row - start.row) < LONGEST_CHORD_PX) {
    g_array_append_val (pixels, end);
    return;
  }
  const EgVector middle = eg_vector_add (eg_vector_unit (from), 1, eg_vector_unit (to));
  append_edge (sketch, pixels, from, middle, halvings + 1);
  append_edge (sketch, pixels, middle, to, halvings + 1);
}

static void
trace_world_loop (EgSketch *sketch, const EgVector *points, int n_points)
{
  g_autoptr (GArray) pixels = g_array_sized_new (FALSE, FALSE, sizeof (Pixel), 64);
  const Pixel first = project (sketch, points[0], sketch->width / 2.0);
  double upwardness = 0;
  g_array_append_val (pixels, first);
  for (int i = 0; i < n_points; i++) {
    append_edge (sketch, pixels, points[i], points[(i + 1) % n_points], 0);
    upwardness += points[i].z;
  }

  /* A loop round a pole ends a full turn from its start; close it along the canvas's edge. */
  const Pixel last = g_array_index (pixels, Pixel, pixels->len - 1);
  if (fabs (last.column - first.column) > sketch->width / 2.0) {
    const double pole_row = upwardness > 0 ? 0 : sketch->height;
    const Pixel closure[] = { { last.column, pole_row }, { first.column, pole_row } };
    g_array_append_vals (pixels, closure, 2);
  }

  double left = first.column, right = first.column;
  for (guint i = 0; i < pixels->len; i++) {
    left = fmin (left, g_array_index (pixels, Pixel, i).column);
    right = fmax (right, g_array_index (pixels, Pixel, i).column);
  }
  for (int turn = (int) floor (left / sketch->width); turn * sketch->width < right; turn++) {
    cairo_new_sub_path (sketch->cr);
    for (guint i = 0; i < pixels->len; i++) {
      const Pixel pixel = g_array_index (pixels, Pixel, i);
      cairo_line_to (sketch->cr, pixel.column - turn * sketch->width, pixel.row);
    }
    cairo_close_path (sketch->cr);
  }
}

static void
fill (EgSketch *sketch, guint32 top_rgb, guint32 bottom_rgb)
{
  double left, top, right, bottom;
  cairo_path_extents (sketch->cr, &left, &top, &right, &bottom);
  cairo_pattern_t *gradient = cairo_pattern_create_linear (0, top, 0, bottom);
  for (int stop = 0; stop < 2; stop++) {
    const guint32 rgb = eg_sketch_mix (stop ? bottom_rgb : top_rgb, sketch->haze_rgb, sketch->haze);
    cairo_pattern_add_color_stop_rgba (gradient, stop, (rgb >> 16) / 255.0,
                                       (rgb >> 8 & 255) / 255.0, (rgb & 255) / 255.0,
                                       sketch->opacity);
  }
  cairo_set_source (sketch->cr, gradient);
  cairo_fill (sketch->cr);
  cairo_pattern_destroy (gradient);
}

void
eg_sketch_trace (EgSketch *sketch, const EgVector *corners, int n_corners, double rounding)
{
  g_return_if_fail (n_corners >= 3 && n_corners <= EG_SKETCH_MAX_CORNERS);
  EgVector loop[MAX_LOOP_POINTS];
  int n_points = 0;
  for (int i = 0; i < n_corners; i++) {
    const EgVector back = eg_vector_add (corners[(i + n_corners - 1) % n_corners], -1, corners[i]);
    const EgVector ahead = eg_vector_add (corners[(i + 1) % n_corners], -1, corners[i]);
    const double back_share =
        rounding < eg_vector_length (back) / 2 ? rounding / eg_vector_length (back) : 0.5;
    const double ahead_share =
        rounding < eg_vector_length (ahead) / 2 ? rounding / eg_vector_length (ahead) : 0.5;
    for (int step = 0; step <= (rounding > 0 ? ARC_STEPS : 0); step++) {
      const double t = (double) step / ARC_STEPS; /* along a quadratic Bézier curve */
      const EgVector behind = eg_vector_add (corners[i], back_share * (1 - t) * (1 - t), back);
      loop[n_points++] = to_world (sketch, eg_vector_add (behind, ahead_share * t * t, ahead));
    }
  }
  trace_world_loop (sketch, loop, n_points);
}

void
eg_sketch_polygon (EgSketch *sketch, const EgVector *corners, int n_corners, double rounding,
                   guint32 top_rgb, guint32 bottom_rgb)
{
  eg_sketch_trace (sketch, corners, n_corners, rounding);
  fill (sketch, top_rgb, bottom_rgb);
}

void
eg_sketch_panel (EgSketch *sketch, double x, double y, double width, double height, double rounding,
                 guint32 top_rgb, guint32 bottom_rgb)
{
  const double x0 = x - width / 2, x1 = x + width / 2, y0 = y - height / 2, y1 = y + height / 2;
  const EgVector corners[] = { { x0, y0, 0 }, { x1, y0, 0 }, { x1, y1, 0 }, { x0, y1, 0 } };
  eg_sketch_polygon (sketch, corners, 4, rounding, top_rgb, bottom_rgb);
}

void
eg_sketch_ellipse (EgSketch *sketch, double x, double y, double x_radius, double y_radius,
                   guint32 top_rgb, guint32 bottom_rgb)
{
  EgVector corners[4 * ARC_STEPS];
  for (int i = 0; i < 4 * ARC_STEPS; i++) {
    const double angle = i * G_PI_2 / ARC_STEPS;
    corners[i] = (EgVector){ x + x_radius * cos (angle), y + y_radius * sin (angle), 0 };
  }
  eg_sketch_polygon (sketch, corners, 4 * ARC_STEPS, 0, top_rgb, bottom_rgb);
}

void
eg_sketch_stroke (EgSketch *sketch, const EgVector *points, int n_points, double radius,
                  guint32 rgb)
{
  const double radius_m = radius * eg_vector_length (sketch->x_axis);
  for (int i = 0; i + 1 < n_points; i++) {
    const EgVector ends[] = { to_world (sketch, points[i]), to_world (sketch, points[i + 1]) };
    EgVector loop[2 * (ARC_STEPS + 1)];
    for (int k = 0; k < 2 * (ARC_STEPS + 1); k++) {
      const int end = k / (ARC_STEPS + 1);
      const double angle = (k - end * (ARC_STEPS + 1)) * G_PI / ARC_STEPS;
      const EgVector side = eg_vector_unit (eg_vector_cross (ends[end], ends[1 - end]));
      const EgVector outward = eg_vector_unit (eg_vector_cross (ends[end], side));
      loop[k] = eg_vector_add (eg_vector_add (ends[end], radius_m * cos (angle), side),
                               radius_m * sin (angle), outward);
    }
    trace_world_loop (sketch, loop, G_N_ELEMENTS (loop));
  }
  fill (sketch, rgb, rgb);
}

void
eg_sketch_line (EgSketch *sketch, double x0, double y0, double x1, double y1, double radius,
                guint32 rgb)
{
  eg_sketch_stroke (sketch, EG_CORNERS ({ x0, y0, 0 }, { x1, y1, 0 }), radius, rgb);
}

/* A point on a sphere whose eight octants are pulled apart to the corners of a box. */
static EgVector
block_vertex (EgVector size, double radius, int ring, int spoke)
{
  const int half = ring / (ARC_STEPS + 1), quarter = spoke / (ARC_STEPS + 1);
  const EgVector corner = { (size.x / 2 - radius) * (quarter == 0 || quarter == 3 ? 1 : -1),
                            (size.y / 2 - radius) * (quarter < 2 ? 1 : -1),
                            (size.z / 2 - radius) * (half ? 1 : -1) };
  const double step_deg = 90.0 / ARC_STEPS;
  return eg_vector_add (
      corner, radius,
      eg_sketch_polar ((spoke - quarter) * step_deg, (ring - half) * step_deg - 90, 1));
}

/* Skips a facet that faces away. Without a colour, it is only added to the path. */
static void
draw_facet (EgSketch *sketch, const EgVector quad[4], EgVector inside, const guint32 *rgb)
{
  EgVector normal = eg_vector_unit (
      eg_vector_cross (eg_vector_add (quad[2], -1, quad[0]), eg_vector_add (quad[3], -1, quad[1])));
  normal = eg_vector_scaled (
      normal, copysign (1, eg_vector_dot (normal, eg_vector_add (quad[0], -1, inside))));
  if (eg_vector_dot (normal, quad[0]) > -1e-6)
    return;
  trace_world_loop (sketch, quad, 4);
  if (rgb != NULL) {
    const EgVector light =
        eg_vector_unit (eg_vector_add ((EgVector){ 0.35, 0, 0.9 }, -0.8, eg_vector_unit (inside)));
    const guint32 shade =
        eg_sketch_mix (0x0c1018, *rgb, 0.66 + 0.34 * eg_vector_dot (normal, light));
    fill (sketch, shade, shade);
  }
}

void
eg_sketch_block (EgSketch *sketch, EgVector centre, EgVector size, double radius, double lean_deg,
                 guint32 rgb)
{
  const EgVector forward = eg_sketch_polar (0, lean_deg, 1), up = { -forward.z, 0, forward.x };
  const EgVector middle = to_world (sketch, centre);
  EgVector mesh[BLOCK_RINGS][BLOCK_SPOKES];
  for (int ring = 0; ring < BLOCK_RINGS; ring++)
    for (int spoke = 0; spoke < BLOCK_SPOKES; spoke++) {
      const EgVector v = block_vertex (size, radius, ring, spoke);
      const EgVector beside = { centre.x, centre.y + v.y, centre.z };
      mesh[ring][spoke] =
          to_world (sketch, eg_vector_add (eg_vector_add (beside, v.x, forward), v.z, up));
    }

  /* Facets are added onto a black silhouette, so that their soft edges sum up without cracks. */
  for (int lit = 0; lit < 2; lit++) {
    for (int ring = 0; ring + 1 < BLOCK_RINGS; ring++)
      for (int spoke = 0; spoke < BLOCK_SPOKES; spoke++) {
        const int next = (spoke + 1) % BLOCK_SPOKES;
        const EgVector quad[] = { mesh[ring][spoke], mesh[ring][next], mesh[ring + 1][next],
                                  mesh[ring + 1][spoke] };
        draw_facet (sketch, quad, middle, lit ? &rgb : NULL);
      }
    for (int ring = 0; ring < BLOCK_RINGS; ring += BLOCK_RINGS - 1) {
      const EgVector *rim = mesh[ring];
      const EgVector cap[] = { rim[0], rim[BLOCK_SPOKES / 4], rim[BLOCK_SPOKES / 2],
                               rim[3 * BLOCK_SPOKES / 4] };
      draw_facet (sketch, cap, middle, lit ? &rgb : NULL);
    }
    if (!lit)
      fill (sketch, 0, 0);
    cairo_set_operator (sketch->cr, lit ? CAIRO_OPERATOR_OVER : CAIRO_OPERATOR_ADD);
  }
}
