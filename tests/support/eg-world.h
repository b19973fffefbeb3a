/* What the tests' microphones and cameras perceive, as a function of the monotonic clock: noise,
 * and at every whole second a click and a flash. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum {
  WORLD_RATE_HZ = 48000,
  WORLD_FPS = 30,
  WORLD_FLASH_PICTURES = 6,
  WORLD_WIDTH = 256,
  WORLD_HEIGHT = 128,
  /* A played file's frames are counted on a further channel, as (1 + count) / COUNTER_SCALE. */
  COUNTER_PERIOD = 170 * 2 * WORLD_RATE_HZ,
  COUNTER_SCALE = 1 << 25,
};

static inline float
world_sound (gint64 frame)
{
  guint64 bits = (guint64) frame * 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 31) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 29) * 0x94d049bb133111ebU;
  return frame % WORLD_RATE_HZ == 0 ? 0.9F : 0.2F * ((float) (bits >> 40) / (1 << 24) - 0.5F);
}

static inline bool
world_is_lit (gint64 picture)
{
  return picture % WORLD_FPS < WORLD_FLASH_PICTURES;
}
