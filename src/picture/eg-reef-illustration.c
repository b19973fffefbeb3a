/* Water, sand and surface are shaded per pixel; what lives there is drawn on billboards. */
#include "eg-illustrations.h"
#include "eg-sketch.h"

#include <math.h>

#define SAND_Z_M (-1.5)
#define SURFACE_Z_M 5.0
#define VISIBILITY_M 9.0

enum {
  REEF_SEED = 11,
  HAZE_RGB = 0x2f7f9c,
  SHADOW_RGB = 0x1d4254,
  SUNLIT_RGB = 0xf2ecd8,
};

typedef enum {
  CORAL_BRAIN,
  CORAL_STAGHORN,
  CORAL_FAN,
  CORAL_TUBES,
  CORAL_TABLE,
  CORAL_WEED,
  N_CORALS,
} Coral;

static const guint32 coral_rgb[N_CORALS][2] = {
  [CORAL_BRAIN] = { 0xc2b070, 0x9db583 }, [CORAL_STAGHORN] = { 0xd99a86, 0xdcc096 },
  [CORAL_FAN] = { 0xa877ad, 0xc9787e },   [CORAL_TUBES] = { 0x8f82bd, 0xd0a060 },
  [CORAL_TABLE] = { 0x86b5a0, 0xc4977f }, [CORAL_WEED] = { 0x5c9f7c, 0x7fab6c },
};

/* A parabolic stand-in for the sine, several times as fast. */
static double
wave (double turns)
{
  const double shifted = turns + 65536, phase = 2 * (shifted - (int) shifted) - 1;
  return 4 * phase * (fabs (phase) - 1);
}

/* A net of bright, wavy lines, from 0 to 1. */
static double
caustics (double x, double y)
{
  const double u = x + 0.17 * wave (0.71 * y + 0.23 * x), v = y + 0.17 * wave (0.63 * x - 0.3 * y);
  const double nearness =
      1 - fabs (wave (u) + wave (0.87 * v - 0.5 * u) + wave (0.81 * v + 0.43 * u)) / 3;
  return nearness * nearness * nearness * nearness;
}

static double
haze_at (double distance_m)
{
  const double depth = distance_m * distance_m / (VISIBILITY_M * VISIBILITY_M);
  return depth / (1 + depth);
}

static guint32
shade_water (EgVector ray)
{
  if (fabs (ray.z) < 0.005)
    return HAZE_RGB;
  const double distance_m = (ray.z < 0 ? SAND_Z_M : SURFACE_Z_M) / ray.z;
  const double x = ray.x * distance_m, y = ray.y * distance_m;
  if (ray.z < 0) {
    const double ripple = wave (3.4 * x + 2.2 * y + 0.45 * wave (0.6 * y - 0.3 * x) +
                                0.2 * wave (0.83 * x + 1.1 * y));
    const guint32 sand =
        eg_sketch_mix (0x9aa592, 0xbdbea1, 0.55 + 0.45 * ripple * MIN (1, 4 * ray.z * ray.z));
    return eg_sketch_mix (eg_sketch_mix (sand, SUNLIT_RGB, -0.2 * ray.z * caustics (x, y)),
                          HAZE_RGB, haze_at (1.25 * distance_m));
  }
  const double sunward = MAX (0, 0.3 * ray.x - 0.2 * ray.y + 0.933 * ray.z),
               squared = sunward * sunward;
  const double glow = squared * squared * squared * squared;
  const double glitter = caustics (0.55 * x, 0.55 * y) * MAX (0, ray.z - 0.3);
  return eg_sketch_mix (eg_sketch_mix (HAZE_RGB, 0x5db3c9, ray.z * 1.1), 0xe2f4f1,
                        0.5 * glow * glow + 0.5 * glitter);
}

