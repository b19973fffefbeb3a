/* Impulse responses from directions to receivers, such as a head's ears or an array's capsules. */
#pragma once

#include "eg-direction.h"
#include "eg-filters.h"

enum {
  EG_EARS = 2 /* left, then right */
};

typedef struct {
  double rate_hz;
  EgFilters *filters;   /* [directions][receivers][taps] */
  EgVector *directions; /* [filters->outputs] */
  double *delays_s;     /* [directions][receivers], which come on top of the filters' own */
} EgResponseSet;

/* All zeros. */
EgResponseSet *eg_response_set_new (int directions, int receivers, int taps, double rate_hz);
void eg_response_set_free (EgResponseSet *set);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgResponseSet, eg_response_set_free)

/* The index of the nearest direction; the first of equals. */
int eg_response_set_nearest (const EgResponseSet *set, EgVector direction);

/* Whether the first of two receivers hears the right side better. */
bool eg_response_set_is_mirrored (const EgResponseSet *set);
