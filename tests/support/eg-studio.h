/* Real things to record from: a JACK server with a known scene, and cameras. Each is a process. */
#pragma once

#include "eg-takes.h"
#include "eg-world.h"

typedef struct {
  GSubprocess *process;
  char *source; /* of a camera, for --camera */
  GPid server;  /* of sound */
} EgStudioPart;

/* Makes its server this process's default, on which it is the device “scene”. It loops a file of
 * TAKE_FRAMES with a counter on one more channel, or for NULL plays the world on two. */
EgStudioPart eg_studio_sound (const char *path);

/* As studio-camera.c says. */
EgStudioPart eg_studio_camera (const char *kind, int delay_ms);

void eg_studio_stop (EgStudioPart *part);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (EgStudioPart, eg_studio_stop)

/* An em32 that hears the wave, and seven references with noises of their own. */
EgTake *eg_studio_scene (const EgWave *wave);

typedef struct {
  gint64 frames;
  gint64 silent_frames; /* that stand in for lost time */
  int skips;            /* places where the scene does not go on with its next frame */
  gint64 wrong_samples;
} EgStudioTally;

/* Compares a recording with the scene that was played, sample by sample. */
EgStudioTally eg_studio_tally (const char *path, const EgTake *scene);

/* Keeps a core busy until it is freed. */
typedef struct EgLoad EgLoad;
EgLoad *eg_load_new (void);
void eg_load_free (EgLoad *load);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgLoad, eg_load_free)
