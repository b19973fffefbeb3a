/* Lengths are in metres from the eye. Parts that come in pairs are given for the left side. */
#include "eg-illustrations.h"
#include "eg-sketch.h"

#include <math.h>

#define ROAD_Z_M (-1.25)
#define FLOOR_Z_M (-0.92)
#define DOOR_Y_M 0.72
#define SEAT_Y_M 0.39

enum {
  LANDSCAPE_SEED = 7,
  BLACK_RGB = 0x1c2026,
  PLASTIC_RGB = 0x343a44,
  DASH_RGB = 0x525b69,
  CHROME_RGB = 0xc3cad1,
  LEATHER_RGB = 0xbb9b7a,
  INSERT_RGB = 0xa5825f,
  GLOW_RGB = 0x8fcbe0,
};

/* Upright planes, with y up: across the car with x to the left, or along it with x forward. */
static void
use_cross_plane (EgSketch *sketch, double x_m)
{
  eg_sketch_use_plane (sketch, (EgVector){ x_m, 0, 0 }, (EgVector){ 0, 1, 0 },
                       (EgVector){ 0, 0, 1 });
}

static void
use_side_plane (EgSketch *sketch, double y_m)
{
  eg_sketch_use_plane (sketch, (EgVector){ 0, y_m, 0 }, (EgVector){ 1, 0, 0 },
                       (EgVector){ 0, 0, 1 });
}

static void
use_level_plane (EgSketch *sketch, double z_m)
{
  eg_sketch_use_plane (sketch, (EgVector){ 0, 0, z_m }, (EgVector){ 1, 0, 0 },
                       (EgVector){ 0, 1, 0 });
}

static guint32
shade_sky_and_grass (EgVector ray)
{
  return ray.z > 0 ? eg_sketch_mix (0xd3e3ea, 0x74a7d2, ray.z * 2.4)
                   : eg_sketch_mix (0x9db884, 0x6f9660, -ray.z * 5);
}

static void
draw_hills (EgSketch *sketch, GRand *random, double peak_deg, guint32 top_rgb, guint32 foot_rgb)
{
  for (int hill = 0; hill < 14; hill++) {
    const double azimuth_deg = hill * 360.0 / 14 + g_rand_double_range (random, -9, 9);
    const double top_deg = peak_deg * g_rand_double_range (random, 0.5, 1);
    const EgVector corners[] = { eg_sketch_polar (azimuth_deg - 28, -0.2, 1),
                                 eg_sketch_polar (azimuth_deg, top_deg, 1),
                                 eg_sketch_polar (azimuth_deg + 28, -0.2, 1) };
    eg_sketch_polygon (sketch, corners, 3, 0.1, top_rgb, foot_rgb);
  }
}

