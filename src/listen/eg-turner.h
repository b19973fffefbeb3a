/* Turns a stream of N3D harmonics against a head, without allocating. */
#pragma once

#include "eg-rotation.h"

typedef struct EgTurner EgTurner;

EgTurner *eg_turner_new (int order, int step_frames, const EgRotation *head);
void eg_turner_free (EgTurner *turner);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgTurner, eg_turner_free)

/* A head that has moved is faded in over the step.
 *
 * fade:   [step_frames], from 0 to 1
 * input:  [harmonics][step_frames]
 * output: the same, written
 */
void eg_turner_process (EgTurner *turner, const EgRotation *head, const float *fade,
                        const float *input, float *output);
