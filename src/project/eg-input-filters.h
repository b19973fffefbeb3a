/* Channels that become AmbiX by a matrix: capsules by a file of filters, or SPS by a fit. */
#pragma once

#include "eg-input.h"

/* Fills in the input's filtering, name and order, and the tags of what that gives. Its channels are
 * chosen, and its array, if it has one, judges the filters. */
bool eg_input_load_filters (EgInput *input, const EgSettings *settings, EgSoundTags *tags,
                            GPtrArray *warnings, GError **error);
bool eg_input_fit_sps (EgInput *input, EgSoundTags *tags, GError **error);
