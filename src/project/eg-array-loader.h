/* An array as the settings describe it: a preset, a geometry table, a SOFA file or a folder of
 * impulse responses, with its focus and its correction on axis. */
#pragma once

#include "eg-encoder.h"
#include "eg-settings.h"

/* Not yet rotated. */
EgArray *eg_input_load_array (const EgSettings *settings, const char *name, GPtrArray *warnings,
                              GError **error);

/* For people. Free with g_free. */
char *eg_array_label (const char *name);

/* "on a rigid sphere" and the like. */
const char *eg_baffle_label (EgBaffle baffle);

/* Refuses an inversion for spheres on another array. */
bool eg_array_check_inversion (const EgArray *array, const char *label, EgInversion inversion,
                               GError **error);
