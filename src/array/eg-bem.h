/* The pressure on and around a rigid body, by boundary elements: the Helmholtz integral equation,
 * collocated at the vertices, with Schenck's CHIEF points against its interior resonances. */
#pragma once

#include "eg-matrix.h"
#include "eg-mesh.h"
#include "eg-progress.h"

typedef struct EgBem EgBem;

typedef struct {
  const EgVector *directions; /* [count] */
  int count;
  double distance_m; /* INFINITY for plane waves */
} EgBemSources;

/* The memory that the solver holds, and that each running eg_bem_solve adds. */
double eg_bem_shared_bytes (int vertices, int capsules);
double eg_bem_solving_bytes (int vertices, int capsules, int sources);

/* The mesh is mended (eg-mesh-mend.h) and must outlive the result. Capsules lie on it or outside.
 * NULL if cancelled. */
EgBem *eg_bem_new (const EgMesh *mesh, const EgVector *capsules_m, int capsules,
                   const EgProgress *progress, GError **error);
void eg_bem_free (EgBem *bem);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgBem, eg_bem_free)

/* [capsules][sources], relative to the free-field pressure at the origin, with time as e^{+iωt}.
 * NULL if the equations have no finite solution. Thread-safe. */
EgMatrix *eg_bem_solve (const EgBem *bem, double wavenumber, const EgBemSources *sources);