/* Each shaft is a stack of faint, ever smaller ones, which softens its edges. */
static void
draw_light_rays (EgSketch *sketch, GRand *random)
{
  sketch->opacity = 0.022;
  for (int shaft = 0; shaft < 17; shaft++) {
    const double azimuth_deg = shaft * 360.0 / 17 + g_rand_double_range (random, -7, 7);
    const double breadth_deg = g_rand_double_range (random, 1, 4.5);
    const double slant_deg = 16 * sin ((azimuth_deg + 34) * G_PI / 180);
    for (int layer = 0; layer < 5; layer++) {
      const double half_deg = breadth_deg * (1 - 0.17 * layer);
      const EgVector corners[] = {
        eg_sketch_polar (azimuth_deg, 66 - 3 * layer, 1),
        eg_sketch_polar (azimuth_deg + slant_deg - half_deg, 5 * layer, 1),
        eg_sketch_polar (azimuth_deg + slant_deg + half_deg, 5 * layer, 1)
      };
      eg_sketch_polygon (sketch, corners, 3, 0, 0xffffff, 0x58a8c0);
    }
  }
  sketch->opacity = 1;
}

static void
draw_branch (EgSketch *sketch, GRand *random, EgVector from, double angle_rad, double length,
             double radius, int forks, guint32 rgb)
{
  const EgVector to = { from.x + length * sin (angle_rad), from.y + length * cos (angle_rad), 0 };
  eg_sketch_line (sketch, from.x, from.y, to.x, to.y, radius, rgb);
  for (int side = -1; forks > 0 && side <= 1; side += 2) {
    const double turn_rad = side * g_rand_double_range (random, 0.25, 0.55);
    draw_branch (sketch, random, to, 0.85 * angle_rad + turn_rad,
                 length * g_rand_double_range (random, 0.65, 0.9), radius * 0.78, forks - 1,
                 eg_sketch_mix (rgb, SUNLIT_RGB, 0.1));
  }
}

static void
draw_brain_coral (EgSketch *sketch, guint32 rgb, guint32 dark_rgb)
{
  eg_sketch_polygon (
      sketch,
      EG_CORNERS ({ -0.56, -0.1, 0 }, { -0.46, 0.52, 0 }, { 0.46, 0.52, 0 }, { 0.56, -0.1, 0 }), 1,
      rgb, dark_rgb);
  for (int groove = 1; groove <= 4; groove++) {
    EgVector points[EG_SKETCH_MAX_CORNERS];
    const int n_points = 9 * groove + 1;
    for (int i = 0; i < n_points; i++)
      points[i] = eg_sketch_polar (5 + 170.0 * i / (n_points - 1), 0,
                                   0.105 * groove + 0.024 * sin (i * 1.5 + groove));
    eg_sketch_stroke (sketch, points, n_points, 0.013, dark_rgb);
  }
}