static void
draw_landscape (EgSketch *sketch)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (LANDSCAPE_SEED);
  eg_sketch_backdrop (sketch, shade_sky_and_grass);
  for (int cloud = 0; cloud < 11; cloud++) {
    const double elevation_deg = g_rand_double_range (random, 9, 15);
    eg_sketch_use_billboard (sketch, eg_sketch_polar (14 + cloud * 33, elevation_deg, 1),
                             g_rand_double_range (random, 0.06, 0.1), 0);
    eg_sketch_ellipse (sketch, -0.3, 0.18, 0.36, 0.3, 0xedf2f5, 0xedf2f5);
    eg_sketch_ellipse (sketch, 0.2, 0.26, 0.42, 0.38, 0xedf2f5, 0xedf2f5);
    eg_sketch_line (sketch, -0.8, 0, 0.8, 0, 0.17, 0xedf2f5);
  }
  eg_sketch_use_world (sketch, 1);
  draw_hills (sketch, random, 9, 0x93abc0, 0xb2c5cf);
  draw_hills (sketch, random, 4, 0x7fa384, 0x9db884);

  use_level_plane (sketch, ROAD_Z_M);
  eg_sketch_panel (sketch, 0, 1.8, 900, 8.2, 0, 0x858b93, 0x4c5158);
  eg_sketch_panel (sketch, 0, -1.9, 900, 0.14, 0, 0xe4e6e4, 0xe4e6e4);
  eg_sketch_panel (sketch, 0, 5.5, 900, 0.14, 0, 0xe4e6e4, 0xe4e6e4);
  for (int dash = -15; dash <= 15; dash++)
    eg_sketch_panel (sketch, dash * 5 + 2, 1.7, 2.4, 0.16, 0, 0xe4e6e4, 0xe4e6e4);

  for (int rank = 9; rank >= 0; rank--)
    for (int quadrant = 0; quadrant < 4; quadrant++) {
      const double along_m = 4 + rank * (rank + 6) + g_rand_double_range (random, 0, 5);
      const double aside_m = g_rand_double_range (random, 13, 22);
      const EgVector foot = { quadrant % 2 ? along_m : -along_m, quadrant < 2 ? aside_m : -aside_m,
                              ROAD_Z_M };
      eg_sketch_use_billboard (sketch, foot, g_rand_double_range (random, 0.9, 1.3), 0);
      eg_sketch_line (sketch, 0, 0, 0, 1.6, 0.13, 0x6b5a4a);
      eg_sketch_ellipse (sketch, 0, 2.8, 0.9, 1, 0x7ba56c, 0x527f58);
      eg_sketch_ellipse (sketch, -0.55, 1.95, 0.85, 0.75, 0x6a9763, 0x497453);
      eg_sketch_ellipse (sketch, 0.55, 2, 0.85, 0.8, 0x729e67, 0x497453);
    }
}

static void
draw_window (EgSketch *sketch, cairo_pattern_t *landscape, const EgVector *corners, int n_corners)
{
  eg_sketch_trace (sketch, corners, n_corners, 0.07);
  cairo_set_source_rgb (sketch->cr, 0.16, 0.18, 0.21);
  cairo_set_line_width (sketch->cr, sketch->width / 200.0);
  cairo_stroke_preserve (sketch->cr);
  cairo_set_source (sketch->cr, landscape);
  cairo_fill (sketch->cr);
}

static void
draw_body (EgSketch *sketch, cairo_pattern_t *landscape)
{
  cairo_set_source_rgb (sketch->cr, 0.60, 0.60, 0.59);
  cairo_paint (sketch->cr);
  use_level_plane (sketch, 0.25);
  eg_sketch_panel (sketch, -0.36, 0, 1.66, 1.06, 0.15, 0xbdbbb5, 0xaaa9a4);
  eg_sketch_panel (sketch, 0.39, 0, 0.12, 0.15, 0.03, 0x73767a, 0x66696e);
  use_level_plane (sketch, -0.2);
  eg_sketch_panel (sketch, -0.2, 0, 2.7, 2 * DOOR_Y_M, 0, 0x505763, 0x2a2e35);
  use_level_plane (sketch, FLOOR_Z_M);
  eg_sketch_panel (sketch, 0, 0, 2.4, 2 * DOOR_Y_M, 0.05, 0x2a2e35, 0x383d46);

  eg_sketch_use_world (sketch, 1);
  draw_window (sketch, landscape,
               EG_CORNERS ({ 0.5, 0.5, 0.22 }, { 0.5, -0.5, 0.22 }, { 0.98, -0.7, -0.24 },
                           { 1.1, 0, -0.27 }, { 0.98, 0.7, -0.24 }));
  draw_window (sketch, landscape,
               EG_CORNERS ({ -1.15, 0.48, 0.21 }, { -1.15, -0.48, 0.21 }, { -1.5, -0.66, -0.19 },
                           { -1.5, 0.66, -0.19 }));
  for (int side = -1; side <= 1; side += 2) {
    eg_sketch_use_world (sketch, side);
    draw_window (sketch, landscape,
                 EG_CORNERS ({ 0.86, 0.72, -0.2 }, { 0.39, 0.58, 0.19 }, { -0.1, 0.58, 0.19 },
                             { -0.08, 0.72, -0.2 }));
    draw_window (sketch, landscape,
                 EG_CORNERS ({ -0.22, 0.72, -0.2 }, { -0.22, 0.58, 0.19 }, { -0.8, 0.58, 0.18 },
                             { -1.12, 0.72, -0.2 }));
    eg_sketch_stroke (sketch,
                      EG_CORNERS ({ -0.42, 0.53, 0.24 }, { -0.45, 0.52, 0.21 },
                                  { -0.6, 0.52, 0.21 }, { -0.63, 0.53, 0.24 }),
                      0.011, 0x73767a);
    use_level_plane (sketch, 0.24);
    eg_sketch_panel (sketch, 0.39, side * 0.29, 0.155, 0.35, 0.04, 0x908f8c, 0x7e7e7c);
    eg_sketch_panel (sketch, 0.385, side * 0.29, 0.14, 0.335, 0.035, 0xc6c4be, 0xb5b3ae);
    eg_sketch_panel (sketch, 0.36, side * 0.033, 0.04, 0.045, 0.01, 0xe6e1cf, 0xd5d0bf);
  }
}

