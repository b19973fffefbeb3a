/* How much sound and references are loud at the same moments, as on a road with joints. The few
 * loud frames then decide every average, and unrelated signals seem that much more coherent. */
#pragma once

#include "eg-cross-spectra.h"

typedef struct EgBunching EgBunching;

/* `lines` must outlive the result. */
EgBunching *eg_bunching_new (const EgLines *lines, int channels, int references);
void eg_bunching_free (EgBunching *bunching);

/* For spectra of the channels and then the references. */
void eg_bunching_add (EgBunching *bunching, const EgSpectra *spectra);

/* The mean product of both powers around a line, over the product of their means; at least 1. */
double eg_bunching_factor (const EgBunching *bunching, int line, int reference);
