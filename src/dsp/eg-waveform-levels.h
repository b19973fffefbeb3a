/* The peak of a stream and its level in each second, from the waveform that its spectra add up to.
 * So they have the band, the weighting and the corrections of those spectra. */
#pragma once

#include "eg-cross-spectra.h"

typedef struct {
  EgBand band;           /* within that of the lines */
  int signals;           /* whose powers add up */
  bool are_alternatives; /* each is the whole sound over √signals, and not a vector's component */
  bool is_differentiated; /* in time */
} EgWaveformParams;

typedef struct EgWaveformLevels EgWaveformLevels;

/* For a stream of `length` samples. Copies what it needs of the lines. */
EgWaveformLevels *eg_waveform_levels_new (const EgLines *lines, gint64 length,
                                          const EgWaveformParams *params);
void eg_waveform_levels_free (EgWaveformLevels *levels);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgWaveformLevels, eg_waveform_levels_free)

/* Threads may put different lines at once. A line that is never put is silent.
 *
 * signals: [params->signals][spectra->frames][bins of the line]
 */
void eg_waveform_levels_put (EgWaveformLevels *levels, const EgSpectra *spectra, int line,
                             const float complex *signals);

/* Once all the lines of these spectra are put. */
void eg_waveform_levels_advance (EgWaveformLevels *levels, const EgSpectra *spectra);

/* The greatest square of a sample: of the vector's length, or in any alternative. */
double eg_waveform_levels_peak (const EgWaveformLevels *levels);

/* How many whole seconds the stream has. */
int eg_waveform_levels_seconds (const EgWaveformLevels *levels);

/* The mean square that `percent` of those seconds stay under, interpolated in decibels between
 * neighbouring ranks. NAN if there are none. */
double eg_waveform_levels_percentile (EgWaveformLevels *levels, double percent);