static void
draw_door (EgSketch *sketch, double rear_m, double front_m)
{
  const double middle_m = (rear_m + front_m) / 2, length_m = front_m - rear_m;
  eg_sketch_panel (sketch, middle_m, -0.55, length_m + 0.02, 0.69, 0.07, BLACK_RGB, BLACK_RGB);
  eg_sketch_panel (sketch, middle_m, -0.55, length_m, 0.67, 0.06, 0x687180, 0x414854);
  eg_sketch_line (sketch, rear_m + 0.04, -0.28, front_m - 0.04, -0.28, 0.009, CHROME_RGB);
  eg_sketch_panel (sketch, middle_m, -0.43, length_m - 0.1, 0.22, 0.07, LEATHER_RGB, 0x8d7155);
  eg_sketch_panel (sketch, middle_m + 0.1, -0.375, 0.17, 0.07, 0.03, BLACK_RGB, PLASTIC_RGB);
  eg_sketch_line (sketch, middle_m + 0.045, -0.372, middle_m + 0.155, -0.372, 0.011, CHROME_RGB);
  eg_sketch_line (sketch, rear_m + 0.12, -0.54, middle_m + 0.12, -0.54, 0.033, PLASTIC_RGB);
  eg_sketch_line (sketch, rear_m + 0.12, -0.525, middle_m + 0.12, -0.525, 0.016, 0x6f7886);
  eg_sketch_ellipse (sketch, front_m - 0.2, -0.71, 0.09, 0.09, 0x8b939e, 0x69717c);
  eg_sketch_ellipse (sketch, front_m - 0.2, -0.71, 0.078, 0.078, BLACK_RGB, PLASTIC_RGB);
}

static void
draw_mirror (EgSketch *sketch, double y_m, double z_m, double width_m, double height_m)
{
  eg_sketch_panel (sketch, y_m, z_m, width_m, height_m, 0.03, PLASTIC_RGB, BLACK_RGB);
  eg_sketch_panel (sketch, y_m, z_m, width_m - 0.016, height_m - 0.016, 0.022, 0xb4cfe0, 0x7b929c);
}

static void
draw_vent (EgSketch *sketch, double y_m, double z_m)
{
  eg_sketch_panel (sketch, y_m, z_m, 0.135, 0.062, 0.02, CHROME_RGB, 0x8b939e);
  eg_sketch_panel (sketch, y_m, z_m, 0.125, 0.052, 0.016, BLACK_RGB, BLACK_RGB);
  for (int slat = -1; slat <= 1; slat++)
    eg_sketch_line (sketch, y_m - 0.052, z_m + slat * 0.014, y_m + 0.052, z_m + slat * 0.014, 0.002,
                    0x7d8692);
}

