/* The readers behind eg_rig_load. Each fills in a rig that has its defaults and no lens. */
#pragma once

#include "eg-rig.h"

bool eg_rig_read_json (EgRig *rig, const char *path, GError **error);
bool eg_rig_read_pto (EgRig *rig, const char *path, GError **error);
