/* A sound card's or a sound server's inputs, through PortAudio. */
#pragma once

#include "eg-sound-devices.h"

/* Of EgSoundDevice. */
GArray *eg_sound_inputs_list (GCancellable *cancellable, GError **error);

typedef struct {
  const char *device; /* as for eg_sound_devices_find */
  int inputs;         /* the first so many; 0 for all */
  int rate_hz;        /* 0 for 48 kHz, or else the device's own */
} EgSoundInputParams;

typedef struct {
  char *name; /* as eg_sound_device_label gives it */
  int inputs;
  int rate_hz;
  bool loses_whole_blocks;
} EgSoundInputInfo;

typedef struct EgSoundInput EgSoundInput;

/* Sound runs from now on, and 8 s of it can wait to be read. A refusal says what there is. */
EgSoundInput *eg_sound_input_open (const EgSoundInputParams *params, GCancellable *cancellable,
                                   GError **error);

/* Returns once the device is free for others. */
void eg_sound_input_free (EgSoundInput *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSoundInput, eg_sound_input_free)

const EgSoundInputInfo *eg_sound_input_info (const EgSoundInput *input);

/* Waits for the next block and returns its [frames][inputs] samples, to be freed with g_free. After
 * NULL, which is for a device that is lost or for cancelling, the input is of no more use. */
float *eg_sound_input_read (EgSoundInput *input, EgSoundBlock *block, GCancellable *cancellable,
                            GError **error);
