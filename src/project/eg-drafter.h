/* Paints drafts: maps without sources or warnings, on steering that is kept for the last array.
 * Thread-safe. */
#pragma once

#include "eg-map-job.h"

typedef struct EgDrafter EgDrafter;

EgDrafter *eg_drafter_new (void);
void eg_drafter_free (EgDrafter *drafter);

/* It counts the arrays whose steering has been kept. */
guint eg_drafter_generation (EgDrafter *drafter);

/* Whether there are drafts of what the study shows, by this method. */
bool eg_can_draft (const EgStudy *study, const EgMethodParams *method);

/* The part that a divided study shows. */
EgPart eg_drafted_part (const EgStudy *study);

typedef struct {
  const EgReweighting *reweighting; /* of the study's lines */
  const GPtrArray *estimates;       /* of a divided study (eg_attribution_estimates); else NULL */
  double placed_length;             /* the samples that its intensity holds */
  bool keeps_faint_bands;           /* so that their steering is kept too */
} EgDraftSound;

/* Of a study that has heard sound and is not concluded. NULL for silence, and once its analysis is
 * cancelled. */
EgMapResult *eg_drafter_paint (EgDrafter *drafter, const EgStudy *study,
                               const EgMethodParams *method, const EgDraftSound *sound);
