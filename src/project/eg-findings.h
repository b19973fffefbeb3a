/* What the references say of a recording, for people. It never changes once made. */
#pragma once

#include "eg-calibration.h"
#include "eg-ranking.h"
#include "eg-references.h"

typedef struct {
  EgRanking *ranking;
  GArray *sensors;                   /* EgSensor, as the ranks number them */
  double leads_s[EG_MAX_REFERENCES]; /* the same; NAN where none was found */
  double averages;
  double floor; /* the coherence that as many unrelated references would show */
  EgLevels levels;
} EgFindings;

EgFindings *eg_findings_new (const EgAttribution *attribution, const EgReferences *references,
                             EgReferenceSet set, const EgLevels *levels);
EgFindings *eg_findings_ref (EgFindings *findings);
void eg_findings_unref (EgFindings *findings);

const EgSensor *eg_findings_sensor (const EgFindings *findings, int rank);

/* The level that it explains by itself; NAN within 3 dB of the floor. */
double eg_findings_alone_db (const EgFindings *findings, int rank);

/* What the reference of this rank adds to the cancellation that is attainable with those before. */
double eg_findings_added_db (const EgFindings *findings, int rank);

/* In the third octave around this frequency; NAN if there is none. */
double eg_findings_attainable_db (const EgFindings *findings, double frequency_hz);

/* Of a result that is near the floor. */
void eg_findings_warn (const EgFindings *findings, GPtrArray *warnings);

/* Of a residual, and so an attainable cancellation, that the analysis itself limits. */
void eg_findings_warn_of_rest (const EgFindings *findings, GPtrArray *warnings);

/* For a result from predicted samples, which keep what chance explains, if that could show. */
void eg_findings_warn_of_chance (const EgFindings *findings, EgExplained explained,
                                 GPtrArray *warnings);
