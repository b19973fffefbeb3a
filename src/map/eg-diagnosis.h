/* Whether sound agrees with an array's geometry. A real field is never explained in full, so a
 * geometry is only blamed if another one explains far more, or if no waves at all could have given
 * the sound. */
#pragma once

#include <gio/gio.h>

#include "eg-clues.h"

typedef enum {
  EG_FINDING_FITS,

  /* The sound allows no verdict. */
  EG_FINDING_FEW_CAPSULES,
  EG_FINDING_OUT_OF_BAND, /* the recording has no frequencies that suit its size */
  EG_FINDING_SILENT,
  EG_FINDING_TONAL,
  EG_FINDING_BRIEF,
  EG_FINDING_INCOHERENT,
  EG_FINDING_ALIKE,   /* all capsules hear the same */
  EG_FINDING_UNCLEAR, /* much is not explained, and nothing does better */

  /* It does not fit. */
  EG_FINDING_COUNT,
  EG_FINDING_WIRING,
  EG_FINDING_SCALE,
  EG_FINDING_RIVAL,
  EG_FINDING_IMPOSSIBLE,
} EgFitFinding;

/* All have the clues' capsules. */
typedef struct {
  const EgArray *array;
  const EgArray *const *rivals; /* other arrays that it may be; ended by NULL */
  const EgArray *const *near;   /* itself with sources nearby, which is no fault; ended by NULL */
} EgSuspects;

typedef struct {
  EgFitFinding finding;
  double unexplained; /* of what the capsules hear in common; NAN without clues */
  double mended;      /* the same with the wiring, scale or rival below; else NAN */
  EgWiring wiring;
  double scale;
  int rival;
  bool is_ambiguous; /* another change does about as well */
} EgDiagnosis;

/* The result means nothing once it is cancelled. */
EgDiagnosis eg_diagnose (const EgSuspects *suspects, const EgClues *clues,
                         GCancellable *cancellable);
