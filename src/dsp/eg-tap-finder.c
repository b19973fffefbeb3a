#include "eg-tap-finder.h"

#include "eg-number.h"

static const double STEP_S = 0.005;
static const double RISE_DB = 15; /* above the channel's own background */
static const double FLOOR_DB = -60;
static const double LEAD_DB = 6;

enum {
  BACKGROUND_STEPS = 100,
  TAP_STEPS = 8,
  RINGING_STEPS = 30, /* from a tap's start, before which no other is heard */
};

typedef struct {
  double sum; /* of this step so far */
  double squares;
  double background;
  double excess; /* over that, in this tap so far */
} Channel;

struct EgTapFinder {
  int step_frames;
  int frames; /* of this step so far */
  int steps;  /* up to BACKGROUND_STEPS */
  int tap_step;
  EgTap latest;
  int count;
  Channel channels[];
};

EgTapFinder *
eg_tap_finder_new (int channels, double rate_hz)
{
  EgTapFinder *finder = g_malloc0 (sizeof *finder + channels * sizeof (Channel));
  finder->step_frames = MAX (2, (int) lround (STEP_S * rate_hz));
  finder->tap_step = RINGING_STEPS;
  finder->count = channels;
  return finder;
}

/* Of the step, without DC. */
static double
power_of (const EgTapFinder *finder, const Channel *channel)
{
  const double mean = channel->sum / finder->step_frames;
  const double power = channel->squares / finder->step_frames - mean * mean;
  return isfinite (power) ? fmax (power, 0) : 0;
}

static bool
has_rise (const EgTapFinder *finder)
{
  const double rise = eg_power_from_db (RISE_DB), least = eg_power_from_db (FLOOR_DB);
  for (const Channel *channel = finder->channels; channel < finder->channels + finder->count;
       channel++)
    if (power_of (finder, channel) > fmax (least, rise * channel->background))
      return true;
  return false;
}

static int
leader (const EgTapFinder *finder)
{
  int best = 0;
  for (int i = 1; i < finder->count; i++)
    best = finder->channels[i].excess > finder->channels[best].excess ? i : best;
  const double most_rival = finder->channels[best].excess / eg_power_from_db (LEAD_DB);
  for (int i = 0; i < finder->count; i++)
    if (i != best && finder->channels[i].excess > most_rival)
      return -1;
  return best;
}

static void
end_step (EgTapFinder *finder)
{
  const bool is_ready = finder->steps == BACKGROUND_STEPS && finder->tap_step == RINGING_STEPS;
  const bool begins = is_ready && has_rise (finder);
  finder->tap_step = begins ? 1 : MIN (finder->tap_step + 1, RINGING_STEPS);
  finder->steps = MIN (finder->steps + 1, BACKGROUND_STEPS);
  for (Channel *channel = finder->channels; channel < finder->channels + finder->count; channel++) {
    const double excess = power_of (finder, channel) - channel->background;
    *channel = (Channel){ .background = channel->background + excess / finder->steps,
                          .excess = excess + (begins ? 0 : channel->excess) };
  }
  if (finder->tap_step == TAP_STEPS)
    finder->latest = (EgTap){ finder->latest.number + 1, leader (finder) };
  finder->frames = 0;
}

EgTap
eg_tap_finder_add (EgTapFinder *finder, const float *samples, int frames)
{
  for (int frame = 0; frame < frames; frame++, samples += finder->count) {
    for (int i = 0; i < finder->count; i++) {
      finder->channels[i].sum += samples[i];
      finder->channels[i].squares += (double) samples[i] * samples[i];
    }
    if (++finder->frames == finder->step_frames)
      end_step (finder);
  }
  return finder->latest;
}
