/* Lists of EgSoundDevice: finding one by its name, and saying what they offer. */
#pragma once

#include "eg-error.h"
#include "eg-sound-wire.h"

/* Its place in the list, or −1 if there is none or it is busy. The name may be "SYSTEM: NAME", or
 * any part of that which no other device has. NULL is the default device. */
int eg_sound_devices_find (const GArray *devices, const char *name, GError **error);

/* "SYSTEM: NAME". Free with g_free. */
char *eg_sound_device_label (const EgSoundDevice *device);

/* "40 inputs at 44100, 48000 Hz". Free with g_free. */
char *eg_sound_device_offer (const EgSoundDevice *device);

/* 48 kHz if it has that. */
int eg_sound_device_rate_hz (const EgSoundDevice *device);

/* Sets the error and is false. */
bool eg_sound_device_refuse_busy (const EgSoundDevice *device, GError **error);
