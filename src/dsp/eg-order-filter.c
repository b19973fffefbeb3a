#include "eg-order-filter.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "eg-limits.h"

enum {
  OVERLAP = 4,
  HOP_TURNS = EG_ORDER_WINDOW_TURNS / OVERLAP,
  BLOCK_FRAMES = 4096,
};

/* The order's complex amplitude in each channel, under one window. */
typedef struct {
  int index; /* window i begins at turn i · HOP_TURNS */
  double real[EG_MAX_CHANNELS];
  double imaginary[EG_MAX_CHANNELS];
} Window;

struct EgOrderFilter {
  const EgShaft *shaft;
  double order;
  EgReader sound;
  float *block; /* [BLOCK_FRAMES][channels] */
  Window windows[OVERLAP];
};

EgOrderFilter *
eg_order_filter_new (const EgShaft *shaft, double order, EgReader sound)
{
  EgOrderFilter *filter = g_new0 (EgOrderFilter, 1);
  filter->shaft = shaft;
  filter->order = order;
  filter->sound = sound;
  filter->block = g_new (float, BLOCK_FRAMES *sound.channels);
  for (int i = 0; i < OVERLAP; i++)
    filter->windows[i].index = -1;
  return filter;
}

void
eg_order_filter_free (EgOrderFilter *filter)
{
  g_free (filter->block);
  g_free (filter);
}

/* The window's weight times the order's phasor, at an angle in turns. */
static double complex
carrier (const EgOrderFilter *filter, int index, double angle)
{
  const double weight = pow (sin (G_PI * (angle - index * HOP_TURNS) / EG_ORDER_WINDOW_TURNS), 2);
  return weight * cexp (2 * G_PI * I * fmod (filter->order * angle, 1));
}

static bool
measure (const EgOrderFilter *filter, int index, Window *window, GError **error)
{
  const int channels = filter->sound.channels, turn = index * HOP_TURNS;
  const gint64 end = (gint64) eg_shaft_frame (filter->shaft, turn + EG_ORDER_WINDOW_TURNS) + 1;
  *window = (Window){ .index = -1 };
  for (gint64 first = (gint64) ceil (eg_shaft_frame (filter->shaft, turn)); first < end;
       first += BLOCK_FRAMES) {
    const int frames = (int) MIN (BLOCK_FRAMES, end - first);
    if (!filter->sound.read (first, frames, filter->block, filter->sound.user_data, error))
      return false;
    for (int i = 0; i < frames; i++) {
      double speed;
      const double angle = eg_shaft_angle (filter->shaft, (double) (first + i), &speed);
      /* Two sides in one, over the window's area. */
      const double complex factor =
          conj (carrier (filter, index, angle)) * speed * 2 / (EG_ORDER_WINDOW_TURNS / 2.0);
      for (int c = 0; c < channels; c++) {
        window->real[c] += creal (factor) * filter->block[i * channels + c];
        window->imaginary[c] += cimag (factor) * filter->block[i * channels + c];
      }
    }
  }
  window->index = index;
  return true;
}

bool
eg_order_filter_read (EgOrderFilter *filter, gint64 first_frame, int frames, float *samples,
                      GError **error)
{
  const size_t channels = filter->sound.channels;
  const int last_index = (eg_shaft_turns (filter->shaft) - EG_ORDER_WINDOW_TURNS) / HOP_TURNS;
  memset (samples, 0, frames * channels * sizeof *samples);
  for (int i = 0; i < frames; i++) {
    double speed;
    const double angle = eg_shaft_angle (filter->shaft, (double) (first_frame + i), &speed);
    const int latest = (int) (angle / HOP_TURNS);
    for (int index = latest - OVERLAP + 1; index <= latest; index++) {
      /* At both ends the outermost whole window stands in. */
      const int measured = CLAMP (index, 0, last_index);
      Window *window = &filter->windows[measured % OVERLAP];
      if (window->index != measured && !measure (filter, measured, window, error))
        return false;
      const double complex factor = carrier (filter, index, angle) / (OVERLAP / 2.0);
      for (size_t c = 0; c < channels; c++)
        samples[i * channels + c] +=
            creal (factor) * window->real[c] - cimag (factor) * window->imaginary[c];
    }
  }
  return true;
}
