/* A still map of a recording. */
#pragma once

#include "eg-map.h"
#include "eg-study.h"

/* It never changes once made, so threads may share it. */
typedef struct {
  EgMap *map;
  EgLevels levels;
  EgBand band;
  EgWeighting weighting;
  EgMethodParams method;
  double from_s;
  double to_s;
  char *recording_name;
  char *array_label;
  bool is_simulated;
  GPtrArray *warnings;

  EgShowing showing;
  char *part;                     /* as EgStudy has it */
  EgFindings *findings;           /* or NULL */
  double tops[EG_MAX_REFERENCES]; /* of a normalised map's parts; 0 for one that is left out */
  EgSphereMap *basis_db;          /* the sound's levels under a map of ratios; else NULL */
} EgMapResult;

EgMapResult *eg_map_job (const EgSettings *settings, const EgProgress *progress, GError **error);

/* The same to any depth, for a job that may go on from there.
 *
 * kept: NULL, or written; the caller frees it, also after a failure
 */
EgMapResult *eg_map_job_keeping (const EgSettings *settings, EgStudyDepth depth, EgStudy **kept,
                                 const EgProgress *progress, GError **error);

/* That job in pieces, for a caller that comes by the study in its own way. */
typedef struct {
  EgMethodParams method;
  EgStudyParams study;
  EgProgress reading; /* of the study */
  EgProgress mapping;
} EgMapSteps;

EgMapSteps eg_map_steps (const EgSettings *settings, EgStudyDepth depth,
                         const EgProgress *progress);

/* `warnings` are the study's, and become the result's. */
EgMapResult *eg_map_of_study (const EgStudy *study, const EgMapSteps *steps, GPtrArray *warnings,
                              GError **error);

/* The same with all but its map. `warnings` may be NULL. */
EgMapResult *eg_map_result_new (const EgStudy *study, const EgMethodParams *method,
                                GPtrArray *warnings);

/* The map of how much lower `after` is than `before`, with the sources of `before`. */
EgMapResult *eg_map_result_reduction (const EgMapResult *before, const EgMapResult *after);

EgMapResult *eg_map_result_ref (EgMapResult *result);
void eg_map_result_unref (EgMapResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgMapResult, eg_map_result_unref)

/* The level at the top of the map; -INFINITY for silence, and NAN for a map of ratios. */
double eg_map_result_top_db (const EgMapResult *result);

/* Further under its top a map holds only rounding, so lower levels are raised to this. */
enum {
  EG_DEEPEST_DB = 80
};

/* A map in decibels, or NULL for silence. */
EgSphereMap *eg_map_levels (const EgMap *map, const EgLevels *levels);
