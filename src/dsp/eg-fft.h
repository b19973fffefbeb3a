/* FFTs by FFTW, unnormalised in both directions. */
#pragma once

#include <complex.h>
#include <glib.h>
#include <stdbool.h>

typedef struct EgSharedFft EgSharedFft;

/* A plan and its own buffers. Creating and freeing are thread-safe; one object serves one thread
 * at a time. */
typedef struct {
  int size;
  float *samples;          /* [size] */
  float complex *spectrum; /* [size / 2 + 1] */
  EgSharedFft *plans;      /* made when first needed */
} EgFft;

EgFft *eg_fft_new (int size);

/* With its plans made at once, so that no run allocates. */
EgFft *eg_fft_new_planned (int size);

void eg_fft_free (EgFft *fft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgFft, eg_fft_free)

/* samples → spectrum */
void eg_fft_forward (EgFft *fft);

/* spectrum → size · samples. Overwrites the spectrum. */
void eg_fft_inverse (EgFft *fft);

/* Plans without buffers, which threads may share. For many `signals` the quickest plan is sought by
 * trial and kept in the cache, so that the rounding may differ between computers. */
EgSharedFft *eg_shared_fft_new (int size, int signals, bool has_inverse);
void eg_shared_fft_free (EgSharedFft *fft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSharedFft, eg_shared_fft_free)

/* Both buffers start on a multiple of 16 bytes. The inverse overwrites the spectrum.
 *
 * spectrum: [size / 2 + 1][real and imaginary]
 */
void eg_shared_fft_forward (const EgSharedFft *fft, const float *samples, float *spectrum);
void eg_shared_fft_inverse (const EgSharedFft *fft, float *spectrum, float *samples);

/* The same forward, where only the lowest `count` bins are wanted. The others are left finite. */
void eg_shared_fft_lowest (const EgSharedFft *fft, const float *samples, int count,
                           float *spectrum);

/* A plan and buffers for complex samples, in one direction. A run leaves its input as it was. */
typedef enum {
  EG_FFT_FORWARD,
  EG_FFT_INVERSE,
} EgFftDirection;

typedef struct {
  int size;
  float complex *input;  /* [size], zeros at first */
  float complex *output; /* [size] */
  struct fftwf_plan_s *plan;
} EgComplexFft;

EgComplexFft *eg_complex_fft_new (int size, EgFftDirection direction);
void eg_complex_fft_free (EgComplexFft *fft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgComplexFft, eg_complex_fft_free)

void eg_complex_fft_run (EgComplexFft *fft);

/* The least power of two that is at least `value`. */
int eg_power_of_two_above (double value);

/* Periodic, so that windows a quarter of their size apart add up evenly. Free with g_free. */
float *eg_hann_window (int size);

/* Half such a window: 0 up to a share of 0, and 1 from 1 on. */
double eg_rise (double share);