/* About one unit tall, rooted at the frame's origin. */
static void
draw_coral (EgSketch *sketch, GRand *random, Coral kind)
{
  const guint32 rgb = coral_rgb[kind][g_rand_boolean (random)];
  const guint32 dark_rgb = eg_sketch_mix (rgb, SHADOW_RGB, 0.4);
  const EgVector root = { 0, 0, 0 };
  if (kind == CORAL_BRAIN) {
    draw_brain_coral (sketch, rgb, dark_rgb);
  } else if (kind == CORAL_STAGHORN) {
    for (int stem = -1; stem <= 1; stem++)
      draw_branch (sketch, random, root, stem * 0.8, 0.3, 0.05, 2,
                   eg_sketch_mix (rgb, dark_rgb, 0.3));
  } else if (kind == CORAL_FAN) {
    sketch->opacity = 0.55;
    eg_sketch_polygon (sketch,
                       EG_CORNERS ({ 0, -0.05, 0 }, { -0.85, 0.6, 0 }, { -0.45, 1.12, 0 },
                                   { 0.45, 1.12, 0 }, { 0.85, 0.6, 0 }),
                       1, rgb, dark_rgb);
    sketch->opacity = 1;
    for (int stem = -1; stem <= 1; stem++)
      draw_branch (sketch, random, root, stem * 0.55, 0.37, 0.018, sketch->haze < 0.3 ? 3 : 2, rgb);
  } else if (kind == CORAL_TUBES) {
    for (int tube = 0; tube < 4; tube++) {
      const double x = (tube * 3 % 4 - 1.5) * 0.17,
                   y = g_rand_double_range (random, 0.75, 0.95) - tube * 0.13;
      eg_sketch_polygon (sketch,
                         EG_CORNERS ({ x / 2 - 0.06, -0.03, 0 }, { x - 0.095, y, 0 },
                                     { x + 0.095, y, 0 }, { x / 2 + 0.06, -0.03, 0 }),
                         0.04, rgb, dark_rgb);
      eg_sketch_ellipse (sketch, x, y, 0.093, 0.05, eg_sketch_mix (rgb, SUNLIT_RGB, 0.4), rgb);
      eg_sketch_ellipse (sketch, x, y, 0.062, 0.028, SHADOW_RGB, dark_rgb);
    }
  } else if (kind == CORAL_TABLE) {
    for (int tier = 0; tier < 4; tier++) {
      const double x = tier % 2 ? 0.12 : -0.1, y = 0.06 + tier * 0.13, radius = 0.52 - tier * 0.09;
      eg_sketch_ellipse (sketch, x, y - 0.04, radius * 0.95, 0.11, dark_rgb, dark_rgb);
      eg_sketch_ellipse (sketch, x, y, radius, 0.095, rgb, eg_sketch_mix (rgb, SUNLIT_RGB, 0.3));
    }
  } else {
    for (int blade = -3; blade <= 3; blade++) {
      const double x = blade * 0.05, y = g_rand_double_range (random, 0.6, 1.1);
      eg_sketch_polygon (sketch,
                         EG_CORNERS ({ x - 0.04, -0.1, 0 }, { 2 * x - 0.1, y / 2, 0 },
                                     { 3 * x + 0.08, y * 1.1, 0 }, { 2 * x + 0.01, y / 2, 0 },
                                     { x + 0.04, -0.1, 0 }),
                         0.3, rgb, dark_rgb);
    }
  }
}

static void
draw_rock (EgSketch *sketch, GRand *random, double half_width, double height, guint32 rgb)
{
  EgVector corners[13] = { { -half_width, -0.14, 0 }, { 0, -0.22, 0 }, { half_width, -0.14, 0 } };
  for (int i = 3; i < 13; i++) {
    const EgVector rim =
        eg_sketch_polar ((i - 2.5) * 18, 0, g_rand_double_range (random, 0.86, 1.1));
    corners[i] = (EgVector){ rim.x * half_width, rim.y * height, 0 };
  }
  sketch->opacity = 0.2;
  eg_sketch_ellipse (sketch, 0, -0.1, half_width * 1.2, 0.22, SHADOW_RGB, SHADOW_RGB);
  sketch->opacity = 1;
  eg_sketch_polygon (sketch, corners, 13, 1, rgb, eg_sketch_mix (rgb, SHADOW_RGB, 0.65));
}

static void
draw_coral_at (EgSketch *sketch, GRand *random, Coral kind, double x, double y, double size)
{
  EgSketch local = *sketch;
  const EgVector o = sketch->origin, u = sketch->x_axis, v = sketch->y_axis;
  eg_sketch_use_plane (
      &local,
      (EgVector){ o.x + x * u.x + y * v.x, o.y + x * u.y + y * v.y, o.z + x * u.z + y * v.z },
      (EgVector){ u.x * size, u.y * size, u.z * size },
      (EgVector){ v.x * size, v.y * size, v.z * size });
  draw_coral (&local, random, kind);
}

static void
draw_outcrop (EgSketch *sketch, GRand *random, double azimuth_deg, double range_m, double size_m)
{
  EgVector foot = eg_sketch_polar (azimuth_deg, 0, range_m);
  foot.z = SAND_Z_M;
  sketch->haze = haze_at (1.1 * range_m);
  eg_sketch_use_billboard (sketch, foot, size_m, 0);
  draw_rock (sketch, random, 1, 0.55, 0x7f8f8c);
  const int first = g_rand_int_range (random, 0, N_CORALS);
  const EgVector roots[] = {
    { 0.1, 0.42, 0 }, { -0.55, 0.28, 0 }, { 0.66, 0.05, 0 }, { -0.2, -0.12, 0 }
  };
  for (int i = 0; i < (range_m > 7 ? 2 : 4); i++)
    draw_coral_at (sketch, random, (first + i) % N_CORALS, roots[i].x, roots[i].y, 0.95 - 0.1 * i);
}

