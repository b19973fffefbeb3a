/* The health of channels that go on sounding, judged stretch by stretch. A capsule is left out only
 * for a fault that lasts, and taken back only once its own sound has changed for the better. */
#pragma once

#include "eg-health.h"

typedef struct EgLiveHealth EgLiveHealth;

/* The input must outlive the result. Free with g_free. */
EgLiveHealth *eg_live_health_new (const EgInput *input);

/* Takes the meter of the next stretch, which lasts a fraction of a second. Returns whether other
 * capsules are left out than before.
 *
 * health: written; under two sound capsules give no map, which the warnings then say
 */
bool eg_live_health_judge (EgLiveHealth *live, const EgMeter *meter, EgHealth *health,
                           GPtrArray *warnings);
