/* A recording of overlapped sweeps, which may begin at any time before them. */
#pragma once

#include "eg-progress.h"
#include "eg-recording.h"
#include "eg-response-set.h"
#include "eg-speaker-layout.h"
#include "eg-sweep.h"

typedef struct {
  EgRecording *recording;
  const int *channels; /* [count], from 0 */
  int count;
  const EgSpeakerLayout *layout;
  EgSweep sweep;
  double length_s; /* that is wanted of each response after its arrival */
} EgSweepRecording;

/* The room's response from each loudspeaker, all on one time base. Refuses a recording in which one
 * is missing. */
EgResponseSet *eg_sweep_recording_read (const EgSweepRecording *take, const EgProgress *progress,
                                        GPtrArray *warnings, GError **error);