static void
draw_shrimp (EgSketch *sketch)
{
  for (int leg = 0; leg < 4; leg++)
    eg_sketch_line (sketch, 0.3 - leg * 0.2, 0, 0.4 - leg * 0.27, -0.4, 0.025, 0xe9a58b);
  eg_sketch_stroke (sketch, EG_CORNERS ({ 1.2, 0.9, 0 }, { 0.5, 0.2, 0 }, { 1.4, 0.5, 0 }), 0.02,
                    0xf0c9b4);
  eg_sketch_polygon (sketch,
                     EG_CORNERS ({ 0.85, 0.1, 0 }, { 0, 0.45, 0 }, { -0.85, 0.2, 0 },
                                 { -0.95, -0.65, 0 }, { -0.5, -0.05, 0 }, { 0.2, -0.15, 0 }),
                     1, 0xf2b398, 0xdc7f66);
  eg_sketch_line (sketch, 0.3, -0.05, 0.75, -0.2, 0.05, 0xdc7f66);
  eg_sketch_ellipse (sketch, 0.95, -0.2, 0.32, 0.16, 0xf2b398, 0xdc7f66);
  eg_sketch_line (sketch, 1.05, -0.2, 1.28, -0.18, 0.025, SHADOW_RGB);
  eg_sketch_ellipse (sketch, 0.45, 0.17, 0.05, 0.05, 0x10202a, 0x10202a);
}

static void
draw_coral_head (EgSketch *sketch, GRand *random)
{
  const struct {
    Coral kind;
    double x, y, size;
  } colonies[] = {
    { CORAL_FAN, -0.35, 0.85, 0.62 }, { CORAL_STAGHORN, 0.25, 0.92, 0.55 },
    { CORAL_TUBES, 0.72, 0.5, 0.55 }, { CORAL_TABLE, -0.68, 0.48, 0.6 },
    { CORAL_BRAIN, 0, 0.72, 0.62 },   { CORAL_STAGHORN, -0.78, -0.05, 0.45 },
    { CORAL_BRAIN, 0.62, -0.1, 0.6 }, { CORAL_WEED, -0.3, -0.16, 0.3 },
  };
  const EgVector burrows_deg[] = { { -64, -24, 0 }, { -75, -23.5, 0 }, { -70, -29, 0 } };
  sketch->haze = 0.03;
  eg_sketch_use_billboard (sketch, eg_sketch_polar (-70, -31, 2.9), 0.82, 0);
  draw_rock (sketch, random, 1, 1.08, 0xa3918f);
  for (gsize i = 0; i < G_N_ELEMENTS (colonies); i++)
    draw_coral_at (sketch, random, colonies[i].kind, colonies[i].x, colonies[i].y,
                   colonies[i].size);
  for (int i = 0; i < 3; i++) {
    eg_sketch_use_billboard (sketch, eg_sketch_polar (burrows_deg[i].x, burrows_deg[i].y, 2.7),
                             i % 2 ? -0.11 : 0.11, 0);
    eg_sketch_ellipse (sketch, 0, 0, 1.3, 0.8, 0x1b303d, 0x3a4c58);
    draw_shrimp (sketch);
  }
}

static void
draw_starfish (EgSketch *sketch, double x_m, double y_m, guint32 rgb)
{
  EgVector corners[10];
  for (int i = 0; i < 10; i++)
    corners[i] = eg_sketch_polar (i * 36 + 10, 0, i % 2 ? 0.05 : 0.17);
  eg_sketch_use_plane (sketch, (EgVector){ x_m, y_m, SAND_Z_M }, (EgVector){ 1, 0, 0 },
                       (EgVector){ 0, 1, 0 });
  eg_sketch_polygon (sketch, corners, 10, 0.035, rgb, eg_sketch_mix (rgb, SHADOW_RGB, 0.2));
}

