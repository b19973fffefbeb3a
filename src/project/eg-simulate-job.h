/* The responses of an array on a rigid body, from the body's mesh to a SOFA file. */
#pragma once

#include "eg-progress.h"
#include "eg-simulate-merge.h"

/* For a share, the file is a shard with some of the frequencies. */
bool eg_simulate_job (const EgSettings *settings, const char *mesh_path, EgShare share,
                      const char *output, EgSimulateResult *result, const EgProgress *progress,
                      GPtrArray *warnings, GError **error);