static void
draw_dial (EgSketch *sketch, double y_m, double z_m)
{
  eg_sketch_ellipse (sketch, y_m, z_m, 0.056, 0.056, CHROME_RGB, 0x8b939e);
  eg_sketch_ellipse (sketch, y_m, z_m, 0.051, 0.051, 0x1f2a36, 0x2a3a4a);
  for (int tick = -4; tick <= 4; tick++) {
    const double y = sin (tick * 0.55), z = cos (tick * 0.55);
    eg_sketch_line (sketch, y_m + 0.037 * y, z_m + 0.037 * z, y_m + 0.045 * y, z_m + 0.045 * z,
                    0.0018, GLOW_RGB);
  }
  eg_sketch_line (sketch, y_m, z_m, y_m + 0.02, z_m + 0.03, 0.0028, 0xe08a6d);
}

static void
draw_dashboard (EgSketch *sketch)
{
  use_cross_plane (sketch, 0.95);
  eg_sketch_panel (sketch, 0.3, -0.79, 0.05, 0.13, 0.015, 0x8b939e, 0x69717c);
  eg_sketch_panel (sketch, 0.42, -0.77, 0.1, 0.07, 0.015, 0x8b939e, 0x69717c);
  eg_sketch_use_world (sketch, 1);
  eg_sketch_polygon (sketch,
                     EG_CORNERS ({ 0.72, 0.72, -0.28 }, { 0.92, 0.72, -0.2 }, { 1.15, 0.4, -0.22 },
                                 { 1.15, -0.4, -0.22 }, { 0.92, -0.72, -0.2 },
                                 { 0.72, -0.72, -0.28 }),
                     0.04, 0x2e343d, 0x4a525f);
  use_cross_plane (sketch, 0.72);
  eg_sketch_panel (sketch, 0, -0.39, 1.44, 0.32, 0.06, 0x66707f, 0x3e4550);
  eg_sketch_panel (sketch, 0, -0.345, 1.42, 0.026, 0.01, LEATHER_RGB, INSERT_RGB);
  eg_sketch_panel (sketch, -0.43, -0.45, 0.43, 0.135, 0.03, PLASTIC_RGB, BLACK_RGB);
  eg_sketch_panel (sketch, -0.43, -0.45, 0.42, 0.125, 0.026, 0x5b6472, 0x49515d);
  eg_sketch_line (sketch, -0.47, -0.415, -0.39, -0.415, 0.007, CHROME_RGB);
  draw_vent (sketch, 0.63, -0.285);
  draw_vent (sketch, -0.61, -0.285);

  eg_sketch_panel (sketch, -0.01, -0.44, 0.32, 0.24, 0.04, PLASTIC_RGB, 0x2a2f37);
  draw_vent (sketch, 0.062, -0.375);
  draw_vent (sketch, -0.082, -0.375);
  for (int knob = -1; knob <= 1; knob++) {
    eg_sketch_ellipse (sketch, knob * 0.09 - 0.01, -0.465, 0.025, 0.025, CHROME_RGB, 0x8b939e);
    eg_sketch_ellipse (sketch, knob * 0.09 - 0.01, -0.465, 0.018, 0.018, DASH_RGB, BLACK_RGB);
  }
  eg_sketch_panel (sketch, -0.01, -0.24, 0.3, 0.16, 0.02, BLACK_RGB, BLACK_RGB);
  eg_sketch_panel (sketch, -0.01, -0.24, 0.275, 0.135, 0.008, 0x45687f, 0x36536a);
  eg_sketch_line (sketch, 0.12, -0.215, -0.14, -0.27, 0.003, 0x6a8ba0);
  eg_sketch_line (sketch, 0.08, -0.3, 0.05, -0.18, 0.003, 0x6a8ba0);
  eg_sketch_stroke (sketch,
                    EG_CORNERS ({ 0, -0.285, 0 }, { -0.01, -0.243, 0 }, { -0.07, -0.255, 0 },
                                { -0.09, -0.19, 0 }),
                    0.005, GLOW_RGB);
  eg_sketch_ellipse (sketch, 0, -0.285, 0.011, 0.011, 0xffffff, 0xe4e6e4);

  eg_sketch_panel (sketch, 0.4, -0.24, 0.33, 0.17, 0.08, 0x414854, PLASTIC_RGB);
  eg_sketch_panel (sketch, 0.4, -0.245, 0.3, 0.145, 0.07, BLACK_RGB, BLACK_RGB);
  draw_dial (sketch, 0.335, -0.243);
  draw_dial (sketch, 0.465, -0.243);
}

