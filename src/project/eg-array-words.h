/* An array and its check in words. Free each text that is not const with g_free. */
#pragma once

#include "eg-array-check.h"

/* "32 omnis on a rigid sphere, radius 42.0 mm" */
char *eg_array_describe (const EgArray *array);

/* These are for a check with an array. */

/* A few words without a full stop. */
const char *eg_array_check_headline (const EgArrayCheck *check);

/* One word for programs, which is not translated; NULL if it fits. */
const char *eg_array_check_cause (const EgArrayCheck *check);

/* What was found, and the option that mends it. */
char *eg_array_check_explain (const EgArrayCheck *check);

/* What no sound shows of this array. */
char *eg_array_check_blind_spots (const EgArrayCheck *check);

/* One line for a misfit; else NULL. */
char *eg_array_check_warning (const EgArrayCheck *check);
