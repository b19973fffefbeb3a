/* Arrays from presets and from geometry tables. */
#pragma once

#include "eg-array.h"
#include "eg-error.h"

typedef struct {
  const char *name;
  const char *label; /* for people; translatable */
  const char *table; /* under data/; a SOFA file for a sampled array */
  int capsules;
  EgBaffle baffle;
  double pressure_share;
  double radius_m; /* NAN where the user must give it */
} EgPreset;

/* Ended by a row without a name. */
const EgPreset *eg_presets (void);

/* NULL if there is none of this name, in any case. */
const EgPreset *eg_preset_find (const char *name);

/* What the user says about the array; NAN and false leave it to the preset or table. */
typedef struct {
  bool has_baffle;
  EgBaffle baffle;
  double pressure_share;
  double radius_m;
  double unit_m; /* of a table's lengths */
  double sound_speed_m_s;
} EgGeometryOptions;

/* `name` is that of a preset which is not sampled, or else the path of a table. */
EgArray *eg_geometry_load (const char *name, const EgGeometryOptions *options, GPtrArray *warnings,
                           GError **error);