static void
draw_steering_wheel (EgSketch *sketch)
{
  eg_sketch_use_world (sketch, 1);
  eg_sketch_stroke (sketch, EG_CORNERS ({ 0.7, 0.39, -0.39 }, { 0.56, 0.36, -0.31 }), 0.04,
                    0x2a2f37);
  eg_sketch_use_plane (sketch, (EgVector){ 0.54, 0.35, -0.29 }, (EgVector){ 0, 1, 0 },
                       eg_sketch_polar (0, 72, 1));
  eg_sketch_line (sketch, -0.17, 0, 0.17, 0, 0.022, 0x8b939e);
  eg_sketch_line (sketch, 0, 0, 0, -0.17, 0.022, 0x8b939e);
  EgVector rim[49];
  for (int i = 0; i < 49; i++)
    rim[i] = eg_sketch_polar (i * 7.5, 0, 0.18);
  eg_sketch_stroke (sketch, rim, 49, 0.02, 0x14171c);
  eg_sketch_stroke (sketch, rim, 49, 0.012, 0x272c34);
  eg_sketch_panel (sketch, 0, -0.01, 0.15, 0.115, 0.055, 0x3d444f, BLACK_RGB);
  eg_sketch_ellipse (sketch, 0, -0.005, 0.018, 0.018, CHROME_RGB, 0x8b939e);
}

static void
draw_rear_bench (EgSketch *sketch)
{
  eg_sketch_use_world (sketch, 1);
  for (int place = -1; place <= 1; place++)
    eg_sketch_block (sketch, (EgVector){ -1.2, place * 0.43, -0.14 },
                     (EgVector){ 0.1, 0.23, place ? 0.17 : 0.11 }, 0.045, 10, LEATHER_RGB);
  eg_sketch_block (sketch, (EgVector){ -1.13, 0, -0.46 }, (EgVector){ 0.16, 1.4, 0.54 }, 0.07, 15,
                   LEATHER_RGB);
  for (int place = -1; place <= 1; place++)
    eg_sketch_block (sketch, (EgVector){ -1.07, place * 0.42, -0.47 },
                     (EgVector){ 0.06, place ? 0.36 : 0.24, 0.4 }, 0.03, 15, INSERT_RGB);
  eg_sketch_block (sketch, (EgVector){ -0.84, 0, -0.76 }, (EgVector){ 0.48, 1.4, 0.2 }, 0.07, 0,
                   LEATHER_RGB);
  use_level_plane (sketch, -0.66);
  for (int place = -1; place <= 1; place++)
    eg_sketch_panel (sketch, -0.84, place * 0.42, 0.33, place ? 0.36 : 0.24, 0.04, 0x8d7155,
                     INSERT_RGB);
}

static void
draw_front_seat (EgSketch *sketch, double side)
{
  eg_sketch_use_world (sketch, side);
  eg_sketch_block (sketch, (EgVector){ 0.29, SEAT_Y_M, -0.77 }, (EgVector){ 0.52, 0.48, 0.16 },
                   0.07, 0, LEATHER_RGB);
  use_level_plane (sketch, -0.69);
  for (int pleat = 0; pleat < 4; pleat++)
    eg_sketch_panel (sketch, 0.17 + pleat * 0.09, side * SEAT_Y_M, 0.083, 0.28, 0.015, INSERT_RGB,
                     0x987755);
  eg_sketch_use_world (sketch, side);
  eg_sketch_block (sketch, (EgVector){ -0.03, SEAT_Y_M, -0.5 }, (EgVector){ 0.13, 0.46, 0.54 },
                   0.06, 19, LEATHER_RGB);
  for (int post = -1; post <= 1; post += 2)
    eg_sketch_stroke (sketch,
                      EG_CORNERS ({ -0.108, SEAT_Y_M + post * 0.055, -0.25 },
                                  { -0.115, SEAT_Y_M + post * 0.055, -0.13 }),
                      0.006, CHROME_RGB);
  eg_sketch_block (sketch, (EgVector){ -0.115, SEAT_Y_M + 0.02, -0.095 },
                   (EgVector){ 0.1, 0.22, 0.18 }, 0.048, 4, LEATHER_RGB);
  eg_sketch_use_plane (sketch, (EgVector){ 0.032, side * SEAT_Y_M, -0.479 }, (EgVector){ 0, 1, 0 },
                       eg_sketch_polar (0, 109, 1));
  for (int pleat = -2; pleat <= 1; pleat++)
    eg_sketch_panel (sketch, 0, pleat * 0.09 + 0.05, 0.28, 0.083, 0.015, 0x987755, 0x8d7155);
}

