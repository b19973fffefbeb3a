/* Welch's cross-spectral matrices of a stream, one a line.
 *
 * Hann frames overlap by 75% and both ends are padded with zeros, so every sample weighs the same.
 * Each channel's DC, taken from the stream's start, is removed, and both cuts are softened
 * (eg-edges.h). The matrices are
 * one-sided and weighted: their diagonals, summed over the lines, are mean squares in the band.
 * No result depends on how the stream is cut into blocks, or on the number of threads. */
#pragma once

#include "eg-lines.h"
#include "eg-matrix.h"

enum {
  EG_HOPS_PER_FRAME = 4,
  EG_MOST_FRAMES_AT_ONCE = 8,
};

/* The weighted spectra of consecutive frames. Summed over all frames and divided by the stream's
 * length in samples, |value|² is a mean square. */
typedef struct {
  const EgLines *lines;
  int channels;
  int frames;
  gint64 first_frame; /* frame f starts at sample (f − 3) · frame_size / 4 */
  gint64 length;      /* of the stream so far, in samples */
  size_t channel_stride;
  const float complex *values; /* [channels][lines][frames][bins of the line], and EG_LANES spare */
} EgSpectra;

typedef void (*EgSpectraFunc) (const EgSpectra *spectra, gpointer user_data);

/* The [frames][bins of the line] values of the first channel. */
const float complex *eg_spectra_of_line (const EgSpectra *spectra, int line);

/* The first `rows` mixes of the channels, as [rows][frames][bins of the line]. Free with g_free. */
float complex *eg_spectra_mix (const EgSpectra *spectra, int line, const EgMatrix *mixes, int rows);

/* How many of the stream's samples a frame's energy stands for: a hop, or less where it is padded.
 */
double eg_spectra_held_length (const EgSpectra *spectra, int frame);

typedef struct EgCrossSpectra EgCrossSpectra;

/* `lines` must outlive the result. */
EgCrossSpectra *eg_cross_spectra_new (const EgLines *lines, int channels);

/* With `others` channels after those, which are in no matrix and are only shown to an observer. */
EgCrossSpectra *eg_cross_spectra_new_beside (const EgLines *lines, int channels, int others);

/* For an observer alone: it has no matrices and no powers. */
EgCrossSpectra *eg_cross_spectra_new_unsummed (const EgLines *lines, int channels);

/* The same for a stream without ends. Each frame is shown as soon as its last sample is there, and
 * those that would be padded are left out. It is never finished. */
EgCrossSpectra *eg_cross_spectra_new_live (const EgLines *lines, int channels);

void eg_cross_spectra_free (EgCrossSpectra *cross);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgCrossSpectra, eg_cross_spectra_free)

/* Undoes a gain and a delay that this channel has. Call before the first block. */
void eg_cross_spectra_correct (EgCrossSpectra *cross, int channel, double gain_db, double delay_s);

/* Undoes a response that the first `channels` have besides. Call once, before the first block. */
void eg_cross_spectra_equalise (EgCrossSpectra *cross, int channels, const EgCurve *response);

/* That gain, delay and response as a factor on one bin of the frame. */
double complex eg_cross_spectra_deviation (const EgCrossSpectra *cross, int channel, int bin);

/* Spares softening the start, for an observer that has no use for the first four frames. */
void eg_cross_spectra_spare_start (EgCrossSpectra *cross);

/* Shows every frame to `observer`, on the thread that adds blocks. */
void eg_cross_spectra_observe (EgCrossSpectra *cross, EgSpectraFunc observer, gpointer user_data);

/* samples: [frames][channels], finite */
void eg_cross_spectra_add (EgCrossSpectra *cross, const float *samples, int frames);

/* others: [frames][others] */
void eg_cross_spectra_add_beside (EgCrossSpectra *cross, const float *samples, const float *others,
                                  int frames);

/* Ends the stream. The functions below are for after it, and are thread-safe. An observer may call
 * them too: its matrices are then of the frames so far, over the length of the stream so far, and
 * the powers have no scale yet. */
void eg_cross_spectra_finish (EgCrossSpectra *cross);

const EgLines *eg_cross_spectra_lines (const EgCrossSpectra *cross);

double eg_cross_spectra_duration_s (const EgCrossSpectra *cross);

/* E[x xᴴ] of a line, [channels][channels]. */
EgMatrix *eg_cross_spectra_matrix (const EgCrossSpectra *cross, int line);

/* The centre of the line's energy, which for a tone is the tone. */
double eg_cross_spectra_frequency_hz (const EgCrossSpectra *cross, int line);

/* A channel's mean square in each bin from 0 Hz to half the rate, unweighted and uncorrected. */
const double *eg_cross_spectra_power (const EgCrossSpectra *cross, int channel);

/* Those powers alone, regrouped into the bins of other lines, which must outlive the result. Only
 * eg_cross_spectra_lines and eg_cross_spectra_power serve it. */
EgCrossSpectra *eg_cross_spectra_powers_on (const EgCrossSpectra *cross, const EgLines *lines);

/* Such powers, all zero, for a caller that finds them itself. */
EgCrossSpectra *eg_cross_spectra_new_powers (const EgLines *lines, int channels);

/* power = kept · power + gain · added
 *
 * added: [frame_size / 2 + 1]
 */
void eg_cross_spectra_blend_power (EgCrossSpectra *powers, int channel, double kept, double gain,
                                   const float *added);