static void
draw_school (EgSketch *sketch, GRand *random, double azimuth_deg, double elevation_deg,
             double distance_m, int n_fish, double heading, guint32 rgb)
{
  sketch->haze = haze_at (distance_m);
  for (int fish = 0; fish < n_fish; fish++) {
    /* A sunflower spiral keeps the fish apart. */
    const EgVector offset_deg =
        eg_sketch_polar (fish * 137.5, 0, sqrt (fish + g_rand_double (random)) * 7 / distance_m);
    const EgVector place =
        eg_sketch_polar (azimuth_deg + 2.2 * offset_deg.x,
                         elevation_deg + offset_deg.y - 0.4 * heading * offset_deg.x, distance_m);
    const double size_m = g_rand_double_range (random, 0.1, 0.14);
    eg_sketch_use_billboard (sketch, place, heading * size_m,
                             heading * g_rand_double_range (random, 0, 16));
    eg_sketch_polygon (
        sketch, EG_CORNERS ({ -0.5, 0, 0 }, { -1.15, 0.4, 0 }, { -1, 0, 0 }, { -1.15, -0.4, 0 }), 0,
        rgb, rgb);
    eg_sketch_polygon (
        sketch, EG_CORNERS ({ 1.2, 0, 0 }, { 0.25, 0.58, 0 }, { -1, 0, 0 }, { 0.25, -0.58, 0 }),
        0.6, rgb, eg_sketch_mix (rgb, SUNLIT_RGB, 0.5));
    eg_sketch_ellipse (sketch, 0.6, 0.07, 0.07, 0.07, SHADOW_RGB, SHADOW_RGB);
  }
}

static void
draw_grouper (EgSketch *sketch, GRand *random)
{
  const guint32 fin_rgb = 0x6b4d42, spot_rgb = 0xdcc8a6;
  sketch->haze = 0.03;
  eg_sketch_use_billboard (sketch, eg_sketch_polar (50, -8, 3), 3 * tan (11 * G_PI / 180), 0);
  eg_sketch_polygon (
      sketch,
      EG_CORNERS ({ -0.45, 0, 0 }, { -0.98, 0.36, 0 }, { -1.03, 0, 0 }, { -0.98, -0.36, 0 }), 0.14,
      0x86604e, fin_rgb);
  for (int spine = 0; spine < 7; spine++) {
    const double x = 0.4 - spine * 0.09;
    eg_sketch_polygon (sketch,
                       EG_CORNERS ({ x + 0.1, 0.25, 0 },
                                   { x - 0.08, 0.53 - 0.008 * (spine - 3) * (spine - 3), 0 },
                                   { x - 0.14, 0.25, 0 }),
                       0, fin_rgb, fin_rgb);
  }
  eg_sketch_ellipse (sketch, -0.37, 0.27, 0.19, 0.14, fin_rgb, fin_rgb);
  eg_sketch_ellipse (sketch, -0.35, -0.28, 0.17, 0.13, fin_rgb, fin_rgb);
  eg_sketch_polygon (sketch, EG_CORNERS ({ 0.42, -0.3, 0 }, { 0.1, -0.58, 0 }, { 0.08, -0.3, 0 }),
                     0.08, fin_rgb, fin_rgb);
  eg_sketch_polygon (sketch,
                     EG_CORNERS ({ 1.06, -0.02, 0 }, { 0.55, 0.39, 0 }, { -0.15, 0.39, 0 },
                                 { -0.74, 0.08, 0 }, { -0.74, -0.08, 0 }, { -0.15, -0.38, 0 },
                                 { 0.6, -0.38, 0 }, { 0.98, -0.17, 0 }),
                     1, 0x7d5645, 0xcfaa80);
  for (int spot = 0; spot < 46; spot++) {
    const EgVector at = eg_sketch_polar (spot * 137.5, 0, sqrt ((spot + 0.5) / 46));
    const double radius = g_rand_double_range (random, 0.012, 0.026);
    eg_sketch_ellipse (sketch, at.x * 0.52 - 0.04, at.y * (0.27 + 0.07 * at.x) + 0.02, radius,
                       radius, spot_rgb, spot_rgb);
  }
  eg_sketch_stroke (sketch,
                    EG_CORNERS ({ 0.56, 0.18, 0 }, { 0.48, 0.06, 0 }, { 0.47, -0.06, 0 },
                                { 0.51, -0.18, 0 }, { 0.6, -0.27, 0 }),
                    0.01, fin_rgb);
  eg_sketch_polygon (sketch, EG_CORNERS ({ 0.48, -0.1, 0 }, { 0.08, -0.02, 0 }, { 0.18, -0.34, 0 }),
                     0.14, 0x86604e, fin_rgb);
  eg_sketch_line (sketch, 0.99, -0.07, 0.76, -0.15, 0.035, 0xcfb08c);
  eg_sketch_line (sketch, 1.01, -0.063, 0.76, -0.15, 0.011, 0x3a2a26);
  eg_sketch_ellipse (sketch, 0.72, 0.1, 0.055, 0.055, spot_rgb, spot_rgb);
  eg_sketch_ellipse (sketch, 0.725, 0.1, 0.034, 0.034, 0x14181c, 0x14181c);
}

