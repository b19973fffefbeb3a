/* The cross-spectra of single frames, summed for each line. It is made for a few channels, for
 * which BLAS would spend most of its time on getting ready. */
#pragma once

#include "eg-cross-spectra.h"

typedef struct EgLineSums EgLineSums;

/* Of the first so many channels. `lines` must outlive the result. */
EgLineSums *eg_line_sums_new (const EgLines *lines, int channels);
void eg_line_sums_free (EgLineSums *sums);

/* Forgets all frames, and from now on sums only the lines that overlap the band. */
void eg_line_sums_clear (EgLineSums *sums, EgBand band);

/* spectra: one frame */
void eg_line_sums_add (EgLineSums *sums, const EgSpectra *spectra);

int eg_line_sums_frames (const EgLineSums *sums);

/* Adds the frames' mean of x xᴴ, times `factor`, to the top left of `cross`. */
void eg_line_sums_mix (const EgLineSums *sums, int line, double factor, EgMatrix *cross);
