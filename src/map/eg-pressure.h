/* The omnidirectional power in each bin of single frames, as an EgPickup hears it. */
#pragma once

#include "eg-pickup.h"

typedef struct EgPressure EgPressure;

EgPressure *eg_pressure_new (const EgPlan *plan);

/* The mean over some of the channels, which are omnis in unknown places. */
EgPressure *eg_pressure_new_of_omnis (const EgLines *lines, const int *channels, int count);

void eg_pressure_free (EgPressure *pressure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgPressure, eg_pressure_free)

/* Whether it reads this channel's spectrum at all. */
bool eg_pressure_needs (const EgPressure *pressure, int channel);

/* Of one frame.
 *
 * powers: [bins of the lines], written
 */
void eg_pressure_hear (const EgPressure *pressure, const EgSpectra *spectra, float *powers);
