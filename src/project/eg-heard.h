/* A study that has heard its sound, kept for later maps of the same selection. Its sound never
 * changes, so threads may share it.
 *
 * Below, `asked` is a study of that selection which was opened with `settings`. */
#pragma once

#include "eg-drafter.h"

/* What depends on whether a divided study shows the coherent part or the rest. */
typedef struct {
  GPtrArray *estimates; /* as eg_attribution_estimates gives them */
  double shares[];      /* [lines], of each line's power */
} EgHeardPart;

typedef struct {
  EgStudy *study;
  EgSettings *settings;
  EgStudyDepth depth;
  GPtrArray *warnings;          /* that came of hearing */
  double *spectrum;             /* as eg_analysis_spectrum gives it */
  EgHeardPart *parts[EG_PARTS]; /* made when first needed */
} EgHeard;

/* Takes the study over, and copies the warnings from `first_warning` on. */
EgHeard *eg_heard_new (EgStudy *study, const EgSettings *settings, EgStudyDepth depth,
                       const GPtrArray *warnings, guint first_warning);
EgHeard *eg_heard_ref (EgHeard *heard);
void eg_heard_unref (EgHeard *heard);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgHeard, eg_heard_unref)

/* Whether it heard the total, the engine order or the references that are asked for, in any band.
 */
bool eg_heard_has_part (const EgHeard *heard, const EgStudy *asked, const EgSettings *settings);

/* Whether hearing again would give the same to the last bit, and nothing more need be read. */
bool eg_heard_is_exact (const EgHeard *heard, const EgStudy *asked, const EgSettings *settings,
                        const EgStudyParams *params);

/* A draft of what is asked for, or NULL where this sound gives no true one.
 *
 * least_frame_s: that the final map will have (EgLinesParams)
 */
EgMapResult *eg_heard_draft (EgHeard *heard, const EgStudy *asked, const EgSettings *settings,
                             const EgMapSteps *steps, double least_frame_s, EgDrafter *drafter);

/* Does beforehand what the first drafts of the part that is asked for would. */
void eg_heard_prepare_part (EgHeard *heard, const EgStudy *asked);

/* Has the drafter keep the steering for its whole band, with the encoder that is asked for. */
void eg_heard_prepare_steering (EgHeard *heard, const EgStudy *asked, EgDrafter *drafter,
                                const EgProgress *progress);
