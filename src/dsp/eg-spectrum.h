/* The power spectrum of a stream, kept for a dozen blocks of its time, so that any band's power
 * comes with its scatter. */
#pragma once

#include "eg-cross-spectra.h"

typedef struct {
  double power;
  double variance; /* of that estimate; NAN if the stream is too short to tell */
  double freedom;  /* the variance's degrees of freedom */
} EgEstimate;

typedef struct EgSpectrum EgSpectrum;

/* For a stream of `length` samples. Copies what it needs of the lines. */
EgSpectrum *eg_spectrum_new (const EgLines *lines, gint64 length);
void eg_spectrum_free (EgSpectrum *spectrum);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSpectrum, eg_spectrum_free)

/* Adds the power of some signals in one line. Threads may add different lines at once.
 *
 * signals: [count][spectra->frames][bins of the line]
 */
void eg_spectrum_add (EgSpectrum *spectrum, const EgSpectra *spectra, int line,
                      const float complex *signals, int count);

/* Ends the stream. The functions below are for after it. */
void eg_spectrum_finish (EgSpectrum *spectrum);

/* Makes it the spectrum of the derivative in time. */
void eg_spectrum_differentiate (EgSpectrum *spectrum);

double eg_spectrum_bin_hz (const EgSpectrum *spectrum);
double eg_spectrum_averages (const EgSpectrum *spectrum);

/* The frequencies that it holds. */
EgBand eg_spectrum_band (const EgSpectrum *spectrum);

/* Bins on the band's edges count by their share of it. */
EgEstimate eg_spectrum_power (const EgSpectrum *spectrum, EgBand band);

/* Half the 95% interval of the two powers' ratio, by Welch's t; NAN if either has no variance. */
double eg_ratio_uncertainty_db (EgEstimate a, EgEstimate b);
