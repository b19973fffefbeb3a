/* Puts the capsules that the settings name on a body. */
#pragma once

#include "eg-simulated-body.h"

bool eg_body_place_capsules (EgBody *body, const EgSettings *settings, const char *mesh_path,
                             GPtrArray *warnings, GError **error);
