/* The channels that are not the array's: which there are, and what they are called. Channels count
 * from 0, and those of a reference file follow the recording's. */
#pragma once

#include "eg-limits.h"
#include "eg-settings.h"

typedef struct {
  int channel;
  char *name;  /* or NULL */
  char *label; /* "33 (engine)" */
} EgSensor;

/* The words between a setting's commas. */
GStrv eg_sensor_words (const EgSettings *settings, EgSettingId id);

/* Those among the first `stored` channels. Returns how many there are.
 *
 * channels: [EG_MAX_CHANNELS], written
 */
int eg_sensor_channels (const EgSettings *settings, int stored, int *channels);

/* Of EgSensor, for a recording of `stored` channels and a reference file of `beside`. */
GArray *eg_sensors_list (const EgSettings *settings, int stored, int beside, GError **error);

/* Those that a setting lists by channel or name, as a new array of the same kind. If it is "all" or
 * not set, they are all but the tachometer. */
GArray *eg_sensors_pick (const GArray *sensors, const EgSettings *settings, EgSettingId id,
                         GError **error);
