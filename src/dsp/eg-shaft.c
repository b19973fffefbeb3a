#include "eg-shaft.h"

#include <math.h>

static const double HYSTERESIS = 0.2; /* of the swing */
static const double SWING_KEPT = 0.7; /* from block to block */
static const double HISS_SHARE =
    0.05; /* of the largest swing; less, before or after, is no pulse */
static const double MOST_CHANGE = 1.25; /* of a turn's length, from one to the next */

static const double LEAST_GAP = 1.4; /* of the spacing before it */
static const int LEAST_GAP_REPEATS = 4;

struct EgShaft {
  int pulses_per_turn;
  gint64 pulses;
  GArray *frames; /* double: each turn's first pulse, so uneven teeth do not matter */
  double swing;
  double most_swing;
  double threshold;
  double previous;
  bool is_armed;

  double last_pulse;
  double last_spacing;
  gint64 last_gap; /* the pulse after it */
  int between_gaps;
  int repeats; /* how often that count was the same as before */
};

EgShaft *
eg_shaft_new (int pulses_per_turn)
{
  EgShaft *shaft = g_new0 (EgShaft, 1);
  shaft->pulses_per_turn = pulses_per_turn;
  shaft->frames = g_array_new (FALSE, FALSE, sizeof (double));
  return shaft;
}

void
eg_shaft_free (EgShaft *shaft)
{
  g_array_unref (shaft->frames);
  g_free (shaft);
}

static void
set_threshold (EgShaft *shaft, const float *samples, int frames)
{
  double least = INFINITY, most = -INFINITY;
  for (int i = 0; i < frames; i++) {
    least = MIN (least, samples[i]);
    most = MAX (most, samples[i]);
  }
  if (HISS_SHARE * (most - least) > shaft->most_swing) {
    g_array_set_size (shaft->frames, 0);
    shaft->pulses = shaft->last_gap = shaft->repeats = 0;
    shaft->is_armed = false;
  }
  shaft->most_swing = fmax (shaft->most_swing, most - least);
  const double least_swing = fmax (SWING_KEPT * shaft->swing, HISS_SHARE * shaft->most_swing);
  if (most - least >= least_swing)
    shaft->threshold = (least + most) / 2;
  shaft->swing = fmax (most - least, least_swing);
}

static void
add_pulse (EgShaft *shaft, double frame)
{
  const double spacing = frame - shaft->last_pulse;
  if (spacing > LEAST_GAP * shaft->last_spacing) {
    const int between = (int) MIN (shaft->pulses - shaft->last_gap, G_MAXINT);
    shaft->repeats += between == shaft->between_gaps;
    shaft->between_gaps = between;
    shaft->last_gap = shaft->pulses;
  }
  shaft->last_spacing = spacing;
  shaft->last_pulse = frame;
  if (shaft->pulses++ % shaft->pulses_per_turn == 0)
    g_array_append_val (shaft->frames, frame);
}

void
eg_shaft_add (EgShaft *shaft, gint64 first_frame, const float *samples, int frames)
{
  set_threshold (shaft, samples, frames);
  for (int i = 0; i < frames; shaft->previous = samples[i++]) {
    if (samples[i] < shaft->threshold - HYSTERESIS * shaft->swing)
      shaft->is_armed = true;
    if (!shaft->is_armed || samples[i] <= shaft->threshold)
      continue;
    shaft->is_armed = false;
    const double late = (samples[i] - shaft->threshold) / (samples[i] - shaft->previous);
    add_pulse (shaft, (double) (first_frame + i) - fmin (fabs (late), 1));
  }
}

int
eg_shaft_pulses_between_gaps (const EgShaft *shaft)
{
  const bool is_regular = shaft->repeats >= LEAST_GAP_REPEATS &&
                          2 * (gint64) shaft->repeats * shaft->between_gaps > shaft->pulses;
  return is_regular ? shaft->between_gaps : 0;
}

int
eg_shaft_turns (const EgShaft *shaft)
{
  return MAX (0, (int) shaft->frames->len - 1);
}

double
eg_shaft_frame (const EgShaft *shaft, int turn)
{
  return g_array_index (shaft->frames, double, turn);
}

static double
length_of (const EgShaft *shaft, int turn)
{
  const int held = CLAMP (turn, 0, eg_shaft_turns (shaft) - 1);
  return eg_shaft_frame (shaft, held + 1) - eg_shaft_frame (shaft, held);
}

int
eg_shaft_first_jump (const EgShaft *shaft)
{
  for (int turn = 1; turn < eg_shaft_turns (shaft); turn++)
    if (fabs (log (length_of (shaft, turn) / length_of (shaft, turn - 1))) > log (MOST_CHANGE))
      return turn;
  return -1;
}

/* Of the parabola through the turn's start and its neighbours. */
static double
speed_at (const EgShaft *shaft, int turn)
{
  const double before = length_of (shaft, turn - 1), after = length_of (shaft, turn);
  return (after / before + before / after) / (before + after);
}

double
eg_shaft_angle (const EgShaft *shaft, double frame, double *turns_per_frame)
{
  int turn = 0;
  for (int end = eg_shaft_turns (shaft); end - turn > 1;) {
    const int middle = (turn + end) / 2;
    *(eg_shaft_frame (shaft, middle) <= frame ? &turn : &end) = middle;
  }
  /* Hermite's cubic, as its departure from an even speed. */
  const double length = length_of (shaft, turn);
  const double x = CLAMP ((frame - eg_shaft_frame (shaft, turn)) / length, 0, 1);
  const double first = speed_at (shaft, turn) * length - 1;
  const double last = speed_at (shaft, turn + 1) * length - 1;
  *turns_per_frame = (1 + first * (1 - x) * (1 - 3 * x) - last * x * (2 - 3 * x)) / length;
  return turn + x + x * (1 - x) * (first * (1 - x) - last * x);
}
