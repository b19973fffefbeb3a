/* Finds channels that clip, are dead or cannot be believed. */
#pragma once

#include "eg-input.h"

typedef enum {
  EG_FAULT_NONE,
  EG_FAULT_CLIPPED,
  EG_FAULT_SOME_INVALID,
  EG_FAULT_QUIET,
  EG_FAULT_DEAD, /* from here on a capsule is left out */
  EG_FAULT_LOUD,
  EG_FAULT_INVALID,
  EG_FAULTS,
} EgFault;

typedef struct {
  int count;
  int sound[EG_MAX_CHANNELS]; /* [count], indices into the input's channels */
  bool is_clipped;
} EgHealth;

/* Warns by the file's own channel numbers. Every Ambisonic channel counts as sound, since a source
 * may well lie in its null. Fails if fewer than two capsules are left. */
bool eg_health_check (const EgInput *input, const EgMeter *meter, EgHealth *health,
                      GPtrArray *warnings, GError **error);

/* eg_health_check is these two.
 *
 * faults: [input->count], written by the first
 */
void eg_health_diagnose (const EgInput *input, const EgMeter *meter, EgFault *faults);
bool eg_health_conclude (const EgInput *input, const EgFault *faults, EgHealth *health,
                         GPtrArray *warnings, GError **error);

/* "channels 3, 7" for those with this fault, or NULL if there are none. Free with g_free. */
char *eg_health_name_channels (const EgInput *input, const EgFault *faults, EgFault fault);
