/* A panorama, and what cameras see of it, by optics that owe nothing to the product's. */
#pragma once

#include "../media/box-fixtures.h"
#include "eg-image.h"

enum {
  SCENE_COLUMNS = 512,
  SCENE_ROWS = SCENE_COLUMNS / 2,
  SCENE_WAVES = 24,
  SCENE_FPS = 10,
};

/* So that a picture of the wrong moment is far from the right one. */
static const double SCENE_TURN_DEG_PER_S = 90;

typedef struct {
  int width;
  int height;
  bool is_fisheye;
  double fov_deg;      /* across the width */
  double fov_down_deg; /* or 0 for square pixels */
  double yaw_deg;      /* to the left */
  double pitch_deg;    /* up */
  double roll_deg;     /* leant to the right */
  double right_pixels; /* of the axis from the middle */
  double down_pixels;
  double dimming; /* 0 for none */
  double ahead;   /* of the centre, as a share of the scene's distance */
} View;

/* [SCENE_ROWS][SCENE_COLUMNS][RGB]: plane waves of up to 40 turns round the sphere. */
static inline const float *
scene (void)
{
  static float pixels[SCENE_ROWS * SCENE_COLUMNS * 3];
  if (pixels[0] > 0)
    return pixels;
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  double waves[SCENE_WAVES][4];
  for (int w = 0; w < SCENE_WAVES; w++)
    for (int i = 0; i < 4; i++)
      waves[w][i] = g_rand_double_range (random, -1, 1) * (i < 3 ? 4 + w : G_PI);
  for (int i = 0; i < SCENE_ROWS * SCENE_COLUMNS; i++) {
    const int row = i / SCENE_COLUMNS;
    const EgVector at = eg_direction (180 - (i % SCENE_COLUMNS + 0.5) * 360 / SCENE_COLUMNS,
                                      90 - (row + 0.5) * 180 / SCENE_ROWS);
    double grey = 120;
    for (int w = 0; w < SCENE_WAVES; w++)
      grey += 8 * sin (waves[w][0] * at.x + waves[w][1] * at.y + waves[w][2] * at.z + waves[w][3]);
    grey = CLAMP (grey, 35, 205);
    pixels[3 * i] = (float) (grey + 25 * at.x);
    pixels[3 * i + 1] = (float) (grey + 25 * at.y);
    pixels[3 * i + 2] = (float) (grey + 25 * at.z);
  }
  return pixels;
}

/* `across` and `down` are shares of the panorama. */
static inline double
scene_at (double across, double down, double time_s, int colour)
{
  const double x = (across + 1 + SCENE_TURN_DEG_PER_S * time_s / 360) * SCENE_COLUMNS - 0.5;
  const double y = CLAMP (down * SCENE_ROWS - 0.5, 0, SCENE_ROWS - 1.001);
  const float *pixels = scene ();
  double sum = 0;
  for (int row = (int) y; row < (int) y + 2; row++)
    for (int column = (int) x; column < (int) x + 2; column++)
      sum += (1 - fabs (y - row)) * (1 - fabs (x - column)) *
             pixels[3 * (row * SCENE_COLUMNS + column % SCENE_COLUMNS) + colour];
  return sum;
}

static inline void
turn (double *from, double *towards, double angle_deg)
{
  const double angle = eg_radians (angle_deg), old = *from;
  *from = old * cos (angle) - *towards * sin (angle);
  *towards = old * sin (angle) + *towards * cos (angle);
}

static inline EgVector
ray_of (const View *view, int column, int row)
{
  const double half = eg_radians (view->fov_deg / 2), down = eg_radians (view->fov_down_deg / 2);
  const double step = (view->is_fisheye ? half : tan (half)) / (view->width / 2.0);
  const double step_down = down > 0 ? down / (view->height / 2.0) : step;
  EgVector ray = { 1, (view->width / 2.0 + view->right_pixels - column - 0.5) * step,
                   (view->height / 2.0 + view->down_pixels - row - 0.5) * step_down };
  const double radius = fmax (hypot (ray.y, ray.z), 1e-9);
  if (view->is_fisheye)
    ray = (EgVector){ cos (radius), ray.y * sin (radius) / radius, ray.z * sin (radius) / radius };
  ray = eg_vector_unit (ray);
  const double along = view->ahead * ray.x;
  ray = eg_vector_scaled (ray, sqrt (along * along + 1 - view->ahead * view->ahead) - along);
  ray.x += view->ahead;
  turn (&ray.y, &ray.z, view->roll_deg);
  turn (&ray.x, &ray.z, view->pitch_deg);
  turn (&ray.x, &ray.y, view->yaw_deg);
  return ray;
}

/* Writes views of one size side by side, from `start_s` on, through ffmpeg with these options. */
static inline void
film (const View *views, int count, double start_s, int frames, const char *options)
{
  const int width = views->width * count, size = width * views->height;
  g_autofree guint8 *bytes = g_malloc ((size_t) 3 * size * frames);
  for (int i = 0; i < size; i++) {
    const View *view = &views[i % width / views->width];
    const EgVector ray = ray_of (view, i % views->width, i / width);
    const double across = 0.5 - atan2 (ray.y, ray.x) / (2 * G_PI);
    const double down = 0.5 - atan2 (ray.z, hypot (ray.x, ray.y)) / G_PI;
    for (int frame = 0; frame < frames; frame++)
      for (int colour = 0; colour < 3; colour++)
        bytes[3 * (frame * size + i) + colour] =
            (guint8) lround ((1 - view->dimming) *
                             scene_at (across, down, start_s + (double) frame / SCENE_FPS, colour));
  }
  eg_test_write ("view.rgb", (const char *) bytes, (gssize) 3 * size * frames);
  run_ffmpeg ("-f rawvideo -pix_fmt rgb24 -s %dx%d -r %d -i view.rgb %s", width, views->height,
              SCENE_FPS, options);
}

/* Of an RGB24 panorama against the scene, up to this elevation on both sides. */
static inline double
psnr_db (cairo_surface_t *panorama, double time_s, double most_elevation_deg)
{
  g_assert_nonnull (panorama);
  const int width = cairo_image_surface_get_width (panorama), height = width / 2;
  const int skipped = (int) (height * (90 - most_elevation_deg) / 180);
  double sum = 0;
  for (int row = skipped; row < height - skipped; row++)
    for (int column = 0; column < width; column++)
      for (int colour = 0; colour < 3; colour++)
        sum += pow ((eg_image_row (panorama, row)[column] >> (16 - 8 * colour) & 0xff) -
                        scene_at ((column + 0.5) / width, (row + 0.5) / height, time_s, colour),
                    2);
  const double db = 10 * log10 (255.0 * 255 * 3 * width * (height - 2 * skipped) / sum);
  g_test_message ("PSNR %.1f dB", db);
  return db;
}
