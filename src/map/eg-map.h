/* A finished map and its source list. Powers are mean squares of the recording's samples. */
#pragma once

#include "eg-intensity.h"
#include "eg-methods.h"
#include "eg-sources.h"

typedef struct {
  EgVector direction;
  double power;
  bool is_coherent; /* with a louder one */
} EgSource;

typedef struct {
  EgSphereMap *power; /* NULL for silence, or if unpainted */
  double total_power;
  double top_power; /* of a brief map */
  int source_count;
  EgSource sources[EG_MAX_SOURCES]; /* loudest first */
  double beam_width_deg;            /* NAN for silence */
  bool has_alias;                   /* a second direction is as good as the loudest source's */
  EgVector alias;
  double undirected_share; /* of the total, in bands where the array is all but a point */
} EgMap;

/* `placed` is the intensity map for a method without forms, and otherwise NULL; it is taken over.
 */
EgMap *eg_map_new (const EgField *field, const EgMethodParams *params, EgSphereMap *placed);

/* What a brief map starts from. It takes over the first two, of which one may be given. */
typedef struct {
  EgSphereMap *placed; /* as above */
  EgForms *forms;      /* in place of the method's own */
  bool is_unpainted;   /* where only the numbers are wanted */
} EgBrief;

/* Much quicker, for a field with sound: the map, its total, and as the only source its top, if that
 * stands out from the rest. */
EgMap *eg_map_new_brief (const EgField *field, const EgMethodParams *params, const EgBrief *brief);

/* The same without any source, so that a draft's field will do. */
EgMap *eg_map_new_draft (const EgField *field, const EgMethodParams *params, EgSphereMap *placed);

/* Gives a brief map the beam's width, the alias and the undirected share that it lacks. */
void eg_map_survey (EgMap *map, const EgField *field, const EgMethodParams *params);

/* Scales it and its sources. */
void eg_map_scale (EgMap *map, double factor);

/* Makes `map` the higher of the two in each direction, with the sources of both. Neither is of
 * silence, and the result has no total. */
void eg_map_unite (EgMap *map, const EgMap *other);

/* False if the map's top could hardly exceed this power, which is found without painting it. */
bool eg_map_may_exceed (const EgField *field, const EgMethodParams *params, double power);

void eg_map_free (EgMap *map);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgMap, eg_map_free)
