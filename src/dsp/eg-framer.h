/* The spectra of single frames, wherever the caller puts them. The window's squares add up to 1 for
 * frames half their size apart, so every sample then weighs the same with half the frames that
 * eg-cross-spectra.h takes. It is Vorbis's, whose side lobes fall as fast as Hann's. */
#pragma once

#include "eg-cross-spectra.h"

typedef struct EgFramer EgFramer;

/* `lines` must outlive the result. It undoes the deviations that `corrected` has on those lines. */
EgFramer *eg_framer_new (const EgLines *lines, int channels, const EgCrossSpectra *corrected);
void eg_framer_free (EgFramer *framer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgFramer, eg_framer_free)

/* Replaces one channel's spectrum, without its DC. Fewer samples than a frame get a shorter window.
 */
void eg_framer_transform (EgFramer *framer, int channel, const float *samples, int count);

/* One frame, in which |value|² is a mean square. */
const EgSpectra *eg_framer_spectra (const EgFramer *framer);
