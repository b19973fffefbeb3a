/* The mesh and the capsules that a simulation's settings describe, in metres about the array's
 * centre. */
#pragma once

#include "eg-limits.h"
#include "eg-mesh.h"
#include "eg-progress.h"
#include "eg-settings.h"

typedef struct {
  EgMesh *mesh;   /* mended */
  char *checksum; /* of its file */
  int capsule_count;
  EgVector capsules_m[EG_MAX_CHANNELS];
} EgBody;

EgBody *eg_body_load (const EgSettings *settings, const char *mesh_path, const EgProgress *progress,
                      GPtrArray *warnings, GError **error);
void eg_body_free (EgBody *body);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgBody, eg_body_free)

/* A value for --mesh-edge that is at most `edge_m`, in two digits. */
double eg_body_round_edge_m (double edge_m);

/* About the least --mesh-edge that stays within EG_MAX_TRIANGLES. */
double eg_body_least_edge_m (const EgMesh *mesh);
