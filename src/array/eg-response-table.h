/* An array's measured or simulated responses, at some frequencies and for some directions. They
 * mean what those of eg-response.h mean. */
#pragma once

#include <complex.h>

#include "eg-direction.h"

typedef struct {
  int direction_count;
  int capsule_count;
  int frequency_count;
  EgVector *directions;   /* [direction_count], towards the source */
  EgVector *positions_m;  /* [capsule_count]; all zeros if they are not known */
  double *frequencies_hz; /* [frequency_count], ascending */
  float complex *values;  /* [direction_count][capsule_count][frequency_count] */
  double sound_speed_m_s; /* NAN if it is not known */
  double distance_m;      /* of the sources; INFINITY for plane waves */
  char *shard;            /* NULL unless this is a part of a simulation, which it then describes */
} EgResponseTable;

#define EG_TABLE_RESPONSE(table, direction, capsule)                                               \
  (&(table)->values[((size_t) (direction) * (table)->capsule_count + (capsule)) *                  \
                    (table)->frequency_count])

/* All zeros, for plane waves at an unknown speed. */
EgResponseTable *eg_response_table_new (int directions, int capsules, int frequencies);
void eg_response_table_free (EgResponseTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgResponseTable, eg_response_table_free)