static void
draw_diver (EgSketch *sketch)
{
  const guint32 suit_rgb = 0x1c2f40, gear_rgb = 0xd9bb5c;
  sketch->haze = 0.2;
  eg_sketch_use_billboard (sketch, eg_sketch_polar (122, 17, 4.6), 1, -10);
  eg_sketch_polygon (sketch, EG_CORNERS ({ -0.85, 0.2, 0 }, { -1.3, 0.5, 0 }, { -1.38, 0.28, 0 }),
                     0.03, gear_rgb, gear_rgb);
  eg_sketch_polygon (sketch,
                     EG_CORNERS ({ -0.9, -0.17, 0 }, { -1.45, -0.1, 0 }, { -1.42, -0.33, 0 }), 0.03,
                     gear_rgb, gear_rgb);
  eg_sketch_stroke (sketch,
                    EG_CORNERS ({ -0.12, 0.02, 0 }, { -0.56, -0.02, 0 }, { -0.93, 0.23, 0 }), 0.065,
                    suit_rgb);
  eg_sketch_stroke (sketch,
                    EG_CORNERS ({ -0.12, -0.03, 0 }, { -0.54, -0.19, 0 }, { -0.98, -0.18, 0 }),
                    0.065, suit_rgb);
  eg_sketch_line (sketch, -0.03, 0.2, 0.38, 0.23, 0.085, gear_rgb);
  eg_sketch_line (sketch, -0.1, 0, 0.42, 0.02, 0.135, suit_rgb);
  eg_sketch_line (sketch, 0.18, 0.29, 0.2, 0, 0.02, suit_rgb);
  eg_sketch_stroke (sketch, EG_CORNERS ({ 0.42, -0.02, 0 }, { 0.52, -0.28, 0 }, { 0.8, -0.3, 0 }),
                    0.047, suit_rgb);
  eg_sketch_ellipse (sketch, 0.85, -0.3, 0.055, 0.04, 0xd2ab90, 0xd2ab90);
  eg_sketch_ellipse (sketch, 0.67, 0.1, 0.125, 0.12, suit_rgb, suit_rgb);
  eg_sketch_ellipse (sketch, 0.73, 0.05, 0.06, 0.06, 0xd2ab90, 0xd2ab90);
  eg_sketch_panel (sketch, 0.75, 0.11, 0.12, 0.075, 0.03, 0xd5eef2, 0x8fc5d6);
  sketch->opacity = 0.5;
  for (int bubble = 0; bubble < 11; bubble++) {
    const double radius = 0.02 + 0.004 * bubble;
    eg_sketch_ellipse (sketch, 0.72 - 0.035 * bubble + 0.08 * sin (bubble * 2.3),
                       0.32 + 0.14 * bubble, radius, radius, 0xffffff, 0xb5e0ea);
  }
  sketch->opacity = 1;
}