static void
draw_console (EgSketch *sketch)
{
  eg_sketch_use_world (sketch, 1);
  eg_sketch_block (sketch, (EgVector){ 0.24, 0, -0.77 }, (EgVector){ 1.1, 0.25, 0.3 }, 0.04, 0,
                   0x606a79);
  eg_sketch_block (sketch, (EgVector){ -0.07, 0, -0.6 }, (EgVector){ 0.4, 0.2, 0.08 }, 0.035, 0,
                   0x78828f);
  use_level_plane (sketch, -0.62);
  eg_sketch_panel (sketch, 0.54, 0, 0.22, 0.16, 0.04, CHROME_RGB, 0x8b939e);
  eg_sketch_panel (sketch, 0.54, 0, 0.2, 0.14, 0.035, BLACK_RGB, PLASTIC_RGB);
  for (int cup = 0; cup < 2; cup++) {
    eg_sketch_ellipse (sketch, 0.25 + cup * 0.1, 0, 0.045, 0.045, 0x8b939e, 0x8b939e);
    eg_sketch_ellipse (sketch, 0.25 + cup * 0.1, 0, 0.04, 0.04, PLASTIC_RGB, BLACK_RGB);
  }
  eg_sketch_use_world (sketch, 1);
  eg_sketch_stroke (sketch, EG_CORNERS ({ 0.53, 0, -0.62 }, { 0.53, 0, -0.5 }), 0.011, CHROME_RGB);
  eg_sketch_block (sketch, (EgVector){ 0.53, 0, -0.49 }, (EgVector){ 0.062, 0.062, 0.066 }, 0.03, 0,
                   LEATHER_RGB);
}

cairo_surface_t *
eg_draw_cabin (int width)
{
  EgSketch outside = eg_sketch_begin (width);
  draw_landscape (&outside);
  cairo_surface_t *view = eg_sketch_finish (&outside);
  cairo_pattern_t *landscape = cairo_pattern_create_for_surface (view);
  EgSketch sketch = eg_sketch_begin (width);
  draw_body (&sketch, landscape);
  cairo_pattern_destroy (landscape);
  cairo_surface_destroy (view);

  for (int side = -1; side <= 1; side += 2) {
    use_cross_plane (&sketch, 0.74);
    draw_mirror (&sketch, side * 0.88, -0.17, 0.2, 0.115);
    use_side_plane (&sketch, side * DOOR_Y_M);
    draw_door (&sketch, -0.12, 0.88);
    draw_door (&sketch, -1.06, -0.18);
  }
  use_cross_plane (&sketch, 0.52);
  eg_sketch_line (&sketch, 0, 0.23, 0, 0.16, 0.011, PLASTIC_RGB);
  draw_mirror (&sketch, 0, 0.15, 0.22, 0.068);
  draw_dashboard (&sketch);
  draw_rear_bench (&sketch);
  draw_front_seat (&sketch, 1);
  draw_front_seat (&sketch, -1);
  draw_console (&sketch);
  draw_steering_wheel (&sketch);
  return eg_sketch_finish (&sketch);
}
