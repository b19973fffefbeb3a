/* A rigid body's table of responses: at which frequencies and directions, and the work of filling
 * it.
 */
#pragma once

#include "eg-mesh.h"
#include "eg-progress.h"
#include "eg-response-table.h"

typedef struct {
  const EgMesh *mesh; /* mended */
  const EgVector *capsules_m;
  int capsule_count;
  double sound_speed_m_s;
  double distance_m; /* of the sources; INFINITY for plane waves */
  double low_hz;
  double high_hz;
} EgSimulation;

/* Of the sphere about the origin that holds the body and the capsules. */
double eg_simulation_radius_m (const EgSimulation *simulation);

/* Enough to interpolate between. They are numbers that may not fit an int, until the table's size
 * has been checked. */
double eg_simulation_frequencies (const EgSimulation *simulation);
double eg_simulation_directions (const EgSimulation *simulation);

/* The memory for a table of `count` frequencies, of which `at_once` are solved at a time. */
double eg_simulation_bytes (const EgSimulation *simulation, int count, int at_once);

/* The table at `count` of the frequencies, from `first`. Its values do not depend on `at_once`. */
EgResponseTable *eg_simulation_run (const EgSimulation *simulation, int first, int count,
                                    int at_once, const EgProgress *progress, GError **error);
