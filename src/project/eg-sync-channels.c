#include "eg-sync-channels.h"

#include "eg-health.h"
#include "eg-sensors.h"

enum {
  EXCERPTS = 32,
  EXCERPT_FRAMES = 8192,
};

static const double CENTRAL_S = 0.3e-3;
static const double SILENT_RATIO = 1e-6;

/* Measures the channels `used` in excerpts from all over the recording. */
static EgMeter *
measure (EgRecording *recording, const int *used, int count, GError **error)
{
  const EgRecordingInfo *info = eg_recording_info (recording);
  g_autoptr (EgMeter) meter = eg_meter_new (count);
  g_autofree float *block = g_new (float, EXCERPT_FRAMES * info->channels);
  g_autofree float *picked = g_new (float, EXCERPT_FRAMES *count);
  for (int excerpt = 0; excerpt < EXCERPTS; excerpt++) {
    if (!eg_recording_seek (recording, info->frames * excerpt / EXCERPTS, error))
      return NULL;
    const int frames = eg_recording_read (recording, block, EXCERPT_FRAMES, NULL, error);
    if (frames < 0)
      return NULL;
    for (int frame = 0; frame < frames; frame++)
      for (int i = 0; i < count; i++)
        picked[frame * count + i] = block[frame * info->channels + used[i]];
    eg_meter_add (meter, picked, frames);
  }
  return g_steal_pointer (&meter);
}

static EgMix
alone (int channel)
{
  return (EgMix){ 1, { channel } };
}

/* Single channels, since a sum may cancel or hold several arrivals: the one of median power, which
 * is neither dead nor broken, and then the next in power. */
static void
choose_unknown (const EgMeter *meter, const int *used, int count, EgSyncChannels *channels)
{
  int order[EG_MAX_CHANNELS] = { 0 }; /* the loudest first */
  for (int i = 0; i < count; i++) {
    int place = i;
    for (; place > 0 &&
           eg_meter_mean_square (meter, order[place - 1]) < eg_meter_mean_square (meter, i);
         place--)
      order[place] = order[place - 1];
    order[place] = i;
  }
  const double least = SILENT_RATIO * eg_meter_mean_square (meter, order[(count - 1) / 4]);
  while (count > 1 && eg_meter_mean_square (meter, order[count - 1]) < least)
    count--;
  const int median = (count - 1) / 2;
  channels->first = alone (used[order[median]]);
  if (count > 1)
    channels->second = alone (used[order[median + 1]]);
}

/* The sum of the capsules around the centre is omnidirectional even if each is not. */
static void
choose_capsules (const EgInput *input, const EgHealth *health, EgSyncChannels *channels)
{
  int nearest = 0;
  double nearest_s = INFINITY;
  for (int i = 0; i < health->count; i++) {
    const EgCapsule *capsule = &input->array->capsules[health->sound[i]];
    const double away_s = eg_vector_length (capsule->position_m) / input->array->sound_speed_m_s +
                          fabs (capsule->delay_s);
    if (away_s <= CENTRAL_S)
      channels->first.channels[channels->first.count++] = input->channels[health->sound[i]];
    if (away_s < nearest_s) {
      nearest_s = away_s;
      nearest = input->channels[health->sound[i]];
    }
  }
  if (channels->first.count > 1)
    channels->second = alone (nearest);
  if (channels->first.count > 0)
    return;
  channels->first = alone (nearest);
  channels->outer_capsules.count = health->count;
  memcpy (channels->outer_capsules.channels, health->sound, health->count * sizeof (int));
}

bool
eg_sync_channels_of_input (const EgInput *input, EgSyncChannels *channels, GError **error)
{
  *channels = (EgSyncChannels){ 0 };
  g_autoptr (EgMeter) meter = measure (input->recording, input->channels, input->count, error);
  if (!meter)
    return false;
  EgHealth health;
  if (input->array && eg_health_check (input, meter, &health, NULL, NULL)) {
    choose_capsules (input, &health, channels);
    return true;
  }
  choose_unknown (meter, input->channels, input->count, channels);
  if (!input->array) {
    /* Channels that were only assumed to be Ambisonics may be capsules, the first of them dead. */
    const bool has_other =
        input->is_convention_assumed && channels->first.channels[0] != input->channels[0];
    channels->second = has_other ? channels->first : (EgMix){ 0 };
    channels->first = alone (input->channels[0]);
  }
  return true;
}

static int
list_used (const EgSettings *settings, int stored, int *used)
{
  int count = settings ? eg_settings_channels (settings, EG_SET_CHANNELS, used) : 0;
  if (count > 0)
    return count;
  int references[EG_MAX_CHANNELS];
  bool is_reference[EG_MAX_CHANNELS] = { false };
  for (int i = settings ? eg_sensor_channels (settings, stored, references) : 0; i > 0; i--)
    is_reference[references[i - 1]] = true;
  for (int channel = 0; channel < stored; channel++)
    if (!is_reference[channel])
      used[count++] = channel;
  return count;
}

bool
eg_sync_channels_of_files (EgRecording *recording, const EgSettings *settings,
                           EgSyncChannels *channels, GError **error)
{
  const EgRecordingInfo *info = eg_recording_info (recording);
  int used[EG_MAX_CHANNELS];
  const int count = list_used (settings, info->channels, used);
  if (count == 0)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has %d channels, and --references takes them all"), info->name,
                    info->channels);
  *channels = (EgSyncChannels){ .first = alone (used[0]) };
  if (count == 1 || info->tags.content == EG_CONTENT_AMBISONICS)
    return true;
  g_autoptr (EgMeter) meter = measure (recording, used, count, error);
  if (meter)
    choose_unknown (meter, used, count, channels);
  return meter != NULL;
}
