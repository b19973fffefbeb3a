#include "eg-coherence.h"

#include <math.h>

#include "eg-bunching.h"
#include "eg-limits.h"
#include "eg-parallel.h"
#include "eg-vector.h"

enum {
  SUMS_AHEAD = 16
};

/* Of Hann frames that overlap by 75%, from the window's autocorrelation. */
static const double AVERAGES_PER_FRAME_LENGTH = 2.08;
static const double AVERAGES_AT_THE_ENDS = 0.3;

/* Of a tile: neighbouring bins of one line. */
typedef struct {
  EgLanes real;
  EgLanes imaginary;
} Values;

typedef struct {
  double real[EG_LANES];
  double imaginary[EG_LANES];
} Sums;

struct EgCoherence {
  const EgLines *lines;
  int channels;
  int references;
  gint64 length;
  EgBunching *bunching;
  int *places; /* [bins], among the lanes of all tiles */
  Sums *sums;  /* [tiles][channels + references][references] */
};

static size_t
sums_per_tile (const EgCoherence *coherence)
{
  return (size_t) (coherence->channels + coherence->references) * coherence->references;
}

EgCoherence *
eg_coherence_new (const EgLines *lines, int channels, int references)
{
  EgCoherence *coherence = g_new (EgCoherence, 1);
  *coherence = (EgCoherence){ lines,
                              channels,
                              references,
                              0,
                              eg_bunching_new (lines, channels, references),
                              g_new (int, lines->bins),
                              NULL };
  int tiles = 0;
  for (const EgLine *line = lines->lines; line < lines->lines + lines->count; line++) {
    for (int i = 0; i < line->bins; i++)
      coherence->places[line->first_bin - lines->first_bin + i] = tiles * EG_LANES + i;
    tiles += (line->bins + EG_LANES - 1) / EG_LANES;
  }
  coherence->sums = g_new0 (Sums, tiles * sums_per_tile (coherence) + SUMS_AHEAD);
  return coherence;
}

void
eg_coherence_free (EgCoherence *coherence)
{
  eg_bunching_free (coherence->bunching);
  g_free (coherence->places);
  g_free (coherence->sums);
  g_free (coherence);
}

static Sums *
sums_of (const EgCoherence *coherence, int bin, int *lane)
{
  const int place = coherence->places[bin - coherence->lines->first_bin];
  *lane = place % EG_LANES;
  return coherence->sums + place / EG_LANES * sums_per_tile (coherence);
}

/* Lanes beyond the line's end take whatever follows it, and their sums are never read. */
static inline void
load (const float complex *values, int frames, int frame_stride, Values *loaded)
{
  for (int frame = 0; frame < frames; frame++) {
    const EgLanes *pairs = (const EgLanes *) (values + frame * frame_stride);
    loaded[frame].real = __builtin_shufflevector (pairs[0], pairs[1], 0, 2, 4, 6, 8, 10, 12, 14);
    loaded[frame].imaginary =
        __builtin_shufflevector (pairs[0], pairs[1], 1, 3, 5, 7, 9, 11, 13, 15);
  }
}

/* values: the tile in the first channel's first frame */
EG_VECTORISED static void
add_tile (const EgCoherence *coherence, const EgSpectra *spectra, const float complex *values,
          int frame_stride, Sums *sums)
{
  Values r[EG_MAX_REFERENCES][EG_MOST_FRAMES_AT_ONCE], x[EG_MOST_FRAMES_AT_ONCE];
  const int frames = spectra->frames, references = coherence->references;
  for (int k = 0; k < references; k++)
    load (values + (coherence->channels + k) * spectra->channel_stride, frames, frame_stride, r[k]);
  for (int channel = 0; channel < spectra->channels; channel++) {
    const float complex *own = values + channel * spectra->channel_stride;
    load (own, frames, frame_stride, x);
    /* A tile's values lie in more places than the processor follows by itself. */
    const float complex *next =
        channel + 1 < spectra->channels ? own + spectra->channel_stride : values;
    for (int i = 0; i < frames; i++) {
      __builtin_prefetch (next + i * frame_stride);
      __builtin_prefetch (next + i * frame_stride + EG_LANES - 1);
    }
    for (int k = 0; k < references; k++, sums++) {
      __builtin_prefetch (sums[SUMS_AHEAD].real, 1);
      __builtin_prefetch (sums[SUMS_AHEAD].imaginary, 1);
      EgLanes real = { 0 }, imaginary = { 0 };
      for (int i = 0; i < frames; i++) {
        real += x[i].real * r[k][i].real + x[i].imaginary * r[k][i].imaginary;
        imaginary += x[i].imaginary * r[k][i].real - x[i].real * r[k][i].imaginary;
      }
      for (int lane = 0; lane < EG_LANES; lane++) {
        sums->real[lane] += real[lane];
        sums->imaginary[lane] += imaginary[lane];
      }
    }
  }
}

typedef struct {
  const EgCoherence *coherence;
  const EgSpectra *spectra;
} Batch;

