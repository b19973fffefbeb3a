/* A picture of the sound over time and frequency, to choose seconds and a band by. Its levels are
 * relative, and it ignores the setting "trim". */
#pragma once

#include "eg-bands.h"
#include "eg-progress.h"
#include "eg-settings.h"

typedef struct {
  double from_s;
  double to_s; /* cut to the recording's end, so it may be INFINITY */
  int columns;
  int rows;
} EgSpectrogramParams;

typedef struct {
  double clock_s;     /* plus a time in it gives the recorder's, as eg-file-time.h counts; or NAN */
  double sound_share; /* of its time that is no gap between files */
  double sound_from_s; /* the first unbroken sound that ends after its start */
  double sound_to_s;
} EgSpectrogramColumn;

typedef struct {
  EgSpectrogramParams view; /* as it was cut */
  double duration_s;        /* of the whole recording */
  EgBand band;     /* from the bottom of the last row to the top of the first, logarithmic */
  bool is_sampled; /* the columns are too long to be read whole, so brief sounds may be missing */
  EgSpectrogramColumn *columns; /* [columns], freed with the rest */
  float levels_db[]; /* [rows][columns], the highest in each cell; -INFINITY for silence */
} EgSpectrogram;

/* Of W, or of a few capsules. A day takes no longer than some minutes do. Free with g_free. */
EgSpectrogram *eg_spectrogram_job (const EgSettings *settings, EgSpectrogramParams params,
                                   const EgProgress *progress, GError **error);

/* The nearest one. */
const EgSpectrogramColumn *eg_spectrogram_column_at (const EgSpectrogram *spectrogram,
                                                     double time_s);

/* At this share of the height from the top, and the way back. */
double eg_spectrogram_frequency_hz (const EgSpectrogram *spectrogram, double share);
double eg_spectrogram_share (const EgSpectrogram *spectrogram, double frequency_hz);
