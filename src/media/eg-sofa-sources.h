/* Where a SOFA file's sources are, and its impulse responses in their order. */
#pragma once

#include "eg-response-set.h"
#include "eg-sofa-netcdf.h"

typedef struct {
  unsigned measurement;
  double distance_m;
  EgVector direction;
} EgSofaSource;

/* A variable has one row for all measurements, or one for each. */
bool eg_sofa_has_rows (const struct MYSOFA_ARRAY *array, unsigned row_size, unsigned rows);

/* Of EgSofaSource, the farthest first, as the listener has them, who in some sets turns before a
 * fixed loudspeaker. Makes all the file's positions cartesian. */
GArray *eg_sofa_list_sources (EgSofa *sofa);

/* Whether responses, sources and rate fit the file's sizes. */
bool eg_sofa_has_impulses (const EgSofa *sofa);

EgResponseSet *eg_sofa_copy_impulses (const EgSofa *sofa, const GArray *sources);