static void
add_line (int index, gpointer user_data)
{
  const Batch *batch = user_data;
  const EgLine line = batch->coherence->lines->lines[index];
  const float complex *values = eg_spectra_of_line (batch->spectra, index);
  for (int i = 0, lane; i < line.bins; i += EG_LANES)
    add_tile (batch->coherence, batch->spectra, values + i, line.bins,
              sums_of (batch->coherence, line.first_bin + i, &lane));
}

void
eg_coherence_add (EgCoherence *coherence, const EgSpectra *spectra)
{
  coherence->length = spectra->length;
  eg_parallel_for (coherence->lines->count, add_line, &(Batch){ coherence, spectra });
  eg_bunching_add (coherence->bunching, spectra);
}

double
eg_coherence_bunching (const EgCoherence *coherence, int line, int reference)
{
  return eg_bunching_factor (coherence->bunching, line, reference);
}

double
eg_independent_averages (const EgLines *lines, gint64 length)
{
  return AVERAGES_PER_FRAME_LENGTH * (double) length / lines->frame_size + AVERAGES_AT_THE_ENDS;
}

static EgMatrix *
rows_of (const EgCoherence *coherence, int bin, int first_row, int rows)
{
  const double scale = 1 / (double) MAX (coherence->length, 1);
  EgMatrix *matrix = eg_matrix_new (rows, coherence->references);
  int lane;
  const Sums *sums = sums_of (coherence, bin, &lane) + first_row * matrix->columns;
  for (int i = 0; i < rows * matrix->columns; i++)
    matrix->values[i] = scale * (sums[i].real[lane] + I * sums[i].imaginary[lane]);
  return matrix;
}

EgMatrix *
eg_coherence_with_references (const EgCoherence *coherence, int bin)
{
  return rows_of (coherence, bin, 0, coherence->channels);
}

EgMatrix *
eg_coherence_among_references (const EgCoherence *coherence, int bin)
{
  return rows_of (coherence, bin, coherence->channels, coherence->references);
}

/* Gram and Schmidt: the first `rank` rows are mixes wₖ with wⱼᴴ G_rr wₖ = δⱼₖ, the others zero, so
 * that G_rr⁺ = Σ wₖ wₖᴴ. No reference's unit matters. */
static EgMatrix *
independent_mixes (const EgCoherence *coherence, EgReferenceSet set, int bin, int *rank)
{
  const int count = coherence->references;
  g_autoptr (EgMatrix) among = eg_coherence_among_references (coherence, bin);
  EgMatrix *mixes = eg_matrix_new (count, count);
  *rank = 0;
  for (int reference = 0; reference < count; reference++) {
    if (!(set & eg_reference_bit (reference)))
      continue;
    double complex mix[EG_MAX_REFERENCES] = { 0 };
    mix[reference] = 1;
    const double power = creal (EG_AT (among, reference, reference));
    double own = power;
    for (int k = 0; k < *rank; k++) {
      double complex shared = 0;
      for (int i = 0; i < reference; i++)
        shared += conj (EG_AT (mixes, k, i)) * EG_AT (among, i, reference);
      for (int i = 0; i < reference; i++)
        mix[i] -= shared * EG_AT (mixes, k, i);
      own -= eg_norm (shared);
    }
    if (own <= EG_LEAST_OWN_SHARE * power)
      continue;
    for (int i = 0; i <= reference; i++)
      EG_AT (mixes, *rank, i) = mix[i] / sqrt (own);
    ++*rank;
  }
  return mixes;
}

EgMatrix *
eg_coherence_explained (const EgCoherence *coherence, EgReferenceSet set, int line, double *rank)
{
  const EgLine span = coherence->lines->lines[line];
  const int most = __builtin_popcount (set);
  g_autoptr (EgMatrix) parts = eg_matrix_new (coherence->channels, span.bins * most);
  *rank = 0;
  for (int i = 0; i < span.bins; i++) {
    int count;
    g_autoptr (EgMatrix) mixes = independent_mixes (coherence, set, span.first_bin + i, &count);
    g_autoptr (EgMatrix) with = eg_coherence_with_references (coherence, span.first_bin + i);
    g_autoptr (EgMatrix) own = eg_matrix_product (with, EG_AS_IS, mixes, EG_TRANSPOSED);
    for (int row = 0; row < parts->rows; row++)
      for (int k = 0; k < count; k++)
        EG_AT (parts, row, i * most + k) = EG_AT (own, row, k);
    *rank += (double) count / span.bins;
  }
  return eg_matrix_product (parts, EG_AS_IS, parts, EG_ADJOINT);
}

EgMatrix *
eg_coherence_transfer (const EgCoherence *coherence, EgReferenceSet set, int bin)
{
  int rank;
  g_autoptr (EgMatrix) mixes = independent_mixes (coherence, set, bin, &rank);
  g_autoptr (EgMatrix) conjugate = eg_matrix_product (mixes, EG_ADJOINT, mixes, EG_AS_IS);
  g_autoptr (EgMatrix) with = eg_coherence_with_references (coherence, bin);
  return eg_matrix_product (with, EG_AS_IS, conjugate, EG_TRANSPOSED);
}
