/* A simulation's SOFA file, whole or as shards. */
#pragma once

#include "eg-response-table.h"
#include "eg-share.h"

typedef struct {
  int capsules;
  int directions;
  int frequencies;
  double low_hz;
  double high_hz;
  double sound_speed_m_s;
  double distance_m;

  /* These are 0 after a merge. */
  int triangles;
  double radius_m;
  double resolved_hz; /* up to which the mesh has six elements a wavelength */
  int at_once;        /* frequencies */
  double memory_bytes;
} EgSimulateResult;

typedef struct {
  EgShare share;
  const char *checksum; /* the same for all shards of one simulation */
  const char *title;    /* of one line, as is the comment */
  const char *comment;
} EgSimulationLabel;

/* Marks the table as a shard if it is one, and fills the first part of the result. */
bool eg_simulation_write (const char *path, EgResponseTable *table, const EgSimulationLabel *label,
                          EgSimulateResult *result, GError **error);

/* `shards` ends with NULL, and is in any order. */
bool eg_simulate_merge (const char *const *shards, const char *output, EgSimulateResult *result,
                        GPtrArray *warnings, GError **error);
