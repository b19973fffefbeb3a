#include "eg-health.h"

#include "eg-number.h"

static const char *const MESSAGES[EG_FAULTS] = {
  [EG_FAULT_CLIPPED] = N_ ("%s: clipping in %s; levels read too low and false sources may appear"),
  [EG_FAULT_SOME_INVALID] = N_ ("%s: samples that are no numbers (NaN) in %s are read as silence"),
  [EG_FAULT_QUIET] = N_ ("%s: next to no sound in %s; unless the only source is in the capsule's "
                         "null, it is dead and the map is wrong"),
  [EG_FAULT_DEAD] = N_ ("%s: no sound in %s; left out as dead"),
  [EG_FAULT_LOUD] = N_ ("%s: far more sound in %s than in the other capsules; left out"),
  [EG_FAULT_INVALID] = N_ ("%s: many samples that are no numbers (NaN) in %s; left out"),
};

/* Against the median capsule. A directional one may have a source in its null or on its axis. */
typedef struct {
  double dead_db;
  double quiet_db;
  double loud_db;
} Limits;

static const Limits OMNI = { -30, -30, 12 };
static const Limits DIRECTIONAL = { -70, -35, 20 };
static const double MOST_INVALID_SHARE = 0.01;

static double
capsule_power (const EgInput *input, const EgMeter *meter, int index)
{
  return eg_meter_mean_square (meter, index) /
         eg_power_from_db (input->array->capsules[index].gain_db);
}

static double
median_power (const EgInput *input, const EgMeter *meter)
{
  double powers[EG_MAX_CHANNELS];
  int count = 0;
  for (int i = 0; input->array && i < input->count; i++)
    if (capsule_power (input, meter, i) > 0)
      powers[count++] = capsule_power (input, meter, i);
  return count > 0 ? eg_median (powers, count) : 0;
}

static EgFault
diagnose (const EgInput *input, const EgMeter *meter, int index, double median)
{
  const gint64 invalid = eg_meter_invalid_samples (meter, index);
  if (input->array && invalid > MOST_INVALID_SHARE * eg_meter_frames (meter))
    return EG_FAULT_INVALID;
  if (input->array && median > 0) {
    const Limits *limits = input->array->pressure_share < 1 ? &DIRECTIONAL : &OMNI;
    const double level_db = eg_db_from_power (capsule_power (input, meter, index) / median);
    if (level_db < limits->dead_db)
      return EG_FAULT_DEAD;
    if (level_db > limits->loud_db)
      return EG_FAULT_LOUD;
    if (level_db < limits->quiet_db)
      return EG_FAULT_QUIET;
  }
  if (eg_meter_clipped_samples (meter, index) > 0)
    return EG_FAULT_CLIPPED;
  return invalid > 0 ? EG_FAULT_SOME_INVALID : EG_FAULT_NONE;
}

void
eg_health_diagnose (const EgInput *input, const EgMeter *meter, EgFault *faults)
{
  const double median = median_power (input, meter);
  for (int i = 0; i < input->count; i++)
    faults[i] = diagnose (input, meter, i, median);
}

char *
eg_health_name_channels (const EgInput *input, const EgFault *faults, EgFault fault)
{
  g_autoptr (GString) numbers = g_string_new (NULL);
  int count = 0;
  for (int i = 0; i < input->count; i++)
    if (faults[i] == fault)
      g_string_append_printf (numbers, "%s%d", count++ ? ", " : "", input->channels[i] + 1);
  if (count == 0)
    return NULL;
  return g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "channel %s", "channels %s", count),
                          numbers->str);
}

bool
eg_health_conclude (const EgInput *input, const EgFault *faults, EgHealth *health,
                    GPtrArray *warnings, GError **error)
{
  *health = (EgHealth){ 0 };
  for (int i = 0; i < input->count; i++) {
    health->is_clipped |= faults[i] == EG_FAULT_CLIPPED;
    if (faults[i] < EG_FAULT_DEAD)
      health->sound[health->count++] = i;
  }
  for (EgFault fault = EG_FAULT_NONE + 1; fault < EG_FAULTS; fault++) {
    g_autofree char *channels = eg_health_name_channels (input, faults, fault);
    if (channels)
      eg_warn (warnings, _ (MESSAGES[fault]), input->info->name, channels);
  }
  if (health->count >= 2)
    return true;
  return EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s has usable sound in only %d of %d capsules, which gives no direction; "
                     "check --channels"),
                  input->info->name, health->count, input->count);
}

bool
eg_health_check (const EgInput *input, const EgMeter *meter, EgHealth *health, GPtrArray *warnings,
                 GError **error)
{
  EgFault faults[EG_MAX_CHANNELS] = { EG_FAULT_NONE };
  eg_health_diagnose (input, meter, faults);
  return eg_health_conclude (input, faults, health, warnings, error);
}
