/* Sound as it is compared for alignment: whitened, rid of tones, and split into four bands of
 * complex samples, so that a match in one band is not drowned by the noise of the others. */
#pragma once

#include <complex.h>

#include "eg-reader.h"

enum {
  EG_SIGNAL_RATE_HZ = 16000,
  EG_SUBBANDS = 4,       /* from 0, 500, 1500 and 3500 Hz, each twice as wide as the last */
  EG_CELL_FRAMES = 4096, /* time is counted in cells of this many samples of the signal */
};

#define EG_CELL_S ((double) EG_CELL_FRAMES / EG_SIGNAL_RATE_HZ)

/* One channel at EG_SIGNAL_RATE_HZ, read piece by piece and by one thread at a time. */
typedef struct {
  EgSignalFunc read;
  gpointer user_data;
  gint64 frames;
  double top_hz; /* above which it holds nothing of its own */
} EgSignal;

typedef struct {
  int first_cell;
  int cells;
  float complex *samples[EG_SUBBANDS]; /* [cells · eg_subband_cell_samples], mean square near 1 */
} EgSubbands;

/* The background of each band around a cell's start, which tones do not raise; -INFINITY in
 * silence. */
typedef struct {
  float level_db[EG_SUBBANDS];
} EgCellLevels;

/* Both the band's width and its rate of complex samples. */
static inline int
eg_subband_width_hz (int band)
{
  return 500 << band;
}

static inline int
eg_subband_low_hz (int band)
{
  return eg_subband_width_hz (band) - eg_subband_width_hz (0);
}

static inline int
eg_subband_cell_samples (int band)
{
  return EG_CELL_FRAMES * eg_subband_width_hz (band) / EG_SIGNAL_RATE_HZ;
}

static inline float
eg_squared_magnitude (float complex value)
{
  return crealf (value) * crealf (value) + cimagf (value) * cimagf (value);
}

int eg_signal_cells (const EgSignal *signal);
double eg_signal_duration_s (const EgSignal *signal);

/* levels: [cells], written */
bool eg_signal_levels (const EgSignal *signal, int first_cell, int cells, EgCellLevels *levels,
                       GError **error);

/* The cells may lie outside the signal. */
EgSubbands *eg_subbands_read (const EgSignal *signal, int first_cell, int cells, GError **error);
void eg_subbands_free (EgSubbands *subbands);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSubbands, eg_subbands_free)
