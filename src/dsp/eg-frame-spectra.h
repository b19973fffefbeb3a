/* The spectra of one channel's Hann frames, a few at a time.
 *
 * Frames are transformed where they lie. The window is three terms in frequency, and is applied
 * to the bins as they are used. */
#pragma once

#include "eg-fft.h"
#include "eg-lines.h"

/* Lies in the thread's scratch. */
typedef struct {
  const EgLines *lines;
  int frames;
  size_t step;
  float *parts; /* [frames][step], without the window */
} EgFrameSpectra;

/* samples: frames of the lines' size that start `hop` apart, aligned as for the FFT
 * is_whole: or else only the lines' bins are found
 */
EgFrameSpectra eg_frame_spectra (const EgLines *lines, const EgSharedFft *fft, const float *samples,
                                 int hop, int frames, bool is_whole);

/* Of whole spectra.
 *
 * power: [frame_size / 2 + 1], to which each frame's squared magnitudes are added
 */
void eg_frame_spectra_add_power (const EgFrameSpectra *spectra, double *power);

/* factors: [lines->bins], and EG_LANES spare
 * values:  [lines][frames][bins of the line], written, and EG_LANES spare
 */
void eg_frame_spectra_weigh (const EgFrameSpectra *spectra, const float complex *factors,
                             float complex *values);
