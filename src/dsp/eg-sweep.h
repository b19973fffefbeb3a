/* Exponential sweeps (Farina 2000), overlapped for many loudspeakers (Majdak, Balazs and Laback
 * 2007), and the way from their recording to impulse responses. */
#pragma once

#include "eg-bands.h"
#include "eg-fft.h"

/* The same sweep at every rate, but for ending early under a low one. */
typedef struct {
  EgBand band;
  double length_s;
  double decay_s; /* of the room */
  double rate_hz;
} EgSweep;

/* From one sweep's start to the next. The room has decayed before the fifth harmonic of the next
 * one's response begins. A whole number of hundredths, and so of samples. */
double eg_sweep_spacing_s (const EgSweep *sweep);

double eg_sweep_top_hz (const EgSweep *sweep);

/* Half of full scale. Free with g_free. */
float *eg_sweep_signal (const EgSweep *sweep, int *frames);

typedef struct {
  EgFft *fft;
  float complex *inverse;
  int margin_frames;
  int lags; /* at least as many as were asked for */
} EgDeconvolver;

EgDeconvolver *eg_deconvolver_new (const EgSweep *sweep, int least_lags);
void eg_deconvolver_free (EgDeconvolver *deconvolver);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgDeconvolver, eg_deconvolver_free)

/* Lends the [lags] response to a sweep that starts `margin_frames` into the samples.
 *
 * samples: [fft->size][stride], of which the first channel is taken
 */
const float *eg_deconvolver_run (EgDeconvolver *deconvolver, const float *samples, int stride);