/* The frame's x runs towards the bow and its z up. */
static void
draw_boat (EgSketch *sketch)
{
  const EgVector centre = eg_sketch_polar (-150, 50, SURFACE_Z_M / sin (50 * G_PI / 180));
  sketch->haze = 0.15;
  eg_sketch_use_plane (sketch, centre, eg_sketch_polar (132, 0, 0.85),
                       eg_sketch_polar (222, 0, 0.85));
  sketch->opacity = 0.16;
  for (int ring = 0; ring < 3; ring++)
    eg_sketch_ellipse (sketch, 0, 0, 2.5 + 0.25 * ring, 1.15 + 0.22 * ring, 0xffffff, 0xffffff);
  sketch->opacity = 1;
  for (int layer = 0; layer < 3; layer++) {
    const double beam = 0.95 - 0.08 * layer * layer - 0.02 * layer, bow = 2.3 - 0.1 * layer,
                 z = -0.03 * layer;
    const guint32 hull_rgb[] = { 0xd5dfe0, 0x7c4a48, 0x5c3c42 };
    eg_sketch_polygon (sketch,
                       EG_CORNERS ({ bow, 0, z }, { bow, 0, z }, { 1.1, beam, z }, { -1, beam, z },
                                   { -1.9, 0.8 * beam, z }, { -1.9, 0.8 * beam, z },
                                   { -1.9, -0.8 * beam, z }, { -1.9, -0.8 * beam, z },
                                   { -1, -beam, z }, { 1.1, -beam, z }),
                       2, hull_rgb[layer], eg_sketch_mix (hull_rgb[layer], SHADOW_RGB, 0.3));
  }
  eg_sketch_stroke (sketch, EG_CORNERS ({ 2.15, 0, -0.05 }, { -1.85, 0, -0.1 }), 0.035, 0x2c2a33);
  eg_sketch_stroke (sketch, EG_CORNERS ({ -2.02, 0, 0 }, { -2.05, 0, -0.6 }), 0.1, 0x1c2f40);
  for (int blade = 0; blade < 3; blade++) {
    const EgVector tip = eg_sketch_polar (blade * 120 + 20, 0, 0.24);
    eg_sketch_stroke (sketch, EG_CORNERS ({ -2.15, 0, -0.65 }, { -2.15 + tip.x, tip.y, -0.65 }),
                      0.055, 0xc9b981);
  }
}

cairo_surface_t *
eg_draw_reef (int width)
{
  /* Azimuth in degrees, range and size in metres, far to near; the sound sources stay in view. */
  static const double outcrops[][3] = {
    { -30, 5.5, 0.9 },  { 92, 5.4, 1 },     { -165, 5.2, 1.1 }, { -112, 4.8, 0.9 },
    { 14, 4.6, 0.85 },  { 140, 4.2, 0.9 },  { -138, 3, 0.7 },   { 174, 2.9, 0.75 },
    { -14, 2.7, 0.62 }, { 104, 2.5, 0.66 }, { 66, 1.8, 0.32 },  { -108, 1.7, 0.3 },
    { 26, 1.7, 0.33 },  { 144, 1.6, 0.3 },
  };
  g_autoptr (GRand) random = g_rand_new_with_seed (REEF_SEED);
  EgSketch sketch = eg_sketch_begin (width);
  sketch.haze_rgb = HAZE_RGB;
  eg_sketch_backdrop (&sketch, shade_water);
  draw_light_rays (&sketch, random);
  draw_boat (&sketch);
  for (int i = 0; i < 34; i++)
    draw_outcrop (&sketch, random, i * 137.5, 17 - i * 0.28, 2.2 - i * 0.033);
  for (gsize i = 0; i < G_N_ELEMENTS (outcrops); i++)
    draw_outcrop (&sketch, random, outcrops[i][0], outcrops[i][1], outcrops[i][2]);
  draw_coral_head (&sketch, random);
  draw_starfish (&sketch, 1.2, -0.95, 0xcf8a6c);
  draw_starfish (&sketch, -1.4, -0.55, 0xa87fae);
  draw_school (&sketch, random, 72, 24, 8, 45, -1, 0xb7d3dc);
  draw_school (&sketch, random, -105, 14, 7, 40, 1, 0xb7d3dc);
  draw_school (&sketch, random, -12, 14, 4.5, 22, -1, 0xdcc266);
  draw_school (&sketch, random, 176, 8, 4.5, 10, 1, 0xdd9a6e);
  draw_diver (&sketch);
  draw_grouper (&sketch, random);
  return eg_sketch_finish (&sketch);
}
