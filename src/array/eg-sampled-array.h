/* An array that is known by its measured or simulated responses. */
#pragma once

#include "eg-array.h"
#include "eg-error.h"
#include "eg-response-table.h"

/* Takes the common delay out of the table, and a common gain that is far from 1. A table without a
 * speed of sound was made at the one given. `name` is for messages. */
EgArray *eg_sampled_array_new (EgResponseTable *table, const char *name, double sound_speed_m_s,
                               GPtrArray *warnings, GError **error);
