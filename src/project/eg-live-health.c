#include "eg-live-health.h"

static const double CONDEMNING_S = 0.7; /* longer than a tap on a capsule rings */
static const double PARDONING_S = 2;
static const double NOTED_S = 2;      /* time to read of a fault that has passed */
static const double CLEAR_CHANGE = 4; /* of a power */

typedef struct {
  EgFault grave; /* of which it is suspected, or for which it is left out */
  double grave_power;
  bool is_left_out;
  double evidence_s; /* for changing that */
  EgFault slight;
  double slight_left_s;
} Channel;

struct EgLiveHealth {
  const EgInput *input;
  bool has_judged;
  Channel channels[];
};

EgLiveHealth *
eg_live_health_new (const EgInput *input)
{
  EgLiveHealth *live = g_malloc0 (sizeof (EgLiveHealth) + input->count * sizeof (Channel));
  live->input = input;
  return live;
}

/* In a pause a dead capsule hisses like the others, and loud sound hides one that hums. */
static bool
has_recovered (const Channel *channel, double power)
{
  if (channel->grave == EG_FAULT_DEAD)
    return power > CLEAR_CHANGE * channel->grave_power;
  return channel->grave != EG_FAULT_LOUD || power < channel->grave_power / CLEAR_CHANGE;
}

static void
weigh_grave (Channel *channel, EgFault fault, double power, double stretch_s, double condemning_s)
{
  if (fault >= EG_FAULT_DEAD) {
    channel->grave = fault;
    channel->grave_power = power;
    channel->evidence_s = channel->is_left_out ? 0 : channel->evidence_s + stretch_s;
    if (channel->evidence_s >= condemning_s) {
      channel->is_left_out = true;
      channel->evidence_s = 0;
    }
  } else if (has_recovered (channel, power)) {
    channel->evidence_s += stretch_s;
    if (!channel->is_left_out || channel->evidence_s >= PARDONING_S) {
      channel->grave = EG_FAULT_NONE;
      channel->is_left_out = false;
      channel->evidence_s = 0;
    }
  }
}

static void
weigh_slight (Channel *channel, EgFault fault, double stretch_s)
{
  channel->slight_left_s -= stretch_s;
  if (fault != EG_FAULT_NONE && fault < EG_FAULT_DEAD) {
    channel->slight = fault;
    channel->slight_left_s = NOTED_S;
  } else if (channel->slight_left_s <= 0) {
    channel->slight = EG_FAULT_NONE;
  }
}

bool
eg_live_health_judge (EgLiveHealth *live, const EgMeter *meter, EgHealth *health,
                      GPtrArray *warnings)
{
  const EgInput *input = live->input;
  const double stretch_s = (double) eg_meter_frames (meter) / input->info->rate_hz;
  EgFault faults[EG_MAX_CHANNELS], doubts[EG_MAX_CHANNELS];
  eg_health_diagnose (input, meter, faults);
  bool has_changed = false;
  for (int i = 0; i < input->count; i++) {
    Channel *channel = &live->channels[i];
    const bool was_left_out = channel->is_left_out;
    /* At the start nothing speaks for a capsule yet. */
    weigh_grave (channel, faults[i], eg_meter_mean_square (meter, i), stretch_s,
                 live->has_judged ? CONDEMNING_S : 0);
    weigh_slight (channel, faults[i], stretch_s);
    has_changed |= channel->is_left_out != was_left_out;
    doubts[i] = faults[i] >= EG_FAULT_DEAD && !channel->is_left_out ? EG_FAULT_DEAD : EG_FAULT_NONE;
    faults[i] = channel->is_left_out ? channel->grave : channel->slight;
  }
  live->has_judged = true;

  g_autoptr (GError) error = NULL;
  if (!eg_health_conclude (input, faults, health, warnings, &error))
    eg_warn (warnings, "%s", error->message);
  g_autofree char *doubted = eg_health_name_channels (input, doubts, EG_FAULT_DEAD);
  if (doubted)
    eg_warn (warnings,
             _ ("%s: the sound in %s is unlike the other capsules'; the map may be wrong"),
             input->info->name, doubted);
  return has_changed;
}
